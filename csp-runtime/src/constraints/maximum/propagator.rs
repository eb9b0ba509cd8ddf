//! The greatest of some values, by bounds. Negated views make it the least.

use crate::engine::{Precedences, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Domains, Events, Store, Var, Why};

/// `result == max(xs)`, for at least one `x`.
#[derive(Clone, Debug)]
pub struct Maximum {
    pub(crate) xs: Box<[Var]>,
    pub(crate) result: Var,
}

/// Names the precedences of `result == max(xs)`.
pub(crate) fn greatest_of(xs: &[Var], result: Var, domains: &impl Domains, into: &mut Precedences) {
    xs.iter().for_each(|&x| into.before(x, 0, result, &[]));
    into.after_one_of(&xs.iter().map(|&x| -x).collect::<Vec<_>>(), -result, &[]);
    let needed = result.lo(domains);
    let (tall, short): (Vec<Var>, Vec<Var>) = xs.iter().partition(|x| x.hi(domains) >= needed);
    if let [only] = *tall {
        let premises: Vec<Atom> = short.into_iter().map(|x| x.le(needed - 1)).chain([result.ge(needed)]).collect();
        into.before(result, 0, only, &premises);
    }
}

impl Propagator for Maximum {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, Events::BOUNDS);
        on.on(self.result, Events::BOUNDS);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { ref xs, result } = *self;
        let ceiling = result.hi(store);
        let (mut leader, mut floor) = (xs[0], i64::MIN);
        let (mut tallest, mut top, mut second) = (0, i64::MIN, i64::MIN);
        for (index, &x) in xs.iter().enumerate() {
            let (lo, mut hi) = x.bounds(store);
            if hi > ceiling {
                x.set_hi(store, ceiling, |why| why.defer(index as u32))?;
                hi = x.hi(store);
            }
            if lo > floor {
                (leader, floor) = (x, lo);
            }
            second = second.max(top.min(hi));
            if hi > top {
                (tallest, top) = (index, hi);
            }
        }
        result.set_lo(store, floor, |why| why.atom(leader.ge(floor)))?;
        result.set_hi(store, top, |why| why.atoms(xs.iter().map(|&x| x.le(top))))?;
        if floor == ceiling {
            return Ok(Status::Entailed);
        }
        let needed = result.lo(store);
        if second < needed {
            xs[tallest].set_lo(store, needed, |why| {
                why.atom(result.ge(needed));
                why.atoms(xs.iter().enumerate().filter(|(index, _)| *index != tallest).map(|(_, &x)| x.le(needed - 1)));
            })?;
        }
        let settled = result.hi(store) == top && xs[tallest].lo(store) <= needed;
        Ok(if settled { Status::Stable } else { Status::Open })
    }

    fn precedences<D: Domains>(&self, domains: &D, into: &mut Precedences) {
        greatest_of(&self.xs, self.result, domains, into);
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.xs.iter().map(|x| x.lo(domains)).max() == Some(self.result.lo(domains))
    }

    fn explain<D: Domains>(&self, atom: Atom, hint: u32, why: &mut Why<'_, D>) {
        why.atom(self.result.le(self.xs[hint as usize].outer(atom.value)));
    }
}
