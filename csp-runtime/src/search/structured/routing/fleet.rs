//! Ruin and recreate under annealing, after Christiaens and Vanden Berghe, "Slack induction by string removals for
//! vehicle routing problems" (2020).
//!
//! A step takes strings of customers from a few routes near one another, and inserts each where it is cheapest.

use std::collections::HashMap;

use super::insertion::{ABSENT, Plan};
use super::{split, successor};
use crate::engine::Stopped;
use crate::search::structured::annealing::Annealing;
use crate::search::structured::referee::Score;
use crate::search::structured::{Referee, Search};
use crate::sort;
use crate::store::VarId;
use crate::structure::{FORBIDDEN, Routes, Tie};

/// How many customers a step removes on average, and the longest string. More take longer and are seldom put back well.
const REMOVED: f64 = 10.0;
const LONGEST_STRING: f64 = 10.0;
/// One step in so many takes strings that are several times as long. That is slow, but alone can do away with a route.
const LONG_STEP: (usize, f64) = (12, 4.0);
/// One step in so many gives a customer a route of its own. No single insertion pays for a van, though several may.
const NEW_ROUTE: usize = 8;
/// The first temperature of a round as a share of the cost of an arc, and the last as one of the first.
const HEAT: f64 = 0.6;
const COOLING: f64 = 0.015;
/// The steps of the first round, for each customer.
const FIRST_ROUND: usize = 20;
/// The most customers without a route that a step tries again.
const MOST_RETRIED: usize = 20;

/// What the routes lack of a solution, and what they cost.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// Customers that must be served and are not, and routes that break a window.
    faults: i64,
    /// With the customers that are skipped, and the arcs that are forbidden.
    cost: i64,
}

impl Tally {
    fn defects(self) -> i64 {
        self.faults + split(self.cost).0
    }
}

pub struct Fleet<'a> {
    routes: &'a Routes,
    plan: Plan<'a>,
    tally: Tally,
    /// The customers that must be served and are on no route, and for each node in how many steps it has been so.
    missing: Vec<usize>,
    absences: Vec<u64>,
    /// The customers that the present step has taken up.
    moved: Vec<usize>,
    is_moved: Vec<bool>,
    annealing: Annealing,
    /// The best routes so far.
    best: (Score, Vec<Vec<u32>>),
    node_of: HashMap<VarId, usize>,
}

impl<'a> Fleet<'a> {
    pub fn new(routes: &'a Routes, referee: &mut Referee<'_>) -> Result<Self, Stopped> {
        let (plan, count) = (Plan::new(routes), routes.len());
        let annealing = Annealing::new(1.0, 1.0, 0, Score::WORST);
        let variables = routes.quantities.iter().flat_map(|quantity| quantity.variables.iter().copied().zip(0..));
        let node_of = routes.next.iter().map(|x| x.id()).zip(0..).chain(variables).collect();
        let (tally, missing, moved) = Default::default();
        let mut this = Self {
            routes,
            plan,
            tally,
            missing,
            absences: vec![0; count],
            moved,
            is_moved: vec![false; count],
            annealing,
            best: (Score::WORST, Vec::new()),
            node_of,
        };
        this.moved.clone_from(&this.plan.customers);
        this.recreate(referee)?;
        this.annealing =
            Annealing::new(HEAT * this.usual_arc(), COOLING, FIRST_ROUND * this.plan.customers.len(), Score::WORST);
        let first = this.plan.all.iter().map(|route| route.nodes.clone()).collect();
        this.load(first, referee).map(|()| this)
    }

    /// The scale of the cost: the mean of the arcs in use, or if that is more, of how far the arcs between neighbours differ.
    fn usual_arc(&self) -> f64 {
        let (plan, mut spread) = (&self.plan, 0);
        // The least cost may be common to all arcs, and then says nothing.
        let mut least = i64::MAX;
        for &node in &plan.customers {
            let costs = plan.near[node].iter().take(10).map(|&other| self.routes.from(node)[other as usize]);
            let costs = costs.filter(|&cost| cost != FORBIDDEN);
            spread += costs.clone().max().unwrap_or(0) - costs.clone().min().unwrap_or(0);
            least = costs.fold(least, i64::min);
        }
        let legs = plan.all.iter().filter(|route| route.len() > 0).flat_map(|route| &route.legs);
        let rises = legs.filter(|&&leg| leg != FORBIDDEN).map(|&leg| leg.saturating_sub(least).max(0) as f64);
        let mean = rises.clone().sum::<f64>() / rises.count().max(1) as f64;
        mean.max(spread as f64 / plan.customers.len().max(1) as f64).max(1.0)
    }

