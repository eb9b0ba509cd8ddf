//! Data at a variable index, such as `jobs[x].kind`. What is done to it with data alone, Rust does to each item,
//! so the items may have any type.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::parse::Parser;
use syn::parse_quote;
use syn::punctuated::Punctuated;

use super::expr::connective;
use super::operand::{has_effect, place_again};
use super::{Clause, Expr, Fold, Item, Kind, List, Local, Place, Resolver, Root, Rust, Step, Type};
use crate::syntax::{self, Comparison};

impl Expr {
    /// Whether it is data at a variable index, of a type that only Rust knows.
    pub fn is_look_up(&self) -> bool {
        matches!((&*self.kind, &self.ty), (Kind::Element(place, _), Type::Unknown) if place.is_data())
            && !self.binds_names()
    }

    /// The look-up with one more step for each item, which gives a `ty`.
    pub fn each_item(mut self, step: Step, ty: Type, tokens: TokenStream) -> Self {
        if let Kind::Element(place, _) = &mut *self.kind {
            place.steps.push(step);
        }
        let item = Self { locals: self.locals, ..Self::new(*self.kind, ty, tokens.clone()) };
        // Like a comparison, a test is false and not undefined where the index is out of range.
        if matches!(item.ty, Type::Bool) { Self::new(Kind::And(vec![item]), Type::Bool, tokens) } else { item }
    }
}

/// The name of the position that stands for the `depth`th variable index.
pub fn position(depth: usize) -> Ident {
    format_ident!("position{depth}")
}

