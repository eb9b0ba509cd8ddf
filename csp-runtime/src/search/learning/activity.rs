//! Which literals took part in recent conflicts.

use crate::store::{Buckets, Domains, Explained, Literal, Side};

const ABSENT: u32 = u32::MAX;

/// A bucket of a variable's lower bounds, stood for by the one that was last in a conflict.
#[derive(Clone, Copy)]
struct Candidate {
    literal: Literal,
    /// Its place in the heap.
    place: u32,
    activity: f64,
}

/// Literals by activity: each conflict adds to those in it, and more than the conflict before.
#[derive(Clone)]
pub struct Activity {
    buckets: Buckets,
    candidates: Vec<Candidate>,
    heap: Vec<u32>,
    /// For each level, the candidates that left the heap because it decided them.
    decided: Vec<Vec<u32>>,
    /// No level from this one on has any.
    depth: usize,
    increment: f64,
}

impl Activity {
    pub fn new() -> Self {
        let (candidates, heap, decided) = Default::default();
        Self { buckets: Buckets::default(), candidates, heap, decided, depth: 0, increment: 1.0 }
    }

    /// Adds one conflict's worth to the activity of `literal` and of its negation.
    #[inline]
    pub fn bump(&mut self, store: &Explained, literal: Literal) {
        let literal = if literal.side.is_upper() { !literal } else { literal };
        let x = literal.side.var();
        let index = self.buckets.bucket(x.index(), literal.bound, || store.root_bounds(x));
        if index >= self.candidates.len() {
            let unused = Candidate { literal: Side::default().at_least(0), place: ABSENT, activity: 0.0 };
            self.candidates.resize(self.buckets.len(), unused);
        }
        let candidate = &mut self.candidates[index];
        candidate.activity += self.increment;
        let changed = std::mem::replace(&mut candidate.literal, literal) != literal;
        match candidate.place {
            ABSENT if changed => self.insert(index as u32),
            ABSENT => {}
            place => self.rise(place as usize, index as u32),
        }
    }

    /// Makes all activity so far count for `factor` of what it did.
    pub fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > 1e100 {
            self.candidates.iter_mut().for_each(|candidate| candidate.activity *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    /// The most active lower bound that is open.
    pub fn best(&mut self, store: &Explained) -> Option<Literal> {
        loop {
            let index = *self.heap.first()?;
            let literal = self.candidates[index as usize].literal;
            let Some(decided) = [literal, !literal].into_iter().find(|&literal| store.holds(literal)) else {
                return Some(literal);
            };
            self.pop();
            if let Some(position) = store.position(decided) {
                let level = store.trail()[position].level as usize;
                self.depth = self.depth.max(level + 1);
                self.decided.resize_with(self.decided.len().max(self.depth), Vec::new);
                self.decided[level].push(index);
            }
        }
    }

    /// Takes back the candidates that were decided above `level`.
    pub fn backtrack(&mut self, level: usize) {
        while self.depth > level + 1 {
            self.depth -= 1;
            while let Some(index) = self.decided[self.depth].pop() {
                if self.candidates[index as usize].place == ABSENT {
                    self.insert(index);
                }
            }
        }
    }

    fn insert(&mut self, index: u32) {
        self.heap.push(index);
        self.rise(self.heap.len() - 1, index);
    }

    #[inline]
    fn activity(&self, index: u32) -> f64 {
        self.candidates[index as usize].activity
    }

    #[inline]
    fn put(&mut self, place: usize, index: u32) {
        self.heap[place] = index;
        self.candidates[index as usize].place = place as u32;
    }

    fn rise(&mut self, mut place: usize, index: u32) {
        while place > 0 && self.activity(self.heap[(place - 1) / 2]) < self.activity(index) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, index);
    }

    fn pop(&mut self) {
        let top = self.heap.swap_remove(0);
        self.candidates[top as usize].place = ABSENT;
        let Some(&index) = self.heap.first() else { return };
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let right = self.heap.get(2 * place + 2).is_some_and(|&right| self.activity(right) > self.activity(left));
            let child = 2 * place + 1 + usize::from(right);
            if self.activity(self.heap[child]) <= self.activity(index) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, index);
    }
}
