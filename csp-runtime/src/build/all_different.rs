//! `all_different`, and the disequalities that the stores apply themselves.

use super::{Builder, Consistency, Goal};
use crate::data::Fault;
use crate::domain::{Atom, Var};
use crate::propagators::all_different::{ByBounds, ByDomain, ByValue, Short};
use crate::propagators::linear::Relation;
use crate::sort;

/// The longest list that is linked pair by pair.
const LONGEST_GROUP: usize = 256;
/// The most pairs that groups of more than two may link in all.
const PAIR_BUDGET: usize = 1 << 21;
/// The longest list that is reified pair by pair, so that its negation prunes too.
const LONGEST_DECOMPOSED: usize = 32;

impl Builder {
    /// Hands distinct views that must all differ to the store, if it may take them.
    pub(super) fn link(&mut self, xs: &[Var]) -> bool {
        let pairs = if xs.len() == 2 { 0 } else { xs.len() * xs.len() / 2 };
        let fits = self.merges() && xs.len() <= LONGEST_GROUP && self.linked_pairs + pairs <= PAIR_BUDGET;
        if fits {
            self.linked_pairs += pairs;
            let disequalities = &mut self.initial.disequalities;
            disequalities.members.extend(xs);
            disequalities.ends.push(disequalities.members.len() as u32);
        }
        fits
    }

    /// Posts `all_different(xs)`.
    pub fn all_different(&mut self, goal: Goal, consistency: Consistency, xs: &[Var]) -> Result<Atom, Fault> {
        let mut sorted = xs.to_vec();
        sort::unstable(&mut sorted);
        let repeated = sorted.windows(2).any(|pair| pair[0] == pair[1]);
        if repeated || xs.len() < 2 {
            return Ok(self.literal(goal, Atom::constant(!repeated)));
        }
        let truth = if goal == Goal::HOLDS && self.link(xs) {
            Atom::TRUE
        } else if goal == Goal::Reified && xs.len() <= LONGEST_DECOMPOSED {
            let pairs = (0..xs.len()).flat_map(|i| xs[..i].iter().map(move |&y| (xs[i], y)));
            let apart = pairs.map(|(x, y)| self.relate(goal, x, Relation::NotEqual, y)).collect::<Result<_, _>>()?;
            self.all(goal, apart)
        } else {
            let done = self.cells([0]);
            self.post(goal, ByValue { xs: xs.into(), done })
        };
        // For two variables, removing the value of a fixed one is all there is to do.
        match consistency {
            Consistency::Bounds if xs.len() > 2 => _ = self.post(goal.given(truth), ByBounds::new(xs)),
            Consistency::Domain if xs.len() > 2 => self.match_values(goal.given(truth), xs),
            _ => {}
        }
        Ok(truth)
    }

    /// Posts the matching of `all_different` by domain, which leaves fixed values to the caller.
    pub(super) fn match_values(&mut self, goal: Goal, xs: &[Var]) {
        let propagator = ByDomain::new(xs, self.hull(xs));
        if xs.len() <= Short::LONGEST {
            self.post(goal, Short(propagator))
        } else {
            self.post(goal, propagator)
        };
    }

    /// The least and the greatest value that any of `xs` was declared with.
    pub(super) fn hull(&self, xs: &[Var]) -> (i64, i64) {
        xs.iter().map(|&x| self.bounds(x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
    }
}
