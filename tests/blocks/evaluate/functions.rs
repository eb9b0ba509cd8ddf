//! Operators, functions and global constraints, on numbers.

use super::value::item;
use crate::program::tree::Int;

/// The number that Rust's `as` gives.
pub fn wrapped(number: i128, int: Int) -> i128 {
    let low = if int.is_signed { -1 << (int.bits - 1) } else { 0 };
    (number - low).rem_euclid(1 << int.bits) + low
}

/// An operator, a method or a fold. Far past the limit on values it saturates.
pub fn arithmetic(name: &str, operands: &[i128]) -> Option<i128> {
    let value = match (name, operands) {
        ("sum" | "+" | "add" | "i64::from", _) => operands.iter().sum(),
        ("min", _) => *operands.iter().min()?,
        ("max", _) => *operands.iter().max()?,
        ("-", [a]) => -a,
        ("abs", [a]) => a.abs(),
        ("-" | "sub", [a, b]) => a - b,
        ("*" | "mul", [a, b]) => a.saturating_mul(*b),
        ("/", [a, b]) => a.checked_div(*b)?,
        ("%", [a, b]) => a.checked_rem(*b)?,
        ("abs_diff", [a, b]) => (a - b).abs(),
        ("pow", [a, b]) => a.saturating_pow(*b as u32),
        ("clamp", [a, low, high]) => *a.max(low).min(high),
        _ => panic!("there is no `{name}` of {} numbers", operands.len()),
    };
    Some(value.clamp(-1 << 110, 1 << 110))
}

/// Whether a constraint on lists of these lengths is a `ModelError`.
pub fn is_mismatched(name: &str, lengths: &[usize]) -> bool {
    match (name, lengths) {
        ("table", [xs, _]) => *xs != 2,
        ("inverse" | "no_overlap", [a, b]) | ("cardinality", [_, a, b]) => a != b,
        ("bin_packing", [a, b, _]) => a != b,
        ("cumulative", [a, b, c, _]) => a != b || b != c,
        _ => false,
    }
}

/// A comparison, a global constraint or the function in `holds`. A single number is a list of one.
pub fn test(name: &str, arguments: &[Vec<i128>]) -> bool {
    let undoes = |xs: &[i128], ys| (0..).zip(xs).all(|(i, &j)| item(ys, j) == Some(&i));
    match (name, arguments) {
        ("==", [a, b]) => a == b,
        ("!=", [a, b]) => a != b,
        ("<", [a, b]) => a < b,
        ("<=" | "lex_le", [a, b]) => a <= b,
        (">", [a, b]) => a > b,
        (">=", [a, b]) => a >= b,
        ("in", [value, set]) => set.contains(&value[0]),
        ("exceeds", [a, b]) => u8::try_from(a[0]).is_ok() && i32::try_from(b[0]).is_ok() && a > b,
        ("all_different", [xs]) => (0..xs.len()).all(|i| !xs[..i].contains(&xs[i])),
        ("increasing", [xs]) => xs.windows(2).all(|pair| pair[0] <= pair[1]),
        ("table", [xs, rows]) => rows.chunks(2).any(|row| row == xs),
        ("inverse", [xs, ys]) => undoes(xs, ys) && undoes(ys, xs),
        ("circuit", [next]) => {
            let tour = std::iter::successors(next.first(), |&&node| item(next, node)).take(next.len());
            next.is_empty() || tour.into_iter().position(|&node| node == 0) == Some(next.len() - 1)
        }
        ("subcircuit", [next]) => {
            let visited: Vec<i128> = (0..).zip(next).filter(|(node, to)| node != *to).map(|(node, _)| node).collect();
            let place = |&node: &i128| {
                visited.iter().position(|&other| other == next[node as usize]).map_or(-1, |at| at as i128)
            };
            test("circuit", &[visited.iter().map(place).collect()])
        }
        ("bin_packing", [bins, sizes, loads]) => {
            let load =
                |bin: i128| bins.iter().zip(sizes).filter(|item| *item.0 == bin).map(|item| item.1).sum::<i128>();
            bins.iter().all(|&bin| item(loads, bin).is_some()) && (0..).zip(loads).all(|(bin, &own)| load(bin) == own)
        }
        ("regular", [xs, transitions]) => {
            let step = |state, &x| transitions.chunks(3).find(|row| row[..2] == [state, x]).map(|row| row[2]);
            matches!(xs.iter().try_fold(0, step), Some(0 | 1))
        }
        ("cardinality", [xs, values, counts]) => {
            values.iter().zip(counts).all(|(value, &count)| xs.iter().filter(|x| *x == value).count() as i128 == count)
        }
        ("no_overlap", [starts, durations]) => fits(starts, durations, &vec![1; starts.len()], 1),
        ("cumulative", [starts, durations, demands, capacity]) => {
            arguments[1..].iter().flatten().all(|&amount| amount >= 0) && fits(starts, durations, demands, capacity[0])
        }
        _ => panic!("there is no `{name}` of {} arguments", arguments.len()),
    }
}

/// A constraint on the tasks that are there, each as its numbers. `source.rs` writes the same capacity and setups.
pub fn arranged(name: &str, tasks: &[Vec<i128>]) -> bool {
    let column = |cell: &dyn Fn(&Vec<i128>) -> i128| tasks.iter().map(cell).collect::<Vec<_>>();
    let meet = |a: &[i128], b: &[i128]| a.chunks(2).zip(b.chunks(2)).all(|(a, b)| a[0].max(b[0]) < a[1].min(b[1]));
    let setup = |a: &[i128], b: &[i128]| a[1] + [[1, 0], [0, 2]][a[2] as usize][b[2] as usize] <= b[0];
    let mut pairs = (0..tasks.len()).flat_map(|j| (0..j).map(move |i| (&tasks[i][..], &tasks[j][..])));
    match name {
        "no_overlap" => !pairs.any(|(a, b)| meet(a, b)),
        "cumulative" => {
            tasks.iter().all(|task| task[2] >= 0)
                && fits(&column(&|task| task[0]), &column(&|task| task[1] - task[0]), &column(&|task| task[2]), 2)
        }
        _ => pairs.all(|(a, b)| a[0] >= a[1] || b[0] >= b[1] || setup(a, b) || setup(b, a)),
    }
}

/// Whether the load is within the capacity at the start of each task.
fn fits(starts: &[i128], durations: &[i128], demands: &[i128], capacity: i128) -> bool {
    starts.iter().all(|time| {
        let running = (0..starts.len()).filter(|&i| (starts[i]..starts[i] + durations[i]).contains(time));
        running.map(|i| demands[i]).sum::<i128>() <= capacity
    })
}
