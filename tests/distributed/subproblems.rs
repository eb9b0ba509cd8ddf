//! Subproblems are disjoint, cover everything, and know their model.

use std::process::Command;

use csp_runtime::{Subproblem, SubproblemError};

use crate::{Queens, Ruler};

#[test]
fn each_solution_is_in_one_subproblem() {
    let queens = Queens::new(8).unwrap();
    let mut all: Vec<_> = queens.solutions().collect();
    all.sort();
    for count in [0, 1, 2, 7, 40, 5000] {
        let parts = queens.solver().split(count);
        assert_eq!(parts.len(), count.clamp(1, 92));
        let mut found: Vec<_> =
            parts.iter().flat_map(|part| queens.solver().within(part).unwrap().solutions()).collect();
        found.sort();
        assert_eq!(found, all);
    }
    assert_eq!(Queens::new(3).unwrap().solver().split(4), []);
}

#[test]
fn subproblems_keep_assumptions_and_split_again() {
    let queens = Queens::new(8).unwrap();
    let halves = queens.solver().assume(queens.vars().q[0].ne(3)).split(2);
    let quarters = halves.iter().flat_map(|half| queens.solver().within(half).unwrap().split(2));
    let counts = quarters.map(|part| queens.solver().learning(true).within(&part).unwrap().count().unwrap());
    assert_eq!(counts.sum::<u128>(), 92 - 18);
}

#[test]
fn the_best_of_the_parts_is_the_optimum() {
    let ruler = Ruler::new(6, 30).unwrap();
    let best = |part: &Subproblem| ruler.solver().within(part).unwrap().solve().solution().map(|s| s.objective());
    assert_eq!(ruler.solver().split(6).iter().filter_map(best).min(), Some(17));
}

#[test]
fn another_model_or_other_data_refuses() {
    let part = Queens::new(8).unwrap().solver().split(2).remove(0);
    assert_eq!(Queens::new(9).unwrap().solver().within(&part).err(), Some(SubproblemError::OtherData));
    assert_eq!(
        Ruler::new(8, 7).unwrap().solver().within(&part).err(),
        Some(SubproblemError::OtherModel("Queens".into()))
    );
    {
        csp_runtime::csp! {
            model Queens(n: usize) {
                var q: [usize; n] in 0..n;
                all_different(q);
                all_different(q[i] + i for i in 0..n);
                all_different(q[i] + i for i in 0..n);
            }
        }
        assert_eq!(Queens::new(8).unwrap().solver().within(&part).err(), Some(SubproblemError::OtherData));
    }
}

/// Runs itself once for each subproblem, which the variable carries.
#[test]
fn other_processes_count_the_parts() {
    const VARIABLE: &str = "CSP_TEST_SUBPROBLEM";
    let queens = Queens::new(8).unwrap();
    if let Ok(stored) = std::env::var(VARIABLE) {
        let count = queens.solver().within(&serde_json::from_str(&stored).unwrap()).unwrap().count().unwrap();
        return println!("\ncount={count}");
    }
    let count = |part: &Subproblem| -> u128 {
        let mut process = Command::new(std::env::current_exe().unwrap());
        process
            .args(["other_processes_count_the_parts", "--nocapture"])
            .env(VARIABLE, serde_json::to_string(part).unwrap());
        let output = String::from_utf8(process.output().unwrap().stdout).unwrap();
        output.lines().find_map(|line| line.strip_prefix("count=")).unwrap().parse().unwrap()
    };
    assert_eq!(queens.solver().split(4).iter().map(count).sum::<u128>(), 92);
}
