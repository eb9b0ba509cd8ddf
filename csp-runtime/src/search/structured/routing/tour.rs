//! A symmetric tour with nothing else to it: Lin and Kernighan's chains of 2-opt moves, kicked by double bridges.

use smallvec::SmallVec;

use super::{link, nearest, split, successor};
use crate::engine::Stopped;
use crate::search::structured::{Referee, Search};
use crate::sort;
use crate::structure::Routes;

/// How many of its nearest nodes a new edge may lead to.
const NEIGHBOURS: usize = 8;
/// How many of them are tried at each depth of a chain. Deeper chains find more, and take longer to undo.
const BREADTHS: [usize; 10] = [5, 3, 2, 1, 1, 1, 1, 1, 1, 1];
/// The longest segment that a kick moves. A short one is repaired quickly.
const LONGEST_KICKED: usize = 50;
/// After so many kicks for each node without a better tour, one that makes it worse is kept.
const PATIENCE: usize = 2;

pub struct Tour<'a> {
    routes: &'a Routes,
    near: Vec<Vec<u32>>,
    nodes: Vec<usize>,
    places: Vec<usize>,
    is_reversed: bool,
    length: i64,
    /// The stretches that have been reversed since the last kick, each a first place and a length.
    journal: Vec<(usize, usize)>,
    /// The nodes from which a chain may gain, and the edges that the present chain has added.
    queue: Vec<usize>,
    is_queued: Vec<bool>,
    added: Vec<(usize, usize)>,
    shortest: i64,
    stagnation: usize,
    work: usize,
}

impl<'a> Tour<'a> {
    pub fn new(routes: &'a Routes, referee: &mut Referee<'_>) -> Result<Self, Stopped> {
        let count = routes.len();
        let mut nodes: Vec<usize> = (0..count).collect();
        nodes.swap(0, referee.below(count));
        let mut near = Vec::new();
        for at in 0..count {
            let from = routes.from(nodes[at]);
            let closest = (at + 1..count).min_by_key(|&other| from[nodes[other]]);
            closest.into_iter().for_each(|closest| nodes.swap(at + 1, closest));
            near.push(nearest(routes, at, 0..count, NEIGHBOURS));
            referee.spend(2 * count)?;
        }
        let (journal, queue, added) = Default::default();
        let (places, is_queued) = (vec![0; count], vec![false; count]);
        let mut this = Self {
            routes,
            near,
            nodes,
            places,
            is_reversed: false,
            length: 0,
            journal,
            queue,
            is_queued,
            added,
            shortest: i64::MAX,
            stagnation: 0,
            work: 0,
        };
        this.settle(referee).map(|()| this)
    }

    /// Takes up a new order of the nodes, and makes it locally optimal.
    fn settle(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        (0..self.nodes.len()).for_each(|place| self.places[self.nodes[place]] = place);
        self.length = (0..self.nodes.len()).map(|node| self.distance(node, self.after(node))).sum();
        (0..self.nodes.len()).for_each(|node| self.wake(node));
        self.descend(referee)?;
        self.report(referee)
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> i64 {
        self.routes.from(a)[b]
    }

    #[inline]
    fn beside(&self, node: usize, is_later: bool) -> usize {
        let (place, last) = (self.places[node], self.nodes.len() - 1);
        self.nodes[match is_later {
            true if place == last => 0,
            true => place + 1,
            false => place.checked_sub(1).unwrap_or(last),
        }]
    }

    fn after(&self, node: usize) -> usize {
        self.beside(node, !self.is_reversed)
    }

    fn wake(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_queued[node], true) {
            self.queue.push(node);
        }
    }

    fn reverse(&mut self, (first, length): (usize, usize)) {
        let count = self.nodes.len();
        let (mut left, mut right) = (first, (first + length + count - 1) % count);
        for _ in 0..length / 2 {
            self.nodes.swap(left, right);
            (self.places[self.nodes[left]], self.places[self.nodes[right]]) = (left, right);
            (left, right) = (if left + 1 == count { 0 } else { left + 1 }, right.checked_sub(1).unwrap_or(count - 1));
        }
        self.work += 4 + length / 3;
    }

