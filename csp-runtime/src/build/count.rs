//! Counting atoms. Counts of different values among the same variables share their work.

use super::parts::LONGEST_WHOLE;
use super::{Builder, Goal};
use crate::data::Fault;
use crate::domain::{Atom, Op, Var, VarId};
use crate::propagators::count::Count;
use crate::propagators::tally::Tally;
use crate::sort;

/// Shorter lists, and fewer values, are counted faster one value at a time.
const SHORTEST: usize = 8;
const FEWEST_VALUES: usize = 4;

/// Lists of variables, each with a value that is counted among them and the result.
pub(super) type Tallies = Vec<(Vec<VarId>, (i64, Var))>;

impl Builder {
    /// How many of `atoms` hold.
    pub fn count(&mut self, mut atoms: Vec<Atom>) -> Result<Var, Fault> {
        atoms.iter_mut().for_each(|atom| *atom = self.simplified(*atom));
        atoms.retain(|&atom| atom != Atom::FALSE);
        let sure = atoms.iter().filter(|&&atom| atom == Atom::TRUE).count();
        if sure == atoms.len() {
            return self.constant(sure as i128);
        } else if atoms.len() > LONGEST_WHOLE {
            return self.count_in_parts(&atoms);
        }
        let result = self.result(sure as i128, atoms.len() as i128)?;
        let is_occurrence = atoms.iter().all(|atom| atom.op == Op::Eq && atom.value == atoms[0].value);
        if self.is_plain() && is_occurrence && atoms.len() >= SHORTEST {
            let defined = self.is_fresh(result.id());
            self.tallies.push((atoms.iter().map(|atom| atom.var).collect(), (atoms[0].value, result)));
            self.tallied.extend(defined.then_some(result.id()));
            return Ok(result);
        }
        self.post_count(atoms, result, self.is_fresh(result.id()));
        Ok(result)
    }

    fn post_count(&mut self, atoms: Vec<Atom>, result: Var, is_fresh: bool) {
        if self.quick_count(&atoms, result, is_fresh).is_none() {
            let known = self.cells([0, 0]);
            self.post(Goal::HOLDS, Count { atoms: atoms.into(), result, known });
            if is_fresh {
                self.mark_defined(result.id());
            }
        }
    }

    /// Posts the counts that were held back.
    pub(super) fn finish_counts(&mut self) {
        let mut tallies = std::mem::take(&mut self.tallies);
        sort::by(&mut tallies, PartialOrd::lt);
        for same_list in tallies.chunk_by(|a, b| a.0 == b.0) {
            let (ids, counted) = (&same_list[0].0, same_list.iter().map(|tally| tally.1).collect::<Vec<_>>());
            let span = counted[counted.len() - 1].0.abs_diff(counted[0].0);
            let are_distinct = counted.windows(2).all(|pair| pair[0].0 != pair[1].0);
            if are_distinct && counted.len() >= FEWEST_VALUES && span < 16 * counted.len() as u64 {
                let xs: Vec<Var> = ids.iter().copied().map(Var::from).collect();
                for part in Tally::parts(&xs, &counted, |count| self.cells(std::iter::repeat_n(0, count))) {
                    self.post(Goal::HOLDS, part);
                }
                continue;
            }
            for (value, result) in counted {
                let is_fresh = self.tallied.binary_search(&result.id()).is_ok();
                self.post_count(ids.iter().map(|&x| x.eq(value)).collect(), result, is_fresh);
            }
        }
    }
}
