//! Random instances of each kind. `benches/peers/ordinary.py` draws the same ones, and gives CP-SAT's answers.

use std::collections::HashSet;
use std::time::Duration;

use csp::dice::Dice;
use csp_runtime::{Outcome, Solution, Solver};

use super::models::*;

/// A run that takes longer has failed.
const LIMIT: Duration = Duration::from_secs(5);

/// Solves the instance with this seed, and tells the answer.
pub type Case = fn(u64) -> String;

pub const CASES: &[(&str, Case)] = &[
    ("knapsack", |seed| knapsack(seed, 50, 1)),
    ("knapsack of 500", |seed| knapsack(seed, 500, 1)),
    ("knapsack with five rows", |seed| knapsack(seed, 40, 5)),
    ("equal pairs", |seed| best(Pairs::new(&Dice(seed).list(300, -40, 60)).unwrap().solver())),
    ("depots", |seed| depots(seed, 4, 6)),
    ("15 depots", |seed| depots(seed, 15, 40)),
    ("rolls", rolls),
    ("roster", |seed| best(Roster::new(60, 56, 35, 34, &Dice(seed).list(60 * 56, 0, 9)).unwrap().solver())),
    ("pigeons", |seed| any(Pigeons::new(14 + seed as usize).unwrap().solver())),
    ("short week", |seed| any(Week::new(8 * (seed as usize + 1), 7, 6 * (seed as usize + 1), 5).unwrap().solver())),
    ("short week, counted", |seed| {
        let model = Week::new(8 * (seed as usize + 1), 7, 6 * (seed as usize + 1), 5).unwrap();
        model.solver().time_limit(LIMIT).count().map_or_else(|_| STOPPED.into(), |count| count.to_string())
    }),
    ("full trucks", |seed| trucks(seed, 0)),
    ("overfull trucks", |seed| trucks(seed, 1)),
    ("hosts", |seed| best(Hosts::new(&Dice(seed).list(20, 5, 60), 4).unwrap().solver())),
    ("parity", |seed| any(Parity::new(1_000_000 << seed).unwrap().solver())),
    ("equations", equations),
    ("listing", listing),
    ("variety", |seed| {
        let model = Week::new(8, 7 + seed as usize / 2, 3, 5).unwrap();
        let rosters = (0..10).filter_map(|seed| model.solver().seed(seed).solve().solution());
        rosters.map(|roster| roster.works).collect::<HashSet<_>>().len().to_string()
    }),
    ("replanning", replanning),
];

pub const STOPPED: &str = "stopped";

fn best<S: Solution>(solver: Solver<S>) -> String {
    let mut solver = solver.time_limit(LIMIT);
    let outcome = solver.solve();
    match outcome {
        Outcome::Optimal(_) => solver.stats().bound.map_or_else(String::new, |value| value.to_string()),
        Outcome::Infeasible => "none".into(),
        _ => STOPPED.into(),
    }
}

fn any<S: Solution>(solver: Solver<S>) -> String {
    match solver.time_limit(LIMIT).solve() {
        Outcome::Feasible(_) => "found".into(),
        Outcome::Infeasible => "none".into(),
        _ => STOPPED.into(),
    }
}

fn knapsack(seed: u64, items: usize, rows: usize) -> String {
    let mut dice = Dice(seed);
    let (weight, value) = (dice.list(rows * items, 10, 99), dice.list(items, 10, 99));
    let rooms: Vec<i64> = weight.chunks(items).map(|row| row.iter().sum::<i64>() / 2).collect();
    best(Knapsack::new(&weight, &value, &rooms).unwrap().solver())
}

fn depots(seed: u64, depots: usize, shops: usize) -> String {
    let mut dice = Dice(seed);
    let (fee, demand) = (dice.list(depots, 500, 3000), dice.list(shops, 20, 200));
    best(Depots::new(&fee, &demand, &dice.list(depots * shops, 1, 20)).unwrap().solver())
}

fn rolls(seed: u64) -> String {
    let wanted = if seed == 0 { vec![57, 83, 41, 66] } else { Dice(seed).list(4, 30, 99) };
    let counts = (1..625).map(|code: i64| vec![code % 5, code / 5 % 5, code / 25 % 5, code / 125]);
    let fits =
        |pattern: &Vec<i64>| pattern.iter().zip([23, 31, 37, 44]).map(|(count, size)| count * size).sum::<i64>() <= 100;
    best(Rolls::new(&counts.filter(fits).collect::<Vec<_>>(), &wanted).unwrap().solver())
}

/// The room is that of one way to load the trucks.
fn trucks(seed: u64, missing: i64) -> String {
    let size = Dice(seed).list(30, 550, 700);
    let room = |truck: usize| size.iter().skip(truck).step_by(4).sum::<i64>();
    any(Trucks::new(&size, &[room(0) - missing, room(1), room(2), room(3)]).unwrap().solver())
}

fn equations(seed: u64) -> String {
    let mut dice = Dice(seed);
    let (has, planted) = (dice.list(130, 0, 1), dice.list(13, 0, 200));
    let total: Vec<i64> = has.chunks(13).map(|row| row.iter().zip(&planted).map(|(a, x)| a * x).sum()).collect();
    best(Equations::new(13, &has, &total).unwrap().solver())
}

/// The optimum of a job shop, if a hundred schedules with it are listed.
fn listing(seed: u64) -> String {
    let mut dice = Dice(seed);
    let length: Vec<Vec<i64>> = (0..8).map(|_| dice.list(8, 1, 99)).collect();
    let mut place = vec![(0..8).collect::<Vec<usize>>(); 8];
    place.iter_mut().for_each(|job| (1..8).for_each(|last| job.swap(last, dice.roll(0, last as i64) as usize)));
    let model = Shop::new(&place, &length).unwrap();
    let end = model.solve().solution().unwrap().end;
    let listed = model.solver().assume(model.vars().end.le(end)).time_limit(LIMIT).solutions().take(100).count();
    if listed == 100 { end.to_string() } else { STOPPED.into() }
}

/// How many shifts change when a nurse is ill for three days.
fn replanning(seed: u64) -> String {
    let model = Ward::new(20, 28, &[5, 5, 3]).unwrap();
    let Some(old) = model.solver().seed(seed).time_limit(LIMIT).solve().solution() else { return STOPPED.into() };
    let (vars, nurse) = (model.vars(), seed as usize);
    let ill = (0..28).filter(|&day| old.shift[nurse][day] != 0).skip(5).take(3).map(|day| vars.shift[nurse][day].eq(0));
    let Some(new) = model.solver().assume_all(ill).hint(&old).time_limit(LIMIT).solve().solution() else {
        return STOPPED.into();
    };
    old.shift.concat().iter().zip(new.shift.concat()).filter(|(old, new)| *old != new).count().to_string()
}
