//! The models with side constraints, and other spellings of the examples' models.

use csp::instances::{Fleet, FlexibleShop};
use csp_runtime::dynamic::{self as d, Array, Model, Problem, Task};
use csp_runtime::{ModelError, csp};

use crate::data::{FleetExtras, ShopExtras, horizon};

csp! {
    /// A tour as the city at each place.
    pub model Order(distance: &[Vec<u32>]) {
        let n = distance.len();
        var order: [usize; n] in 0..n;
        all_different(order);
        minimize sum(distance[order[i]][order[(i + 1) % n]] for i in 0..n);
    }

    pub model Zeros(shop: &FlexibleShop) {
        let (steps, n) = (&shop.steps, shop.steps.len());
        var start: [u64; n] in 0..=shop.horizon();
        var way: [usize; n] in 0..steps.iter().map(|step| step.ways.len()).max().unwrap_or(1);
        var makespan: u64 in 0..=shop.horizon();
        for i in 0..n {
            way[i] < steps[i].ways.len();
            let durations: Vec<u32> = steps[i].ways.iter().map(|way| way.duration).collect();
            if i + 1 < n && steps[i + 1].job == steps[i].job {
                start[i] + durations[way[i]] <= start[i + 1];
            } else {
                start[i] + durations[way[i]] <= makespan;
            }
        }
        for machine in 0..shop.machines {
            let work = shop.on(machine);
            no_overlap((start[i] for &(i, _, _) in &work), (duration * (way[i] == k) for &(i, k, duration) in &work));
        }
        minimize makespan;
    }

    pub model Pairwise(fleet: &Fleet) {
        let (stops, distance) = (&fleet.stops, &fleet.distances);
        let (n, vans, close) = (stops.len(), fleet.vans, stops[0].close);
        var next: [usize; n] in 0..n;
        var load: [i64; n] in 0..=fleet.capacity;
        var time: [i64; n] in 0..=close;
        circuit(next);
        for i in 0..n {
            time[i] in stops[i].open..=stops[i].close;
            for j in 0..n {
                if next[i] == j {
                    if j >= vans {
                        load[j] >= load[i] + stops[j].demand;
                        time[j] >= time[i] + stops[i].service + distance[i][j];
                    } else {
                        time[i] + stops[i].service + distance[i][j] <= close;
                    }
                }
            }
        }
        minimize sum(distance[i][next[i]] for i in 0..n);
    }

    pub model Sums(sizes: &[i64], capacity: i64) {
        let n = sizes.len();
        var bin: [usize; n] in 0..n;
        var used: [bool; n];
        for b in 0..n {
            sum(sizes[i] * (bin[i] == b) for i in 0..n) <= capacity * used[b];
        }
        minimize count(used);
    }
}

pub fn shop(shop: &FlexibleShop, extras: &ShopExtras) -> Result<Problem, ModelError> {
    let (mut m, steps) = (Model::new(), &shop.steps);
    let start: Vec<_> = steps.iter().map(|_| m.int("start", 0..=horizon(shop, extras))).collect();
    let way: Vec<_> = steps.iter().map(|step| m.int("way", 0..step.ways.len())).collect();
    let mut ends = Vec::new();
    for (i, step) in steps.iter().enumerate() {
        let duration = Array::new(step.ways.iter().map(|way| way.duration)).at(way[i]);
        if let Some((shift, day)) = extras.shift {
            m.require((start[i] % day + &duration).le(shift));
        }
        match steps.get(i + 1).filter(|next| next.job == step.job) {
            Some(_) => m.require((start[i] + duration).le(start[i + 1])),
            None => ends.push(start[i] + duration),
        }
    }
    for machine in 0..shop.machines {
        let work = shop.on(machine);
        let tasks = work.iter().map(|&(i, k, duration)| Task::new(start[i], start[i] + duration).only_if(way[i].eq(k)));
        let breaks = extras.breaks.iter().filter(|it| it.0 == machine).map(|it| Task::new(it.1, it.2));
        if extras.setups.is_empty() {
            m.require(d::no_overlap_tasks(tasks.chain(breaks)));
        } else {
            m.require(d::no_overlap_with_setups(
                tasks.zip(work.iter().map(|it| extras.families[steps[it.0].job])),
                &extras.setups,
            ));
        }
    }
    if extras.dues.is_empty() {
        m.minimize(d::max(ends));
    } else {
        m.minimize(d::sum(
            ends.into_iter().zip(&extras.dues).map(|(end, &(due, weight))| d::max([end - due, 0.into()]) * weight),
        ));
    }
    m.build()
}

