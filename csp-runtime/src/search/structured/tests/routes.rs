use super::check;
use crate::dynamic::{self as d, Array, IntExpr, IntVar, Model};
use crate::engine::Strategy;
use crate::harness::Dice;

fn distances(dice: &mut Dice, count: usize, is_symmetric: bool) -> Vec<Vec<i64>> {
    let drawn: Vec<Vec<i64>> = (0..count).map(|_| (0..count).map(|_| dice.int(1..=20)).collect()).collect();
    let at = |i: usize, j: usize| {
        if i == j {
            0
        } else if is_symmetric {
            drawn[i.min(j)][i.max(j)]
        } else {
            drawn[i][j]
        }
    };
    (0..count).map(|i| (0..count).map(|j| at(i, j)).collect()).collect()
}

/// The length of the routes, in one of three spellings.
fn length(m: &mut Model, next: &[IntVar], distances: &[Vec<i64>], spelling: u64) -> IntExpr {
    let leg = |(&next, row): (&IntVar, &Vec<i64>)| match spelling % 3 {
        0 => Array::new(row).at(next),
        1 => d::sum(row.iter().enumerate().map(|(to, &distance)| IntExpr::from(next.eq(to)) * distance)),
        _ => {
            let leg = m.int("leg", -20..=20);
            m.require(leg.eq(Array::new(row).at(next)));
            leg.into()
        }
    };
    d::sum(next.iter().zip(distances).map(leg).collect::<Vec<_>>())
}

#[test]
fn tours_are_found_and_proved() {
    let record = check(Strategy::Routing, (18, 1500), |dice, case| {
        let (mut m, is_symmetric) = (Model::new(), case % 2 == 0);
        let count = if is_symmetric { 8 } else { dice.int(5..=7) as usize };
        let next: Vec<_> = (0..count).map(|_| m.int("next", 0..count)).collect();
        m.require(d::circuit(&next));
        for _ in 0..dice.index(4) {
            let (a, b) = (dice.index(count), dice.index(count));
            m.require(next[a].ne(b) & (next[b].ne(a) | !is_symmetric));
        }
        let length = length(&mut m, &next, &distances(dice, count, is_symmetric), case);
        if dice.one_in(4) {
            m.maximize(length)
        } else {
            m.minimize(length * 2 + 7)
        }
        m
    });
    assert!(record.proved == record.solvable && record.doubtful == 0, "{record:?}");
}

#[test]
fn permutations_are_read_as_tours_and_paths() {
    let record = check(Strategy::Routing, (20, 1000), |dice, case| {
        let (mut m, count) = (Model::new(), 6);
        let distances = Array::from_rows(distances(dice, count, case % 2 == 0).iter().map(Array::new));
        let order: Vec<_> = (0..count).map(|_| m.int("stop", 1..=count)).collect();
        m.require(d::all_different(&order));
        let is_closed = case % 4 < 2;
        let legs = (0..count - usize::from(!is_closed)).map(|i| [order[i] - 1, order[(i + 1) % count] - 1]);
        let length = d::sum(legs.map(|leg| distances.cell(leg)));
        match case % 5 {
            0 => m.require(order[0].eq(2)),
            1 => m.require(order[1].lt(order[4]) & order[2].ne(3)),
            _ => {}
        }
        m.minimize(if case % 5 == 2 { length + order[0] * 3 - order[3] * 2 } else { length });
        m
    });
    assert!(2 * record.proved > record.solvable, "{record:?}");
}

/// Two vans, and five customers with loads and windows. Gives the model, the successors, the times and the length.
fn fleet(dice: &mut Dice, case: u64, may_skip: bool) -> (Model, [Vec<IntVar>; 2], IntExpr) {
    let (mut m, vans, count) = (Model::new(), 2, 7);
    let sites = distances(dice, count - 1, case.is_multiple_of(2));
    let distances: Vec<Vec<i64>> =
        (0..count).map(|i| (0..count).map(|j| sites[i.max(1) - 1][j.max(1) - 1]).collect()).collect();
    let (demands, opens): (Vec<i64>, Vec<i64>) =
        (0..count).map(|i| if i < vans { (0, 0) } else { (dice.int(1..=5), dice.int(0..=30)) }).unzip();
    let next: Vec<_> = (0..count).map(|_| m.int("next", 0..count)).collect();
    let load: Vec<_> = (0..count).map(|_| m.int("load", 0..=12)).collect();
    let time: Vec<_> = opens.iter().map(|&open| m.int("time", open..=open + 35)).collect();
    m.require(if may_skip { d::subcircuit(&next) } else { d::circuit(&next) });
    for i in 0..count {
        let (arrival, goes_on) = (time[i] + Array::new(&distances[i]).at(next[i]), next[i].ge(vans) & next[i].ne(i));
        let (later, heavier) = (Array::new(&time).at(next[i]), Array::new(&load).at(next[i]));
        m.require((load[i].eq(0) & next[i].ne(i)) | (i >= vans));
        m.require(next[i].lt(vans).implies(arrival.le(75)));
        match case % 4 {
            0 => m.require(goes_on.implies(later.ge(arrival) & heavier.ge(load[i] + Array::new(&demands).at(next[i])))),
            1 => m.require(goes_on.implies(
                later.eq(d::max([arrival, Array::new(&opens).at(next[i])])) & heavier.eq(load[i] + demands[i]),
            )),
            _ => (vans..count).filter(|&j| j != i).for_each(|j| {
                let both = time[j].ge(time[i] + distances[i][j]) & load[j].eq(load[i] + demands[j]);
                if case % 4 == 2 {
                    m.require(next[i].eq(j).implies(both));
                } else {
                    m.require(next[i].ne(j) | time[j].ge(time[i] + distances[i][j]));
                    m.require(next[i].ne(j) | load[j].ge(load[i] + demands[j]));
                }
            }),
        }
    }
    let length = length(&mut m, &next, &distances, case / 4);
    (m, [next, time], length)
}

#[test]
fn fleets_are_read_whole_in_each_spelling() {
    let record = check(Strategy::Routing, (12, 600), |dice, case| {
        let may_skip = case % 3 == 0;
        let (mut m, [next, _], length) = fleet(dice, case, may_skip);
        let prizes = d::sum((2..next.len()).map(|i| IntExpr::from(next[i].eq(i)) * dice.int(5..=20)));
        m.minimize(length + prizes + d::count(next[..2].iter().map(|next| next.ge(2))) * 3);
        m
    });
    assert_eq!(record.doubtful, 0);
}

#[test]
fn fleets_meet_their_side_rows() {
    check(Strategy::Routing, (12, 1000), |dice, case| {
        let (mut m, [next, time], length) = fleet(dice, 2 * case, false);
        let van: Vec<_> = (0..next.len()).map(|_| m.int("van", 0..2)).collect();
        next.iter()
            .zip(&van)
            .for_each(|(&next, &own)| m.require(next.ge(2).implies(Array::new(&van).at(next).eq(own))));
        m.require(van[0].eq(0) & van[1].eq(1) & van[2].ne(van[3]));
        if case % 2 == 0 {
            m.require(van[4].eq(van[5]) & time[4].le(time[5]));
        } else {
            m.require(next[4].ne(5) | next[5].ne(6));
        }
        m.minimize(if case % 3 == 0 { length + d::max(&time[2..]) } else { length });
        m
    });
}
