//! Large-neighbourhood search: keep most of the best solution, and search the rest briefly.
//!
//! Each neighbourhood is searched by a copy of a learner that has learned nothing, with the kept
//! part asserted at its root. So that part is in none of its clauses, and they go when it does.

use super::{Answer, Learner};
use crate::engine::{Budget, Stopped};
use crate::random::Random;
use crate::sort;
use crate::store::{Atom, Domains, Var};

/// The conflicts that a neighbourhood may take at first. Each failure to improve allows one more.
const CONFLICTS: u64 = 60;

/// Which variables are set free.
#[derive(Clone, Copy, Debug)]
enum Part {
    Scattered,
    /// Neighbours in the order of declaration: a few jobs, or a few rows.
    Declared,
    /// Neighbours by value: a window of time, or a few bins.
    Valued,
}

/// What the others keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Keep {
    Values,
    /// Times may move earlier.
    Deadlines,
    /// Times may move as long as the tasks stay in their order.
    Orders,
}

#[derive(Clone, Copy, Debug)]
struct Kind {
    part: Part,
    keep: Keep,
    /// Whether the terms of the objective are made as small as they can be, before anything else.
    greedy: bool,
    /// How many variables it frees: more after a neighbourhood is exhausted, fewer after one is not.
    size: f64,
    /// Its recent rate of success.
    success: f64,
}

pub struct Neighbourhoods {
    template: Learner,
    /// The declared variables, but for the objective.
    variables: Vec<Var>,
    /// For each of the model's variables, whether a difference has it at one end.
    is_time: Vec<bool>,
    kinds: Vec<Kind>,
    failures: u64,
    random: Random,
    /// The [`Budget::work`] that has gone into them.
    pub work: u64,
}

impl Neighbourhoods {
    pub fn new(template: Learner, cost: Var, seed: u64) -> Self {
        let network = &template.network;
        let variables: Vec<Var> = network.decisions.iter().copied().filter(|x| x.id() != cost.id()).collect();
        let differences = &network.initial.differences;
        let mut is_time = vec![false; network.declared.len()];
        differences.iter().flat_map(|difference| difference.ends()).for_each(|x| is_time[x.index()] = true);
        let mut keeps = vec![Keep::Values];
        keeps.extend((!differences.is_empty()).then_some(Keep::Deadlines));
        keeps.extend(differences.iter().any(|difference| difference.is_conditional()).then_some(Keep::Orders));
        let size = (variables.len() as f64 / 4.0).clamp(2.0, 60.0);
        let kind = |part, keep| Kind {
            part,
            keep,
            greedy: false,
            size,
            success: if keep == Keep::Orders { 0.5 } else { 0.1 },
        };
        let parts = [Part::Scattered, Part::Declared, Part::Valued];
        let mut kinds: Vec<Kind> = keeps.into_iter().flat_map(|keep| parts.map(|part| kind(part, keep))).collect();
        if !network.cost_terms.is_empty() {
            let greedy: Vec<Kind> = kinds.iter().map(|&kind| Kind { greedy: true, ..kind }).collect();
            kinds.extend(greedy);
            // A greedy start from nothing is often far better than the first solution.
            kinds.push(Kind { greedy: true, size: 2.0 * variables.len() as f64, success: 0.0, ..kinds[0] });
        }
        Self { template, variables, is_time, kinds, failures: 0, random: Random::new(seed), work: 0 }
    }

    /// Searches one neighbourhood of `best`, a value for each of the model's variables, for a
    /// solution that meets `better`. Gives the learner that holds it.
    pub fn search(&mut self, best: &[i64], better: Atom, budget: &mut Budget) -> Result<Option<Learner>, Stopped> {
        self.template.restrict(better);
        self.template.propagate(budget)?;
        let (index, mut learner) = (self.draw_kind(), self.template.clone());
        self.confine(&mut learner, self.kinds[index], best);
        learner.follow(best);
        learner.branching.greedy = self.kinds[index].greedy;
        budget.spend(8 * learner.store.variables() as u32).map_err(|_| Stopped)?;
        let answer = learner.solve(&[], CONFLICTS + self.failures / 4, budget)?;
        let kind = &mut self.kinds[index];
        kind.success += (f64::from(answer == Answer::Solution) - kind.success) / 16.0;
        kind.size = match answer {
            Answer::Solution => kind.size,
            Answer::Refuted => (kind.size * 1.1).min(self.variables.len() as f64),
            Answer::Undecided => (kind.size / 1.15).max(2.0),
        };
        self.failures = if answer == Answer::Solution { self.failures / 2 } else { self.failures + 1 };
        Ok((answer == Answer::Solution).then_some(learner))
    }

    /// A kind, in proportion to its success, though each keeps a chance.
    fn draw_kind(&mut self) -> usize {
        if self.work == 0 {
            return self.kinds.len() - 1;
        }
        let weight = |kind: &Kind| 1 + (kind.success * 200.0) as u64;
        let mut ticket = self.random.below(self.kinds.iter().map(weight).sum());
        self.kinds
            .iter()
            .position(|kind| ticket.checked_sub(weight(kind)).map(|rest| ticket = rest).is_none())
            .unwrap_or(0)
    }

    /// Marks the variables to set free.
    fn draw_part(&mut self, kind: Kind, best: &[i64]) -> Vec<bool> {
        let (mut order, mut free) = (self.variables.clone(), vec![false; best.len()]);
        if !matches!(kind.part, Part::Declared) {
            (1..order.len()).for_each(|last| order.swap(last, self.random.below(last as u64 + 1) as usize));
        }
        if matches!(kind.part, Part::Valued) {
            sort::by_key(&mut order, |x| best[x.id().index()]);
        }
        // In two pieces half of the time, so that distant ones can trade.
        let pieces = 1 + self.random.below(2) as usize;
        for _ in 0..pieces {
            let first = self.random.below(order.len() as u64) as usize;
            let piece = order.iter().cycle().skip(first).take((kind.size as usize).div_ceil(pieces));
            piece.for_each(|x| free[x.id().index()] = true);
        }
        free
    }

    fn confine(&mut self, learner: &mut Learner, kind: Kind, best: &[i64]) {
        let free = self.draw_part(kind, best);
        // What the bound on the objective has ruled out is free as well.
        let mut keep = |atom: Atom| {
            if !learner.store.is_false(atom) {
                learner.restrict(atom);
            }
        };
        for x in self.variables.iter().map(|x| x.id()).filter(|x| !free[x.index()]) {
            match kind.keep {
                Keep::Orders if self.is_time[x.index()] => {}
                Keep::Deadlines if self.is_time[x.index()] => keep(x.le(best[x.index()])),
                _ => keep(x.eq(best[x.index()])),
            }
        }
        if kind.keep != Keep::Values {
            for difference in &self.template.network.initial.differences {
                let condition = difference.condition().bound_atom();
                if difference.ends().iter().all(|x| !free[x.index()]) && condition.accepts(best[condition.var.index()])
                {
                    keep(condition);
                }
            }
        }
    }
}
