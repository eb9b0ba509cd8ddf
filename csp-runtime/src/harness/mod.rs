//! One test for every propagator (cargo feature `harness`).
//!
//! A test gives the constraint and a plain function that says whether an assignment satisfies it.
//! The harness draws seeded random domains (negative, with holes, wide, near the limits, views, a
//! variable repeated), posts the constraint plainly, under a guard, negated and reified, and
//! searches at random. It panics, with the case and the decisions, unless
//!
//! - no solution is lost or invented,
//! - propagation ends in a fixpoint, whatever the propagators said of themselves,
//! - the promised consistency is reached,
//! - backtracking restores everything,
//! - each reason is true and implies its atom, and
//! - search with learning, also after presolve, finds the same solutions, each of which satisfies every learned clause.
//!
//! The environment variable `CSP_HARNESS_SCALE` multiplies the number of cases.

mod audit;
mod case;
mod explore;
mod learn;
#[cfg(test)]
pub(crate) mod samples;
mod strength;
mod subject;
#[cfg(test)]
mod tests;

use std::fmt::Debug;
use std::ops::RangeInclusive;

use case::Case;
use explore::Explorer;
#[cfg(test)]
pub(crate) use learn::check_clauses;

use crate::engine::{Families, Family, Keeps};
use crate::model::Definition;
use crate::model::flat::{Builder, Goal};
use crate::model::tape::{Fault, Recorder};
use crate::propagator;
use crate::propagator::{Adapter, Propagator, placeholders};
use crate::random::Random;
use crate::store::{Atom, Var};

/// The consistency that a constraint reaches when it must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Promise {
    /// It rejects a full assignment that is no solution, and may do more.
    Checking,
    /// Each bound is part of a solution that lies within the bounds of the others.
    Bounds,
    /// Each value is part of a solution.
    Domain,
}

/// Seeded random numbers, for the data of a case.
#[derive(Debug)]
pub struct Dice(Random);

impl Dice {
    /// Dice that always roll the same for one seed.
    pub fn new(seed: u64) -> Self {
        Self(Random::new(seed))
    }

    /// A number in `range`, which must not be empty.
    pub fn int(&mut self, range: RangeInclusive<i64>) -> i64 {
        range.start().wrapping_add(self.0.below(range.end().abs_diff(*range.start()) + 1) as i64)
    }

    /// A number in `0..len`.
    pub fn index(&mut self, len: usize) -> usize {
        self.0.below(len as u64) as usize
    }

    /// True once in `n` times.
    pub fn one_in(&mut self, n: usize) -> bool {
        self.index(n) == 0
    }

    /// One of `items`, which must not be empty.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.index(items.len())]
    }
}

/// The range of the interesting values of a variable, given its position and how many there are.
type Values = Box<dyn Fn(usize, usize) -> RangeInclusive<i64>>;

/// The settings of one test.
#[must_use]
pub struct Harness {
    arities: Vec<usize>,
    values: Values,
    promise: Promise,
    promise_with_repeats: bool,
    may_stall: bool,
    stays_within: bool,
    cases: u64,
    assignments: usize,
}

impl Debug for Harness {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Harness")
            .field("arities", &self.arities)
            .field("promise", &self.promise)
            .finish_non_exhaustive()
    }
}

impl Harness {
    /// A test of a constraint over any of these numbers of variables.
    pub fn new(arities: impl IntoIterator<Item = usize>) -> Self {
        let arities: Vec<usize> = arities.into_iter().collect();
        assert!(!arities.is_empty(), "the harness needs at least one number of variables");
        Self {
            arities,
            values: Box::new(|_, _| -3..=3),
            promise: Promise::Checking,
            promise_with_repeats: false,
            may_stall: false,
            stays_within: false,
            cases: 120,
            assignments: 150,
        }
    }

    /// Draws most values from `range`, not from `-3..=3`.
    pub fn values(self, range: RangeInclusive<i64>) -> Self {
        self.values_by(move |_, _| range.clone())
    }

    /// Draws most values of a variable from `range(its position, the number of variables)`.
    pub fn values_by(self, range: impl Fn(usize, usize) -> RangeInclusive<i64> + 'static) -> Self {
        Self { values: Box::new(range), ..self }
    }

    /// Draws no value outside those ranges, for a constraint that is not defined there.
    pub fn no_other_values(self) -> Self {
        Self { stays_within: true, ..self }
    }

    /// Checks this consistency wherever no variable is repeated.
    pub fn promise(self, promise: Promise) -> Self {
        Self { promise, ..self }
    }

    /// Checks the promised consistency also where a variable is repeated.
    pub fn even_with_repeats(self) -> Self {
        Self { promise_with_repeats: true, ..self }
    }

    /// Accepts that a fixpoint over wide domains may take a step for each value.
    pub fn may_stall(self) -> Self {
        Self { may_stall: true, ..self }
    }

    /// Tries this many cases, not 120.
    pub fn cases(self, cases: u64) -> Self {
        Self { cases, ..self }
    }

    /// Lets a case have this many assignments, not 150.
    pub fn assignments(self, assignments: usize) -> Self {
        Self { assignments, ..self }
    }

