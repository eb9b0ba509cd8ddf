use std::collections::BTreeSet;

use crate::constraints::tests::{BILLION, fixpoint};
use crate::harness::Harness;
use crate::store::{Atom, Relation};

#[test]
fn numbers_of_values() {
    // The first is the number, and the second decides whether the last two are there.
    Harness::new([3, 4, 5, 6])
        .values_by(|at, _| if at == 0 { 0..=4 } else { -1..=3 })
        .may_stall()
        .cases(60)
        .assignments(300)
        .check(
            |builder, goal, xs| {
                let is_there = |at: usize| if at + 2 < xs.len() { Atom::TRUE } else { xs[1].ge(at as i64 % 2) };
                let members: Vec<_> = (2..xs.len()).map(|at| (xs[at], is_there(at))).collect();
                let count = builder.values_among(&members, None)?;
                builder.relate(goal, xs[0], Relation::Equal, count)
            },
            |xs| {
                let there = (2..xs.len()).filter(|&at| at + 2 < xs.len() || xs[1] >= at as i128 % 2);
                there.map(|at| xs[at]).collect::<BTreeSet<_>>().len() as i128 == xs[0]
            },
        );
}

#[test]
fn wide_members_join_the_values_that_there_must_be() {
    let found = fixpoint(&[(0, 2), (5, 9), (20, 30), (-BILLION, BILLION)], |builder, xs| {
        let count = builder.count_distinct(&xs[1..].iter().map(|&x| (x, Atom::TRUE)).collect::<Vec<_>>())?;
        builder.relate(crate::model::flat::Goal::HOLDS, xs[0], Relation::Equal, count)
    });
    assert_eq!(found.unwrap(), [(2, 2), (5, 9), (20, 30), (5, 30)]);
}
