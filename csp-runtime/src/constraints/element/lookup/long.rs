//! A look-up in a long array, with a few words of state and with work that follows what has changed.

use std::ops::Range;
use std::sync::Arc;

use super::Constants;
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::sort;
use crate::store::{Atom, Cell, Domains, Events, Failure, Op, Step, Store, Var, Why};

/// The positions that a run looks at before the clock has a turn. Tests reach it on short arrays.
const STRIDE: usize = if cfg!(test) { 4 } else { 1 << 14 };

/// Removing one position costs about as much as looking at so many in order.
const REMOVAL_COST: usize = if cfg!(test) { 3 } else { 32 };
/// Reading a position costs about as much as so many ranks, whose work is also kept.
const POSITION_COST: usize = 4;

/// Which variables lose values between their bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holes {
    /// For learning, where each hole costs a variable.
    Neither,
    /// For a result of which only the bounds are read.
    Index,
    /// Domain consistency, for a result that takes only the table's values.
    Both,
}

/// The cells of its state.
#[derive(Clone, Copy)]
enum State {
    /// No rank below the first or from the end on is part of a solution.
    First,
    End,
    /// The sizes of the variables when the last pass over the values began.
    IndexSize,
    ResultSize,
    /// The rank that this pass has reached.
    Cursor,
}

/// The hints of its reasons.
const INDEX_BOUND: u32 = 0;
const RESULT: u32 = 1;

/// `result == table[index]`.
#[derive(Clone, Debug)]
pub struct LongLookup {
    index: Var,
    result: Var,
    table: Arc<Constants>,
    holes: Holes,
    state: Cell,
}

impl LongLookup {
    /// `cells` makes reversible words.
    pub(crate) fn new(
        (index, table, result): (Var, Arc<Constants>, Var),
        holes: Holes,
        cells: impl FnOnce([u64; 5]) -> Cell,
    ) -> Self {
        // Either call ranks the table now, rather than in a run.
        let values = if holes == Holes::Both { table.set().len() } else { table.ranked(0) as u64 };
        let len = table.len() as u64;
        Self { index, result, table, holes, state: cells([0, len, len, values, len]) }
    }

    fn cell(&self, state: State) -> Cell {
        self.state.plus(state as usize)
    }

    fn get(&self, store: &impl Store, state: State) -> usize {
        store.cell(self.cell(state)) as usize
    }

    fn set(&self, store: &mut impl Store, state: State, value: usize) {
        if self.get(store, state) != value {
            store.set_cell(self.cell(state), value as u64);
        }
    }

    fn is_wanted(&self, domains: &impl Domains, position: i64) -> bool {
        self.result.contains(domains, self.table.at(position))
    }

    fn drop_position<S: Store>(&self, store: &mut S, position: i64) -> Step {
        self.index.remove(store, position, |why| why.atom(self.result.ne(self.table.at(position))))
    }

    /// Moves the bounds of the index to positions whose values the result has.
    fn trim<S: Store>(&self, store: &mut S, steps: &mut usize) -> Step {
        for (end, sign) in [(self.index, 1), (-self.index, -1)] {
            let (mut bound, last) = end.bounds(store);
            while bound <= last && *steps < STRIDE && !self.is_wanted(store, sign * bound) {
                (bound, *steps) = (end.next(store, bound + 1).unwrap_or(last + 1), *steps + 1);
            }
            end.set_lo(store, bound, |why| why.defer(INDEX_BOUND))?;
        }
        Ok(())
    }

    /// Moves each end of the ranks to one that is part of a solution.
    fn walk<S: Store>(&self, store: &mut S, ranks: &mut Range<usize>, steps: &mut usize) -> Step {
        for is_start in [true, false] {
            while ranks.start < ranks.end && *steps < STRIDE {
                let position = self.table.ranked(if is_start { ranks.start } else { ranks.end - 1 });
                if !self.index.contains(store, position) {
                } else if self.is_wanted(store, position) {
                    break;
                } else if self.holes != Holes::Neither {
                    self.drop_position(store, position)?;
                }
                _ = if is_start { ranks.next() } else { ranks.next_back() };
                *steps += 1;
            }
        }
        Ok(())
    }

