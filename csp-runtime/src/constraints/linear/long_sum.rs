//! A sum of any length, which sets what is decided aside so that a run looks only at the rest.
//!
//! This kernel earns its place on `change`, `partition` and `assignment`, in the benchmark `same_search`.

use std::hint::select_unpredictable;
use std::sync::Arc;

use super::term::Term;
use crate::constraints::kernel::{Kernel, WordLiteral};
use crate::engine::{Precedences, Priority, Propagation, Status, Subscriptions};
use crate::sort;
use crate::store::{Bits, Cell, Events, Failure, Plain, Step, Store, VarId, full_words};

/// A term that adds `weight`, which is positive, if its literal holds.
#[derive(Clone, Copy, Debug)]
pub struct Flag {
    pub(crate) literal: WordLiteral,
    pub(crate) weight: i64,
}

/// `sum(flags) + sum(terms)` lies in a range. Propagates by bounds.
#[derive(Clone, Debug)]
pub struct LongSum {
    /// Heaviest first, so that those which must be decided lead the open ones.
    flags: Box<[Flag]>,
    terms: Box<[Term]>,
    /// How far the ends of the range are apart.
    give: i64,
    /// Whether the sum could fall below the range, and whether it could rise above.
    limits: (bool, bool),
    /// The top of the range less all that is decided, and the weight of the open flags. Then a bit for each
    /// open flag, and from a new cell on for each open term.
    state: Cell,
}

/// What a run knows.
struct Slack {
    /// How far the sum can still rise above its least value, and fall below its greatest.
    up: i64,
    down: i64,
    /// The first two cells.
    rest: i64,
    spare: i64,
}

impl Slack {
    /// Before any open term has been read.
    #[inline]
    fn new(rest: i64, spare: i64, give: i64) -> Self {
        Self { up: rest, down: spare - rest + give, rest, spare }
    }

    #[inline]
    fn least(&self) -> i64 {
        self.up.min(self.down)
    }

    /// What is known once nothing is wider than the slack.
    #[inline]
    fn status(&self, give: i64) -> Status {
        if self.up.max(self.down) <= give { Status::Entailed } else { Status::Stable }
    }

    /// Sets aside those of the `open` flags that have been decided, in `rest` and `spare` alone. Gives the others.
    #[inline]
    fn read_flags(&mut self, flags: &[Flag], mut open: u64, store: &Plain) -> u64 {
        let mut left = 0;
        while open != 0 {
            let Flag { literal, weight } = flags[open.trailing_zeros() as usize];
            let (word, others) = (store.bits(literal.var), open & (open - 1));
            let accepted = word & literal.mask;
            self.rest = select_unpredictable(accepted == word, self.rest - weight, self.rest);
            // It is open if it accepts some of the values but not all.
            let is_open = accepted.wrapping_sub(1) < word - 1;
            self.spare = select_unpredictable(is_open, self.spare, self.spare - weight);
            left = select_unpredictable(is_open, left | open ^ others, left);
            open = others;
        }
        left
    }

    /// Reads the `open` terms, and sets aside those that are fixed. Gives the others, and the width of the widest.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_terms(&mut self, terms: &mut [Term], mut open: u64, store: &Plain) -> (u64, i64) {
        let mut widest = 0;
        for bit in Bits(open) {
            let term = &mut terms[bit as usize];
            term.read(store);
            let (p, q) = (term.factor * term.lo, term.factor * term.hi);
            (self.up, self.down) = (self.up - p.min(q), self.down + p.max(q));
            widest = widest.max(p.max(q) - p.min(q));
            self.rest -= p & -i64::from(p == q);
            open ^= u64::from(p == q) << bit;
        }
        (open, widest)
    }

    /// Narrows those of the `open` terms that are wider than the slack. Gives the width of the widest afterwards.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow_terms(&mut self, terms: &mut [Term], open: u64, store: &mut Plain) -> Result<i64, Failure> {
        let mut widest = 0;
        for bit in Bits(open) {
            let term = &mut terms[bit as usize];
            let (factor, size, lo, hi) = (term.factor, term.factor.abs(), term.lo, term.hi);
            let width = size * (hi - lo);
            if width > self.least() {
                let (rise, fall) = if factor > 0 { (self.up, self.down) } else { (self.down, self.up) };
                let steps = |room: i64| if size == 1 { room.min(width) } else { room.min(width) / size };
                term.squeeze(store, hi - steps(fall), lo + steps(rise))?;
                let (raised, lowered) = (size * (term.lo - lo), size * (hi - term.hi));
                let (up, down) = if factor > 0 { (raised, lowered) } else { (lowered, raised) };
                (self.up, self.down) = (self.up - up, self.down - down);
                if self.least() < 0 {
                    return Err(Failure(()));
                }
            }
            widest = widest.max(size * (term.hi - term.lo));
        }
        Ok(widest)
    }
}

