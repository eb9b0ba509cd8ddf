//! Random problems through random changes, with every answer checked by its certificate.

use super::{Simplex, Status};

const INF: f64 = f64::INFINITY;

struct Random(u64);

impl Random {
    fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % end
    }

    fn between(&mut self, lo: f64, hi: f64) -> f64 {
        lo + self.below((hi - lo) as usize + 1) as f64
    }

    /// A nonzero integer of up to `digits` more digits than `most`.
    fn coefficient(&mut self, most: f64, digits: usize) -> f64 {
        let power = if self.below(3) == 0 { 10u64.pow(self.below(digits + 1) as u32) } else { 1 };
        self.between(1.0, most) * power as f64 * [1.0, -1.0][self.below(2)]
    }
}

#[derive(Clone, Copy)]
struct Shape {
    columns: usize,
    terms: usize,
    /// The largest coefficient, before `digits` more.
    most: f64,
    digits: usize,
}

struct Row {
    terms: Vec<(u32, f64)>,
    lo: f64,
    hi: f64,
}

struct Case {
    random: Random,
    shape: Shape,
    costs: Vec<f64>,
    widest: Vec<(f64, f64)>,
    bounds: Vec<(f64, f64)>,
    /// Satisfies every row, so that not all answers are Infeasible.
    point: Vec<f64>,
    rows: Vec<Row>,
    simplex: Simplex,
}

impl Case {
    fn new(seed: u64, shape: Shape) -> Case {
        let mut random = Random(seed);
        let (mut costs, mut bounds, mut point) = (Vec::new(), Vec::new(), Vec::new());
        for column in 0..shape.columns {
            let costed = [false, column == 0, true, true][seed as usize % 4];
            costs.push(if costed { random.coefficient(shape.most, shape.digits / 2) } else { 0.0 });
            let range = if random.below(4) == 0 { random.coefficient(9.0, shape.digits).abs() } else { 1.0 };
            let lo = [0.0, 0.0, -1.0, 2.0][random.below(4)];
            bounds.push((lo, lo + range));
            point.push(random.between(lo, lo + range));
        }
        let simplex = Simplex::new(&costs, &bounds);
        let mut case = Case { random, shape, costs, widest: bounds.clone(), bounds, point, rows: Vec::new(), simplex };
        for _ in 0..case.random.below(shape.columns + 1) {
            case.add_row();
        }
        case
    }

    fn add_row(&mut self) {
        let (mut terms, mut sum) = (Vec::new(), 0.0);
        for _ in 0..self.random.below(self.shape.terms + 1) {
            let column = self.random.below(self.shape.columns);
            // Large coefficients go on narrow columns, as in big-M rows.
            let digits = if self.widest[column].1 > 20.0 { 0 } else { self.shape.digits };
            let value = self.random.coefficient(self.shape.most, digits);
            terms.push((column as u32, value));
            sum += value * self.point[column];
        }
        let room = self.random.below(3) as f64;
        let sides = [(sum, sum), (sum - room, sum + 1.0), (sum - room, INF), (-INF, sum + room), (sum, INF)];
        let (lo, hi) = sides[self.random.below(sides.len())];
        self.simplex.add_row(&terms, lo, hi);
        self.rows.push(Row { terms, lo, hi });
    }

    fn change(&mut self) {
        match self.random.below(8) {
            0 => (0..=self.random.below(3)).for_each(|_| self.add_row()),
            1 => {
                let keep: Vec<bool> = (0..self.rows.len())
                    .map(|row| !self.simplex.row_is_basic(row) || self.random.below(4) > 0)
                    .collect();
                self.simplex.retain_rows(&keep);
                let mut keep = keep.iter();
                self.rows.retain(|_| keep.next() == Some(&true));
            }
            2 | 3 => (0..self.shape.columns).for_each(|column| self.set_bounds(column, self.widest[column])),
            _ => {
                for _ in 0..=self.random.below(3) {
                    let column = self.random.below(self.shape.columns);
                    let (lo, hi) = self.widest[column];
                    let cut = self.random.between(lo, hi);
                    let bounds = [(cut, cut), (lo, cut), (cut, hi)][self.random.below(3)];
                    self.set_bounds(column, bounds);
                }
            }
        }
    }

