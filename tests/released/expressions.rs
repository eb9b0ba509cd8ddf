//! Every form of expression. The parameter `form` picks one statement.

use std::collections::{BTreeSet, HashMap};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Van = 3,
    Truck = 7,
}

struct Depot {
    city: &'static str,
    load: f64,
    weight: u32,
    tags: &'static [i32],
    dock: Option<u8>,
    kind: Kind,
}

const DEPOTS: [Depot; 3] = [
    Depot { city: "Oslo", load: 0.25, weight: 2, tags: &[1, 3], dock: None, kind: Kind::Van },
    Depot { city: "Bern", load: 2.5, weight: 5, tags: &[], dock: Some(1), kind: Kind::Truck },
    Depot { city: "Oslo", load: 1.0, weight: 1, tags: &[0, 2], dock: Some(4), kind: Kind::Truck },
];
const TWO: i32 = 2;

csp_runtime::csp! {
    pub enum Coin { Nickel = 5, Penny = 1, Dime = 10 }

    pub model Numbers(form: &str, n: i32, k: u8, w: &[i32]) {
        var x, y in -1..=n + 1;
        var z: u8 in 0..=k;
        var p: bool;
        var c: Coin;
        match form {
            "arithmetic" => (x + n) * y - z / (y + k) == -(x % n) + w[1],
            "partial" => !((x + n) / y == 1) && (y == 0 || w[x] % y != k - 2),
            "data_only" => x + k + w.len() + { 1 << 1 } == n * k - w[0] / n + abs(-n) + min(n, k) + n.pow(2) - n.abs_diff(5),
            "abs" => abs(x + n - w[y]) == z + 1,
            "abs_of_a_difference" => abs((x + n) - (y * k)) != n,
            "abs_at_least" => abs(w[x] - (y + n)) >= k,
            "abs_at_most" => abs(x - n - y) <= k - 2 || p,
            "abs_nested" => abs(abs(x - n) - abs(w[y] - k)) == z,
            "abs_method" => (w[x] - y - n).abs() < z + n,
            "abs_diff" => (x + n).abs_diff(w[y]) == z,
            "abs_diff_nested" => (x + n).abs_diff(w[y]).abs_diff((y * n).abs_diff(k)) > z,
            "clamp" => (x + n).clamp(w[1], w[y] + k) == z + 1,
            "clamp_nested" => (x * n).clamp(n - 2, k).clamp(y - n, (y + k).clamp(1, n + 1)) != z,
            "pow" => (x + n).pow(2) + w[y].pow(2) <= (z + k).pow(2),
            "pow_odd" => (x - n).pow(3) + (w[x] + y).pow(1) > -k,
            "pow_high" => (x - n + 1).pow(4) + (y - n).pow(5) < z * k,
            "pow_nested" => ((x - n).pow(2) - w[y]).pow(2) <= (z + n).abs().pow(2),
            "min_max" => min(x + n, w[y]) + max(y - n, k) == z + 3,
            "min_max_methods" => (x + n).min(w[y] + z).max(k) == n.max(y + 1),
            "standard_functions" => std::cmp::max(x + n, w[y]) > i32::abs(x - y - n) + z,
            "casts" => (x + n) as i64 + (w[y] + z) as u8 + (k as i64) == i64::from(z + k) * n + (x > n) as u8,
            "cast_of_an_enum" => c as i32 + [Coin::Dime, Coin::Penny][0] as i32 > (x + n) * k + u8::from(p),
            "cast_of_a_choice" => (if x > n { c } else { Coin::Penny }) as u8 == y + n + z,
            "enums" => c < Coin::Dime && (c >= Coin::Penny) == (w[c] > x + n),
            "logic" => !(x < n && p) || (y >= k) != (z == n) && n > 1 || k > 9,
            "data_cuts_short" => n > 9 && x == w[9] || k == 3 && (n == 2 || y == w[9]) && x + y > n,
            "booleans_as_numbers" => p + (x + n == y) + (w[x] > k) * z == 2,
            "if" => (if x + n > y { w[x] } else if p { y / x } else { k }) == z + 1,
            "if_on_data" => (if n > 1 { x + k } else { w[9] }) > (if k > 9 { y } else { z * n }),
            "if_on_booleans" => (if w[x] > n { p } else { y + n < k }),
            "in_ranges" => x + n in 2..k + 1 && w[y] in n.. && !(z in ..=n - 2),
            "in_lists" => x * n in [0, k + 1, w[2]] || y + k in w,
            "in_variable_ranges" => x + n in y - 1..z + k && w[x] in y..=z + n,
            "in_variable_lists" => w[x] + n in [y + k, z * n, 6] || x + n in [y, k..],
            "in_picked_sets" => { let sets = [vec![1, 4], vec![], vec![0, 3]]; x + n in sets[y] || sets[z].contains(&(y + n)); }
            "contains" => w.contains(&(x + n)) && !(1..n).contains(&(w[y] - 2)) && [y + n, z].contains(&(x + 1)),
            "sets_and_maps" => { let (set, fee) = (BTreeSet::from([1, 4]), HashMap::from([("a", 2)])); x + y + fee["a"] in set; }
            "tuples_equal" => (x + n, w[y], p) == (z + k, w[x] + 2, y > n),
            "tuples_unequal" => (x + n, c, k / y) != (y * n, Coin::Dime, z),
            "tuples_reified" => p == ((abs(x - n), (y + n).pow(2)) == (z, k + 1)),
            "lists_equal" => [x + n, w[y]] == [z + k, w[x] + 2],
            "lists_unequal" => [x + n, w[y], k] != [y + k, z, k],
            "lists_less" => [x + n, w[y]] < [y + k, z + n],
            "lists_at_most" => [w[x], y + n, k] <= [z + n, k],
            "lists_greater" => p == ([abs(x - n), y / x] > [z, w[0] - n]),
            "lists_at_least" => !([x * n, y] >= [w]),
            "lists_nested" => [([x + n] == [w[y]]), p] == [([y, z + k] < [n, x + n]), (x + n, z) != (k, n)],
            _ => false,
        }
    }

    pub model Patterns(form: &str, n: i32, w: &[i32], limit: Option<i32>) {
        var x, y in -1..=3;
        var p: bool;
        var c: Coin;
        match form {
            "statement" => match x + n { 1 | 3 => y > n, ..=2 => { p; y != w[0]; } 5.. => false, _ => {} },
            "statement_on_an_enum" => match c { Coin::Nickel => x == n, Coin::Penny | Coin::Dime if p => y < w[1], _ => x + y > n },
            "statement_with_bindings" => match w[x] + n { v @ 3..=5 if v > y + n => p, v if v % n == 0 => v > y * n, v => v != y + 4 },
            "statement_on_a_tuple" => match (x * n, c, limit) { (0 | TWO, _, Some(_)) => y <= n, (v, Coin::Dime, _) => v > y, _ => p },
            "statement_on_data" => match limit { Some(most) if most > n => x > most, Some(most) => x + y == most, None => {} },
            "value" => y + n == match x + n { TWO => w[0], v @ (3 | 4) => v + v - n, v => v * p },
            "value_with_guards" => 1 <= match w[x] - n { v if v > y && n > 1 => v, _ if n > 9 => w[9], 1..3 => y / x, _ => n },
            "value_on_a_tuple" => y == match (x + n, w[y] > n, p) { (1..=2, true, _) => n, (v, _, true) => v - n, (0, _, _) | (_, false, _) => 1, _ => 0 },
            "value_of_an_enum" => c == match abs(x - n) { 0 => Coin::Dime, v if v < y => Coin::Penny, _ => Coin::Nickel },
            "value_on_data" => y == match limit { Some(most) => x + most - n, None => w[9] },
            "value_undefined" => !(0 < match [true, false][x + n - 2] { true => y, false => n }),
            "subject_nested" => y == match match x + n { v @ ..3 => v + w[0], v => v - n } { 1 | 2 => n, v if v > 4 => v - 4, _ => 0 },
            "matches" => matches!(x + n, 1 | 3..=4) != matches!(c, Coin::Nickel | Coin::Dime),
            "matches_with_a_guard" => matches!(w[x] + y, v if v > n && v < w[2] + n) || p && matches!((x + n, y), (3, v) if v > n),
            "matches_nested" => matches!(matches!((x - n).pow(2), 1 | 4), true) == matches!([x + n, y][y], v @ 1.. if v != n),
            "if_let" => if let v @ 2..=4 = x + n { y < v - n; } else if let Coin::Dime = c { p; } else { y == w[1]; },
            "if_let_as_a_value" => y == if let (v, 1 | 3) = (x + n, w[y]) { v - n } else { n },
            "if_let_on_data" => if let Some(most) = limit { x + n < most + y; } else { false; },
            "field" => DEPOTS[x + n - 2].weight + DEPOTS[y].weight > n + p,
            "field_compared" => DEPOTS[x].city == "Oslo" && DEPOTS[y + n - 1].load < 1.5 || DEPOTS[y].kind == Kind::Van,
            "field_methods" => DEPOTS[x].tags.contains(&(n + 1)) || DEPOTS[y].tags.len() + DEPOTS[x].weight.pow(2) > n * 2,
            "field_matched" => matches!(DEPOTS[x].dock, Some(1..)) && match DEPOTS[y].kind { Kind::Van => p, Kind::Truck => x > n - 1 },
            "field_cast" => DEPOTS[x].kind as u8 + DEPOTS[w[y] - 1].load as u8 > 3 * n,
            "field_as_a_set" => y + n in DEPOTS[x].tags,
            "matrix" => { let m = [[1, 2, 4], [3, 0, 2]]; m[x][y] + m[1][x + n - 2] > m[y][n]; }
            "ragged" => { let m = [vec![1], vec![], vec![2, 0, 3]]; !(m[x][y] < n); }
            "shared_array" => w[x] + w[y] + w[w[x] - n] > w[x] * n,
            "written_list" => [x + n, w[y], n][y] > [n, 4][p as usize] - [x, y][n - 1],
            _ => false,
        }
    }

    pub model Lists(form: &str, n: usize, w: &[u32], after: &[Option<usize>]) {
        var q: [u8; n] in 0..3;
        var g: [[bool; 2]; n - 1];
        var x in 0..n;
        match form {
            "aggregates" => sum(q) + min(q) * w[0] == max(q[1..]) + count(g) + sum(w[..n - 1]) - max(w),
            "all_and_any" => all(g[0]) || any(g[1]) && !any(q[i] + w[i] > x + n for i in 0..n),
            "generators" => sum(q[i] * w[j] for i in 0..n for j in 0..i if w[i] > w[j]) > x + n,
            "generator_with_if_let" => all(q[a] + w[a] < q[i] + n for i in 0..n if let Some(a) = after[i]),
            "generator_of_look_ups" => sum(w[q[i]] for i in 0..n) == 2 * n + x,
            "generator_of_copies" => sum((q[i] + w[i]).abs_diff(x + n).pow(2) for i in 0..n) <= n + 1,
            "generator_of_matches" => count(matches!(q[i] + w[i], v @ 3.. if v > x + n) for i in 0..n) == 1,
            "joined" => sum([q, [x + n, w[1]], 0..n, (g[i][0] for i in 0..n - 1)]) == 13 && max(vec![x, q[0] + 1]) < n,
            "chosen" => sum(if n > 2 { q[1..] } else { q[..1] }) == x + 1,
            "empty" => sum(q[n..]) == x || !(min(q[n..]) > 0) && all(g[n - 1..]) && q[0] == q.len() - 1 && !q.is_empty(),
            "variable_index" => q[x] + q[q[x + n - 3]] == n && g[x][q[0]],
            "ends" => *q.first().unwrap() + n > *q.last().unwrap() + 3 && *g.last().unwrap().first().unwrap(),
            "arrays_compared" => g[0] < g[1] && q != [w] && q[..2] >= q[1..],
            "arrays_equal" => q == [x, w[1], x + n - 3] || g[0] == g[1] && q[1..] == [(w[i] - 1 for i in 0..n - 1)],
            "generators_compared" => [q[i] + w[i] for i in 0..n] <= [x + n - i for i in 0..n],
            "contains" => q.contains(&(x + n - 2)) && x in q,
            "adapted" => sum(q.iter().rev().skip(1).take(n).step_by(1).chain(q[..1].iter())) == count(g.iter().flatten()) + x,
            "map" => q.iter().zip(w).map(|(v, k)| v * k + n).sum::<u32>() == 13 + x,
            "map_over_data" => (0..n).map(|i| q[i] + w[i]).max().unwrap() == (0..n).map(|i| q[i] * n).min().unwrap() + x + 2,
            "flat_map" => all(g.iter().flat_map(|row| [row[0], x + n > 4])) || q.iter().any(|&v| v + n == x + 5),
            "filter_on_data" => q.iter().enumerate().filter(|(i, _)| w[*i] > 1).map(|(i, v)| v + i).sum::<u32>() == x + n,
            "filter_and_count" => q.iter().filter(|&&v| v + n > x + 3).count() == 2,
            "filter_and_sum" => q.iter().filter(|&&v| w[v] > 1).filter(|&&v| v != x + n - 3).map(|v| w[v] + n / v).sum::<u32>() > 4,
            "filter_and_bare_sum" => q.iter().filter(|&&v| v + n != x + 3).sum::<u32>() == n,
            "filter_and_all" => (0..n).filter(|&i| q[i] + w[i] > n).all(|i| q[i] == x + n - 2),
            "filter_and_any" => q.iter().zip(w).filter(|&(v, k)| v + k > n).any(|(v, k)| abs(v - k) == x),
            "collected" => { let up: Vec<_> = q.iter().map(|v| v + n).collect(); up[x] > up[0]; }
            "let" => { let (s, b) = (q[0] + w[x], x + n > 3); let t = abs(s - n); t + s > 3 || b; t != q[1]; }
            "let_of_lists" => { let steps = [q[i + 1] - q[i] + w[i] for i in 0..n - 1]; let row = g[1]; steps[x] > count(row); steps != [n, 1]; }
            "let_with_a_type" => { let c: Coin = [Coin::Dime, Coin::Penny][x]; let v: i32 = if g[0][0] { g[0][1] } else { n }; c as u8 > v + q[0]; }
            "let_of_data" => { let h = sum(w) + max(w); let v = [k * 2 for k in w]; let Some(a) = after[1] else { panic!() }; sum(q) * n + v[a] > h; }
            "loops" => for (i, v) in q.iter().enumerate() { if i == 1 { continue; } for j in 0.. { if j > i { break; } v + w[j] != x + n; } },
            "windows_and_chunks" => { for pair in q.windows(2) { pair[0] <= pair[1] + n - 3; } for part in q.chunks(2) { sum(part) > x; } }
            "loops_over_lists" => for (v, k) in [(x + n, w[2]), (w[q[0]], 1)] { v > k; for row in g { any(row) || v > n; } },
            "conditions" => if q[0] + n > 3 { x < w[1] + 1; if g[0][0] { q[1] == n - 1; } } else if n > 9 { false; } else { sum(q) == n; },
            "plain_rust" => { let mut seen = vec![1]; seen.push(n); assert!(n > 0); let mut t = 0; t += seen[1]; #[cfg(any())] x == 0; x + t in q[0]..5; }
            _ => false,
        }
    }
}
