//! Two permutations, each the inverse of the other.

use crate::domain::{Bits, Cell, Domains, Events, Step, Store, Var};
use crate::schedule::{Propagation, Propagator, Status, Subscriptions};

/// `xs[i] == j` exactly when `ys[j] == i`, for lists of one length.
#[derive(Clone, Debug)]
pub struct Inverse {
    pub(crate) xs: Box<[Var]>,
    pub(crate) ys: Box<[Var]>,
    /// For each variable of `xs` and then of `ys`, words with a bit for each value whose loss has
    /// not been passed on.
    pub(crate) known: Cell,
}

/// Keeps each of `xs` a position in `xs`.
pub(super) fn confine(store: &mut impl Store, xs: &[Var]) -> Step {
    xs.iter().try_for_each(|x| {
        x.set_lo(store, 0, |_| {})?;
        x.set_hi(store, xs.len() as i64 - 1, |_| {})
    })
}

/// The value of a fixed variable, if it is in `0..len`.
pub(super) fn position(domains: &impl Domains, x: Var, len: usize) -> Option<usize> {
    usize::try_from(x.lo(domains)).ok().filter(|&value| value < len)
}

impl Propagator for Inverse {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, Events::DOMAIN);
        on.on_all(&self.ys, Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let mut cell = self.known;
        for (xs, ys) in [(&self.xs, &self.ys), (&self.ys, &self.xs)] {
            confine(store, xs)?;
            for (i, &x) in (0..).zip(xs) {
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
