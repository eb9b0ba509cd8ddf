//! A formula as the runtime's `Node`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::tokens::literal;
use crate::plan::formula::{Addend, Claim, Factor, Sum};

pub fn sum(sum: &Sum) -> TokenStream {
    let addends = sum.0.iter().map(|Addend { literal: a, datum, factor: x }| {
        let (a, x) = (literal(*a), factor(x));
        let datum = datum.map_or_else(|| quote!(__csp::None), |at| quote!(__csp::Some(#at)));
        quote!(__csp::Addend(#a, #datum, #x))
    });
    quote!(__csp::Node::Sum(&[#(#addends),*]))
}

fn factor(factor: &Factor) -> TokenStream {
    let of = |name: TokenStream, x: &Sum| {
        let x = sum(x);
        quote!(__csp::Node::#name(&#x))
    };
    let of_all = |name: TokenStream, xs: &mut dyn Iterator<Item = &Sum>| {
        let xs = xs.map(sum);
        quote!(__csp::Node::#name(&[#(#xs),*]))
    };
    match factor {
        Factor::One => quote!(__csp::Node::One),
        Factor::Datum(at) => quote!(__csp::Node::Datum(#at)),
        Factor::Variable(at) => quote!(__csp::Node::Variable(#at)),
        Factor::Abs(x) | Factor::Distance(x) => of(quote!(Abs), x),
        Factor::Square(x) => of(quote!(Square), x),
        Factor::Max(xs) => of_all(quote!(Max), &mut xs.iter()),
        Factor::Product(x, y) => of_all(quote!(Product), &mut [x, y].into_iter()),
        Factor::Quotient(x, y) => of_all(quote!(Quotient), &mut [x, y].into_iter()),
        Factor::Remainder(x, y) => of_all(quote!(Remainder), &mut [x, y].into_iter()),
        Factor::Item(index, items) => {
            let (index, items) = (sum(index), items.iter().map(sum));
            quote!(__csp::Node::Item(&#index, &[#(#items),*]))
        }
        Factor::Truth(truth) => claim(truth),
    }
}

pub fn claim(whole: &Claim) -> TokenStream {
    let not = |node: TokenStream| quote!(__csp::Node::AtMost(&#node));
    let any = |nodes: Vec<TokenStream>| match nodes.len() {
        0 => quote!(__csp::Node::Sum(&[])),
        _ => quote!(__csp::Node::Max(&[#(#nodes),*])),
    };
    match whole {
        Claim::AtMost(x) => not(sum(x)),
        Claim::Zero(x) => {
            let x = sum(x);
            quote!(__csp::Node::Zero(&#x))
        }
        Claim::Not(operand) => not(claim(operand)),
        Claim::All(claims) => not(any(claims.iter().map(claim).map(not).collect())),
        Claim::Any(claims) => any(claims.iter().map(claim).collect()),
        Claim::If(parts) => {
            let [condition, then, otherwise] = parts.each_ref().map(claim);
            quote!(__csp::Node::Item(&#condition, &[#otherwise, #then]))
        }
        Claim::Iff(sides) => {
            let [a, b] = sides.each_ref().map(claim);
            quote!(__csp::Node::Zero(&__csp::Node::Sum(&[__csp::Addend(1, __csp::None, #a), __csp::Addend(-1, __csp::None, #b)])))
        }
    }
}
