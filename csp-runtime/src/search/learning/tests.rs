//! Random models of several constraints, against brute force. The harness has each constraint alone.

use std::sync::Arc;

use super::{Answer, Enumeration, Exchange, Learner, Settings};
use crate::constraints::linear::propagator::Relation;
use crate::engine::{Budget, Mode, Purpose};
use crate::harness::{Dice, check_clauses};
use crate::model::flat::{Builder, Consistency, Goal};
use crate::search::portfolio::{Part, Problem, minimize};
use crate::search::{Assignment, Start};
use crate::store::{Atom, Domains, IntSet, Sum, Var, VarId};

const VARIABLES: usize = 5;
const VALUES: i64 = 5;

/// Restarts and reductions all the time, so that small models meet them.
fn hectic() -> Settings {
    Settings { restart_unit: 1, first_reduction: 16, noise: 100, ..Settings::default() }
}

type Meaning = Box<dyn Fn(&[i64]) -> bool>;

/// Posts a random constraint on variables whose values are multiples of `scale`.
fn constrain(builder: &mut Builder, dice: &mut Dice, goal: Goal, xs: &[Var], scale: i64) -> (Atom, Meaning) {
    // Mostly three different variables.
    let (first, step) = (dice.index(xs.len()), if dice.one_in(12) { 0 } else { 1 + dice.index(xs.len() - 1) });
    let at = [0, 1, 2].map(|nth| (first + nth * step) % xs.len());
    let (vars, pick) = (at.map(|at| xs[at]), move |values: &[i64]| at.map(|at| values[at]));
    let (sizes, demands) = ([0; 3].map(|_| dice.int(0..=2) * scale), [0; 3].map(|_| dice.int(1..=2)));
    let mut constant = |value: i64| builder.constant(value.into()).unwrap();
    let (durations, heights, two) = (sizes.map(&mut constant), demands.map(&mut constant), constant(2));
    let fits = move |starts: [i64; 3], demands: [i64; 3], capacity| {
        let load =
            |time| (0..3).filter(|&i| (starts[i]..starts[i] + sizes[i]).contains(&time)).map(|i| demands[i]).sum();
        starts.into_iter().map(load).all(|load: i64| load <= capacity)
    };
    let (truth, meaning): (_, Meaning) = match dice.index(7) {
        0 => (
            builder.all_different(goal, Consistency::Default, &vars),
            Box::new(move |v| matches!(pick(v), [a, b, c] if a != b && b != c && a != c)),
        ),
        1 => (
            builder.no_overlap(goal, Consistency::Default, &vars, &durations),
            Box::new(move |v| fits(pick(v), [1; 3], 1)),
        ),
        2 => (
            builder.cumulative(goal, Consistency::Default, &vars, &durations, &heights, two),
            Box::new(move |v| fits(pick(v), demands, 2)),
        ),
        3 => {
            let set = IntSet::from_runs([(0, sizes[0]), (3 * scale, 3 * scale + sizes[1])]);
            (Ok(builder.member(goal, vars[0], &set)), Box::new(move |v| set.contains(pick(v)[0])))
        }
        kind => {
            let factors = if kind == 4 { [1, -1, 0] } else { [0; 3].map(|_| dice.int(-2..=2)) };
            let relation = dice.pick(&[Relation::AtMost, Relation::AtMost, Relation::NotEqual, Relation::Equal]);
            let (mut sum, offset) = (Sum::new(), dice.int(-2..=1) * scale);
            factors.iter().zip(vars).for_each(|(&factor, x)| sum.add(factor.into(), x));
            sum.add_constant(1, offset.into());
            let meaning = move |v: &[i64]| {
                let total = offset + factors.iter().zip(pick(v)).map(|(factor, value)| factor * value).sum::<i64>();
                if relation == Relation::AtMost { total <= 0 } else { (total == 0) == (relation == Relation::Equal) }
            };
            (builder.compare(goal, sum, relation), Box::new(meaning))
        }
    };
    (truth.unwrap(), meaning)
}

fn learning_builder() -> Builder {
    Builder::new(Mode { purpose: Purpose::Learn, ..Mode::default() })
}

fn declare(builder: &mut Builder, domain: &IntSet, count: usize) -> Vec<Var> {
    let xs = builder.variables(domain, count);
    builder.model.directives.outputs.extend(&xs);
    builder.model.directives.decisions.extend(&xs);
    xs
}

fn start(builder: Builder) -> Start {
    Start { network: Arc::new(builder.finish(())), assumptions: Vec::new(), seed: 0, alarm: Default::default() }
}

