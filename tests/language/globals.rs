//! The global constraints, in models.

#[path = "../../examples/nurse_roster/model.rs"]
mod roster;

use csp_runtime::prelude::*;
use roster::{Nurse, Roster, Shift};

const WIDE: i64 = 1_000_000_000;

fn no_two_ones() -> Automaton {
    Automaton::new(0, [0, 1], [(0, 0, 0), (0, 1, 1), (1, 0, 0)])
}

counts! {
    table_with_a_repeated_variable: 1 => {
        var x in 0..=1; var y in 4..=5; table([x, x, y], [[1, 0, 4], [0, 0, 5], [2, 1, 4]]);
    }
    negated_circuit: 8 => { var s: [u8; 2] in 0..=2; !circuit(s); }
    circuit_of_one_node: 1 => { var s: [u8; 1] in 0..=1; circuit(s); }
    empty_lists: 1 => { var s: [u8; 0] in 0..3; circuit(s); increasing(s); inverse(s, s); no_overlap(s, s); }
    task_without_duration: 4 => { var s in 0..=3; cumulative([s], [0], [7], 2); }
    variable_durations: 5 => { var d, e in 0..=2; cumulative([1, 1, 1], [9, d, e], [1, 1, 1], 2); }
    empty_task_inside_another: 7 => { var s in 0..=6; no_overlap([s, 4], [3, 0]); }

    tours: 120 => { var next: [i64; 6] in 0..=WIDE; circuit(next); }
    involutions: 76 => { var p: [i64; 6] in -WIDE..=WIDE; inverse(p, p); }
    fibonacci_words: 144 => { var x: [i64; 10] in 0..=WIDE; regular(x, &no_two_ones()); }
    rejected_words: 243 - 13 => { var x: [u8; 5] in 0..3; !regular(x, &no_two_ones()); }
    ambiguous_automaton: 7 => {
        var x: [bool; 3];
        regular(x, &Automaton::new(0, [1], [(0, false, 0), (0, true, 0), (0, true, 1), (1, false, 1), (1, true, 1)]));
    }
    only_one_rejected_word: 1 => {
        var x: [bool; 60];
        !regular(x, &Automaton::new(0, [1], [(0, true, 0), (0, false, 1), (1, false, 1), (1, true, 1)]));
    }
    wide_variables_that_meet: 1 => { var x in 0..=WIDE; var y in WIDE..=2 * WIDE; !all_different([x, y]); }
    anagrams: 60 => { var x: [i64; 6] in 0..=WIDE; cardinality(x, [5, WIDE, 7], [3, 2, 1]); }
    magic_sequences: 2 => { var s: [u8; 4] in 0..4; cardinality(s, [0, 1, 2, 3], s); }
    multisets: 35 => { var x: [u8; 4] in 0..4; increasing(x); }
    increasing_in_a_ring: 0 => { var x, y in 0..=WIDE; increasing([x + 1, y, x]); }
    lex_on_a_prefix: 6 => { var x: [bool; 2]; var y: bool; !lex_le(x, [y]); }
    lex_with_itself: 0 => { var x in 0..=WIDE; lex_le([x, 1], [x, 0]); }
    wide_table: 2 => { var x, y in 0..=WIDE; table([x, y], [[0, WIDE], [WIDE, 3], [WIDE, 3], [-1, 0]]); }
    table_of_mixed_types: 5 => {
        var s: Shift; var p: bool;
        !table([s, p], [[Shift::Off, true], [Shift::Night, false], [Shift::Night, true]]);
    }
    equivalent_globals: 15 => { var x: [u8; 3] in 0..3; increasing(x) == all_different(x) || circuit(x); }
    reduced_latin_squares: 56 => {
        var g: [[u8; 5]; 5] in 0..5;
        for i in 0..5 {
            g[0][i] == i && g[i][0] == i;
            #[propagate(domain)] all_different(g[i]);
            #[propagate(bounds)] all_different(g[r][i] for r in 0..5);
        }
    }
}