pub fn deliveries(fleet: &Fleet, extras: &FleetExtras) -> Result<Problem, ModelError> {
    let (mut m, stops, n, vans) = (Model::new(), &fleet.stops, fleet.stops.len(), fleet.vans);
    let next: Vec<_> = (0..n).map(|_| m.int("next", 0..n)).collect();
    let load: Vec<_> = (0..n).map(|_| m.int("load", 0..=fleet.capacity)).collect();
    let time: Vec<_> =
        stops.iter().filter(|_| fleet.has_windows).map(|stop| m.int("time", stop.open..=stop.close)).collect();
    let van: Vec<_> = (0..n).filter(|_| extras.prizes.is_empty()).map(|_| m.int("van", 0..vans)).collect();
    let (loads, times, labels, demands) =
        (Array::new(&load), Array::new(&time), Array::new(&van), Array::new(stops.iter().map(|stop| stop.demand)));
    m.require(if extras.prizes.is_empty() { d::circuit(&next) } else { d::subcircuit(&next) });
    let mut cost = Vec::new();
    for i in 0..n {
        let (leg, goes_on) = (Array::new(&fleet.distances[i]).at(next[i]), next[i].ge(vans) & next[i].ne(i));
        m.require(goes_on.implies(loads.at(next[i]).eq(load[i] + demands.at(next[i]))));
        if i < vans {
            m.require(load[i].eq(0) & next[i].ne(i));
        }
        if fleet.has_windows {
            let arrival = time[i] + stops[i].service + &leg;
            m.require(goes_on.implies(times.at(next[i]).ge(&arrival)));
            m.require(next[i].lt(vans).implies(arrival.le(stops[0].close)));
        }
        if extras.prizes.is_empty() {
            m.require(goes_on.implies(labels.at(next[i]).eq(van[i])));
            (i < vans).then(|| m.require(van[i].eq(i)));
        } else {
            cost.push(d::IntExpr::from(next[i].eq(i)) * extras.prizes[i]);
        }
        cost.push(leg);
    }
    for &(pickup, delivery) in &extras.pairs {
        m.require(van[pickup].eq(van[delivery]) & time[pickup].le(time[delivery]));
    }
    extras.rivals.iter().for_each(|&(a, b)| m.require(van[a].ne(van[b])));
    m.minimize(d::sum(cost));
    m.build()
}

pub fn bins(sizes: &[i64], capacity: i64) -> Result<Problem, ModelError> {
    let mut m = Model::new();
    let bin: Vec<_> = sizes.iter().map(|_| m.int("bin", 0..sizes.len())).collect();
    let load: Vec<_> = sizes.iter().map(|_| m.int("load", 0..=capacity)).collect();
    m.require(d::bin_packing(&bin, sizes.iter().copied(), &load));
    m.minimize(d::count(load.iter().map(|load| load.gt(0))));
    m.build()
}

pub fn strip(pieces: &[(u32, u32)], width: u32) -> Result<Problem, ModelError> {
    let (mut m, tallest) = (Model::new(), pieces.iter().map(|piece| piece.1).sum::<u32>());
    let corners: Vec<_> =
        pieces.iter().map(|piece| (m.int("x", 0..=width - piece.0), m.int("y", 0..=tallest))).collect();
    m.require(d::no_overlap_boxes(
        corners.iter().zip(pieces).map(|(&(x, y), &(w, h))| [Task::new(x, x + w), Task::new(y, y + h)]),
    ));
    m.minimize(d::max(corners.iter().zip(pieces).map(|(corner, piece)| corner.1 + piece.1)));
    m.build()
}
