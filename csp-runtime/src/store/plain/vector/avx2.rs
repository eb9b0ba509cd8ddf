//! The loops themselves. They are safe but for their `target_feature`s.

#![deny(unsafe_code)]

use std::arch::x86_64::*;

use super::{Listeners, Packed, Quads, packed::position};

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

/// `cells` are the words, padded to a multiple of four. The first `len` of `work` are newly fixed variables, and the
/// rest is room. The loop keeps them as a group times 16, plus a bit for each of its members.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn by_quads<const WAKES: bool, const BOUNDS: bool>(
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
        next += usize::from(work[next].is_multiple_of(16));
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
                woken = _mm256_or_si256(woken, _mm256_andnot_si256(same, load(&listeners[quad.group as usize].any)));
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

                woken = _mm256_or_si256(woken, _mm256_andnot_si256(stay, load(&listeners[quad.group as usize].bounds)));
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

/// The low 16 bits of 16 words, each at its [`position`].
#[inline]
#[target_feature(enable = "avx2")]
fn pack(quads: &[[u64; 4]]) -> __m256i {
    let low = _mm256_blend_epi16::<0x22>(load(&quads[0]), _mm256_slli_epi64::<16>(load(&quads[1])));
    let high = _mm256_blend_epi16::<0x22>(load(&quads[2]), _mm256_slli_epi64::<16>(load(&quads[3])));
    _mm256_blend_epi32::<0xaa>(low, _mm256_slli_epi64::<32>(high))
}

/// The reverse of [`pack`].
#[inline]
#[target_feature(enable = "avx2")]
fn unpack(packed: __m256i) -> [__m256i; 4] {
    let low = _mm256_set1_epi64x(0xffff);
    [
        _mm256_and_si256(packed, low),
        _mm256_and_si256(_mm256_srli_epi64::<16>(packed), low),
        _mm256_and_si256(_mm256_srli_epi64::<32>(packed), low),
        _mm256_srli_epi64::<48>(packed),
    ]
}

/// A bit for each of the packed domains that has one value.
#[inline]
#[target_feature(enable = "avx2")]
fn singletons<const N: usize>(domains: &[__m256i; N]) -> u128 {
    let (zero, mut all) = (_mm256_setzero_si256(), 0);
    let is_single =
        |words| _mm256_cmpeq_epi16(_mm256_and_si256(words, _mm256_add_epi16(words, _mm256_set1_epi16(-1))), zero);
    for index in (0..N).step_by(2) {
        let second = if index + 1 < N { is_single(domains[index + 1]) } else { zero };
        let bytes = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(is_single(domains[index]), second));
        all |= u128::from(_mm256_movemask_epi8(bytes) as u32) << (16 * index);
    }
    all
}

/// Works in rounds, each of which applies all that the last one has fixed. The domains stay in `N` registers.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn packed<const N: usize>(
    links: &Packed,
    cells: &mut [u64],
    fixed: &[u32],
    listeners: &[Listeners],
) -> Option<u64> {
    let (zero, unlinked) = (_mm256_setzero_si256(), &links.unlinked[..N]);
    let quads = cells[links.first..links.first + 16 * N].as_chunks_mut::<4>().0;
    let mut before = [zero; N];
    for index in 0..N {
        before[index] = _mm256_or_si256(pack(&quads[4 * index..]), load(&unlinked[index]));
    }
    let (mut now, mut applied, mut pending) = (before, singletons(&before), 0_u128);
    for &x in fixed {
        pending |= 1 << (position(x as usize - links.first) % (16 * N).next_power_of_two());
    }
    pending &= u128::MAX >> (128 - 16 * N);
    while pending != 0 {
        let mut values = [[0; 4]; N];
        for index in 0..N {
            values[index] = lanes(now[index]);
        }
        while pending != 0 {
            let x = pending.trailing_zeros() as usize % (16 * N).next_power_of_two();
            // Up to four vectors, the mask tells the compiler that one word is enough.
            pending &= (pending - 1) & u128::MAX >> (128 - 16 * N);
            // Multiplying by the one bit of `x` shifts every lane by its position.
            let bit = _mm256_set1_epi16((values.as_flattened()[x / 4] >> (x % 4 * 16)) as i16);
            for (words, up) in now.iter_mut().zip(&links.up[x * N..x * N + N]) {
                *words = _mm256_andnot_si256(_mm256_mullo_epi16(load(up), bit), *words);
            }
            for (words, down) in now.iter_mut().zip(links.down.get(x * N..x * N + N).unwrap_or_default()) {
                *words = _mm256_andnot_si256(_mm256_mulhi_epu16(load(down), bit), *words);
            }
        }
        let mut least = now[0];
        for &words in &now[1..] {
            least = _mm256_min_epu16(least, words);
        }
        if _mm256_movemask_epi8(_mm256_cmpeq_epi16(least, zero)) != 0 {
            return None;
        }
        pending = singletons(&now) & !applied;
        applied |= pending;
    }
    for index in 0..N {
        for (words, gone) in quads[4 * index..].iter_mut().zip(unpack(_mm256_xor_si256(before[index], now[index]))) {
            *words = lanes(_mm256_xor_si256(load(words), gone));
        }
    }
    let Some(listeners) = listeners.get(links.first / 4..links.first / 4 + 4 * N) else { return Some(0) };
    let mut woken = zero;
    for index in 0..N {
        let (old, new) = (before[index], now[index]);
        let gone = _mm256_xor_si256(old, new);
        for (listeners, gone) in listeners[4 * index..].iter().zip(unpack(gone)) {
            woken = _mm256_or_si256(woken, _mm256_andnot_si256(_mm256_cmpeq_epi64(gone, zero), load(&listeners.any)));
        }
        if links.hears_bounds {
            // The top bit went if what is gone is the larger number.
            let moves = _mm256_or_si256(
                _mm256_and_si256(gone, _mm256_and_si256(old, _mm256_sub_epi16(zero, old))),
                _mm256_subs_epu16(gone, new),
            );
            for (listeners, moves) in listeners[4 * index..].iter().zip(unpack(moves)) {
                woken = _mm256_or_si256(
                    woken,
                    _mm256_andnot_si256(_mm256_cmpeq_epi64(moves, zero), load(&listeners.bounds)),
                );
            }
        }
    }
    Some(lanes(woken).into_iter().fold(0, |all, mask| all | mask))
}

#[target_feature(enable = "bmi1,bmi2,popcnt")]
pub(super) fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}
