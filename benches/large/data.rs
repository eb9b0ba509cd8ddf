//! The instances: public ones, the extras that are drawn for them, and those that are drawn whole.

use csp::cli::{Result, load};
use csp::instances::{Cities, Fleet, FlexibleShop, JobShop, Operation, Project, Step};
use csp::standard::Folder;
use csp_runtime::harness::Dice;
use serde_json::{Value, json};

/// What a shop has beyond its steps.
#[derive(Clone, Default)]
pub struct ShopExtras {
    /// Between the families of two jobs, and the family of each job.
    pub setups: Vec<Vec<i64>>,
    pub families: Vec<usize>,
    /// The due date and the weight of each job. With these, the weighted lateness is minimised.
    pub dues: Vec<(i64, i64)>,
    /// Every step lies within the first so many units of a day of so many.
    pub shift: Option<(i64, i64)>,
    /// A machine, and when a break of it starts and ends.
    pub breaks: Vec<(usize, i64, i64)>,
}

/// What a fleet has beyond its stops.
#[derive(Clone, Default)]
pub struct FleetExtras {
    /// Pickups, each with its delivery.
    pub pairs: Vec<(usize, usize)>,
    /// Customers that may not share a van.
    pub rivals: Vec<(usize, usize)>,
    /// What it costs to leave each stop out, if customers may be.
    pub prizes: Vec<i64>,
}

pub enum Instance {
    JobShop(JobShop),
    /// With whether it is spelt with durations of 0, and not with optional ranges.
    Flexible(FlexibleShop, bool),
    Shop(FlexibleShop, ShopExtras),
    Project(Project),
    Tour(Vec<Vec<u32>>),
    /// A tour that is spelt as a permutation.
    Order(Vec<Vec<u32>>),
    /// With whether it has a statement for each pair of stops.
    Fleet(Fleet, bool),
    Deliveries(Fleet, FleetExtras),
    /// The sizes, the capacity, and whether it is spelt with sums and not with `bin_packing`.
    Bins(Vec<i64>, i64, bool),
    Strip(Vec<(u32, u32)>, u32),
}

/// Each group with its cases. A name is a file or a size, and after a `+` what is added to it.
pub const GROUPS: [(&str, &str); 12] = [
    ("jobshop", "ta01 ta11 ta21 ta31 ta41 ta51 ta61 ta71 dmu41 dmu76"),
    ("flexible", "mk02 mk06 mk10 mk15 07a 18a behnke11"),
    ("rcpsp", "j90_9_1 j90_13_1 j90_29_1 j90_45_1"),
    ("tsp", "berlin52 eil76 kroA100 a280 pr1002"),
    ("routing", "X-n101-k25 X-n153-k22 X-n200-k36 r101 r201 c201 C1_10_1"),
    ("bins", "120 500"),
    ("strip", "40 200"),
    ("flexible", "mk10+zeros 18a+zeros mk10+setups mk10+lateness mk10+shifts"),
    ("jobshop", "ta21+setups ta21+lateness ta21+shifts 10000"),
    ("routing", "r101+pairwise r201+pickups r101+optional X-n101-k25+rivals"),
    ("tsp", "kroA100+order a280+order"),
    ("bins", "120+sums"),
];

