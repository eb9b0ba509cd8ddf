//! Cliques: of columns with two values of which no two can be 1, or 0, at most one is.

use super::{Point, sides};
use crate::search::relaxation::pool::Pool;
use crate::sort;

/// A longer row has too many pairs, and is a good clique as it is.
const LONGEST_ROW: usize = 32;
/// The most pairs that are kept, and the most that a round looks up.
const MOST_PAIRS: usize = 1 << 19;
const EFFORT: usize = 1 << 16;

/// The pairs of literals that exclude each other, both ways round and in order. A literal is twice a column if that is
/// at its upper bound, and one more if it is at its lower.
#[derive(Clone)]
pub struct Conflicts(Vec<(u32, u32)>);

impl Conflicts {
    pub fn new(pool: &Pool) -> Self {
        let mut pairs = Vec::new();
        for row in pool.rows.iter().filter(|row| row.terms.len() <= LONGEST_ROW) {
            for (sign, mut slack) in sides(row).filter(|_| pairs.len() < MOST_PAIRS).collect::<Vec<_>>() {
                let mut literals = Vec::new();
                for &(column, a) in &row.terms {
                    let (a, (lo, hi)) = (sign * i128::from(a), pool.root[column as usize]);
                    slack -= a * i128::from(if a > 0 { lo } else { hi });
                    literals.extend((hi.abs_diff(lo) == 1).then_some((a.abs(), 2 * column + u32::from(a < 0))));
                }
                for (at, &(a, first)) in literals.iter().enumerate() {
                    let clashing = literals[..at].iter().filter(|other| a + other.0 > slack);
                    pairs.extend(clashing.flat_map(|other| [(first, other.1), (other.1, first)]));
                }
            }
        }
        sort::unstable(&mut pairs);
        pairs.dedup();
        Self(pairs)
    }

    /// Takes in more pairs, and gives the work of that.
    pub fn extend(&mut self, pairs: &mut Vec<(u32, u32)>) -> usize {
        if pairs.is_empty() {
            return 0;
        }
        self.0.extend(pairs.drain(..).flat_map(|(a, b)| [(a, b), (b, a)]));
        sort::unstable(&mut self.0);
        self.0.dedup();
        20 * self.0.len()
    }

    pub fn cliques(&self, point: &mut Point<'_>) {
        let (pool, values, mut effort) = (point.pool, point.values, 0);
        let value = |literal: u32| {
            let (value, (lo, hi)) = (values[literal as usize / 2], pool.root[literal as usize / 2]);
            if lo == hi {
                0.0
            } else if literal.is_multiple_of(2) {
                value - lo as f64
            } else {
                hi as f64 - value
            }
        };
        let mut is_covered = vec![false; 2 * values.len()];
        point.work += self.0.len();
        for pairs in self.0.chunk_by(|a, b| a.0 == b.0).filter(|pairs| (0.05..0.95).contains(&value(pairs[0].0))) {
            let first = pairs[0].0;
            if is_covered[first as usize]
                || effort > EFFORT
                || pairs.iter().map(|pair| value(pair.1)).sum::<f64>() + value(first) < 1.05
            {
                continue;
            }
            let is_open = |literal: &u32| pool.root[*literal as usize / 2].0 < pool.root[*literal as usize / 2].1;
            let (mut others, mut clique): (Vec<u32>, _) =
                (pairs.iter().map(|pair| pair.1).filter(is_open).collect(), vec![first]);
            sort::unstable_by_key(&mut others, |&literal| (!value(literal).max(0.0).to_bits(), literal));
            for other in others {
                let clashes = |&member: &u32| {
                    effort += 1;
                    self.0.binary_search(&(member, other)).is_ok()
                };
                clique.extend(clique[1..].iter().all(clashes).then_some(other));
            }
            if clique.iter().map(|&literal| value(literal)).sum::<f64>() > 1.05 {
                let (mut cut, mut bound) = (Vec::new(), 1);
                for literal in clique {
                    is_covered[literal as usize] = true;
                    point.shift((literal / 2, 0), literal % 2 == 1, &mut 0).add_to(1, &mut cut, &mut bound);
                }
                point.offer(cut, bound);
            }
        }
        point.work += 20 * effort;
    }
}
