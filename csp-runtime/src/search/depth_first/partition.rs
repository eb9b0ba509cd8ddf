//! Cutting a search into disjoint parts that can be solved apart.

// The functions are `#[inline]` so that only the programs that use them compile them.

use std::collections::BinaryHeap;

use super::Dfs;
use crate::engine::{Budget, Order};
use crate::search::Start;
use crate::sort;
use crate::store::{Atom, Store, Var};

/// The size of a part is a logarithm in whole steps, so that it can be ordered. Fewer would make unequal parts tie.
const STEPS_PER_BIT: f64 = 16.0;

/// One part: bounds on declared variables, each with the variable's position among the outputs.
pub type Part = Vec<(usize, Atom)>;

/// A part's size, which half it took at each cut, the part, and its next cut.
type Candidate = (u64, Vec<bool>, Part, Option<(usize, i64)>);

/// A part that may be cut further.
struct Open {
    /// The logarithm of how many assignments it has, in sixteenths.
    size: u64,
    /// The variable to cut, by its position among the outputs, and the last value of the lower half.
    cut: Option<(usize, i64)>,
}

/// About `count` parts, in the order of their values, that together hold every solution once. A
/// limit leaves fewer.
#[inline]
pub fn partition(start: &Start, count: usize, budget: &mut Budget) -> Vec<Part> {
    let Ok(mut search) = Dfs::new(start, Order::FirstFail) else { return vec![Part::new()] };
    match search.root(budget) {
        Ok(Some(_)) => {}
        Ok(None) => return Vec::new(),
        Err(_) => return vec![Part::new()],
    }
    let outputs = &start.network.outputs;
    // The first output of each variable, which for a decision is the variable itself.
    let mut output_of = vec![usize::MAX; start.network.declared.len()];
    outputs.iter().enumerate().rev().for_each(|(position, x)| output_of[x.id().index()] = position);
    let mut open: BinaryHeap<Candidate> = BinaryHeap::new();
    let mut add = |open: &mut BinaryHeap<_>, path, part: Part, budget: &mut Budget| {
        open.extend(search.survey(&part, &output_of, budget).map(|Open { size, cut }| (size, path, part, cut)));
    };
    add(&mut open, Vec::new(), Part::new(), budget);
    // Cuts that fail on one side make no new part, so their number is bounded too.
    for _ in 0..count.saturating_mul(64) {
        if open.len() >= count || budget.check().is_err() {
            break;
        }
        let Some((_, path, part, Some((output, middle)))) = open.peek().cloned() else { break };
        open.pop();
        let lower = outputs[output].le(middle);
        for (upper, atom) in [(false, lower), (true, !lower)] {
            add(&mut open, [&path[..], &[upper]].concat(), [&part[..], &[(output, atom)]].concat(), budget);
        }
    }
    let mut parts = open.into_vec();
    sort::by(&mut parts, |a, b| a.1 < b.1);
    parts.into_iter().map(|entry| entry.2).collect()
}

impl Dfs {
    /// From the root's fixpoint, looks at a part and comes back. `None` if it has no solution.
    #[inline]
    fn survey(&mut self, part: &Part, output_of: &[usize], budget: &mut Budget) -> Option<Open> {
        self.store.save();
        let is_open = part.iter().all(|&(_, atom)| self.store.assert(atom, |_| {}).is_ok());
        let open = match is_open.then(|| self.propagate(budget)) {
            None | Some(Ok(false)) => None,
            Some(Err(_)) => Some(Open { size: 0, cut: None }),
            Some(Ok(true)) => {
                let sizes =
                    self.network.decisions.iter().map(|x| (STEPS_PER_BIT * (x.size(&self.store) as f64).log2()) as u64);
                let size = sizes.sum();
                let cut = self.variable_to_cut(output_of).map(|x| {
                    let (lo, hi) = x.bounds(&self.store);
                    (output_of[x.id().index()], lo.wrapping_add_unsigned(hi.abs_diff(lo) / 2))
                });
                Some(Open { size, cut })
            }
        };
        self.store.restore();
        open
    }

    /// The variable that search would split, if it is declared. One that nothing restricts comes
    /// last, since both its halves would repeat the same search.
    #[inline]
    fn variable_to_cut(&mut self, output_of: &[usize]) -> Option<Var> {
        let network = std::sync::Arc::clone(&self.network);
        let chosen = self.brancher.choose(&network, &self.store, &mut crate::search::Cursor::default())?.var();
        let chosen = network.outputs.get(output_of[chosen.index()]).filter(|x| network.decisions.contains(x));
        let open: Vec<Var> =
            chosen.into_iter().chain(&network.decisions).copied().filter(|x| !x.is_fixed(&self.store)).collect();
        open.iter().copied().find(|x| !self.is_unrestricted(x.id())).or(open.first().copied())
    }
}
