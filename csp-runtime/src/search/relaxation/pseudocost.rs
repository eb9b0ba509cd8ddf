//! Branching on the relaxation's solution, by how much earlier branches on a column raised the bound.

use super::pool::Pool;
use crate::engine::{Column, Network};
use crate::store::{Atom, Op};

/// A value this near to an integer is taken for it.
pub const INTEGRAL: f64 = 1e-5;

/// A mean of gains for each unit of distance.
#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: f64,
}

#[derive(Clone)]
pub struct Pseudocosts {
    /// The columns to branch on, each with its gains downward and upward.
    candidates: Vec<(u32, [Mean; 2])>,
    overall: [Mean; 2],
    /// The branch whose gain is still to be seen: its candidate, direction and distance, and the bound before it.
    pending: Option<(usize, usize, f64, f64)>,
}

impl Pseudocosts {
    pub fn new(pool: &Pool, network: &Network) -> Self {
        let mut is_declared = vec![false; network.declared.len()];
        network.decisions.iter().for_each(|x| is_declared[x.id().index()] = true);
        network.objective.inspect(|objective| is_declared[objective.cost.id().index()] = false);
        // A sum that is fractional has a term that is.
        let is_candidate = |&at: &usize| match pool.columns[at] {
            Column::Value(x) => is_declared[x.index()] || pool.root[at].1.abs_diff(pool.root[at].0) == 1,
            column => matches!(column, Column::Truth(_)),
        };
        let candidates =
            (0..pool.columns.len()).filter(is_candidate).map(|at| (at as u32, Default::default())).collect();
        Self { candidates, overall: Default::default(), pending: None }
    }

    /// Notes the bound that the last branch has led to.
    pub fn observe(&mut self, bound: f64) {
        if let Some((candidate, direction, distance, before)) = self.pending.take() {
            for mean in [&mut self.candidates[candidate].1[direction], &mut self.overall[direction]] {
                (mean.total, mean.count) =
                    (mean.total + (bound - before).max(0.0) / distance.max(0.05), mean.count + 1.0);
            }
        }
    }

    pub fn forget_branch(&mut self) {
        self.pending = None;
    }

    /// The first branch on a column that is fractional in `values`, whose objective is `bound`.
    pub fn choose(&mut self, pool: &Pool, values: &[f64], bound: f64) -> Option<Atom> {
        let usual = self.overall.map(|mean| (mean.total + 1e-6) / (mean.count + 1.0));
        let mut best: Option<(f64, usize)> = None;
        for (at, (column, means)) in self.candidates.iter().enumerate() {
            let fraction = values[*column as usize] - values[*column as usize].floor();
            if fraction > INTEGRAL && fraction < 1.0 - INTEGRAL {
                let gain =
                    |direction: usize| (means[direction].total + usual[direction]) / (means[direction].count + 1.0);
                let score = gain(0) * fraction * gain(1) * (1.0 - fraction);
                best = best.filter(|best| best.0 >= score).or(Some((score, at)));
            }
        }
        let at = best?.1;
        let (column, value) = (pool.columns[self.candidates[at].0 as usize], values[self.candidates[at].0 as usize]);
        let fraction = value - value.floor();
        // Choosing a value settles far more than ruling it out.
        let is_up = fraction >= 0.5 || matches!(column, Column::Truth(Atom { op: Op::Eq, .. }));
        self.pending = Some((at, is_up.into(), if is_up { 1.0 - fraction } else { fraction }, bound));
        let up = match column {
            Column::Value(x) => x.ge(value.ceil() as i64),
            Column::Truth(atom) => atom,
            Column::Hidden(_) => return None,
        };
        Some(if is_up { up } else { !up })
    }
}
