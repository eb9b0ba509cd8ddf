//! Objectives in order of priority: each member is optimised in turn, with the earlier ones held at their best.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Finding, Improvement, Outcome, Run, Stats};
use crate::engine::{CancelToken, Mode, Strategy};
use crate::search::Assignment;
use crate::store::{Instant, Op};

/// The share of what is left of a limit that a member may take while later ones wait. A larger one proves more first
/// members; a smaller one leaves the later members less to chance.
const SHARE: f64 = 0.8;

impl Run {
    /// Finds a solution; with an objective, the best.
    pub(super) fn solve_in_order(&self, on_solution: &mut dyn FnMut(&Assignment)) -> Outcome<Assignment> {
        let count = self.model.tape().priorities;
        if count == 0 {
            return self.solve(on_solution);
        }
        let (began, network) = (self.budget().1, self.model.first_network());
        let mut stages = Stages {
            run: self,
            on_solution,
            began,
            first_member: network.outputs.len() - count,
            maximize: network.objective.is_some_and(|objective| objective.maximize),
            best: None,
            stats: Stats::default(),
            improvements: Vec::new(),
        };
        let complete = stages.optimize(count);
        let Stages { best, stats, improvements, .. } = stages;
        self.report(Stats { complete, elapsed: began.elapsed(), ..stats }.with(&improvements));
        self.last().improvements = improvements;
        Outcome::of(best, complete, true)
    }
}

struct Stages<'a> {
    run: &'a Run,
    on_solution: &'a mut dyn FnMut(&Assignment),
    began: Instant,
    /// The position of the first member among the outputs.
    first_member: usize,
    maximize: bool,
    best: Option<Assignment>,
    /// Those of all stages so far. Bounds and objectives are those of the first member.
    stats: Stats,
    improvements: Vec<Improvement>,
}

impl Stages<'_> {
    /// Whether it has proved the best solution, or that there is none.
    fn optimize(&mut self, count: usize) -> bool {
        let is_limited = self.run.time_limit.is_some() || self.run.node_limit.is_some();
        // No limit is shared out before there is a solution.
        if is_limited && self.stage(0, 0, 1.0, true) && self.best.is_none() {
            return true;
        }
        let mut proved = 0;
        while !is_limited || self.best.is_some() {
            let (unproved, mut was_cut) = (proved, false);
            for member in unproved..count {
                let share = if member + 1 < count { SHARE } else { 1.0 };
                let (limits, began, nodes) = (self.limits(share), Instant::now(), self.stats.nodes);
                let is_proved = self.stage(member, proved, share, false);
                if self.best.is_none() {
                    return is_proved;
                }
                proved += usize::from(is_proved && member == proved);
                was_cut |= limits.0.is_some_and(|limit| began.elapsed() >= limit)
                    || limits.1.is_some_and(|limit| self.stats.nodes - nodes >= limit);
            }
            // What the later members have left of a limit goes back to one that was cut short.
            let (time, nodes) = self.limits(SHARE);
            let is_spent = time.is_some_and(|time| time.is_zero()) || nodes == Some(0);
            if proved == count || !was_cut || is_spent || self.run.cancel.iter().any(CancelToken::is_cancelled) {
                break;
            }
        }
        proved == count
    }

    /// This share of the time and of the nodes that are left.
    fn limits(&self, share: f64) -> (Option<std::time::Duration>, Option<u64>) {
        let time = self.run.time_limit.map(|limit| limit.saturating_sub(self.began.elapsed()));
        let nodes = self.run.node_limit.map(|limit| limit.saturating_sub(self.stats.nodes));
        let time = time.map(|time| if share < 1.0 { time.mul_f64(share) } else { time });
        (time, nodes.map(|nodes| (nodes as f64 * share) as u64))
    }

    /// Optimises one member, after so many have been `proved`; whether that ran to its end.
    fn stage(&mut self, member: usize, proved: usize, share: f64, stops_at_first: bool) -> bool {
        let ((time_limit, node_limit), enough) = (self.limits(share), CancelToken::new());
        let mode = Mode { priority: member as u8, ..self.run.mode };
        let mut run = Run { mode, time_limit, node_limit, last: Arc::default(), ..self.run.clone() };
        run.cancel.push(enough.clone());
        run.has_callback |= stops_at_first;
        if let Some(best) = &self.best {
            let no_worse = if self.maximize { Op::Ge } else { Op::Le };
            let outputs = (self.first_member..self.first_member + member).enumerate();
            run.within
                .extend(outputs.map(|(at, it)| (it, if at < proved { Op::Eq } else { no_worse }, best.values[it])));
            (run.hint, run.preferred) = (Some(best.values.iter().copied().map(Some).collect()), Vec::new());
        }
        let (since, had_solution) = (self.began.elapsed(), self.best.is_some());
        let outcome = run.solve(&mut |solution| {
            self.offer(solution);
            if stops_at_first {
                enough.cancel();
            }
        });
        outcome.solution().inspect(|solution| self.offer(solution));
        let last = run.last();
        self.add_up(member, &last.stats);
        let first = self.best.as_ref().map(|best| best.values[self.first_member]);
        for &Improvement { elapsed, strategy, finding } in &last.improvements {
            let finding = match finding {
                Finding::Solution(_) if had_solution && strategy == Strategy::Hint => continue,
                _ if member == 0 => finding,
                Finding::Solution(_) => Finding::Solution(first),
                Finding::Bound(_) => continue,
            };
            self.improvements.push(Improvement { elapsed: since + elapsed, strategy, finding });
        }
        last.stats.complete
    }

    /// Keeps `solution` if it is better as a tuple.
    fn offer(&mut self, solution: &Assignment) {
        let order = |best: &Assignment| solution.values[self.first_member..].cmp(&best.values[self.first_member..]);
        let better = if self.maximize { Ordering::Greater } else { Ordering::Less };
        if self.best.as_ref().is_none_or(|best| order(best) == better) {
            (self.on_solution)(self.best.insert(solution.clone()));
        }
    }

    fn add_up(&mut self, member: usize, stage: &Stats) {
        let stats = &mut self.stats;
        stats.nodes += stage.nodes;
        stats.failures += stage.failures;
        stats.propagations += stage.propagations;
        stats.derived += stage.derived;
        stats.rules = stats.rules.plus(&stage.rules);
        stats.out_of_rule_memory |= stage.out_of_rule_memory;
        if member == 0 {
            let bounds = stats.bound.into_iter().chain(stage.bound);
            (stats.bound, stats.presolved) = (if self.maximize { bounds.min() } else { bounds.max() }, stage.presolved);
        }
    }
}
