//! What the constraints' tests share.

use std::time::{Duration, Instant};

use crate::constraints::linear::propagator::Relation;
use crate::engine::{Budget, Condition, Halt, Lowering, Mode, Stopped};
use crate::harness::{Dice, Harness};
use crate::model::flat::{Builder, Constraint, Head};
use crate::model::tape::Fault;
use crate::store::{Atom, Var};

/// A row that is lowered in a way of the test's choosing.
struct Lowered<F>(F);

pub fn lowered(lower: impl FnOnce(&mut Lowering, Condition) + Send + 'static) -> impl Constraint {
    Lowered(lower)
}

impl<F: FnOnce(&mut Lowering, Condition) + Send + 'static> Constraint for Lowered<F> {
    fn lower(self: Box<Self>, head: Head, network: &mut Lowering) -> Result<(), Stopped> {
        self.0(network, head.condition);
        Ok(())
    }
}

/// Checks `xs[0] == operation(xs[1..])`, with and without aiming at `xs[0]`.
pub fn function(
    harness: Harness,
    build: fn(&mut Builder, &[Var]) -> Result<Var, Fault>,
    value: fn(&[i128]) -> Option<i128>,
) {
    harness.may_stall().check_with(
        |dice, _| dice.one_in(2),
        |builder, goal, xs, &aim| {
            let operation = |builder: &mut Builder| build(builder, &xs[1..]);
            let result = if aim { builder.aimed(goal, xs[0], operation) } else { operation(builder) }?;
            builder.relate(goal, xs[0], Relation::Equal, result)
        },
        |xs, _| value(&xs[1..]) == Some(xs[0]),
    );
}

pub fn compares(relation: Relation, left: i128, right: i128) -> bool {
    if relation == Relation::Equal { left == right } else { left <= right }
}

pub fn constants(builder: &mut Builder, values: &[i128]) -> Result<Vec<Var>, Fault> {
    values.iter().map(|&value| builder.constant(value)).collect()
}

pub fn rows(dice: &mut Dice, arity: usize, count: usize, largest: i64) -> Vec<Vec<i128>> {
    (0..count).map(|_| (0..arity).map(|_| dice.int(-1..=largest).into()).collect()).collect()
}

/// A random atom of each of `count` variables, taken round and round.
pub fn random_atoms(dice: &mut Dice, count: usize) -> Vec<(usize, i64)> {
    (0..count).map(|_| (dice.index(4), dice.int(-1..=2))).collect()
}

pub fn atoms(xs: &[Var], tests: &[(usize, i64)]) -> Vec<Atom> {
    xs.iter().cycle().zip(tests).map(|(&x, &(op, v))| [x.ge(v), x.le(v), x.eq(v), x.ne(v)][op]).collect()
}

pub fn true_count(xs: &[i128], tests: &[(usize, i64)]) -> i64 {
    let holds = |x: i64, (op, v): (usize, i64)| [x >= v, x <= v, x == v, x != v][op];
    xs.iter().cycle().zip(tests).filter(|&(&x, &test)| holds(x as i64, test)).count() as i64
}

pub fn amounts(dice: &mut Dice, count: usize, most: i64) -> Vec<i128> {
    (0..count).map(|_| if dice.one_in(12) { 0 } else { dice.int(1..=most).into() }).collect()
}

pub const BILLION: i64 = 1_000_000_000;

/// The bounds of the variables at the root's fixpoint, or `None` on failure.
pub fn fixpoint(
    bounds: &[(i64, i64)],
    post: impl FnOnce(&mut Builder, &[Var]) -> Result<Atom, Fault>,
) -> Option<Vec<(i64, i64)>> {
    let mut builder = Builder::new(Mode::default());
    let xs: Vec<Var> = bounds.iter().map(|&(lo, hi)| builder.variable(lo, hi)).collect();
    post(&mut builder, &xs).unwrap();
    let network = builder.finish(());
    let (mut store, mut budget) = (network.plain_store(), Budget::default());
    budget.deadline = Some(Instant::now() + Duration::from_secs(60));
    let result = network.propagators.fork().run_plain(&mut store, &network.slots, &mut budget);
    assert_ne!(result, Err(Halt::Stopped), "propagation stalls");
    (!network.failed && result.is_ok()).then(|| xs.iter().map(|x| x.bounds(&store)).collect())
}
