//! Large-neighbourhood search: keep most of the best solution, and search the rest briefly.
//!
//! Each neighbourhood is searched by a copy of a learner that has learned nothing, with the kept
//! part asserted at its root. So that part is in none of its clauses, and they go when it does.

use super::parts::{Part, Parts};
use crate::engine::{Budget, Stopped};
use crate::search::learning::{Answer, Learner};
use crate::store::{Atom, Domains};

/// The conflicts that a neighbourhood may take at first. Every few failures to improve allow one more.
const CONFLICTS: u64 = 60;
/// The work that one with the relaxation may take, since the simplex has no conflicts to count: a third of a second or
/// so.
const MOST_RELAXED_WORK: u64 = 100_000_000;
/// After so many failures in a row, every other search may end in another solution that is only as good. Sooner would
/// waste half of the searches where improving is easy.
const STAGNATION: u64 = 30;

/// What the variables that are not free keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Keep {
    Values,
    /// Times may move earlier.
    Deadlines,
    /// Times may move as long as the tasks stay in their order.
    Orders,
}

/// How the free ones are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Style {
    Guided,
    /// The terms of the objective are made as small as they can be, before anything else.
    Greedy,
    Relaxed,
}

#[derive(Clone, Copy, Debug)]
struct Kind {
    part: Part,
    keep: Keep,
    style: Style,
    /// How many variables it frees: more after a neighbourhood is exhausted, fewer after one is not.
    size: f64,
    /// Its recent rate of success, and the work that it has lately taken.
    success: f64,
    work: f64,
    tries: u32,
}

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
    template: Learner,
    parts: Option<Parts>,
    seed: u64,
    /// For each of the model's variables, whether a difference has it at one end.
    is_time: Vec<bool>,
    kinds: Vec<Kind>,
    /// The solution whose neighbourhoods are searched, and the cost to beat when that was the best.
    centre: Vec<i64>,
    cost: Option<i64>,
    failures: u64,
    stagnation: u64,
}

impl Neighbourhoods {
    pub fn new(template: Learner, seed: u64) -> Self {
        let mut is_time = vec![false; template.network.declared.len()];
        template.network.initial.differences.iter().flat_map(|it| it.ends()).for_each(|x| is_time[x.index()] = true);
        let (parts, kinds, centre, cost, failures, stagnation) = Default::default();
        Self { template, parts, seed, is_time, kinds, centre, cost, failures, stagnation }
    }

    fn kinds(&self, parts: &Parts) -> Vec<Kind> {
        let (network, size) = (&self.template.network, (parts.variables.len() as f64 / 4.0).clamp(2.0, 60.0));
        let mut keeps = vec![Keep::Values];
        keeps.extend((!network.initial.differences.is_empty()).then_some(Keep::Deadlines));
        keeps.extend(network.initial.differences.iter().any(|it| it.is_conditional()).then_some(Keep::Orders));
        let has_terms = network.linearization.cost.as_ref().is_some_and(|cost| cost.terms.len() > 1);
        let mut shapes = vec![Part::Scattered, Part::Declared, Part::Valued];
        shapes.extend([Part::Connected, Part::Constrained].into_iter().filter(|_| parts.has_graph()));
        shapes.extend((parts.has_graph() && has_terms).then_some(Part::Costly));
        let success = |keep| if keep == Keep::Orders { 0.5 } else { 0.1 };
        let kind = |part, keep, style| Kind { part, keep, style, size, success: success(keep), work: 0.0, tries: 0 };
        let mut kinds = Vec::new();
        for (&keep, &part) in keeps.iter().flat_map(|keep| shapes.iter().map(move |part| (keep, part))) {
            kinds.push(kind(part, keep, Style::Guided));
            kinds.extend((!network.cost_terms.is_empty()).then_some(kind(part, keep, Style::Greedy)));
            kinds.extend((keep == Keep::Values).then_some(kind(part, keep, Style::Relaxed)));
        }
        kinds.extend([Style::Guided, Style::Relaxed].map(|style| kind(Part::Disputed, Keep::Values, style)));
        if !network.cost_terms.is_empty() {
            // A greedy start from nothing is often far better than the first solution.
            kinds.insert(
                0,
                Kind { style: Style::Greedy, size: 2.0 * parts.variables.len() as f64, success: 0.0, ..kinds[0] },
            );
        }
        kinds
    }

