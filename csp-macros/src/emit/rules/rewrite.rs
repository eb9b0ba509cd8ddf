//! A rewriting rule as the runtime's `Rewrite`, with the code that posts its conclusions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::mention::link;
use super::values::{Intervals, bounds};
use crate::logic::{Comparison, Formula, Operator, Sum, Term};
use crate::plan::rules::{Program, Rewriting};

/// `rules` is the type that stands for `program`.
pub fn rewrite(rules: &Ident, program: &Program, rewriting: &Rewriting) -> TokenStream {
    let Rewriting { rule, names, replaces, .. } = rewriting;
    let premises = rewriting.premises.iter().map(|(predicate, arguments)| {
        let arguments = arguments.iter().map(|(name, sign, offset)| quote!((#name, #sign, #offset)));
        quote!((#predicate, &[#(#arguments),*]))
    });
    let violation = Formula::And(rewriting.conditions.clone()).unfolded().negated().normalized();
    let (may_fail, positions, locals) = (Intervals::default().may_hold(&violation), 0..*names, (0..*names).map(bounds));
    let conclusions = rewriting.conclusions.iter().map(|conclusion| {
        let (posted, link) = (formula(&conclusion.unfolded().normalized()), link(rules, program, conclusion));
        quote!(let mark = builder.row_mark(); let truth = #posted; #link)
    });
    let name = &program.rules[*rule].name;
    quote!(__csp::rules::Rewrite {
        rule: #name,
        premises: &[#(#premises),*],
        names: #names,
        replaces: #replaces,
        admits: |bounds| { #(let #locals = bounds[#positions];)* !#may_fail },
        post: |vars, operands, builder| { let goal = __csp::Goal::HOLDS; #(#conclusions)* __csp::Ok(()) },
    })
}

/// Posts a normalized formula towards `goal`, and gives an `Atom`.
fn formula(posted: &Formula) -> TokenStream {
    match posted {
        Formula::Const(truth) => quote!(builder.literal(goal, __csp::Atom::constant(#truth))),
        Formula::Compare(comparison, left, right) => {
            let relation = match comparison {
                Comparison::Eq => quote!(Equal),
                Comparison::Ne => quote!(NotEqual),
                Comparison::Lt | Comparison::Le => quote!(AtMost),
            };
            let (sum, gap) = (sum(&left.clone().minus(right.clone())), i128::from(*comparison == Comparison::Lt));
            quote!({ let mut sum = #sum; sum.add_constant(1, #gap); builder.compare(goal, sum, __csp::Relation::#relation)? })
        }
        Formula::And(parts) => {
            let parts = parts.iter().map(formula);
            quote!({
                let atoms = ::std::vec![#(#parts),*];
                builder.all(goal, atoms)
            })
        }
        Formula::Or(parts) => {
            let parts = parts.iter().map(formula);
            quote!({
                let atoms = {
                    let goal = __csp::Goal::Reified;
                    ::std::vec![#(#parts),*]
                };
                builder.any(goal, atoms)
            })
        }
        Formula::In(..) | Formula::Call(..) | Formula::Not(_) => unreachable!("such a rule is not applied first"),
    }
}

/// A `Sum`.
fn sum(term: &Term) -> TokenStream {
    let Sum { parts, constant } = Sum::of(term).expect("a rule that overflows is not applied first");
    let (coefficients, parts): (Vec<i128>, Vec<_>) = parts.iter().map(|(a, part)| (*a, operation(part))).unzip();
    quote!({ let mut sum = __csp::Sum::new(); #(sum.add(#coefficients, #parts);)* sum.add_constant(1, #constant); sum })
}

/// A `Var` for a part of a sum.
fn operation(part: &Term) -> TokenStream {
    let var = |term: &Term| {
        let sum = sum(term);
        quote!({ let sum = #sum; builder.linear(sum)? })
    };
    match part {
        Term::Name(name) => quote!(vars[#name]),
        Term::Symbol(source) => {
            let constant = &source.tokens;
            quote!(builder.symbol(&(#constant))?)
        }
        Term::Abs(inner) => {
            let x = var(inner);
            quote!({ let x = #x; builder.abs(x)? })
        }
        Term::Binary(operator @ (Operator::Mul | Operator::Min | Operator::Max), a, b) => {
            let (x, y) = (var(a), var(b));
            let result = match operator {
                Operator::Mul => quote!(product(x, y)),
                Operator::Min => quote!(min(&[x, y])),
                _ => quote!(max(&[x, y])),
            };
            quote!({ let (x, y) = (#x, #y); builder.#result? })
        }
        _ => unreachable!("such a rule is not applied first"),
    }
}