/// How many passes one run makes before it lets the others have a turn.
const PASSES: usize = 4;

impl LongSum {
    /// No variable has two terms. `cells` makes reversible words.
    pub(crate) fn new(
        mut flags: Vec<Flag>,
        terms: &[(i64, VarId)],
        (lo, hi): (i64, i64),
        limits: (bool, bool),
        cells: impl FnOnce(Vec<u64>) -> Cell,
    ) -> Self {
        sort::by(&mut flags, |a, b| a.weight > b.weight);
        let mut state = vec![hi as u64, flags.iter().map(|flag| flag.weight as u64).sum()];
        state.extend(full_words(flags.len()));
        state.extend(full_words(terms.len()));
        let terms = terms.iter().map(|&(factor, var)| Term::new(factor, var)).collect();
        Self { flags: flags.into(), terms, give: hi - lo, limits, state: cells(state) }
    }

    /// Puts `prices[index]` in the place of the term of `result`, if it has one. Tells whether it
    /// mentioned `index` already.
    pub(crate) fn absorb(&mut self, result: VarId, index: VarId, prices: &Arc<[i64]>) -> Option<bool> {
        let is_repeated =
            self.terms.iter().any(|term| term.var == index) || self.flags.iter().any(|flag| flag.literal.var == index);
        let term = self.terms.iter_mut().find(|term| term.var == result && term.prices.is_none())?;
        (term.var, term.prices, term.is_rising) = (index, Some(Arc::clone(prices)), prices.is_sorted());
        Some(is_repeated)
    }

    /// The cell with the bits of the first open flags.
    #[inline]
    fn open_flags(&self) -> Cell {
        self.state.plus(2)
    }

    /// The same for the terms.
    #[inline]
    fn open_terms(&self) -> Cell {
        self.state.plus(2 + self.flags.len().div_ceil(64))
    }

    /// A run for at most 64 terms and no flags, with its state in registers.
    #[inline(never)]
    fn narrow_few_terms(&mut self, store: &mut Plain) -> Propagation {
        let [rest, _, open] = store.cells_from(self.state);
        let mut slack = Slack::new(rest as i64, 0, self.give);
        let (open, mut widest) = slack.read_terms(&mut self.terms, open, store);
        if slack.least() < 0 {
            return Err(Failure(()));
        }
        store.set_cells_from(self.state, [slack.rest as u64, 0, open]);
        for _ in 0..PASSES {
            if widest <= slack.least() {
                return Ok(slack.status(self.give));
            }
            widest = slack.narrow_terms(&mut self.terms, open, store)?;
        }
        Ok(Status::Open)
    }

    #[inline(never)]
    fn narrow_any(&mut self, store: &mut Plain) -> Propagation {
        let (open_flags, open_terms) = (self.open_flags(), self.open_terms());
        let [rest, spare] = store.cells_from(self.state);
        let (mut slack, mut widest) = (Slack::new(rest as i64, spare as i64, self.give), 0);
        for (block, flags) in self.flags.chunks(64).enumerate() {
            let open = slack.read_flags(flags, store.cell(open_flags.plus(block)), store);
            store.set_cell(open_flags.plus(block), open);
        }
        slack = Slack::new(slack.rest, slack.spare, self.give);
        for (block, terms) in self.terms.chunks_mut(64).enumerate() {
            let (open, width) = slack.read_terms(terms, store.cell(open_terms.plus(block)), store);
            store.set_cell(open_terms.plus(block), open);
            widest = widest.max(width);
        }
        if slack.least() < 0 {
            return Err(Failure(()));
        }
        let mut status = Status::Open;
        for _ in 0..PASSES {
            self.decide_flags(store, &mut slack)?;
            if widest <= slack.least() {
                status = slack.status(self.give);
                break;
            }
            widest = 0;
            for (block, terms) in self.terms.chunks_mut(64).enumerate() {
                widest = widest.max(slack.narrow_terms(terms, store.cell(open_terms.plus(block)), store)?);
            }
        }
        store.set_cells_from(self.state, [slack.rest as u64, slack.spare as u64]);
        Ok(status)
    }

