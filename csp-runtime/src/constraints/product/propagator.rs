//! Products, quotients and remainders, by bounds.
//!
//! Each is narrowed on magnitudes, once for every combination of signs that is still possible; the
//! domains keep the hull of the cases.

use crate::engine::{Precedences, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Domains, Events, Store, Var, Why};

/// An operation that is not linear. A zero divisor gives 0, so that all are total.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `x * y`
    Product,
    /// `x / y`, rounded toward zero.
    Quotient,
    /// `x % y`, with the sign of `x`.
    Remainder,
}

/// `z == x operator y`.
#[derive(Clone, Debug)]
pub struct Operation {
    pub(crate) operator: Operator,
    /// `x`, `y` and `z`.
    pub(crate) vars: [Var; 3],
    /// Whether a remainder also reasons about its quotient, so that a clause can refute a range of divisors.
    pub(crate) by_quotient: bool,
}

type Span = (i64, i64);

const EMPTY: Span = (i64::MAX, i64::MIN);

fn meet(a: Span, b: Span) -> Option<Span> {
    let span = (a.0.max(b.0), a.1.min(b.1));
    (span.0 <= span.1).then_some(span)
}

fn signed(span: Span, negative: bool) -> Span {
    if negative { (-span.1, -span.0) } else { span }
}

/// Narrows the magnitudes of `z == x % y` if they leave at most one quotient `k`, so that `x == k * y + z`.
fn narrow_by_quotient([x, y, z]: [Span; 3]) -> Option<[Span; 3]> {
    let multiple = ((x.0 - z.1).max(0), x.1 - z.0);
    let (least, most) = ((x.0 / y.1).max(ceiling(multiple.0, y.1)), multiple.1 / y.0);
    if least != most || least == 0 {
        return (least <= most).then_some([x, y, z]);
    }
    // With an open dividend the two could push each other a value at a time.
    let y = if x.0 == x.1 { meet(y, (ceiling(multiple.0, least), multiple.1 / least))? } else { y };
    Some([x, y, meet(z, (x.0.saturating_sub(least.saturating_mul(y.1)), x.1 - least * y.0))?])
}

fn ceiling(a: i64, b: i64) -> i64 {
    a / b + i64::from(a % b != 0)
}

impl Operator {
    /// Narrows magnitudes, of which `y` is at least 1. Saturation stays beyond every domain.
    fn narrow(self, [x, y, z]: [Span; 3], square: bool, by_quotient: bool) -> Option<[Span; 3]> {
        Some(match self {
            Self::Product => {
                let z = meet(z, (x.0.saturating_mul(y.0), x.1.saturating_mul(y.1)))?;
                // Roots and divisions are slow, and most runs can tell by multiplying that they would change nothing.
                let factor = |x: Span, y: Span| {
                    let lo = if x.0.saturating_mul(y.1) < z.0 { ceiling(z.0, y.1) } else { x.0 };
                    meet(x, (lo, if x.1.saturating_mul(y.0) > z.1 { z.1 / y.0 } else { x.1 }))
                };
                let (x, y) = if square {
                    let lo = if y.0.saturating_mul(y.0) < z.0 { (z.0 - 1).isqrt() + 1 } else { y.0 };
                    let root = meet(y, (lo, if y.1.saturating_mul(y.1) > z.1 { z.1.isqrt() } else { y.1 }))?;
                    (root, root)
                } else {
                    let x = factor(x, y)?;
                    (x, factor(y, x)?)
                };
                [x, y, meet(z, (x.0.saturating_mul(y.0), x.1.saturating_mul(y.1)))?]
            }
            Self::Quotient => {
                let z = meet(z, (x.0 / y.1, x.1 / y.0))?;
                let x = meet(x, (z.0.saturating_mul(y.0), (z.1 + 1).saturating_mul(y.1) - 1))?;
                [x, meet(y, (x.0 / (z.1 + 1) + 1, x.1.checked_div(z.0).unwrap_or(y.1)))?, z]
            }
            Self::Remainder => {
                let z = meet(z, (0, x.1.min(y.1 - 1)))?;
                let (x, y) = (meet(x, (z.0, x.1))?, meet(y, (z.0 + 1, y.1))?);
                if x.1 < y.0 {
                    let both = meet(x, z)?;
                    return Some([both, y, both]);
                }
                if y.0 < y.1 {
                    // A remainder below the dividend needs a divisor that fits into it.
                    let spans = [x, if x.0 > z.1 { meet(y, (y.0, x.1 - z.0))? } else { y }, z];
                    return if by_quotient { narrow_by_quotient(spans) } else { Some(spans) };
                }
                let (divisor, first, last) = (y.0, x.0 % y.0, x.1 % y.0);
                let up = if first > z.1 { divisor - first + z.0 } else { (z.0 - first).max(0) };
                let down = if last < z.0 { last + (divisor - z.1) } else { (last - z.1).max(0) };
                let x = meet(x, (x.0.saturating_add(up), x.1 - down))?;
                [x, y, if x.0 / divisor == x.1 / divisor { meet(z, (x.0 % divisor, x.1 % divisor))? } else { z }]
            }
        })
    }

