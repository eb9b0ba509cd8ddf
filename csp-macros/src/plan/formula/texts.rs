//! The text by which an operand is known again: its own, with each parameter replaced by its argument.
//!
//! This is a guess, which the runtime confirms for each instance.

use std::collections::HashMap;

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::resolve::{Expr, Item, Kind, Local, Place, Root, Step, Value, spelling};

/// What each name stands for, the innermost last.
pub type Bindings = Vec<(String, TokenStream)>;

#[derive(Default)]
pub struct Texts(HashMap<*const Expr, TokenStream>);

fn substituted(tokens: TokenStream, bindings: &Bindings) -> TokenStream {
    let replace = |token: TokenTree| match &token {
        TokenTree::Group(group) => {
            TokenTree::from(Group::new(group.delimiter(), substituted(group.stream(), bindings))).into()
        }
        TokenTree::Ident(name) => {
            bindings.iter().rfind(|it| it.0 == spelling(name)).map_or_else(|| token.clone().into(), |it| it.1.clone())
        }
        _ => TokenStream::from(token),
    };
    tokens.into_iter().map(replace).collect()
}

/// The name that a local binds, and the tokens that it stands for.
fn binding(local: &Local) -> Option<(&Ident, TokenStream)> {
    match local {
        Local::Let(bound) => match &**bound {
            (syn::Pat::Ident(name), _, Value::Rust(rust) | Value::Exact(rust)) => {
                Some((&name.ident, rust.expr.to_token_stream()))
            }
            _ => None,
        },
        Local::Borrowed(local, Place { root: Root::Variable { name, local: earlier, .. }, steps }) => {
            let step = |step: &Step| match step {
                Step::At(Expr { tokens, .. }) | Step::Key(Expr { tokens, .. }) => Some(quote!([#tokens])),
                Step::Member(tokens) => Some(tokens.clone()),
                _ => None,
            };
            let (root, steps) = (earlier.as_ref().unwrap_or(name), steps.iter().map(step).collect::<Option<Vec<_>>>()?);
            Some((local, quote!(#root #(#steps)*)))
        }
        _ => None,
    }
}

impl Texts {
    pub fn tokens(&self, expr: &Expr) -> TokenStream {
        self.0.get(&std::ptr::from_ref(expr)).unwrap_or(&expr.tokens).clone()
    }

    /// Those tokens, spaced alike wherever they were written.
    pub fn of(&self, expr: &Expr) -> String {
        self.tokens(expr).to_string().replace('\n', " ").replace(" [", "[").replace(" (", "(").replace(" . ", ".")
    }

    /// Notes the texts within `expr`, down to this depth.
    pub fn note(&mut self, expr: &Expr, bindings: &mut Bindings, depth: usize) {
        let (outer, written) = (bindings.len(), substituted(expr.tokens.clone(), bindings));
        for local in &expr.locals {
            let bound = binding(local).map(|(name, tokens)| (spelling(name), substituted(tokens, bindings)));
            bindings.extend(bound);
        }
        let borrowed = match &*expr.kind {
            Kind::Place(Place { root: Root::Variable { local: Some(local), .. }, steps }) if steps.is_empty() => {
                bindings.iter().rfind(|it| it.0 == spelling(local)).map(|it| it.1.clone())
            }
            _ => None,
        };
        self.0.insert(expr, borrowed.unwrap_or(written));
        let (exprs, lists) = expr.kind.parts();
        let items = lists.iter().flat_map(|list| &list.items);
        let items = items.filter_map(|item| if let Item::One(expr) = item { Some(expr) } else { None });
        exprs.into_iter().chain(items).filter(|_| depth > 0).for_each(|part| self.note(part, bindings, depth - 1));
        bindings.truncate(outer);
    }
}
