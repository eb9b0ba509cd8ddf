//! Statements that are compiled whole: their propagators in the harness, and what `PLAN` says of them.

use csp_runtime::harness::Harness;
use csp_runtime::prelude::*;

use super::assert_solutions;

const ONE: i32 = 1;
const TWO: i32 = 2;
const THREE: i32 = 3;
const MINUS: i32 = -2;

macro_rules! formula {
    ($name:ident, ($($parameter:ident),*) = $($body:tt)*) => {
        mod $name {
            use super::*;

            csp! {
                constraint ahead(x, gap, y) = x + gap <= y;
                function nearer(x, y, most) = min(abs(x + y), most);
                constraint subject($($parameter),*) = $($body)*;
            }

            #[test]
            fn passes_the_harness() {
                // Products and quotients are compiled only where no operand is negative.
                for values in [0..=6, -4..=4] {
                    let harness = Harness::new([[$(stringify!($parameter)),*].len()]).values(values);
                    harness.may_stall().cases(20).check_constraint::<subject>();
                }
            }
        }
    };
}

formula!(distances, (a, b, c) = abs(a - b + ONE) != TWO && abs(a - c) >= THREE && abs(b - c) + a <= 5);
formula!(knight, (a, b, c, d) = abs(a - b) == 1 && abs(c - d) == 2 || abs(a - b) == 2 && abs(c - d) == 1);
formula!(one_machine, (a, b, c, d) = if a == b { ahead(c, 2, d) || ahead(d, THREE, c) } else { c != d });
formula!(arithmetic, (a, b, c, d) = a * b + max(c, d) / 2 == c + 4 || (a + d) % THREE == 1);
formula!(choices, (a, b, c, d) = [a, 3, b + c][d] + (a - b).pow(2) >= if a < c { TWO * b } else { MINUS });
formula!(reified, (a, b, c, d) = count((a + b <= 4) == (abs(b - c) <= 1) for _ in 0..1) + nearer(a, c, 3) == d);

mod random {
    use super::*;

    include!(concat!(env!("OUT_DIR"), "/random_formulas.rs"));
}

csp! {
    constraint apart(a, d, b, e) = a + d <= b || b + e <= a;

    model Shop(lengths: &[i32], horizon: i32) {
        var start: [i32; lengths.len()] in 0..horizon;
        var machine: [u8; lengths.len()] in 0..2;
        for i in 0..lengths.len() {
            for j in 0..lengths.len() {
                if machine[i] == machine[j] {
                    start[i] + lengths[i] <= start[j] || start[j] + lengths[j] <= start[i] || start[i] == start[j];
                } else {
                    abs(start[i] - start[j]) != 1;
                }
                i >= j || apart(start[i], 1, start[j], 1) || machine[i] < machine[j];
            }
        }
    }

    model Pair(gap: i32) {
        var s: [i32; 2] in 0..9;
        s[0] + gap <= s[1] || s[1] + 3 <= s[0];
    }

    model Closures {
        var s: [i32; 3] in 0..6;
        let before = |a, b| a + 2 <= b;
        let ends_first = |i: usize, j: usize| s[i] + 1 <= s[j];
        before(s[0], s[1]) || before(s[1], s[0]);
        ends_first(1, 2) || ends_first(2, 1);
    }

    model Partial(costs: &[i32]) {
        var x, y in -1..4;
        var z: Option<i32> in 0..3;
        costs[x] + max(x, y) <= 6;
        abs(costs[y] - x) >= 2 || x * y > 3 || z.unwrap() + x == y;
        var spread: i8 = max(x + y, 1) + abs(2 * x - y);
    }
}

#[test]
fn an_if_statement_is_one_formula() {
    let lengths = [2, 1, 3];
    let is_solution = |code: &usize| {
        let (start, machine) = (|i: usize| (code / 5_usize.pow(i as u32) % 5) as i32, |i: usize| (code / 125) >> i & 1);
        (0..3).flat_map(|i| (0..3).map(move |j| (i, j))).all(|(i, j)| {
            let (s, t) = (start(i), start(j));
            let fits = if machine(i) == machine(j) {
                s + lengths[i] <= t || t + lengths[j] <= s || s == t
            } else {
                s.abs_diff(t) != 1
            };
            fits && (i >= j || s != t || machine(i) < machine(j))
        })
    };
    assert_solutions!(Shop::new(&lengths, 5).unwrap(), (0..1000).filter(is_solution).count());
    assert_eq!(Shop::PLAN.matches("one propagator").count(), 3, "{}", Shop::PLAN);
}

#[test]
fn undefined_operands_keep_their_meaning() {
    let costs = [4, 1, 5];
    let cost = |at: i32| usize::try_from(at).ok().and_then(|at| costs.get(at));
    let pairs = (-1..4).flat_map(|x| (-1..4).map(move |y| (x, y)));
    let all = pairs.flat_map(|(x, y)| [None, Some(0), Some(1), Some(2)].map(|z| (x, y, z)));
    let count = all.filter(|&(x, y, z)| {
        cost(x).is_some_and(|cost| cost + x.max(y) <= 6)
            && (cost(y).is_some_and(|cost| (cost - x).abs() >= 2) || x * y > 3 || z.is_some_and(|z| z + x == y))
    });
    assert_solutions!(Partial::new(&costs).unwrap(), count.count());
    assert_eq!(Partial::PLAN.matches("one propagator").count(), 4, "{}", Partial::PLAN);
}

#[test]
fn the_calls_of_a_closure_share_their_operands() {
    assert_solutions!(Closures::new().unwrap(), 20 * 5);
    for operands in ["x is `s[0]`, y is `s[1]`\n", "x is `s[1]`, y is `s[2]`\n"] {
        assert!(Closures::PLAN.contains(operands), "{}", Closures::PLAN);
    }
}

#[test]
fn the_plan_shows_the_rules() {
    assert_solutions!(Pair::new(2).unwrap(), 28 + 21);
    let rules = [
        "(x, y, gap)`, where x is `s[0]`, y is `s[1]`",
        "(x, y, gap), hi(x) < lo(y) + 3 => x <= hi(y) - gap, y >= lo(x) + gap;",
        "(x, y, gap), hi(y) < lo(x) + gap => y <= hi(x) - 3, x >= lo(y) + 3;",
    ];
    assert!(rules.iter().all(|rule| Pair::PLAN.contains(rule)), "{}", Pair::PLAN);
}