pub fn instance(folder: &Folder, group: &str, name: &str) -> Result<Instance> {
    let (name, extra) = name.split_once('+').unwrap_or((name, ""));
    let (size, dice) = (name.parse::<usize>().ok(), &mut Dice::new(name.bytes().map(u64::from).sum()));
    let path = |ending: &str| folder.path(&format!("large/{group}/{name}{ending}"));
    Ok(match (group, size) {
        ("bins", Some(count)) => Instance::Bins((0..count).map(|_| dice.int(20..=100)).collect(), 150, extra == "sums"),
        ("strip", Some(count)) => {
            Instance::Strip((0..count).map(|_| (dice.int(2..=16) as u32, dice.int(2..=16) as u32)).collect(), 40)
        }
        ("tsp", Some(count)) => {
            let points: Vec<[f64; 2]> = (0..count).map(|_| [(); 2].map(|()| dice.int(0..=4000) as f64)).collect();
            let slope = |a: f64, b: f64| if extra == "uphill" { (b - a).max(0.0).sqrt() * 5.0 } else { 0.0 };
            Instance::Tour(
                points
                    .iter()
                    .map(|a| {
                        points
                            .iter()
                            .map(|b| ((a[0] - b[0]).hypot(a[1] - b[1]) + slope(a[1], b[1])).round() as u32)
                            .collect()
                    })
                    .collect(),
            )
        }
        ("jobshop", Some(count)) => Instance::JobShop(drawn_shop(count / 50, 50, dice)),
        ("jobshop", None) if extra.is_empty() => Instance::JobShop(load(path("")?, JobShop::parse)?),
        ("jobshop", None) => with_extras(flexible(&load(path("")?, JobShop::parse)?), extra, dice),
        ("flexible", _) if ["", "zeros"].contains(&extra) => {
            Instance::Flexible(load(path("")?, FlexibleShop::parse)?, extra == "zeros")
        }
        ("flexible", _) => with_extras(load(path("")?, FlexibleShop::parse)?, extra, dice),
        ("rcpsp", _) => Instance::Project(load(path(".rcp")?, Project::parse)?),
        ("tsp", _) if extra == "order" => Instance::Order(load(path(".tsp")?, Cities::parse)?.distances),
        ("tsp", _) => Instance::Tour(load(path(".tsp")?, Cities::parse)?.distances),
        ("routing", _) => {
            fleet(load(path(".vrp").or_else(|_| path(".txt"))?, Fleet::parse)?.with_depot_copies(), extra, dice)
        }
        _ => return Err(format!("there is no case `{group}/{name}`").into()),
    })
}

fn drawn_shop(jobs: usize, machines: usize, dice: &mut Dice) -> JobShop {
    let job = |_| {
        let mut left: Vec<usize> = (0..machines).collect();
        (0..machines)
            .map(|_| Operation { machine: left.swap_remove(dice.index(left.len())), duration: dice.int(1..=99) as u32 })
            .collect()
    };
    JobShop { machines, jobs: (0..jobs).map(job).collect() }
}

fn flexible(shop: &JobShop) -> FlexibleShop {
    let steps = shop
        .jobs
        .iter()
        .enumerate()
        .flat_map(|(job, steps)| steps.iter().map(move |&way| Step { job, ways: vec![way] }));
    FlexibleShop { machines: shop.machines, steps: steps.collect() }
}

fn with_extras(shop: FlexibleShop, extra: &str, dice: &mut Dice) -> Instance {
    let shortest = |step: &Step| step.ways.iter().map(|way| i64::from(way.duration)).min().unwrap_or(0);
    let lengths: Vec<i64> =
        shop.steps.chunk_by(|a, b| a.job == b.job).map(|job| job.iter().map(shortest).sum()).collect();
    let (usual, mut extras) = (lengths.iter().sum::<i64>() / shop.steps.len() as i64, ShopExtras::default());
    if extra == "shifts" {
        extras.shift = Some((12 * usual, 16 * usual));
        let days = (0..shop.machines).flat_map(|machine| (0..6).map(move |day| (machine, 16 * usual * day)));
        extras.breaks = days
            .map(|(machine, day)| (machine, day + dice.int(4..=7) * usual))
            .map(|(machine, start)| (machine, start, start + usual))
            .collect();
    } else {
        extras.setups = (0..5)
            .map(|from| (0..5).map(|to| if from == to { 0 } else { dice.int(usual / 4..=usual / 2) }).collect())
            .collect();
        extras.families = lengths.iter().map(|_| dice.index(5)).collect();
    }
    if extra == "lateness" {
        extras.dues =
            lengths.iter().map(|length| (length * dice.int(13..=20) / 10, dice.pick(&[1, 2, 2, 2, 4]))).collect();
    }
    Instance::Shop(shop, extras)
}

