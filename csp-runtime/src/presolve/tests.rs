//! Presolve against brute force, on small random models.

use std::collections::HashSet;

use crate::engine::{Keeps, Mode, Purpose, Reduction};
use crate::harness::samples::{self, Flavour, for_each, listed, optimum};
use crate::model::flat::{Builder, Goal};
use crate::search::Start;
use crate::search::learning::{Learner, Settings};
use crate::store::{Atom, Domains, Relation, Sum, VarId};

const BATCHES: &[(Flavour, u64)] = &[(Flavour::Mixed, 250), (Flavour::Linear, 150), (Flavour::Packing, 20)];

/// The reductions that keep every solution.
const HARMLESS: [Reduction; 8] = [
    Reduction::FixedVariable,
    Reduction::MergedVariable,
    Reduction::UnusedVariable,
    Reduction::SatisfiedConstraint,
    Reduction::RepeatedConstraint,
    Reduction::TightenedConstraint,
    Reduction::RecognisedGlobal,
    Reduction::Congruence,
];

/// Whether deciding the declared variables of a solution fixes every other.
fn is_determined(start: &Start, values: &[i64]) -> bool {
    let mut learner = Learner::new(start, Settings::default()).unwrap();
    start.network.decisions.iter().zip(values).for_each(|(&x, &value)| learner.restrict(x.eq(value)));
    learner.propagate(&mut Default::default()) == Ok(true)
        && (0..start.network.declared.len() as u32).all(|x| learner.store().is_fixed(VarId(x)))
}

#[test]
fn every_solution_is_kept_and_none_is_added() {
    let mut made = HashSet::new();
    for_each(BATCHES, |sample| {
        let (start, expected) = (sample.start(Keeps::Solutions), sample.solutions());
        assert_eq!(listed(&start).into_iter().map(|found| found.0).collect::<Vec<_>>(), expected);
        assert!(expected.last().is_none_or(|solution| is_determined(&start, &solution.values)));
        assert_eq!(start.network.presolved.count(Reduction::DominatedVariable), 0);
        made.extend(HARMLESS.into_iter().filter(|&reduction| start.network.presolved.count(reduction) > 0));
    });
    assert_eq!(made, HARMLESS.into());
}

#[test]
fn one_of_the_best_solutions_is_kept_and_none_is_added() {
    let mut dominated = 0;
    for_each(BATCHES, |sample| {
        let (start, expected) = (sample.start(Keeps::Optimum), sample.solutions());
        let found: Vec<_> = listed(&start).into_iter().map(|found| found.0).collect();
        assert_eq!(
            found.iter().find(
                |it| expected.binary_search_by(|own| own.values.cmp(&it.values)).map(|at| &expected[at]) != Ok(it)
            ),
            None
        );
        assert_eq!(optimum(&found), optimum(&expected));
        assert!(found.last().is_none_or(|solution| is_determined(&start, &solution.values)));
        dominated += start.network.presolved.count(Reduction::DominatedVariable);
    });
    assert!(dominated > 100, "only {dominated} variables were dominated");
}

#[test]
fn a_clause_about_a_value_is_no_lock_in_one_direction() {
    let mut builder = Builder::new(Mode { purpose: Purpose::Learn, keeps: Keeps::Optimum, ..Mode::default() });
    let [x, z, b] = [2, 3, 1].map(|most| builder.variable(0, most));
    builder.model.directives.outputs.extend([x, z, b]);
    builder.model.directives.decisions.extend([x, z, b]);
    // In this order, `x` is left with two values only after the clause has last been simplified.
    builder.relate(Goal::HOLDS, x, Relation::AtMost, (-z).plus(3).unwrap()).unwrap();
    builder.literal(Goal::HOLDS, z.ge(2));
    builder.any(Goal::HOLDS, vec![x.ne(1), b.ge(1)]);
    let cost = builder.linear(Sum::of(&[(1, x), (-2, b)])).unwrap();
    builder.optimize(cost, Atom::TRUE, false);
    assert_eq!(listed(&samples::start(builder, 0)).iter().map(|found| found.0.cost).min(), Some(-2));
}