fn step_has_effect(step: &Step) -> bool {
    match step {
        Step::At(index) | Step::Key(index) | Step::Flag(index) => has_effect(&index.tokens),
        Step::Slice(start, end) => start.iter().chain(end).any(|end| has_effect(&end.tokens)),
        Step::Member(tokens) => has_effect(&quote!(item #tokens)),
        Step::Each | Step::Last | Step::Cast(_) | Step::Compare { .. } | Step::Matches(..) => false,
    }
}

impl Resolver<'_> {
    /// The item of `place` at the variable `indices`. The place is reached anew for each item, so what does more than
    /// read is evaluated beforehand.
    pub fn element(&mut self, mut place: Place, mut indices: Vec<Expr>, ty: Type, tokens: TokenStream) -> Expr {
        let mut locals = Vec::new();
        let first = place.steps.iter().position(|step| matches!(step, Step::Each)).unwrap_or(0);
        let mut steps = place.steps.split_off(first);
        let is_called = matches!(&place.root, Root::Data(rust) if has_effect(&rust.expr.to_token_stream()));
        if is_called || place.steps.iter().any(step_has_effect) {
            self.borrow(&mut place, &mut locals);
        }
        // An index is evaluated after the items, unless a later step must come after it.
        let mut passed = Vec::new();
        let mut rest = indices.iter_mut();
        for step in &mut steps {
            let mut own = Vec::new();
            match step {
                Step::Each => passed.extend(rest.next()),
                Step::Member(tokens) => *tokens = self.bind_arguments(tokens, &mut own),
                _ if step_has_effect(step) => {
                    self.bind_step(step, place.is_data() || matches!(step, Step::Key(_)), &mut own)
                }
                _ => {}
            }
            if !own.is_empty() {
                let acting = passed.drain(..).filter(|index| has_effect(&index.tokens));
                acting.for_each(|index| self.bind_in_place(index, &mut locals));
                locals.append(&mut own);
            }
        }
        place.steps.append(&mut steps);
        self.after(locals, Expr::new(Kind::Element(place, indices), ty, tokens))
    }

    /// A method call or a call, with each argument that does more than read evaluated beforehand.
    fn bind_arguments(&mut self, member: &TokenStream, locals: &mut Vec<Local>) -> TokenStream {
        let mut tokens: Vec<TokenTree> = member.clone().into_iter().collect();
        if let Some(TokenTree::Group(group)) = tokens.last_mut()
            && has_effect(&group.stream())
            && let Ok(mut arguments) = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated.parse2(group.stream())
        {
            for argument in &mut arguments {
                let is_lent = matches!(argument, syn::Expr::Reference(it) if it.mutability.is_some());
                if has_effect(&argument.to_token_stream()) && !is_lent && !syntax::needs_a_type(argument) {
                    let name = self.local_name();
                    // In a block, it stays Rust's.
                    locals.push(Local::Borrowed(name.clone(), Place::of(Rust::generated(parse_quote!({ #argument })))));
                    *argument = parse_quote!(__csp::again!(#name, #argument));
                }
            }
            let span = group.span();
            *group = Group::new(group.delimiter(), arguments.into_token_stream());
            group.set_span(span);
        }
        tokens.into_iter().collect()
    }

    /// `value in sets[i]`: the index is in range, and at each position it is elsewhere or the set has the value.
    pub fn in_look_up(&mut self, value: Expr, sets: Expr, set_leads: bool, tokens: TokenStream) -> Expr {
        let mut locals = Vec::new();
        let ty = value.ty.compared(&Type::Unknown);
        let (value, sets) = if set_leads {
            let sets = self.bind_subject(sets, &mut locals);
            (self.bind_operand(value, &mut locals), sets)
        } else {
            (self.bind_operand(value, &mut locals), self.bind_subject(sets, &mut locals))
        };
        let Kind::Element(place, indices) = *sets.get().kind else { return Expr::invalid(tokens) };
        let boolean = |kind| Expr::new(kind, Type::Bool, tokens.clone());
        let mut cases = Vec::new();
        for (depth, index) in indices.into_iter().enumerate() {
            let position = position(depth);
            let position = Kind::Place(Place::of(Rust::generated(parse_quote!(#position))));
            let here =
                self.compared(Comparison::Eq, index, Expr::new(position, Type::Int, tokens.clone()), tokens.clone());
            cases.push(self.negated(here, tokens.clone()));
        }
        let items = vec![Item::Many(place_again(&place), sets.tokens().clone())];
        cases.push(boolean(Kind::In(value.get(), List { items, ty, tokens: sets.tokens().clone() })));
        let each = List::of(connective(true, cases, tokens.clone()));
        let items = vec![Item::Generator(vec![Clause::Positions(place, sets.tokens().clone())], each)];
        let all = boolean(Kind::Fold(Fold::All, List { items, ty: Type::Bool, tokens: tokens.clone() }));
        let in_range = sets.get().each_item(Step::Matches(parse_quote!(_), Vec::new()), Type::Bool, tokens.clone());
        self.after(locals, boolean(Kind::And(vec![in_range, all])))
    }

    /// The comparison, if it is of a look-up and a leaf of unknown type; or else the operands.
    pub fn compare_items(
        &mut self,
        comparison: Comparison,
        a: Expr,
        b: Expr,
        tokens: &TokenStream,
    ) -> Result<Expr, Box<(Expr, Expr)>> {
        let is_leaf = |expr: &Expr| {
            matches!((&*expr.kind, &expr.ty), (Kind::Place(it), Type::Unknown) if it.is_data()) && !expr.binds_names()
        };
        let is_first = a.is_look_up() && is_leaf(&b);
        if !(is_first || b.is_look_up() && is_leaf(&a)) {
            return Err(Box::new((a, b)));
        }
        let (mut locals, (mut look_up, mut other)) = (Vec::new(), if is_first { (a, b) } else { (b, a) });
        if is_first && self.order_shows(&look_up.tokens, &other.tokens) {
            look_up = self.bind_subject(look_up, &mut locals).get();
        }
        // The other side is evaluated after the locals of the look-up, and before its indices.
        if !is_first && !look_up.locals.is_empty() {
            other = self.bind_operand(other, &mut locals).get();
        }
        let Kind::Place(place) = *other.kind else { return Ok(Expr::invalid(tokens)) };
        locals.append(&mut other.locals);
        let compared =
            look_up.each_item(Step::Compare { comparison, other: place, is_first }, Type::Bool, tokens.clone());
        Ok(self.after(locals, compared))
    }
}
