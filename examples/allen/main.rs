//! Temporal reasoning with Allen's relations: what follows from vague statements about a meeting?

mod algebra;
mod model;

use algebra::Allen::*;
use model::{Fact, Timeline};

const NAMES: [&str; 5] = ["the meeting", "Jones", "Brown", "Smith", "White"];
const MEETING: usize = 0;
const JONES: usize = 1;
const BROWN: usize = 2;
const SMITH: usize = 3;
const WHITE: usize = 4;

const FACTS: [Fact; 7] = [
    // Jones is there at the start and leaves before the end.
    (MEETING, &[OverlappedBy, StartedBy], JONES),
    // Brown arrives after the start and stays to the end.
    (MEETING, &[Overlaps, FinishedBy], BROWN),
    // Jones has gone when Brown comes.
    (JONES, &[Before], BROWN),
    // Smith comes in while Jones is there, and leaves while Brown is.
    (JONES, &[Overlaps], SMITH),
    (BROWN, &[OverlappedBy], SMITH),
    // White drops in on the meeting, and arrives as Smith leaves.
    (MEETING, &[Contains], WHITE),
    (SMITH, &[Meets], WHITE),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let timeline = Timeline::new(NAMES.len(), &FACTS)?;
    let domains = timeline.propagate().ok_or("the statements contradict each other")?;
    for (a, first) in NAMES.iter().enumerate() {
        for (b, second) in NAMES.iter().enumerate().skip(a + 1) {
            let ways: Vec<_> = domains.lies[a][b].iter().collect();
            let stated = FACTS.iter().any(|&(i, given, j)| (i, j) == (a, b) && given.len() == ways.len());
            println!("{first:>11} {:<26} {second:<6} {}", format!("{ways:?}"), if stated { "" } else { "(inferred)" });
        }
    }
    println!("{} orders in time fit the statements.", timeline.count()?);
    Ok(())
}
