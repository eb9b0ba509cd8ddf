//! What the relaxation asks of probing. Propagation sees what the rows miss, and its implications become cuts.
//!
//! Only the columns that are fractional at the root are probed, each once.

use super::Relaxation;
use super::cuts::Implication;
use super::pool::bounds;
use crate::engine::Column;
use crate::sort;
use crate::store::{Atom, Explained, Op, VarId};

/// A column that is nearer to a bound is unlikely to be in a deep cut.
const LEAST_FRACTION: f64 = 0.01;
/// The most implications that are kept. Each round of cuts reads them all.
const MOST_IMPLICATIONS: usize = 1 << 17;
/// The work that probing may do beyond as much as the simplex has.
const ADVANCE: u64 = 2_000_000;

#[derive(Clone, Default)]
pub(super) struct Probes {
    is_asked: Vec<bool>,
    /// The literals that are still to be probed, each with its atom.
    due: Vec<(u32, Atom)>,
    pub implications: Vec<Implication>,
    /// The pairs of literals that have been found to exclude each other since the last round of cuts.
    pub conflicts: Vec<(u32, u32)>,
    work: u64,
}

impl Relaxation {
    /// At the root: asks for probes of the columns with two values that are fractional. True if any is new.
    pub(super) fn ask_for_probes(&mut self) -> bool {
        let Self { pool, probes, simplex, .. } = self;
        probes.is_asked.resize(pool.columns.len(), false);
        if probes.work > ADVANCE + simplex.work() || probes.implications.len() > MOST_IMPLICATIONS {
            return false;
        }
        for (at, (value, &(lo, hi))) in simplex.values().iter().zip(&pool.root).enumerate() {
            let high = match pool.columns[at] {
                _ if hi.abs_diff(lo) != 1 || (value - value.round()).abs() < LEAST_FRACTION => continue,
                Column::Hidden(_) => continue,
                Column::Value(x) => x.ge(hi),
                Column::Truth(atom) => atom,
            };
            if !std::mem::replace(&mut probes.is_asked[at], true) {
                probes.due.extend([(2 * at as u32, high), (2 * at as u32 + 1, !high)]);
            }
        }
        !probes.due.is_empty()
    }

    /// A literal and its atom, if one is to be probed.
    pub fn next_probe(&mut self) -> Option<(u32, Atom)> {
        self.probes.due.pop().filter(|_| self.probes.work <= ADVANCE + self.simplex.work())
    }

    /// Notes a probe's `work`, and unless it has failed, the bounds that `store` has drawn from its `literal`.
    pub fn end_probe(&mut self, literal: Option<u32>, work: u64, store: &mut Explained) {
        self.probes.work += work;
        let Some(literal) = literal else { return };
        let (own, group) = match self.pool.columns[literal as usize / 2] {
            Column::Truth(Atom { var, op: Op::Eq, .. }) if literal.is_multiple_of(2) => {
                (var, 1 << 32 | u64::from(var.0))
            }
            Column::Truth(Atom { var, .. }) | Column::Value(var) => (var, literal.into()),
            Column::Hidden(_) => return,
        };
        let variable = |x: VarId| store.meaning(x).map_or(x, |meaning| meaning.0);
        let mut changed: Vec<VarId> = store.trail().iter().map(|entry| variable(entry.side.var())).collect();
        sort::unstable(&mut changed);
        changed.dedup();
        for x in changed.into_iter().filter(|&x| x != own && x.index() + 1 < self.starts.len()) {
            for &column in &self.by_variable[self.starts[x.index()] as usize..self.starts[x.index() + 1] as usize] {
                let (now, root) = (bounds(self.pool.columns[column as usize], store), self.pool.root[column as usize]);
                store.work += 4;
                for (sign, least, before) in [(1, now.0, root.0), (-1, -now.1, -root.1)] {
                    if least > before && self.probes.implications.len() <= MOST_IMPLICATIONS {
                        self.probes.implications.push(Implication { column, sign, group, literal, least });
                        let denied = (literal, 2 * column + u32::from(sign > 0));
                        self.probes.conflicts.extend((root.1.abs_diff(root.0) == 1).then_some(denied));
                    }
                }
            }
        }
    }
}
