//! Arithmetic, comparisons and connectives.

use crate::constraints::linear::propagator::Relation;
use crate::harness::{Dice, Harness, Promise};
use crate::model::flat::{Builder, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, IntSet, Sum, Var};

/// Checks `xs[0] == operation(xs[1..])`, with and without aiming at `xs[0]`.
fn function(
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
fn absolute_values() {
    function(Harness::new([2]).promise(Promise::Bounds), |builder, xs| builder.abs(xs[0]), |xs| Some(xs[0].abs()));
}

#[test]
fn products() {
    function(Harness::new([3]).values(-6..=6), |builder, xs| builder.product(xs[0], xs[1]), |xs| Some(xs[0] * xs[1]));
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
fn extremes() {
    function(Harness::new(1..=4).promise(Promise::Bounds), Builder::max, |xs| xs.iter().copied().max());
    function(Harness::new(1..=4).promise(Promise::Bounds), Builder::min, |xs| xs.iter().copied().min());
}

#[test]
fn counts() {
    function(
        Harness::new(1..=5).values(0..=3).promise(Promise::Domain),
        |builder, xs| builder.count(xs.iter().map(|&x| x.eq(1)).collect()),
        |xs| Some(xs.iter().filter(|&&x| x == 1).count() as i128),
    );
}

fn at<T: Copy>(cells: &[T], index: i128) -> Option<T> {
    cells.get(usize::try_from(index).ok()?).copied()
}

#[test]
fn elements_of_variables() {
    function(
        Harness::new(2..=5).values(-1..=3),
        |builder, xs| builder.item(xs[1..].to_vec(), xs[0]),
        |xs| at(&xs[1..], xs[0]),
    );
}

#[test]
fn elements_of_constants() {
    const TABLE: [i128; 6] = [3, -1, 3, 0, 5, 200];
    function(
        Harness::new([2]).values(-1..=6),
        |builder, xs| {
            let cells = TABLE.iter().map(|&value| Ok((builder.constant(value)?, Atom::constant(value != 0))));
            let grid = cells.collect::<Result<Vec<_>, Fault>>()?;
            let grid = builder.grid_of(vec![TABLE.len()], grid.into_iter())?;
            builder.element(grid, xs)
        },
        |xs| at(&TABLE, xs[0]).filter(|&value| value != 0),
    );
}

#[test]
fn conditional_values() {
    function(
        Harness::new([4]),
        |builder, xs| builder.select(xs[0].ge(1), (xs[1], xs[1].ne(2)), (xs[2], Atom::TRUE)),
        |xs| if xs[0] >= 1 { Some(xs[1]).filter(|&x| x != 2) } else { Some(xs[2]) },
    );
}

/// Checks a connective over a random atom of each variable.
fn connective(harness: Harness, post: fn(&mut Builder, Goal, Vec<Atom>) -> Atom, holds: fn(&[bool]) -> bool) {
    harness.values(-1..=2).check_with(
        |dice, arity| (0..arity).map(|_| (dice.index(4), dice.int(-1..=2))).collect::<Vec<_>>(),
        |builder, goal, xs, tests| {
            let atoms = xs.iter().zip(tests).map(|(&x, &(op, v))| [x.ge(v), x.le(v), x.eq(v), x.ne(v)][op]);
            Ok(post(builder, goal, atoms.collect()))
        },
        |xs, tests| {
            let truth = |x: i128, op: usize, v: i128| [x >= v, x <= v, x == v, x != v][op];
            holds(&xs.iter().zip(tests).map(|(&x, &(op, v))| truth(x, op, v.into())).collect::<Vec<_>>())
        },
    );
}

#[test]
fn connectives() {
    connective(Harness::new(0..=4).promise(Promise::Domain), Builder::any, |truths| truths.contains(&true));
    connective(Harness::new(0..=3).promise(Promise::Domain), Builder::all, |truths| !truths.contains(&false));
    let either = |builder: &mut Builder, goal, atoms: Vec<Atom>| builder.either(goal, atoms[0], atoms[1], atoms[2]);
    connective(Harness::new([3]), either, |truths| if truths[0] { truths[1] } else { truths[2] });
}

#[test]
fn indicators() {
    let build = |builder: &mut Builder, xs: &[Var]| Ok(builder.indicator(xs[0].le(0)));
    function(Harness::new([2]).values(-1..=1), build, |xs| Some((xs[0] <= 0).into()));
}

#[test]
fn membership() {
    Harness::new([1]).values(-5..=5).promise(Promise::Domain).check_with(
        |dice: &mut Dice, _| (0..dice.index(7)).map(|_| dice.int(-5..=5)).collect::<IntSet>(),
        |builder, goal, xs, set| Ok(builder.member(goal, xs[0], set)),
        |xs, set| set.contains(xs[0] as i64),
    );
    Harness::new(1..=4).check(|builder, goal, xs| builder.among(goal, xs[0], &xs[1..]), |xs| xs[1..].contains(&xs[0]));
    Harness::new([3]).may_stall().check(
        |builder, goal, xs| builder.between(goal, xs[0], xs[1], xs[2], true),
        |xs| (xs[1]..=xs[2]).contains(&xs[0]),
    );
}

#[test]
fn distances() {
    function(
        Harness::new([3]),
        |builder, xs| builder.absolute_sum(Sum::of(&[(1, xs[0]), (-1, xs[1])]), None),
        |xs| Some((xs[0] - xs[1]).abs()),
    );
}

#[test]
fn counts_of_several_values() {
    const REPEATS: usize = 3;
    Harness::new([7]).values(-1..=6).check(
        |builder, goal, xs| {
            let mut equalities = Vec::new();
            for (value, &count) in (0..).zip(&xs[3..]) {
                let occurrences = builder.count(xs[..3].repeat(REPEATS).into_iter().map(|x| x.eq(value)).collect())?;
                equalities.push(builder.relate(goal, occurrences, Relation::Equal, count)?);
            }
            Ok(builder.all(goal, equalities))
        },
        |xs| {
            (0..)
                .zip(&xs[3..])
                .all(|(value, &count)| (REPEATS * xs[..3].iter().filter(|&&x| x == value).count()) as i128 == count)
        },
    );
}