    /// Decides the flags that are heavier than the slack.
    #[inline]
    fn decide_flags(&self, store: &mut Plain, slack: &mut Slack) -> Step {
        let (mut cell, mut flags) = (self.open_flags(), &*self.flags);
        while slack.spare > slack.least() {
            let mut open = store.cell(cell);
            while open != 0 {
                let Flag { literal, weight } = flags[open.trailing_zeros() as usize];
                if weight <= slack.least() {
                    break;
                } else if weight > slack.up.max(slack.down) {
                    return Err(Failure(()));
                }
                let is_needed = weight > slack.down;
                let added = select_unpredictable(is_needed, weight, 0);
                store.keep(literal.var, select_unpredictable(is_needed, literal.mask, !literal.mask))?;
                (slack.up, slack.down) = (slack.up - added, slack.down - (weight - added));
                (slack.rest, slack.spare) = (slack.rest - added, slack.spare - weight);
                open &= open - 1;
            }
            store.set_cell(cell, open);
            if open != 0 {
                break;
            }
            (cell, flags) = (cell.plus(1), &flags[flags.len().min(64)..]);
        }
        Ok(())
    }
}

impl Kernel for LongSum {
    fn priority(&self) -> Priority {
        if self.flags.len() + self.terms.len() > 64 { Priority::Costly } else { Priority::Cheap }
    }

    fn subscribe(&self, on: &mut Subscriptions) {
        self.flags.iter().for_each(|flag| flag.literal.on_limits(self.limits, on));
        for term in &self.terms {
            let least = if term.factor > 0 { Events::LO } else { Events::HI };
            on.on(term.var.into(), if self.limits.0 { Events::BOUNDS } else { least });
        }
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        if self.flags.is_empty() && (1..=64).contains(&self.terms.len()) {
            self.narrow_few_terms(store)
        } else {
            self.narrow_any(store)
        }
    }

    fn precedences(&self, store: &Plain, into: &mut Precedences) {
        let (rest, spare) = (store.cell(self.state) as i64, store.cell(self.state.plus(1)) as i64);
        let (mut top, mut bottom, mut terms) = (rest, rest - self.give - spare, Vec::new());
        for (index, term) in self.terms.iter().enumerate() {
            if store.cell(self.open_terms().plus(index / 64)) >> (index % 64) & 1 == 0 {
            } else if term.prices.is_none() {
                terms.push((i128::from(term.factor), term.var));
            } else {
                let (lo, hi) = term.bounds(store);
                let (p, q) = (term.factor * lo, term.factor * hi);
                (top, bottom) = (top - p.min(q), bottom - p.max(q));
            }
        }
        into.at_most(terms.iter().copied(), top.into(), &[]);
        into.at_most(terms.iter().map(|&(a, x)| (-a, x)), (-bottom).into(), &[]);
    }

    fn is_entailed(&self, store: &Plain) -> bool {
        let (mut least, mut greatest) = (0, 0);
        let open = |first: Cell, index: usize| store.cell(first.plus(index / 64)) >> (index % 64) & 1 == 1;
        for (_, flag) in self.flags.iter().enumerate().filter(|flag| open(self.open_flags(), flag.0)) {
            least += if flag.literal.is_true(store) { flag.weight } else { 0 };
            greatest += if flag.literal.is_false(store) { 0 } else { flag.weight };
        }
        for (_, term) in self.terms.iter().enumerate().filter(|term| open(self.open_terms(), term.0)) {
            let (lo, hi) = term.bounds(store);
            let (p, q) = (term.factor * lo, term.factor * hi);
            (least, greatest) = (least + p.min(q), greatest + p.max(q));
        }
        let rest = store.cell(self.state) as i64;
        greatest <= rest && least >= rest - self.give
    }
}
