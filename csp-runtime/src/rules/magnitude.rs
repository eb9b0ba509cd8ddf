//! Bounds on the size of a term and of all its parts, to refuse a meaning that could not be evaluated.

use std::ops::{Add, Div, Mul, Rem};

use crate::model::flat::Builder;
use crate::model::tape::{Fault, Int, Scalar};
use crate::store::{DeclaredBounds, Var};

/// The greatest absolute value of a term, or [`Int::Overflow`] if it or a part of it may be too large to compute.
#[derive(Clone, Copy, Debug)]
pub struct Magnitude(Int);

impl Magnitude {
    /// That of a number or of a Rust constant.
    pub fn constant(constant: &impl Scalar) -> Self {
        Self(constant.int().abs())
    }

    /// That of the variable which is the only item of `argument`.
    pub fn of(argument: &[Var], builder: &Builder) -> Self {
        let (lo, hi) = builder.bounds(argument[0]);
        Self::constant(&lo).or(Self::constant(&hi))
    }

    /// That of something which equals one or the other.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self(Int::max(&[self.0, other.0]))
    }

    /// Fails if a term with one of these magnitudes could overflow.
    pub fn admit(all: &[Self]) -> Result<(), Fault> {
        all.iter().try_for_each(|magnitude| magnitude.0.defined().map(drop))
    }
}

impl Add for Magnitude {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Mul for Magnitude {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl Div for Magnitude {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        if divisor.0 == Int::Overflow { divisor } else { self }
    }
}

impl Rem for Magnitude {
    type Output = Self;

    fn rem(self, divisor: Self) -> Self {
        Self(Int::min(&[self.0, divisor.0]))
    }
}
