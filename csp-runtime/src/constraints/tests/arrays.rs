//! The propagators for long arrays, on short ones.

use std::sync::Arc;

use super::lowered;
use crate::constraints::element::lookup::{Constants, Holes, LongLookup};
use crate::constraints::element::propagator::Element;
use crate::constraints::element::relayed::{Relay, RelayedElement};
use crate::harness::{Harness, Promise};
use crate::model::flat::Goal;
use crate::store::{DeclaredBounds, IntSet, Var};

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
            builder.relate(goal, result, crate::constraints::linear::propagator::Relation::Equal, xs[1])
        },
        |xs| xs[2 + if (1..xs.len() as i128 - 2).contains(&xs[0]) { xs[0] as usize } else { 0 }] == xs[1],
    );
}
