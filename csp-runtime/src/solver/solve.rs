//! Finding one solution, or the best.

use super::engine::briefly;
use super::{Outcome, Run, Solution, Solver, Stats};
use crate::engine::{Budget, Order};
use crate::search::depth_first::Dfs;
use crate::search::{Assignment, Start};

impl<S: Solution, F: FnMut(&S)> Solver<S, F> {
    /// Finds a solution; with an objective, the best that the limits allow.
    pub fn solve(&mut self) -> Outcome<S> {
        let (run, callback) = (&self.run, &mut self.on_solution);
        run.solve(&mut |assignment| callback(&run.model.decode(assignment)))
            .map(|assignment| run.model.decode(&assignment))
    }
}

impl Run {
    fn solve(&self, on_solution: &mut dyn FnMut(&Assignment)) -> Outcome<Assignment> {
        let (mut budget, began) = self.budget();
        let mut start = self.plain_start(&budget);
        let objective = start.network.objective;
        start.assumptions.extend(objective.map(|objective| objective.defined));
        let (mut solutions, progress) = (0, budget.progress.clone());
        if let Some(progress) = progress.as_ref().filter(|_| objective.is_some_and(|objective| objective.maximize)) {
            progress.maximize();
        }
        let mut found = |assignment: &Assignment, _: &Budget| {
            solutions += 1;
            if let Some(progress) = progress.as_ref().filter(|_| objective.is_some()) {
                progress.improve(assignment.cost);
            }
            on_solution(assignment);
        };
        let mut best = self.hinted(&start, &mut budget);
        best.iter().for_each(|hinted| found(hinted, &budget));
        let complete =
            best.is_some() && objective.is_none() || self.minimize(&start, &mut budget, &mut best, &mut found).is_ok();
        let cost = objective.and(best.as_ref()).map(|best| best.cost);
        let proved = if complete { cost } else { budget.least_cost };
        progress.inspect(|progress| progress.finish(proved, budget.nodes));
        let bound = objective.zip(proved).map(|(objective, proved)| objective.signed(proved));
        self.report(Stats { solutions, bound, ..Stats::of(&budget, began.elapsed(), complete) });
        match best {
            Some(best) if complete && objective.is_some() => Outcome::Optimal(best),
            Some(best) => Outcome::Feasible(best),
            None if complete => Outcome::Infeasible,
            None => Outcome::Unknown,
        }
    }

    /// The hint, if its decisions make a solution, or are a part of one that a brief search finds.
    fn hinted(&self, start: &Start, budget: &mut Budget) -> Option<Assignment> {
        let mut values = start.network.outputs.iter().zip(self.hint.as_ref()?);
        let (mut start, mut defined, mut is_partial) = (start.clone(), Vec::new(), false);
        for declared in &self.model.tape().declared {
            for (&x, value) in values.by_ref().take(declared.count()) {
                let atoms = if declared.domain.is_some() { &mut start.assumptions } else { &mut defined };
                atoms.extend(value.map(|value| x.eq(value)));
                is_partial |= value.is_none() && declared.domain.is_some();
            }
        }
        let mut assignment = Assignment::default();
        if is_partial {
            start.assumptions.append(&mut defined);
            let (mut search, mut is_found) = (Dfs::new(&start, Order::FirstFail).ok()?, false);
            briefly(&start.network, budget, &mut |budget| search.next(budget).map(|found| is_found = found)).ok()?;
            return is_found.then(|| search.read(&mut assignment)).map(|()| assignment);
        }
        let mut search = Dfs::new(&start, Order::InputOrder).ok()?;
        assignment.read(&start.network, search.root(budget).ok()??);
        Some(assignment)
    }
}
