//! Disequalities among few variables of at most 16 values, sixteen at a time.
//!
//! This earns its place on `sudoku`, `queens` and `latin`, in the benchmark `same_search`.

use crate::store::plain::Place;
use crate::store::plain::links::Links;

/// The numbers of vectors that the loop is compiled for. More would not fit the registers.
const SIZES: [usize; 6] = [1, 2, 3, 4, 6, 8];
/// Every call packs and unpacks all the domains, which pays if a variable has so many neighbours for each vector.
const FEWEST_NEIGHBOURS: usize = 2;

/// Sixteen lanes of 16 bits.
type Vector = [u64; 4];

#[derive(Debug)]
pub(super) struct Packed {
    /// The variable of the first lane, a multiple of four.
    pub first: usize,
    /// For each vector, all bits of the lanes that hold no linked variable.
    pub unlinked: Vec<Vector>,
    /// For each [`position`], a row of vectors. Bit `d` of a lane forbids its bit `d` places above the fixed one.
    pub up: Vec<Vector>,
    /// The same, or nothing if all would be 0. Bit `16 - d` forbids the bit `d` places below.
    pub down: Vec<Vector>,
    pub hears_bounds: bool,
}

/// The lane of the variable that comes `index` places after the first. Packing interleaves each four quads.
#[inline]
pub(super) fn position(index: usize) -> usize {
    index / 16 * 16 + index % 4 * 4 + index / 4 % 4
}

impl Packed {
    /// The table, if the variables suit it. `words` are their domains.
    pub(super) fn new(links: &Links, places: &[Place], words: &[u64], hears_bounds: bool) -> Option<Self> {
        let linked = || (0..places.len()).filter(|&x| places[x].linked);
        let (first, last) = (linked().next()? / 4 * 4, linked().next_back()?);
        let size = SIZES.into_iter().find(|size| last < first + 16 * size)?;
        let is_dense =
            linked().map(|x| links.of(x).0.len()).sum::<usize>() >= FEWEST_NEIGHBOURS * size * linked().count();
        if !is_dense || linked().any(|x| words[x] == 0 || words[x] > u16::MAX.into()) {
            return None;
        }
        let flip = |vectors: &mut [Vector], x: usize, bits: u16| {
            let lane = position(x - first);
            vectors.as_flattened_mut()[lane / 4] ^= u64::from(bits) << (lane % 4 * 16);
        };
        let (mut unlinked, mut up, mut down) = (vec![[u64::MAX; 4]; size], vec![[0; 4]; 16 * size * size], Vec::new());
        for x in linked() {
            flip(&mut unlinked, x, u16::MAX);
            let row = position(x - first) * size;
            for link in links.of(x).0 {
                flip(&mut up[row..], link.neighbour as usize, link.up as u16);
                if link.down != 0 {
                    down.resize(up.len(), [0; 4]);
                    flip(&mut down[row..], link.neighbour as usize, (link.down >> 48 << 1) as u16);
                }
            }
        }
        Some(Self { first, unlinked, up, down, hears_bounds })
    }
}
