//! The loops that gain from instructions which a portable build may not assume.
//!
//! This is the runtime's only `unsafe` code. Each use is a call of a function that is safe but for
//! its `target_feature`s, and each goes through a [`Processor`], which exists only once they have
//! been detected.

#![allow(unsafe_code)]
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only the vector loops read their arguments"))]

/// The merged disequalities from one variable to four that are numbered in a row.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Quad {
    pub up: [u64; 4],
    pub down: [u64; 4],
    /// The first of the four, divided by four.
    pub group: u32,
}

/// Whom a change to each of four variables wakes, and whom a move of a bound does.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Listeners {
    pub any: [u64; 4],
    pub bounds: [u64; 4],
}

/// The disequalities among words, four at a time.
#[derive(Debug)]
pub(super) struct Quads {
    pub processor: Processor,
    /// Where each variable's quads start.
    pub starts: Vec<u32>,
    pub quads: Vec<Quad>,
    /// Whether any listener waits for the bounds.
    pub hears_bounds: bool,
}

impl Quads {
    /// Applies the disequalities of fixed variables until there is none left to do. Gives the
    /// listeners to wake, or `None` if a domain became empty.
    ///
    /// `cells` are the words, padded to a multiple of four. The first `len` of `work` are newly fixed variables, and the
    /// rest is room. The loop keeps them as a group times 16, plus a bit for each of its members.
    #[inline]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(super) fn cascade(&self, listeners: &[Listeners], cells: &mut [u64], work: &mut [u32], len: usize) -> Option<u64> {
        #[cfg(not(target_arch = "x86_64"))]
        match self.processor.0 {}
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the processor shows that the features were detected.
        unsafe {
            let Processor(()) = self.processor;
            match (listeners.is_empty(), self.hears_bounds) {
                (true, _) => x86::cascade::<false, false>(self, cells, work, len, &[]),
                (false, false) => x86::cascade::<true, false>(self, cells, work, len, listeners),
                (false, true) => x86::cascade::<true, true>(self, cells, work, len, listeners),
            }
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
        unsafe { x86::run(work) }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Listeners, Quads};

    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(words: &[u64]) -> __m256i {
        _mm256_set_epi64x(words[3] as i64, words[2] as i64, words[1] as i64, words[0] as i64)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn lanes(vector: __m256i) -> [u64; 4] {
        let (low, high) = (_mm256_extract_epi64::<0>(vector), _mm256_extract_epi64::<3>(vector));
        [low as u64, _mm256_extract_epi64::<1>(vector) as u64, _mm256_extract_epi64::<2>(vector) as u64, high as u64]
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn cascade<const WAKES: bool, const BOUNDS: bool>(
        links: &Quads,
        cells: &mut [u64],
        work: &mut [u32],
        mut len: usize,
        listeners: &[Listeners],
    ) -> Option<u64> {
        let (starts, quads) = (&*links.starts, &*links.quads);
        let grouped = |x: u32| x / 4 * 16 + (1 << (x % 4));
        if let [x] = &mut work[..len] {
            *x = grouped(*x)
        } else {
            work[..len].iter_mut().for_each(|x| *x = grouped(*x))
        }
        let (zero, ones) = (_mm256_setzero_si256(), _mm256_set1_epi64x(-1));
        let (cells, _) = cells.as_chunks_mut::<4>();
        let (mut woken, mut next) = (zero, 0);
        while next < len {
            let entry = work[next];
            let (group, lane) = (entry as usize / 16, entry.trailing_zeros() as usize % 4);
            work[next] = entry & (entry - 1);
            next += usize::from(work[next] % 16 == 0);
            let (x, bit) = (group * 4 + lane, cells[group][lane].trailing_zeros() as i32 % 64);
            let (up, down) = (_mm_cvtsi32_si128(bit), _mm_cvtsi32_si128(63 - bit));
            let mut emptied = zero;
            for quad in &quads[starts[x] as usize..starts[x + 1] as usize] {
                let words = &mut cells[quad.group as usize];
                let forbidden =
                    _mm256_or_si256(_mm256_sll_epi64(load(&quad.up), up), _mm256_srl_epi64(load(&quad.down), down));
                let old = load(words);
                let new = _mm256_andnot_si256(forbidden, old);
                *words = lanes(new);
                let same = _mm256_cmpeq_epi64(old, new);
                emptied = _mm256_or_si256(emptied, _mm256_andnot_si256(same, _mm256_cmpeq_epi64(new, zero)));
                if WAKES {
                    woken =
                        _mm256_or_si256(woken, _mm256_andnot_si256(same, load(&listeners[quad.group as usize].any)));
                }
                if BOUNDS {
                    let gone = _mm256_xor_si256(old, new);
                    let lo_stays = _mm256_cmpeq_epi64(
                        _mm256_and_si256(gone, _mm256_and_si256(old, _mm256_sub_epi64(zero, old))),
                        zero,
                    );
                    // The top bit went if what is gone is the larger number. Halving keeps the signs clear.
                    let hi_moves = _mm256_cmpgt_epi64(_mm256_srli_epi64::<1>(gone), _mm256_srli_epi64::<1>(new));
                    let stay = _mm256_andnot_si256(hi_moves, lo_stays);

                    woken =
                        _mm256_or_si256(woken, _mm256_andnot_si256(stay, load(&listeners[quad.group as usize].bounds)));
                }
                let single = _mm256_cmpeq_epi64(_mm256_and_si256(new, _mm256_add_epi64(new, ones)), zero);
                let fixed = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_andnot_si256(same, single))) as u32;
                work[len] = quad.group * 16 + fixed;
                len += usize::from(fixed != 0);
            }
            if _mm256_testz_si256(emptied, emptied) == 0 {
                return None;
            }
        }
        Some(lanes(woken).into_iter().fold(0, |all, mask| all | mask))
    }

    #[target_feature(enable = "bmi1,bmi2,popcnt")]
    pub(super) fn run<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
