use crate::constraints::linear::propagator::Relation;
use crate::constraints::tests::{compares, function};
use crate::harness::{Harness, Promise};
use crate::model::flat::Builder;
use crate::store::{Sum, Var};

fn linear(harness: Harness, relation: Relation, largest: i64, holds: fn(i128) -> bool) {
    harness.check_with(
        |dice, arity| (0..=arity).map(|_| dice.int(-largest..=largest).into()).collect::<Vec<i128>>(),
        |builder, goal, xs, factors| {
            let mut sum = Sum::of(&factors.iter().copied().zip(xs.iter().copied()).collect::<Vec<_>>());
            sum.add_constant(1, factors[xs.len()]);
            builder.compare(goal, sum, relation)
        },
        |xs, factors| holds(xs.iter().zip(factors).map(|(x, a)| x * a).sum::<i128>() + factors[xs.len()]),
    );
}

#[test]
fn linear_inequalities() {
    linear(Harness::new(0..=4).promise(Promise::Domain).even_with_repeats(), Relation::AtMost, 4, |sum| sum <= 0);
}

#[test]
fn linear_equalities() {
    linear(Harness::new(0..=4).may_stall(), Relation::Equal, 4, |sum| sum == 0);
    linear(Harness::new(2..=3).promise(Promise::Bounds), Relation::Equal, 1, |sum| sum == 0);
}

#[test]
fn linear_disequalities() {
    linear(Harness::new(0..=3).promise(Promise::Domain), Relation::NotEqual, 2, |sum| sum != 0);
}

#[test]
fn linear_variables() {
    let build = |builder: &mut Builder, xs: &[Var]| builder.linear(Sum::of(&[(2, xs[0]), (-1, xs[1])]));
    function(Harness::new([3]), build, |xs| Some(2 * xs[0] - xs[1]));
}

#[test]
fn weighted_booleans() {
    for (values, arities) in [(0..=1, 3..=7), (-1..=1, 3..=5)] {
        Harness::new(arities).values(values).may_stall().cases(200).check_with(
            |dice, arity| {
                let factors: Vec<i128> = (0..=arity).map(|_| dice.int(-6..=6).into()).collect();
                (factors, dice.pick(&[Relation::Equal, Relation::AtMost]))
            },
            |builder, goal, xs, (factors, relation)| {
                let mut sum = Sum::of(&factors.iter().copied().zip(xs.iter().copied()).collect::<Vec<_>>());
                sum.add_constant(-1, factors[xs.len()]);
                builder.compare(goal, sum, *relation)
            },
            |xs, (factors, relation)| {
                compares(*relation, xs.iter().zip(factors).map(|(x, a)| x * a).sum(), factors[xs.len()])
            },
        );
    }
}

#[test]
fn short_unit_sums() {
    Harness::new(3..=5).values(-2..=3).may_stall().check_with(
        |dice, arity| (0..=arity).map(|_| dice.pick(&[1, 1, -1])).collect::<Vec<i128>>(),
        |builder, goal, xs, signs| {
            let mut sum = Sum::of(&signs.iter().copied().zip(xs.iter().copied()).collect::<Vec<_>>());
            sum.add_constant(-1, signs[xs.len()]);
            builder.compare(goal, sum, Relation::Equal)
        },
        |xs, signs| xs.iter().zip(signs).map(|(x, a)| x * a).sum::<i128>() == signs[xs.len()],
    );
}
