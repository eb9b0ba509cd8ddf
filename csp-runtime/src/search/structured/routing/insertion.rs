//! The routes of a fleet, and the cheapest places in them for a customer or for a pickup and its delivery.

use std::ops::Range;

use smallvec::SmallVec;

use super::route::Route;
use super::{link, nearest};
use crate::random::Random;
use crate::search::structured::Referee;
use crate::structure::{Routes, Tie};

/// The route of a customer that is on none.
pub const ABSENT: u32 = u32::MAX;
/// How many of its nearest customers are known to each.
const NEIGHBOURS: usize = 100;
/// With more than [`Self::MANY`] customers, one is first tried on the routes of so many of its neighbours, and on a
/// few empty ones. Nearly always the best place is among those.
const NEAR: usize = 30;
const EMPTY_TRIED: usize = 3;
/// One place in so many is passed over, which varies the result at little cost.
const BLINK: u64 = 100;

/// A place, and what it adds to the cost.
#[derive(Clone, Copy)]
pub struct Insertion {
    pub cost: i64,
    pub route: usize,
    pub gap: usize,
    /// For a pair: the gap of the second, before the first is inserted.
    pub second_gap: usize,
}

pub struct Plan<'a> {
    pub routes: &'a Routes,
    pub all: Vec<Route>,
    pub route_of: Vec<u32>,
    /// The nodes that can be moved, and for each node the nearest of them.
    pub customers: Vec<usize>,
    pub near: Vec<Vec<u32>>,
    /// The routes that have changed since [`Self::commit`], and their nodes before.
    pub changed: Vec<usize>,
    saved: Vec<Route>,
    is_changed: Vec<bool>,
    marks: Vec<bool>,
    pub work: usize,
}

impl<'a> Plan<'a> {
    const MANY: usize = 150;

    /// Routes without customers.
    pub fn new(routes: &'a Routes) -> Self {
        let (count, all) = (routes.len(), empty_routes(routes));
        let mut route_of = vec![ABSENT; count];
        (0..).zip(&all).for_each(|(at, route)| {
            route.nodes[..route.nodes.len() - 1].iter().for_each(|&node| route_of[node as usize] = at)
        });
        let customers: Vec<usize> = (0..count).filter(|&node| route_of[node] == ABSENT).collect();
        let near = (0..count).map(|node| nearest(routes, node, customers.iter().copied(), NEIGHBOURS)).collect();
        let (saved, is_changed, marks) = (all.clone(), vec![false; all.len()], vec![false; all.len()]);
        Self {
            routes,
            all,
            route_of,
            customers,
            near,
            changed: Vec::new(),
            saved,
            is_changed,
            marks,
            work: 3 * count * count,
        }
    }

    /// Changes the nodes of a route.
    pub fn edit(&mut self, at: usize, change: impl FnOnce(&mut Vec<u32>)) {
        let route = &mut self.all[at];
        if !std::mem::replace(&mut self.is_changed[at], true) {
            self.changed.push(at);
            // The old route is kept whole, and the new one is worked out from its nodes.
            std::mem::swap(route, &mut self.saved[at]);
            route.nodes.clone_from(&self.saved[at].nodes);
        }
        change(&mut route.nodes);
        self.work += route.refresh(self.routes);
    }

    pub fn is_changed(&self, at: usize) -> bool {
        self.is_changed[at]
    }

    /// By how much the changes have raised the cost, and the number of routes that are not valid.
    pub fn change(&self) -> (i64, i64) {
        let pairs = self.changed.iter().map(|&at| (&self.all[at], &self.saved[at]));
        pairs.fold((0, 0), |sums, (new, old)| {
            (sums.0 + new.cost - old.cost, sums.1 + i64::from(old.is_valid) - i64::from(new.is_valid))
        })
    }

    pub fn commit(&mut self) {
        self.changed.drain(..).for_each(|at| self.is_changed[at] = false);
    }

    /// Undoes the changes, which have moved no customers but `moved`. The routes stay listed as changed.
    pub fn restore(&mut self, moved: &[usize]) {
        moved.iter().for_each(|&customer| self.route_of[customer] = ABSENT);
        for &at in &self.changed {
            std::mem::swap(&mut self.all[at], &mut self.saved[at]);
            self.all[at].nodes[1..=self.all[at].len()]
                .iter()
                .for_each(|&node| self.route_of[node as usize] = at as u32);
        }
    }

