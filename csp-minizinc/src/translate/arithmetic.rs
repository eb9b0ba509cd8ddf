//! Sums, functions and arrays as integer expressions.

use csp_runtime::dynamic::{Array, BoolExpr, IntExpr, abs, all, any, max, min, sum};

use super::Translator;
use crate::flatzinc::{Term, Terms};
use crate::problem::{Constraint, Formula, Function, LARGEST, Strength};

/// The most cells of an array that is indexed by row and column. That prunes more than an index that is a sum,
/// and takes time for every cell.
const LARGEST_GRID: i128 = 4096;

/// The cells of an array as rows and columns: the place of the first, and each dimension's step and length.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Grid {
    first: usize,
    rows: (usize, usize),
    columns: (usize, usize),
}

impl Translator<'_> {
    pub(super) fn sum(&self, terms: &[(i64, Term)]) -> IntExpr {
        sum(terms.iter().map(|&(weight, term)| if weight == 1 { self.int(term) } else { self.int(term) * weight }))
    }

    /// The terms and the constant whose sum is `x`, if `equation` is linear.
    pub(super) fn solved(&self, x: usize, equation: &Constraint) -> Option<(Vec<(i64, Term)>, i64)> {
        let Formula::Linear(terms, _, total) = &equation.formula else { return None };
        let is_own = |term| self.problem.resolve(term) == Term::Variable(x);
        let sign = terms.iter().find(|term| is_own(term.1))?.0;
        // What saturates is past the solver's limits, and is refused there.
        let others = terms.iter().filter(|term| !is_own(term.1)).map(|term| (term.0.saturating_mul(-sign), term.1));
        Some((others.collect(), total.saturating_mul(sign)))
    }

    /// The least and the greatest value of a sum, by the domains that the file declares.
    pub(super) fn range(&self, terms: &[(i64, Term)], constant: i64) -> (i128, i128) {
        terms.iter().fold((constant.into(), constant.into()), |(least, greatest), &(weight, term)| {
            let [a, b] = <[i64; 2]>::from(self.problem.bounds(term)).map(|end| i128::from(weight) * i128::from(end));
            (least.saturating_add(a.min(b)), greatest.saturating_add(a.max(b)))
        })
    }

    /// `must_exist` tells that every solution needs the value.
    pub(super) fn function(&mut self, function: Function, operands: &Terms, must_exist: bool) -> IntExpr {
        let operand = |at: usize| self.int(operands[at]);
        match function {
            Function::Times => operand(0) * operand(1),
            Function::Div => operand(0) / operand(1),
            Function::Mod => operand(0) % operand(1),
            Function::Abs => abs(operand(0)),
            Function::Min => min(self.ints(operands)),
            Function::Max => max(self.ints(operands)),
            Function::Element(index) => match self.grid(index, operands.len()).filter(|_| must_exist) {
                Some((grid, indices)) => self.array(operands, Some(grid)).cell(indices),
                None => self.array(operands, None).at(self.int(index) - 1),
            },
            Function::Pow => unreachable!("a power is a constraint, and defines nothing"),
        }
    }

    fn array(&mut self, cells: &Terms, grid: Option<Grid>) -> Array {
        if let Some(array) = self.arrays.get(&(cells.as_ptr(), grid)) {
            return array.clone();
        }
        let array = match grid {
            None => Array::new(self.ints(cells)),
            Some(Grid { first, rows, columns }) => Array::from_rows((0..rows.1).map(|row| {
                Array::new((0..columns.1).map(|column| self.int(cells[first + row * rows.0 + column * columns.0])))
            })),
        };
        self.arrays.insert((cells.as_ptr(), grid), array.clone());
        array
    }

    /// Finds the row and the column of `a[i, j]` again. MiniZinc makes one index of them, by an equation for which
    /// it asks domain consistency.
    fn grid(&self, index: Term, length: usize) -> Option<(Grid, [IntExpr; 2])> {
        let Term::Variable(index) = self.problem.resolve(index) else { return None };
        let equation = &self.problem.constraints[self.definitions.of[index]?];
        if equation.strength != Some(Strength::Domain) || equation.control.term().is_some() {
            return None;
        }
        let (terms, constant) = self.solved(index, equation)?;
        let (first, last) = self.range(&terms, constant);
        let [row, column] = terms[..] else { return None };
        if first < 1 || last > length as i128 {
            return None;
        }
        let dimension = |(step, term): (i64, Term)| {
            let (lo, hi) = self.problem.bounds(term);
            let step = usize::try_from(step).ok().filter(|&step| step > 0 && lo < hi)?;
            Some(((step, hi.abs_diff(lo) as usize + 1), self.int(term) - lo))
        };
        let ((rows, row), (columns, column)) = (dimension(row)?, dimension(column)?);
        let grid = Grid { first: first as usize - 1, rows, columns };
        (rows.1 as i128 * columns.1 as i128 <= LARGEST_GRID).then_some((grid, [row, column]))
    }

    /// That `result` is `base` to the power `exponent`. A negative power is 1 divided by the positive one.
    pub(super) fn power(&self, base: Term, exponent: Term, result: Term) -> BoolExpr {
        const HIGHEST: i64 = LARGEST.ilog2() as i64;
        let ((lowest, highest), (lo, hi)) = (self.problem.bounds(exponent), self.problem.bounds(result));
        let (x, y, z) = (self.int(base), self.int(exponent), self.int(result));
        let largest = lo.unsigned_abs().max(hi.unsigned_abs()).clamp(1, LARGEST as u64) as i64;
        let mut cases = Vec::new();
        for k in lowest.max(0)..=highest.min(HIGHEST) {
            // The base is kept to where its power can be the result, so that nothing overflows.
            let most = if k == 0 { LARGEST } else { root(largest, k as u32) };
            let bounded = min([max([x.clone(), (-most).into()]), most.into()]);
            cases.push(y.eq(k).implies(x.is_in(-most..=most) & z.eq(raised(&bounded, k))));
        }
        if lowest < 0 || highest > HIGHEST {
            let is_even = (y.clone() % 2).eq(0);
            cases.push((!y.is_in(0..=HIGHEST)).implies(any([
                all([x.is_in([-1, 1]), is_even.clone(), z.eq(1)]),
                all([x.is_in([-1, 1]), !is_even, z.eq(&x)]),
                all([x.eq(0), y.gt(0), z.eq(0)]),
                all([!x.is_in(-1..=1), y.lt(0), z.eq(0)]),
            ])));
        }
        all(cases)
    }
}

/// The greatest integer whose `k`th power is at most `value`.
fn root(value: i64, k: u32) -> i64 {
    let fits = |root: i64| root.checked_pow(k).is_some_and(|power| power <= value);
    (0..63).rev().fold(0, |root, bit| if fits(root | 1 << bit) { root | 1 << bit } else { root })
}

fn raised(x: &IntExpr, k: i64) -> IntExpr {
    match k {
        0 => 1.into(),
        1 => x.clone(),
        _ if k % 2 == 1 => raised(x, k - 1) * x,
        _ => {
            let half = raised(x, k / 2);
            half.clone() * half
        }
    }
}
