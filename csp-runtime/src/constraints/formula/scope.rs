//! What the generated rules of a formula read and conclude with. They name its variables by position.

use super::explain::Question;
use super::node::Range;
use super::propagator::Instance;
use crate::engine::{Propagation, Status};
use crate::store::{Domains, Step, Store, Var};

/// A store, as one instance of a formula sees it.
#[derive(Debug)]
pub struct Scope<'a, S> {
    pub(super) store: &'a mut S,
    pub(super) instance: Instance<'a>,
    /// Those of its variables when the run began.
    pub(super) bounds: &'a [Range],
}

/// The domains alone.
#[derive(Debug)]
pub struct Sight<'a, D> {
    pub(super) domains: &'a D,
    pub(super) vars: &'a [Var],
}

impl<D: Domains> Sight<'_, D> {
    /// Whether `value` is gone.
    #[inline]
    pub fn lacks(&self, at: usize, value: i64) -> bool {
        !self.vars[at].contains(self.domains, value)
    }
}

/// The positions of `x` and `y`, and the constant, of the distance `abs(x - y + constant)`.
pub type Pair = (usize, usize, i64);

/// The greater of two numbers.
#[inline]
pub fn max(a: i64, b: i64) -> i64 {
    if a < b { b } else { a }
}

/// The less of them.
#[inline]
pub fn min(a: i64, b: i64) -> i64 {
    if a < b { a } else { b }
}

/// `a / b`, rounded down. No rule divides by less than 1, and this spares it the checks.
#[inline]
pub fn floor(a: i64, b: i64) -> i64 {
    a.div_euclid(b.max(1))
}

/// The remainder of [`floor`].
#[inline]
pub fn modulo(a: i64, b: i64) -> i64 {
    a.rem_euclid(b.max(1))
}

/// The square root, rounded down.
#[inline(never)]
pub fn root(a: i64) -> i64 {
    a.max(0).isqrt()
}

// Out of line, since a rule seldom prunes, and every rule would get a copy.
#[inline(never)]
fn raise<S: Store>(store: &mut S, x: Var, at: usize, value: i64) -> Step {
    x.set_lo(store, value, |why| why.defer(at as u32))
}

#[inline(never)]
fn remove<S: Store>(store: &mut S, x: Var, at: usize, value: i64) -> Step {
    x.remove(store, value, |why| why.defer(at as u32))
}

#[inline(never)]
fn exclude<S: Store>(store: &mut S, x: Var, at: usize, (from, to): Range) -> Step {
    match x.bounds(store) {
        (lo, _) if from <= lo => raise(store, x, at, to + 1),
        (_, hi) if to >= hi => raise(store, -x, at, 1 - from),
        // Any other hole would cost more than it prunes.
        (lo, hi) if !S::EXPLAINS && hi - lo < 64 => x.remove_range(store, from, to, |_| {}),
        _ => Ok(()),
    }
}

/// The values at `distance` from those of `word`.
#[inline]
fn at_distance(word: u64, distance: i64) -> u64 {
    if (0..64).contains(&distance) { word << distance | word >> distance } else { 0 }
}

/// The values within `distance` of them.
#[inline]
fn near(mut word: u64, distance: i64) -> u64 {
    let (mut reach, distance) = (0, distance.min(63));
    while reach < distance {
        let step = (reach + 1).min(distance - reach);
        (word, reach) = (word | at_distance(word, step), reach + step);
    }
    word
}