    /// Checks the pruning and the reasons of a hand-written propagator against its `holds`.
    ///
    /// For each case, `arguments` arranges the variables that it is given, and draws any data.
    ///
    /// # Panics
    ///
    /// On the first fault, with the case that shows it.
    pub fn check_propagator<P: Propagator>(&self, arguments: impl Fn(&[propagator::Var], &mut Dice) -> P::Arguments) {
        let arrange = |xs: &[Var], seed| {
            arguments(&xs.iter().map(|&x| propagator::Var(x)).collect::<Vec<_>>(), &mut Dice::new(seed))
        };
        let draw = |dice: &mut Dice, arity| {
            let seed = dice.0.next();
            let arguments = arrange(&placeholders().take(arity).collect::<Vec<_>>(), seed);
            let shown = format!("{arguments:?}");
            let meaning = Adapter::<P>::new(arguments).unwrap_or_else(|fault| panic!("{shown} is refused: {fault:?}"));
            Drawn { seed, shown, meaning }
        };
        self.check_in::<Family<Adapter<P>>, Drawn<P>>(
            &draw,
            &|family, builder, goal, xs, drawn| {
                Ok(builder.post_in(family, goal, Adapter::new(arrange(xs, drawn.seed))?))
            },
            &|values, drawn| drawn.meaning.accepts(values),
        );
    }

    /// Checks a named `constraint`, whose parameters are single integers, against the evaluation of its body.
    ///
    /// Plain search must also prune at least what the decomposition of the body does.
    ///
    /// # Panics
    ///
    /// On the first fault, with the case that shows it.
    pub fn check_constraint<C: Definition<Kind = bool>>(&self) {
        fn singly<T: Copy>(xs: &[T]) -> Vec<Vec<T>> {
            xs.iter().map(|&x| vec![x]).collect()
        }
        let tape = Recorder::aside(|data| C::record(data, &vec![1; self.arities[0]]));
        let tape = tape.unwrap_or_else(|fault| panic!("its data is refused: {fault:?}"));
        let post = |own: &mut C::Families, builder: &mut Builder, goal, xs: &[Var]| {
            let truth = C::post(own, goal, &singly(xs), &mut tape.payload(), builder)?;
            C::finish(own, builder).map(|()| truth)
        };
        let meaning = |xs: &[i128]| C::holds(&singly(xs), &mut tape.payload()).unwrap_or(false);
        self.check_in(&|_, _| (), &|own, builder, goal, xs, ()| post(own, builder, goal, xs), &|xs, ()| meaning(xs));
        for seed in self.seeds() {
            let case = Case::draw(self, &mut Dice::new(seed), self.arities[0], &meaning);
            if let Err(complaint) = strength::check(&case, seed, &post) {
                panic!("{complaint}\nin case {seed}\n{case}");
            }
        }
    }

    fn seeds(&self) -> std::ops::Range<u64> {
        let scale = std::env::var("CSP_HARNESS_SCALE").ok().and_then(|scale| scale.parse().ok()).unwrap_or(1);
        0..self.cases.saturating_mul(scale)
    }

    /// Checks what `post` builds against `meaning`.
    #[cfg(test)]
    pub(crate) fn check(
        &self,
        post: impl Fn(&mut Builder, Goal, &[Var]) -> Result<Atom, Fault>,
        meaning: impl Fn(&[i128]) -> bool,
    ) {
        self.check_with(|_, _| (), |builder, goal, xs, ()| post(builder, goal, xs), |xs, ()| meaning(xs));
    }

    /// As `check`, with data that `draw` makes for each case from its number of variables.
    #[cfg(test)]
    pub(crate) fn check_with<T: Debug>(
        &self,
        draw: impl Fn(&mut Dice, usize) -> T,
        post: impl Fn(&mut Builder, Goal, &[Var], &T) -> Result<Atom, Fault>,
        meaning: impl Fn(&[i128], &T) -> bool,
    ) {
        self.check_in::<(), T>(&draw, &|(), builder, goal, xs, data| post(builder, goal, xs, data), &meaning);
    }

    /// As `check_with`, for a constraint with families of its own.
    pub(crate) fn check_in<F: Families, T: Debug>(
        &self,
        draw: &dyn Fn(&mut Dice, usize) -> T,
        post: PostWith<'_, F, T>,
        meaning: &dyn Fn(&[i128], &T) -> bool,
    ) {
        for seed in self.seeds() {
            let mut dice = Dice::new(seed);
            let arity = dice.pick(&self.arities);
            let data = draw(&mut dice, arity);
            let meaning = |xs: &[i128]| meaning(xs, &data);
            let case = Case::draw(self, &mut dice, arity, &meaning);
            let post = |own: &mut F, builder: &mut Builder, goal, xs: &[Var]| post(own, builder, goal, xs, &data);
            let plainly = Explorer::run(self, &case, dice, &post, &meaning);
            let mut modes = [Keeps::Rows].into_iter().chain((seed % 3 == 0).then_some(Keeps::Solutions));
            let learning = |keeps| learn::check(&case, (seed, keeps), &post, &meaning);
            if let Err(complaint) = plainly.and_then(|()| modes.try_for_each(learning)) {
                panic!("{complaint}\nin case {seed}, with the data {data:?}\n{case}");
            }
        }
    }
}

/// The arguments of a hand-written propagator in one case.
struct Drawn<P> {
    seed: u64,
    shown: String,
    meaning: Adapter<P>,
}

impl<P> Debug for Drawn<P> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.shown)
    }
}

type PostWith<'a, F, T> = &'a dyn Fn(&mut F, &mut Builder, Goal, &[Var], &T) -> Result<Atom, Fault>;

/// What a check found wrong.
type Verdict<T = ()> = Result<T, String>;
