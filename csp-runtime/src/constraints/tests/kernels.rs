//! The shapes for which plain search has a kernel.

use crate::constraints::linear::propagator::Relation;
use crate::harness::{Dice, Harness, Promise};
use crate::model::flat::Builder;
use crate::model::tape::Fault;
use crate::store::{Atom, Sum, Var};

fn compares(relation: Relation, left: i128, right: i128) -> bool {
    if relation == Relation::Equal { left == right } else { left <= right }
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

/// A random atom of each of `count` variables, taken round and round.
fn tests(dice: &mut Dice, count: usize) -> Vec<(usize, i64)> {
    (0..count).map(|_| (dice.index(4), dice.int(-1..=2))).collect()
}

fn atoms(xs: &[Var], tests: &[(usize, i64)]) -> Vec<Atom> {
    xs.iter().cycle().zip(tests).map(|(&x, &(op, v))| [x.ge(v), x.le(v), x.eq(v), x.ne(v)][op]).collect()
}

fn true_count(xs: &[i128], tests: &[(usize, i64)]) -> i64 {
    let holds = |x: i64, (op, v): (usize, i64)| [x >= v, x <= v, x == v, x != v][op];
    xs.iter().cycle().zip(tests).filter(|&(&x, &test)| holds(x as i64, test)).count() as i64
}

#[test]
fn long_clauses() {
    Harness::new(5..=6).values(-1..=2).promise(Promise::Domain).check_with(
        tests,
        |builder, goal, xs, tests| Ok(builder.any(goal, atoms(xs, tests))),
        |xs, tests| true_count(xs, tests) > 0,
    );
}

#[test]
fn counts_in_a_range() {
    Harness::new(2..=5).values(-1..=2).cases(200).check_with(
        |dice, arity| {
            let count = dice.pick(&[arity, arity, 2 * arity, 70, 130]) as i64;
            let lo = dice.int(0..=count * 2 / 3);
            (tests(dice, count as usize), lo, lo + dice.pick(&[0, 1, count / 3, count]))
        },
        |builder, goal, xs, (tests, lo, hi)| {
            let count = builder.count(atoms(xs, tests))?;
            Ok(builder.all(goal, vec![count.ge(*lo), count.le(*hi)]))
        },
        |xs, (tests, lo, hi)| (*lo..=*hi).contains(&true_count(xs, tests)),
    );
}

#[test]
fn matrices_of_constants() {
    const COLUMNS: usize = 3;
    let look_up = |builder: &mut Builder, xs: &[Var], cells: &[i128]| {
        let cells = cells.iter().map(|&value| Ok((builder.constant(value)?, Atom::TRUE)));
        let cells = cells.collect::<Result<Vec<_>, Fault>>()?;
        let grid = builder.grid_of(vec![cells.len() / COLUMNS, COLUMNS], cells.into_iter())?;
        builder.element(grid, &xs[..2])
    };
    // A scale of 50 makes the result wider than a word, and `!=` reads its holes.
    Harness::new([3]).values(-1..=4).cases(300).check_with(
        |dice, _| {
            let scale = dice.pick(&[1, 50]);
            let cells: Vec<i128> = (0..4 * COLUMNS).map(|_| scale * i128::from(dice.int(-1..=4))).collect();
            (cells, scale, dice.pick(&[Relation::Equal, Relation::AtMost, Relation::NotEqual]))
        },
        |builder, goal, xs, (cells, scale, relation)| {
            let cell = look_up(builder, xs, cells)?;
            builder.compare(goal, Sum::of(&[(1, cell), (-scale, xs[2])]), *relation)
        },
        |xs, (cells, scale, relation)| {
            (0..4).contains(&xs[0]) && (0..COLUMNS as i128).contains(&xs[1]) && {
                let (cell, other) = (cells[xs[0] as usize * COLUMNS + xs[1] as usize], scale * xs[2]);
                if *relation == Relation::NotEqual { cell != other } else { compares(*relation, cell, other) }
            }
        },
    );
}

#[test]
fn sums_of_looked_up_constants() {
    Harness::new(3..=4).values(-1..=4).may_stall().cases(300).check_with(
        |dice, arity| {
            let scale = dice.pick(&[1, 50]);
            let mut row = || (0..4).map(|_| scale * i128::from(dice.int(-3..=4))).collect::<Vec<_>>();
            let rows: Vec<_> = (0..arity).map(|_| row()).collect();
            (rows, scale, dice.pick(&[-2, 1, 3]), dice.pick(&[Relation::Equal, Relation::AtMost]))
        },
        |builder, goal, xs, (rows, scale, factor, relation)| {
            let mut sum = Sum::of(&[(*scale, xs[0])]);
            for (row, &x) in rows.iter().zip(xs) {
                let cells = row.iter().map(|&value| builder.constant(value)).collect::<Result<_, _>>()?;
                sum.add(*factor, builder.item(cells, x)?);
            }
            builder.compare(goal, sum, *relation)
        },
        |xs, (rows, scale, factor, relation)| {
            let cells = rows.iter().zip(xs).map(|(row, &x)| row.get(usize::try_from(x).ok()?));
            cells.sum::<Option<i128>>().is_some_and(|total| compares(*relation, scale * xs[0] + factor * total, 0))
        },
    );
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
