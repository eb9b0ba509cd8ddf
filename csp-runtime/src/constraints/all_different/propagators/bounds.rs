//! By bounds: no bound lies in a Hall interval, a range that other variables fill completely.
//!
//! In order of their upper bounds, the variables each take the first free value that they can. When
//! an upper bound is taken, the run of taken values that ends there is a Hall interval.

use smallvec::SmallVec;

use super::value_set::{RunList, Span, ValueSet};
use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::sort;
use crate::store::{Domains, Events, Failure, Store, Var, Why};

/// Bounds consistency.
#[derive(Clone, Debug)]
pub struct ByBounds {
    sweep: Sweep,
    /// Room for values that do not fit a word.
    runs: [RunList; 2],
}

#[derive(Clone, Debug)]
struct Sweep {
    xs: Box<[Var]>,
    /// The least value at the last run, from which spans count.
    base: i64,
    /// The first `open` are the open variables.
    spans: Box<[Span]>,
    open: usize,
    sorted: Box<[Span]>,
    /// The values of the others.
    fixed: Box<[u64]>,
    /// Whether a bound fell into a hole, and so went further than the sweep knows.
    overshot: bool,
}

impl ByBounds {
    pub(crate) fn new(xs: &[Var]) -> Self {
        let (spans, fixed): (Box<[Span]>, _) = (vec![Span::default(); xs.len()].into(), vec![0; xs.len()].into());
        let sweep = Sweep { xs: xs.into(), base: 0, sorted: spans.clone(), spans, open: 0, fixed, overshot: false };
        Self { sweep, runs: Default::default() }
    }
}

impl Sweep {
    /// Reads the bounds, and gives how far the greatest is from the least.
    #[inline]
    fn read(&mut self, domains: &impl Domains) -> u64 {
        let (mut open, mut least, mut greatest) = (0, i64::MAX, i64::MIN);
        for (position, x) in self.xs.iter().enumerate() {
            let (lo, hi) = x.bounds(domains);
            self.spans[open] =
                Span { lo: lo.wrapping_sub(self.base) as u64, hi: hi.wrapping_sub(self.base) as u64, position };
            self.fixed[position - open] = lo.wrapping_sub(self.base) as u64;
            open += usize::from(lo != hi);
            (least, greatest) = (least.min(lo), greatest.max(hi));
        }
        (self.open, self.overshot) = (open, false);
        let shift = std::mem::replace(&mut self.base, least).wrapping_sub(least) as u64;
        if shift != 0 {
            let values = self.spans[..open].iter_mut().flat_map(|span| [&mut span.lo, &mut span.hi]);
            values.chain(&mut self.fixed[..self.xs.len() - open]).for_each(|value| *value = value.wrapping_add(shift));
        }
        greatest.abs_diff(least)
    }

    fn narrow<S: Store, V: ValueSet>(&mut self, store: &mut S, top: u64, sets: &mut [V; 2]) -> Propagation {
        // The first pass meets every Hall interval, so without one the second has nothing to do.
        if self.raise(store, sets, false, self.base)? {
            for span in &mut self.spans[..self.open] {
                (span.lo, span.hi) = (top - span.hi, top - span.lo);
            }
            self.fixed[..self.xs.len() - self.open].iter_mut().for_each(|value| *value = top - *value);
            self.raise(store, sets, true, -self.base.wrapping_add_unsigned(top))?;
        }
        Ok(if self.overshot { Status::Open } else { Status::Stable })
    }

    /// Raises the lower bounds, or those of the negated variables if `mirrored`. Spans count from
    /// `base`. Tells whether open variables fill a Hall interval.
    #[inline]
    fn raise<S: Store, V: ValueSet>(
        &mut self,
        store: &mut S,
        [taken, filled]: &mut [V; 2],
        mirrored: bool,
        base: i64,
    ) -> Result<bool, Failure> {
        taken.clear();
        filled.clear();
        for &value in &self.fixed[..self.xs.len() - self.open] {
            taken.add(value, value);
            filled.add(value, value);
        }
        let sorted = &mut self.sorted[..self.open];
        V::sort(&self.spans[..self.open], sorted);
        let mut found = false;
        for &Span { lo, hi, position } in &*sorted {
            if filled.contains(lo) {
                let (x, bound) = (view(self.xs[position], mirrored), base.wrapping_add_unsigned(filled.first_free(lo)));
                x.set_lo(store, bound, |why| blame_interval(why, &self.xs, position, mirrored, bound - 1))?;
                self.overshot |= x.lo(store) != bound;
            }
            taken.take_first_free(lo);
            if taken.contains(hi) {
                filled.add(taken.run_start(hi), hi);
                found = true;
            }
        }
        Ok(found)
    }
}

#[inline]
fn view(x: Var, mirrored: bool) -> Var {
    if mirrored { -x } else { x }
}

/// Names the shortest Hall interval of the others that ends at `end` and holds the lower bound of `xs[position]`.
fn blame_interval<D: Domains>(why: &mut Why<'_, D>, xs: &[Var], position: usize, mirrored: bool, end: i64) {
    let (domains, x) = (why.domains(), view(xs[position], mirrored));
    let mut below = SmallVec::<[(i64, Var); 32]>::new();
    for (other, &y) in xs.iter().enumerate() {
        let y = view(y, mirrored);
        if other != position && y.hi(domains) <= end {
            below.push((y.lo(domains), y));
        }
    }
    sort::unstable_by_key(&mut below, |&(lo, _)| std::cmp::Reverse(lo));
    let lo = x.lo(domains);
    for (index, &(least, _)) in below.iter().enumerate() {
        let start = least.min(lo);
        if end.abs_diff(start) <= index as u64 {
            why.atom(x.ge(start));
            return why.atoms(below[..=index].iter().flat_map(|&(_, y)| [y.ge(start), y.le(end)]));
        }
    }
    unreachable!("the sweep found a Hall interval");
}

impl Propagator for ByBounds {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.sweep.xs, Events::BOUNDS);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let top = self.sweep.read(store);
        match (self.sweep.open, top) {
            (0..2, _) => Ok(Status::Entailed),
            (..256, ..64) => self.sweep.narrow(store, top, &mut [0u64; 2]),
            (..256, ..128) => self.sweep.narrow(store, top, &mut [0u128; 2]),
            _ => self.sweep.narrow(store, top, &mut self.runs),
        }
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        super::all_differ(&self.sweep.xs, domains)
    }

    /// It only repeats what the propagator by value demands.
    fn is_entailed<D: Domains>(&self, _: &D) -> bool {
        true
    }
}