    /// Removes the positions whose values are beyond the bounds of the result, a whole gap at a time and with no
    /// reasons. Gives whether it got to the end before the alarm.
    fn sweep<S: Store>(&self, store: &mut S) -> Result<bool, Failure> {
        let (lo, hi) = self.result.bounds(store);
        let (mut next, mut gap, mut steps) = (Some(self.index.lo(store)), None, 0_usize);
        while let Some(start) = next {
            let end = self.index.run_end(store, start);
            for position in start..=end {
                if !(lo..=hi).contains(&self.table.at(position)) {
                    gap = gap.or(Some(position));
                } else if let Some(first) = gap.take() {
                    self.index.remove_range(store, first, position - 1, |_| {})?;
                }
                steps += 1;
                if steps.is_multiple_of(STRIDE) && store.alarm().has_rung() {
                    return Ok(false);
                }
            }
            next = self.index.next(store, end + 1);
        }
        gap.map_or(Ok(()), |first| self.index.set_hi(store, first - 1, |_| {})).map(|()| true)
    }

    /// Does all the work by a look at each position that is left.
    fn scan<S: Store>(&self, store: &mut S, steps: &mut usize) -> Result<Vec<i64>, Failure> {
        let (mut values, mut next) = (Vec::new(), Some(self.index.lo(store)));
        while let Some(position) = next {
            if self.is_wanted(store, position) {
                values.push(self.table.at(position));
            } else if self.holes != Holes::Neither {
                self.drop_position(store, position)?;
            }
            (next, *steps) = (self.index.next(store, position + 1), *steps + 1);
        }
        Ok(values)
    }

    fn bound_result<S: Store>(&self, store: &mut S, lo: i64, hi: i64) -> Step {
        self.result.set_lo(store, lo, |why| why.defer(RESULT))?;
        self.result.set_hi(store, hi, |why| why.defer(RESULT))
    }

    /// Goes on with a pass that matches the values of the result with the positions that are left. Gives whether
    /// they now match.
    fn match_values<S: Store>(&self, store: &mut S, ranks: Range<usize>, steps: &mut usize) -> Result<bool, Failure> {
        let sizes = |store: &S| [self.index, self.result].map(|x| x.size(store));
        let note_sizes = |store: &mut S| {
            let [index, result] = sizes(store);
            store.set_cell(self.cell(State::IndexSize), index);
            store.set_cell(self.cell(State::ResultSize), result);
        };
        let mut rank = self.get(store, State::Cursor).max(ranks.start);
        let is_new = rank >= ranks.end;
        if is_new {
            if sizes(store) == [State::IndexSize, State::ResultSize].map(|state| store.cell(self.cell(state))) {
                return Ok(true);
            }
            note_sizes(store);
            rank = ranks.start;
        }
        while rank < ranks.end && *steps < STRIDE {
            let position = self.table.ranked(rank);
            let value = self.table.at(position);
            if self.result.contains(store, value) {
                let same = rank..self.table.rank_of(value + 1, rank..ranks.end);
                let found = same.clone().position(|rank| self.index.contains(store, self.table.ranked(rank)));
                if found.is_none() {
                    self.result.remove(store, value, |why| why.defer(RESULT))?;
                }
                (rank, *steps) = (same.end, *steps + found.map_or(same.len(), |found| found + 1));
            } else {
                self.drop_position(store, position)?;
                (rank, *steps) = (rank + 1, *steps + 1);
            }
        }
        self.set(store, State::Cursor, if rank < ranks.end { rank } else { self.table.len() });
        // Others may have removed values between the parts of a pass, so only a whole one settles the matter.
        let is_whole = is_new && rank >= ranks.end;
        if is_whole && self.index.id() != self.result.id() {
            note_sizes(store);
        }
        Ok(is_whole)
    }

