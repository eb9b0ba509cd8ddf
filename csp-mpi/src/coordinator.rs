//! Rank 0's conduct of a job: it deals parts out, passes news on, and keeps the checkpoint.

use std::time::{Duration, Instant};

use csp_runtime::__private::cluster::{self, Lead, News, Part, Stopped};
use csp_runtime::CancelToken;

use crate::Error;
use crate::checkpoint::Checkpoint;
use crate::ledger::{Ledger, Load, Policy};
use crate::link::Link;
use crate::message::{Ending, Order, Report};

/// The longest time between two looks at the limits and at the parts' ages.
const TICK: Duration = Duration::from_millis(5);
/// Of the reports that have queued up, so many are read before the next orders are given.
const BATCH: usize = 64;
/// The least time between two rounds of news. Early solutions come by the thousand, and each round goes to every rank.
const NEWS_INTERVAL: Duration = Duration::from_millis(1);

pub struct Coordinator {
    link: Link,
    policy: Policy,
    checkpoint: Option<Checkpoint>,
    /// Ends the job, whatever stages are left.
    stop: CancelToken,
    error: Option<Error>,
    load: Load,
}

impl Coordinator {
    pub fn new(link: Link, policy: Policy, checkpoint: Option<Checkpoint>, stop: &CancelToken) -> Self {
        Self { link, policy, checkpoint, stop: stop.clone(), error: None, load: Load::default() }
    }

    pub fn finish(&mut self) -> Result<Load, Error> {
        self.error.take().map_or(Ok(self.load), Err)
    }

    fn conduct(&mut self, lead: &mut Lead<'_>) -> Result<Result<Option<u128>, Stopped>, Error> {
        let saved = self.checkpoint.as_ref().map(|checkpoint| checkpoint.resume(lead)).transpose()?.flatten();
        // One process's portfolio is hard to beat by parts, so the greater half of the ranks run it.
        let seats = if lead.has_portfolio { self.link.size.div_ceil(2) } else { 0 };
        let progress = saved.unwrap_or((vec![Part::default()], 0));
        let ledger = Ledger::new(self.policy, self.link.size - seats, progress, self.load);
        let (link, stop, began) = (&self.link, &self.stop, Instant::now());
        let mut round = Round { link, stop, lead, ledger, seats, seated: seats, began, is_proved: false, news: None };
        let mut result = Ok(());
        if !round.is_over() {
            round.begin();
            while result.is_ok() && !round.is_over() {
                round.turn();
                if let Some(checkpoint) = self.checkpoint.as_mut().filter(|checkpoint| checkpoint.is_due()) {
                    result = round.save(checkpoint);
                }
            }
            round.end();
        }
        self.load = round.ledger.load;
        result.and_then(|()| self.checkpoint.as_mut().map_or(Ok(()), |checkpoint| round.save(checkpoint)))?;
        Ok(match round.ledger.is_too_large {
            true => Ok(None),
            false if round.is_complete() => Ok(Some(round.ledger.count)),
            false => Err(Stopped),
        })
    }
}

impl cluster::Coordinator for Coordinator {
    fn search(&mut self, lead: &mut Lead<'_>) -> Result<Option<u128>, Stopped> {
        if self.error.is_some() {
            return Err(Stopped);
        }
        self.conduct(lead).unwrap_or_else(|error| {
            self.error = Some(error);
            self.stop.cancel();
            Err(Stopped)
        })
    }
}

/// One stage in progress.
struct Round<'a, 'b> {
    link: &'a Link,
    stop: &'a CancelToken,
    lead: &'a mut Lead<'b>,
    ledger: Ledger,
    /// The first so many ranks run the portfolio on the whole, and the others take parts.
    seats: usize,
    /// How many of the former are still at it.
    seated: usize,
    began: Instant,
    /// Whether one of them has come to the end.
    is_proved: bool,
    /// When news last went out, and the cost and the bound that all ranks have been told.
    news: Option<(Instant, Option<i64>, Option<i64>)>,
}

