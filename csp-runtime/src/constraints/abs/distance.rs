//! The distance between two variables that each fit a word, domain consistent.

use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Bits, Domains, Events, Store, Var, Why};

/// `result == abs(x - y)`, where `x` and `y` both lie in `base..base + 64`.
#[derive(Clone, Debug)]
pub struct Distance {
    pub(crate) x: Var,
    pub(crate) y: Var,
    pub(crate) result: Var,
    pub(crate) base: i64,
}

impl Propagator for Distance {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.x, self.y, self.result], Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { x, y, result, base } = *self;
        result.set_lo(store, 0, |_| {})?;
        result.set_hi(store, 63, |_| {})?;
        let (xs, ys, distances) = (x.window(store, base), y.window(store, base), result.window(store, 0));
        let (mut near_x, mut near_y, mut possible) = (0, 0, 0);
        for distance in Bits(distances) {
            let around_x = xs << distance | xs >> distance;
            near_x |= around_x;
            near_y |= ys << distance | ys >> distance;
            possible |= u64::from(around_x & ys != 0) << distance;
        }
        let of = |a: Var, b: Var| move |why: &mut Why<'_, S>, _| [a, b].into_iter().for_each(|x| why.domain(x));
        if possible != distances {
            result.remove_window(store, 0, !possible, of(x, y))?;
        }
        if xs & !near_y != 0 {
            x.remove_window(store, base, !near_y, of(y, result))?;
        }
        if ys & !near_x != 0 {
            y.remove_window(store, base, !near_x, of(x, result))?;
        }
        let is_single = |word: u64| word & word.wrapping_sub(1) == 0;
        Ok(if is_single(xs) & is_single(ys) { Status::Entailed } else { Status::Stable })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.result.lo(domains) == (self.x.lo(domains) - self.y.lo(domains)).abs()
    }
}