    /// Starts from these routes.
    fn load(&mut self, all: Vec<Vec<u32>>, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let plan = &mut self.plan;
        plan.customers.iter().for_each(|&customer| plan.route_of[customer] = ABSENT);
        for (at, nodes) in all.into_iter().enumerate() {
            nodes[..nodes.len() - 1].iter().for_each(|&node| plan.route_of[node as usize] = at as u32);
            plan.edit(at, |old| *old = nodes);
        }
        plan.write(&plan.customers, referee);
        plan.commit();
        let absent = self.absent(&self.plan.customers);
        self.tally = Tally {
            faults: absent.faults + self.plan.all.iter().filter(|route| !route.is_valid).count() as i64,
            cost: absent.cost + self.plan.all.iter().map(|route| route.cost).sum::<i64>(),
        };
        self.missing = self.plan.customers.iter().copied().filter(|&customer| self.is_missing(customer)).collect();
        self.annealing.current = self.assess(self.tally, f64::INFINITY, referee)?;
        self.note_best();
        Ok(())
    }

    fn is_missing(&self, customer: usize) -> bool {
        self.plan.route_of[customer] == ABSENT && !self.routes.is_optional(customer)
    }

    /// What it comes to that some of `customers` are on no route.
    fn absent(&self, customers: &[usize]) -> Tally {
        let costs = customers
            .iter()
            .filter(|&&node| self.plan.route_of[node] == ABSENT)
            .map(|&node| self.routes.from(node)[node]);
        costs.fold(Tally::default(), |Tally { faults, cost }, skip| {
            if skip == FORBIDDEN { Tally { faults: faults + 1, cost } } else { Tally { faults, cost: cost + skip } }
        })
    }

    /// The score of routes that have been written. Those with defects get one by their own cost alone.
    fn assess(&self, tally: Tally, ceiling: f64, referee: &mut Referee<'_>) -> Result<Score, Stopped> {
        let own = Score { violation: 0, cost: split(tally.cost).1 };
        if tally.defects() > 0 { Ok(own) } else { referee.assess(own, ceiling) }
    }

    fn note_best(&mut self) {
        if self.tally.defects() == 0 && self.annealing.current < self.best.0 {
            self.best.0 = self.annealing.current;
            self.best.1.resize(self.plan.all.len(), Vec::new());
            self.best.1.iter_mut().zip(&self.plan.all).for_each(|(best, route)| best.clone_from(&route.nodes));
            self.plan.work += self.routes.len();
        }
    }

    fn take(&mut self, customer: usize) {
        if !std::mem::replace(&mut self.is_moved[customer], true) {
            self.moved.push(customer);
        }
    }

    /// A customer around which to ruin: often one that is missing, or that a broken side row is about.
    fn seed(&self, referee: &mut Referee<'_>) -> usize {
        let blamed = match referee.below(2) {
            0 if !self.missing.is_empty() => Some(self.missing[referee.below(self.missing.len())]),
            0 if self.annealing.current.violation > 0 => {
                referee.evaluator.culprit(&mut referee.random).and_then(|x| self.node_of.get(&x).copied())
            }
            _ => None,
        };
        blamed
            .filter(|node| self.plan.customers.binary_search(node).is_ok())
            .unwrap_or_else(|| self.plan.customers[referee.below(self.plan.customers.len())])
    }