    /// Reverses the path from `first` to `last`, or the rest of the tour and its direction if that is shorter.
    fn flip(&mut self, first: usize, last: usize) {
        let (count, (first, last)) = (self.nodes.len(), if self.is_reversed { (last, first) } else { (first, last) });
        let length = (self.places[last] + count - self.places[first]) % count + 1;
        let is_long = 2 * length > count;
        let stretch =
            if is_long { ((self.places[last] + 1) % count, count - length) } else { (self.places[first], length) };
        self.is_reversed ^= is_long;
        self.reverse(stretch);
        self.journal.push(stretch);
    }

    fn undo(&mut self) {
        self.journal.pop().into_iter().for_each(|stretch| self.reverse(stretch));
    }

    /// Goes on with a chain that has `gain` once the edge after `base` is gone. True if it has shortened the tour.
    fn chain(&mut self, base: usize, gain: i64, depth: usize) -> bool {
        let (loose, was_reversed) = (self.after(base), self.is_reversed);
        let mut options = SmallVec::<[(i64, usize, usize); NEIGHBOURS]>::new();
        for to in self.near[loose].iter().map(|&to| to as usize).take_while(|&to| self.distance(loose, to) < gain) {
            let cut = self.beside(to, self.is_reversed);
            if to != base && cut != loose && !self.added.iter().any(|&edge| edge == (to, cut) || edge == (cut, to)) {
                options.push((self.distance(loose, to) - self.distance(to, cut), to, cut));
            }
        }
        self.work += 20 + 8 * options.len();
        sort::unstable(&mut options);
        for (loss, to, cut) in options.into_iter().take(BREADTHS[depth]) {
            let closed = gain - loss - self.distance(cut, base);
            if closed <= 0 && depth + 1 == BREADTHS.len() {
                continue;
            }
            self.flip(loose, cut);
            self.added.push((loose, to));
            self.length -= closed.max(0);
            let has_gained = closed > 0 || self.chain(base, gain - loss, depth + 1);
            self.added.pop();
            if has_gained {
                [base, loose, to, cut].into_iter().for_each(|node| self.wake(node));
                return true;
            }
            self.undo();
            self.is_reversed = was_reversed;
        }
        false
    }

    fn descend(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        while let Some(base) = self.queue.pop() {
            self.is_queued[base] = false;
            for _direction in 0..2 {
                self.is_reversed ^= true;
                self.chain(base, self.distance(base, self.after(base)), 0);
            }
            referee.spend(std::mem::take(&mut self.work))?;
        }
        Ok(())
    }

    /// Swaps two segments that follow each other.
    fn kick(&mut self, referee: &mut Referee<'_>) {
        let count = self.nodes.len();
        let (start, [first, second]) =
            (referee.below(count), [(); 2].map(|()| 1 + referee.below(LONGEST_KICKED.min(count / 3))));
        let ends =
            [0, 1, first, first + 1, first + second, first + second + 1].map(|step| self.nodes[(start + step) % count]);
        let sum = |pairs: [(usize, usize); 3]| pairs.iter().map(|&(a, b)| self.distance(ends[a], ends[b])).sum::<i64>();
        self.length += sum([(0, 3), (4, 1), (2, 5)]) - sum([(0, 1), (2, 3), (4, 5)]);
        for (step, length) in [(1, first), (1 + first, second), (1, first + second)] {
            self.reverse(((start + step) % count, length));
            self.journal.push(((start + step) % count, length));
        }
        ends.into_iter().for_each(|node| self.wake(node));
    }

    fn report(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        if self.length < self.shortest && split(self.length).0 == 0 {
            (self.shortest, self.stagnation) = (self.length, 0);
            (0..self.nodes.len()).for_each(|node| link(self.routes, node, self.after(node), referee));
            referee.record(self.length)?;
        }
        Ok(())
    }
}

impl Search for Tour<'_> {
    fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let before = self.length;
        self.journal.clear();
        self.kick(referee);
        self.descend(referee)?;
        self.stagnation += 1;
        // A tour that is worse by a few edges at most is near enough to find the way back.
        let is_near = self.length - self.shortest < 2 * self.shortest.abs() / self.nodes.len() as i64;
        if self.length > before && is_near && self.stagnation > PATIENCE * self.nodes.len() {
            self.stagnation = 0;
        } else if self.length > before {
            (0..self.journal.len()).for_each(|_| self.undo());
            self.length = before;
        }
        self.report(referee)
    }

    fn adopt(&mut self, values: &[i64], referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let tour = std::iter::successors(Some(0), |&node| Some(successor(self.routes, node, values)));
        self.nodes = tour.take(self.nodes.len()).collect();
        self.settle(referee)
    }
}
