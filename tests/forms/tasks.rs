//! Tasks as ranges, boxes, setups, `subcircuit` and `bin_packing`.

use std::ops::Range;

use csp_runtime::prelude::*;

fn meet(a: &Range<i8>, b: &Range<i8>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}

fn apart<T>(items: impl IntoIterator<Item = T>, clash: impl Fn(&T, &T) -> bool) -> bool {
    let items: Vec<T> = items.into_iter().collect();
    (0..items.len()).all(|j| (0..j).all(|i| !clash(&items[i], &items[j])))
}

fn within(tasks: impl IntoIterator<Item = (Range<i8>, i8)>, capacity: i8) -> bool {
    let tasks: Vec<_> = tasks.into_iter().collect();
    let load = |time| tasks.iter().filter(|task| task.0.contains(&time)).map(|task| task.1).sum::<i8>();
    tasks.iter().all(|task| task.1 >= 0) && (-2..10).all(|time| load(time) <= capacity)
}

const SETUPS: [[i8; 2]; 2] = [[0, 2], [1, 0]];

fn too_soon(a: &(Range<i8>, usize), b: &(Range<i8>, usize)) -> bool {
    !a.0.is_empty()
        && !b.0.is_empty()
        && a.0.end + SETUPS[a.1][b.1] > b.0.start
        && b.0.end + SETUPS[b.1][a.1] > a.0.start
}

meanings! {
    ranges {
        let d = [2, 1, 1];
        var x: [i8; 3] in 0..4;
        var y: i8 in 0..3;
    } |s| {
        (no_overlap(x[t]..x[t] + d[t] for t in 0..3 if y != t)) => apart((0..3).filter(|&t| s.y != t as i8).map(|t| s.x[t]..s.x[t] + [2, 1, 1][t]), meet),
        (no_overlap([x[0]..x[1], y..=x[2], 3..4])) => apart([s.x[0]..s.x[1], s.y..s.x[2] + 1, 3..4], meet),
        (no_overlap(v..v + 2 / y for v in x if y > 0)) => s.y == 0 || apart(s.x.map(|v| v..v + 2 / s.y), meet),
        (no_overlap([(x[0]..x[0] + 2, x[1]..x[1] + 1), (x[2]..3, y..y + 2)])) => !(meet(&(s.x[0]..s.x[0] + 2), &(s.x[2]..3)) && meet(&(s.x[1]..s.x[1] + 1), &(s.y..s.y + 2))),
        (no_overlap([(v..v + 1, 0..2, y..2) for v in x])) => s.y == 2 || apart(s.x, |a, b| a == b),
        (cumulative(((x[t]..x[t] + 2, d[t]) for t in 0..3 if x[t] != y), y + 1)) => within((0..3).filter(|&t| s.x[t] != s.y).map(|t| (s.x[t]..s.x[t] + 2, [2, 1, 1][t])), s.y + 1),
        (cumulative([(x[0]..x[1], y - 1), (x[2]..3, 1)], 1)) => within([(s.x[0]..s.x[1], s.y - 1), (s.x[2]..3, 1)], 1),
        (no_overlap_with_setups(((x[t]..x[t] + 1, t % 2) for t in 0..3 if y != t), SETUPS)) => apart((0..3).filter(|&t| s.y != t as i8).map(|t| (s.x[t]..s.x[t] + 1, t % 2)), too_soon),
        (subcircuit(x)) => [[0, 1, 2], [1, 0, 2], [2, 1, 0], [0, 2, 1], [1, 2, 0], [2, 0, 1]].contains(&s.x),
        (bin_packing(x, d, [y, 4 - y])) => s.x.iter().all(|&bin| bin < 2) && (0..3).filter(|&t| s.x[t] == 0).map(|t| [2, 1, 1][t]).sum::<i8>() == s.y,
    }
}

meanings! {
    optional_starts {
        var start: [Option<i8>; 3] in 0..3;
    } |s| {
        (no_overlap(at..at + 1 + t % 2 for t in 0..3 if let Some(at) = start[t])) => apart((0..3).filter_map(|t| s.start[t].map(|at| at..at + 1 + t as i8 % 2)), meet),
        (cumulative(((at..at + 2, 1) for at in start.iter().flatten()), 2)) => within(s.start.iter().flatten().map(|&at| (at..at + 2, 1)), 2),
    }
}

mod elsewhere {
    csp_runtime::csp! {
        pub constraint subcircuit(a, b) = a < b;
    }
}

#[test]
fn the_users_own_items_keep_the_new_names() {
    csp! {
        constraint bin_packing(a) = a != 1;
        constraint no_overlap_with_setups(a, b) = a + b > 0;

        model Own {
            var x, y in 0..4;
            bin_packing(x) && no_overlap_with_setups(x, y);
            x < y;
        }
    }
    assert_eq!(Own::new().unwrap().count(), Ok(4));
    assert_eq!(imported::Own::new().unwrap().count(), Ok(6));
}

mod imported {
    use super::elsewhere::subcircuit;

    csp_runtime::csp! {
        pub model Own {
            var x, y in 0..4;
            subcircuit(x, y);
        }
    }
}

#[test]
fn bad_setups_and_sizes_are_errors() {
    csp! {
        model Line(kind: usize, setups: &[Vec<i32>], sizes: &[u8]) {
            var x: [i32; 2] in 0..9;
            no_overlap_with_setups(((v..v + 1, kind) for v in x), setups);
            bin_packing(x, sizes, x);
        }
    }
    let message = |kind, setups: &[Vec<i32>], sizes: &[u8]| Line::new(kind, setups, sizes).unwrap_err().to_string();
    assert!(message(1, &[vec![0]], &[1, 1]).contains("a task is of kind 1, but the setups have 1 rows"));
    assert!(message(0, &[vec![0, 1]], &[1, 1]).contains("must be a square"));
    assert!(message(0, &[vec![-1]], &[1, 1]).contains("the setup from kind 0 to kind 0 is -1"));
    assert!(message(0, &[vec![1]], &[1]).contains("sizes"));
}