    /// Takes up customers, and gives what it came to that some of them were on no route.
    fn ruin(&mut self, referee: &mut Referee<'_>) -> Tally {
        let used = self.plan.all.iter().filter(|route| route.len() > 0).count().max(1);
        let scale = if referee.below(LONG_STEP.0) == 0 { LONG_STEP.1 } else { 1.0 };
        let longest = (scale * LONGEST_STRING).min(self.plan.customers.len() as f64 / used as f64);
        let mut strings = 1 + (referee.random.unit() * (4.0 * scale.sqrt() * REMOVED / (1.0 + longest) - 1.0)) as usize;
        let (seed, mut ruined) = (self.seed(referee), Vec::new());
        for at in 0..=self.plan.near[seed].len() {
            let customer = at.checked_sub(1).map_or(seed, |at| self.plan.near[seed][at] as usize);
            let route = self.plan.route_of[customer];
            if route == ABSENT {
                if self.moved.len() < MOST_RETRIED {
                    self.take(customer);
                }
            // With few routes, a second string from one is the only way to trade between two of its stretches.
            } else if !self.is_moved[customer] && (used < 4 || !ruined.contains(&route)) {
                ruined.push(route);
                self.take_string(customer, longest, referee);
                strings -= 1;
                if strings == 0 {
                    break;
                }
            }
        }
        referee.random.shuffle(&mut self.missing);
        (0..self.missing.len().min(MOST_RETRIED)).for_each(|at| self.take(self.missing[at]));
        let (routes, mut read) = (self.routes, 0);
        while let Some(&customer) = self.moved.get(read) {
            read += 1;
            let mates = routes.ties[customer].iter().filter(|tie| tie.0 != Tie::Apart);
            mates
                .filter(|tie| self.plan.customers.binary_search(&tie.1).is_ok())
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|tie| self.take(tie.1));
        }
        let before = self.absent(&self.moved);
        for &customer in &self.moved {
            let route = std::mem::replace(&mut self.plan.route_of[customer], ABSENT);
            if route != ABSENT && !self.plan.is_changed(route as usize) {
                self.plan.edit(route as usize, |nodes| nodes.retain(|&node| !self.is_moved[node as usize]));
            }
        }
        self.moved.iter().for_each(|&customer| self.is_moved[customer] = false);
        before
    }

    /// Takes up a string of customers around one, half of the time with a stretch left in the middle.
    fn take_string(&mut self, customer: usize, longest: f64, referee: &mut Referee<'_>) {
        let route = self.plan.route_of[customer] as usize;
        let (size, nodes) = (self.plan.all[route].len(), &self.plan.all[route].nodes);
        let place = nodes.iter().position(|&node| node as usize == customer).unwrap_or(1);
        let length = (1 + (referee.random.unit() * longest.min(size as f64)) as usize).min(size);
        let kept =
            if length > 1 && length < size && referee.below(2) == 0 { 1 + referee.below(size - length) } else { 0 };
        let (least, most) = ((place + 1).saturating_sub(length + kept).max(1), place.min(size + 1 - length - kept));
        let (first, split) = (least + referee.below(most + 1 - least), 1 + referee.below(length.max(2) - 1));
        for step in 0..length {
            self.take(self.plan.all[route].nodes[first + step + if step < split { 0 } else { kept }] as usize);
        }
    }

    /// Inserts the customers that have been taken up, in one of a few orders.
    fn recreate(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let (routes, depot) = (self.routes, self.routes.depots[0]);
        referee.random.shuffle(&mut self.moved);
        let lane = routes.lanes.get(referee.below(routes.lanes.len()));
        match (referee.below(11), lane) {
            (0..4, Some(lane)) => match &lane.sizes {
                Some(sizes) => sort::unstable_by_key(&mut self.moved, |&node| -sizes[node]),
                None => sort::unstable_by_key(&mut self.moved, |&node| lane.windows[node].1 - lane.windows[node].0),
            },
            (4..6, _) => sort::unstable_by_key(&mut self.moved, |&node| -routes.from(depot)[node]),
            (6, _) => sort::unstable_by_key(&mut self.moved, |&node| routes.from(depot)[node]),
            _ => {}
        }
        // Customers that do not pay one by one may pay together.
        let is_generous = referee.below(4) == 0;
        let worth = |node: usize| {
            if is_generous || !routes.is_optional(node) { 4 * FORBIDDEN } else { routes.from(node)[node] }
        };
        if referee.below(NEW_ROUTE) == 0 && !self.moved.is_empty() {
            let customer = self.moved[referee.below(self.moved.len())];
            self.plan.open_route(customer, &mut referee.random);
        }
        for &customer in &self.moved {
            let plan = &mut self.plan;
            if plan.route_of[customer] != ABSENT {
                continue;
            }
            let mates = || routes.ties[customer].iter().filter(|tie| tie.0 != Tie::Apart);
            match mates().next().filter(|_| mates().all(|tie| plan.route_of[tie.1] == ABSENT)) {
                Some(&(tie, mate)) => {
                    let pair = if tie == Tie::After || tie == Tie::Together && referee.below(2) == 0 {
                        (mate, customer)
                    } else {
                        (customer, mate)
                    };
                    if let Some(best) = plan.place_pair(pair, worth(customer) + worth(mate), &mut referee.random) {
                        plan.insert(pair.1, best.route, best.second_gap);
                        plan.insert(pair.0, best.route, best.gap);
                    }
                }
                None => plan
                    .place(customer, worth(customer), &mut referee.random)
                    .into_iter()
                    .for_each(|best| plan.insert(customer, best.route, best.gap)),
            }
            referee.spend(std::mem::take(&mut plan.work))?;
        }
        Ok(())
    }
}

