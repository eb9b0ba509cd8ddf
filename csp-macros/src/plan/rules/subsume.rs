//! Finds conclusions that need no propagation of their own. Bounds reasoning on `x < y` and
//! `y < z` does all that it would on `x < z`, so a transitive closure costs nothing to keep.

use crate::logic::{Comparison, Formula, Meaning, Operator, Sum, Term};

/// Longer paths may be missed, and their conclusions are then propagated needlessly.
const LONGEST_PATH: usize = 64;

/// `from + gap <= to`.
#[derive(Clone, Copy)]
struct Precedence {
    from: usize,
    to: usize,
    gap: i128,
}

/// The operands of `&&` in a formula that is propagated by its meaning, each as a precedence.
fn precedences(formula: &Formula) -> Vec<Option<Precedence>> {
    match formula {
        Formula::And(parts) => parts.iter().flat_map(precedences).collect(),
        Formula::Call(callee, arguments) => match &callee.meaning {
            Meaning::Formula(meaning) if !callee.rules_only => precedences(&meaning.applied(arguments).normalized()),
            _ => vec![None],
        },
        _ => vec![precedence(formula)],
    }
}

fn precedence(formula: &Formula) -> Option<Precedence> {
    let Formula::Compare(comparison @ (Comparison::Lt | Comparison::Le), left, right) = formula else { return None };
    let difference = Sum::of(&left.clone().minus(right.clone()))?;
    let gap = difference.constant.checked_add((*comparison == Comparison::Lt).into())?;
    match difference.over_names()?[..] {
        [(1, from), (-1, to)] | [(-1, to), (1, from)] => Some(Precedence { from, to, gap }),
        _ => None,
    }
}

/// Whether `conclusion` consists of precedences, each the sum of a path of those in `premises`.
pub fn is_subsumed(conclusion: &Formula, premises: &[Formula]) -> bool {
    let edges: Vec<Precedence> = premises.iter().flat_map(precedences).flatten().collect();
    precedences(conclusion).into_iter().all(|wanted| wanted.is_some_and(|wanted| has_path(wanted, &edges)))
}

/// Whether `conclusion` is a linear inequality that says no more than the sum of those in `premises`.
pub fn is_sum_of(conclusion: &Formula, premises: &[Formula]) -> bool {
    let add = |sum, excess| Term::binary(Operator::Add, sum, excess);
    let total = premises.iter().filter_map(excess).fold(Term::Const(0), add);
    let slack = excess(conclusion).and_then(|excess| Sum::of(&total.minus(excess)));
    slack.is_some_and(|slack| slack.parts.is_empty() && slack.constant >= 0)
}

/// The term that a formula keeps at or below 0, if it is one linear inequality and is propagated by its meaning.
fn excess(formula: &Formula) -> Option<Term> {
    match formula {
        Formula::Call(callee, arguments) => match &callee.meaning {
            Meaning::Formula(meaning) if !callee.rules_only => excess(&meaning.applied(arguments).normalized()),
            _ => None,
        },
        Formula::Compare(comparison @ (Comparison::Lt | Comparison::Le), left, right) => {
            let excess =
                left.clone().minus(right.clone()).minus(Term::Const(-i128::from(*comparison == Comparison::Lt)));
            Sum::of(&excess)?.over_names().map(|_| excess)
        }
        _ => None,
    }
}

fn has_path(wanted: Precedence, edges: &[Precedence]) -> bool {
    let mut longest = std::collections::BTreeMap::from([(wanted.from, 0i128)]);
    for edge in edges.iter().cycle().take(edges.len() * edges.len().min(LONGEST_PATH)) {
        if let Some(length) = longest.get(&edge.from).and_then(|length| length.checked_add(edge.gap)) {
            longest.entry(edge.to).and_modify(|best| *best = length.max(*best)).or_insert(length);
        }
    }
    longest.get(&wanted.to).is_some_and(|&length| length >= wanted.gap)
}
