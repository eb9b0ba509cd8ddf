//! What release 0.1.0 stored and reported, for models that use every form of its language.
//!
//! `fixture.txt` was written by running that release, commit f4147a0, on these models. **It never changes**, and
//! neither do the tokens of the blocks or their data, which the fingerprints cover. A failure here means that stored
//! subproblems or solutions no longer open, or that plain search or `propagate` has changed.
//!
//! A case is a model and a form, and then these lines:
//!
//! | Line | Holds |
//! |---|---|
//! | `count` | The number of solutions, and the failures of plain search in `count` and in `solve` |
//! | `domains` | What `propagate` leaves |
//! | `solution` | A serialised solution |
//! | `part` | The count within a subproblem from `split`, and that subproblem, serialised |

mod cases;
mod constraints;
mod declarations;
mod expressions;
mod figures;

/// The release posted an operand of these forms anew for each use. It is now posted once, which gives search another
/// network, and so these failures.
const SHARING: [(&str, &str); 7] = [
    ("Numbers pow_nested", "count 246, failures 0, failures of solve 0"),
    ("Numbers lists_unequal", "count 348, failures 8, failures of solve 1"),
    ("Numbers lists_greater", "count 300, failures 5, failures of solve 1"),
    ("Numbers lists_nested", "count 135, failures 18, failures of solve 3"),
    ("Patterns statement_with_bindings", "count 66, failures 8, failures of solve 3"),
    ("Patterns value_on_a_tuple", "count 48, failures 1, failures of solve 0"),
    ("Patterns matches_with_a_guard", "count 54, failures 4, failures of solve 0"),
];

/// The release checked a `circuit` under a condition only once all was fixed. It now prunes, so search fails less.
const PRUNING: [(&str, &str); 1] = [("Globals circuit", "count 216, failures 0, failures of solve 0")];

/// These forms are now one propagator each, which may prune more and takes all the blame for a failure.
const COMPILED: [(&str, &str); 4] = [
    ("Numbers abs_of_a_difference", "count 504, failures 0, failures of solve 0"),
    ("Numbers standard_functions", "count 174, failures 7, failures of solve 1"),
    ("Numbers contains", "count 72, failures 1, failures of solve 0"),
    ("Domains", "count 29952, failures 0, failures of solve 17"),
];

#[test]
fn what_the_release_stored_opens_and_gives_the_same_figures() {
    let mut changed = Vec::new();
    for case in include_str!("fixture.txt").split("\n\n") {
        let mut lines: Vec<_> = case.lines().collect();
        if let Some(&(_, figures)) = SHARING.iter().chain(&PRUNING).chain(&COMPILED).find(|entry| entry.0 == lines[0]) {
            assert_eq!(figures.split(',').next(), lines[1].split(',').next(), "the count cannot change");
            lines[1] = figures;
        }
        let (model, form) = lines[0].split_once(' ').unwrap_or((lines[0], ""));
        let today = cases::run(model, form, &lines[1..]);
        if today != lines[1..] {
            changed.push(format!("{case}\n-- is now --\n{}", today.join("\n")));
        }
    }
    assert!(changed.is_empty(), "{} cases changed:\n\n{}", changed.len(), changed.join("\n\n"));
}
