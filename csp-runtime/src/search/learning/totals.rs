//! Sums that are added during search, one for each core: `total >= terms`.

use crate::store::{Atom, Domains, Explained, Failure, Literal, Side, Store, Why};

/// The value of a side, cut to `from..=to`. Its sum with others is taken less `from`.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub side: Side,
    pub from: i64,
    pub to: i64,
}

impl Term {
    /// 1 where `literal` holds, and else 0.
    pub fn of(literal: Literal) -> Self {
        Self { side: literal.side, from: literal.bound - 1, to: literal.bound }
    }

    fn within(self, (lo, hi): (i64, i64)) -> (i64, i64) {
        let (lo, hi) = if self.side.is_upper() { (-hi, -lo) } else { (lo, hi) };
        (lo.clamp(self.from, self.to) - self.from, hi.clamp(self.from, self.to) - self.from)
    }

    pub fn bounds(self, domains: &impl Domains) -> (i64, i64) {
        self.within(domains.bounds(self.side.var()))
    }

    pub fn root_bounds(self, domains: &impl Domains) -> (i64, i64) {
        self.within(domains.root_bounds(self.side.var()))
    }

    pub fn at_least(self, value: i64) -> Atom {
        match value {
            ..=0 => Atom::TRUE,
            _ if value > self.to - self.from => Atom::FALSE,
            _ => self.side.at_least(self.from + value).bound_atom(),
        }
    }

    pub fn at_most(self, value: i64) -> Atom {
        !self.at_least(value + 1)
    }

    /// The greatest value for which `atom` is [`Self::at_least`], or with the opposite `atom`, one more than for
    /// `at_most`.
    fn threshold(self, atom: Atom) -> i64 {
        // The store asks about a value's own variable by what it means, which is no bound.
        if atom.var != self.side.var() {
            return 1;
        }
        let literal = Literal::of_bound(atom);
        let literal = if literal.side == self.side { literal } else { !literal };
        literal.bound.saturating_sub(self.from)
    }
}

#[derive(Clone, Default)]
pub struct Totals {
    /// Each sum's total and then its terms, each with the number of the sum.
    members: Vec<(Term, u32)>,
    /// Where each sum ends in `members`.
    ends: Vec<usize>,
    /// For each side, the sums that it can make prune.
    watchers: Vec<Vec<u32>>,
    seen: usize,
    due: Vec<u32>,
    is_due: Vec<bool>,
}

impl Totals {
    /// Its number among the propagators.
    pub const ID: u32 = u32::MAX - 2;

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// At the root: a new term that is at least the sum of `terms`, and at least `least`.
    pub fn add(&mut self, terms: &[Term], least: i64, store: &mut Explained) -> Term {
        let most = terms.iter().map(|term| term.bounds(store).1).sum::<i64>().max(least);
        let total = Term { side: Side::lower(store.add_variable(least, most)), from: 0, to: most };
        let sum = self.ends.len() as u32;
        self.members.extend([total].iter().chain(terms).map(|&term| (term, sum)));
        self.ends.push(self.members.len());
        self.is_due.push(false);
        self.watchers.resize_with(2 * store.variables(), Vec::new);
        self.watchers[total.side.opposite().index()].push(sum);
        terms.iter().for_each(|term| self.watchers[term.side.index()].push(sum));
        total
    }

    fn span(&self, sum: u32) -> std::ops::Range<usize> {
        (sum as usize).checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[sum as usize]
    }

    /// To be called just after the store has gone back.
    pub fn backtrack(&mut self, store: &Explained) {
        self.seen = self.seen.min(store.trail().len());
        self.due.drain(..).for_each(|sum| self.is_due[sum as usize] = false);
    }

    /// Whether it has pruned. The root keeps no trail, so there it reads every sum.
    pub fn propagate(&mut self, store: &mut Explained) -> Result<bool, Failure> {
        let length = store.trail().len();
        let changed =
            store.trail().iter().skip(std::mem::replace(&mut self.seen, if store.level() == 0 { 0 } else { length }));
        let woken = changed.filter_map(|entry| self.watchers.get(entry.side.index())).flatten().copied();
        for sum in woken.chain(0..if store.level() == 0 { self.ends.len() as u32 } else { 0 }) {
            self.due.extend((!std::mem::replace(&mut self.is_due[sum as usize], true)).then_some(sum));
        }
        store.begin(Self::ID);
        while let Some(sum) = self.due.pop() {
            self.is_due[sum as usize] = false;
            let span = self.span(sum);
            let (total, terms) = (self.members[span.start].0, &self.members[span.start + 1..span.end]);
            let least: i64 = terms.iter().map(|term| term.0.bounds(store).0).sum();
            // Read before anything is pruned, since two terms may be of one variable.
            let slack = total.bounds(store).1 - least;
            let is_loose =
                |&at: &usize| self.members[at].0.bounds(store).1 - self.members[at].0.bounds(store).0 > slack;
            let ceiling = |at: usize| (at, self.members[at].0.at_most(self.members[at].0.bounds(store).0 + slack));
            let ceilings: Vec<_> =
                (span.start + 1..span.end).filter(|_| slack >= 0).filter(is_loose).map(ceiling).collect();
            store.work += 4 * span.len();
            for (at, atom) in [(span.start, total.side.at_least(least).bound_atom())].into_iter().chain(ceilings) {
                store.assert(atom, |why| why.defer(at as u32))?;
            }
        }
        Ok(store.trail().len() > length)
    }

    pub fn explain<D: Domains>(&self, atom: Atom, hint: u32, why: &mut Why<'_, D>) {
        let ((own, sum), domains) = (self.members[hint as usize], why.domains());
        let span = self.span(sum);
        let (total, others) =
            (self.members[span.start].0, (span.start + 1..span.end).filter(|&at| at != hint as usize));
        let mut spare: i64 = others.clone().map(|at| self.members[at].0.bounds(domains).0).sum();
        if hint as usize == span.start {
            spare -= own.threshold(atom);
        } else {
            let most = total.bounds(domains).1;
            why.atom(total.at_most(most));
            spare += own.threshold(atom).min(own.to - own.from) - most - 1;
        }
        for term in others.map(|at| self.members[at].0) {
            let (now, root) = (term.bounds(domains).0, term.root_bounds(domains).0);
            let give = spare.clamp(0, now - root);
            spare -= give;
            why.atoms((now - give > root).then(|| term.at_least(now - give)));
        }
    }
}