    /// Gives whether it has reached a fixpoint.
    fn narrow<S: Store>(&self, store: &mut S, steps: &mut usize) -> Result<bool, Failure> {
        let mut ranks = self.get(store, State::First)..self.get(store, State::End);
        let size = self.index.size(store) as usize;
        if size < STRIDE && POSITION_COST * size < ranks.len() {
            let mut values = self.scan(store, steps)?;
            sort::unstable(&mut values);
            let (Some(&lo), Some(&hi)) = (values.first(), values.last()) else { return Ok(false) };
            self.bound_result(store, lo, hi)?;
            let (mut next, most) = ((self.holes == Holes::Both).then_some(lo), *steps + STRIDE);
            while let Some(value) = next {
                if values.binary_search(&value).is_err() {
                    self.result.remove(store, value, |why| why.defer(RESULT))?;
                    *steps += 1;
                }
                next = self.result.next(store, value + 1);
                if *steps >= most {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let (lo, hi) = self.result.bounds(store);
        let start = self.table.rank_of(lo, ranks.clone());
        let within = start..self.table.rank_of(hi + 1, start..ranks.end);
        if self.holes == Holes::Neither {
            ranks = within;
        } else if !S::EXPLAINS && size < REMOVAL_COST * (ranks.len() - within.len()) {
            if !self.sweep(store)? {
                return Ok(false);
            }
            ranks = within;
        }
        self.walk(store, &mut ranks, steps)?;
        self.set(store, State::First, ranks.start);
        self.set(store, State::End, ranks.end);
        // The ranks run out only if the index is also the result, and the next run fails.
        if *steps >= STRIDE || ranks.is_empty() {
            return Ok(false);
        }
        let value = |rank| self.table.at(self.table.ranked(rank));
        self.bound_result(store, value(ranks.start), value(ranks.end - 1))?;
        Ok(self.holes != Holes::Both || self.match_values(store, ranks, steps)?)
    }

    /// Because none of `positions` is part of a solution. `prefers_index` tells which variable is blamed first.
    fn rule_out<D: Domains>(&self, why: &mut Why<'_, D>, positions: impl Iterator<Item = i64>, prefers_index: bool) {
        let (domains, vars) = (why.domains(), [self.index, self.result]);
        let (bounds, mut beyond) = (vars.map(|x| x.bounds(domains)), [(None, None); 2]);
        for position in positions {
            let values = [position, self.table.at(position)];
            let (first, second) = if prefers_index { (0, 1) } else { (1, 0) };
            let which = if vars[first].contains(domains, values[first]) { second } else { first };
            let (value, (lo, hi), (below, above)) = (values[which], bounds[which], &mut beyond[which]);
            if value < lo {
                *below = Some(value).max(*below);
            } else if value > hi {
                *above = Some(above.map_or(value, |above: i64| above.min(value)));
            } else {
                why.atom(vars[which].ne(value));
            }
        }
        for (x, (below, above)) in vars.into_iter().zip(beyond) {
            why.atoms(below.map(|value| x.ge(value + 1)).into_iter().chain(above.map(|value| x.le(value - 1))));
        }
    }
}

impl Propagator for LongLookup {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.index, self.result], Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { index, result, .. } = *self;
        index.set_lo(store, 0, |_| {})?;
        index.set_hi(store, self.table.len() as i64 - 1, |_| {})?;
        let mut steps = 0;
        self.trim(store, &mut steps)?;
        let is_done = steps < STRIDE && (index.is_fixed(store) || self.narrow(store, &mut steps)?);
        if let Some(position) = index.value(store) {
            result.fix(store, self.table.at(position), |why| why.atom(index.eq(position)))?;
            // Only a run that is not the last can tell of its length.
            return Ok(if steps < Status::LEAST_LABOUR as usize {
                Status::Entailed
            } else {
                Status::laboured(steps as u64, true)
            });
        }
        Ok(Status::laboured(steps as u64, !is_done))
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let position = self.index.lo(domains);
        (0..self.table.len() as i64).contains(&position) && self.table.at(position) == self.result.lo(domains)
    }

    fn explain<D: Domains>(&self, atom: Atom, hint: u32, why: &mut Why<'_, D>) {
        let x = if hint == INDEX_BOUND { self.index } else { self.result };
        let (value, (lo, hi), all) = (x.outer(atom.value), x.bounds(why.domains()), 0..self.table.len());
        // The values of `x` that the atom removes.
        let (from, to) = if atom.op == Op::Ne {
            (value, value)
        } else if (atom.op == Op::Ge) != x.is_negated() {
            why.atom(x.ge(lo));
            (lo, value - 1)
        } else {
            why.atom(x.le(hi));
            (value + 1, hi)
        };
        if hint == INDEX_BOUND {
            return self.rule_out(why, from..=to, false);
        }
        let start = self.table.rank_of(from, all.clone());
        let ranks = start..self.table.rank_of(to + 1, start..all.end);
        self.rule_out(why, ranks.map(|rank| self.table.ranked(rank)), true);
    }
}