impl Round<'_, '_> {
    fn is_complete(&self) -> bool {
        self.is_proved || self.ledger.is_done() || self.lead.is_settled()
    }

    fn is_over(&mut self) -> bool {
        let is_spent = self.seated == 0 && !self.ledger.has_takers();
        self.is_complete() || self.ledger.is_too_large || is_spent || self.lead.is_stopped()
    }

    fn begin(&mut self) {
        let (size, nodes) = (self.link.size as u64, self.lead.nodes_left());
        for rank in 0..self.link.size {
            let node_limit = nodes.map(|nodes| nodes / size + u64::from((rank as u64) < nodes % size));
            let (stage, seat) = (self.lead.stage.clone(), (rank < self.seats).then_some(rank));
            self.link.order([rank], &Order::Begin { stage, node_limit, seat });
        }
        self.spread_news();
        self.link.order(0..self.seats, &Order::Search(Part::default()));
    }

    fn turn(&mut self) {
        for (taker, order) in self.ledger.orders(self.began.elapsed()) {
            self.link.order([self.seats + taker], &order);
        }
        let mut patience = if self.spread_news() { TICK } else { NEWS_INTERVAL };
        for _ in 0..BATCH {
            let Some((rank, report)) = self.link.next_report(std::mem::take(&mut patience)) else { break };
            let may_call_back = matches!(report, Report::News(News::Solution(_)));
            self.read(rank, report);
            if may_call_back && self.lead.is_stopped() {
                break;
            }
        }
    }

    /// Tells all ranks of a better solution or bound; false if there is one that has to wait.
    fn spread_news(&mut self) -> bool {
        let (cost, least) = (self.lead.best_cost(), self.lead.least_cost());
        let (told_cost, told_least) = self.news.map_or((None, None), |news| (news.1, news.2));
        if (cost, least) == (told_cost, told_least) {
            return true;
        } else if self.news.is_some_and(|news| news.0.elapsed() < NEWS_INTERVAL) {
            return false;
        }
        let [solution, bound] = self.lead.news();
        for news in
            [solution.filter(|_| cost != told_cost), bound.filter(|_| least != told_least)].into_iter().flatten()
        {
            self.link.order(0..self.link.size, &Order::News(news));
        }
        self.news = Some((Instant::now(), cost, least));
        true
    }

    fn read(&mut self, rank: usize, report: Report) {
        match report {
            Report::News(news) => self.lead.hear(news),
            Report::Ended(ending, _) if rank < self.seats => {
                self.is_proved |= matches!(ending, Ending::Done(_));
                self.seated -= 1;
            }
            Report::Ended(ending, time) => self.ledger.settle(rank - self.seats, (ending, time), self.began.elapsed()),
            Report::Cancelled => self.stop.cancel(),
            Report::Rested(effort) => self.lead.absorb(effort),
            Report::Hello(_) => unreachable!("rank {rank} has begun another job"),
        }
    }

    /// Stops every rank, and hears each out.
    fn end(&mut self) {
        self.link.order(0..self.link.size, &Order::End);
        // Solutions that were on their way may have pruned parts. Only the best is taken, to spare the callback's time.
        let (mut working, mut solutions, mut bounds) = (self.link.size, Vec::new(), Vec::new());
        while working > 0 {
            match self.link.next_report(Duration::MAX) {
                Some((_, Report::News(news @ News::Solution(_)))) => {
                    solutions.push(news);
                    solutions.sort_by_key(News::cost);
                    solutions.truncate(1);
                }
                Some((_, Report::News(bound))) => bounds.push(bound),
                Some((rank, report)) => {
                    working -= usize::from(matches!(report, Report::Rested(_)));
                    self.read(rank, report);
                }
                None => {}
            }
        }
        solutions.into_iter().chain(bounds).for_each(|news| self.lead.hear(news));
    }

    fn save(&self, checkpoint: &mut Checkpoint) -> Result<(), Error> {
        let is_complete = self.is_complete();
        checkpoint.save(self.lead, self.ledger.open().filter(|_| !is_complete).cloned().collect(), self.ledger.count)
    }
}