impl Search for Fleet<'_> {
    fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        referee.spend(150 + self.plan.all.len() / 2)?;
        if self.plan.customers.is_empty() {
            return Ok(());
        }
        self.moved.clear();
        let before = self.ruin(referee);
        self.recreate(referee)?;
        let (after, (rise, broken)) = (self.absent(&self.moved), self.plan.change());
        let tally = Tally {
            faults: self.tally.faults + after.faults - before.faults + broken,
            cost: self.tally.cost + after.cost - before.cost + rise,
        };
        let (ceiling, defects) = (self.annealing.ceiling(&mut referee.random), (self.tally.defects(), tally.defects()));
        let (is_idle, mut is_written) = (referee.is_idle(), false);
        let is_accepted = if defects.0 > 0 {
            // Customers that are often left out weigh more, until it is the easy ones that are.
            let weight =
                |customers: &mut dyn Iterator<Item = &usize>| customers.map(|&node| self.absences[node]).sum::<u64>();
            let was = weight(&mut self.missing.iter().filter(|node| self.moved.contains(node)));
            let is = weight(&mut self.moved.iter().filter(|&&node| self.is_missing(node)));
            let is_cheap = split(tally.cost).1 as f64 <= ceiling;
            defects.1 < defects.0
                || is < was && broken <= 0 && split(rise).0 <= 0
                || defects.1 == defects.0 && is == was && is_cheap
        } else if defects.1 > 0 {
            false
        } else if is_idle {
            self.annealing
                .accepts(Score { violation: 0, cost: tally.cost + referee.structure.plan.constant() }, ceiling)
        } else if self.routes.least_rest.is_some_and(|least| (tally.cost + least) as f64 > ceiling) {
            false
        } else {
            self.plan.write(&self.moved, referee);
            is_written = true;
            let score = self.assess(tally, ceiling, referee)?;
            self.annealing.accepts(score, ceiling)
        };
        if is_accepted {
            self.tally = tally;
            self.missing.retain(|node| !self.moved.contains(node));
            let missing: Vec<usize> = self.moved.iter().copied().filter(|&node| self.is_missing(node)).collect();
            self.missing.extend(missing);
        } else {
            self.plan.restore(&self.moved);
        }
        if is_accepted != is_written {
            self.plan.write(&self.moved, referee);
        }
        self.plan.commit();
        if is_accepted && (defects.0 > 0 || is_idle && self.annealing.current.cost < referee.best) {
            self.annealing.current = self.assess(tally, f64::INFINITY, referee)?;
        }
        self.missing.iter().for_each(|&node| self.absences[node] += 1);
        self.note_best();
        if self.annealing.advance() && self.best.0 < self.annealing.current {
            self.load(self.best.1.clone(), referee)?;
        }
        Ok(())
    }

    fn adopt(&mut self, values: &[i64], referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let (routes, plan) = (self.routes, &self.plan);
        let mut all = Vec::new();
        // Its depots may follow each other in another order. Then the routes are taken as far as they stay valid.
        for route in &plan.all {
            let tour =
                std::iter::successors(Some(route.nodes[0] as usize), |&node| Some(successor(routes, node, values)));
            let customers =
                tour.skip(1).take_while(|node| plan.customers.binary_search(node).is_ok()).map(|node| node as u32);
            all.push(
                [route.nodes[0]]
                    .into_iter()
                    .chain(customers)
                    .chain(route.nodes[route.len() + 1..].iter().copied())
                    .collect(),
            );
        }
        let own = self.plan.all.iter().map(|route| route.nodes.clone()).collect();
        let was_valid = self.tally.defects() == 0 && self.annealing.current.violation == 0;
        self.load(all, referee)?;
        // The round that is under way is worth finishing. The next starts from the best.
        if was_valid { self.load(own, referee) } else { Ok(()) }
    }
}
