use std::sync::Arc;

use super::lookup::{Constants, Holes, LongLookup};
use super::propagator::Element;
use super::relayed::{Relay, RelayedElement};
use crate::constraints::linear::propagator::Relation;
use crate::constraints::tests::{compares, function, lowered};
use crate::harness::{Harness, Promise};
use crate::model::flat::{Builder, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, DeclaredBounds, IntSet, Sum, Var};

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
fn elements_of_variables_that_lie_far_apart() {
    Harness::new(4..=5).values(-1..=3).may_stall().check_with(
        |dice, arity| (0..arity).map(|_| dice.pick(&[0, 0, 2, -3, 57, 61, -60, 64])).collect::<Vec<i128>>(),
        |builder, goal, xs, offsets| {
            let views: Vec<Var> = xs.iter().zip(offsets).map(|(x, &offset)| x.plus(offset).unwrap()).collect();
            let item = builder.aimed(goal, views[1], |builder| builder.item(views[2..].to_vec(), xs[0]))?;
            builder.relate(goal, views[1], Relation::Equal, item)
        },
        |xs, offsets| {
            at(&xs[2..], xs[0]).zip(at(&offsets[2..], xs[0])).is_some_and(|(x, by)| x + by == xs[1] + offsets[1])
        },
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
fn long_look_ups() {
    for (holes, promise) in
        [(Holes::Both, Promise::Domain), (Holes::Index, Promise::Checking), (Holes::Neither, Promise::Checking)]
    {
        Harness::new([2]).values(-1..=18).assignments(400).promise(promise).cases(150).check_with(
            |dice, _| {
                let (stride, extent, most) = (1 + dice.index(3), 2 + dice.index(2), dice.pick(&[3, 18]));
                let listed = Constants::new((0..=dice.index(18)).map(|_| dice.int(-1..=most)).collect());
                if dice.one_in(4) { Constants::digits(2 * stride * extent, stride, extent) } else { listed }
            },
            |builder, goal, xs, table| {
                let operands = (xs[0], Arc::clone(table), xs[1]);
                let lookup = lowered(move |network, condition| {
                    let lookup = LongLookup::new(operands, holes, |state| network.cells(state));
                    network.post(condition, lookup);
                });
                let truths = vec![builder.member(goal, xs[1], table.set()), builder.post(goal, lookup)];
                Ok(builder.all(goal, truths))
            },
            |xs, table| (0..table.len() as i128).contains(&xs[0]) && i128::from(table.at(xs[0] as i64)) == xs[1],
        );
    }
}

#[test]
fn the_hull_and_the_set_of_an_array_are_those_of_its_values() {
    for scale in [1, 1000] {
        let values: Vec<i64> = (0..1100).map(|at| scale * (at * at % 701 + at / 2)).collect();
        let table = Constants::new(values.clone());
        assert_eq!(*table.set(), values.iter().copied().collect::<IntSet>());
        for (start, end) in [(0, 1100), (0, 256), (3, 200), (255, 257), (256, 512), (100, 1030), (1030, 1100)] {
            let part = values[start..end].iter().copied();
            assert_eq!(Some(table.hull(start..end)), part.clone().min().zip(part.max()));
        }
    }
}

#[test]
fn relayed_elements() {
    Harness::new(4..=5).values(0..=2).may_stall().promise(Promise::Checking).cases(300).check(
        |builder, goal, xs| {
            let (cells, hull): (Arc<[Var]>, _) = (xs[2..].into(), builder.hull(&xs[2..]));
            // As in a model, the look-up is a total function and the goal is on its result.
            let (index, result) = (builder.variable(0, cells.len() as i64 - 1), builder.variable(hull.0, hull.1));
            let element = Element { index, cells: Arc::clone(&cells), result };
            let relayed = lowered(move |network, _| {
                let signal = network.unnamed(0, 0).id();
                let relay = Relay::new(Arc::clone(&element.cells), hull, signal, |summary| network.cells(summary));
                network.require(relay.clone());
                network.require(RelayedElement::new(element, &relay));
            });
            builder.post(Goal::HOLDS, relayed);
            for position in 1..cells.len() as i64 {
                builder.equivalent(Goal::HOLDS, index.eq(position), xs[0].eq(position));
            }
            builder.relate(goal, result, Relation::Equal, xs[1])
        },
        |xs| xs[2 + if (1..xs.len() as i128 - 2).contains(&xs[0]) { xs[0] as usize } else { 0 }] == xs[1],
    );
}
