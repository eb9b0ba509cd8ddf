//! Tasks or boxes that must be apart, taken pair by pair: the one propagator that also prunes under an open
//! condition and when negated.
//!
//! Two items have several *ways* to be apart. If all ways fail the condition is false, and if all but one do, that one
//! holds. The negation needs a pair that has no sure way.

use smallvec::SmallVec;

use super::order::Order;
use super::{Task, at_least};
use crate::engine::{Condition, Priority, Propagation, Propagator, Status, Subscriptions};
use crate::model::flat::Setups;
use crate::store::{Atom, Domains, Events, Failure, Step, Store, Why};

/// The bounds of a task at the start of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Span {
    est: i64,
    lst: i64,
    shortest: i64,
    longest: i64,
    is_present: Option<bool>,
}

/// Each names tasks by their positions.
#[derive(Clone, Copy, Debug)]
enum Way {
    Absent(usize),
    Empty(usize),
    /// The first ends at least this long before the second starts.
    Before(usize, i64, usize),
}

type Ways = SmallVec<[Way; 14]>;

/// No two items meet. An item is a task in each dimension.
#[derive(Clone, Debug)]
pub struct Pairs {
    tasks: Box<[Task]>,
    dimensions: usize,
    setups: Option<Setups>,
    condition: Condition,
    /// Whether it prunes once the condition holds. If not, another propagator does.
    enforces: bool,
    spans: Box<[Span]>,
    /// The items that have changed since they last had nothing to prune with any other. That depends on their spans
    /// alone, so it outlasts backtracking.
    is_stale: Box<[bool]>,
    by_est: Order,
    by_lst: Order,
}

impl Pairs {
    pub(crate) fn new(tasks: &[Task], dimensions: usize, setups: Option<Setups>, condition: Condition) -> Self {
        let items = tasks.len() / dimensions;
        Self {
            enforces: dimensions > 1 || setups.is_some(),
            tasks: tasks.into(),
            dimensions,
            setups,
            condition,
            spans: vec![Span::default(); tasks.len()].into(),
            is_stale: vec![true; items].into(),
            by_est: Order::new(items),
            by_lst: Order::new(items),
        }
    }

    fn read(&mut self, domains: &impl Domains) {
        for (at, (task, kept)) in self.tasks.iter().zip(&mut self.spans).enumerate() {
            let span = span(task, domains);
            if std::mem::replace(kept, span) != span {
                self.is_stale[at / self.dimensions] = true;
            }
        }
    }

    fn gap(&self, earlier: usize, later: usize) -> i64 {
        self.setups.as_ref().map_or(0, |setups| setups.between(earlier, later))
    }

    fn ways(&self, a: usize, b: usize) -> Ways {
        let (first, second, mut ways) = (a * self.dimensions, b * self.dimensions, Ways::new());
        for (i, j) in (0..self.dimensions).map(|axis| (first + axis, second + axis)) {
            ways.extend([Way::Before(i, self.gap(a, b), j), Way::Before(j, self.gap(b, a), i)]);
            ways.extend([Way::Empty(i), Way::Empty(j)]);
        }
        ways.extend([Way::Absent(first), Way::Absent(second)]);
        ways
    }

    /// Names what rules out each of `ways`.
    fn name_failures<D: Domains>(&self, ways: impl Iterator<Item = Way>, why: &mut Why<'_, D>) {
        for way in ways {
            match way {
                Way::Absent(i) => why.atom(self.tasks[i].presence),
                Way::Empty(i) => why.atoms(at_least(self.tasks[i].duration, 1)),
                Way::Before(i, gap, j) => {
                    let (shortest, lst) = (self.spans[i].shortest, self.spans[j].lst);
                    why.atoms([self.tasks[i].start.ge(lst - shortest - gap + 1), self.tasks[j].start.le(lst)]);
                    why.atoms(at_least(self.tasks[i].duration, shortest));
                }
            }
        }
    }

