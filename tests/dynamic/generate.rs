//! Random expressions, each with its value under every assignment, worked out from the reference's definitions.

use csp_runtime::Automaton;
use csp_runtime::dynamic::*;

/// An expression, and its value under each assignment; `None` where it has none.
pub type Int = (IntExpr, Vec<Option<i64>>);
pub type Bool = (BoolExpr, Vec<bool>);

pub struct Generator {
    seed: u64,
    pub rows: usize,
    /// The variables, and then expressions that may be used again.
    pub ints: Vec<Int>,
    pub bools: Vec<Bool>,
}

fn exprs<E: Clone, V>(items: &[(E, V)]) -> Vec<E> {
    items.iter().map(|item| item.0.clone()).collect()
}

fn values(list: &[Int], row: usize) -> Option<Vec<i64>> {
    list.iter().map(|item| item.1[row]).collect()
}

fn item<T>(list: &[T], index: i64) -> Option<&T> {
    list.get(usize::try_from(index).ok()?)
}

/// The sum of the demands of the tasks that run at the busiest start.
fn peak(starts: &[i64], durations: &[i64], demands: &[i64]) -> i64 {
    let load = |time: &i64| -> i64 {
        (0..starts.len()).filter(|&t| (starts[t]..starts[t] + durations[t]).contains(time)).map(|t| demands[t]).sum()
    };
    starts.iter().map(load).max().unwrap_or(0)
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { seed, rows: 0, ints: Vec::new(), bools: Vec::new() }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % bound
    }

    pub fn small(&mut self) -> i64 {
        self.below(6) as i64 - 2
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn column<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        (0..self.rows).map(value).collect()
    }

    fn list(&mut self, len: usize, depth: usize) -> Vec<Int> {
        (0..len).map(|_| self.int(depth)).collect()
    }

    fn constant(&mut self) -> Int {
        let value = self.small();
        (value.into(), vec![Some(value); self.rows])
    }

    pub fn int(&mut self, depth: usize) -> Int {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.below(5) > 0) else {
            let (at, is_constant) = (self.below(self.ints.len()), self.below(5) == 0);
            return if is_constant { self.constant() } else { self.ints[at].clone() };
        };
        let made = match self.below(14) {
            choice @ 0..=6 => self.arithmetic(choice, depth),
            choice @ 7..=9 => {
                let len = self.pick(&[0, 1, 2, 2, 3, 3]);
                let list = self.list(len, depth);
                let all = |row| values(&list, row).map(Vec::into_iter);
                match choice {
                    7 => (sum(exprs(&list)), self.column(|row| Some(all(row)?.sum()))),
                    8 => (min(exprs(&list)), self.column(|row| all(row)?.min())),
                    _ => (max(exprs(&list)), self.column(|row| all(row)?.max())),
                }
            }
            10 => {
                let ps: Vec<Bool> = (0..self.below(4)).map(|_| self.bool(depth)).collect();
                let expr = if self.below(2) == 0 { count(exprs(&ps)) } else { sum(exprs(&ps)) };
                (expr, self.column(|row| Some(ps.iter().filter(|p| p.1[row]).count() as i64)))
            }
            11 => {
                let (p, a, b) = (self.bool(depth), self.int(depth), self.int(depth));
                (if_else(p.0, a.0, b.0), self.column(|row| if p.1[row] { a.1[row] } else { b.1[row] }))
            }
            _ => self.element(depth),
        };
        let is_small = made.1.iter().flatten().all(|value| value.abs() < 20);
        if is_small && self.below(4) == 0 {
            self.ints.push(made.clone());
        }
        made
    }

    fn arithmetic(&mut self, choice: usize, depth: usize) -> Int {
        let ((a, left), (b, right), k) = (self.int(depth), self.int(depth), self.small());
        let (expr, apply): (_, &dyn Fn(i64, i64) -> Option<i64>) = match choice {
            0 => (a + b, &|a, b| Some(a + b)),
            1 => (k - a - b, &|a, b| Some(k - a - b)),
            2 => (a * b, &|a, b| Some(a * b)),
            3 => (a / b, &i64::checked_div),
            4 => (a % b, &i64::checked_rem),
            5 => (abs(a - b), &|a, b| Some((a - b).abs())),
            _ => (k * -(abs(a) + b * 2), &|a, b| Some(k * -(a.abs() + b * 2))),
        };
        (expr, self.column(|row| apply(left[row]?, right[row]?)))
    }

    /// An array of one or two dimensions, with rows of any length, used twice.
    fn element(&mut self, depth: usize) -> Int {
        let is_data = self.below(2) == 0;
        let row = |this: &mut Self| -> Vec<Int> {
            (0..this.below(5)).map(|_| if is_data { this.constant() } else { this.int(depth.min(1)) }).collect()
        };
        let (i, j) = (self.int(depth), self.int(depth));
        if self.below(2) == 0 {
            let cells = row(self);
            let (array, at) =
                (Array::new(exprs(&cells)), |index: &Int, row: usize| item(&cells, index.1[row]?)?.1[row]);
            if self.below(2) == 0 {
                return (array.at(&i.0), self.column(|row| at(&i, row)));
            }
            return (array.at(&i.0) - array.at(&j.0), self.column(|row| Some(at(&i, row)? - at(&j, row)?)));
        }
        let cells: Vec<_> = (0..self.below(4)).map(|_| row(self)).collect();
        let array = Array::from_rows(cells.iter().map(|cells| Array::new(exprs(cells))));
        (array.cell([i.0, j.0]), self.column(|row| item(item(&cells, i.1[row]?)?, j.1[row]?)?.1[row]))
    }

    pub fn bool(&mut self, depth: usize) -> Bool {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.below(8) > 0) else {
            let (at, choice) = (self.below(self.bools.len()), self.below(12));
            return if choice < 2 {
                ((choice == 0).into(), vec![choice == 0; self.rows])
            } else {
                self.bools[at].clone()
            };
        };
        let (mut expr, truth) = match self.below(12) {
            0..=3 => self.comparison(depth),
            4..=7 => self.logic(depth),
            8 => {
                let (x, set): (_, Vec<i64>) = (self.int(depth), (0..self.below(5)).map(|_| self.small()).collect());
                (x.0.is_in(&set), self.column(|row| x.1[row].is_some_and(|value| set.contains(&value))))
            }
            _ => self.global(depth.min(1)),
        };
        if self.below(5) == 0 {
            use Propagate::{Bounds, Constructive, Domain, Split, Value};
            expr = expr.propagate(self.pick(&[Value, Bounds, Domain, Constructive, Split]));
        }
        if self.below(5) == 0 {
            self.bools.push((expr.clone(), truth.clone()));
        }
        (expr, truth)
    }

    fn comparison(&mut self, depth: usize) -> Bool {
        let ((a, left), (b, right)) = (self.int(depth), self.int(depth));
        let (expr, test): (_, fn(&i64, &i64) -> bool) = match self.below(7) {
            0 | 1 => (a.eq(b), i64::eq),
            2 => (a.ne(b), i64::ne),
            3 => (a.lt(b), i64::lt),
            4 => (a.le(b), i64::le),
            5 => (a.gt(b), i64::gt),
            _ => (a.ge(b), i64::ge),
        };
        (expr, self.column(|row| left[row].zip(right[row]).is_some_and(|(a, b)| test(&a, &b))))
    }

    fn logic(&mut self, depth: usize) -> Bool {
        let ((p, left), (q, right)) = (self.bool(depth), self.bool(depth));
        let (expr, test): (_, fn(bool, bool) -> bool) = match self.below(9) {
            0 => (p & q, |p, q| p && q),
            1 => (p | q, |p, q| p || q),
            2 => (p ^ q, |p, q| p != q),
            3 => (p.eq(q), |p, q| p == q),
            4 | 5 => (p.implies(q), |p, q| !p || q),
            6 => (!all([p, q]), |p, q| !(p && q)),
            7 => (any([!p, q]).propagate(Propagate::Constructive), |p, q| !p || q),
            _ => (!p, |p, _| !p),
        };
        (expr, self.column(|row| test(left[row], right[row])))
    }

    fn global(&mut self, depth: usize) -> Bool {
        let (len, choice) = (self.pick(&[0, 1, 2, 2, 3, 3]), self.below(10));
        let lengths: &[usize] = match choice {
            0..=4 => &[len],
            5 => &[len, self.below(4)],
            6 => &[len, 2, 2],
            7 | 8 => &[len, len],
            _ => &[len, len, len, 1],
        };
        let lists: Vec<_> = lengths.iter().map(|&len| self.list(len, depth)).collect();
        let rows: Vec<Vec<i64>> = (0..self.below(30)).map(|_| (0..len).map(|_| self.small()).collect()).collect();
        let steps: Vec<_> = (0..12).map(|_| (self.below(3), self.small(), self.below(3))).collect();
        let of = |at: usize| exprs(&lists[at]);
        let expr = match choice {
            0 => all_different(of(0)),
            1 => table(of(0), &rows),
            2 => increasing(of(0)),
            3 => circuit(of(0)),
            4 => regular(of(0), &Automaton::new(0, [0, 1], steps.clone())),
            5 => lex_le(of(0), of(1)),
            6 => cardinality(of(0), of(1), of(2)),
            7 => inverse(of(0), of(1)),
            8 => no_overlap(of(0), of(1)),
            _ => cumulative(of(0), of(1), of(2), &lists[3][0].0),
        };
        let holds = |lists: Vec<Vec<i64>>| {
            let xs = &lists[0];
            match choice {
                0 => (0..len).all(|i| !xs[..i].contains(&xs[i])),
                1 => rows.contains(xs),
                2 => xs.windows(2).all(|pair| pair[0] <= pair[1]),
                3 => {
                    let tour: Vec<_> =
                        std::iter::successors(Some(0), |&at| item(xs, at).copied()).take(len + 1).collect();
                    tour.get(len) == Some(&0) && (0..len as i64).all(|node| tour.contains(&node))
                }
                4 => {
                    let step = |states: Vec<usize>, &x: &i64| {
                        steps.iter().filter(|step| states.contains(&step.0) && step.1 == x).map(|step| step.2).collect()
                    };
                    xs.iter().fold(vec![0], step).iter().any(|&state| state < 2)
                }
                5 => *xs <= lists[1],
                6 => (0..2).all(|i| xs.iter().filter(|&&x| x == lists[1][i]).count() as i64 == lists[2][i]),
                7 => (0..len).all(|i| item(&lists[1], xs[i]) == Some(&(i as i64))),
                8 => peak(xs, &lists[1], &[1; 3]) <= 1,
                _ => lists[1..].concat().iter().all(|&size| size >= 0) && peak(xs, &lists[1], &lists[2]) <= lists[3][0],
            }
        };
        (expr, self.column(|row| lists.iter().map(|list| values(list, row)).collect::<Option<_>>().is_some_and(holds)))
    }
}
