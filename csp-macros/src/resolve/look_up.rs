//! Data at a variable index, such as `jobs[x].kind`. What is done to it with data alone, Rust does to each item,
//! so the items may have any type.

use proc_macro2::TokenStream;

use super::{Expr, Kind, Step, Type};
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

/// The comparison, if it is of a look-up and a leaf of unknown type.
pub fn compared(comparison: Comparison, a: &Expr, b: &Expr, tokens: &TokenStream) -> Option<Expr> {
    let (look_up, other, is_first) = if a.is_look_up() { (a, b, true) } else { (b, a, false) };
    let (Kind::Place(other), Type::Unknown) = (&*other.kind, &other.ty) else { return None };
    let step = Step::Compare { comparison, other: other.clone(), is_first };
    (look_up.is_look_up() && other.is_data()).then(|| look_up.clone().each_item(step, Type::Bool, tokens.clone()))
}
