//! The search of one process, a part at a time.

use std::sync::Arc;
use std::time::Duration;

use super::peers::Line;
use super::{Effort, Part, Peers, Question, Role, Stage};
use crate::engine::{Budget, CancelToken, Stopped};
use crate::search::Start;
use crate::search::depth_first::{Assistant, partition};
use crate::solver::{Run, Stats, assumption};
use crate::store::Instant;

/// Searches parts of one stage.
pub struct Searcher {
    run: Run,
    counts: bool,
    /// Ends the search of the part at hand, but not the stage.
    interrupt: CancelToken,
    /// These two serve for many parts of a count, since what the assistant has learned holds in all.
    budget: Budget,
    assistant: Option<Assistant>,
    /// The counts of all earlier budgets.
    spent: Budget,
}

impl Searcher {
    /// With a `seat` it is one of the portfolio. Its only limits are the `node_limit`, for all its parts, and `stop`.
    pub fn new(
        question: &Question,
        (stage, seat): (&Stage, Option<usize>),
        (node_limit, stop): (Option<u64>, &CancelToken),
        peers: Arc<Peers>,
    ) -> Self {
        let mut run = Run {
            role: Some(Role::Searcher(peers, seat)),
            time_limit: None,
            node_limit,
            cancel: vec![stop.clone()],
            progress: false,
            hint: None,
            preferred: Vec::new(),
            threads: 1,
            last: Arc::default(),
            ..question.0.clone()
        };
        run.mode.priority = stage.member;
        run.within.extend(stage.held.restrictions());
        let (interrupt, budget, assistant, spent) = Default::default();
        let mut searcher = Self { run, counts: stage.counts, interrupt, budget, assistant, spent };
        searcher.renew();
        searcher
    }

    fn renew(&mut self) {
        self.spent = self.all_spent();
        (self.interrupt, self.budget, self.assistant) = (CancelToken::new(), self.run.budget().0, None);
        self.budget.node_limit = self.run.node_limit.map(|limit| limit.saturating_sub(self.spent.nodes));
        self.budget.cancel.push(self.interrupt.clone());
        if let Some(Role::Searcher(peers, seat)) = self.run.role.as_ref().filter(|_| !self.counts) {
            self.budget.relay = Some(Arc::new(Line { peers: Arc::clone(peers), is_whole: seat.is_some() }));
        }
    }

    fn all_spent(&self) -> Budget {
        let mut spent = self.spent.clone();
        Effort::of(Stats::of(&self.budget, Duration::ZERO, false)).add_to(&mut spent);
        spent
    }

    /// Its effort so far.
    pub fn effort(&self) -> Effort {
        Effort::of(Stats::of(&self.all_spent(), Duration::ZERO, false))
    }

    /// Gets ready for a part, and gives the token that interrupts its search.
    pub fn prepare(&mut self) -> CancelToken {
        // An interruption may leave the assistant's work half done.
        if !self.counts || self.interrupt.is_cancelled() {
            self.renew();
        }
        self.interrupt.clone()
    }

    /// Searches `part` to its end. For a count it gives the number, or `None` if that is too large.
    pub fn search(&mut self, part: &Part) -> Result<Option<u128>, Stopped> {
        let result = if self.counts { self.count(part) } else { self.minimize(part).map(|()| Some(0)) };
        if self.budget.is_cancelled() { Err(Stopped) } else { result }
    }

    fn within(&self, part: &Part) -> Run {
        let mut run = self.run.clone();
        run.within.extend(part.restrictions());
        run
    }

    fn count(&mut self, part: &Part) -> Result<Option<u128>, Stopped> {
        if self.run.learning == Some(true) {
            return self.within(part).count_alone(&mut self.budget);
        }
        let start = self.start(part)?;
        let assistant = self.assistant.get_or_insert_with(|| Assistant::new(&start.network));
        self.run.count_plainly(&start, assistant, &mut self.budget)
    }

    fn minimize(&mut self, part: &Part) -> Result<(), Stopped> {
        let (run, start, peers) = (self.within(part), self.start(part)?, Arc::clone(self.peers()));
        let mut best = peers.latest().0;
        if best.is_some() && start.network.objective.is_none() {
            return Err(Stopped);
        }
        run.minimize(&start, &mut self.budget, &mut best, &mut |solution, _| peers.offer(solution))
    }

    fn peers(&self) -> &Arc<Peers> {
        let Some(Role::Searcher(peers, _)) = &self.run.role else { unreachable!("`new` has given it that role") };
        peers
    }

    /// Where plain search starts in `part`, among the solutions that are still of interest.
    fn start(&self, part: &Part) -> Result<Start, Stopped> {
        let (run, budget) = (&self.run, &self.budget);
        let mut start = if self.counts { run.counting_start(budget)? } else { run.start(run.mode, budget)? };
        start.assumptions.extend(part.restrictions().map(|restriction| assumption::atom(restriction, &start.network)));
        if let Some(objective) = start.network.objective.filter(|_| !self.counts) {
            let (best, least) = self.peers().latest();
            start.assumptions.push(objective.defined);
            start.assumptions.extend(best.map(|best| objective.cost.le(best.cost - 1)));
            start.assumptions.extend(least.map(|least| objective.cost.ge(least)));
        }
        Ok(start)
    }

    /// Cuts `part` into about `count` that hold each of its solutions once, or into fewer if that takes over `time`.
    /// Solutions that are no better than the best may be left out.
    pub fn split(&mut self, part: &Part, count: usize, time: Duration) -> Result<Vec<Part>, Stopped> {
        self.renew();
        let start = self.start(part)?;
        self.budget.deadline = Instant::now().checked_add(time);
        let pieces = partition(&start, count, &mut self.budget);
        self.budget.deadline = None;
        let cuts =
            |piece: Vec<_>| piece.into_iter().map(|(at, atom): (_, crate::store::Atom)| (at, atom.op, atom.value));
        let parts = pieces.into_iter().map(|piece| part.clone().narrowed(cuts(piece)));
        if self.budget.is_cancelled() { Err(Stopped) } else { Ok(parts.collect()) }
    }
}
