use super::check;
use crate::dynamic::{self as d, IntExpr, Model, Task};
use crate::engine::Strategy;

#[test]
fn bins_are_filled_and_bounded_in_each_spelling() {
    let record = check(Strategy::Packing, (28, 300), |dice, case| {
        let (mut m, sizes, count) = (Model::new(), [(); 6].map(|()| dice.int(2..=7)), 5);
        let capacities: Vec<i64> = (0..count).map(|_| if case % 5 == 0 { dice.int(9..=12) } else { 10 }).collect();
        let bins: Vec<_> = (0..sizes.len())
            .map(|item| m.int("bin", 0..if case % 4 == 1 { count.min(item + 1) } else { count }))
            .collect();
        let mut loads: Vec<_> = (0..count)
            .map(|bin| d::sum(bins.iter().zip(sizes).map(|(x, size)| IntExpr::from(x.eq(bin)) * size)))
            .collect();
        if case % 2 == 0 {
            loads = capacities.iter().map(|&capacity| m.int("load", 0..=capacity).into()).collect();
            m.require(d::bin_packing(&bins, sizes, &loads));
        }
        loads.iter().zip(&capacities).for_each(|(load, &capacity)| m.require(load.le(capacity)));
        m.require(bins[2].ne(bins[3]) | (case % 3 != 0));
        let mut used = |tie: &dyn Fn(usize, d::BoolVar) -> d::BoolExpr| {
            let used: Vec<_> = (0..count).map(|_| m.bool("used")).collect();
            used.iter().enumerate().for_each(|(bin, &is_used)| m.require(tie(bin, is_used)));
            d::sum(used) * 3
        };
        let cost = match case % 7 {
            0 => d::max(&bins) + 1,
            1 => d::count(loads.iter().map(|load| load.gt(0))),
            2 => d::count((0..count).map(|bin| d::any(bins.iter().map(|x| x.eq(bin))))),
            3 => used(&|bin, is_used| loads[bin].le(is_used * capacities[bin])),
            4 => used(&|bin, is_used| d::all(bins.iter().map(|x| x.eq(bin).implies(is_used)))),
            5 => used(&|bin, is_used| loads[bin].gt(0).eq(is_used)),
            _ => d::max(&loads),
        };
        m.minimize(cost);
        m
    });
    assert!(3 * record.proved > 2 * record.solvable, "{record:?}");
}

#[test]
fn boxes_are_placed_turned_and_chosen() {
    check(Strategy::Packing, (16, 400), |dice, case| {
        let (mut m, mut boxes, mut tops, mut worth) = (Model::new(), Vec::new(), Vec::new(), Vec::new());
        let (is_solid, is_knapsack) = (case % 4 == 2, case % 4 == 3);
        for _ in 0..4 {
            let ([a, b], is_turned, is_cut) = ([(); 2].map(|()| dice.int(1..=3)), m.bool("turned"), m.bool("cut"));
            m.require((is_cut | is_knapsack) & (!is_turned | (case % 4 == 1)));
            let (width, height) = (d::if_else(is_turned, b, a), d::if_else(is_turned, a, b));
            let (x, y, z) = (m.int("x", 0..4), m.int("y", 0..10), m.int("z", 0..=i64::from(is_solid)));
            m.require((x + &width).le(4) & (y + &height).le(if is_knapsack { 3 } else { 12 }));
            boxes.push([Task::new(x, x + width).only_if(is_cut), Task::new(y, y + &height), Task::new(z, z + 1)]);
            tops.push(y + height);
            worth.push(is_cut * dice.int(1..=9));
        }
        m.require(if is_solid {
            d::no_overlap_boxes(boxes)
        } else {
            d::no_overlap_boxes(boxes.into_iter().map(|[x, y, _]| [x, y]))
        });
        if is_knapsack {
            m.maximize(d::sum(worth))
        } else {
            m.minimize(d::max(tops))
        }
        m
    });
}
