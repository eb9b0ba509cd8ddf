//! Learned clauses and the model's longer ones, each watched at two literals.
//!
//! A side's watches are in [`Buckets`] by the bound that falsifies their literal, so a change
//! looks only at those that it may have passed.

use super::{Buckets, Cause, Explained, Literal, NONE, Side};
use crate::sort;
use crate::store::Step;

/// A longer clause is searched round from where it last had a literal to watch (Gent, 2013). In a shorter one, fetching
/// that place would cost more than it saves.
const LONG: usize = 64;

#[derive(Clone, Copy, Debug)]
struct Watch {
    /// The bound at which the watched literal becomes false.
    threshold: i64,
    /// Another literal of the clause; while it is true the clause need not be read.
    blocker: Literal,
    clause: u32,
}

/// What is known of a clause's worth.
#[derive(Clone, Copy, Debug)]
struct Header {
    start: u32,
    /// How many levels its literals were on when it was learned; 0 if the model states it.
    glue: u32,
    /// How much it has taken part in conflicts, with the recent ones counting most.
    activity: f32,
    /// If it is long: where among its unwatched literals the last search for one ended.
    resume: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Clauses {
    /// The literals of every clause, each after a pseudo-literal with its length and number.
    arena: Vec<Literal>,
    headers: Vec<Header>,
    /// How many of the first headers and literals are of the model's own clauses.
    stated: (usize, usize),
    buckets: Buckets,
    watches: Vec<Vec<Watch>>,
}

impl Clauses {
    #[inline]
    pub fn get(&self, clause: u32) -> &[Literal] {
        let start = clause as usize + 1;
        &self.arena[start..start + self.arena[clause as usize].side.index()]
    }

    #[inline]
    pub fn watch_lists(&self) -> usize {
        self.watches.len()
    }

    fn watch(&mut self, root: &[i64], literal: Literal, blocker: Literal, clause: u32) {
        let Literal { side, bound: threshold } = !literal;
        let range = || (root[side.index()], -root[side.opposite().index()]);
        let bucket = self.buckets.bucket(side.index(), threshold, range);
        if bucket >= self.watches.len() {
            self.watches.resize_with(self.buckets.len(), Vec::new);
        }
        self.watches[bucket].push(Watch { threshold, blocker, clause });
    }

    /// Adds one that is never dropped. Those come first.
    pub fn add_stated(&mut self, root: &[i64], literals: &[Literal]) {
        self.add(root, literals, 0, 0.0);
        self.stated = (self.headers.len(), self.arena.len());
    }

    fn add(&mut self, root: &[i64], literals: &[Literal], glue: u32, activity: f32) -> u32 {
        let start = self.arena.len() as u32;
        self.arena.push(Side(literals.len() as u32).at_least(self.headers.len() as i64));
        self.arena.extend_from_slice(literals);
        self.headers.push(Header { start, glue, activity, resume: 0 });
        self.watch(root, literals[0], literals[1], start);
        self.watch(root, literals[1], literals[0], start);
        start
    }
}

impl Explained {
    /// How many learned clauses there are, and how many literals they have.
    pub(crate) fn clause_counts(&self) -> (usize, usize) {
        (self.clauses.headers.len() - self.clauses.stated.0, self.clauses.arena.len() - self.clauses.stated.1)
    }

    /// The learned clauses, but for those of one literal, which hold at the root.
    #[cfg(any(test, feature = "harness"))]
    pub(crate) fn learned(&self) -> impl Iterator<Item = &[Literal]> {
        self.clauses.headers.iter().map(|header| self.clauses.get(header.start))
    }

    /// Adds a clause and asserts its first literal. The others are false, the second latest of them.
    pub(crate) fn learn(&mut self, literals: &[Literal], glue: u32) -> Step {
        let cause = match literals {
            [_] => self.given_since(self.given.len(), NONE),
            _ => Cause::Clause(self.clauses.add(&self.root, literals, glue, 1.0)),
        };
        self.imply(literals[0], cause)
    }

    /// At the root's fixpoint: adds a clause of at least two open literals.
    pub(crate) fn adopt(&mut self, literals: &[Literal]) {
        self.clauses.add(&self.root, literals, literals.len() as u32, 1.0);
    }

