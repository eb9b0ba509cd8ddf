//! Rows combined in integers (Neumaier and Shcherbina, 2004). Floating point only proposes the multipliers, and any
//! multipliers give a row that holds. Such a row alone prunes, and gives the reasons.

use super::pool::{Pool, Row, bounds};
use crate::engine::Column;
use crate::sort;
use crate::store::{Atom, Domains, Explained, Step, Store, Why};

/// Multiples of rows, added up by column.
#[derive(Clone, Default)]
pub struct Combination {
    coefficients: Vec<i128>,
    is_touched: Vec<bool>,
    touched: Vec<u32>,
}

impl Combination {
    pub fn new(columns: usize) -> Self {
        Self { coefficients: vec![0; columns], is_touched: vec![false; columns], touched: Vec::new() }
    }

    /// The greatest power of two up to `most` by which the multipliers may be scaled, so that each is an `i64` and no
    /// sum can overflow.
    pub fn scale<'a>(multiples: impl Iterator<Item = (f64, &'a Row)>, most: f64) -> f64 {
        let (mut total, mut largest) = (0.0, 0.0_f64);
        for (y, row) in multiples {
            (total, largest) = (total + y.abs() * row.magnitude, largest.max(y.abs()));
        }
        let room = (2_f64.powi(120) / total).min(2_f64.powi(62) / largest).min(most);
        // Only the exponent is kept.
        if total.is_finite() { f64::from_bits(room.to_bits() & 0xfff << 52) } else { 0.0 }
    }

    pub fn add(&mut self, times: i64, row: &Row) {
        for &(column, a) in &row.terms {
            self.coefficients[column as usize] += i128::from(times) * i128::from(a);
            if !std::mem::replace(&mut self.is_touched[column as usize], true) {
                self.touched.push(column);
            }
        }
    }

    /// Moves the terms to the end of `into`.
    pub fn drain(&mut self, into: &mut Vec<(u32, i128)>) {
        for column in self.touched.drain(..) {
            self.is_touched[column as usize] = false;
            let a = std::mem::take(&mut self.coefficients[column as usize]);
            into.extend((a != 0).then_some((column, a)));
        }
    }
}

/// `terms[start..end] <= bound`, which has pruned at `level`.
#[derive(Clone, Copy)]
struct Proof {
    start: usize,
    end: usize,
    bound: i128,
    level: usize,
    /// How many prunings there were before its own.
    prunings: usize,
}

/// The rows that have pruned on the way to this node.
#[derive(Clone, Default)]
pub struct Proofs {
    terms: Vec<(u32, i128)>,
    proofs: Vec<Proof>,
    /// The proof and the term of each pruning.
    prunings: Vec<(u32, u32)>,
}

/// The atom that a column is at most, or else at least, `value`.
fn atom(column: Column, is_upper: bool, value: i64) -> Option<Atom> {
    match column {
        Column::Value(x) => Some(if is_upper { x.le(value) } else { x.ge(value) }),
        Column::Truth(atom) => Some(if is_upper { !atom } else { atom }),
        Column::Hidden(_) => None,
    }
}

impl Proofs {
    pub fn backtrack(&mut self, level: usize) {
        while let Some(proof) = self.proofs.pop_if(|proof| proof.level > level || proof.level == 0) {
            self.terms.truncate(proof.start);
            self.prunings.truncate(proof.prunings);
        }
    }

    /// Prunes by the sum of these multiples of rows. A positive one takes a row's upper side, and a negative one its
    /// lower.
    pub fn prune(
        &mut self,
        multiples: &[(f64, &Row)],
        pool: &Pool,
        combination: &mut Combination,
        store: &mut Explained,
    ) -> Step {
        let (scale, start, mut bound) =
            (Combination::scale(multiples.iter().copied(), 2_f64.powi(52)), self.terms.len(), 0);
        for &(y, row) in multiples {
            let (times, side) = ((y * scale).round() as i64, if y > 0.0 { row.hi } else { row.lo });
            if times != 0 && side != i64::MIN && side != i64::MAX {
                combination.add(times, row);
                bound += i128::from(times) * i128::from(side);
                store.work += row.terms.len();
            }
        }
        combination.drain(&mut self.terms);
        let proof = Proof { start, end: self.terms.len(), bound, level: store.level(), prunings: self.prunings.len() };
        store.work += 3 * (proof.end - start);
        let result = self.apply(proof, pool, store);
        if self.prunings.len() == proof.prunings {
            self.terms.truncate(start);
        } else {
            self.proofs.push(proof);
        }
        result
    }

    fn apply(&mut self, proof: Proof, pool: &Pool, store: &mut Explained) -> Step {
        let (mut slack, mut widest) = (proof.bound, 0);
        for &(column, a) in &self.terms[proof.start..] {
            let (lo, hi) = bounds(pool.columns[column as usize], store);
            slack -= a * i128::from(if a > 0 { lo } else { hi });
            widest = widest.max(a.abs() * i128::from(hi.abs_diff(lo)));
        }
        if slack < 0 {
            return store.fail(|why| self.blame(proof, None, pool, why));
        }
        for at in (proof.start..proof.end).filter(|_| widest > slack) {
            let (column, a) = (pool.columns[self.terms[at].0 as usize], self.terms[at].1);
            let (lo, hi) = bounds(column, store);
            if a.abs() * i128::from(hi.abs_diff(lo)) > slack
                && let Some(atom) = atom(column, a > 0, (i128::from(if a > 0 { lo } else { hi }) + slack / a) as i64)
            {
                let hint = self.prunings.len() as u32;
                self.prunings.push((self.proofs.len() as u32, at as u32));
                store.assert(atom, |why| why.defer(hint))?;
            }
        }
        Ok(())
    }

    /// Gives the reason of a pruning, or of the weaker bound that is `asked` for.
    pub fn explain<D: Domains>(&self, asked: Atom, hint: u32, pool: &Pool, why: &mut Why<'_, D>) {
        let (proof, at) = self.prunings[hint as usize];
        let (column, a) = self.terms[at as usize];
        let denied =
            if matches!(pool.columns[column as usize], Column::Value(_)) { (!asked).value } else { (a > 0).into() };
        self.blame(self.proofs[proof as usize], Some((at as usize, denied)), pool, why);
    }

    /// Names as few bounds as make the terms too large, with one of them at a `supposed` value.
    fn blame<D: Domains>(&self, proof: Proof, supposed: Option<(usize, i64)>, pool: &Pool, why: &mut Why<'_, D>) {
        let (mut spare, mut gains) = (-proof.bound - 1, Vec::new());
        for (at, &(column, a)) in self.terms.iter().enumerate().take(proof.end).skip(proof.start) {
            if let Some((_, value)) = supposed.filter(|supposed| supposed.0 == at) {
                spare += a * i128::from(value);
                continue;
            }
            let (now, root) = (bounds(pool.columns[column as usize], why.domains()), pool.root[column as usize]);
            let (now, root) = if a > 0 { (now.0, root.0) } else { (now.1, root.1) };
            spare += a * i128::from(now);
            gains.extend((now != root).then(|| (a * (i128::from(now) - i128::from(root)), at as u32, now)));
        }
        assert!(spare >= 0, "a combined row proves what it has pruned");
        sort::unstable(&mut gains);
        for (gain, at, now) in gains {
            let (column, a) = self.terms[at as usize];
            if gain <= spare {
                spare -= gain;
            } else {
                let give = spare / a;
                spare -= give * a;
                why.atoms(atom(pool.columns[column as usize], a < 0, now - give as i64));
            }
        }
    }
}
