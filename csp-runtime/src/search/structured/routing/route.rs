//! One route, with what is needed to tell in constant time whether a customer fits into a gap.

use super::link;
use crate::search::structured::Referee;
use crate::structure::{NONE, Routes};

#[derive(Clone, Default)]
pub struct Route {
    /// From its depot to the one that follows. Gap `i` is after node `i`.
    pub nodes: Vec<u32>,
    /// The cost of each gap, and of all.
    pub legs: Vec<i64>,
    pub cost: i64,
    /// By node and then by lane: the least quantity on getting there, and the greatest with which the rest is possible.
    pub bounds: Vec<(i64, i64)>,
    /// For each lane with sizes, the greatest that fits anywhere.
    rooms: Vec<i64>,
    pub is_valid: bool,
    /// How many of its last nodes stay where they are.
    pub pinned: usize,
}

impl Route {
    pub fn new(nodes: Vec<u32>, routes: &Routes) -> Self {
        let mut this = Self { pinned: nodes.len() - 1, nodes, ..Self::default() };
        this.refresh(routes);
        this
    }

    /// How many customers it has that can be moved.
    pub fn len(&self) -> usize {
        self.nodes.len() - 1 - self.pinned
    }

    /// Works out all else from its nodes, and tells the work.
    pub fn refresh(&mut self, routes: &Routes) -> usize {
        let (count, lanes, last) = (routes.len(), routes.lanes.len(), self.nodes.len() - 1);
        self.legs.clear();
        self.legs.extend(self.nodes.windows(2).map(|pair| routes.from(pair[0] as usize)[pair[1] as usize]));
        (self.cost, self.is_valid) = (self.legs.iter().sum(), true);
        self.bounds.resize((last + 1) * lanes, (0, 0));
        self.rooms.clear();
        for (at, lane) in routes.lanes.iter().enumerate() {
            // The second of each pair holds the transit out of its node until the way back.
            let mut earliest = NONE;
            for place in 0..last {
                let (node, next) = (self.nodes[place] as usize, self.nodes[place + 1] as usize);
                let transit = match &lane.sizes {
                    Some(sizes) if place + 1 < last => sizes[next],
                    _ => lane.transits[node * count + next],
                };
                earliest = earliest.max(lane.windows[node].0);
                self.bounds[place * lanes + at] = (earliest, transit);
                earliest += transit;
            }
            self.bounds[last * lanes + at] = (earliest, 0);
            // A customer that is added at the end has no later node to bound it.
            let (mut latest, mut room) = (0, lane.ceiling - self.bounds[(last - 1) * lanes + at].0);
            for place in (0..last).rev() {
                let (earliest, transit) = self.bounds[place * lanes + at];
                room = if place + 1 < last { room.max(latest - transit - earliest) } else { room };
                latest = lane.windows[self.nodes[place] as usize].1.min(latest - transit);
                self.bounds[place * lanes + at].1 = latest;
                self.is_valid &= earliest <= latest;
            }
            self.rooms.push(room);
        }
        8 + last * (1 + 2 * lanes)
    }

    /// False if `customer` is sure to fit into none of its gaps.
    #[inline]
    pub fn has_room(&self, routes: &Routes, customer: usize) -> bool {
        routes
            .lanes
            .iter()
            .zip(&self.rooms)
            .all(|(lane, &room)| lane.sizes.as_ref().is_none_or(|sizes| sizes[customer] <= room))
    }

    /// Whether `customer` fits into `gap`, if it comes from the node `from` with the quantities that `earliest` gives.
    #[inline]
    pub fn fits(
        &self,
        routes: &Routes,
        (from, customer): (usize, usize),
        gap: usize,
        earliest: impl Fn(usize) -> i64,
    ) -> bool {
        let (count, to, after) = (routes.len(), self.nodes[gap + 1] as usize, (gap + 1) * routes.lanes.len());
        routes.lanes.iter().enumerate().all(|(at, lane)| {
            let (lo, hi) = lane.windows[customer];
            let arrival = lo.max(earliest(at) + lane.transposed[customer * count + from]);
            arrival <= hi && arrival + lane.transits[customer * count + to] <= self.bounds[after + at].1
        })
    }

    /// Sets the successors and the least quantities of its nodes.
    pub fn write(&self, routes: &Routes, referee: &mut Referee<'_>) {
        for (place, pair) in self.nodes.windows(2).enumerate() {
            link(routes, pair[0] as usize, pair[1] as usize, referee);
            let bounds = &self.bounds[place * routes.lanes.len()..];
            for quantity in &routes.quantities {
                let [rising, falling] = quantity.lanes;
                if let Some(value) = rising.map(|lane| bounds[lane].0).max(falling.map(|lane| -bounds[lane].1)) {
                    referee.set(quantity.variables[pair[0] as usize], value);
                }
            }
        }
    }
}
