//! The special cases of plain search, on models that are too long for the harness or that need the macro's shapes.

use csp_runtime::harness::Dice;
use csp_runtime::prelude::*;

csp! {
    model Weighted(weights: &[i64], given: &[Option<bool>], totals: &[i64]) {
        var take: [bool; weights.len()];
        var total: i64 in totals;
        for (i, given) in given.iter().enumerate() {
            if let Some(value) = *given { take[i] == value; }
        }
        sum(weights[i] * take[i] for i in 0..weights.len()) == total;
        search take by input_order, max_value;
    }

    model Overlap(given: &[[Option<bool>; 2]], least: usize, most: usize) {
        let n = given.len();
        var rows: [[bool; n]; 2];
        for i in 0..n {
            for row in 0..2 {
                if let Some(value) = given[i][row] { rows[row][i] == value; }
            }
        }
        if least == most {
            sum(rows[0][i] * rows[1][i] for i in 0..n) == most;
        } else {
            count(rows[0][i] && !rows[1][i] for i in 0..n) in least..=most;
        }
    }

    model Shifts(domains: &[Vec<i32>; 3], offset: i32, k: i32) {
        var x: i32 in &domains[0];
        var y: i32 in domains[1].iter().map(|value| value * 5 + offset).collect::<Vec<_>>();
        var z: i32 in &domains[2];
        var same: bool;
        var w: i32 in -40..=23;
        w == y - x + k;
        same == (z == w + 1);
        search [z, w] by first_fail, max_value;
    }

    model Ranks(rank: &[Vec<i32>], limit: i32) {
        var x: [usize; 3] in 0..6;
        if rank[0][x[0]] > limit { rank[1][x[1]] != limit; }
        rank[0][x[1]] == limit || rank[1][x[2] + 1] < limit || x[0] == 2;
        let shared = rank[1][x[0]];
        shared >= limit || x[2] > 2;
        shared + x[1] <= 2 * limit + 4;
    }
}

/// Mostly given values, and the ways to fill in the others.
fn completions(dice: &mut Dice, len: usize) -> (Vec<Option<bool>>, Vec<Vec<bool>>) {
    let mut given: Vec<Option<bool>> = (0..len).map(|_| Some(dice.one_in(2))).collect();
    (0..8).for_each(|_| given[dice.index(len)] = None);
    let mut all = vec![Vec::new()];
    for value in &given {
        let choices = value.map_or(vec![true, false], |value| vec![value]);
        all = all.iter().flat_map(|start| choices.iter().map(move |&next| [&start[..], &[next]].concat())).collect();
    }
    (given, all)
}

#[test]
fn weighted_booleans_come_in_order_at_every_length() {
    for (seed, len) in (0..).zip([5, 16, 17, 31, 32, 33, 47, 63, 64, 65].repeat(6)) {
        let mut dice = Dice::new(seed);
        let largest = dice.pick(&[1, 9, 1000]);
        let weights: Vec<i64> = (0..len).map(|_| dice.int(1..=largest) * dice.pick(&[1, 1, -1])).collect();
        let (given, mut all) = completions(&mut dice, len);
        let total = |take: &[bool]| (0..len).filter(|&i| take[i]).map(|i| weights[i]).sum::<i64>();
        let totals: Vec<i64> = (0..dice.int(1..=4)).map(|_| total(&all[dice.index(all.len())])).collect();
        all.retain(|take| totals.contains(&total(take)));
        let model = Weighted::new(&weights, &given, &totals).unwrap();
        assert_eq!(model.solutions().map(|solution| solution.take).collect::<Vec<_>>(), all, "seed {seed}");
        assert_eq!(model.count().unwrap(), all.len() as u128, "seed {seed}");
    }
}

#[test]
fn conjunctions_are_counted_at_every_length() {
    for (seed, len) in (0..).zip([4, 9, 31, 32, 33, 64, 65].repeat(6)) {
        let mut dice = Dice::new(seed);
        let (given, all) = completions(&mut dice, 2 * len);
        let give = dice.index(2);
        let count = |rows: &[bool]| rows.chunks(2).filter(|pair| pair[0] && pair[1] == (give == 0)).count();
        let least = count(&all[dice.index(all.len())]);
        let given: Vec<_> = given.chunks(2).map(|pair| [pair[0], pair[1]]).collect();
        let expected = all.iter().filter(|rows| (least..=least + give).contains(&count(rows))).count();
        super::assert_solutions!(Overlap::new(&given, least, least + give).unwrap(), expected);
    }
}

#[test]
fn additions_and_reified_equations_hold_at_any_distance() {
    for seed in 0..150 {
        let (domains, mut dice) = (super::domains(seed), Dice::new(seed));
        let offset = dice.pick(&[0, 30, -70, 1000]);
        let k = dice.int(-70..=70) as i32 - offset;
        let expected = super::brute_force(&domains, |x, y, _| (-40..=23).contains(&(y * 5 + offset - x + k))).len();
        super::assert_solutions!(Shifts::new(&domains, offset, k).unwrap(), expected);
    }
}

#[test]
fn a_clause_about_look_ups_means_the_same_on_their_indices() {
    for seed in 0..100 {
        let mut dice = Dice::new(seed);
        let scale = dice.pick(&[1, 100]);
        let rank: Vec<Vec<i32>> = (0..2).map(|_| (0..6).map(|_| dice.int(-1..=3) as i32 * scale).collect()).collect();
        let limit = dice.int(0..=2) as i32 * scale;
        let at = |row: usize, position: i32| rank[row].get(position as usize).copied().unwrap();
        let indices = [(); 3].map(|()| (0..6).collect());
        let expected = super::brute_force(&indices, |a, b, c| {
            (at(0, a) <= limit || at(1, b) != limit)
                && (at(0, b) == limit || c < 5 && at(1, c + 1) < limit || a == 2)
                && (at(1, a) >= limit || c > 2)
                && at(1, a) + b <= 2 * limit + 4
        });
        super::assert_solutions!(Ranks::new(&rank, limit).unwrap(), expected.len());
    }
}

#[test]
fn a_limit_on_conjunctions_restricts_the_count_in_a_block_with_rules() {
    csp! {
        rule transitivity: x < y, y < z => x < z;

        model Limited(n: usize) {
            var rows: [[bool; n]; 2];
            var order: [u8; 3] in 0..3;
            sum(rows[0][i] * rows[1][i] for i in 0..n) <= 1;
            order[0] < order[1];
            order[1] < order[2];
        }
    }
    // No column holds twice, or one of the five does.
    super::assert_solutions!(Limited::new(5).unwrap(), 243 + 5 * 81);
}