    fn set_bounds(&mut self, column: usize, bounds: (f64, f64)) {
        self.bounds[column] = bounds;
        self.simplex.set_bounds(column, bounds.0, bounds.1);
    }

    /// costs - sum(y * row).
    fn reduce(&self, costs: &[f64], multipliers: &[(u32, f64)]) -> Vec<f64> {
        let mut reduced = costs.to_vec();
        for &(row, y) in multipliers {
            assert!(y.is_normal());
            for &(column, value) in &self.rows[row as usize].terms {
                reduced[column as usize] -= y * value;
            }
        }
        reduced
    }

    /// The lower bound on costs · x that the multipliers prove.
    fn bound(&self, costs: &[f64], multipliers: &[(u32, f64)]) -> f64 {
        let mut bound = 0.0;
        for &(row, y) in multipliers {
            bound += y * if y > 0.0 { self.rows[row as usize].lo } else { self.rows[row as usize].hi };
        }
        for (reduced, (lo, hi)) in self.reduce(costs, multipliers).iter().zip(&self.bounds) {
            bound += (reduced * lo).min(reduced * hi);
        }
        assert!(bound.is_finite());
        bound
    }

    fn is_feasible(&self) -> bool {
        let values = self.simplex.values();
        values.iter().zip(&self.bounds).all(|(&value, &(lo, hi))| lo - 1e-5 <= value && value <= hi + 1e-5)
            && self.rows.iter().all(|row| {
                let (mut sum, mut room) = (0.0, 1e-6);
                for &(column, value) in &row.terms {
                    sum += value * values[column as usize];
                    room += 1e-9 * value.abs() * values[column as usize].abs().max(1.0);
                }
                row.lo - room <= sum && sum <= row.hi + room
            })
    }

    fn tableau_row_holds(&mut self) -> bool {
        let (column, mut multipliers) = (self.random.below(self.shape.columns), Vec::new());
        let basic = self.simplex.tableau_row(column, &mut multipliers);
        assert_eq!(basic, self.simplex.is_basic(column));
        assert!(multipliers.iter().all(|entry| !self.simplex.row_is_basic(entry.0 as usize)));
        let negated = self.reduce(&vec![0.0; self.shape.columns], &multipliers);
        let room = 1e-7 * negated.iter().fold(1.0, |largest, value| value.abs().max(largest));
        (0..negated.len()).all(|other| {
            !basic || !self.simplex.is_basic(other) || (negated[other] + f64::from(other == column)).abs() <= room
        })
    }

    /// Solves, and says whether the certificate holds.
    fn solve(&mut self) -> (Status, bool) {
        let cutoff = if self.random.below(4) == 0 { self.simplex.objective() + 0.5 } else { INF };
        let work = [0, 300, u64::MAX][self.random.below(3)];
        let (mut status, mut multipliers) = (self.simplex.solve(cutoff, work), Vec::new());
        for _ in 0..[0, 1000, 1000, 1000][self.random.below(4)] {
            if status != Status::Paused {
                break;
            }
            status = self.simplex.solve(cutoff, work);
        }
        let objective = self.simplex.objective();
        assert!(objective.is_finite() && self.simplex.values().iter().all(|value| value.is_finite()));
        if status == Status::Infeasible {
            self.simplex.ray(&mut multipliers);
            return (status, self.bound(&vec![0.0; self.shape.columns], &multipliers) > 0.0);
        }
        self.simplex.duals(&mut multipliers);
        let bound = self.bound(&self.costs, &multipliers);
        let tight = (bound - objective).abs() <= 1e-6 * objective.abs().max(1.0);
        let holds = match status {
            Status::Optimal => tight && self.is_feasible() && self.tableau_row_holds(),
            Status::CutOff => bound > cutoff,
            _ => (tight || bound > objective) && work < u64::MAX,
        };
        (status, holds)
    }
}

