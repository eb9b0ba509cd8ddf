//! Finding one solution, or the best.

use std::sync::Arc;

use super::engine::briefly;
use super::{Finding, Improvement, Outcome, Run, Solution, Solver, Stats, assumption};
use crate::engine::{Budget, GapLimit, Mode, Network, Order, Strategy};
use crate::search::depth_first::Dfs;
use crate::search::{Assignment, Start};
use crate::sort;
use crate::store::Atom;

impl<S: Solution, F: FnMut(&S)> Solver<S, F> {
    /// Finds a solution; with an objective, the best that the limits allow.
    ///
    /// # Panics
    ///
    /// Each solution is checked against the model's statements before it is given out. One that fails that is a fault
    /// in a propagator, or in a function that gives different answers for the same values.
    pub fn solve(&mut self) -> Outcome<S> {
        let (run, callback) = (&self.run, &mut self.on_solution);
        run.solve_in_order(&mut |assignment| callback(&run.model.decode(assignment)))
            .map(|assignment| run.model.decode(&assignment))
    }
}

impl Run {
    /// Optimises the one member of the objective that the mode names.
    pub(super) fn solve(&self, on_solution: &mut dyn FnMut(&Assignment)) -> Outcome<Assignment> {
        let (mut budget, began) = self.budget();
        let dismissal = budget.let_rules_rest();
        let mut start = self.plain_start(&budget);
        let (objective, progress) = (start.network.objective, budget.progress.clone());
        start.assumptions.extend(objective.map(|objective| objective.defined));
        if let Some(progress) = progress.as_ref().filter(|_| objective.is_some_and(|objective| objective.maximize)) {
            progress.maximize();
        }
        let gap_limit = self.gap_limit.filter(|_| objective.is_some()).map(|limit| Arc::new(GapLimit::new(limit)));
        budget.cancel.extend(gap_limit.iter().map(|limit| limit.token.clone()));
        budget.gap_limit.clone_from(&gap_limit);
        let mut improvements = Vec::new();
        let mut found = |assignment: &Assignment, _: &Budget| {
            let finding = Finding::Solution(objective.map(|objective| objective.signed(assignment.cost)));
            improvements.push(Improvement { elapsed: began.elapsed(), strategy: assignment.finder, finding });
            if let Some(progress) = progress.as_ref().filter(|_| objective.is_some()) {
                progress.improve(assignment.cost);
            }
            gap_limit.iter().for_each(|limit| limit.note(Some(assignment.cost), None));
            if self.has_callback {
                self.verify(assignment);
                on_solution(assignment);
            }
        };
        let mut best = self.hinted(&start, &mut budget);
        best.iter().for_each(|hinted| found(hinted, &budget));
        let mut search = |run: &Self, start: &Start, budget: &mut Budget| {
            best.is_some() && objective.is_none() || run.minimize(start, budget, &mut best, &mut found).is_ok()
        };
        let mut is_done = search(self, &start, &mut budget);
        // Even rules at rest keep presolve from the model, so the search begins again without them.
        if let Some(token) = dismissal.filter(|token| !is_done && token.is_cancelled()) {
            budget.forget(&token);
            let run = Self { mode: Mode { drops_rules: true, ..self.mode }, ..self.clone() };
            is_done = run.start(run.mode, &budget).is_ok_and(|mut start| {
                start.assumptions.extend(start.network.objective.map(|objective| objective.defined));
                search(&run, &start, &mut budget)
            });
        }
        best.iter().filter(|_| !self.has_callback).for_each(|best| self.verify(best));

        let cost = objective.and(best.as_ref()).map(|best| best.cost);
        let complete = is_done || cost.is_some() && budget.least_cost >= cost;
        let proved = if complete { cost } else { budget.least_cost };
        progress.inspect(|progress| progress.finish(proved, budget.nodes));
        if let Some(objective) = objective {
            // Threads raise their bounds side by side.
            sort::by_key(&mut budget.bounds, |bound| bound.0);
            let mut last = None;
            for &(time, strategy, least) in &budget.bounds {
                let least = cost.map_or(least, |cost| least.min(cost));
                let finding = Finding::Bound(objective.signed(least));
                improvements.extend((last < Some(least)).then(|| Improvement {
                    elapsed: time - began,
                    strategy,
                    finding,
                }));
                last = last.max(Some(least));
            }
            sort::by_key(&mut improvements, |improvement| improvement.elapsed);
        }
        let bound = objective.zip(proved).map(|(objective, proved)| objective.signed(proved));
        self.report(Stats { bound, ..Stats::of(&budget, began.elapsed(), complete).with(&improvements) });
        self.last().improvements = improvements;
        Outcome::of(best, complete, objective.is_some())
    }

    /// Checks a solution by plain evaluation, which shares no code with presolve or any search.
    fn verify(&self, assignment: &Assignment) {
        if let Err(violation) = self.model.check_values(&assignment.values) {
            panic!("{} gave a solution that breaks the model: {violation}", assignment.finder);
        }
    }

    /// What the hint says of the variables that have a domain and of the defined ones, and whether it leaves one of the
    /// former out.
    pub(super) fn hinted_atoms(&self, network: &Network) -> (Vec<Atom>, Vec<Atom>, bool) {
        let mut values = network.outputs.iter().zip(self.hint.iter().flatten());
        let (mut decided, mut defined, mut is_partial) = (Vec::new(), Vec::new(), false);
        for declared in &self.model.tape().declared {
            for (&x, value) in values.by_ref().take(declared.count()) {
                let atoms = if declared.is_defined() { &mut defined } else { &mut decided };
                atoms.extend(value.map(|value| x.eq(value)));
                is_partial |= value.is_none() && !declared.is_defined();
            }
        }
        (decided, defined, is_partial)
    }

    /// The hint, if its decisions make a solution, or are a part of one that a brief search finds.
    fn hinted(&self, start: &Start, budget: &mut Budget) -> Option<Assignment> {
        self.hint.as_ref()?;
        let (mut start, (decided, defined, is_partial)) = (start.clone(), self.hinted_atoms(&start.network));
        start
            .assumptions
            .extend(self.preferred.iter().map(|&restriction| assumption::atom(restriction, &start.network)));
        start.assumptions.extend(decided);
        let mut assignment = Assignment { finder: Strategy::Hint, ..Assignment::default() };
        if is_partial {
            start.assumptions.extend(defined);
            let (mut search, mut is_found) = (Dfs::new(&start, Order::FirstFail).ok()?, false);
            briefly(&start.network, budget, &mut |budget| search.next(budget).map(|found| is_found = found)).ok()?;
            return is_found.then(|| search.read(&mut assignment)).map(|()| assignment);
        }
        let mut search = Dfs::new(&start, Order::InputOrder).ok()?;
        assignment.read(&start.network, search.root(budget).ok()??);
        Some(assignment)
    }
}