    /// Names every bound.
    fn name_all<D: Domains>(&self, why: &mut Why<'_, D>) {
        for (task, span) in self.tasks.iter().zip(&self.spans) {
            if span.is_present == Some(false) {
                why.atom(!task.presence);
            } else {
                why.atoms([task.start.ge(span.est), task.start.le(span.lst), task.duration.le(span.longest)]);
            }
        }
    }

    /// Makes `way` hold, or unless `holds` fail. `because` gives the reason for that.
    fn decide<S: Store>(&self, way: Way, holds: bool, store: &mut S, because: impl Fn(&mut Why<'_, S>)) -> Step {
        let signed = |atom: Atom| if holds { atom } else { !atom };
        let (i, gap, j) = match way {
            Way::Absent(i) => return store.assert(signed(!self.tasks[i].presence), &because),
            Way::Empty(i) => return store.assert(signed(self.tasks[i].duration.le(0)), &because),
            Way::Before(i, gap, j) => (i, gap, j),
        };
        // The terms add up to no more than `room`.
        let terms = [self.tasks[i].start, self.tasks[i].duration, -self.tasks[j].start];
        let (terms, room) = if holds { (terms, -gap) } else { (terms.map(|x| -x), gap - 1) };
        for at in 0..terms.len() {
            let others = [terms[(at + 1) % 3], terms[(at + 2) % 3]];
            let most = others.iter().fold(room, |room, x| room.saturating_sub(x.lo(store)));
            terms[at].set_hi(store, most, |why| {
                because(why);
                others.iter().for_each(|&x| why.lo(x));
            })?;
        }
        Ok(())
    }

    /// Two items that are sure to meet.
    fn clash(&mut self) -> Option<Ways> {
        let (spans, dimensions) = (&self.spans, self.dimensions);
        self.by_lst.update(|item| spans[item * dimensions].lst);
        let (entries, longest) = (self.by_lst.entries(), self.setups.as_ref().map_or(0, |setups| setups.longest));
        entries.iter().enumerate().find_map(|(at, first)| {
            let own = Some(spans[first.task * dimensions]).filter(|own| own.is_present == Some(true))?;
            let near = entries[at + 1..].iter().take_while(|second| second.time < own.est + own.shortest + longest);
            let mut all = near.map(|second| self.ways(first.task, second.task));
            all.find(|ways| ways.iter().all(|&way| verdict(way, spans) == Some(false)))
        })
    }

    /// Up to two pairs that may meet.
    fn doubts(&mut self) -> Vec<Ways> {
        let (spans, dimensions) = (&self.spans, self.dimensions);
        self.by_est.update(|item| spans[item * dimensions].est);
        let (entries, longest) = (self.by_est.entries(), self.setups.as_ref().map_or(0, |setups| setups.longest));
        let there =
            entries.iter().enumerate().filter(|entry| spans[entry.1.task * dimensions].is_present != Some(false));
        let pairs = there.flat_map(|(at, first)| {
            let own = spans[first.task * dimensions];
            let near = entries[at + 1..].iter().take_while(move |second| second.time < own.lst + own.longest + longest);
            near.map(|second| self.ways(first.task, second.task))
        });
        pairs.filter(|ways| ways.iter().all(|&way| verdict(way, spans) != Some(true))).take(2).collect()
    }

    /// Whether the two have no sure way and no two open ones among their orders, which is rare and quick to tell.
    #[inline]
    fn is_tight(&self, a: usize, b: usize) -> bool {
        let (gaps, mut open) = ((self.gap(a, b), self.gap(b, a)), 0);
        for (i, j) in (0..self.dimensions).map(|axis| (a * self.dimensions + axis, b * self.dimensions + axis)) {
            for way in [Way::Before(i, gaps.0, j), Way::Before(j, gaps.1, i)] {
                open += verdict(way, &self.spans).map_or(1, |holds| 2 * u32::from(holds));
            }
        }
        open < 2
    }

    /// Whether it was left with nothing to prune.
    fn enforce<S: Store>(&mut self, store: &mut S) -> Result<bool, Failure> {
        let (items, mut busy) = (self.is_stale.len(), Vec::new());
        let mut stale = (0..items).filter(|&item| self.is_stale[item]);
        let is_done = loop {
            let Some(a) = stale.next() else { break true };
            if store.is_stopped(items) {
                break false;
            }
            for b in (0..items).filter(|&b| (b > a || !self.is_stale[b]) && self.is_tight(a, b)) {
                let ways = self.ways(a, b);
                let has_failed = |way: &Way| verdict(*way, &self.spans) == Some(false);
                let because = |why: &mut Why<'_, S>| {
                    why.atom(self.condition.atom);
                    self.name_failures(ways.iter().copied().filter(has_failed), why);
                };
                let mut left = ways.iter().filter(|way| !has_failed(way));
                match (left.next(), left.next()) {
                    (None, _) => return store.fail(because),
                    (Some(&way), None) => self.decide(way, true, store, because)?,
                    _ => continue,
                }
                busy.extend([a, b]);
            }
        };
        if is_done {
            self.is_stale.fill(false);
            // Backtracking may undo just what was pruned, so those that have changed stay stale.
            for item in busy {
                let mut own = item * self.dimensions..(item + 1) * self.dimensions;
                self.is_stale[item] |= own.any(|at| span(&self.tasks[at], store) != self.spans[at]);
            }
        }
        Ok(is_done)
    }
}

