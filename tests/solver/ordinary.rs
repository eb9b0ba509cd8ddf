//! Ordinary models end with a proof. A limit on the nodes tells that from a search through every assignment.

#[allow(dead_code, reason = "the benchmark has further kinds")]
#[path = "../../benches/ordinary/models.rs"]
pub mod kinds;

use csp_runtime::prelude::*;
use csp_runtime::{Solution, Solver};
use kinds::*;

const NODES: u64 = 200_000;

/// Draws the data that `benches/peers/ordinary.py` does, where CP-SAT has confirmed the optima that are stated here.
pub struct Dice(pub u64);

impl Dice {
    pub fn list(&mut self, count: usize, lo: i64, hi: i64) -> Vec<i64> {
        let mut roll = || {
            self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            lo + (self.0 >> 33) as i64 % (hi - lo + 1)
        };
        (0..count).map(|_| roll()).collect()
    }
}

fn optimum<S: Solution>(solver: Solver<S>) -> i64 {
    let mut solver = solver.node_limit(NODES);
    assert!(matches!(solver.solve(), Outcome::Optimal(_)), "{}", solver.stats());
    solver.stats().bound.unwrap()
}

fn is_feasible<S: Solution>(solver: Solver<S>) -> bool {
    let outcome = solver.node_limit(NODES).solve();
    assert!(!matches!(outcome, Outcome::Unknown));
    outcome.solution().is_some()
}

/// One with room for half the weight, and its optimum by dynamic programming.
pub fn knapsack(seed: u64, items: usize) -> (Knapsack, i64) {
    let mut dice = Dice(seed);
    let (weights, values) = (dice.list(items, 10, 99), dice.list(items, 10, 99));
    let room = weights.iter().sum::<i64>() / 2;
    let mut best = vec![0; room as usize + 1];
    for (&weight, value) in weights.iter().zip(&values) {
        (weight as usize..best.len()).rev().for_each(|at| best[at] = best[at].max(best[at - weight as usize] + value));
    }
    (Knapsack::new(&weights, &values, &[room]).unwrap(), best[room as usize])
}

#[test]
fn one_row_bounds_a_knapsack() {
    for threads in [1, 2] {
        let (model, expected) = knapsack(0, 50);
        assert_eq!(optimum(model.solver().threads(threads)), expected);
    }
}

#[test]
fn equal_variables_are_merged() {
    let gains = Dice(0).list(300, -40, 60);
    let expected: i64 = gains.chunks(2).map(|pair| 750 * (pair[0] + pair[1]).max(0)).sum();
    assert_eq!(optimum(Pairs::new(&gains).unwrap().solver()), expected);
}

#[test]
fn fixed_charges_with_a_big_m() {
    let mut dice = Dice(0);
    let (fees, demands, freight) = (dice.list(4, 500, 3000), dice.list(6, 20, 200), dice.list(24, 1, 20));
    let cost = |open: usize| {
        let depots = || (0..4).filter(move |depot| open >> depot & 1 == 1);
        let serving = |shop: usize| demands[shop] * depots().map(|depot| freight[6 * depot + shop]).min().unwrap();
        depots().map(|depot| fees[depot]).chain((0..6).map(serving)).sum()
    };
    assert_eq!(Some(optimum(Depots::new(&fees, &demands, &freight).unwrap().solver())), (1..16).map(cost).min());
}

#[test]
fn rolls_cover_the_pieces() {
    let counts = (1..625).map(|code: i64| vec![code % 5, code / 5 % 5, code / 25 % 5, code / 125]);
    let fits = |pattern: &Vec<i64>| pattern.iter().zip([23, 31, 37, 44]).map(|(a, b)| a * b).sum::<i64>() <= 100;
    assert_eq!(optimum(Rolls::new(&counts.filter(fits).collect::<Vec<_>>(), &[57, 83, 41, 66]).unwrap().solver()), 86);
}

#[test]
fn shifts_are_assigned_at_the_least_cost() {
    assert_eq!(optimum(Roster::new(12, 14, 7, 9, &Dice(0).list(12 * 14, 0, 9)).unwrap().solver()), 271);
}

#[test]
fn too_few_holes_and_too_few_people_are_counted() {
    let week = Week::new(8, 7, 6, 5).unwrap();
    assert!(!is_feasible(Pigeons::new(14).unwrap().solver()) && !is_feasible(week.solver()));
}

#[test]
fn trucks_are_filled_exactly_and_not_beyond() {
    let sizes = Dice(0).list(16, 550, 700);
    let rooms =
        |missing: i64| [0, 1, 2].map(|at| sizes.iter().skip(at).step_by(3).sum::<i64>() - missing * i64::from(at == 0));
    assert_eq!(
        [0, 1].map(|missing| is_feasible(Trucks::new(&sizes, &rooms(missing)).unwrap().solver())),
        [true, false]
    );
}

#[test]
fn loads_are_balanced() {
    assert_eq!(optimum(Hosts::new(&Dice(0).list(20, 5, 60), 4).unwrap().solver()), 181);
}

#[test]
fn equations_are_solved_in_the_integers() {
    assert!(!is_feasible(Parity::new(1_000_000).unwrap().solver()));
    let mut dice = Dice(0);
    let (has, planted) = (dice.list(130, 0, 1), dice.list(13, 0, 200));
    let totals: Vec<i64> = has.chunks(13).map(|row| row.iter().zip(&planted).map(|(a, x)| a * x).sum()).collect();
    assert_eq!(optimum(Equations::new(13, &has, &totals).unwrap().solver()), 1453);
}

#[test]
fn the_best_schedules_of_a_job_shop_are_listed() {
    let mut dice = Dice(0);
    let lengths: Vec<Vec<i64>> = (0..5).map(|_| dice.list(5, 1, 99)).collect();
    let places: Vec<Vec<usize>> = (0..5).map(|job| (0..5).map(|at| (job + at * (1 + job % 4)) % 5).collect()).collect();
    let model = Shop::new(&places, &lengths).unwrap();
    let end = optimum(model.solver());
    let listed = |most| model.solver().assume(model.vars().end.le(most)).solutions().take(20).collect::<Vec<_>>();
    assert!(listed(end).iter().filter(|found| found.end == end && model.check(found).is_ok()).count() == 20);
    assert_eq!(listed(end - 1), []);
}
