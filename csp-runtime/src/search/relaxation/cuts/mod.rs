//! Cuts: rows that every integer solution meets, and the relaxation's solution does not. Each is derived in integers,
//! from the root's bounds.

mod clique;
mod cover;
mod implied;
mod rounding;
mod subtour;

pub use clique::Conflicts;
pub use cover::covers;
pub use implied::{Implication, implied_bounds};
pub use rounding::{round_row, round_tableau};
pub use subtour::subtours;

use super::pool::{Pool, Row};
use crate::sort;
use crate::store::gcd;

/// A cut that passes nearer to the solution gains too little for its place.
const LEAST_DEPTH: f64 = 1e-3;
/// Of two cuts whose angle has a greater cosine, the deeper is enough.
const MOST_PARALLEL: f64 = 0.9;

/// A solution of the relaxation, and the cuts that have been found for it.
pub struct Point<'a> {
    pub pool: &'a Pool,
    pub values: &'a [f64],
    /// Each with its depth.
    pub cuts: Vec<(f64, Row)>,
    pub work: usize,
}

/// A term whose column is counted from one of its bounds, so that it is not negative.
#[derive(Clone, Copy)]
struct Shifted {
    column: u32,
    a: i128,
    /// Whether it is counted down from the upper bound.
    is_flipped: bool,
    origin: i128,
    width: i128,
    value: f64,
}

impl Shifted {
    /// Adds `a` times it to the left of `terms <= bound`.
    fn add_to(&self, a: i128, terms: &mut Vec<(u32, i128)>, bound: &mut i128) -> Option<()> {
        let a = if self.is_flipped { -a } else { a };
        terms.extend((a != 0).then_some((self.column, a)));
        a.checked_mul(self.origin).and_then(|shift| bound.checked_add(shift)).map(|sum| *bound = sum)
    }
}

impl Point<'_> {
    /// A term of a row whose right-hand side is `bound`, which takes up the shift.
    fn shift(&self, (column, a): (u32, i128), is_flipped: bool, bound: &mut i128) -> Shifted {
        let ((lo, hi), value) = (self.pool.root[column as usize], self.values[column as usize]);
        let origin = if is_flipped { hi } else { lo };
        *bound -= a * i128::from(origin);
        let (a, value) = (if is_flipped { -a } else { a }, (value - origin as f64).abs());
        Shifted { column, a, is_flipped, origin: origin.into(), width: hi.abs_diff(lo).into(), value }
    }

    /// Takes `terms <= bound`, if it is deep enough.
    fn offer(&mut self, terms: Vec<(u32, i128)>, bound: i128) {
        self.work += 20 * terms.len();
        let Some(mut row) = self.pool.row(terms, None, Some(bound)) else { return };
        let divisor = row.terms.iter().fold(0, |divisor, term| gcd(term.1.abs().into(), divisor)) as i64;
        row.terms.iter_mut().for_each(|term| term.1 /= divisor);
        (row.hi, row.norm) = (row.hi.div_euclid(divisor), row.norm / divisor as f64);
        let depth = row.distance(self.values);
        self.cuts.extend((depth > LEAST_DEPTH).then_some((depth, row)));
    }

    /// Up to `most` of the cuts, deep and short ones first, and no two nearly parallel.
    pub fn choose(&mut self, most: usize) -> Vec<Row> {
        let worth = |(depth, row): &(f64, Row)| depth / (row.terms.len() as f64).sqrt().sqrt();
        sort::by(&mut self.cuts, |a, b| worth(a) > worth(b));
        let (mut chosen, mut dense): (Vec<Row>, _) =
            (Vec::new(), vec![0.0; if self.cuts.is_empty() { 0 } else { self.values.len() }]);
        for (_, cut) in self.cuts.drain(..).take(4 * most) {
            cut.terms.iter().for_each(|&(column, a)| dense[column as usize] = a as f64 / cut.norm);
            self.work += chosen.iter().map(|other| other.terms.len()).sum::<usize>() / 2;
            let is_new = chosen.iter().all(|other| other.activity(&dense) / other.norm < MOST_PARALLEL);
            cut.terms.iter().for_each(|term| dense[term.0 as usize] = 0.0);
            chosen.extend((is_new && chosen.len() < most).then_some(cut));
        }
        chosen
    }
}

/// The sides of a row, each as `sign * terms <= bound`.
fn sides(row: &Row) -> impl Iterator<Item = (i128, i128)> + use<> {
    let upper = (row.hi != i64::MAX).then_some((1, row.hi.into()));
    upper.into_iter().chain((row.lo != i64::MIN).then(|| (-1, -i128::from(row.lo))))
}
