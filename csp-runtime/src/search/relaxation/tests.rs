//! The rows, the cuts and the prunings of the relaxation against brute force, on small random models.

use super::cuts::{self, Conflicts, Point};
use super::pool::Row;
use super::{Combination, Relaxation};
use crate::engine::{Budget, Column, Keeps, LinearRow, Linearization};
use crate::harness::samples::{Flavour, for_each, listed, optimum};
use crate::harness::{Dice, check_clauses};
use crate::search::learning::{Answer, Learner, Settings};
use crate::search::{Assignment, Start};
use crate::store::{Atom, Domains};

const BATCHES: &[(Flavour, u64)] =
    &[(Flavour::Mixed, 100), (Flavour::Linear, 30), (Flavour::Packing, 60), (Flavour::Tour, 20)];

/// A solution, with a value for each column. A hidden one is `None` until it is chosen.
struct Solution {
    cost: i64,
    values: Vec<i64>,
    hidden: Vec<Option<bool>>,
}

impl Solution {
    fn bounds(&self, column: Column) -> (i128, i128) {
        let value = match column {
            Column::Value(x) => self.values[x.index()].into(),
            Column::Truth(atom) => self.accepts(atom).into(),
            Column::Hidden(at) if self.hidden[at as usize].is_none() => return (0, 1),
            Column::Hidden(at) => (self.hidden[at as usize] == Some(true)).into(),
        };
        (value, value)
    }

    fn accepts(&self, atom: Atom) -> bool {
        atom.accepts(self.values[atom.var.index()])
    }

    fn range(&self, terms: impl IntoIterator<Item = (i64, Column)>) -> (i128, i128) {
        terms.into_iter().fold((0, 0), |(least, greatest), (a, column)| {
            let (p, q) = (i128::from(a) * self.bounds(column).0, i128::from(a) * self.bounds(column).1);
            (least + p.min(q), greatest + p.max(q))
        })
    }

    fn may_meet(&self, row: &LinearRow<'_>) -> bool {
        let (least, greatest) = self.range(row.terms.iter().copied());
        !self.accepts(row.condition)
            || row.lo.is_none_or(|lo| greatest >= lo.into()) && row.hi.is_none_or(|hi| least <= hi.into())
    }

    /// Chooses the hidden columns from `next` on so that every row holds. `readers` has the rows of each.
    fn complete(&mut self, next: usize, readers: &[Vec<LinearRow<'_>>]) -> bool {
        let Some(rows) = readers.get(next) else { return true };
        for value in [false, true] {
            self.hidden[next] = Some(value);
            if rows.iter().all(|row| self.may_meet(row)) && self.complete(next + 1, readers) {
                return true;
            }
        }
        self.hidden[next] = None;
        false
    }

    fn meets(&self, row: &Row, columns: &[Column]) -> bool {
        let sum = self.range(row.terms.iter().map(|&(column, a)| (a, columns[column as usize]))).0;
        (row.lo == i64::MIN || sum >= row.lo.into()) && (row.hi == i64::MAX || sum <= row.hi.into())
    }
}

fn readers(linearization: &Linearization) -> Vec<Vec<LinearRow<'_>>> {
    let mut readers = Vec::new();
    for row in linearization.rows() {
        for &(_, column) in row.terms {
            if let Column::Hidden(at) = column {
                readers.resize(readers.len().max(at as usize + 1), Vec::new());
                readers[at as usize].push(row);
            }
        }
    }
    readers
}

/// Every solution. Each must meet every row, for some values of the hidden columns.
fn solutions(start: &Start) -> Vec<Solution> {
    let (linearization, readers) = (&start.network.linearization, readers(&start.network.linearization));
    let completed = |(found, values): (Assignment, Vec<i64>)| {
        let mut solution = Solution { cost: found.cost, values, hidden: vec![None; readers.len()] };
        let broken = linearization.rows().find(|row| !solution.may_meet(row));
        assert!(broken.is_none(), "{:?} breaks {broken:?}", solution.values);
        assert!(solution.complete(0, &readers), "{:?} leaves the hidden columns no values", solution.values);
        solution
    };
    listed(start).into_iter().map(completed).collect()
}

