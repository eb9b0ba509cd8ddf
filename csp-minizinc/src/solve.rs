//! One run: from the file to its solutions.

use std::collections::HashSet;
use std::fmt::Arguments;
use std::io::{self, Write};
use std::time::Instant;

use csp_runtime::dynamic::Solution;
use csp_runtime::{Assumption, CancelToken, Outcome, Solver, Stats};

use crate::flatzinc::{self, Error};
use crate::options::Options;
use crate::output::{self, Printer};
use crate::problem::{Problem, is_open};
use crate::translate::{Translation, translate};

/// The nodes, beyond one for each decision, in which a warm start must be made a solution. Otherwise it is repaired.
const WARM_START_NODES: u64 = 2000;
/// How many solutions in a row may show nothing new before the search steps round them. Each costs a node or two,
/// and stepping round costs a fresh search for each variable of the output.
const MOST_REPEATS: u32 = 200;

/// What the two threads share.
pub struct Run {
    pub options: Options,
    pub began: Instant,
    pub cancel: CancelToken,
    pub printer: Printer,
}

#[derive(Default)]
pub struct Ending {
    /// Whether the whole search space was explored.
    pub is_complete: bool,
    pub statistics: Vec<(&'static str, String)>,
}

impl Run {
    /// Prints the solutions, and then calls `report` once.
    pub fn solve(&self, report: &dyn Fn(Result<Ending, String>)) {
        let path = self.options.file.display();
        match std::fs::read(&self.options.file) {
            Ok(bytes) => {
                self.solve_text(&bytes, report).unwrap_or_else(|error| report(Err(format!("{path}, {error}"))))
            }
            Err(error) => report(Err(format!("cannot read {path}: {error}"))),
        }
    }

    fn solve_text(&self, bytes: &[u8], report: &dyn Fn(Result<Ending, String>)) -> Result<(), Error> {
        let text = str::from_utf8(bytes).map_err(|error| {
            let line = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
            Error::new(line, "the file is not UTF-8")
        })?;
        let file = flatzinc::parse(text)?;
        self.log(format_args!("read {} variables and {} constraints", file.variables.len(), file.constraints.len()));
        let mut problem = Problem::new(file)?;
        let is_listing = self.options.lists(problem.goal);
        problem.complete_implications(is_listing);
        let translation = translate(&problem, &self.options)?;
        self.log(format_args!("built a model with {} decisions", translation.decisions));
        for warning in &translation.search.warnings {
            warn(format_args!("line {}: {warning}", problem.solve_line));
        }

        let mut search = Search { run: self, problem: &problem, translation: &translation, stats: Stats::default() };
        let built = self.began.elapsed();
        let (is_complete, objective) = if is_listing { (search.list(), None) } else { search.optimize() };
        let Stats { nodes, failures, propagations, solutions, bound, .. } = search.stats;
        self.log(format_args!("searched {nodes} nodes"));
        if is_complete && solutions == 0 && !translation.limited.is_empty() {
            warn(format_args!("variables without bounds were searched only up to ±{}", translation.limit));
        }
        let mut statistics = vec![
            ("variables", problem.variables.len().to_string()),
            ("nodes", nodes.to_string()),
            ("failures", failures.to_string()),
            ("propagations", propagations.to_string()),
            ("solutions", solutions.to_string()),
            ("initTime", format!("{:.3}", built.as_secs_f64())),
            ("solveTime", format!("{:.3}", (self.began.elapsed() - built).as_secs_f64())),
        ];
        statistics.extend(objective.map(|objective| ("objective", objective.to_string())));
        statistics.extend(bound.map(|bound| ("objectiveBound", bound.to_string())));
        statistics.retain(|_| self.options.statistics);
        report(Ok(Ending { is_complete, statistics }));
        Ok(())
    }

    fn log(&self, message: Arguments<'_>) {
        if self.options.verbose {
            _ = writeln!(io::stderr(), "% {:.3} s: {message}", self.began.elapsed().as_secs_f64());
        }
    }
}

fn warn(message: Arguments<'_>) {
    _ = writeln!(io::stderr(), "warning: {message}");
}

struct Search<'a> {
    run: &'a Run,
    problem: &'a Problem<'a>,
    translation: &'a Translation,
    /// Of all the solver's runs together.
    stats: Stats,
}

/// The solutions that meet some assumptions and do not show `pivot`. They are searched in parts, by the first
/// place at which they differ from it.
struct Detour {
    assumptions: Vec<Assumption>,
    pivot: Vec<i64>,
    /// The places before this have been done, and the assumptions say that they agree.
    next: usize,
}