/// A model, and its solutions with their costs, in order.
fn random_model(seed: u64) -> (Start, Vec<Assignment>) {
    let (mut dice, mut builder) = (Dice::new(seed), learning_builder());
    let scale = dice.pick(&[1, 1, 50, 100_000]);
    let xs = declare(&mut builder, &(0..VALUES).map(|value| value * scale).collect(), VARIABLES);
    let mut meanings: Vec<Meaning> = Vec::new();
    for _ in 0..dice.int(10..=16) {
        if dice.one_in(12) {
            meanings.push(constrain(&mut builder, &mut dice, Goal::HOLDS, &xs, scale).1);
            continue;
        }
        let [(a, first), (b, second), (c, third)] =
            [0; 3].map(|_| constrain(&mut builder, &mut dice, Goal::Reified, &xs, scale));
        builder.any(Goal::HOLDS, vec![!a, b, c]);
        meanings.push(Box::new(move |values| !first(values) || second(values) || third(values)));
    }
    let weights: Vec<i64> = xs.iter().map(|_| dice.int(-3..=3)).collect();
    let terms: Vec<_> = weights.iter().map(|&weight| weight.into()).zip(xs).collect();
    let cost = builder.linear(Sum::of(&terms)).unwrap();
    builder.optimize(cost, Atom::TRUE, false);
    let digits =
        |code: i64| (0..VARIABLES as u32).rev().map(|place| code / VALUES.pow(place) % VALUES * scale).collect();
    let solutions = (0..VALUES.pow(VARIABLES as u32))
        .map(digits)
        .filter(|values: &Vec<i64>| meanings.iter().all(|meaning| meaning(values)))
        .map(|values| Assignment {
            cost: values.iter().zip(&weights).map(|(value, weight)| value * weight).sum(),
            values,
            ..Assignment::default()
        });
    (start(builder), solutions.collect())
}

/// The solutions, each with the values of all the network's variables.
fn enumerate(start: &Start, settings: Settings) -> (Vec<(Assignment, Vec<i64>)>, Enumeration) {
    let (mut enumeration, mut found) = (Enumeration::new(Learner::new(start, settings).unwrap()), Vec::new());
    while enumeration.next(&mut Budget::default()).unwrap() {
        let (mut solution, store) = (Assignment::default(), enumeration.learner.store());
        enumeration.read(&mut solution);
        found.push((solution, (0..start.network.declared.len() as u32).map(|x| store.lo(VarId(x))).collect()));
    }
    found.sort_by(|a: &(Assignment, Vec<i64>), b| a.0.values.cmp(&b.0.values));
    (found, enumeration)
}

#[test]
fn enumeration_finds_each_solution_once_and_each_satisfies_every_clause() {
    let mut clauses = 0;
    for seed in 0..150 {
        let (start, expected) = random_model(seed);
        let (found, enumeration) = enumerate(&start, if seed % 2 == 0 { hectic() } else { Settings::default() });
        assert!(found.iter().map(|found| &found.0).eq(&expected), "seed {seed}");
        let store = enumeration.learner.store();
        assert_eq!(found.iter().try_for_each(|found| check_clauses(store, &found.1)), Ok(()), "seed {seed}");
        clauses += store.clause_counts().0;
    }
    assert!(clauses > 500, "only {clauses} clauses were checked");
}

#[test]
fn clauses_that_are_learned_under_a_bound_hold_in_every_better_solution() {
    for seed in 150..250 {
        let (start, expected) = random_model(seed);
        let (solutions, cost) = (enumerate(&start, Settings::default()).0, start.network.objective.unwrap().cost);
        let (mut learner, mut best) = (Learner::new(&start, hectic()).unwrap(), None);
        while learner.solve(&[], u64::MAX, &mut Budget::default()) == Ok(Answer::Solution) {
            let mut better = solutions.iter().filter(|solution| best.is_none_or(|best| solution.0.cost < best));
            assert_eq!(
                better.try_for_each(|solution| check_clauses(learner.store(), &solution.1)),
                Ok(()),
                "seed {seed}"
            );
            let value = *best.insert(cost.lo(learner.store()));
            learner.restrict(cost.le(value - 1));
        }
        let (problem, mut found) =
            (Problem { start: &start, plain: None, structure: None, preferred: &[], settings: hectic() }, None);
        assert_eq!(
            minimize(&problem, (Part::Whole, Exchange::default()), &mut Budget::default(), &mut found, &mut |_, _| {}),
            Ok(())
        );
        let optimum = expected.iter().map(|solution| solution.cost).min();
        assert_eq!((best, found.map(|found| found.cost)), (optimum, optimum), "seed {seed}");
    }
}

