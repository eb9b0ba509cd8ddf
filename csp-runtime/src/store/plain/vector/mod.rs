//! The loops that gain from instructions which a portable build may not assume.
//!
//! This file has the runtime's only `unsafe` code. Each use is a call of a function that is safe but for
//! its `target_feature`s, and each goes through a [`Processor`], which exists only once they have
//! been detected.

#![allow(unsafe_code)]
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only the vector loops read their tables"))]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod packed;
mod quads;

use packed::Packed;
use quads::Quads;

use super::Place;
use super::links::Links;

/// Whom a change to each of four variables wakes, and whom a move of a bound does.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Listeners {
    pub any: [u64; 4],
    pub bounds: [u64; 4],
}

/// The disequalities among words, laid out for vector instructions.
#[derive(Debug)]
pub(super) struct VectorLinks(Processor, Table);

#[derive(Debug)]
enum Table {
    Packed(Packed),
    Quads(Quads),
}

impl VectorLinks {
    /// The best table for `links`, unless they are better applied one by one. `words` are the domains.
    pub(super) fn new(
        processor: Processor,
        links: &Links,
        places: &[Place],
        words: &[u64],
        hears_bounds: bool,
    ) -> Option<Self> {
        let table = match Packed::new(links, places, words, hears_bounds) {
            Some(packed) => Table::Packed(packed),
            None => Table::Quads(Quads::new(links, places.len(), hears_bounds)?),
        };
        Some(Self(processor, table))
    }

    /// How many cells, and variables' listeners, there must be at least.
    pub(super) fn reach(&self) -> usize {
        match &self.1 {
            Table::Packed(packed) => packed.first + 16 * packed.unlinked.len(),
            Table::Quads(_) => 0,
        }
    }
}

/// Proof that the processor has AVX2, BMI1, BMI2 and POPCNT.
#[derive(Clone, Copy, Debug)]
pub(super) struct Processor(Supported);

#[cfg(target_arch = "x86_64")]
type Supported = ();
#[cfg(not(target_arch = "x86_64"))]
type Supported = std::convert::Infallible;

#[cfg(not(target_arch = "x86_64"))]
impl Processor {
    pub(super) fn detect() -> Option<Self> {
        None
    }

    pub(super) fn run<T>(self, _: impl FnOnce() -> T) -> T {
        match self.0 {}
    }
}

#[cfg(target_arch = "x86_64")]
impl Processor {
    pub(super) fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    /// Calls `work`, which if it is inlined may count and shift bits with single instructions.
    #[inline]
    pub(super) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        // SAFETY: `self` shows that the features were detected.
        unsafe { avx2::run(work) }
    }
}

#[cfg(not(target_arch = "x86_64"))]
impl VectorLinks {
    pub(super) fn cascade(&self, _: &[Listeners], _: &mut [u64], _: &mut [u32], _: usize) -> Option<u64> {
        match self.0.0 {}
    }
}

#[cfg(target_arch = "x86_64")]
impl VectorLinks {
    /// Applies the disequalities of the first `len` of `fixed`, and of all that this fixes in turn. Gives the
    /// listeners to wake, or `None` if a domain became empty.
    #[inline]
    pub(super) fn cascade(
        &self,
        listeners: &[Listeners],
        cells: &mut [u64],
        fixed: &mut [u32],
        len: usize,
    ) -> Option<u64> {
        let Self(Processor(()), table) = self;
        // SAFETY: the processor shows that the features were detected.
        unsafe {
            match table {
                Table::Packed(links) => match links.unlinked.len() {
                    1 => avx2::packed::<1>(links, cells, &fixed[..len], listeners),
                    2 => avx2::packed::<2>(links, cells, &fixed[..len], listeners),
                    3 => avx2::packed::<3>(links, cells, &fixed[..len], listeners),
                    4 => avx2::packed::<4>(links, cells, &fixed[..len], listeners),
                    6 => avx2::packed::<6>(links, cells, &fixed[..len], listeners),
                    _ => avx2::packed::<8>(links, cells, &fixed[..len], listeners),
                },
                Table::Quads(links) if listeners.is_empty() => {
                    avx2::by_quads::<false, false>(links, cells, fixed, len, &[])
                }
                Table::Quads(links) if links.hears_bounds => {
                    avx2::by_quads::<true, true>(links, cells, fixed, len, listeners)
                }
                Table::Quads(links) => avx2::by_quads::<true, false>(links, cells, fixed, len, listeners),
            }
        }
    }
}
