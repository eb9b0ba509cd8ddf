//! Generic iteration outside constraint programming: a compiler's liveness analysis.
//!
//! A variable is live before a statement when some path from there reads it before writing it.

use csp_runtime::scheduler::{IterationError, generic_iteration};
use std::cmp::Ordering;
use std::collections::BTreeSet;

struct Statement {
    text: &'static str,
    reads: &'static str,
    writes: &'static str,
    successors: &'static [usize],
}

#[rustfmt::skip]
const PROGRAM: [Statement; 6] = [
    Statement { text: "a = 0",           reads: "",   writes: "a", successors: &[1] },
    Statement { text: "b = a + 1",       reads: "a",  writes: "b", successors: &[2] },
    Statement { text: "c = c + b",       reads: "bc", writes: "c", successors: &[3] },
    Statement { text: "a = b * 2",       reads: "b",  writes: "a", successors: &[4] },
    Statement { text: "if a < 9 goto 1", reads: "a",  writes: "",  successors: &[1, 5] },
    Statement { text: "return c",        reads: "c",  writes: "",  successors: &[] },
];

/// Pairs of a statement and a variable that is live before it, ordered by inclusion.
#[derive(Clone, Default, PartialEq)]
struct Liveness(BTreeSet<(usize, char)>);

impl PartialOrd for Liveness {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self.0.is_subset(&other.0), other.0.is_subset(&self.0)) {
            (true, true) => Some(Ordering::Equal),
            (true, false) => Some(Ordering::Less),
            (false, true) => Some(Ordering::Greater),
            (false, false) => None,
        }
    }
}

impl Liveness {
    fn before(&self, line: usize) -> impl Iterator<Item = char> {
        self.0.iter().filter(move |fact| fact.0 == line).map(|fact| fact.1)
    }

    /// Adds what the statement at `line` reads, and what is live after it unless it writes that.
    fn transfer(&self, line: usize) -> Self {
        let statement = &PROGRAM[line];
        let after = statement.successors.iter().flat_map(|&next| self.before(next));
        let live = after.filter(|&name| !statement.writes.contains(name));
        let mut facts = self.clone();
        facts.0.extend(live.chain(statement.reads.chars()).map(|name| (line, name)));
        facts
    }
}

fn main() -> Result<(), IterationError> {
    let lines = 0..PROGRAM.len();
    let transfers: Vec<_> = lines.clone().map(|line| move |facts: &Liveness| facts.transfer(line)).collect();
    // A new fact about a statement matters to its predecessors only.
    let liveness = generic_iteration(Liveness::default(), &transfers, |changed, _, _| {
        lines.clone().filter(move |&line| PROGRAM[line].successors.contains(&changed))
    })?;

    let live: Vec<String> = lines.map(|line| liveness.before(line).collect()).collect();
    for (line, statement) in PROGRAM.iter().enumerate() {
        println!("{line}: {:16} live: {}", statement.text, live[line]);
    }
    assert_eq!(live, ["c", "ac", "bc", "bc", "ac", "c"]);
    Ok(())
}