/// The share of answers whose certificates fail.
fn failures(seeds: u64, shape: Shape) -> f64 {
    let (mut seen, mut failed) = ([false; 4], 0);
    for seed in 0..seeds {
        let mut case = Case::new(seed, shape);
        for _ in 0..30 {
            let (status, holds) = case.solve();
            seen[status as usize] = true;
            failed += u32::from(!holds);
            case.change();
        }
    }
    assert!(!seen.contains(&false));
    f64::from(failed) / (30 * seeds) as f64
}

#[test]
fn small_problems() {
    assert_eq!(failures(100, Shape { columns: 7, terms: 5, most: 9.0, digits: 0 }), 0.0);
}

#[test]
fn medium_problems() {
    assert_eq!(failures(8, Shape { columns: 90, terms: 12, most: 20.0, digits: 0 }), 0.0);
}

#[test]
fn degenerate_problems() {
    assert_eq!(failures(32, Shape { columns: 30, terms: 6, most: 1.0, digits: 0 }), 0.0);
}

#[test]
fn badly_scaled_problems() {
    assert_eq!(failures(40, Shape { columns: 15, terms: 5, most: 9.0, digits: 3 }), 0.0);
}

#[test]
fn nine_digit_coefficients_seldom_cost_a_certificate() {
    assert!(failures(60, Shape { columns: 15, terms: 5, most: 9.0, digits: 8 }) < 0.03);
}

#[test]
fn no_work_still_makes_one_pivot() {
    let mut case = Case::new(2, Shape { columns: 40, terms: 8, most: 9.0, digits: 0 });
    (0..30).for_each(|_| case.add_row());
    let mut whole = case.simplex.clone();
    assert_eq!(whole.solve(INF, u64::MAX), Status::Optimal);
    for pivots in 1..whole.pivots() {
        assert_eq!((case.simplex.solve(INF, 0), case.simplex.pivots()), (Status::Paused, pivots));
    }
    assert_eq!(case.simplex.solve(INF, 0), Status::Optimal);
    assert_eq!(case.simplex.values(), whole.values());
}

#[test]
fn a_singular_basis_is_repaired() {
    let mut simplex = Simplex::new(&[1.0, 2.0], &[(0.0, 5.0); 2]);
    simplex.add_row(&[(0, 1.0), (1, 1.0)], 6.0, INF);
    simplex.add_row(&[(0, 1.0), (1, 1.0)], -INF, 8.0);
    for (variable, slot) in simplex.variables.iter_mut().zip([0, 1, super::NONE, super::NONE]) {
        variable.slot = slot;
    }
    assert_eq!(simplex.solve(INF, u64::MAX), Status::Optimal);
    assert_eq!(simplex.values(), [5.0, 1.0]);
}

#[test]
fn absurd_numbers_give_finite_answers() {
    let numbers = [0.0, 1.0, -1.0, 3.0, 1e-300, 1e-13, 1e18, -1e18, 1e300, -1e300, INF, -INF, f64::NAN];
    for seed in 0..200 {
        let (mut random, width, mut multipliers) = (Random(seed), seed as usize % 7, Vec::new());
        let mut number = || numbers[random.below(numbers.len())];
        let costs: Vec<f64> = (0..width).map(|_| number()).collect();
        let bounds: Vec<_> = (0..width).map(|_| (-number().abs(), number())).collect();
        let mut simplex = Simplex::new(&costs, &bounds);
        for round in 0..8 {
            simplex.solve(number().abs(), u64::MAX);
            assert!(simplex.objective().is_finite() && simplex.values().iter().all(|value| value.is_finite()));
            for ask in [Simplex::duals, Simplex::ray] {
                ask(&mut simplex, &mut multipliers);
                assert!(multipliers.iter().all(|entry| entry.1.is_finite()));
            }
            let terms: Vec<_> = (0..width as u32).map(|column| (column, number())).collect();
            simplex.add_row(&terms, -number().abs(), number());
            if round < width {
                simplex.set_bounds(round, number(), number());
            }
        }
    }
}