fn span(task: &Task, domains: &impl Domains) -> Span {
    let ((est, lst), (shortest, longest)) = (task.start.bounds(domains), task.duration.bounds(domains));
    let is_present =
        if domains.is_true(task.presence) { Some(true) } else { domains.is_false(task.presence).then_some(false) };
    Span { est, lst, shortest, longest, is_present }
}

/// Whether `way` holds, if that is decided.
#[inline]
fn verdict(way: Way, spans: &[Span]) -> Option<bool> {
    let (is_sure, is_possible) = match way {
        Way::Absent(i) => return spans[i].is_present.map(|is_present| !is_present),
        Way::Empty(i) => (spans[i].longest <= 0, spans[i].shortest <= 0),
        Way::Before(i, gap, j) => (
            spans[i].lst + spans[i].longest + gap <= spans[j].est,
            spans[i].est + spans[i].shortest + gap <= spans[j].lst,
        ),
    };
    (is_sure == is_possible).then_some(is_sure)
}

impl Propagator for Pairs {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        for task in &self.tasks {
            on.on_all(&[task.start, task.duration], Events::BOUNDS);
            on.on_decided(task.presence);
        }
        on.on_decided(self.condition.atom);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Condition { atom: truth, is_reified } = self.condition;
        if store.is_true(truth) && !self.enforces || store.is_false(truth) && !is_reified {
            return Ok(Status::Entailed);
        }
        self.read(store);
        if store.is_true(truth) {
            return Ok(if self.enforce(store)? { Status::Open } else { Status::Unfinished });
        } else if let Some(ways) = self.clash() {
            store.assert(!truth, |why| self.name_failures(ways.into_iter(), why))?;
            return Ok(Status::Entailed);
        } else if !is_reified {
            return Ok(Status::Stable);
        }
        match &self.doubts()[..] {
            [] => store.assert(truth, |why| self.name_all(why)).map(|()| Status::Entailed),
            [ways] if store.is_false(truth) => {
                let because = |why: &mut Why<'_, S>| {
                    why.atom(!truth);
                    self.name_all(why);
                };
                ways.iter().try_for_each(|&way| self.decide(way, false, store, because)).map(|()| Status::Open)
            }
            _ => Ok(Status::Stable),
        }
    }

    // It has its condition to itself, so no guard asks.
    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }
}