#[test]
fn the_clause_database_stays_within_its_limit() {
    let mut builder = learning_builder();
    let pigeons = declare(&mut builder, &IntSet::range(1, 11), 12);
    builder.all_different(Goal::HOLDS, Consistency::Value, &pigeons).unwrap();
    let mut learner =
        Learner::new(&start(builder), Settings { first_reduction: 64, most_clauses: 100, ..hectic() }).unwrap();
    for _ in 0..40 {
        assert_eq!(learner.solve(&[], 50, &mut Budget::default()), Ok(Answer::Undecided));
        assert!(learner.store().clause_counts().0 <= 120);
    }
}

#[test]
fn a_fixpoint_that_creeps_keeps_a_short_trail_and_a_true_clause() {
    // If `on`, then x is both even and odd, which bounds refute a few values at a time.
    let mut builder = learning_builder();
    let on = declare(&mut builder, &IntSet::range(0, 1), 1)[0].ge(1);
    let xs = declare(&mut builder, &IntSet::range(0, 150_000), 3);
    for parity in [0, 1] {
        let mut sum = Sum::of(&[(2, xs[1 + parity]), (-1, xs[0])]);
        sum.add_constant(1, parity as i128);
        builder.compare(Goal::Implied(on), sum, Relation::Equal).unwrap();
    }
    let (mut learner, mut budget) = (Learner::new(&start(builder), Settings::default()).unwrap(), Budget::default());
    assert_eq!(learner.propagate(&mut budget), Ok(true));
    learner.decide(on);
    assert_eq!(learner.propagate(&mut budget), Ok(false));
    assert!(budget.propagations > 40_000 && learner.store().trail().len() < 70_000);
    assert_eq!(learner.solve(&[on], u64::MAX, &mut budget), Ok(Answer::Refuted));
    assert_eq!(learner.core(&[on]), [0]);
    assert_eq!(learner.solve(&[], u64::MAX, &mut budget), Ok(Answer::Solution));
}

#[test]
fn the_variables_of_wide_values_are_freed_and_used_again() {
    let mut builder = learning_builder();
    let x = declare(&mut builder, &IntSet::range(0, 1 << 40), 1)[0];
    let (mut learner, mut budget) = (Learner::new(&start(builder), Settings::default()).unwrap(), Budget::default());
    learner.restrict(x.ne(7));
    for round in 1..=3 {
        let holes: Vec<Atom> = (0..50).map(|value| x.ne(100 * round + value)).chain([x.ge(100 * round)]).collect();
        assert_eq!(learner.solve(&holes, u64::MAX, &mut budget), Ok(Answer::Solution));
        assert!(x.lo(learner.store()) >= 100 * round + 50);
        learner.backtrack(0);
        learner.store.release_values();
        assert_eq!(x.domain(learner.store()).gaps().collect::<Vec<_>>(), [(7, 7)]);
        assert_eq!((learner.store().wide_value_count(), learner.store().variables()), (1, 53));
    }
}

#[test]
fn a_total_explains_why_a_value_is_not_taken() {
    let mut builder = learning_builder();
    let xs = declare(&mut builder, &IntSet::range(-3, 3), 2);
    let (mut learner, mut budget) = (Learner::new(&start(builder), Settings::default()).unwrap(), Budget::default());
    assert_eq!(learner.propagate(&mut budget), Ok(true));
    let terms = [xs[0].eq(-1), xs[1].eq(2)].map(|atom| super::Term::of(learner.lasting_literal(atom)));
    let assumptions = [learner.add_total(&terms, 0).at_most(1), xs[0].eq(-1), xs[1].eq(2)];
    assert_eq!(learner.solve(&assumptions, u64::MAX, &mut budget), Ok(Answer::Refuted));
    assert_eq!(learner.core(&assumptions), [0, 1, 2]);
}

#[test]
fn a_fact_that_is_learned_in_a_dive_does_not_start_it_again() {
    let mut builder = learning_builder();
    let truths = declare(&mut builder, &IntSet::range(0, 1), 900);
    // Of each three the first is free, and the second must hold, which only a failure shows.
    for three in truths.chunks(3) {
        for last in [three[2].ge(1), three[2].le(0)] {
            builder.any(Goal::HOLDS, vec![three[1].ge(1), last]);
        }
    }
    let (mut learner, mut budget) = (Learner::new(&start(builder), Settings::default()).unwrap(), Budget::default());
    assert_eq!(learner.solve(&[], u64::MAX, &mut budget), Ok(Answer::Solution));
    assert!(truths.chunks(3).all(|three| three[1].lo(learner.store()) == 1));
    assert!(budget.failures >= 300 && budget.nodes < 5000, "{} failures, {} nodes", budget.failures, budget.nodes);
}
