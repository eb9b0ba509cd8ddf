//! Random rules on lists, rewriting rules and rules that make constants, as text. What the checker accepts must survive
//! brute force, with lists that are longer than their patterns.

use std::collections::BTreeSet;

use super::random_rules::{Generator, generator};

const NAMES: [&str; 7] = ["a", "b", "d", "e", "p", "q", "c"];

/// A comparison of sums of the first few names, and what it means.
struct Claim {
    text: String,
    sides: [Vec<usize>; 2],
    constant: i64,
    symbol: usize,
}

impl Claim {
    fn new(random: &mut Generator, names: usize) -> Self {
        let sides = [3, 2].map(|most| (0..1 + random.below(most) / 2).map(|_| random.below(names)).collect::<Vec<_>>());
        let (constant, symbol) = ([0, 0, 1, -1][random.below(4)], random.below(5).min(3));
        let [left, right] =
            sides.each_ref().map(|side| side.iter().map(|&name| NAMES[name]).collect::<Vec<_>>().join(" + "));
        let offset = ["- 1", "", "+ 1"][(constant + 1) as usize];
        Self { text: format!("{left} {offset} {} {right}", ["==", "!=", "<", "<="][symbol]), sides, constant, symbol }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let [left, right] = self.sides.each_ref().map(|side| side.iter().map(|&name| values[name]).sum::<i64>());
        let left = left + self.constant;
        [left == right, left != right, left < right, left <= right][self.symbol]
    }
}

fn tuples(len: u32, values: std::ops::Range<i64>) -> impl Iterator<Item = Vec<i64>> {
    let size = values.end - values.start;
    (0..size.pow(len)).map(move |number| (0..len).map(|at| values.start + number / size.pow(at) % size).collect())
}

/// The names' values for each two places of each list of three that satisfies the constraint.
fn matches(kind: usize) -> BTreeSet<Vec<i64>> {
    let (width, mut found) = ([1, 1, 2, 3][kind], BTreeSet::new());
    for list in tuples(3 * width as u32, -1..if kind == 3 { 2 } else { 3 }) {
        let members: Vec<&[i64]> = list.chunks(width).collect();
        let load = |time: i64| -> i64 {
            members
                .iter()
                .filter(|task| (task[0]..task[0] + task[1]).contains(&time))
                .map(|task| task.get(2).unwrap_or(&1))
                .sum()
        };
        for capacity in if kind == 3 { 0..3 } else { 1..2 } {
            let holds = match kind {
                0 => BTreeSet::from_iter(&list).len() == 3,
                1 => list.is_sorted(),
                _ => members.iter().all(|task| task.get(2) != Some(&-1)) && (-1..5).all(|time| load(time) <= capacity),
            };
            for (i, j) in (0..9).map(|at| (at / 3, at % 3)).filter(|&(i, j)| holds && (i < j || i > j && kind != 1)) {
                found.insert((0..width).flat_map(|at| [members[i][at], members[j][at]]).chain([capacity]).collect());
            }
        }
    }
    found
}

#[test]
fn no_accepted_rule_on_a_list_loses_a_solution() {
    let patterns = [
        ("all_different([a, b, ..])", 2),
        ("increasing([a, b, ..])", 2),
        ("no_overlap([a..a + d, b..b + e, ..]), a <= b, d > 0, e > 0", 4),
        ("cumulative([(a..a + d, p), (b..b + e, q), ..], c), a <= b, d > 0, e > 0", 7),
    ];
    let mut random = generator(3);
    for (kind, (pattern, names)) in patterns.into_iter().enumerate() {
        let (matches, mut accepted) = (matches(kind), 0);
        for round in 0..40 {
            let [first, second] = [(); 2].map(|()| Claim::new(&mut random, names));
            // Every other rule leaves out what its truth may hang on.
            let is_guarded = kind > 1 && round % 2 == 0;
            let pattern = if is_guarded { pattern } else { pattern.trim_end_matches(", a <= b, d > 0, e > 0") };
            let rule = format!("rule r: {pattern} => {} || {};", first.text, second.text);
            if !super::errors(&rule).is_empty() {
                continue;
            }
            accepted += 1;
            for values in matches.iter().filter(|it| !is_guarded || it[0] <= it[1] && it[2] > 0 && it[3] > 0) {
                assert!(first.holds(values) || second.holds(values), "{rule} loses {values:?}");
            }
        }
        assert!(accepted > 0, "{pattern}");
    }
}

#[test]
fn every_accepted_rewriting_is_an_equivalence() {
    let (mut random, mut accepted) = (generator(4), 0);
    for _ in 0..600 {
        let [first, second, conclusion] = [(); 3].map(|()| Claim::new(&mut random, 2));
        let is_guard = |claim: &Claim| claim.sides.concat().iter().all(|&name| name == claim.sides[0][0]);
        let rule = format!("rule r: {}, {} <=> {};", first.text, second.text, conclusion.text);
        if is_guard(&first) || !super::errors(&rule).is_empty() {
            continue;
        }
        accepted += 1;
        for values in tuples(2, -6..7).filter(|values| !is_guard(&second) || second.holds(values)) {
            assert_eq!(
                first.holds(&values) && second.holds(&values),
                conclusion.holds(&values),
                "{rule} at {values:?}"
            );
        }
    }
    assert!(accepted > 3, "{accepted}");
}

#[test]
fn a_rule_that_makes_constants_is_accepted_only_if_it_is_true_and_they_are_ordered() {
    type Body = (&'static str, fn(i64, i64, i64) -> bool);
    let bodies: [Body; 7] = [
        ("a + d <= b", |a, d, b| a + d <= b),
        ("a + d < b", |a, d, b| a + d < b),
        ("a - d <= b", |a, d, b| a - d <= b),
        ("a + d == b", |a, d, b| a + d == b),
        ("a + 2 * d <= b", |a, d, b| a + 2 * d <= b),
        ("abs(a - b) <= d", |a, d, b| (a - b).abs() <= d),
        ("a + abs(d) <= b", |a, d, b| a + d.abs() <= b),
    ];
    let (mut random, mut accepted) = (generator(5), 0);
    for (body, holds) in bodies.into_iter().cycle().take(70) {
        let [f, g, k] = [[1, 1, 1, 2], [1, 1, 1, -1], [0, 0, 1, -1]].map(|choices| choices[random.below(4)]);
        let rule = format!(
            "constraint p(a, d, b) = {body}; rule r: p(a, d, b), p(b, e, c) => p(a, {f} * d + {g} * e + {k}, c);"
        );
        if !super::errors(&rule).is_empty() {
            continue;
        }
        accepted += 1;
        for it in tuples(5, -2..3).filter(|it| holds(it[0], it[1], it[2]) && holds(it[2], it[3], it[4])) {
            assert!(holds(it[0], f * it[1] + g * it[3] + k, it[4]), "{rule} loses {it:?}");
        }
        let is_ordered =
            |step: i64| tuples(3, -3..4).all(|it| !holds(it[0], it[1], it[2]) || holds(it[0], it[1] + step, it[2]));
        assert!(is_ordered(1) || is_ordered(-1), "{rule}");
    }
    assert!(accepted > 5, "{accepted}");
}
