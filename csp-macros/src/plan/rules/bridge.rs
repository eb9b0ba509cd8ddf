//! Lets a derived fact match the premises that are written in another form: `x + 1 < z` matches
//! `a < b`, `x == y` matches with its sides exchanged, and a call matches what its meaning states.

use super::program::{Derivation, Join, Pattern, Program};
use super::shape::{matches, stated};
use crate::logic::{Formula, Sum};

/// Each is a join in generated code. Past this many, some derived facts match only the form that they have.
const MAX_BRIDGES: usize = 2000;

pub fn add_bridges(program: &mut Program) {
    let mut bridges = Vec::new();
    let premises: Vec<_> = program.constraints().filter(|&(index, _)| program.is_premise(index)).collect();
    for (source, derived) in program.constraints().filter(|&(index, _)| program.is_derived(index)) {
        if bridges.len() >= MAX_BRIDGES {
            break;
        }
        let identity: Vec<Sum> = (0..derived.arity).map(Sum::name).collect();
        let mut constraints = stated(&derived.formula);
        if matches!(&derived.formula, Formula::Call(callee, _) if callee.rules_only) {
            constraints.truncate(1);
        }
        for &(predicate, premise) in &premises {
            let found = constraints.iter().flat_map(|constraint| matches(&premise.formula, premise.arity, constraint));
            bridges.extend(found.filter(|arguments| predicate != source || *arguments != identity).map(|arguments| {
                Join {
                    premises: vec![Pattern { predicate: source, names: (0..derived.arity).collect() }],
                    derivations: vec![Derivation { predicate, arguments, subsumed: true, strongest: None }],
                    places: Vec::new(),
                    rule: None,
                }
            }));
        }
    }
    bridges.truncate(MAX_BRIDGES);
    program.joins.extend(bridges);
}