impl<S: Store> Scope<'_, S> {
    /// The domains.
    #[inline]
    pub fn sight(&self) -> Sight<'_, S> {
        Sight { domains: self.store, vars: self.instance.vars }
    }

    /// Whether the formula must hold.
    #[inline]
    pub fn is_on(&self) -> bool {
        self.store.is_true(*self.instance.control)
    }

    /// Whether its control is false.
    #[inline]
    pub fn is_off(&self) -> bool {
        self.store.is_false(*self.instance.control)
    }

    /// Gives the control the truth that the formula is sure to have.
    #[inline(never)]
    pub fn decide(self, truth: bool) -> Propagation {
        let Instance { vars, control, .. } = self.instance;
        self.store.assert(if truth { *control } else { !*control }, |why| why.defer(vars.len() as u32))?;
        Ok(Status::Entailed)
    }

    /// The formula cannot have the truth that its control asks for.
    #[inline]
    pub fn fail(self) -> Propagation {
        self.store.fail(|why| self.instance.explain(Question::Failure, why))
    }

    /// Removes the values below `value`.
    #[inline]
    pub fn raise(&mut self, at: usize, value: i64) -> Step {
        raise(self.store, self.instance.vars[at], at, value)
    }

    /// Removes the values above `value`.
    #[inline]
    pub fn lower(&mut self, at: usize, value: i64) -> Step {
        raise(self.store, -self.instance.vars[at], at, -value)
    }

    /// Removes `value`.
    #[inline]
    pub fn remove(&mut self, at: usize, value: i64) -> Step {
        remove(self.store, self.instance.vars[at], at, value)
    }

    /// Removes `from..=to` from a variable, where that moves a bound or the domain is a word.
    #[inline]
    pub fn exclude(&mut self, at: usize, (from, to): Range) -> Step {
        let (lo, hi) = self.bounds[at];
        if from.max(lo) > to.min(hi) { Ok(()) } else { exclude(self.store, self.instance.vars[at], at, (from, to)) }
    }

    /// Whether `value` is gone.
    #[inline]
    pub fn lacks(&self, at: usize, value: i64) -> bool {
        self.sight().lacks(at, value)
    }

    /// Whether no more than the bounds are left. Learning gains too little from this to pay for its reasons.
    #[inline]
    pub fn is_sparse(&self, at: usize) -> bool {
        !S::EXPLAINS && self.instance.vars[at].size(self.store) <= 2
    }

    /// The value of bit 0 and the two domains as words, if the search is plain and one word spans both.
    #[inline]
    fn words(&self, (x, y, constant): Pair) -> Option<(i64, u64, u64)> {
        let ((a, b), (c, d)) = (self.bounds[x], self.bounds[y]);
        let (x, y, store) = (self.instance.vars[x], self.instance.vars[y], &*self.store);
        let base = a.min(c - constant);
        (!S::EXPLAINS && b.max(d - constant) - base < 64)
            .then(|| (base, x.window(store, base), y.window(store, base + constant)))
    }

    /// The least distance that holes leave, or 0.
    pub fn gap(&self, pair: Pair) -> i64 {
        let Some((_, mut xs, ys)) = self.words(pair) else { return 0 };
        let mut gap = 0;
        while xs & ys == 0 {
            (xs, gap) = (xs | xs << 1 | xs >> 1, gap + 1);
        }
        gap
    }

    /// Whether holes rule this distance out.
    #[inline]
    pub fn misses(&self, pair: Pair, distance: i64) -> bool {
        self.words(pair).is_some_and(|(_, xs, ys)| at_distance(xs, distance) & ys == 0)
    }

    /// Keeps the values that have a partner within `distance`, if the domains are words.
    pub fn keep_near(&mut self, pair: Pair, distance: i64) -> Step {
        self.keep_partners(pair, |word| near(word, distance))
    }

    /// The same for a partner at exactly `distance`.
    pub fn keep_at(&mut self, pair: Pair, distance: i64) -> Step {
        self.keep_partners(pair, |word| at_distance(word, distance))
    }

    #[inline]
    fn keep_partners(&mut self, pair: Pair, partners: impl Fn(u64) -> u64) -> Step {
        let Some((base, xs, ys)) = self.words(pair) else { return Ok(()) };
        for (at, base, gone) in [(pair.0, base, xs & !partners(ys)), (pair.1, base + pair.2, ys & !partners(xs))] {
            if gone != 0 {
                self.instance.vars[at].remove_window(self.store, base, gone, |_, _| {})?;
            }
        }
        Ok(())
    }
}
