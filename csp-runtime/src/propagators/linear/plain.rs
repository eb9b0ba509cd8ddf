//! Sums that must hold, in the forms that are fastest in plain search.

use super::{Linear, Link, Relation, words};
use crate::domain::{Atom, Bits, Cell, Domains, Store, VarId, Why};
use crate::schedule::{Priority, Propagation, Propagator, Status, Subscriptions};

fn linear(terms: &[(i64, VarId)], relation: Relation, bound: i64) -> Linear<'_, i64> {
    Linear { terms, relation, bound, link: Link::Always, control: Atom::TRUE }
}

/// An equality with coefficients of 1 and -1 over a few variables that each fit a word.
#[derive(Clone, Debug)]
pub struct WordSum {
    terms: Box<[(i64, VarId)]>,
    signs: words::Signs,
    bound: i64,
}

impl WordSum {
    pub(crate) fn new(linear: Linear<'_, i64>) -> Self {
        Self { terms: linear.terms.into(), signs: words::Signs::of(linear.terms), bound: linear.bound }
    }
    fn linear(&self) -> Linear<'_, i64> {
        linear(&self.terms, Relation::Equal, self.bound)
    }
}

impl Propagator for WordSum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.linear().subscribe(on);
    }

    #[inline]
    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if S::EXPLAINS {
            self.linear().propagate_shared(store)
        } else {
            words::equal_any(store, &self.terms, self.signs, self.bound)
        }
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.linear().is_entailed(domains)
    }

    fn explain<D: Domains>(&self, atom: Atom, hint: u32, why: &mut Why<'_, D>) {
        self.linear().explain(atom, hint, why);
    }
}

/// An equality or inequality that sets its fixed terms aside, so that a run looks only at the open ones.
#[derive(Clone, Debug)]
pub struct LongSum {
    /// The open terms come first.
    terms: Box<[(i64, VarId)]>,
    relation: Relation,
    bound: i64,
    /// Two cells: how many terms are open, and the bound less the others.
    state: Cell,
    /// Room for the least and the greatest value of each open term.
    spans: Box<[(i64, i64)]>,
}

/// How many passes one run makes before it lets the others have a turn.
const PASSES: usize = 4;

impl LongSum {
    /// `state` is two cells that hold the number of terms and the bound.
    pub(crate) fn new(linear: Linear<'_, i64>, state: Cell) -> Self {
        let Linear { terms, relation, bound, .. } = linear;
        Self { terms: terms.into(), relation, bound, state, spans: vec![(0, 0); terms.len()].into() }
    }

    fn linear(&self) -> Linear<'_, i64> {
        linear(&self.terms, self.relation, self.bound)
    }

    /// Reads the first `open` terms, and moves those that are fixed behind the rest and into `bound`.
    #[inline]
    fn read(&mut self, domains: &impl Domains, open: &mut usize, bound: &mut i64) {
        let (terms, spans) = (&mut self.terms[..*open], &mut self.spans[..*open]);
        let mut kept = 0;
        for index in 0..terms.len() {
            let (a, x) = terms[index];
            let (lo, hi) = domains.bounds(x);
            let (p, q) = (a * lo, a * hi);
            spans[kept] = (p.min(q), p.max(q));
            terms.swap(index, kept);
            *bound -= if lo == hi { p } else { 0 };
            kept += usize::from(lo != hi);
        }
        *open = kept;
    }
}

impl Propagator for LongSum {
    fn priority(&self) -> Priority {
        if self.terms.len() > 64 { Priority::Costly } else { Priority::Cheap }
    }
    fn subscribe(&self, on: &mut Subscriptions) {
        self.linear().subscribe(on);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if S::EXPLAINS {
            // Deferred reasons name terms by their positions, which must then stay as they are.
            return self.linear().propagate_shared(store);
        }
        let (mut open, mut bound) = (store.cell(self.state) as usize, store.cell(self.state.plus(1)) as i64);
        let mut status = Status::Open;
        for _ in 0..PASSES {
            self.read(store, &mut open, &mut bound);
            let (terms, spans) = (&self.terms[..open], &self.spans[..open]);
            let (mut up, mut down, mut widest) = (bound, -bound, 0);
            for &(least, greatest) in spans {
                (up, down, widest) = (up - least, down + greatest, widest.max(greatest - least));
            }
            if self.relation == Relation::AtMost {
                if down <= 0 {
                    return Ok(Status::Entailed);
                }
                down = widest;
            }
            if up | down < 0 {
                return store.fail(|_| {});
            }
            if up.min(down) >= widest {
                status = Status::Stable;
                break;
            }
            for (terms, spans) in terms.chunks(64).zip(spans.chunks(64)) {
                let too_wide =
                    spans.iter().rev().fold(0, |mask, span| mask << 1 | u64::from(span.1 - span.0 > up.min(down)));
                for index in Bits(too_wide) {
                    let ((a, x), (least, greatest)) = (terms[index as usize], spans[index as usize]);
                    let ((lo, hi), size) = (store.bounds(x), a.abs());
                    let (rise, fall) = if a > 0 { (up, down) } else { (down, up) };
                    // Most often the term has room for no step, or the coefficient is 1.
                    let steps = |slack: i64| {
                        if slack < size {
                            0
                        } else if size == 1 {
                            slack
                        } else {
                            slack / size
                        }
                    };
                    let hi_now = if greatest - least > rise { lo + steps(rise) } else { hi };
                    store.squeeze(x, if greatest - least > fall { hi - steps(fall) } else { lo }, hi_now)?;
                }
            }
            if self.relation == Relation::AtMost {
                status = Status::Stable;
                break;
            }
        }
        store.set_cell(self.state, open as u64);
        store.set_cell(self.state.plus(1), bound as u64);
        Ok(status)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.linear().is_entailed(domains)
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        self.linear().is_entailed(domains)
    }

    fn explain<D: Domains>(&self, atom: Atom, hint: u32, why: &mut Why<'_, D>) {
        self.linear().explain(atom, hint, why);
    }
}