#[test]
fn every_solution_meets_the_linear_rows_and_costs_no_less_than_its_terms() {
    let (mut hidden, mut costs) = (0, 0);
    for_each(&[(Flavour::Mixed, 400), (Flavour::Linear, 40)], |sample| {
        let start = sample.start(Keeps::Solutions);
        let linearization = &start.network.linearization;
        for solution in solutions(&start) {
            for row in linearization.rows() {
                let Some((a, column, b)) = row.switch else { continue };
                let truth = i128::from(a) * solution.bounds(column).0 + i128::from(b);
                assert_eq!(truth, solution.accepts(row.condition).into(), "{row:?}");
            }
            if let Some(cost) = &linearization.cost {
                let terms = solution.range(cost.terms.iter().copied()).1 + i128::from(cost.constant);
                assert!(terms <= i128::from(cost.scale) * i128::from(solution.cost), "{cost:?}");
                costs += 1;
            }
            hidden += solution.hidden.len();
        }
    });
    assert!(hidden > 1000 && costs > 1000, "only {hidden} hidden columns and {costs} costs were checked");
}

/// The cuts of each kind for these values of the columns.
fn cuts_at(values: &[f64], relaxation: &mut Relaxation) -> [Vec<Row>; 5] {
    let Relaxation { pool, simplex, active, is_solved, .. } = relaxation;
    std::array::from_fn(|kind| {
        let mut point = Point { pool, values, cuts: Vec::new(), work: 0 };
        match kind {
            0 => pool.rows.iter().for_each(|row| cuts::round_row(row, &mut point)),
            1 => pool.rows.iter().for_each(|row| cuts::covers(row, &mut point)),
            2 => Conflicts::new(pool).cliques(&mut point),
            3 => pool.circuits.iter().for_each(|arcs| cuts::subtours(arcs, &mut point)),
            _ if *is_solved => cuts::round_tableau(simplex, active, &mut Combination::new(values.len()), &mut point),
            _ => {}
        }
        point.cuts.into_iter().map(|cut| cut.1).collect()
    })
}

#[test]
fn every_solution_meets_the_rows_of_the_pool_and_each_kind_of_cut() {
    let mut counts = [0; 5];
    for_each(BATCHES, |sample| {
        let (start, mut dice) = (sample.start(Keeps::Solutions), Dice::new(sample.seed()));
        let mut learner = Learner::new(&start, Settings::default()).unwrap();
        let mut store = learner.propagate(&mut Budget::default()).unwrap().then(|| learner.store().clone());
        let relaxation = store.as_mut().and_then(|store| Relaxation::new(&start.network, store));
        let Some((mut store, mut relaxation)) = store.zip(relaxation) else { return };
        let (solutions, mut rows) = (solutions(&start), Vec::new());
        for round in 0..4 {
            if relaxation.propagate(&mut store).is_err() {
                return assert!(solutions.is_empty());
            }
            // The tableau is that of the rows that have just been added. A cut holds whatever point it is made for.
            relaxation.is_solved = relaxation.simplex.solve(f64::INFINITY, 1 << 20) == super::Status::Optimal;
            let within = |&(lo, hi): &(i64, i64)| lo as f64 + hi.abs_diff(lo) as f64 * dice.int(0..=8) as f64 / 10.0;
            let values: Vec<f64> = if round == 0 {
                relaxation.pool.root.iter().map(within).collect()
            } else {
                relaxation.simplex.values().to_vec()
            };
            for (count, cuts) in counts.iter_mut().zip(cuts_at(&values, &mut relaxation)) {
                *count += cuts.len();
                rows.extend(cuts);
            }
        }
        let pool = &relaxation.pool;
        let objective = pool.objective.clone().map(|row| Row { lo: i64::MIN, ..row });
        for solution in &solutions {
            let broken =
                rows.iter().chain(&pool.rows).chain(&objective).find(|row| !solution.meets(row, &pool.columns));
            assert!(broken.is_none(), "{:?} breaks {broken:?} over {:?}", solution.values, pool.columns);
            assert_eq!(check_clauses(&store, &solution.values), Ok(()));
        }
    });
    assert!(counts.iter().all(|&count| count >= 5), "too few of rounding, cover, clique, subtour, tableau: {counts:?}");
}

