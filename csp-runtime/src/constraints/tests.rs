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

/// Optional items, each a range in some dimensions, over the variables of a case.
#[derive(Debug)]
pub struct Ranges {
    /// Each a start, and either an end or a constant length.
    ranges: Vec<(usize, Result<usize, i64>)>,
    /// Each a variable that must be positive, unless the item is always there.
    presences: Vec<Option<usize>>,
}

impl Ranges {
    /// Two to `most` items, over so many variables.
    pub fn draw(dice: &mut Dice, variables: usize, most: i64, dimensions: usize) -> Self {
        let items = dice.int(2..=most) as usize;
        let end = |dice: &mut Dice| {
            if dice.one_in(5) { Ok(dice.index(variables)) } else { Err(dice.pick(&[0, 1, 1, 2, 2, 2, 3, 3])) }
        };
        Self {
            ranges: (0..items * dimensions).map(|at| (at % variables, end(dice))).collect(),
            presences: (0..items).map(|_| dice.one_in(2).then(|| variables - 1 - dice.index(2))).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.presences.len()
    }

    /// The starts, the ends and the presences.
    pub fn post(&self, builder: &mut Builder, xs: &[Var]) -> Result<[Vec<Var>; 3], Fault> {
        let mut ends = Vec::new();
        for &(start, end) in &self.ranges {
            let mut sum = crate::store::Sum::of(&[(1, xs[end.unwrap_or(start)])]);
            sum.add_constant(1, end.err().unwrap_or(0).into());
            ends.push(builder.linear(sum)?);
        }
        let presences = self.presences.iter().map(|at| builder.indicator(at.map_or(Atom::TRUE, |at| xs[at].ge(1))));
        Ok([self.ranges.iter().map(|range| xs[range.0]).collect(), ends, presences.collect()])
    }

    pub fn evaluate(&self, xs: &[i128]) -> [Vec<i128>; 3] {
        let end = |&(start, end): &(usize, Result<usize, i64>)| {
            end.map_or_else(|length| xs[start] + i128::from(length), |end| xs[end])
        };
        [
            self.ranges.iter().map(|range| xs[range.0]).collect(),
            self.ranges.iter().map(end).collect(),
            self.presences.iter().map(|at| at.is_none_or(|at| xs[at] > 0).into()).collect(),
        ]
    }
}

/// The bounds of the variables after `post` at the root, and then those of its truth. That is open, or else false.
pub fn verdict(
    bounds: &[(i64, i64)],
    is_negated: bool,
    post: impl FnOnce(&mut Builder, crate::model::flat::Goal, &[Var]) -> Result<Atom, Fault>,
) -> Vec<(i64, i64)> {
    use crate::model::flat::Goal;
    let found = fixpoint(&[bounds, &[(0, (!is_negated).into())]].concat(), |builder, xs| {
        let (truth, xs) = (xs[bounds.len()].ge(1), &xs[..bounds.len()]);
        let posted = post(builder, if is_negated { Goal::Reified } else { Goal::Implied(truth) }, xs)?;
        Ok(if is_negated { builder.literal(Goal::HOLDS, !posted) } else { posted })
    });
    found.expect("the constraint can be broken")
}
