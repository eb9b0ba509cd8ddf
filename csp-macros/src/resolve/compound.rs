//! The way through arrays, maps and parts to the variables in them.

use proc_macro2::TokenStream;
use quote::quote;

use super::operand::Operand;
use super::place::{Handle, Reached};
use super::{Binding, Compound, Expr, Kind, Local, Place, Resolver, Root, Step, Type};
use crate::errors::suggestion;
use crate::syntax::{self, ExprKind, Suffix};

/// Methods that give their receiver again.
const SAME: [&str; 4] = ["clone", "as_ref", "as_slice", "to_vec"];

/// A handle that has been evaluated, so that each use may go on to another of its variables.
pub struct Held(Operand);

impl Held {
    pub fn is_indexed(&self) -> bool {
        matches!(*self.0.0.kind, Kind::Element(..))
    }

    /// The handle itself, as a place or an element.
    pub fn get(&self) -> Expr {
        self.0.get()
    }

    /// The variable that its `method` gives, which may be `partial`.
    pub fn variable(&self, method: &TokenStream, ty: Type, is_partial: bool) -> Expr {
        let Expr { mut kind, tokens, .. } = self.get();
        if let Kind::Place(place) | Kind::Element(place, _) = &mut *kind {
            place.steps.push(Step::Member(quote!(.#method())));
            if let Root::Variable { partial, .. } = &mut place.root {
                *partial = is_partial;
            }
        }
        Expr::new(*kind, ty, tokens)
    }
}

impl Resolver<'_> {
    /// What `expr` is, if it is a name of variables with only subscripts and fields after it.
    pub fn shape_of(&self, expr: &syntax::Expr) -> Option<Binding> {
        let (shape, rest) = self.shape_after(expr)?;
        rest.is_empty().then_some(shape)
    }

    /// The same for as much of `expr` as leads through compounds, with the suffixes that are left.
    pub fn shape_after<'e>(&self, expr: &'e syntax::Expr) -> Option<(Binding, Vec<&'e Suffix>)> {
        let (root, suffixes) = match &expr.direct().kind {
            ExprKind::Postfix(root, suffixes) => (root, suffixes),
            _ => return self.lookup(expr.direct().name()?).map(|shape| (shape.clone(), Vec::new())),
        };
        let (mut shape, mut rest) = self.shape_after(root)?;
        rest.extend(suffixes);
        while let Some((next, taken)) = step(&shape, &rest) {
            shape = next;
            rest.drain(..taken);
        }
        Some((shape, rest))
    }

    /// What `expr` is, if it is one compound.
    pub fn single_compound(&self, expr: &syntax::Expr) -> Option<std::rc::Rc<Compound>> {
        if let Binding::Compound { item, rank: 0 } = self.shape_of(expr)? { Some(item) } else { None }
    }

    /// Follows `suffixes` from a compound.
    pub(super) fn compound(&mut self, mut handle: Handle, mut suffixes: &[&Suffix]) -> Reached {
        while let Some(suffix) = suffixes.first().filter(|_| matches!(handle.shape, Binding::Compound { .. })) {
            let Some((next, taken)) = step(&handle.shape, suffixes) else {
                return Reached::Value(self.misused(&handle, suffix));
            };
            handle.place.steps.extend(match suffix {
                Suffix::Index(key) if handle.shape.values().is_some() => Some(self.key(key)),
                Suffix::Index(index) => {
                    Some(self.slice(index).unwrap_or_else(|| self.subscript(index, &mut handle.indices)))
                }
                Suffix::Member(member) if taken == 2 => Some(if suffix.is_any_of(&["last"]) {
                    Step::Last
                } else {
                    Step::At(Expr::number(0, member.clone()))
                }),
                Suffix::Member(member) if !is_call(suffix) || !suffix.is_any_of(&SAME) => {
                    Some(Step::Member(member.clone()))
                }
                _ => None,
            });
            (handle.shape, suffixes) = (next, &suffixes[taken..]);
        }
        match handle.shape.clone() {
            Binding::Variables { ty, rank, .. } => {
                self.variables(&handle.tokens, (handle.place, handle.indices), ty, rank, suffixes)
            }
            Binding::Compound { .. } => Reached::Compound(handle),
            _ => Reached::Value(Expr::invalid(handle.tokens)),
        }
    }

    fn key(&mut self, key: &syntax::Expr) -> Step {
        if self.may_hold_variable(&key.tokens) {
            return Step::Key(self.invalid(key, "a variable cannot be the key of a map; use an array, and index that"));
        }
        Step::Key(Expr::new(Kind::Place(Place::of(self.rust(&key.tokens))), Type::Unknown, key.tokens.clone()))
    }

    /// Reports a suffix that a compound does not take.
    fn misused(&mut self, handle: &Handle, suffix: &Suffix) -> Expr {
        let (tokens, name) = match suffix {
            Suffix::Index(index) => (index.tokens.clone(), None),
            Suffix::Call(group) => (quote!(#group), None),
            Suffix::Member(tokens) => (tokens.clone(), suffix.member()),
        };
        let message = match (handle.shape.single(), name) {
            (Some(Compound::Part(part)), Some(name)) => {
                let known: Vec<String> = part.fields.iter().map(|field| field.0.to_string()).collect();
                let hint = suggestion(&name.to_string(), known.iter().map(String::as_str));
                format!("the model `{}` has no variable `{name}`{hint}", part.name)
            }
            (Some(item), Some(name)) => format!("{} takes no `{name}` here; {}", item.describe(), item.advice()),
            (Some(item), None) => format!("{} is no array; {}", item.describe(), item.advice()),
            (None, _) => "this is an array whose items are not single variables; index it, or loop over it".to_owned(),
        };
        self.invalid(tokens, message)
    }

    /// Reports a compound that stands where a value or a list of values is needed.
    pub fn not_a_value(&mut self, handle: &Handle) -> Expr {
        let Binding::Compound { item, rank } = &handle.shape else { return Expr::invalid(&handle.tokens) };
        let (what, advice) = (item.describe(), item.advice());
        let message = match (rank, &**item) {
            (0, _) => format!("this is {what}, and not a value; {advice}"),
            (_, Compound::Optional(_)) => "these variables are optional; give each a value with `unwrap_or(..)`, \
                 or in a `sum`, `min`, `max` or `all_different` take those that have one with `.iter().flatten()`"
                .to_owned(),
            _ => format!("each item of this is {what}, and not a value; write a generator, and in it {advice}"),
        };
        self.invalid(&handle.tokens, message)
    }

    /// Evaluates the compound that `expr` is into `locals`; `None` after a mistake.
    pub fn hold(&mut self, expr: &syntax::Expr, locals: &mut Vec<Local>) -> Option<Held> {
        let Reached::Compound(Handle { place, indices, tokens, .. }) = self.reach(expr) else { return None };
        let mut handle = if indices.is_empty() {
            Expr::new(Kind::Place(place), Type::Int, tokens)
        } else {
            self.element(place, indices, Type::Int, tokens)
        };
        self.bind_leaves(&mut handle, locals);
        Some(Held(Operand(handle)))
    }
}

pub(super) fn is_call(suffix: &Suffix) -> bool {
    matches!(suffix, Suffix::Member(tokens) if tokens.clone().into_iter().count() > 2)
}

/// What the first one or two of `suffixes` make of a compound, and how many they are.
fn step(shape: &Binding, suffixes: &[&Suffix]) -> Option<(Binding, usize)> {
    let Binding::Compound { rank, .. } = shape else { return None };
    Some(match suffixes {
        [Suffix::Index(index), ..] if *rank > 0 && matches!(index.kind, ExprKind::Range { .. }) => (shape.clone(), 1),
        [Suffix::Index(_), ..] => (shape.indexed()?, 1),
        [field, ..] if !is_call(field) => (shape.field(&field.member()?)?, 1),
        [method, ..] if method.is_any_of(&["values"]) => (shape.values()?, 1),
        [method, ..] if method.is_any_of(&SAME) => (shape.clone(), 1),
        [end, next, ..] if end.is_any_of(&["first", "last"]) && next.is_any_of(&["unwrap", "expect"]) => {
            (shape.array_item()?, 2)
        }
        _ => return None,
    })
}