    /// The bounds of `x`, `y` and `z` that `bounds` leave; all are empty if nothing is left.
    fn hull(self, bounds: [Span; 3], square: bool, by_quotient: bool) -> [Span; 3] {
        if bounds[0].0 >= 0 && bounds[1].0 > 0 {
            let case = meet(bounds[2], (0, i64::MAX))
                .and_then(|z| self.narrow([bounds[0], bounds[1], z], square, by_quotient));
            return case.unwrap_or([EMPTY; 3]);
        }
        let mut hull = [EMPTY; 3];
        let mut include = |case: [Span; 3]| {
            for (all, span) in hull.iter_mut().zip(case) {
                *all = (all.0.min(span.0), all.1.max(span.1));
            }
        };
        if let (Some(y), Some(z)) = (meet(bounds[1], (0, 0)), meet(bounds[2], (0, 0))) {
            include([if square { y } else { bounds[0] }, y, z]);
        }
        for (x_negative, y_negative) in [(false, false), (true, true), (false, true), (true, false)] {
            let signs = [x_negative, y_negative, x_negative != (y_negative && self != Self::Remainder)];
            let magnitude = |index: usize, least: i64| meet(signed(bounds[index], signs[index]), (least, i64::MAX));
            if (!square || x_negative == y_negative)
                && let (Some(x), Some(y), Some(z)) = (magnitude(0, x_negative.into()), magnitude(1, 1), magnitude(2, 0))
                && let Some(case) = self.narrow([x, y, z], square, by_quotient)
            {
                include([0, 1, 2].map(|index| signed(case[index], signs[index])));
            }
        }
        hull
    }
}

impl Operator {
    /// Names how the bounds of `x` and `z` push each other in `z == x operator y`, and for a remainder those of `y`.
    fn precedences(self, [mut x, mut y, mut z]: [Var; 3], domains: &impl Domains, into: &mut Precedences) {
        // Operands that are never positive are turned round.
        if x.hi(domains) <= 0 {
            (x, z) = (-x, -z);
        }
        if y.hi(domains) <= 0 {
            (y, z) = (-y, if self == Self::Remainder { z } else { -z });
        }
        let (zero, (lo, hi)) = (Var::default(), y.bounds(domains));
        let (range, is_positive) = ([y.ge(lo), y.le(hi)], lo >= 1 && x.lo(domains) >= 0);
        let (from_below, from_above) = ([x.ge(0), y.ge(lo)], [x.ge(0), y.ge(1), y.le(hi)]);
        match self {
            Self::Product if lo == hi && lo > 0 => {
                into.scaled((lo, x), 0, (1, z), &range);
                into.scaled((1, z), 0, (hi, x), &range);
            }
            Self::Product if is_positive => {
                into.scaled((lo, x), 0, (1, z), &from_below);
                into.scaled((1, z), 0, (hi, x), &from_above);
            }
            Self::Product if lo >= -1 && hi <= 1 => into.between(z, &[zero, x, if lo < 0 { -x } else { x }], &range),
            Self::Product => {}
            Self::Quotient if is_positive => {
                into.scaled((lo, z), 0, (1, x), &from_below);
                into.scaled((1, x), 1 - hi, (hi, z), &from_above);
            }
            Self::Quotient if lo >= 0 => into.between(z, &[zero, x], &[y.ge(0)]),
            Self::Quotient => into.between(z, &[x, -x], &[]),
            Self::Remainder => {
                into.between(z, &[zero, x], &[]);
                if let (Some(below), Some(above)) = (y.plus(-1), y.plus(1)) {
                    into.after_one_of(&[zero, -below, above], z, &[]);
                    into.after_one_of(&[zero, -below, above], -z, &[]);
                }
                if lo >= 1 {
                    [z, -z].into_iter().for_each(|z| into.before(z, 1, y, &[y.ge(1)]));
                }
                if z.lo(domains) >= 1 {
                    into.before(z, 0, x, &[z.ge(1)]);
                }
                if is_positive && x.hi(domains) < lo {
                    into.before(x, 0, z, &[x.ge(0), x.le(lo - 1), y.ge(lo)]);
                }
            }
        }
    }
}

impl Propagator for Operation {
    fn subscribe(&self, on: &mut Subscriptions) {
        // A square is idempotent, which a variable that is named twice would hide.
        on.on_all(&self.vars[usize::from(self.vars[0] == self.vars[1])..], Events::BOUNDS);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let vars = self.vars;
        let bounds = vars.map(|x| x.bounds(store));
        let hull =
            self.operator.hull(bounds, self.operator == Operator::Product && vars[0] == vars[1], self.by_quotient);
        let because = |why: &mut Why<'_, S>| {
            for (x, (lo, hi)) in vars.into_iter().zip(bounds) {
                why.atoms([x.ge(lo), x.le(hi)]);
            }
        };
        if hull[0] == EMPTY {
            return store.fail(because);
        }
        let mut is_exact = true;
        for index in (0..3).filter(|&index| hull[index] != bounds[index]) {
            vars[index].set_lo(store, hull[index].0, because)?;
            vars[index].set_hi(store, hull[index].1, because)?;
            is_exact &= vars[index].bounds(store) == hull[index];
        }
        let is_square = self.operator == Operator::Product && vars[0] == vars[1] && bounds[0].0 > 0;
        let are_operands_kept =
            self.operator == Operator::Product && hull[..2] == bounds[..2] && bounds[0].0 >= 0 && bounds[1].0 > 0;
        Ok(if is_exact && (is_square || are_operands_kept) { Status::Stable } else { Status::Open })
    }

    fn precedences<D: Domains>(&self, domains: &D, into: &mut Precedences) {
        let [x, y, z] = self.vars;
        self.operator.precedences([x, y, z], domains, into);
        if self.operator == Operator::Product {
            self.operator.precedences([y, x, z], domains, into);
        }
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let [x, y, z] = self.vars.map(|x| x.lo(domains));
        z == match self.operator {
            Operator::Product => x.saturating_mul(y),
            Operator::Quotient => x.checked_div(y).unwrap_or(0),
            Operator::Remainder => x.checked_rem(y).unwrap_or(0),
        }
    }
}
