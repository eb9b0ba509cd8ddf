//! Computes the side rows and the cost of a candidate, again only where its inputs have changed.

use super::affine::Affine;
use super::expressions::{Definition, Expressions, Row, Test};
use super::plan::{Plan, Step};
use super::{LARGE, Structure};
use crate::model::flat::Function;
use crate::random::Random;
use crate::sort;
use crate::store::{Atom, DeclaredBounds, Op, Relation, Var, VarId, full_words};

/// The violation of a row that is only just broken. That of a linear one grows with the root of its excess, so that
/// rows in different units stay comparable.
const BROKEN: i64 = 16;

/// The value of `function`, if those of its operands are known.
#[inline]
pub(super) fn apply(
    function: &Function,
    number: impl Fn(Var) -> Option<i64>,
    holds: impl Fn(Atom) -> Option<bool>,
) -> Option<i64> {
    match *function {
        Function::Weight(ref atoms) => {
            atoms.iter().try_fold(0, |sum, &(a, atom)| Some(sum + a * i64::from(holds(atom)?)))
        }
        Function::Item(index, ref cells) => number(*cells.get(usize::try_from(number(index)?).ok()?)?),
        Function::Lookup(ref indices, ref numbers) => {
            numbers.get(indices.iter().try_fold(0_i64, |sum, &(a, x)| sum.checked_add(a.checked_mul(number(x)?)?))?)
        }
        Function::Max(ref xs) => xs.iter().try_fold(i64::MIN, |most, &x| Some(most.max(number(x)?))),
        Function::Distance(x, y) => number(x)?.checked_sub(number(y)?)?.checked_abs(),
        Function::Product(x, y) => number(x)?.checked_mul(number(y)?),
        Function::Quotient(x, y) => Some(number(x)?.checked_div(number(y)?).unwrap_or(0)),
        Function::Remainder(x, y) => Some(number(x)?.checked_rem(number(y)?).unwrap_or(0)),
        Function::Values(ref members) => {
            let there = members
                .iter()
                .filter_map(|&(x, atom)| holds(atom).map_or(Some(None), |is_there| is_there.then(|| number(x))));
            Some(count_distinct(there.collect::<Option<_>>()?))
        }
    }
}

fn count_distinct(mut values: Vec<i64>) -> i64 {
    sort::unstable(&mut values);
    values.dedup();
    values.len() as i64
}

