//! Which rules the solver may rest, and which share in what others achieve.

use std::collections::BTreeSet;

use super::program::{Action, Join, Program, Standing};
use super::rewrite::is_applied_first;
use crate::logic::{Formula, Node, Rule};

pub fn standings(program: &Program, rules: &[&Rule]) -> Vec<Standing> {
    let standing = |(index, rule): (usize, &&Rule)| {
        let feeds = feeds(program, index);
        let may_rest = !feeds.iter().any(|&fed| is_needed(rules[fed]));
        Standing { name: rule.name.to_string(), may_rest, rewrites: is_applied_first(rule), feeds }
    };
    rules.iter().enumerate().map(standing).collect()
}

/// Whether a rule may change the answers, or is about a constraint that nothing else propagates.
fn is_needed(rule: &Rule) -> bool {
    let mut is_needed = rule.unproved;
    for premise in &rule.premises {
        Node::Formula(&premise.formula).walk(&mut |node| {
            is_needed |= matches!(node, Node::Formula(Formula::Call(callee, _)) if callee.rules_only);
        });
    }
    is_needed
}

/// `rule`, and those that can match what follows from it.
fn feeds(program: &Program, rule: usize) -> Vec<usize> {
    let made = |join: &Join| join.derivations.iter().map(|derivation| derivation.predicate).collect::<Vec<_>>();
    let mut open: Vec<usize> = program.joins.iter().filter(|join| join.rule == Some(rule)).flat_map(made).collect();
    let (mut rules, mut reached) = (BTreeSet::from([rule]), BTreeSet::new());
    while let Some(predicate) = open.pop() {
        if !reached.insert(predicate) {
            continue;
        }
        if let Action::Release(released) = &program.predicates[predicate].action {
            open.extend(released.iter().map(|derivation| derivation.predicate));
        }
        for join in program.joins.iter().filter(|join| join.premises.iter().any(|it| it.predicate == predicate)) {
            rules.extend(join.rule);
            open.extend(made(join));
        }
    }
    rules.into_iter().collect()
}