fn fleet(mut fleet: Fleet, extra: &str, dice: &mut Dice) -> Instance {
    let (customers, mut extras) = (fleet.vans..fleet.stops.len(), FleetExtras::default());
    match extra {
        "pickups" => {
            // Each is paired with one that a van can still reach after it.
            let mut left: Vec<usize> = customers.collect();
            left.sort_by_key(|&stop| std::cmp::Reverse(fleet.stops[stop].open));
            while let Some(pickup) = left.pop() {
                let ready = fleet.stops[pickup].open.max(fleet.distances[0][pickup]) + fleet.stops[pickup].service;
                let later: Vec<usize> = (0..left.len())
                    .filter(|&at| ready + fleet.distances[pickup][left[at]] <= fleet.stops[left[at]].close)
                    .collect();
                if !later.is_empty() {
                    let delivery = left.remove(dice.pick(&later));
                    fleet.stops[delivery].demand = -fleet.stops[pickup].demand;
                    extras.pairs.push((pickup, delivery));
                }
            }
            fleet.capacity /= 10;
        }
        "optional" => extras.prizes = fleet.stops.iter().map(|stop| stop.demand * dice.int(5..=15)).collect(),
        "rivals" => {
            for stop in customers.clone() {
                let mut others: Vec<usize> = customers.clone().filter(|&other| other != stop).collect();
                others.sort_by_key(|&other| fleet.distances[stop][other]);
                extras.rivals.push((stop, others[dice.index(5)]));
            }
        }
        _ => return Instance::Fleet(fleet, extra == "pairwise"),
    }
    Instance::Deliveries(fleet, extras)
}

impl Instance {
    /// What `benches/peers/large.py` reads.
    pub fn to_json(&self) -> Value {
        let shop = |shop: &FlexibleShop, extras: &ShopExtras| {
            let ways = |step: &Step| step.ways.iter().map(|way| (way.machine, way.duration)).collect::<Vec<_>>();
            let steps: Vec<_> = shop.steps.iter().map(|step| (step.job, ways(step))).collect();
            let ShopExtras { setups, families, dues, shift, breaks } = extras;
            json!({ "kind": "shop", "steps": steps, "setups": setups, "families": families, "dues": dues, "shift": shift, "breaks": breaks, "horizon": horizon(shop, extras) })
        };
        let fleet = |fleet: &Fleet, FleetExtras { pairs, rivals, prizes }: &FleetExtras| {
            let stops: Vec<_> =
                fleet.stops.iter().map(|stop| [stop.demand, stop.open, stop.close, stop.service]).collect();
            json!({
                "kind": "fleet", "vans": fleet.vans, "capacity": fleet.capacity, "stops": stops, "distances": fleet.distances,
                "has_windows": fleet.has_windows, "pairs": pairs, "rivals": rivals, "prizes": prizes,
            })
        };
        match self {
            Self::JobShop(jobs) => shop(&flexible(jobs), &ShopExtras::default()),
            Self::Flexible(steps, _) => shop(steps, &ShopExtras::default()),
            Self::Shop(steps, extras) => shop(steps, extras),
            Self::Project(Project { durations, precedences, demands, capacities }) => {
                json!({ "kind": "project", "durations": durations, "precedences": precedences, "demands": demands, "capacities": capacities })
            }
            Self::Tour(distances) | Self::Order(distances) => json!({ "kind": "tour", "distances": distances }),
            Self::Fleet(stops, _) => fleet(stops, &FleetExtras::default()),
            Self::Deliveries(stops, extras) => fleet(stops, extras),
            Self::Bins(sizes, capacity, _) => json!({ "kind": "bins", "sizes": sizes, "capacity": capacity }),
            Self::Strip(pieces, width) => json!({ "kind": "strip", "pieces": pieces, "width": width }),
        }
    }
}

/// A time by which any sensible schedule has ended.
pub fn horizon(shop: &FlexibleShop, extras: &ShopExtras) -> i64 {
    shop.horizon() as i64 * if extras.setups.is_empty() { 1 } else { 2 }
}
