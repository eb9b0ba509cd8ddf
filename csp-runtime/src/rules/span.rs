//! Interval arithmetic, in which generated code evaluates the terms of rules.

use std::ops::{Add, Div, Mul, Rem, Sub};

use crate::model::tape::Scalar;
use crate::store::{Domains, IntSet, Var};

/// Bounds on an integer. After an overflow or a possible zero divisor nothing is known, so a rule
/// then concludes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span(Option<(i128, i128)>);

/// The nearest `i64`. Domains stop well short of the ends, which therefore act as infinities.
#[inline]
pub(super) fn clamp(value: i128) -> i64 {
    i64::try_from(value).unwrap_or(if value < 0 { i64::MIN } else { i64::MAX })
}

impl Span {
    /// Any integer.
    pub const UNKNOWN: Self = Self(None);

    /// Exactly `value`.
    #[inline]
    pub fn at(value: impl Into<i128>) -> Self {
        let value = value.into();
        Self(Some((value, value)))
    }

    /// The value of a Rust constant.
    #[inline]
    pub fn constant(constant: &impl Scalar) -> Self {
        constant.int().value().map_or(Self::UNKNOWN, Self::at)
    }

    /// The bounds of a variable.
    #[inline]
    pub(super) fn of(x: Var, domains: &impl Domains) -> Self {
        Self::within(x.bounds(domains))
    }

    /// Any value between two bounds.
    #[inline]
    pub fn within((lo, hi): (i64, i64)) -> Self {
        Self(Some((lo.into(), hi.into())))
    }

    #[inline]
    fn with(self, other: Self, f: impl FnOnce((i128, i128), (i128, i128)) -> Option<(i128, i128)>) -> Self {
        Self(self.0.zip(other.0).and_then(|(a, b)| f(a, b)))
    }

    /// The hull of `f` at the four corners.
    #[inline]
    fn corners(self, other: Self, f: impl Fn(i128, i128) -> Option<i128>) -> Self {
        self.with(other, |a, b| {
            let [p, q, r, s] = [f(a.0, b.0)?, f(a.0, b.1)?, f(a.1, b.0)?, f(a.1, b.1)?];
            Some((p.min(q).min(r.min(s)), p.max(q).max(r.max(s))))
        })
    }

    /// The lesser of two.
    #[inline]
    pub fn least(self, other: Self) -> Self {
        self.with(other, |a, b| Some((a.0.min(b.0), a.1.min(b.1))))
    }

    /// The greater of two.
    #[inline]
    pub fn greatest(self, other: Self) -> Self {
        self.with(other, |a, b| Some((a.0.max(b.0), a.1.max(b.1))))
    }

    /// The absolute value.
    #[inline]
    pub fn abs(self) -> Self {
        self.greatest(Self::at(0) - self).greatest(Self::at(0))
    }

    /// An `if`, given whether each branch may be taken.
    #[inline]
    pub fn choice(branches: [(bool, Self); 2]) -> Self {
        match branches {
            [(true, taken), (false, _)] | [(false, _), (_, taken)] => taken,
            [(_, then), (_, otherwise)] => then.with(otherwise, |a, b| Some((a.0.min(b.0), a.1.max(b.1)))),
        }
    }

    /// Whether it may be 0 or less.
    #[inline]
    pub fn may_be_at_most_zero(self) -> bool {
        self.0.is_none_or(|(lo, _)| lo <= 0)
    }

    /// Whether it may be 0.
    #[inline]
    pub fn may_be_zero(self) -> bool {
        self.0.is_none_or(|(lo, hi)| lo <= 0 && 0 <= hi)
    }

    /// Whether it may be other than 0.
    #[inline]
    pub fn may_be_nonzero(self) -> bool {
        self.0 != Some((0, 0))
    }

