//! Data at a variable index, such as `jobs[x].kind`. What is done to it with data alone, Rust does to each item,
//! so the items may have any type.

use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use syn::parse_quote;

use super::expr::{self, connective, negated};
use super::{Clause, Expr, Fold, Item, Kind, List, Place, Root, Rust, Step, Type};
use crate::syntax::Comparison;

impl Expr {
    /// Whether it is data at a variable index, of a type that only Rust knows.
    pub fn is_look_up(&self) -> bool {
        matches!((&*self.kind, &self.ty), (Kind::Element(place, _), Type::Unknown) if place.is_data())
    }

    /// The look-up with one more step for each item, which gives a `ty`.
    pub fn each_item(mut self, step: Step, ty: Type, tokens: TokenStream) -> Self {
        if let Kind::Element(place, _) = &mut *self.kind {
            place.steps.push(step);
        }
        let item = Self::new(*self.kind, ty, tokens.clone());
        // Like a comparison, a test is false and not undefined where the index is out of range.
        if matches!(item.ty, Type::Bool) { Self::new(Kind::And(vec![item]), Type::Bool, tokens) } else { item }
    }
}

/// The name of the position that stands for the `depth`th variable index.
pub fn position(depth: usize) -> Ident {
    format_ident!("position{depth}")
}

/// `value in sets[i]`: the index is in range, and at each position it is elsewhere or the set has the value.
pub fn membership(value: Expr, sets: Expr, tokens: TokenStream) -> Expr {
    let Kind::Element(place, indices) = &*sets.kind else { return sets };
    let boolean = |kind| Expr::new(kind, Type::Bool, tokens.clone());
    let elsewhere = indices.iter().enumerate().map(|(depth, index)| {
        let position = position(depth);
        let place = Place { root: Root::Data(Rust::generated(parse_quote!(#position))), steps: Vec::new() };
        let position = Expr::new(Kind::Place(place), Type::Int, tokens.clone());
        negated(expr::compared(Comparison::Eq, index.clone(), position, tokens.clone()), tokens.clone())
    });
    let (items, ty) = (vec![Item::Many(place.clone(), sets.tokens.clone())], value.ty.compared(&Type::Unknown));
    let member = boolean(Kind::In(value, List { items, ty, tokens: sets.tokens.clone() }));
    let each = List::of(connective(true, elsewhere.chain([member]).collect(), tokens.clone()));
    let items = vec![Item::Generator(vec![Clause::Positions(place.clone(), sets.tokens.clone())], each)];
    let all = boolean(Kind::Fold(Fold::All, List { items, ty: Type::Bool, tokens: tokens.clone() }));
    let in_range = sets.each_item(Step::Matches(parse_quote!(_), Vec::new()), Type::Bool, tokens.clone());
    boolean(Kind::And(vec![in_range, all]))
}

/// The comparison, if it is of a look-up and a leaf of unknown type.
pub fn compared(comparison: Comparison, a: &Expr, b: &Expr, tokens: &TokenStream) -> Option<Expr> {
    let (look_up, other, is_first) = if a.is_look_up() { (a, b, true) } else { (b, a, false) };
    let (Kind::Place(other), Type::Unknown) = (&*other.kind, &other.ty) else { return None };
    let step = Step::Compare { comparison, other: other.clone(), is_first };
    (look_up.is_look_up() && other.is_data()).then(|| look_up.clone().each_item(step, Type::Bool, tokens.clone()))
}
