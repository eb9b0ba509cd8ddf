//! Layers: sets of declared variables that stand for a solution. A neighbourhood keeps values of one layer only.
//!
//! Many declared variables only follow from others, as positions follow from a tour. Keeping their values too would
//! leave no room for another solution.

use super::parts::Parts;
use crate::engine::{Budget, Linearization, Stopped};
use crate::search::learning::Learner;
use crate::store::{Atom, Domains, VarId};

/// A smaller layer has too few neighbourhoods.
const SMALLEST: usize = 6;

pub struct Layer {
    pub variables: Vec<VarId>,
    is_member: Vec<bool>,
    /// For each variable, whether it is left out because it switches rows on. Empty if none is.
    is_switch: Vec<bool>,
}

impl Layer {
    fn new(variables: Vec<VarId>, count: usize) -> Self {
        let mut is_member = vec![false; count];
        variables.iter().for_each(|x| is_member[x.index()] = true);
        Self { variables, is_member, is_switch: Vec::new() }
    }

    pub fn has(&self, x: VarId) -> bool {
        self.is_member[x.index()]
    }

    pub fn has_switches(&self) -> bool {
        !self.is_switch.is_empty()
    }

    /// The switches that are on in `best`, and whose rows have no `free` member.
    pub fn kept_switches(&self, rows: &Linearization, best: &[i64], free: &[bool]) -> Vec<Atom> {
        let switched = || rows.rows().filter(|row| self.is_switch[row.condition.var.index()]);
        let mut is_loose = vec![false; best.len()];
        for row in switched() {
            is_loose[row.condition.var.index()] |=
                row.terms.iter().map(|term| term.1.var()).any(|x| free[x.index()] && self.has(x));
        }
        let is_kept = |atom: &Atom| !is_loose[atom.var.index()] && atom.accepts(best[atom.var.index()]);
        switched().map(|row| row.condition).filter(is_kept).collect()
    }
}

/// The open declared variables, and then those subsets that differ enough. `best` is a solution of `root`'s model.
pub fn find(root: &Learner, parts: &Parts, best: &[i64], budget: &mut Budget) -> Result<Vec<Layer>, Stopped> {
    let (network, count) = (&root.network, best.len());
    let (cost, mut is_met) = (network.objective.map(|objective| objective.cost.id()), vec![false; count]);
    let open = network.decisions.iter().map(|x| x.id()).filter(|&x| Some(x) != cost && !root.store().is_fixed(x));
    let all = Layer::new(open.filter(|x| !std::mem::replace(&mut is_met[x.index()], true)).collect(), count);
    let subset = |is_in: &dyn Fn(usize) -> bool| {
        Layer::new(all.variables.iter().copied().filter(|x| is_in(x.index())).collect(), count)
    };

    let (is_priced, mut is_switch) = (priced(&all, parts, &network.linearization), vec![false; count]);
    for x in network.linearization.rows().map(|row| row.condition.var) {
        is_switch[x.index()] = all.has(x) && !is_priced[x.index()] && root.store().size(x) == 2;
    }
    let mut is_searched = vec![false; count];
    network.phases.iter().flat_map(|phase| &phase.vars).for_each(|x| is_searched[x.id().index()] = true);
    let unswitched = subset(&|x| !is_switch[x]);
    let mut subsets = vec![Layer { is_switch, ..unswitched }, subset(&|x| is_searched[x])];
    // The orders of tasks that are not in a layer would be lost.
    if !network.is_about_orders() {
        subsets.extend([Layer::new(leading(&all, root, best, budget)?, count), subset(&|x| is_priced[x])]);
    }

    let mut layers = vec![all];
    for layer in subsets {
        let size = layer.variables.len();
        let is_like = |other: &Layer| 4 * size.abs_diff(other.variables.len()) < other.variables.len();
        if size >= SMALLEST && !layers.iter().any(is_like) {
            layers.push(layer);
        }
    }
    Ok(layers)
}

/// The first variables, up to where their values in `best` settle its cost.
fn leading(all: &Layer, root: &Learner, best: &[i64], budget: &mut Budget) -> Result<Vec<VarId>, Stopped> {
    let (cost, mut learner) = (root.network.objective.map(|it| it.cost).unwrap_or_default(), root.clone());
    // Each step may propagate the whole model, so their number grows only with the logarithm.
    let mut count = 0;
    while count < all.variables.len()
        && learner.propagate(budget)?
        && cost.lo(learner.store()) < cost.outer(best[cost.id().index()])
    {
        let end = (count + 1 + count / 32).min(all.variables.len());
        all.variables[count..end].iter().for_each(|&x| learner.restrict(x.eq(best[x.index()])));
        count = end;
    }
    Ok(all.variables[..count].to_vec())
}

/// Marks the variables that the terms of the cost are computed from.
fn priced(all: &Layer, parts: &Parts, rows: &Linearization) -> Vec<bool> {
    let mut open: Vec<VarId> = rows.cost.iter().flat_map(|cost| &cost.terms).map(|term| term.1.var()).collect();
    let mut is_met = vec![false; all.is_member.len()];
    while let Some(x) = open.pop() {
        if !std::mem::replace(&mut is_met[x.index()], true) && !all.has(x) {
            // A result is younger than its operands.
            let mut scopes = parts.scopes_of(x).map(|at| rows.scope(at));
            open.extend(scopes.find(|scope| scope.len() > 1 && scope.iter().all(|&y| y <= x)).unwrap_or_default());
        }
    }
    is_met
}
