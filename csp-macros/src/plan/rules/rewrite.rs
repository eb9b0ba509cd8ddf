//! Rewriting rules: what they can post, and that they come to an end.

use std::collections::BTreeSet;

use syn::{Error, Result};

use super::program::{Program, Rewriting};
use super::shape::matches;
use crate::logic::{Formula, Node, Operator, Rule, Sum, Term};

/// Whether `rule` is applied before search. A `<=>` whose conclusions cannot be posted is applied as `=>`.
pub fn is_applied_first(rule: &Rule) -> bool {
    let mut can_post = rule.rewrites;
    let meaning = Formula::And(rule.concluded()).unfolded().normalized();
    Node::Formula(&meaning).walk(&mut |node| {
        can_post &= match node {
            Node::Term(term @ Term::Binary(Operator::Div | Operator::Rem, ..)) => term.constant().is_some(),
            Node::Term(Term::If(..)) | Node::Formula(Formula::Call(..) | Formula::In(..)) => false,
            Node::Term(term) => Sum::of(term).is_some(),
            Node::Formula(Formula::Compare(_, a, b)) => Sum::of(&a.clone().minus(b.clone())).is_some(),
            Node::Formula(_) | Node::Set(_) => true,
        }
    });
    can_post
}

/// Refuses rewriting rules that could go round for ever.
///
/// Among rules that can feed each other, none may make more constraints for them than it takes. Those that make fewer
/// then apply only so often, and the others must end without them.
pub fn ensure_end(program: &Program, rules: &[&Rule]) -> Result<()> {
    let rewritings = &program.rewritings;
    // For each conclusion of each rewriting, the rewritings that can take it.
    let takers = |conclusion: &Formula| -> BTreeSet<usize> {
        let takes = |rewriting: &Rewriting| {
            let mut premises = rewriting.premises.iter().map(|premise| &program.predicates[premise.0]);
            premises.any(|premise| !matches(&premise.formula, premise.arity, conclusion).is_empty())
        };
        (0..rewritings.len()).filter(|&at| takes(&rewritings[at])).collect()
    };
    let fed: Vec<Vec<BTreeSet<usize>>> =
        rewritings.iter().map(|it| it.conclusions.iter().map(takers).collect()).collect();
    let mut open: BTreeSet<usize> = (0..rewritings.len()).collect();
    loop {
        let reach = |from: usize| {
            let (mut reached, mut next) = (BTreeSet::new(), vec![from]);
            while let Some(at) = next.pop() {
                next.extend(fed[at].iter().flatten().filter(|&&to| open.contains(&to) && reached.insert(to)));
            }
            reached
        };
        let Some((first, reached)) = open.iter().map(|&at| (at, reach(at))).find(|(at, reached)| reached.contains(at))
        else {
            return Ok(());
        };
        let circle: BTreeSet<usize> = reached.into_iter().filter(|&at| reach(at).contains(&first)).collect();
        let gain = |at: usize| {
            let made = fed[at].iter().filter(|takers| !takers.is_disjoint(&circle)).count();
            made.cmp(&rewritings[at].premises.len())
        };
        if circle.iter().any(|&at| gain(at).is_gt()) || circle.iter().all(|&at| gain(at).is_eq()) {
            return Err(endless(&circle.iter().map(|&at| rewritings[at].rule).collect(), rules));
        }
        open.retain(|&at| !circle.contains(&at) || gain(at).is_eq());
    }
}

fn endless(circle: &BTreeSet<usize>, rules: &[&Rule]) -> Error {
    let names: Vec<String> = circle.iter().map(|&rule| format!("`{}`", rules[rule].name)).collect();
    let message = match &names[..] {
        [name] => format!(
            "rule {name} may not terminate\nit can rewrite its own conclusions, and they are no fewer than its premises"
        ),
        _ => format!(
            "rules {} may not terminate\nthey can rewrite each other's conclusions for ever",
            names.join(" and ")
        ),
    };
    Error::new(rules[circle.last().copied().unwrap_or(0)].name.span(), message)
}
