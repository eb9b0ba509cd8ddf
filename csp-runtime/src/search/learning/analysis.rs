//! Conflict analysis: from a failure to a clause that prevents it.

use std::collections::BinaryHeap;

use crate::store::{Atom, Cause, Explained, Explainer, Literal};

/// How many reasons deep minimisation looks.
const DEPTH: u32 = 24;
/// How many literals of reasons it looks at, for each literal of the clause.
const EFFORT: usize = 32;

/// What one analysis knows of an entry of the trail. It is stale unless `stamp` is the current one.
#[derive(Clone, Copy, Default)]
struct Mark {
    stamp: u64,
    /// While resolving, the bound that is needed of it; while minimising, the one that was tried.
    bound: i64,
    /// Whether the clause implies that bound.
    implied: bool,
}

/// The analysis of one conflict after another, and the room that it works in.
#[derive(Clone, Default)]
pub struct Analysis {
    /// The clause that was learned: the literal that it asserts, and then the latest of the others.
    pub clause: Vec<Literal>,
    /// The true literals that the conflict was traced through, with those that the clause denies.
    pub involved: Vec<Literal>,
    /// On how many levels the clause has literals.
    pub glue: u32,
    /// The level on which its first literal is false.
    pub level: usize,
    /// How many literals of reasons this analysis has seen, and at how many minimisation gives up.
    seen: usize,
    most_seen: usize,
    stamp: u64,
    marks: Vec<Mark>,
    /// The positions that are still to be explained.
    frontier: BinaryHeap<u32>,
    /// The positions whose literals the clause denies.
    kept: Vec<u32>,
    /// For each side, the one of `kept` that is on it, with its bound and a stamp.
    sides: Vec<(u64, u32, i64)>,
    /// For each level, the stamp of the last clause that had a literal on it.
    levels: Vec<u64>,
    literals: Vec<Literal>,
    atoms: Vec<Atom>,
}

impl Analysis {
    /// Resolves the store's failure back to its first unique implication point. Gives the level
    /// at which the clause asserts, or `None` if the failure depends on no decision.
    pub fn analyse(&mut self, store: &mut Explained, explainer: Explainer<'_>) -> Option<usize> {
        self.begin(store);
        store.conflict(explainer, &mut self.atoms, &mut self.literals);
        let level = |store: &Explained, position: u32| store.trail()[position as usize].level;
        loop {
            self.extend_frontier(store);
            let last = self.frontier.pop()?;
            // Weakened reasons may skip a level altogether, so the level is not fixed beforehand.
            if self.frontier.peek().is_none_or(|&next| level(store, next) < level(store, last)) {
                self.level = level(store, last) as usize;
                self.kept.clear();
                self.kept.extend(self.frontier.drain().chain([last]));
                break;
            }
            let literal = self.needed(store, last);
            self.involved.push(literal);
            store.credit(last as usize);
            store.reason(last as usize, literal, explainer, &mut self.atoms, &mut self.literals);
        }
        self.minimise(store, explainer);
        store.work += 8 * self.seen;
        let levels = self.kept.chunk_by(|&a, &b| level(store, a) == level(store, b));
        self.glue = levels.count() as u32;
        Some(self.kept.iter().rev().nth(1).map_or(0, |&second| level(store, second) as usize))
    }

    /// The levels whose decisions imply the true `atom`, each less one, in increasing order.
    pub fn decisions_behind(&mut self, store: &Explained, atom: Atom, explainer: Explainer<'_>) -> Vec<usize> {
        self.begin(store);
        store.now().literals(atom, &mut self.literals);
        let mut levels = Vec::new();
        loop {
            self.extend_frontier(store);
            let Some(last) = self.frontier.pop() else { break };
            let entry = store.trail()[last as usize];
            if entry.cause == Cause::Decision {
                levels.push(entry.level as usize - 1);
            }
            store.reason(last as usize, self.needed(store, last), explainer, &mut self.atoms, &mut self.literals);
        }
        levels.reverse();
        levels
    }

    fn begin(&mut self, store: &Explained) {
        self.stamp += 1;
        self.marks.resize(self.marks.len().max(store.trail().len()), Mark::default());
        self.sides.resize(2 * store.variables(), (0, 0, 0));
        self.levels.resize(self.levels.len().max(store.level() + 1), 0);
        self.involved.clear();
        self.seen = 0;
    }

    fn needed(&self, store: &Explained, position: u32) -> Literal {
        store.trail()[position as usize].side.at_least(self.marks[position as usize].bound)
    }

    /// Moves `literals` to the frontier.
    #[inline]
    fn extend_frontier(&mut self, store: &Explained) {
        self.seen += self.literals.len();
        for literal in self.literals.drain(..) {
            let Some(position) = store.position(literal) else { continue };
            let mark = &mut self.marks[position];
            if mark.stamp == self.stamp {
                mark.bound = mark.bound.max(literal.bound);
            } else if store.trail()[position].level > 0 {
                *mark = Mark { stamp: self.stamp, bound: literal.bound, implied: false };
                self.frontier.push(position as u32);
            }
        }
    }

    /// Makes the clause from `kept`, without the literals that the others imply.
    fn minimise(&mut self, store: &Explained, explainer: Explainer<'_>) {
        self.stamp += 1;
        let mut kept = std::mem::take(&mut self.kept);
        kept.sort_unstable();
        for &position in &kept {
            let entry = &store.trail()[position as usize];
            self.sides[entry.side.index()] = (self.stamp, position, self.marks[position as usize].bound);
            self.levels[entry.level as usize] = self.stamp;
        }
        self.most_seen = self.seen + EFFORT * kept.len();
        let asserted = kept[kept.len() - 1];
        self.clause.clear();
        // In the order of the trail, each leaning only on earlier ones, so that no two justify each other.
        kept.retain(|&position| {
            let side = store.trail()[position as usize].side;
            let (_, strongest, bound) = self.sides[side.index()];
            if strongest != position {
                return false;
            }
            let literal = side.at_least(bound);
            self.involved.push(literal);
            let needed =
                position == asserted || !self.follows(store, explainer, position as usize, literal, position, 0);
            self.clause.extend(needed.then_some(!literal));
            needed
        });
        self.clause.reverse();
        self.kept = kept;
    }

    /// Whether the reason of `literal`, at `position`, follows from the clause's literals before `limit`.
    fn follows(
        &mut self,
        store: &Explained,
        explainer: Explainer<'_>,
        position: usize,
        literal: Literal,
        limit: u32,
        depth: u32,
    ) -> bool {
        let entry = &store.trail()[position];
        if entry.cause == Cause::Decision
            || depth > DEPTH
            || self.seen > self.most_seen
            || self.levels[entry.level as usize] != self.stamp
        {
            return false;
        }
        let start = self.literals.len();
        store.reason(position, literal, explainer, &mut self.atoms, &mut self.literals);
        self.seen += self.literals.len() - start;
        let follows = (start..self.literals.len()).all(|index| {
            let premise = self.literals[index];
            let (stamp, at, bound) = self.sides[premise.side.index()];
            if stamp == self.stamp && at < limit && bound >= premise.bound {
                return true;
            }
            let Some(position) = store.position(premise) else { return true };
            let mark = self.marks[position];
            if mark.stamp == self.stamp && (!mark.implied || mark.bound >= premise.bound) {
                return mark.implied;
            }
            let implied = self.follows(store, explainer, position, premise, limit, depth + 1);
            self.marks[position] = Mark { stamp: self.stamp, bound: premise.bound, implied };
            implied
        });
        self.literals.truncate(start);
        follows
    }
}
