//! A short list of Booleans, which a kernel reads into the bits of two words.

use super::kernel::WordLiteral;
use crate::engine::Lowering;
use crate::store::{DeclaredBounds, Plain, VarId};

/// A list is read whole at each run, which beats reading only its open members while it is short. That is so for longer
/// if its variables are numbered in a row.
const LONGEST_IN_A_ROW: usize = 64;
const LONGEST_SCATTERED: usize = 16;

const EVEN: u64 = u64::MAX / 3;

/// Literals on variables of two values.
#[derive(Clone, Debug)]
pub struct Booleans {
    vars: Box<[VarId]>,
    is_in_a_row: bool,
    /// Those that hold for the lesser value.
    negated: u64,
}

/// What is still possible, with a bit for each literal at its [`Booleans::position`].
#[derive(Clone, Copy)]
pub struct Truths {
    pub may_hold: u64,
    pub may_fail: u64,
}

impl Booleans {
    /// `literals` as such a list, if they suit.
    pub fn new(network: &Lowering, literals: &[WordLiteral]) -> Option<Self> {
        let is_in_a_row = literals.windows(2).all(|pair| pair[0].var.0 + 1 == pair[1].var.0);
        let is_short = (1..=if is_in_a_row { LONGEST_IN_A_ROW } else { LONGEST_SCATTERED }).contains(&literals.len());
        if !is_short || !literals.iter().all(|literal| Self::is_boolean(network, *literal)) {
            return None;
        }
        let negated = (0..literals.len()).map(|index| (literals[index].mask & 1) << Self::position(index)).sum();
        Some(Self { vars: literals.iter().map(|literal| literal.var).collect(), is_in_a_row, negated })
    }

    /// Whether it accepts one of the two values of its variable.
    pub fn is_boolean(network: &Lowering, literal: WordLiteral) -> bool {
        network.is_two_valued(literal.var) && matches!(literal.mask % 4, 1 | 2)
    }

    /// The bit of the literal with this index. The first 32 have the even ones, for a domain takes two bits to read.
    pub fn position(index: usize) -> usize {
        index % 32 * 2 + index / 32
    }

    /// The literal at a position.
    #[inline]
    pub fn at(&self, position: u32) -> WordLiteral {
        let mask = (self.negated >> position & 1).wrapping_sub(1) ^ 1;
        WordLiteral { var: self.vars[(position / 2 + position % 2 * 32) as usize], mask }
    }

    pub fn literals(&self) -> impl Iterator<Item = WordLiteral> {
        (0..self.vars.len()).map(|index| self.at(Self::position(index) as u32))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&self, store: &Plain) -> Truths {
        let (first, second) = if self.is_in_a_row {
            let words = store.words(self.vars[0].index()..self.vars[0].index() + self.vars.len());
            match words.split_at_checked(32) {
                Some((first, second)) => (side_by_side(first), side_by_side(second)),
                None => (side_by_side(words), 0),
            }
        } else {
            (self.vars.iter().rev().fold(0, |all, &x| all * 4 + store.bits(x)), 0)
        };
        let (lesser, greater) = (first & EVEN | (second & EVEN) << 1, first >> 1 & EVEN | second & !EVEN);
        let swap = (lesser ^ greater) & self.negated;
        Truths { may_hold: greater ^ swap, may_fail: lesser ^ swap }
    }
}

/// At most 32 words of two bits as one, the first at the bottom.
#[cfg_attr(not(debug_assertions), inline(always))]
fn side_by_side(words: &[u64]) -> u64 {
    let (fours, rest) = words.as_chunks::<4>();
    let mut all = rest.iter().rev().fold(0, |all, word| all * 4 + word);
    for [a, b, c, d] in fours.iter().rev() {
        all = all << 8 | (a + 4 * (b + 4 * (c + 4 * d)));
    }
    all
}