    pub fn insert(&mut self, customer: usize, route: usize, gap: usize) {
        self.edit(route, |nodes| nodes.insert(gap + 1, customer as u32));
        self.route_of[customer] = route as u32;
    }

    /// Puts `customer` on an empty route, if one that is drawn can take it and it needs no other on its route.
    pub fn open_route(&mut self, customer: usize, random: &mut Random) {
        let (routes, first) = (self.routes, random.below(self.all.len() as u64) as usize);
        let Some(at) = (first..self.all.len()).chain(0..first).find(|&at| self.all[at].len() == 0) else { return };
        let (route, is_single) = (&self.all[at], routes.ties[customer].iter().all(|tie| tie.0 == Tie::Apart));
        if is_single && route.fits(routes, (route.nodes[0] as usize, customer), 0, |lane| route.bounds[lane].0) {
            self.insert(customer, at, 0);
        }
    }

    /// Sets the variables of the changed routes, and of those of `moved` that are on none.
    pub fn write(&self, moved: &[usize], referee: &mut Referee<'_>) {
        self.changed.iter().for_each(|&at| self.all[at].write(self.routes, referee));
        moved
            .iter()
            .filter(|&&node| self.route_of[node] == ABSENT)
            .for_each(|&node| link(self.routes, node, node, referee));
    }

    /// The gaps of a route that the ties of `customer` leave it.
    fn gaps(&self, customer: usize, at: usize) -> Range<usize> {
        let (route, mut gaps) = (&self.all[at], 0..self.all[at].len() + 1);
        for &(tie, other) in self.routes.ties[customer].iter().filter(|tie| self.route_of[tie.1] != ABSENT) {
            let place = || route.nodes.iter().position(|&node| node as usize == other).unwrap_or(0);
            match tie {
                _ if (tie == Tie::Apart) == (self.route_of[other] as usize == at) => return 0..0,
                Tie::Before => gaps.end = gaps.end.min(place()),
                Tie::After => gaps.start = gaps.start.max(place()),
                Tie::Apart | Tie::Together => {}
            }
        }
        gaps
    }

    /// The best that `try_route` finds below `ceiling`, on the routes near `customer` or failing that on any.
    fn search(
        &mut self,
        customer: usize,
        ceiling: i64,
        random: &mut Random,
        try_route: impl Fn(&Self, &mut Insertion, usize, &mut Random) -> usize,
    ) -> Option<Insertion> {
        let (count, mut best) = (self.all.len(), Insertion { cost: ceiling, route: usize::MAX, gap: 0, second_gap: 0 });
        self.marks.fill(self.customers.len() <= Self::MANY);
        if self.customers.len() > Self::MANY {
            let routes = self.near[customer].iter().take(NEAR).map(|&other| self.route_of[other as usize]);
            routes.filter(|&at| at != ABSENT).for_each(|at| self.marks[at as usize] = true);
            let first = random.below(count as u64) as usize;
            let empty = (first..count).chain(0..first).filter(|&at| self.all[at].len() == 0);
            empty.take(EMPTY_TRIED).for_each(|at| self.marks[at] = true);
        }
        for is_near in [true, false] {
            for at in (0..count).filter(|&at| self.marks[at] == is_near) {
                self.work += try_route(self, &mut best, at, random);
            }
            self.work += 10 + count / 4;
            if best.route != usize::MAX {
                return Some(best);
            }
        }
        None
    }

