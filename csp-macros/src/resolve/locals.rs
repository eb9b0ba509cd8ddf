//! Evaluates an operand once, into locals, for a form that uses it twice or out of turn.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use syn::parse_quote;

use super::operand::{Operand, has_effect};
use super::{Arithmetic, Expr, Item, Kind, List, Local, Place, Resolver, Root, Rust, Shared, Step, Type};

/// The most leaves of a linear operand that each use spells out. That keeps its uses linear constraints,
/// while a longer one costs a variable and less code.
const MOST_LEAVES: usize = 16;

/// How many leaves `expr` has, if it is linear.
fn leaves(expr: &Expr) -> Option<usize> {
    match &*expr.kind {
        _ if expr.is_data => Some(1),
        _ if expr.binds_names() => None,
        Kind::Place(_) | Kind::Shared(_) => Some(1),
        Kind::Sum(terms) => terms.iter().map(|term| leaves(&term.1)).sum(),
        Kind::Binary(Arithmetic::Product, a, b) if a.is_data => Some(1 + leaves(b)?),
        _ => None,
    }
}

impl Place {
    /// The data that `local` borrows.
    pub fn borrowed(local: &Ident) -> Self {
        Self::of(Rust::generated(parse_quote!(*#local)))
    }

    /// Whether it is a name with nothing but fields after it.
    pub fn is_named(&self) -> bool {
        match &self.root {
            Root::Data(rust) => self.steps.is_empty() && rust.is_named(),
            Root::Variable { .. } => self.steps.is_empty(),
        }
    }
}

impl Resolver<'_> {
    pub fn local_name(&mut self) -> Ident {
        self.locals += 1;
        format_ident!("local{}", self.locals)
    }

    /// Whether it shows which of two expressions is evaluated first.
    pub fn order_shows(&self, a: &TokenStream, b: &TokenStream) -> bool {
        let reads = |tokens: &TokenStream| self.may_mutate && self.mentions_data(tokens);
        match (has_effect(a), has_effect(b)) {
            (true, true) => true,
            (true, false) => reads(b),
            (false, true) => reads(a),
            (false, false) => false,
        }
    }

    /// `first`, for a form that would come to it only after `second`, which follows it in the source.
    pub fn in_turn(&mut self, first: Expr, second: &TokenStream, locals: &mut Vec<Local>) -> Expr {
        if self.order_shows(&first.tokens, second) { self.operand(first, false, locals).0 } else { first }
    }

    /// Evaluates `expr` into `locals`.
    pub fn bind_operand(&mut self, expr: Expr, locals: &mut Vec<Local>) -> Operand {
        self.operand(expr, false, locals)
    }

    /// The same, but data at a variable index stays a look-up, so that each use may ask something else of the items.
    pub fn bind_subject(&mut self, expr: Expr, locals: &mut Vec<Local>) -> Operand {
        self.operand(expr, true, locals)
    }

    fn operand(&mut self, mut expr: Expr, keeps_look_up: bool, locals: &mut Vec<Local>) -> Operand {
        let linear = match &*expr.kind {
            Kind::Abs(inner) if !expr.binds_names() => leaves(inner),
            _ => leaves(&expr),
        };
        if expr.is_data || linear.is_some_and(|leaves| leaves <= MOST_LEAVES) || keeps_look_up && expr.is_look_up() {
            self.bind_leaves(&mut expr, locals);
            return Operand(expr);
        }
        let (ty, tokens, is_partial) = (expr.ty.clone(), expr.tokens.clone(), expr.is_partial);
        let shared = self.share(List::of(expr), locals);
        Operand(Expr { is_partial, ..Expr::new(Kind::Shared(shared), ty, tokens) })
    }

    pub(super) fn bind_leaves(&mut self, expr: &mut Expr, locals: &mut Vec<Local>) {
        let is_leaf = matches!(*expr.kind, Kind::Literal(_) | Kind::Local(..) | Kind::Place(_)) && !expr.binds_names();
        if is_leaf || !expr.is_data {
            locals.append(&mut expr.locals);
        }
        match &mut *expr.kind {
            Kind::Literal(_) | Kind::Local(..) if is_leaf => {}
            Kind::Shared(_) => {}
            // Data of a type that only Rust knows.
            Kind::Place(place) if is_leaf && place.is_data() && matches!(expr.ty, Type::Unknown) => {
                self.borrow(place, locals)
            }
            _ if expr.is_data => {
                let (name, reference) = (self.local_name(), Expr::invalid(&expr.tokens));
                let value = Rc::new(std::mem::replace(expr, reference));
                let kind = Kind::Local(name.clone(), value.clone());
                *expr = Expr::new(kind, value.ty.clone(), value.tokens.clone());
                locals.push(Local::Number(name, value));
            }
            Kind::Place(place) => self.borrow(place, locals),
            Kind::Sum(terms) => terms.iter_mut().for_each(|term| self.bind_leaves(&mut term.1, locals)),
            Kind::Binary(_, a, b) => [a, b].into_iter().for_each(|operand| self.bind_leaves(operand, locals)),
            Kind::Abs(inner) => self.bind_leaves(inner, locals),
            Kind::Element(place, indices) => {
                let mut indices = indices.iter_mut();
                for step in &mut place.steps {
                    match step {
                        Step::Each => indices.next().into_iter().for_each(|index| self.bind_in_place(index, locals)),
                        _ => self.bind_step(step, true, locals),
                    }
                }
            }
            _ => unreachable!("it is data, linear or a look-up"),
        }
    }

    /// Replaces `expr` by a reference to it.
    pub fn bind_in_place(&mut self, expr: &mut Expr, locals: &mut Vec<Local>) {
        let value = std::mem::replace(expr, Expr::invalid(&expr.tokens));
        *expr = self.bind_operand(value, locals).0;
    }

    /// Replaces the data in a step of a look-up by references.
    pub fn bind_step(&mut self, step: &mut Step, is_data: bool, locals: &mut Vec<Local>) {
        match step {
            Step::At(key) | Step::Key(key) if is_data && matches!(*key.kind, Kind::Place(_)) && !key.binds_names() => {
                locals.append(&mut key.locals);
                // It may be the key of a map, which each item takes by value.
                if let Kind::Place(place) = &mut *key.kind
                    && !place.is_named()
                {
                    let name = self.local_name();
                    let clone = Place::of(Rust::generated(parse_quote!(::core::clone::Clone::clone(#name))));
                    locals.push(Local::Borrowed(name, std::mem::replace(place, clone)));
                }
            }
            Step::At(index) | Step::Flag(index) => self.bind_in_place(index, locals),
            Step::Slice(start, end) => [start, end].into_iter().flatten().for_each(|it| self.bind_in_place(it, locals)),
            Step::Key(_)
            | Step::Each
            | Step::Last
            | Step::Member(_)
            | Step::Cast(_)
            | Step::Compare { .. }
            | Step::Matches(..) => {}
        }
    }

    /// Replaces `place` by a local that stands for it.
    pub fn borrow(&mut self, place: &mut Place, locals: &mut Vec<Local>) {
        let name = self.local_name();
        let reference = match &place.root {
            Root::Data(_) => Place::borrowed(&name),
            Root::Variable { name: written, partial, .. } => Place {
                root: Root::Variable { name: written.clone(), partial: *partial, local: Some(name.clone()) },
                steps: Vec::new(),
            },
        };
        locals.push(Local::Borrowed(name, std::mem::replace(place, reference)));
    }

    fn share(&mut self, list: List, locals: &mut Vec<Local>) -> Rc<Shared> {
        let mut size = 0_usize;
        list.walk(&mut |part| {
            size = part.kind.shared().fold(size.saturating_add(1), |size, shared| size.saturating_add(shared.size));
        });
        self.locals += 1;
        let shared = Rc::new(Shared {
            slot: self.locals,
            is_sum: matches!(list.items.as_slice(), [Item::One(value)] if matches!(*value.kind, Kind::Sum(_))),
            is_partial: list.is_partial(),
            size,
            pending: Cell::new(Some(list)),
            list: OnceCell::new(),
        });
        locals.push(Local::Shared(shared.clone()));
        shared
    }

    /// Evaluates `list` into `locals`, and gives a way to refer to it.
    pub fn bind_list(&mut self, list: List, locals: &mut Vec<Local>) -> impl Fn() -> List + use<> {
        let (ty, tokens) = (list.ty.clone(), list.tokens.clone());
        let shared = self.share(list, locals);
        move || List { items: vec![Item::Shared(shared.clone())], ty: ty.clone(), tokens: tokens.clone() }
    }

    /// Gives each shared operand the type that its uses have asked for, which completes it.
    pub fn complete(&mut self, locals: &[Local]) {
        for local in locals {
            if let Local::Shared(shared) = local
                && let Some(mut list) = shared.pending.take()
            {
                let asked = self.shared_uses.iter().filter(|entry| entry.0 == shared.slot).map(|entry| entry.1.clone());
                self.settle_by(&mut list, asked.collect());
                shared.list.get_or_init(|| list);
            }
        }
    }

    /// `body`, evaluated after the `locals` that it refers to.
    pub fn after(&mut self, mut locals: Vec<Local>, mut body: Expr) -> Expr {
        self.complete(&locals);
        if locals.iter().any(|local| matches!(local, Local::Shared(_))) {
            let mut used = Vec::new();
            body.walk(&mut |part| used.extend(part.kind.shared().map(|shared| shared.slot)));
            for local in locals.iter_mut().rev() {
                if let Local::Named(_, list) = local {
                    list.walk(&mut |part| used.extend(part.kind.shared().map(|shared| shared.slot)));
                } else if let Local::Shared(shared) = local {
                    if used.contains(&shared.slot) {
                        shared.list().walk(&mut |part| used.extend(part.kind.shared().map(|shared| shared.slot)));
                    } else {
                        *local = Local::Unused(shared.clone());
                    }
                }
            }
        }
        // What is named is on the tape, and only an expression of variables is read from there.
        if locals.iter().any(|local| matches!(local, Local::Named(..))) {
            let (ty, tokens) = (body.ty.clone(), body.tokens.clone());
            let kind = if body.is_logical() { Kind::And(vec![body]) } else { Kind::Sum(vec![(false, body)]) };
            body = Expr { is_data: false, ..Expr::new(kind, ty, tokens) };
        }
        locals.append(&mut body.locals);
        Expr { locals, ..body }
    }
}
