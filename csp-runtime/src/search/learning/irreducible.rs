//! Shrinks a set of assumptions that clash until each one is needed.

// The functions are `#[inline]` so that only the programs that use them compile them.

use super::{Answer, Learner};
use crate::engine::{Budget, Stopped};
use crate::sort;
use crate::store::Atom;

/// An assumption that may be part of a clash.
#[derive(Clone, Copy, Debug)]
pub struct Suspect {
    /// The caller's number for it.
    pub number: usize,
    pub atom: Atom,
    /// What may be taken for granted without it: a selector is off, while a what-if is merely not made.
    pub absent: Atom,
    /// Whether it stays in force until all the others are judged.
    pub is_background: bool,
}

/// Suspects that no solution meets together.
#[derive(Debug)]
pub struct Clash {
    /// Their numbers, in increasing order.
    pub numbers: Vec<usize>,
    /// Whether each has been shown to be needed.
    pub is_minimal: bool,
}

impl Learner {
    /// A minimal clash among `suspects`, or `None` if a solution meets them all. A limit that is
    /// reached after the first clash gives the smallest so far. Only `None` leaves the learner as it was.
    ///
    /// Each suspect in turn is left out. If the others still clash, the refutation says which of
    /// them it used, so most are never tried one by one.
    #[inline]
    pub(crate) fn clash(&mut self, mut open: Vec<Suspect>, budget: &mut Budget) -> Result<Option<Clash>, Stopped> {
        // Neighbours are kept apart. Were a chain such as `x[i] < x[i + 1]` assumed in its own order,
        // each link would move the bounds of all the earlier ones.
        sort::by_key(&mut open, |suspect| (!suspect.is_background, suspect.number.reverse_bits()));
        if !self.refute(&mut open, Atom::TRUE, budget)? {
            return Ok(None);
        }
        let mut numbers = Vec::new();
        while let Some(suspect) = open.pop() {
            match self.refute(&mut open, suspect.absent, budget) {
                Ok(true) => self.restrict(suspect.absent),
                Ok(false) => {
                    self.restrict(suspect.atom);
                    numbers.push(suspect.number);
                }
                Err(Stopped) => {
                    open.push(suspect);
                    break;
                }
            }
        }
        numbers.extend(open.iter().map(|suspect| suspect.number));
        sort::unstable(&mut numbers);
        Ok(Some(Clash { numbers, is_minimal: open.is_empty() }))
    }

    /// Whether `suspects` clash, given `premise`. If so, drops for good those that had no part in it.
    #[inline]
    fn refute(&mut self, suspects: &mut Vec<Suspect>, premise: Atom, budget: &mut Budget) -> Result<bool, Stopped> {
        let atoms: Vec<Atom> = [premise].into_iter().chain(suspects.iter().map(|suspect| suspect.atom)).collect();
        if self.solve(&atoms, u64::MAX, budget)? == Answer::Solution {
            return Ok(false);
        }
        let core = self.core(&atoms);
        let mut position = 0;
        suspects.retain(|suspect| {
            position += 1;
            let stays = suspect.is_background || core.binary_search(&position).is_ok();
            if !stays {
                self.restrict(suspect.absent);
            }
            stays
        });
        Ok(true)
    }
}
