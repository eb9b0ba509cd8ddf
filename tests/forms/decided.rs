//! Lists whose members are decided by variables.

use std::collections::BTreeSet;

fn distinct(values: impl Iterator<Item = i8>) -> (usize, usize) {
    let values: Vec<_> = values.collect();
    (values.iter().collect::<BTreeSet<_>>().len(), values.len())
}

fn differ(values: impl Iterator<Item = i8>) -> bool {
    let (different, all) = distinct(values);
    different == all
}

meanings! {
    conditions {
        let size = [2, 3, 5];
        var x: [i8; 3] in -1..2;
        var y: i8 in 0..4;
    } |s| {
        (sum(size[i] for i in 0..3 if x[i] == 1) <= y + 2) => (0..3).filter(|&i| s.x[i] == 1).map(|i| [2, 3, 5][i]).sum::<i8>() <= s.y + 2,
        (sum(y / v for v in x if v != 0) == 0) => s.x.iter().filter(|&&v| v != 0).map(|v| s.y / v).sum::<i8>() == 0,
        (sum(y / v for v in x if v >= 0) >= 0) => !s.x.contains(&0),
        (count(v < y for v in x if v >= 0) == 2) => s.x.iter().filter(|&&v| v >= 0 && v < s.y).count() == 2,
        (all(v == y for v in x if v > -1)) => s.x.iter().all(|&v| v == -1 || v == s.y),
        (any(x[i] == x[j] for i in 0..3 if x[i] != 0 for j in 0..i if y > j)) => (0..3).any(|i| s.x[i] != 0 && (0..i).any(|j| s.y > j as i8 && s.x[i] == s.x[j])),
        (min(v + y for v in x if v != 0) == 1) => s.x.iter().filter(|&&v| v != 0).map(|v| v + s.y).min() == Some(1),
        (y == max(size[i] for i in 0..3 if x[i] < 0)) => (0..3).filter(|&i| s.x[i] < 0).map(|i| [2, 3, 5][i]).max() == Some(s.y),
        (all_different(v for v in x if v != 0)) => differ(s.x.into_iter().filter(|&v| v != 0)),
        (all_different([y, 1, x[i] + 1 for i in 0..3 if x[i] < y])) => differ([s.y, 1].into_iter().chain(s.x.into_iter().filter(|&v| v < s.y).map(|v| v + 1))),
        (count_distinct(x) == y) => distinct(s.x.into_iter()).0 as i8 == s.y,
        (count_distinct(v * y for v in x if v != y) == 1) => distinct(s.x.into_iter().filter(|&v| v != s.y).map(|v| v * s.y)).0 == 1,
        (x.iter().filter(|v| v > 0).count() == y) => s.x.iter().filter(|&&v| v > 0).count() as i8 == s.y,
    }
}
