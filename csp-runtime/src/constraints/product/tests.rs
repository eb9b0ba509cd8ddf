use crate::constraints::linear::propagator::Relation;
use crate::constraints::tests::{compares, function};
use crate::harness::Harness;
use crate::store::Sum;

#[test]
fn products() {
    function(Harness::new([3]).values(-6..=6), |builder, xs| builder.product(xs[0], xs[1]), |xs| Some(xs[0] * xs[1]));
}

#[test]
fn products_of_booleans() {
    Harness::new([3]).values(0..=1).may_stall().check(
        |builder, goal, xs| {
            let product = builder.aimed(goal, xs[0], |builder| builder.product(xs[1], xs[2]))?;
            builder.relate(goal, xs[0], Relation::Equal, product)
        },
        |xs| xs[0] == xs[1] * xs[2],
    );
}

#[test]
fn quotients() {
    let harness = Harness::new([3]).values(-7..=7);
    function(harness, |builder, xs| builder.quotient(xs[0], xs[1]), |xs| xs[0].checked_div(xs[1]));
}

#[test]
fn remainders() {
    let harness = Harness::new([3]).values(-7..=7);
    function(harness, |builder, xs| builder.remainder(xs[0], xs[1]), |xs| xs[0].checked_rem(xs[1]));
}

#[test]
fn sums_of_squares() {
    Harness::new(3..=4).values(0..=5).may_stall().check_with(
        |dice, arity| {
            let factors: Vec<i128> = (0..arity).map(|_| dice.pick(&[1, 1, 2, -1])).collect();
            (factors, dice.int(-5..=30).into(), dice.pick(&[Relation::Equal, Relation::AtMost]))
        },
        |builder, goal, xs, (factors, bound, relation)| {
            let mut sum = Sum::of(&[(1, xs[0])]);
            for (&factor, &x) in factors.iter().zip(xs) {
                sum.add(factor, builder.product(x, x)?);
            }
            sum.add_constant(-1, *bound);
            builder.compare(goal, sum, *relation)
        },
        |xs, (factors, bound, relation)| {
            compares(*relation, xs[0] + xs.iter().zip(factors).map(|(x, a)| a * x * x).sum::<i128>(), *bound)
        },
    );
}