    /// Searches one neighbourhood. Gives the learner that holds a better solution, if it has found one.
    pub fn search(&mut self, guide: &Guide<'_>, budget: &mut Budget) -> Result<Option<Learner>, Stopped> {
        let (before, cost) = (budget.work(), self.template.network.objective.map(|it| it.cost).unwrap_or_default());
        if self.cost.replace(guide.cost) != Some(guide.cost) {
            guide.best.clone_into(&mut self.centre);
            self.template.restrict(cost.le(guide.cost));
            self.stagnation = 0;
        }
        self.template.propagate(budget)?;
        let mut parts =
            self.parts.take().unwrap_or_else(|| Parts::new(&self.template.network, self.template.store(), self.seed));
        if self.kinds.is_empty() {
            self.kinds = self.kinds(&parts);
        }
        let (index, mut learner) = (self.draw_kind(guide, &mut parts), self.template.clone());
        let (kind, is_sideways) =
            (self.kinds[index], self.stagnation > STAGNATION && self.stagnation.is_multiple_of(2));
        let size = if is_sideways { kind.size / 2.0 } else { kind.size }.max(2.0) as usize;
        let free = parts.draw((kind.part, size), &learner.network, learner.store(), (&self.centre, guide.disputed));
        learner.restrict(cost.le(guide.cost.saturating_sub((!is_sideways).into())));
        learner.propagate(budget)?;
        self.confine(&mut learner, kind.keep, &parts, &free);
        learner.follow(&self.centre);
        if is_sideways {
            let random = &mut parts.random;
            parts.variables.iter().filter(|x| free[x.index()]).for_each(|&x| learner.aim_at_random(x, random));
        }
        let count = parts.variables.len() as f64;
        self.parts = Some(parts);
        learner.be_greedy(kind.style == Style::Greedy);
        budget.spend_long(learner.footprint())?;
        if kind.style == Style::Relaxed && !is_sideways {
            learner.relax(budget)?;
        }
        let end = if learner.relaxation().is_some() { budget.work() + MOST_RELAXED_WORK } else { u64::MAX };
        let answer = budget.until(end, |budget| learner.solve(&[], CONFLICTS + self.failures / 4, budget))?;
        let answer = answer.unwrap_or(Answer::Undecided);
        let is_better = answer == Answer::Solution && cost.lo(learner.store()) < guide.cost;
        self.stagnation += 1;
        if is_sideways {
            if answer == Answer::Solution {
                learner.read_all(&mut self.centre);
            }
            return Ok(is_better.then_some(learner));
        }
        let kind = &mut self.kinds[index];
        kind.tries += 1;
        kind.success += (f64::from(is_better) - kind.success) / 16.0;
        kind.work += ((budget.work() - before) as f64 - kind.work) / f64::from(kind.tries.min(8));
        // Large steps at first, since each kind gets few tries.
        let step = 1.0 + (1.0 / f64::from(kind.tries + 1).sqrt()).max(0.1);
        kind.size = match answer {
            Answer::Solution => kind.size,
            Answer::Refuted => (kind.size * step).min(count),
            Answer::Undecided => (kind.size / (step * 1.05)).max(2.0),
        };
        self.failures = if is_better { self.failures / 2 } else { self.failures + 1 };
        Ok(is_better.then_some(learner))
    }

    /// A kind, in proportion to its success for its work, though each keeps a chance.
    fn draw_kind(&self, guide: &Guide<'_>, parts: &mut Parts) -> usize {
        let tried = self.kinds.iter().filter(|kind| kind.tries > 0);
        let usual = tried.clone().map(|kind| kind.work).sum::<f64>() / tried.count() as f64;
        if usual.is_nan() {
            return 0;
        }
        let weight = |kind: &Kind| {
            let is_barred = kind.style == Style::Relaxed && !guide.relaxation_pays
                || kind.part == Part::Disputed && guide.disputed.is_empty();
            let haste = if kind.tries == 0 { 1.0 } else { (usual / kind.work).clamp(0.05, 2.0) };
            if is_barred { 0 } else { 1 + ((1.0 + kind.success * 200.0) * haste * 100.0) as u64 }
        };
        let mut ticket = parts.random.below(self.kinds.iter().map(weight).sum());
        self.kinds
            .iter()
            .position(|kind| ticket.checked_sub(weight(kind)).map(|rest| ticket = rest).is_none())
            .unwrap_or(0)
    }

    fn confine(&self, learner: &mut Learner, how: Keep, parts: &Parts, free: &[bool]) {
        let best = &self.centre;
        // What the bound on the objective has ruled out is free as well.
        let mut keep = |atom: Atom| {
            if !learner.store().is_false(atom) {
                learner.restrict(atom);
            }
        };
        for &x in parts.variables.iter().filter(|x| !free[x.index()]) {
            match how {
                Keep::Orders if self.is_time[x.index()] => {}
                Keep::Deadlines if self.is_time[x.index()] => keep(x.le(best[x.index()])),
                _ => keep(x.eq(best[x.index()])),
            }
        }
        for difference in self.template.network.initial.differences.iter().filter(|_| how != Keep::Values) {
            let condition = difference.condition().bound_atom();
            if difference.ends().iter().all(|x| !free[x.index()]) && condition.accepts(best[condition.var.index()]) {
                keep(condition);
            }
        }
    }
}
