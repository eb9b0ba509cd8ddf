//! Lets a derived fact match the premises that are written in another form: `x + 1 < z` matches
//! `a < b`, `x == y` matches with its sides exchanged, and a call matches what its meaning states.

use super::shape::{matches, stated};
use super::{Derivation, Join, Pattern, Program};
use crate::logic::{Formula, Sum};

pub fn add_bridges(program: &mut Program) {
    let mut bridges = Vec::new();
    for (source, derived) in program.constraints().filter(|&(index, _)| program.is_derived(index)) {
        let identity: Vec<Sum> = (0..derived.arity).map(Sum::name).collect();
        let mut constraints = stated(&derived.formula);
        if matches!(&derived.formula, Formula::Call(callee, _) if callee.rules_only) {
            constraints.truncate(1);
        }
        for (predicate, premise) in program.constraints().filter(|&(index, _)| program.is_premise(index)) {
            let found = constraints.iter().flat_map(|constraint| matches(&premise.formula, premise.arity, constraint));
            bridges.extend(found.filter(|arguments| predicate != source || *arguments != identity).map(|arguments| {
                Join {
                    premises: vec![Pattern { predicate: source, names: (0..derived.arity).collect() }],
                    derivations: vec![Derivation { predicate, arguments, subsumed: true }],
                    rule: None,
                }
            }));
        }
    }
    program.joins.extend(bridges);
}