    /// Notes that the cause of an entry took part in a conflict.
    #[inline]
    pub(crate) fn credit(&mut self, position: usize) {
        if let Cause::Clause(clause) = self.trail[position].cause {
            self.clauses.headers[self.clauses.arena[clause as usize].bound as usize].activity += 1.0;
        }
    }

    pub(super) fn forget_clauses(&mut self) {
        self.reduce_clauses(0, 0);
    }

    /// At the root's fixpoint: keeps the best clauses, up to `count` with `size` literals in all,
    /// and takes what the root has decided out of them.
    pub(crate) fn reduce_clauses(&mut self, count: usize, size: usize) {
        let mut old = std::mem::take(&mut self.clauses);
        let worth = |header: &Header| (header.activity + 0.1) / (header.glue * header.glue) as f32;
        sort::by(&mut old.headers[old.stated.0..], |a, b| worth(b).total_cmp(&worth(a)).is_lt());
        let mut open = Vec::new();
        for header in &old.headers {
            let (literals, counts) = (old.get(header.start), self.clause_counts());
            if header.glue > 0 && (counts.0 >= count || counts.1 >= size) {
                break;
            }
            open.clear();
            open.extend(literals.iter().filter(|&&literal| !self.holds(!literal)));
            if open.iter().any(|&literal| self.holds(literal)) {
            } else if header.glue == 0 {
                self.clauses.add_stated(&self.root, &open);
            } else {
                self.clauses.add(&self.root, &open, header.glue, header.activity / 2.0);
            }
        }
        self.work += old.arena.len();
    }

    /// Visits the clauses that watch a literal which became false when `side` went from `old` to `bound`.
    #[inline]
    pub(super) fn apply_clauses(&mut self, side: Side, old: i64, bound: i64) -> Step {
        for bucket in self.clauses.buckets.between(side.index(), old + 1, bound) {
            if !self.clauses.watches[bucket].is_empty() {
                // A clause has one literal on a side, so no watch moves into the list while it is out.
                let mut watches = std::mem::take(&mut self.clauses.watches[bucket]);
                self.work += 2 * watches.len();
                let result = self.visit(&mut watches, side.opposite(), old, bound);
                self.clauses.watches[bucket] = watches;
                result?;
            }
        }
        Ok(())
    }

    #[inline]
    fn visit(&mut self, watches: &mut Vec<Watch>, falsified: Side, old: i64, bound: i64) -> Step {
        let mut next = 0;
        while let Some(watch) = watches.get_mut(next) {
            next += 1;
            let bounds = self.bounds.as_slice();
            let holds = |literal: Literal| bounds[literal.side.index()] >= literal.bound;
            if holds(watch.blocker) || watch.threshold > bound || watch.threshold <= old {
                continue;
            }
            let (clause, start) = (watch.clause, watch.clause as usize + 1);
            let (len, number) =
                (self.clauses.arena[start - 1].side.index(), self.clauses.arena[start - 1].bound as usize);
            let [first, second, rest @ ..] = &mut self.clauses.arena[start..start + len] else { continue };
            if first.side == falsified {
                std::mem::swap(first, second);
            }
            let first = *first;
            watch.blocker = first;
            if holds(first) {
                continue;
            }
            let is_open = |literal: &Literal| !holds(!*literal);
            let found = if len <= LONG {
                rest.iter().position(is_open)
            } else {
                let resume = &mut self.clauses.headers[number].resume;
                let (before, after) = rest.split_at(*resume as usize);
                let found = after
                    .iter()
                    .position(is_open)
                    .map(|at| before.len() + at)
                    .or_else(|| before.iter().position(is_open));
                found.inspect(|&at| *resume = at as u32)
            };
            match found.map(|at| &mut rest[at]) {
                Some(other) if holds(*other) => watch.blocker = *other,
                Some(other) => {
                    std::mem::swap(second, other);
                    let second = *second;
                    self.clauses.watch(&self.root, second, first, clause);
                    next -= 1;
                    watches.swap_remove(next);
                }
                None => self.imply(first, Cause::Clause(clause))?,
            }
        }
        Ok(())
    }
}
