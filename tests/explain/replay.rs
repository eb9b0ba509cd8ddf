//! Replays a trace through its public API alone.

use std::ops::RangeInclusive;

use csp_runtime::Trace;
use csp_runtime::trace::{Derivation, StepKind};

type Ranges = Vec<RangeInclusive<i64>>;

/// Takes out a range, all of which must be there.
fn remove(domain: &mut Ranges, gone: &RangeInclusive<i64>) {
    let at = domain.iter().position(|range| range.contains(gone.start()) && range.contains(gone.end()));
    let at = at.unwrap_or_else(|| panic!("{gone:?} is not in {domain:?}"));
    let rest = [*domain[at].start()..=gone.start() - 1, gone.end() + 1..=*domain[at].end()];
    domain.splice(at..=at, rest.into_iter().filter(|range| !range.is_empty()));
}

/// Asserts that the steps from the root give each node's domains, and that each derivation is
/// marked as what it is. Gives the values of the declared variables at each successful node.
pub fn replay(trace: &Trace) -> Vec<Vec<i64>> {
    let (mut ends, mut solutions) = (Vec::<Vec<Ranges>>::new(), Vec::new());
    for (index, node) in trace.nodes().iter().enumerate() {
        let initial = || trace.variables().iter().map(|variable| variable.domain.ranges().collect()).collect();
        let mut domains = node.parent.map_or_else(initial, |parent| ends[parent].clone());
        for step in &node.steps {
            for (variable, gone) in &step.removed {
                gone.ranges().for_each(|range| remove(&mut domains[*variable], &range));
            }
            let is_named = step.statement.is_some() || step.rule.is_some() || !step.premises.is_empty();
            assert!(is_named || step.kind != StepKind::Reduction, "{step:?} has no author in\n{trace}");
            assert!(!step.conclusions.is_empty(), "{step:?} says nothing in\n{trace}");
        }
        let recorded: Vec<Ranges> = trace.domains(index).iter().map(|values| values.ranges().collect()).collect();
        assert_eq!(domains, recorded, "node {index} of\n{trace}");

        if let Some(parent) = node.parent {
            assert_eq!(trace.nodes()[parent].derivation, Derivation::Stabilizing);
            assert_eq!(node.steps[0].kind, StepKind::Split);
        }
        let fails = node.steps.last().is_some_and(|step| &*step.conclusions[0] == "false");
        assert_eq!(fails, node.derivation == Derivation::Failed, "node {index} of\n{trace}");
        if node.derivation == Derivation::Successful {
            let declared = domains.iter().zip(trace.variables()).filter(|(_, variable)| variable.is_declared);
            let value = |domain: &Ranges| match &domain[..] {
                [only] if only.start() == only.end() => *only.start(),
                _ => panic!("node {index} is no solution in\n{trace}"),
            };
            solutions.push(declared.map(|(domain, _)| value(domain)).collect());
        }
        ends.push(domains);
    }
    solutions
}
