//! Large-neighbourhood search: keep most of a solution, the *centre*, and search the rest briefly.
//!
//! Each neighbourhood is searched by a copy of a learner that has learned nothing, with the kept
//! part asserted at its root. So that part is in none of its clauses, and they go when it does.
//!
//! The centre is the best solution, until that stagnates. Then it wanders among solutions that are as good.

use super::kinds::{Keep, Kind, Kinds, Style};
use super::layers::{self, Layer};
use super::parts::{Part, Parts};
use crate::engine::{Budget, Stopped};
use crate::search::learning::{Answer, Learner};
use crate::store::{Atom, Domains, Var, VarId};

/// The conflicts that a neighbourhood may take at first. Every few failures to improve allow one more.
const CONFLICTS: u64 = 60;
/// After so many failures in a row, every other search only looks for another centre. Sooner would waste half of the
/// searches where improving is easy.
const STAGNATION: u64 = 30;

/// What the other strategies know.
pub struct Guide<'a> {
    /// A value for each of the model's variables, and a cost to beat.
    pub best: &'a [i64],
    pub cost: i64,
    pub relaxation_pays: bool,
    /// The variables on which the relaxation differs from them, if there is one.
    pub disputed: &'a [bool],
}

pub struct Neighbourhoods {
    /// The learner that is copied.
    root: Learner,
    objective: Var,
    parts: Parts,
    layers: Vec<Layer>,
    /// For each of the model's variables, whether a difference has it at one end.
    is_time: Vec<bool>,
    kinds: Kinds,
    centre: Vec<i64>,
    /// The cost of the centre, once there is one.
    cost: Option<i64>,
    failures: u64,
    /// The searches since the best solution was found.
    stagnation: u64,
}

impl Neighbourhoods {
    pub fn new(mut root: Learner, guide: &Guide<'_>, seed: u64, budget: &mut Budget) -> Result<Self, Stopped> {
        let network = std::sync::Arc::clone(&root.network);
        let mut is_time = vec![false; network.declared.len()];
        network.initial.differences.iter().flat_map(|it| it.ends()).for_each(|x| is_time[x.index()] = true);
        root.propagate(budget)?;
        let parts = Parts::new(&network, seed);
        let layers = layers::find(&root, &parts, guide.best, budget)?;
        Ok(Self {
            root,
            objective: network.objective.map(|it| it.cost).unwrap_or_default(),
            kinds: Kinds::new(&network, &layers, parts.has_graph()),
            parts,
            layers,
            is_time,
            centre: Vec::new(),
            cost: None,
            failures: 0,
            stagnation: 0,
        })
    }

    /// Searches one neighbourhood. Gives the learner that holds a better solution, if it has found one.
    pub fn search(&mut self, guide: &Guide<'_>, budget: &mut Budget) -> Result<Option<Learner>, Stopped> {
        if self.cost.replace(guide.cost) != Some(guide.cost) {
            guide.best.clone_into(&mut self.centre);
            self.root.restrict(self.objective.le(guide.cost));
            self.stagnation = 0;
        }
        self.root.propagate(budget)?;
        self.stagnation += 1;
        let may_relax = guide.relaxation_pays && self.kinds.relaxed_allowance() > 0;
        let is_allowed = |kind: &Kind| {
            (kind.style != Style::Relaxed || may_relax) && (kind.part != Part::Disputed || !guide.disputed.is_empty())
        };
        let at = self.kinds.draw(is_allowed, &mut self.parts.random);
        if self.stagnation > STAGNATION && self.stagnation.is_multiple_of(2) {
            self.wander(self.kinds.all[at], guide, budget)
        } else {
            self.improve(at, guide, budget)
        }
    }

    fn improve(&mut self, at: usize, guide: &Guide<'_>, budget: &mut Budget) -> Result<Option<Learner>, Stopped> {
        let (before, kind) = (budget.work(), self.kinds.all[at]);
        let (mut learner, _) = self.confine(kind, guide.cost.saturating_sub(1), guide, budget)?;
        let is_relaxed = kind.style == Style::Relaxed && learner.relax(budget)?;
        let end = if is_relaxed { budget.work() + self.kinds.relaxed_allowance() } else { u64::MAX };
        let conflicts = CONFLICTS + self.failures / 4;
        let answer = budget.until(end, |budget| learner.solve(&[], conflicts, budget))?.unwrap_or(Answer::Undecided);
        self.kinds.note(at, answer, budget.work() - before, self.layers[kind.layer].variables.len());
        self.failures = if answer == Answer::Solution { self.failures / 2 } else { self.failures + 1 };
        Ok((answer == Answer::Solution).then_some(learner))
    }

    /// Looks for another centre that is as good, which may turn out better.
    fn wander(&mut self, mut kind: Kind, guide: &Guide<'_>, budget: &mut Budget) -> Result<Option<Learner>, Stopped> {
        kind.size /= 2.0;
        let (mut learner, mut open) = self.confine(kind, guide.cost, guide, budget)?;
        learner.propagate(budget)?;
        open.retain(|&x| !learner.store().is_fixed(x));
        let Some(x) = self.parts.pick(&open) else { return Ok(None) };
        learner.restrict(x.ne(self.centre[x.index()]));
        open.iter().for_each(|&x| learner.aim_at_random(x, &mut self.parts.random));
        if learner.solve(&[], CONFLICTS, budget)? != Answer::Solution {
            return Ok(None);
        }
        learner.read_all(&mut self.centre);
        Ok((self.objective.lo(learner.store()) < guide.cost).then_some(learner))
    }

    /// A learner for the solutions up to `ceiling` in a new neighbourhood, and the free variables of its layer.
    fn confine(
        &mut self,
        kind: Kind,
        ceiling: i64,
        guide: &Guide<'_>,
        budget: &mut Budget,
    ) -> Result<(Learner, Vec<VarId>), Stopped> {
        let root = &self.root;
        let (network, layer, centre) = (&root.network, &self.layers[kind.layer], &self.centre);
        let shape = (layer, kind.part, kind.size.max(2.0) as usize);
        let (free, mut learner) =
            (self.parts.draw(shape, network, root.store(), (centre, guide.disputed)), root.clone());
        budget.spend_long(learner.footprint())?;
        learner.restrict(self.objective.le(ceiling));
        learner.propagate(budget)?;
        // What the bound on the objective has ruled out is free as well.
        let mut keep = |atom: Atom| {
            if !learner.store().is_false(atom) {
                learner.restrict(atom);
            }
        };
        for &x in layer.variables.iter().filter(|x| !free[x.index()]) {
            match kind.keep {
                Keep::Orders if self.is_time[x.index()] => {}
                Keep::Deadlines if self.is_time[x.index()] => keep(x.le(centre[x.index()])),
                _ => keep(x.eq(centre[x.index()])),
            }
        }
        if layer.has_switches() {
            budget.spend_long(network.linearization.size() as u64)?;
            layer.kept_switches(&network.linearization, centre, &free).into_iter().for_each(&mut keep);
        }
        for difference in network.initial.differences.iter().filter(|_| kind.keep != Keep::Values) {
            let condition = difference.condition().bound_atom();
            if difference.ends().iter().all(|x| !free[x.index()]) && condition.accepts(centre[condition.var.index()]) {
                keep(condition);
            }
        }
        learner.follow(centre);
        learner.be_greedy(kind.style == Style::Greedy);
        Ok((learner, layer.variables.iter().copied().filter(|x| free[x.index()]).collect()))
    }
}
