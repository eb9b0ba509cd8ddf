//! A first solution that keeps as much of what is preferred as is cheap to keep.
//!
//! It assumes all of it, and gives up the members of each clash, until a solution is left. Then it takes back each that
//! it can.

use super::Incumbent;
use crate::engine::{Budget, Stopped, Strategy};
use crate::search::Assignment;
use crate::search::learning::{Answer, Learner};
use crate::sort;
use crate::store::Atom;

/// The conflicts of one search for the first solution, and of one that takes an atom back.
const CONFLICTS: u64 = 2000;
const BRIEF: u64 = 100;
/// The work of each half, beyond some for each atom: a quarter of a second or so. After that the atoms only guide
/// search.
const EFFORT: u64 = 80_000_000;

pub fn keep_most(
    learner: &mut Learner,
    preferred: &[Atom],
    incumbent: &mut Incumbent<'_>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    incumbent.strategy = Strategy::Hint;
    let effort = EFFORT + 2000 * preferred.len() as u64;
    let (mut kept, mut dropped, end) = (preferred.to_vec(), Vec::new(), budget.work() + effort);
    loop {
        learner.prefer(preferred);
        if budget.work() > end || learner.is_refuted() {
            return Ok(());
        }
        let mut clash = match learner.solve(&kept, CONFLICTS, budget)? {
            Answer::Solution => break,
            Answer::Refuted => learner.core(&kept),
            _ if kept.is_empty() => return Ok(()),
            // What is too hard to decide is left to the later half.
            _ => (kept.len() / 2..kept.len()).collect(),
        };
        while let Some(at) = clash.pop() {
            dropped.push(kept.remove(at));
        }
    }
    let (mut values, mut solution, mut result, end) =
        (Vec::new(), Assignment::default(), Ok(()), budget.work() + effort);
    learner.read_all(&mut values);
    learner.read(&mut solution);
    sort::unstable(&mut dropped);
    for &atom in preferred.iter().filter(|atom| dropped.binary_search(atom).is_ok()) {
        kept.push(atom);
        if atom.accepts(values[atom.var.index()]) {
            continue;
        }
        learner.prefer(preferred);
        let answer = if budget.work() < end { learner.solve(&kept, BRIEF, budget) } else { Ok(Answer::Undecided) };
        match answer {
            Ok(Answer::Solution) => {
                learner.read_all(&mut values);
                learner.read(&mut solution);
            }
            Ok(_) => _ = kept.pop(),
            Err(Stopped) => {
                result = Err(Stopped);
                break;
            }
        }
    }
    incumbent.offer(solution, budget).and(result)
}
