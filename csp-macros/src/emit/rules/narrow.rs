//! Code that tests a rule's conditions and narrows domains by its conclusions, with reasons.

use proc_macro2::TokenStream;
use quote::quote;

use super::values::{Intervals, allowed, bounds, difference, var};
use crate::logic::{Comparison, Formula, Meaning, Sum, Term, Uses};
use crate::plan::rules::Reduction;

/// Statements that apply reductions. `because` is statements that give `why` the reason that the
/// constraint is present. If they are `scored`, `score` is in scope and counts what each does.
pub fn reduce(reductions: &[Reduction], because: &TokenStream, scored: bool) -> TokenStream {
    let apply = |(number, reduction): (usize, &Reduction)| {
        let conditions = Formula::And(reduction.conditions.clone());
        let met = because_guaranteed(&conditions);
        let steps = enforce(&reduction.conclusion, &quote!(#because #met));
        let steps = if scored { with_score(number, &reduction.conclusion, &steps) } else { steps };
        let cited = |rule| quote!(__csp::rules::cite(store, #rule); #steps __csp::rules::cite(store, ""););
        let steps = reduction.rule.as_ref().map_or_else(|| steps.clone(), cited);
        let same = reduction.same.iter().map(|&(a, b)| (var(a), var(b))).map(|(a, b)| quote!(#a == #b));
        let tests: Vec<TokenStream> = same.chain(reduction.conditions.iter().map(guaranteed)).collect();
        // The proof takes `lo` and `hi` to satisfy the conditions, which bounds read earlier may not.
        let tested = reduction.conditions.iter().filter_map(tested_by_value);
        let (vars, bounds) = (tested.clone().map(var), tested.map(bounds));
        if tests.is_empty() { steps } else { quote!(#(#bounds = #vars.bounds(store);)* if #(#tests)&&* { #steps }) }
    };
    reductions.iter().enumerate().map(apply).collect()
}

fn with_score(number: usize, conclusion: &Formula, steps: &TokenStream) -> TokenStream {
    let names = conclusion.uses().values.into_iter();
    let extent = if conclusion.conjuncts().into_iter().all(moves_one_bound) {
        let bounds = names.map(bounds);
        quote!((#(#bounds,)*))
    } else {
        let vars = names.map(var);
        quote!(__csp::rules::extent(&[#(#vars),*], store))
    };
    quote! {
        let before = #extent;
        let step = (|| -> __csp::Step { #steps __csp::Ok(()) })();
        score.note(#number, step, before != #extent)?;
    }
}

/// The variable whose holes decide a condition, unless bounds are enough.
fn tested_by_value(condition: &Formula) -> Option<usize> {
    let is_linear_bound = match condition {
        Formula::Compare(comparison, left, right) if *comparison != Comparison::Ne => {
            let is_simple = |(_, part): &(i128, Term)| matches!(part, Term::Name(_)) || part.uses().values.is_empty();
            difference(*comparison, left, right).is_some_and(|sum| sum.parts.iter().all(is_simple))
        }
        _ => false,
    };
    match condition.uses().values[..] {
        [name] if !is_linear_bound => Some(name),
        _ => None,
    }
}

/// A `bool` that is true only if the condition holds for all the values that are left.
pub fn guaranteed(condition: &Formula) -> TokenStream {
    let violation = condition.unfolded().negated().normalized();
    match tested_by_value(condition) {
        Some(name) => {
            let (x, violating) = (var(name), allowed(&violation, name));
            quote!(__csp::rules::avoids(#x, store, &#violating))
        }
        None => {
            let possible = Intervals::default().may_hold(&violation);
            quote!(!#possible)
        }
    }
}

/// Statements that give `why` the reason that [`guaranteed`] conditions hold.
pub fn because_guaranteed(conditions: &Formula) -> TokenStream {
    let because = |condition: &Formula| {
        let uses = condition.uses();
        let (reads, values) = (because_read(&uses), uses.values.iter().copied().map(var));
        let extent = if tested_by_value(condition).is_some() { quote!(domain) } else { quote!(bounds) };
        quote!(#reads #(why.#extent(#values);)*)
    };
    conditions.conjuncts().into_iter().map(because).collect()
}

fn because_read(uses: &Uses) -> TokenStream {
    let [lo, hi, dom] = [&uses.lo, &uses.hi, &uses.dom].map(|names| names.iter().copied().map(var));
    quote!(#(why.lo(#lo);)* #(why.hi(#hi);)* #(why.domain(#dom);)*)
}

fn cause(statements: TokenStream) -> TokenStream {
    quote!(__csp::rules::cause::<__Store, _>(|why| { #statements }))
}

fn enforce(formula: &Formula, because: &TokenStream) -> TokenStream {
    let enforce_one = |conjunct: &Formula| match conjunct {
        Formula::Call(callee, arguments) => match (&callee.meaning, plain_names(arguments)) {
            (Meaning::Formula(meaning), _) => enforce(&meaning.applied(arguments), because),
            (Meaning::Table(rows), Some(names)) => {
                let rows = rows.iter().map(|row| row.iter().map(|&value| value as i64)).map(|row| quote!([#(#row),*]));
                let (vars, why) = (names.into_iter().map(var), cause(because.clone()));
                quote!(__csp::rules::table(store, [#(#vars),*], &[#(#rows),*], #why)?;)
            }
            _ => by_sets(&conjunct.unfolded().normalized(), because),
        },
        Formula::Not(_) if conjunct.unfolded() != *conjunct => enforce(&conjunct.unfolded(), because),
        _ => {
            let conjunct = conjunct.unfolded().normalized();
            by_bounds(&conjunct, because).unwrap_or_else(|| by_sets(&conjunct, because))
        }
    };
    formula.normalized().conjuncts().into_iter().map(enforce_one).collect()
}

fn plain_names(terms: &[Term]) -> Option<Vec<usize>> {
    terms.iter().map(|term| if let Term::Name(name) = term { Some(*name) } else { None }).collect()
}

/// A comparison that is linear in its variables: their coefficients, and the rest of the sum.
type Linear = (Comparison, Vec<(i128, usize)>, Sum);

fn linear(formula: &Formula) -> Option<Linear> {
    let Formula::Compare(comparison, left, right) = formula else { return None };
    let Sum { parts, constant } = difference(*comparison, left, right)?;
    let (known, variable) = parts.into_iter().partition(|(_, part)| part.uses().values.is_empty());
    let terms = Sum { parts: variable, constant: 0 }.over_names()?;
    terms.iter().all(|&(coefficient, _)| coefficient != i128::MIN).then_some((
        *comparison,
        terms,
        Sum { parts: known, constant },
    ))
}

fn weighted(terms: &[(i128, usize)], sign: i128) -> TokenStream {
    let terms = terms
        .iter()
        .map(|&(coefficient, name)| (sign * coefficient, var(name)))
        .map(|(coefficient, x)| quote!((#coefficient, #x)));
    quote!(&[#(#terms),*])
}

/// Whether narrowing by a normalized conclusion looks at the domains of its variables, and not
/// just at `lo`, `hi` and `dom`.
pub fn reads_variables(conclusion: &Formula) -> bool {
    match conclusion {
        Formula::In(Term::Name(_), _) => conclusion.uses().values.len() > 1,
        _ => linear(conclusion).is_none_or(|(_, terms, _)| terms.len() > 1),
    }
}

/// Whether a normalized conclusion just moves a bound of one variable.
pub fn moves_one_bound(conclusion: &Formula) -> bool {
    matches!(linear(conclusion), Some((Comparison::Lt | Comparison::Le, terms, _)) if terms.len() == 1)
}

/// Bounds propagation, for the comparisons on which it loses nothing that is cheap to have.
fn by_bounds(formula: &Formula, because: &TokenStream) -> Option<TokenStream> {
    let (comparison, terms, rest) = linear(formula)?;
    let (rest, reads) = (Intervals::default().sum(&rest), because_read(&formula.uses()));
    let why = cause(quote!(#because #reads));
    let (up, down) = (weighted(&terms, 1), weighted(&terms, -1));
    match (comparison, &terms[..]) {
        (Comparison::Lt | Comparison::Le, &[(coefficient, name)]) => {
            let (x, bounds) = (var(name), bounds(name));
            Some(quote!(let rest = #rest; __csp::rules::bound(store, #coefficient, #x, &mut #bounds, rest, #why)?;))
        }
        (Comparison::Lt | Comparison::Le, _) => {
            Some(quote!(let rest = #rest; __csp::rules::at_most_zero(store, #up, rest, #why)?;))
        }
        (Comparison::Eq, [(1 | -1, _), (1 | -1, _)]) | (Comparison::Ne, _) => {
            let possible = if comparison == Comparison::Eq { quote!(may_be_zero) } else { quote!(may_be_nonzero) };
            let may_prune = if comparison == Comparison::Eq {
                quote!(equation_may_prune(#up, #rest, store))
            } else {
                quote!(disequation_may_prune(#up, store))
            };
            let sets = by_sets(formula, because);
            Some(
                quote!(if !__csp::rules::cancelled(#up, #rest).#possible() { return __csp::Store::fail(store, #why); } if __csp::rules::#may_prune { #sets }),
            )
        }
        (Comparison::Eq, _) => Some(quote! {
            let rest = #rest;
            __csp::rules::at_most_zero(store, #up, rest, #why)?;
            __csp::rules::at_most_zero(store, #down, __csp::rules::Span::at(0) - rest, #why)?;
        }),
    }
}

/// Narrows each variable to the values with which the formula may hold.
fn by_sets(formula: &Formula, because: &TokenStream) -> TokenStream {
    let uses = formula.uses();
    let reads = because_read(&uses);
    if uses.values.is_empty() {
        let (possible, why) = (Intervals::default().may_hold(formula), cause(quote!(#because #reads)));
        return quote!(if !#possible { return __csp::Store::fail(store, #why); });
    }
    let narrow = |&target: &usize| {
        let (x, values) = (var(target), allowed(formula, target));
        let others = uses.values.iter().filter(|&&name| name != target).map(|&name| var(name));
        let why = cause(quote!(#because #reads #(why.domain(#others);)*));
        quote!(let values = #values; #x.keep(store, &values, #why)?;)
    };
    uses.values.iter().map(narrow).collect()
}