pub struct Evaluator<'a> {
    model: &'a Expressions,
    plan: &'a Plan,
    values: Vec<i64>,
    /// A bit for each step that is due.
    due: Vec<u64>,
    /// By step, and in all.
    violations: Vec<i64>,
    violation: i64,
    /// About how many operands it has read.
    pub work: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(Structure { model, plan, .. }: &'a Structure) -> Self {
        let values =
            (0..model.len() as u32).map(|x| model.value(VarId(x).into()).unwrap_or(model.window(VarId(x)).0)).collect();
        let (due, violations) = (full_words(plan.steps.len()).collect(), vec![0; plan.steps.len()]);
        Self { model, plan, values, due, violations, violation: 0, work: 0 }
    }

    #[inline]
    pub fn set(&mut self, x: VarId, value: i64) {
        if std::mem::replace(&mut self.values[x.index()], value) != value {
            let readers = self.plan.readers.of(x);
            self.work += readers.len() as u64;
            readers.iter().for_each(|&step| self.due[step as usize / 64] |= 1 << (step % 64));
        }
    }

    pub fn value(&self, x: VarId) -> i64 {
        self.values[x.index()]
    }

    /// By how much the side rows are broken, and the part of the cost that it computes.
    pub fn evaluate(&mut self) -> (i64, i64) {
        let (model, plan) = (self.model, self.plan);
        for word in 0..self.due.len() {
            while self.due[word] != 0 {
                let at = word * 64 + self.due[word].trailing_zeros() as usize;
                self.due[word] &= self.due[word] - 1;
                match plan.steps[at] {
                    Step::Define(x) => {
                        let (value, operands) =
                            model.definition(x).map_or((0, 0), |definition| self.compute(definition));
                        self.work += 4 + operands as u64;
                        self.set(x, value);
                    }
                    Step::Settle(x, ref rows, is_high) => {
                        self.work += 4 + 6 * rows.len() as u64;
                        self.set(x, self.settle(x, rows, is_high));
                    }
                    Step::Check(row) => {
                        let row = &model.rows[row as usize];
                        self.work += 4 + length(&row.test) as u64;
                        let violation = if self.holds(row.guard) { self.violation_of(&row.test) } else { 0 };
                        self.violation += violation - std::mem::replace(&mut self.violations[at], violation);
                    }
                }
            }
        }
        self.work += (self.due.len() + plan.cost.terms.len()) as u64 / 2;
        (self.violation, plan.cost.evaluate(&self.values).clamp(-LARGE << 16, LARGE << 16))
    }

    #[inline]
    fn view(&self, x: Var) -> i64 {
        let value = self.values[x.id().index()];
        x.offset().wrapping_add(if x.is_negated() { value.wrapping_neg() } else { value })
    }

    #[inline]
    fn holds(&self, atom: Atom) -> bool {
        atom.accepts(self.values[atom.var.index()])
    }

    /// Its value, and how many operands it has.
    fn compute(&self, definition: &Definition) -> (i64, usize) {
        match definition {
            Definition::Sum(sum) => (sum.evaluate(&self.values), sum.terms.len()),
            Definition::Truth(test) => ((self.violation_of(test) == 0).into(), length(test)),
            Definition::Function(function) => {
                let operands = match function {
                    Function::Weight(atoms) => atoms.len(),
                    Function::Max(xs) => xs.len(),
                    Function::Values(members) => 8 * members.len(),
                    _ => 2,
                };
                (apply(function, |x| Some(self.view(x)), |atom| Some(self.holds(atom))).unwrap_or(0), operands)
            }
        }
    }

    fn violation_of(&self, test: &Test) -> i64 {
        let faults = match test {
            Test::Linear(sum, Relation::NotEqual) => (sum.evaluate(&self.values) == 0).into(),
            Test::Linear(sum, relation) => {
                let total = sum.evaluate(&self.values);
                let excess = if *relation == Relation::Equal { total.saturating_abs() } else { total };
                return if excess <= 0 { 0 } else { (BROKEN as f64 * (excess as f64).sqrt()) as i64 };
            }
            Test::Clause(atoms) => (!atoms.iter().any(|&atom| self.holds(atom))).into(),
            Test::Member(x, set) => (!set.contains(self.view(*x))).into(),
            Test::Distinct(xs) => xs.len() as i64 - count_distinct(xs.iter().map(|&x| self.view(x)).collect()),
            Test::Table(xs, rows) => {
                let distance =
                    |row: &Vec<i64>| xs.iter().zip(row).filter(|&(&x, &value)| self.view(x) != value).count();
                rows.iter().map(distance).min().unwrap_or(1) as i64
            }
        };
        BROKEN * faults
    }

    /// The atom on `x` that `row` needs, with every other variable as it is.
    fn need(&self, row: &Row, x: VarId) -> Option<Atom> {
        if row.guard.var == x {
            return (self.violation_of(&row.test) > 0).then_some(!row.guard);
        } else if !self.holds(row.guard) {
            return None;
        }
        match &row.test {
            Test::Linear(sum, relation) => {
                let a = sum.coefficient(x);
                let room = a.wrapping_mul(self.values[x.index()]).wrapping_sub(sum.evaluate(&self.values));
                Some(match relation {
                    Relation::AtMost if a > 0 => x.le(room.div_euclid(a)),
                    Relation::AtMost => x.ge(room.checked_div_euclid(-a)?.saturating_neg()),
                    Relation::Equal => x.eq(room.checked_div(a)?),
                    Relation::NotEqual => x.ne(room.checked_div(a)?),
                })
            }
            Test::Clause(atoms) if !atoms.iter().any(|&atom| atom.var != x && self.holds(atom)) => {
                atoms.iter().copied().find(|atom| atom.var == x)
            }
            Test::Table(xs, rows) => {
                let fits =
                    |row: &&Vec<i64>| xs.iter().zip(*row).all(|(&y, &value)| y.id() == x || self.view(y) == value);
                xs.iter().zip(rows.iter().find(fits)?).find(|cell| cell.0.id() == x).map(|(&y, &value)| y.eq(value))
            }
            _ => None,
        }
    }

    fn settle(&self, x: VarId, rows: &[u32], is_high: bool) -> i64 {
        let ((first, last), mut refused) = (self.model.window(x), Vec::new());
        let (mut lo, mut hi) = (first, last);
        for atom in rows.iter().filter_map(|&row| self.need(&self.model.rows[row as usize], x)) {
            match atom.op {
                Op::Ge => lo = lo.max(atom.value),
                Op::Le => hi = hi.min(atom.value),
                Op::Eq => (lo, hi) = (lo.max(atom.value), hi.min(atom.value)),
                Op::Ne => refused.push(atom.value),
            }
        }
        let (mut value, step) = if is_high { (hi.max(first), -1) } else { (lo.min(last), 1) };
        while refused.contains(&value) && (first..=last).contains(&(value + step)) {
            value += step;
        }
        let run = self.model.domains.set(x).and_then(|set| set.run_from(value));
        run.map_or(value, |run| value.max(run.0))
    }

    /// An input that takes part in a broken row, or else in a term of the cost that is above its least.
    pub fn culprit(&mut self, random: &mut Random) -> Option<VarId> {
        let (mut x, mut is_high) = if self.violation > 0 {
            self.work += self.violations.len() as u64 / 2;
            let at = draw(self.violations.iter().map(|&violation| violation as f64), random)?;
            let Step::Check(row) = self.plan.steps[at] else { return None };
            self.operand_of_row(&self.model.rows[row as usize], VarId::ZERO, random)?
        } else {
            self.work += 2 * self.plan.cost.terms.len() as u64;
            self.term_of(&self.plan.cost, true, VarId::ZERO, random)?
        };
        while let Some(step) = self.plan.steps.get(self.plan.writers[x.index()] as usize) {
            (x, is_high) = match (step, self.model.definition(x)) {
                (Step::Settle(_, rows, _), _) => {
                    let rows = rows.iter().map(|&row| &self.model.rows[row as usize]);
                    let binding: Vec<&Row> =
                        rows.filter(|row| self.need(row, x).is_some_and(|atom| atom.value == self.value(x))).collect();
                    self.operand_of_row(binding.get(random.below(binding.len() as u64) as usize)?, x, random)?
                }
                (_, Some(Definition::Sum(sum))) => self.term_of(sum, is_high, x, random)?,
                (_, Some(Definition::Function(Function::Max(xs)))) => {
                    xs.iter().find(|&&y| self.view(y) == self.value(x)).map(|y| (y.id(), is_high != y.is_negated()))?
                }
                (_, definition) => {
                    let mut operands = Vec::new();
                    definition?.uses(false, &mut |it| operands.push(it.var()));
                    (*operands.get(random.below(operands.len() as u64) as usize)?, is_high)
                }
            };
        }
        Some(x)
    }

    /// A term other than that of `except`, by how much it could lower the sum, or unless `is_high` raise it.
    fn term_of(&self, sum: &Affine, is_high: bool, except: VarId, random: &mut Random) -> Option<(VarId, bool)> {
        let room = |&(a, x): &(i64, VarId)| {
            let (lo, hi) = self.model.window(x);
            let room = self.value(x).abs_diff(if (a > 0) == is_high { lo } else { hi });
            if x == except { 0.0 } else { (a.unsigned_abs() as f64 * room as f64).sqrt() }
        };
        let (a, x) = sum.terms[draw(sum.terms.iter().map(room), random)?];
        Some((x, (a > 0) == is_high))
    }

    fn operand_of_row(&self, row: &Row, except: VarId, random: &mut Random) -> Option<(VarId, bool)> {
        if let Some((sum, Relation::AtMost)) = row.linear() {
            return self.term_of(sum, true, except, random);
        }
        let mut operands = Vec::new();
        row.uses(&mut |it| operands.extend((it.var() != except).then_some(it.var())));
        operands.get(random.below(operands.len() as u64) as usize).map(|&x| (x, true))
    }
}

fn length(test: &Test) -> usize {
    match test {
        Test::Linear(sum, _) => sum.terms.len(),
        Test::Clause(atoms) => atoms.len(),
        Test::Member(..) => 4,
        Test::Distinct(xs) => 8 * xs.len(),
        Test::Table(xs, rows) => xs.len() * rows.len(),
    }
}

/// A position, with a chance in proportion to its weight.
fn draw(mut weights: impl Iterator<Item = f64> + Clone, random: &mut Random) -> Option<usize> {
    let mut ticket = random.unit() * weights.clone().sum::<f64>();
    weights.position(|weight| {
        ticket -= weight;
        ticket < 0.0
    })
}
