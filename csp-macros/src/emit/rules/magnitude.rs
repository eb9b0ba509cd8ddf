//! Code that bounds the terms of a meaning, so that `new` can refuse arguments on which they could overflow.

use proc_macro2::TokenStream;
use quote::quote;

use crate::logic::{Formula, Meaning, Node, Operator, Term};

/// A `Magnitude` for each outermost term of an unfolded formula, unless it calls what the macro cannot see into.
/// `arguments` and `builder` are in scope.
pub fn magnitudes(meaning: &Formula) -> Option<Vec<TokenStream>> {
    let (mut all, mut is_known) = (Vec::new(), true);
    Node::Formula(meaning).walk(&mut |node| {
        if let Node::Formula(Formula::Call(callee, _)) = node {
            is_known &= !matches!(callee.meaning, Meaning::Unknown);
        }
        if !matches!(node, Node::Term(_)) {
            node.children(&mut |child, _| match child {
                Node::Term(Term::Name(_) | Term::Const(_)) | Node::Formula(_) | Node::Set(_) => {}
                Node::Term(term) => all.push(magnitude(term)),
            });
        }
    });
    is_known.then_some(all)
}

fn magnitude(term: &Term) -> TokenStream {
    let either = |a, b| {
        let (a, b) = (magnitude(a), magnitude(b));
        quote!(#a.or(#b))
    };
    match term {
        Term::Const(value) => quote!(__csp::rules::Magnitude::constant(&(#value))),
        Term::Symbol(source) => {
            let constant = &source.tokens;
            quote!(__csp::rules::Magnitude::constant(&(#constant)))
        }
        Term::Name(name) | Term::Lo(name) | Term::Hi(name) => {
            quote!(__csp::rules::Magnitude::of(&arguments[#name], builder))
        }
        Term::Abs(inner) => magnitude(inner),
        Term::If(_, a, b) => either(a, b),
        Term::Binary(operator, a, b) => {
            let operator = match operator {
                Operator::Min | Operator::Max => return either(a, b),
                Operator::Add | Operator::Sub => quote!(+),
                Operator::Mul => quote!(*),
                Operator::Div => quote!(/),
                Operator::Rem => quote!(%),
            };
            let (a, b) = (magnitude(a), magnitude(b));
            quote!((#a #operator #b))
        }
    }
}
