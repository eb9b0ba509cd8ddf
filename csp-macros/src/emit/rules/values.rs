//! Code for what a formula allows, given the current domains. Name `n` is the variable `var_n`.
//!
//! Everything here errs towards allowing too much, which only makes a rule prune less.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::logic::{Comparison, Formula, Operator, Rewrite, Set, Sum, Term};

/// How many `abs`, `min`, `max` and `if` around a variable are split into cases.
const MAX_CASE_SPLITS: usize = 4;

/// Each split can make four formulas of one. Past this many terms, values are tried one by one instead.
const MAX_SPLIT_SIZE: usize = 100_000;

pub fn var(name: usize) -> Ident {
    local("var", name)
}

/// A variable's bounds, as last read. They may be behind, for any change wakes the rule again.
pub fn bounds(name: usize) -> Ident {
    local("bounds", name)
}

/// Statements that read the bounds of the first `count` variables.
pub fn read_bounds(count: usize) -> TokenStream {
    let (vars, bounds) = ((0..count).map(var), (0..count).map(bounds));
    quote!(#(let mut #bounds = #vars.bounds(store);)*)
}

/// Evaluates over intervals. A name stands for its bounds, except that `tried` is the local `value`.
#[derive(Clone, Copy, Default)]
pub struct Intervals {
    tried: Option<usize>,
}

/// The sum that a comparison compares with zero. `<` is made `<=`.
pub fn difference(comparison: Comparison, left: &Term, right: &Term) -> Option<Sum> {
    let mut sum = Sum::of(&left.clone().minus(right.clone()))?;
    sum.constant = sum.constant.checked_add((comparison == Comparison::Lt).into())?;
    Some(sum)
}

impl Intervals {
    /// A `Span` that holds the term's value.
    pub fn span(self, term: &Term) -> TokenStream {
        match term {
            Term::Const(value) => quote!(__csp::rules::Span::at(#value)),
            Term::Name(name) if self.tried == Some(*name) => quote!(value),
            Term::Name(name) | Term::Lo(name) | Term::Hi(name) => {
                let bounds = bounds(*name);
                match term {
                    Term::Lo(_) => quote!(__csp::rules::Span::at(#bounds.0)),
                    Term::Hi(_) => quote!(__csp::rules::Span::at(#bounds.1)),
                    _ => quote!(__csp::rules::Span::within(#bounds)),
                }
            }
            Term::Symbol(source) => {
                let constant = &source.tokens;
                quote!(__csp::rules::Span::constant(&(#constant)))
            }
            Term::Abs(inner) => {
                let inner = self.span(inner);
                quote!(#inner.abs())
            }
            Term::Binary(operator, left, right) => {
                let (a, b) = (self.span(left), self.span(right));
                match operator {
                    Operator::Add => quote!((#a + #b)),
                    Operator::Sub => quote!((#a - #b)),
                    Operator::Mul => quote!((#a * #b)),
                    Operator::Div => quote!((#a / #b)),
                    Operator::Rem => quote!((#a % #b)),
                    Operator::Min => quote!(#a.least(#b)),
                    Operator::Max => quote!(#a.greatest(#b)),
                }
            }
            Term::If(condition, then, otherwise) => {
                let [yes, no] =
                    [(**condition).clone(), condition.clone().negated()].map(|side| self.may_hold(&side.normalized()));
                let (then, otherwise) = (self.span(then), self.span(otherwise));
                quote!(__csp::rules::Span::choice([(#yes, #then), (#no, #otherwise)]))
            }
        }
    }

    /// A `Span` that holds the sum's value.
    pub fn sum(self, sum: &Sum) -> TokenStream {
        let add = |total, (coefficient, part): &(i128, Term)| match *coefficient {
            1 => Term::binary(Operator::Add, total, part.clone()),
            -1 => Term::minus(total, part.clone()),
            scale => Term::binary(Operator::Add, total, Term::binary(Operator::Mul, Term::Const(scale), part.clone())),
        };
        self.span(&sum.parts.iter().fold(Term::Const(sum.constant), add))
    }

    /// A `bool` that is false only if no values that are left satisfy a normalized formula.
    pub fn may_hold(self, formula: &Formula) -> TokenStream {
        match formula {
            Formula::Const(value) => quote!(#value),
            Formula::Compare(comparison, left, right) => {
                let Some(sum) = difference(*comparison, left, right).map(|sum| self.sum(&sum)) else {
                    return quote!(true);
                };
                let defined = [left.defined(), right.defined()]
                    .concat()
                    .into_iter()
                    .map(|needed| self.may_hold(&needed.normalized()));
                let test = match comparison {
                    Comparison::Eq => quote!(may_be_zero),
                    Comparison::Ne => quote!(may_be_nonzero),
                    Comparison::Lt | Comparison::Le => quote!(may_be_at_most_zero),
                };
                quote!((#(#defined &&)* #sum.#test()))
            }
            Formula::And(parts) | Formula::Or(parts) => {
                let parts = parts.iter().map(|part| self.may_hold(part));
                if matches!(formula, Formula::And(_)) {
                    quote!((true #(&& #parts)*))
                } else {
                    quote!((false #(|| #parts)*))
                }
            }
            Formula::In(term, set) => {
                let (term, set) = (self.span(term), self.members(set));
                quote!(!#term.values().intersection(&#set).is_empty())
            }
            Formula::Call(..) | Formula::Not(_) => quote!(true),
        }
    }

    /// An `IntSet` that holds every member of the set.
    fn members(self, set: &Set) -> TokenStream {
        let end =
            |end: &Option<Term>| end.as_ref().map_or_else(|| quote!(__csp::rules::Span::UNKNOWN), |end| self.span(end));
        let value = |term: &Term| match term {
            Term::Name(name) if self.tried != Some(*name) => self.members(&Set::Dom(*name)),
            _ => {
                let span = self.span(term);
                quote!(#span.values())
            }
        };
        match set {
            Set::Range(low, high) => {
                let (low, high) = (end(low), end(high));
                quote!(#low.through(#high))
            }
            Set::Values(values) => {
                let values = values.iter().map(value);
                quote!(__csp::rules::all_if(false) #(.union(&#values))*)
            }
            Set::Dom(name) => {
                let x = var(*name);
                quote!(#x.domain(store))
            }
            Set::Negated(set) => {
                let set = self.members(set);
                quote!(__csp::rules::negated(&#set))
            }
            Set::Sum(a, b) | Set::Union(a, b) | Set::Intersection(a, b) => {
                let (a, b) = (self.members(a), self.members(b));
                match set {
                    Set::Sum(..) => quote!(__csp::rules::sums(&#a, &#b)),
                    Set::Union(..) => quote!(#a.union(&#b)),
                    _ => quote!(#a.intersection(&#b)),
                }
            }
        }
    }
}

/// An `IntSet` that holds each value of `target` with which a normalized formula may hold.
pub fn allowed(formula: &Formula, target: usize) -> TokenStream {
    let size = formula.spelt_size().saturating_mul(formula.uses().values.len());
    let affordable = |splits: &usize| size.saturating_mul(1 << (2 * splits)) <= MAX_SPLIT_SIZE;
    allowed_within(formula, target, (1..=MAX_CASE_SPLITS).take_while(affordable).count())
}

fn allowed_within(formula: &Formula, target: usize, splits: usize) -> TokenStream {
    if !formula.uses().values.contains(&target) {
        let possible = Intervals::default().may_hold(formula);
        return quote!(__csp::rules::all_if(#possible));
    }
    let solved = match formula {
        Formula::And(parts) | Formula::Or(parts) => {
            let combine = if matches!(formula, Formula::And(_)) { quote!(intersection) } else { quote!(union) };
            parts.iter().map(|part| allowed_within(part, target, splits)).reduce(|a, b| quote!(#a.#combine(&#b)))
        }
        Formula::Compare(comparison, left, right) => difference(*comparison, left, right).and_then(|sum| {
            let cases = split_cases(formula, &sum, target).filter(|_| splits > 0);
            let by_cases = cases.map(|cases| allowed_within(&cases.normalized(), target, splits - 1));
            by_cases.or_else(|| {
                solve(*comparison, sum, target).filter(|_| left.defined().is_empty() && right.defined().is_empty())
            })
        }),
        Formula::In(term, set) => Sum::of(term).and_then(|sum| solve_membership(sum, set, target)),
        _ => Some(quote!(__csp::rules::all_if(true))),
    };
    solved.unwrap_or_else(|| {
        let (x, possible) = (var(target), Intervals { tried: Some(target) }.may_hold(formula));
        let linear = match formula {
            Formula::Compare(comparison, left, right) => {
                difference(*comparison, left, right).and_then(|sum| solve(*comparison, sum, target))
            }
            _ => None,
        };
        let linear = linear.into_iter();
        quote!(__csp::rules::filter(#x, store, |value| #possible) #(.intersection(&#linear))*)
    })
}

/// The comparison as a disjunction, with one `abs`, `min`, `max` or `if` around `target` gone.
fn split_cases(comparison: &Formula, sum: &Sum, target: usize) -> Option<Formula> {
    let mut around = sum.parts.iter().map(|(_, part)| part).filter(|part| part.uses().values.contains(&target));
    let (part, (condition, then, otherwise)) = around.find_map(|part| Some((part, part.cases()?)))?;
    let case = |condition, value: Term| {
        Formula::And(vec![condition, (|term: &Term| (term == part).then(|| value.clone())).formula(comparison)])
    };
    Some(Formula::Or(vec![case(condition.clone(), then), case(condition.negated(), otherwise)]))
}

/// Takes `target` out of a sum in which it is only a part of its own, and gives its coefficient.
fn isolate(sum: &mut Sum, target: usize) -> Option<i128> {
    let position = sum.parts.iter().position(|(_, part)| *part == Term::Name(target))?;
    let (coefficient, _) = sum.parts.remove(position);
    let is_alone = sum.parts.iter().all(|(_, part)| !part.uses().values.contains(&target));
    (is_alone && coefficient != i128::MIN).then_some(coefficient)
}

fn solve(comparison: Comparison, mut sum: Sum, target: usize) -> Option<TokenStream> {
    let coefficient = isolate(&mut sum, target)?;
    if let (Comparison::Eq, 1 | -1, [(1 | -1, Term::Name(_))]) = (comparison, coefficient, &sum.parts[..]) {
        // An equation of two variables carries holes across.
        sum.parts.push((coefficient, Term::Name(target)));
        return solve_membership(sum, &Set::Values(vec![Term::Const(0)]), target);
    }
    let rest = Intervals::default().sum(&sum);
    Some(match comparison {
        Comparison::Eq => quote!(#rest.solve_zero(#coefficient)),
        Comparison::Ne => quote!(#rest.solve_nonzero(#coefficient)),
        Comparison::Lt | Comparison::Le => quote!(#rest.solve_at_most_zero(#coefficient)),
    })
}

/// The values of `target` for which the sum may be in the set.
fn solve_membership(mut sum: Sum, set: &Set, target: usize) -> Option<TokenStream> {
    let sign = isolate(&mut sum, target).filter(|coefficient| coefficient.abs() == 1)?;
    let mut set = set.clone();
    for (coefficient, part) in
        sum.parts.into_iter().chain((sum.constant != 0).then_some((1, Term::Const(sum.constant))))
    {
        let taken = match coefficient {
            -1 => Set::Values(vec![part]),
            1 => Set::Negated(Box::new(Set::Values(vec![part]))),
            scale => Set::Values(vec![Term::binary(Operator::Mul, Term::Const(scale).negated(), part)]),
        };
        set = Set::Sum(Box::new(set), Box::new(taken));
    }
    Some(Intervals::default().members(&if sign == 1 { set } else { Set::Negated(Box::new(set)) }))
}

pub fn local(prefix: &str, number: usize) -> Ident {
    format_ident!("{prefix}_{number}")
}