    /// The cheapest place for `customer` that costs less than `ceiling`.
    pub fn place(&mut self, customer: usize, ceiling: i64, random: &mut Random) -> Option<Insertion> {
        let (routes, lanes) = (self.routes, self.routes.lanes.len());
        let (from, to) = (routes.from(customer), routes.to(customer));
        self.search(customer, ceiling, random, |this, best, at, random| {
            let (route, mut work) = (&this.all[at], 2);
            if !route.has_room(routes, customer) {
                return work;
            }
            for gap in this.gaps(customer, at) {
                let before = route.nodes[gap] as usize;
                let cost = to[before] + from[route.nodes[gap + 1] as usize] - route.legs[gap];
                if cost < best.cost {
                    work += 2;
                    if route.fits(routes, (before, customer), gap, |lane| route.bounds[gap * lanes + lane].0)
                        && random.below(BLINK) > 0
                    {
                        *best = Insertion { cost, route: at, gap, second_gap: 0 };
                    }
                }
            }
            work + route.nodes.len() / 2
        })
    }

    /// The same for two customers on one route, in this order. The quantities are carried from the one to the other.
    pub fn place_pair(
        &mut self,
        (first, second): (usize, usize),
        ceiling: i64,
        random: &mut Random,
    ) -> Option<Insertion> {
        let (routes, count, lanes) = (self.routes, self.routes.len(), &self.routes.lanes);
        self.search(first, ceiling, random, |this, best, at, random| {
            let (route, later, mut work) = (&this.all[at], this.gaps(second, at), 4);
            let mut carried: SmallVec<[i64; 8]> = SmallVec::from_elem(0, lanes.len());
            // Carries the quantities on to a node; false if they pass its window.
            let go = |carried: &mut [i64], from: usize, to: usize| {
                lanes.iter().zip(carried).all(|(lane, quantity)| {
                    *quantity = lane.windows[to].0.max(*quantity + lane.transits[from * count + to]);
                    *quantity <= lane.windows[to].1
                })
            };
            for gap in this.gaps(first, at) {
                let (before, after) = (route.nodes[gap] as usize, route.nodes[gap + 1] as usize);
                let entry = routes.to(first)[before] - route.legs[gap];
                carried
                    .iter_mut()
                    .zip(&route.bounds[gap * lanes.len()..])
                    .for_each(|(quantity, bounds)| *quantity = bounds.0);
                work += 3;
                if entry + routes.from(first)[after] >= best.cost || !go(&mut carried, before, first) {
                    continue;
                }
                let (mut last, mut base) = (first, entry);
                for second_gap in gap..later.end {
                    let next = route.nodes[second_gap + 1] as usize;
                    let cost = base + routes.to(second)[last] + routes.from(second)[next];
                    let is_better = cost < best.cost && second_gap >= later.start;
                    if is_better
                        && route.fits(routes, (last, second), second_gap, |lane| carried[lane])
                        && random.below(BLINK) > 0
                    {
                        *best = Insertion { cost, route: at, gap, second_gap };
                    }
                    work += 3 + lanes.len();
                    if second_gap + 1 == later.end || !go(&mut carried, last, next) {
                        break;
                    }
                    (last, base) = (next, entry + routes.from(first)[after] - route.legs[second_gap + 1]);
                }
            }
            work
        })
    }
}

/// A route from each depot to the next. They follow each other in their order, as far as an empty route between them
/// is possible. A node that can only lead to a depot ends the route before that.
fn empty_routes(routes: &Routes) -> Vec<Route> {
    let mut closers = vec![None; routes.len()];
    for node in (0..routes.len()).filter(|node| !routes.depots.contains(node)) {
        let mut successors = (0..routes.len()).filter(|&to| routes.from(node)[to] != crate::structure::FORBIDDEN);
        if let (Some(only), None) = (successors.next(), successors.next()) {
            closers[only] = Some(node as u32).filter(|_| only != node);
        }
    }
    let between = |from: usize, to: usize| {
        Route::new([Some(from as u32), closers[to], Some(to as u32)].into_iter().flatten().collect(), routes)
    };
    let (mut depots, mut all) = (routes.depots.clone(), Vec::new());
    for at in 1..depots.len() {
        let is_possible = |&to: &usize| {
            Some(between(depots[at - 1], to)).is_some_and(|route| route.is_valid && super::split(route.cost).0 == 0)
        };
        let chosen = depots[at..].iter().position(is_possible).unwrap_or(0);
        depots[at..=at + chosen].rotate_right(1);
        all.push(between(depots[at - 1], depots[at]));
    }
    all.push(between(depots[depots.len() - 1], depots[0]));
    all
}