impl Search<'_> {
    fn solver(&self, assumptions: &[Assumption]) -> Solver<Solution> {
        let (Run { options, cancel, .. }, Translation { model, search, .. }) = (self.run, self.translation);
        let mut solver =
            model.solver().cancel(cancel).seed(options.seed).threads(options.threads).free_search(options.free);
        // MiniZinc's decompositions prune little without learning.
        if search.is_stated {
            solver = solver.learning(true);
        }
        if let Some(restarts) = search.restarts {
            solver = solver.restarts(restarts);
        }
        solver.assume_all(assumptions.iter().copied())
    }

    fn count(&mut self, stats: Stats) {
        self.stats.nodes += stats.nodes;
        self.stats.failures += stats.failures;
        self.stats.propagations += stats.propagations;
    }

    fn shown(&self, solution: &Solution) -> Vec<i64> {
        self.translation.shown.iter().map(|handle| handle.value(solution)).collect()
    }

    fn print(&mut self, values: &[i64], now: bool) {
        self.stats.solutions += 1;
        self.run.printer.solution(output::solution(&self.problem.outputs, values), now);
        if self.run.printer.is_broken() {
            self.run.cancel.cancel();
        }
    }

    /// Finds one solution, or ever better ones. Gives whether the search was complete, and the best objective.
    fn optimize(&mut self) -> (bool, Option<i64>) {
        let (run, translation, objective) = (self.run, self.translation, self.problem.goal.objective());
        let mut solver = self.solver(&[]);
        if !translation.search.warm_start.is_empty() {
            let nodes = WARM_START_NODES + translation.decisions as u64;
            let mut warm = self.solver(&translation.search.warm_start).threads(1).node_limit(nodes);
            if let Some(start) = warm.solve().solution() {
                solver = solver.hint(&start);
            }
            self.count(warm.stats());
        }
        let (outcome, stats) = {
            let mut solver = solver.on_solution(|solution| {
                self.print(&self.shown(solution), run.options.all || run.options.intermediate);
                if objective.is_some() {
                    run.log(format_args!("objective {}", solution.objective()));
                }
            });
            let outcome = solver.solve();
            solver.improvements().iter().for_each(|improvement| run.log(format_args!("{improvement}")));
            run.log(format_args!("presolve {}", solver.stats().presolved));
            (outcome, solver.stats())
        };
        self.count(stats);
        let (is_decided, best) = (matches!(outcome, Outcome::Optimal(_) | Outcome::Infeasible), outcome.solution());
        // Near a bound that was made up, the true optimum may lie beyond it, or there may be none.
        let is_unbounded =
            objective.is_some_and(|term| <[i64; 2]>::from(self.problem.bounds(term)).into_iter().any(is_open));
        let is_extreme =
            |best: &Solution| translation.limited.iter().any(|&x| best.value(x).abs() > translation.limit / 2);
        let is_cut_off = is_unbounded && best.as_ref().is_some_and(is_extreme);
        if is_cut_off {
            warn(format_args!("the objective may be unbounded: variables were searched up to ±{}", translation.limit));
        }
        self.stats.bound = stats.bound.filter(|_| !is_cut_off);
        (is_decided && !is_cut_off, objective.and(best).map(|best| best.objective()))
    }

    /// Prints each solution of the output variables once. Gives whether the search was complete.
    fn list(&mut self) -> bool {
        let (mut seen, mut detours, mut assumptions) = (HashSet::new(), Vec::<Detour>::new(), Vec::new());
        loop {
            let mut solver = self.solver(&assumptions).learning(true);
            let (mut repeats, mut pivot) = (0, None);
            for solution in solver.solutions() {
                let values = self.shown(&solution);
                if self.translation.may_repeat && !seen.insert(values.clone()) {
                    repeats += 1;
                    if repeats > MOST_REPEATS {
                        pivot = Some(values);
                        break;
                    }
                } else {
                    repeats = 0;
                    self.print(&values, true);
                    if self.stats.solutions >= self.run.options.wanted() {
                        break;
                    }
                }
            }
            self.count(solver.stats());
            match pivot {
                Some(pivot) => detours.push(Detour { assumptions, pivot, next: 0 }),
                None if !solver.stats().complete => return false,
                None => {}
            }
            let Some(next) = self.next_part(&mut detours) else { return true };
            assumptions = next;
        }
    }

    /// The assumptions of the next part that is still to be searched.
    fn next_part(&self, detours: &mut Vec<Detour>) -> Option<Vec<Assumption>> {
        loop {
            let detour = detours.last_mut()?;
            let Some((handle, &value)) = self.translation.shown.get(detour.next).zip(detour.pivot.get(detour.next))
            else {
                detours.pop();
                continue;
            };
            detour.next += 1;
            if let Some(differs) = handle.assumption(value, false) {
                let part = [&detour.assumptions[..], &[differs]].concat();
                detour.assumptions.extend(handle.assumption(value, true));
                return Some(part);
            }
        }
    }
}
