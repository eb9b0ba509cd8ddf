//! The lines of a case of the fixture.

use csp_runtime::{Solution, Solver, Subproblem};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The text after `key` in each line that has it.
fn stored<'a>(lines: &[&'a str], key: &'a str) -> impl Iterator<Item = &'a str> {
    lines.iter().filter_map(move |line| line.strip_prefix(key))
}

/// Reads the stored subproblems and solution of `lines`, and works out every line again.
pub fn figures<S: Solution + Serialize + DeserializeOwned>(
    lines: &[&str],
    solver: &dyn Fn() -> Solver<S>,
    check: &dyn Fn(&S) -> bool,
    domains: Option<String>,
) -> Vec<String> {
    let mut plain = solver().learning(false);
    let count = plain.count().unwrap();
    let counting = plain.stats().failures;
    plain.solve();
    let mut figures = vec![
        format!("count {count}, failures {counting}, failures of solve {}", plain.stats().failures),
        format!("domains {}", domains.as_deref().unwrap_or("none")),
    ];
    for text in stored(lines, "solution ") {
        let solution: S = serde_json::from_str(text).unwrap();
        let key = if check(&solution) { "solution" } else { "violation" };
        figures.push(format!("{key} {}", serde_json::to_string(&solution).unwrap()));
    }
    for line in stored(lines, "part ") {
        let part: Subproblem = serde_json::from_str(line.split_once(' ').unwrap().1).unwrap();
        figures.push(match solver().within(&part) {
            Ok(mut within) => format!("part {} {}", within.count().unwrap(), serde_json::to_string(&part).unwrap()),
            Err(error) => format!("refused: {error}"),
        });
    }
    figures
}
