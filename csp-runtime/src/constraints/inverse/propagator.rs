//! Two permutations, each the inverse of the other.

use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Bits, Cell, Domains, Events, Failure, IntSet, Step, Store, Var};

/// `xs[i] == j` exactly when `ys[j] == i`, for lists of one length.
#[derive(Clone, Debug)]
pub struct Inverse {
    pub(crate) xs: Box<[Var]>,
    pub(crate) ys: Box<[Var]>,
    /// For each variable of `xs` and then of `ys`, words with a bit for each value whose loss has
    /// not been passed on. Long lists do without, and [`transpose`] their domains in each run.
    pub(crate) known: Option<Cell>,
}

/// Keeps each of `xs` a position in `xs`.
pub(crate) fn confine(store: &mut impl Store, xs: &[Var]) -> Step {
    xs.iter().try_for_each(|x| {
        x.set_lo(store, 0, |_| {})?;
        x.set_hi(store, xs.len() as i64 - 1, |_| {})
    })
}

/// The value of a fixed variable, if it is in `0..len`.
pub(crate) fn position(domains: &impl Domains, x: Var, len: usize) -> Option<usize> {
    usize::try_from(x.lo(domains)).ok().filter(|&value| value < len)
}

/// Fixes the partner of each fixed one of `xs`.
fn fix_partners(store: &mut impl Store, xs: &[Var], ys: &[Var]) -> Step {
    (0..).zip(xs).try_for_each(|(i, &x)| match x.value(store) {
        Some(j) => ys[j as usize].fix(store, i, |why| why.atom(x.eq(j))),
        None => Ok(()),
    })
}

/// Removes from each `ys[j]` the runs of positions in `xs` that lack `j`; false if the alarm rings first.
/// It pays only for the values in which neighbours differ, which are few for full domains and for bands.
fn transpose<S: Store>(store: &mut S, xs: &[Var], ys: &[Var]) -> Result<bool, Failure> {
    let all = IntSet::range(0, xs.len() as i64 - 1);
    // For each value that the last variable lacks, where the run of those that lack it began.
    let (mut last, mut lacking_since) = (all.clone(), vec![0; xs.len()]);
    for i in 0..=xs.len() {
        let domain = xs.get(i).map_or_else(|| all.clone(), |x| x.domain(store));
        if domain == last {
            continue;
        }
        if store.alarm().has_rung() {
            return Ok(false);
        }
        last.intersection(&domain.complement()).iter().for_each(|j| lacking_since[j as usize] = i as i64);
        for j in domain.intersection(&last.complement()).iter() {
            let (y, first, end) = (ys[j as usize], lacking_since[j as usize], i as i64);
            y.remove_range(store, first, end - 1, |why| {
                let domains = why.domains();
                let left = std::iter::successors(y.next(domains, first), |&k| y.next(domains, k + 1));
                why.atoms(left.take_while(|&k| k < end).map(|k| xs[k as usize].ne(j)));
            })?;
        }
        last = domain;
    }
    Ok(true)
}

impl Inverse {
    /// The longest lists that get a bit for each pair. Those then take 4 MB, and are faster deep in a search.
    pub(crate) const LONGEST_WITH_BITS: usize = 4096;

    fn propagate_without_bits<S: Store>(&self, store: &mut S) -> Propagation {
        for (xs, ys) in [(&self.xs, &self.ys), (&self.ys, &self.xs)] {
            confine(store, xs)?;
            fix_partners(store, xs, ys)?;
            if !transpose(store, xs, ys)? {
                return Ok(Status::Unfinished);
            }
        }
        Ok(Status::Open)
    }
}

impl Propagator for Inverse {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, Events::DOMAIN);
        on.on_all(&self.ys, Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Some(mut cell) = self.known else { return self.propagate_without_bits(store) };
        for (xs, ys) in [(&self.xs, &self.ys), (&self.ys, &self.xs)] {
            confine(store, xs)?;
            for (i, &x) in (0..).zip(xs) {
                if store.is_stopped(xs.len()) {
                    return Ok(Status::Unfinished);
                }
                if let Some(j) = x.value(store) {
                    ys[j as usize].fix(store, i, |why| why.atom(x.eq(j)))?;
                }
                for base in (0..xs.len() as i64).step_by(64) {
                    let (known, left) = (store.cell(cell), x.window(store, base));
                    if known & !left != 0 {
                        store.set_cell(cell, known & left);
                        for j in Bits(known & !left).map(|bit| base + i64::from(bit)) {
                            ys[j as usize].remove(store, i, |why| why.atom(x.ne(j)))?;
                        }
                    }
                    cell = cell.plus(1);
                }
            }
        }
        Ok(Status::Open)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let partner = |x| position(domains, x, self.ys.len()).map(|j| self.ys[j].lo(domains));
        (0..).zip(&self.xs).all(|(i, &x)| partner(x) == Some(i))
    }
}