#[test]
fn every_solution_meets_what_probing_finds_and_the_cuts_from_it() {
    let (mut implications, mut implied_cuts) = (0, 0);
    for_each(BATCHES, |sample| {
        let (start, budget) = (sample.start(Keeps::Solutions), &mut Budget::default());
        let (mut learner, solutions) = (Learner::new(&start, Settings::default()).unwrap(), solutions(&start));
        if !learner.relax(budget).unwrap() {
            return;
        }
        assert!(learner.propagate(budget).unwrap() || solutions.is_empty());
        let (Relaxation { pool, probes, .. }, mut dice) = (learner.relaxation().unwrap(), Dice::new(sample.seed()));
        let within = |&(lo, hi): &(i64, i64)| lo as f64 + hi.abs_diff(lo) as f64 * dice.int(0..=10) as f64 / 10.0;
        let (values, mut sorted): (Vec<f64>, _) = (pool.root.iter().map(within).collect(), probes.implications.clone());
        sorted.sort();
        let mut point = Point { pool, values: &values, cuts: Vec::new(), work: 0 };
        cuts::implied_bounds(&sorted, &mut point);
        for solution in &solutions {
            let mut rows = point.cuts.iter().map(|cut| &cut.1).chain(&pool.rows);
            assert!(rows.all(|row| solution.meets(row, &pool.columns)), "{:?} breaks a cut", solution.values);
            assert_eq!(check_clauses(learner.store(), &solution.values), Ok(()));
        }
        (implications, implied_cuts) = (implications + sorted.len(), implied_cuts + point.cuts.len());
    });
    assert!(implications > 100 && implied_cuts > 10, "only {implications} implications and {implied_cuts} cuts");
}

fn meets(atoms: &[Atom], values: &[i64]) -> bool {
    atoms.iter().all(|atom| atom.accepts(values[atom.var.index()]))
}

#[test]
fn a_learner_with_the_relaxation_finds_the_optimum_and_learns_only_what_holds() {
    let mut failures = 0;
    // Probing leaves few of them anything to fail at.
    for_each(&[(Flavour::Mixed, 100), (Flavour::Linear, 30), (Flavour::Packing, 200), (Flavour::Tour, 20)], |sample| {
        let (start, mut dice, budget) =
            (sample.start(Keeps::Solutions), Dice::new(sample.seed()), &mut Budget::default());
        let (mut better, cost) = (listed(&start), start.network.objective.unwrap().cost);
        let least = optimum(&sample.solutions());
        let (mut learner, mut best) = (Learner::new(&start, Settings::default()).unwrap(), None);
        learner.relax(budget).unwrap();
        // Without assumptions the root would settle so small a model, and nothing would have to be explained.
        for round in 0.. {
            let mut assumed = Vec::new();
            if let Some(least) = least.filter(|_| round < 12) {
                assumed.extend(start.network.decisions.iter().filter_map(|&x| {
                    let (lo, hi) = x.outer_bounds(learner.store().root_bounds(x.id()));
                    dice.one_in(3).then(|| dice.pick(&[x.eq(lo), x.ne(lo), x.eq(hi), x.le(lo.midpoint(hi))]))
                }));
                let within = better.iter().filter(|it| meets(&assumed, &it.1)).map(|it| it.0.cost).min();
                let place = dice.pick(&[0, assumed.len() / 2, assumed.len()]);
                assumed.insert(place, cost.le(within.unwrap_or(least) - dice.pick(&[0, 1, 1])));
            }
            let answer = learner.solve(&assumed, u64::MAX, budget).unwrap();
            if round >= 11 {
                assert_eq!(better.iter().try_for_each(|solution| check_clauses(learner.store(), &solution.1)), Ok(()));
            }
            if answer == Answer::Solution {
                let mut found = Assignment::default();
                learner.read(&mut found);
                assert!(better.iter().any(|solution| solution.0 == found && meets(&assumed, &solution.1)));
                if round >= 12 {
                    better.retain(|solution| solution.0.cost < found.cost);
                    learner.restrict(cost.le(*best.insert(found.cost) - 1));
                }
                continue;
            }
            let core: Vec<Atom> = learner.core(&assumed).into_iter().map(|at| assumed[at]).collect();
            assert!(!better.iter().any(|solution| meets(&core, &solution.1)), "a solution meets {core:?}");
            if learner.is_refuted() {
                break;
            }
        }
        assert_eq!(best, least);
        failures += learner.relaxation().map_or(0, |relaxation| relaxation.failures);
    });
    assert!(failures > 5, "the relaxation failed only {failures} times");
}