#[test]
fn hall_sets_are_found_without_search() {
    csp! {
        model ByBounds(n: usize) {
            var x: [usize; n] in 0..n;
            var y: usize in 0..=WIDE;
            #[propagate(bounds)] all_different([x, y]);
        }
        model ByDomain(n: usize) {
            var x: [usize; n] in { (1..=n).map(|i| 1000 * i).collect::<Vec<_>>() };
            var y: usize in 0..=WIDE;
            #[propagate(domain)] all_different([x, y]);
        }
    }
    for n in [3, 70, 300] {
        assert_eq!(ByBounds::new(n).unwrap().propagate().unwrap().y.min(), n);
        let y = ByDomain::new(n).unwrap().propagate().unwrap().y;
        assert!((1..=n).all(|i| !y.contains(1000 * i) && y.contains(1000 * i + 1)));
    }
}

#[test]
fn counts_and_tours_fail_without_search() {
    csp! {
        model Crowded {
            var x: [u8; 9] in 0..2;
            var y: [u8; 9] in 0..4;
            var counts: [u8; 2] in 0..=4;
            cardinality([x, y], [0, 1], counts);
        }
        model Islands {
            var left: [u8; 4] in 0..8;
            var right: [u8; 4] in 4..8;
            circuit([left, right]);
        }
    }
    assert!(Crowded::new().unwrap().propagate().is_none());
    assert!(Islands::new().unwrap().propagate().is_none());
}

#[test]
fn lengths_that_must_match_are_model_errors() {
    csp! {
        model Uneven(which: u8) {
            var x: [u8; 2] in 0..2;
            if which == 0 { inverse(x, [0]); }
            if which == 1 { cardinality(x, [0, 1], [1]); }
            if which == 2 { table(x, { vec![vec![0, 1], vec![0]] }); }
        }
    }
    for (which, list) in [(0, "`ys` has 1"), (1, "`counts` has 1"), (2, "`rows[1]` has 1")] {
        let error = Uneven::new(which).err().unwrap();
        assert!(error.message().contains(list), "{error}");
    }
}

#[test]
fn a_roster_follows_its_rules() {
    let nurses: [_; 5] = [&[3][..], &[], &[], &[], &[]].map(|leave| Nurse { name: "", leave, wishes: &[] });
    let model = Roster::new(&nurses, &[[1, 1, 1]; 7], &roster::rules()).unwrap();
    let Outcome::Optimal(best) = model.solve() else { panic!("five nurses are enough") };
    assert_eq!((best.objective(), best.plans[0].shift[3]), ((0, 2, 5), Shift::Off));
    for stretch in best.plans.iter().flat_map(|plan| plan.shift.split(|&shift| shift == Shift::Off)) {
        assert!(stretch.len() <= 4 && stretch.is_sorted());
    }
    let short = Roster::new(&nurses[1..4], &[[1, 1, 1]; 5], &roster::rules()).unwrap();
    // Each of the three needs a day off in five.
    assert_eq!(short.broken(&short.solve().solution().unwrap()).len(), 3);
}

#[test]
fn lists_longer_than_a_word() {
    csp! {
        /// Tours that go from each node to one of the next two, and their reversals.
        model Ring(n: usize) {
            var next, previous: [usize; n] in 0..n;
            for i in 0..n { next[i] in [(i + 1) % n, (i + 2) % n]; }
            circuit(next);
            inverse(next, previous);
        }
    }
    for (n, tours) in [(70, 1), (71, 2)] {
        let model = Ring::new(n).unwrap();
        assert_eq!(model.solutions().inspect(|tour| model.check(tour).unwrap()).count(), tours);
        assert!(model.solve().solution().is_some());
    }
}

#[test]
fn tables_longer_than_a_word() {
    csp! {
        model Join(left: &[[u32; 3]], right: &[[u32; 3]], banned: &[[u32; 3]]) {
            var a, b, c, d: u32 in 0..200;
            table([a, b, c], left);
            table([b, c, d], right);
            !table([a, b, d], banned);
        }
    }
    // A column with many values has sparse supports, and one with few has dense ones.
    let rows = |seed: u32, sizes: [u32; 3]| {
        let mut rows: Vec<_> = (0..600).map(|i| sizes.map(|size| (i * i + seed * i) % 9973 % size)).collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    };
    let (left, right, banned) = (rows(1, [199, 7, 29]), rows(2, [7, 29, 3]), rows(3, [199, 7, 3]));
    let joined = left.iter().flat_map(|l| right.iter().filter(|r| l[1..] == r[..2]).map(|r| [l[0], l[1], r[2]]));
    let expected = joined.filter(|row| banned.binary_search(row).is_err()).count();
    assert_eq!(Join::new(&left, &right, &banned).unwrap().count(), Ok(expected as u128));
}
