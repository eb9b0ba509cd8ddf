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

#[test]
fn what_the_release_stored_opens_and_gives_the_same_figures() {
    let mut changed = Vec::new();
    for case in include_str!("fixture.txt").split("\n\n") {
        let lines: Vec<_> = case.lines().collect();
        let (model, form) = lines[0].split_once(' ').unwrap_or((lines[0], ""));
        let today = cases::run(model, form, &lines[1..]);
        if today != lines[1..] {
            changed.push(format!("{case}\n-- is now --\n{}", today.join("\n")));
        }
    }
    assert!(changed.is_empty(), "{} cases changed:\n\n{}", changed.len(), changed.join("\n\n"));
}