    /// The bounds on `x` for which `coefficient * x + self` may be 0 or less.
    #[inline]
    pub(super) fn range_at_most_zero(self, coefficient: i128) -> (i128, i128) {
        let Some(room) = self.0.and_then(|(lo, _)| lo.checked_neg()) else { return (i128::MIN, i128::MAX) };
        let quotient = if coefficient.abs() == 1 { room } else { room.div_euclid(coefficient.abs()) };
        if coefficient > 0 { (i128::MIN, quotient) } else { (-quotient, i128::MAX) }
    }

    /// The `x` for which `coefficient * x + self` may be 0 or less.
    pub fn solve_at_most_zero(self, coefficient: i128) -> IntSet {
        let (lo, hi) = self.range_at_most_zero(coefficient);
        IntSet::range(clamp(lo), clamp(hi))
    }

    /// The `x` for which `coefficient * x + self` may be 0.
    pub fn solve_zero(self, coefficient: i128) -> IntSet {
        self.solve_at_most_zero(coefficient).intersection(&(Self::at(0) - self).solve_at_most_zero(-coefficient))
    }

    /// The `x` for which `coefficient * x + self` may be other than 0.
    pub fn solve_nonzero(self, coefficient: i128) -> IntSet {
        match self.0 {
            Some((lo, hi)) if lo == hi && lo != i128::MIN => self.solve_zero(coefficient).complement(),
            _ => Self::UNKNOWN.values(),
        }
    }

    /// The values that it may have.
    pub fn values(self) -> IntSet {
        self.through(self)
    }

    /// The values that may lie in `self..=end`.
    pub fn through(self, end: Self) -> IntSet {
        IntSet::range(self.0.map_or(i64::MIN, |(lo, _)| clamp(lo)), end.0.map_or(i64::MAX, |(_, hi)| clamp(hi)))
    }
}

impl Add for Span {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.with(other, |a, b| a.0.checked_add(b.0).zip(a.1.checked_add(b.1)))
    }
}

impl Sub for Span {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.with(other, |a, b| a.0.checked_sub(b.1).zip(a.1.checked_sub(b.0)))
    }
}

impl Mul for Span {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self.corners(other, i128::checked_mul)
    }
}

impl Div for Span {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        if divisor.may_be_zero() { Self::UNKNOWN } else { self.corners(divisor, i128::checked_div) }
    }
}

impl Rem for Span {
    type Output = Self;

    #[inline]
    fn rem(self, divisor: Self) -> Self {
        self.with(divisor, |a, b| {
            if a.0 == a.1 && b.0 == b.1 {
                return a.0.checked_rem(b.0).map(|remainder| (remainder, remainder));
            }
            let largest = (b.0.checked_abs()?.max(b.1.checked_abs()?) - 1).max(0);
            Some((a.0.clamp(-largest, 0), a.1.clamp(0, largest)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operation_covers_its_results_and_is_exact_on_points() {
        type Operation = (fn(Span, Span) -> Span, fn(i128, i128) -> Option<i128>);
        let operations: [Operation; 8] = [
            (Span::add, i128::checked_add),
            (Span::sub, i128::checked_sub),
            (Span::mul, i128::checked_mul),
            (Span::div, i128::checked_div),
            (Span::rem, i128::checked_rem),
            (Span::least, |a, b| Some(a.min(b))),
            (Span::greatest, |a, b| Some(a.max(b))),
            (|a, _| a.abs(), |a, _| Some(a.abs())),
        ];
        let ranges = || (-3..=3).flat_map(|lo| (lo..=3).map(move |hi| (lo, hi)));
        for (on_spans, on_values) in operations {
            for (a, b) in ranges().flat_map(|a| ranges().map(move |b| (a, b))) {
                let result = on_spans(Span(Some(a)), Span(Some(b)));
                for value in (a.0..=a.1).flat_map(|x| (b.0..=b.1).filter_map(move |y| on_values(x, y))) {
                    assert!(result.values().contains(value as i64), "{a:?} {b:?}");
                    assert!(a.0 < a.1 || b.0 < b.1 || result == Span::at(value), "{a:?} {b:?}");
                }
            }
        }
    }
}
