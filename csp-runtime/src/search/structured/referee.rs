//! Judges candidates: by evaluating the side rows, and in the end by the engine on the whole model.

use crate::engine::{Budget, Order, Stopped};
use crate::random::Random;
use crate::search::depth_first::Dfs;
use crate::search::{Assignment, Start};
use crate::store::{Atom, Var, VarId};
use crate::structure::{Evaluator, Structure};

/// The work that the engine may take to complete a candidate, beyond some for each variable and propagator.
const COMPLETION: u64 = 200_000;
/// The violation of a candidate that the engine refuses: that of a few broken rows.
const REFUSAL: i64 = 64;

/// How far a candidate is from a solution, and what it costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    pub violation: i64,
    pub cost: i64,
}

impl Score {
    pub const WORST: Self = Self { violation: i64::MAX, cost: i64::MAX };
}

pub struct Referee<'a> {
    pub structure: &'a Structure,
    pub evaluator: Evaluator<'a>,
    pub random: Random,
    /// That of the run, during a turn.
    pub budget: Budget,
    /// The least cost of a solution that it has recorded or been told of.
    pub best: i64,
    /// Whether the engine sees each candidate, because the model has more to it than can be evaluated.
    pub is_strict: bool,
    /// The model as built for plain search.
    plain: &'a Start,
    /// For each variable, the one in that network which it is.
    counterparts: Vec<Option<Var>>,
    /// The values of the last solution that was recorded, until the engine has seen it.
    pending: Option<Vec<i64>>,
}

impl<'a> Referee<'a> {
    pub fn new(structure: &'a Structure, plain: &'a Start, seed: u64) -> Self {
        let mut counterparts = vec![None; structure.model.len()];
        for (&own, &theirs) in structure.model.outputs.iter().zip(&plain.network.outputs) {
            counterparts[own.id().index()] =
                counterparts[own.id().index()].or((own == own.id().into()).then_some(theirs));
        }
        let (evaluator, random, budget) = (Evaluator::new(structure), Random::new(seed), Budget::default());
        Self {
            structure,
            evaluator,
            random,
            budget,
            best: i64::MAX,
            is_strict: false,
            plain,
            counterparts,
            pending: None,
        }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stopped> {
        self.budget.spend_long(work as u64 + std::mem::take(&mut self.evaluator.work))
    }

    #[inline]
    pub fn set(&mut self, x: VarId, value: i64) {
        if x != VarId::ZERO {
            self.evaluator.set(x, value);
        }
    }

    /// A number in `0..bound`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        self.random.below(bound as u64) as usize
    }

    /// Whether a search knows all that there is to know of its candidates.
    pub fn is_idle(&self) -> bool {
        self.structure.plan.is_empty() && !self.is_strict
    }

    /// Whether a candidate that a search deems valid may be no solution.
    pub fn has_doubts(&self) -> bool {
        self.is_strict || self.structure.plan.has_rows()
    }

    /// The score of the candidate that has been set, of which the search has computed `own`. It is recorded if it is
    /// the best solution so far. The engine is not asked about one that costs more than `ceiling`.
    pub fn assess(&mut self, own: Score, ceiling: f64) -> Result<Score, Stopped> {
        if let Some(sequence) = &self.structure.sequence {
            self.evaluator.work += 2 * sequence.places.len() as u64;
            sequence.follow(|x| self.evaluator.value(x)).into_iter().for_each(|(x, value)| self.set(x, value));
        }
        let (violation, cost) = self.evaluator.evaluate();
        let mut score = Score { violation: violation + own.violation, cost: cost + own.cost };
        if score.violation > 0 || score.cost >= self.best && !(self.is_strict && score.cost as f64 <= ceiling) {
            return Ok(score);
        }
        let values: Vec<i64> = (self.structure.plan.assigned.iter()).map(|&x| self.evaluator.value(x)).collect();
        self.evaluator.work += values.len() as u64;
        if self.is_strict {
            match self.complete(&values)? {
                Some(solution) => score.cost = solution.cost,
                None => return Ok(Score { violation: REFUSAL, ..score }),
            }
        }
        if score.cost < self.best {
            (self.best, self.pending) = (score.cost, Some(values));
        }
        Ok(score)
    }

    /// The same for a candidate that the search deems valid, and wants nothing from but that it is recorded.
    pub fn record(&mut self, own_cost: i64) -> Result<Score, Stopped> {
        self.assess(Score { violation: 0, cost: own_cost }, f64::NEG_INFINITY)
    }

    /// If a solution has been recorded since the last call: what it was thought to cost, and what the engine makes of it.
    pub fn confirm(&mut self) -> Result<Option<(i64, Option<Assignment>)>, Stopped> {
        self.pending.take().map(|values| Ok((self.best, self.complete(&values)?))).transpose()
    }

    /// The value of each declared variable in `solution`.
    pub fn values_of(&self, solution: &Assignment) -> Vec<i64> {
        let mut values: Vec<i64> =
            (0..self.counterparts.len() as u32).map(|x| self.evaluator.value(VarId(x))).collect();
        self.structure
            .model
            .outputs
            .iter()
            .zip(&solution.values)
            .for_each(|(x, &value)| values[x.id().index()] = x.inner(value));
        self.structure.sequence.iter().for_each(|sequence| sequence.link(&mut values));
        values
    }

    /// A solution of the whole model with these values, or else with the essential ones among them.
    fn complete(&mut self, values: &[i64]) -> Result<Option<Assignment>, Stopped> {
        let (plan, network) = (&self.structure.plan, &self.plain.network);
        let size = (network.declared.len() + network.slots.slots.len()) as u64;
        let mut counts = vec![plan.assigned.len(), plan.essential];
        counts.dedup();
        for count in counts {
            let atom = |(x, &value): (&VarId, &i64)| Some(self.counterparts[x.index()]?.eq(value));
            let atoms: Vec<Atom> = plan.assigned.iter().zip(values).take(count).filter_map(atom).collect();
            let mut search = Dfs::new(
                &Start { assumptions: [&self.plain.assumptions[..], &atoms].concat(), ..self.plain.clone() },
                Order::InputOrder,
            )?;
            self.budget.spend_long(30 * size)?;
            if search.root(&mut self.budget)?.is_none() {
                continue;
            }
            let end = self.budget.work() + COMPLETION + 200 * size;
            if self.budget.until(end, |budget| search.next(budget))? == Some(true) {
                let mut solution = Assignment::default();
                search.read(&mut solution);
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }
}
