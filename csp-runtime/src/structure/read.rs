//! From the rows of a flat model to [`Expressions`].

use std::any::Any;
use std::collections::HashSet;

use super::affine::Affine;
use super::expressions::{Definition, Expressions, Row, Test};
use crate::constraints::abs::distance::Distance;
use crate::constraints::linear::equal::Equal;
use crate::engine::Condition;
use crate::model::flat::{Body, Constraint, FlatModel, Function, Head, Meaning};
use crate::store::{Alarm, Atom, DeclaredBounds, IntSet, LIMIT, Relation, Var, VarId};

/// The rows between two looks at the alarm: about a millisecond.
pub(super) const ROWS_BETWEEN_LOOKS: usize = 4096;
/// How many operands may be read to see that an equation is no circle. Beyond that it stays a row.
const LONGEST_WALK: usize = 1 << 16;
/// A longer clause fits no structure, so nothing is gained by a copy of it for each conjunct.
const LONGEST_SPLIT: usize = 3;

struct Reader {
    model: Expressions,
    has_opaque: bool,
    /// The successors and the starts, which the searches set.
    is_anchor: Vec<bool>,
}

/// `None` if a number is too large, a domain is empty, or the alarm rings.
pub fn read(flat: FlatModel, assumptions: &[Atom], alarm: &Alarm) -> Option<Expressions> {
    let FlatModel { domains, mut rows, directives, .. } = flat;
    let (count, objective) = (domains.bounds.len(), directives.objective);
    let mut model = Expressions {
        domains,
        definitions: (0..count).map(|_| None).collect(),
        rows: Vec::new(),
        globals: Vec::new(),
        cost: objective.map(|objective| objective.cost.into()).unwrap_or_default(),
        has_cost: objective.is_some(),
        outputs: directives.outputs,
        is_decision: vec![false; count],
        is_unknown: Vec::new(),
    };
    directives.decisions.iter().for_each(|x| model.is_decision[x.id().index()] = true);
    let (mut reader, mut read) = (Reader { model, has_opaque: false, is_anchor: vec![false; count] }, 0_usize);
    while let Some((head, body)) = rows.pop() {
        read += if matches!(body, Body::Other(_)) { 64 } else { 1 };
        if read >= ROWS_BETWEEN_LOOKS && (std::mem::take(&mut read), alarm.has_rung()).1 {
            return None;
        }
        reader.row(head, body)?;
    }
    let required = assumptions.iter().copied().chain(objective.map(|objective| objective.defined));
    reader.model.rows.extend(required.map(|atom| Row::always(Test::Clause(vec![atom]))));
    let Reader { model, has_opaque, .. } = &mut reader;
    model.is_unknown =
        (0..count as u32).map(|x| *has_opaque && model.is_open(VarId(x)) && !model.is_decision[x as usize]).collect();
    model.is_unknown.resize(model.len(), false);
    let declared = model.domains.bounds.clone();
    reader.split_conjunctions();
    reader.narrow()?;
    reader.solve_equations(&declared, alarm)?;
    reader.open_cost()?;
    reader.split_maxima()?;
    Some(reader.model)
}

impl Reader {
    fn variable(&mut self, bounds: (i64, i64), definition: Option<Definition>) -> VarId {
        self.is_anchor.push(false);
        self.model.add_variable(bounds, definition)
    }

    fn row(&mut self, head: Head, body: Body) -> Option<()> {
        match body {
            Body::Linear(sum, _, _) if head.defines != VarId::ZERO => {
                self.model.definitions[head.defines.index()] =
                    Some(Box::new(Definition::Sum(Affine::of(&sum)?.without(head.defines))));
            }
            Body::Linear(sum, relation, _) => self.test(head.condition, Test::Linear(Affine::of(&sum)?, relation)),
            Body::Clause(atoms) => self.test(head.condition, Test::Clause(atoms)),
            Body::Generated { .. } => self.has_opaque = true,
            Body::Other(constraint) => self.constraint(head, &*constraint),
        }
        Some(())
    }

    fn test(&mut self, Condition { atom, is_reified }: Condition, test: Test) {
        if is_reified {
            self.model.definitions[atom.var.index()] = Some(Box::new(Definition::Truth(test)));
        } else {
            self.model.rows.push(Row { guard: atom, test });
        }
    }

    fn constraint(&mut self, head: Head, constraint: &dyn Constraint) {
        // These two propagators are their own rows.
        let meaning = if let Some(&Equal(x, y)) = (constraint as &dyn Any).downcast_ref() {
            return self.test(head.condition, Test::Linear(Affine::difference(x, y), Relation::Equal));
        } else if let Some(&Distance { x, y, result, .. }) = (constraint as &dyn Any).downcast_ref() {
            Meaning::function(result, Function::Distance(x, y))
        } else {
            constraint.meaning()
        };
        let anchors: Vec<Var> = match &meaning {
            Meaning::Circuit { next, .. } => next.clone(),
            Meaning::Machine(tasks, _) | Meaning::Boxes(tasks, _) => tasks.iter().map(|task| task.start).collect(),
            Meaning::Resource(usages, _) => usages.iter().map(|usage| usage.0.start).collect(),
            _ => Vec::new(),
        };
        anchors.iter().for_each(|x| self.is_anchor[x.id().index()] = true);
        match meaning {
            Meaning::Redundant => {}
            Meaning::Functions(functions) => {
                functions.into_iter().for_each(|(x, function)| self.function(head, x, function))
            }
            Meaning::Member(x, set) => self.test(head.condition, Test::Member(x, set)),
            Meaning::Distinct(xs) => self.test(head.condition, Test::Distinct(xs)),
            Meaning::Table(xs, rows) => self.test(head.condition, Test::Table(xs, rows)),
            global if !anchors.is_empty() && head.condition == Condition::ALWAYS => self.model.globals.push(global),
            _ => self.has_opaque = true,
        }
    }

    /// A result that was not made for its function equals a new variable that is.
    fn function(&mut self, head: Head, result: Var, function: Function) {
        if result == head.defines.into() && head.defines != VarId::ZERO {
            self.model.definitions[head.defines.index()] = Some(Box::new(Definition::Function(function)));
            return;
        }
        let bounds = match &function {
            Function::Max(xs) => {
                xs.iter().map(|&x| self.model.bounds(x)).fold((-LIMIT, -LIMIT), |a, b| (a.0.max(b.0), a.1.max(b.1)))
            }
            Function::Weight(atoms) => (0, atoms.iter().map(|atom| atom.0).sum()),
            _ => (-LIMIT, LIMIT),
        };
        let own = self.variable(bounds, Some(Definition::Function(function)));
        self.model.rows.push(Row::always(Test::Linear(Affine::difference(own.into(), result), Relation::Equal)));
    }

    /// Turns `p || (q && r)` into a row for `p || q` and one for `p || r`, and a lone truth into its test.
    fn split_conjunctions(&mut self) {
        let model = &mut self.model;
        let (mut room, mut open) = (4 * (model.rows.len() + model.len()), std::mem::take(&mut model.rows));
        open.reverse();
        while let Some(row) = open.pop() {
            match conjuncts(model, &row).filter(|rows| rows.len() <= room) {
                Some(rows) => {
                    room -= rows.len();
                    open.extend(rows);
                }
                None => model.rows.push(row),
            }
        }
    }

    /// Puts the rows on one free variable into its domain, and makes an atom on a defined one a linear row.
    fn narrow(&mut self) -> Option<()> {
        let model = &mut self.model;
        for mut row in std::mem::take(&mut model.rows) {
            let narrowed = match &mut row.test {
                Test::Clause(atoms)
                    if row.guard == Atom::TRUE
                        && !atoms.is_empty()
                        && atoms.iter().all(|atom| atom.var == atoms[0].var) =>
                {
                    Some((atoms[0].var, atoms.iter().fold(IntSet::default(), |set, atom| set.union(&atom.accepted()))))
                }
                Test::Member(x, set) if row.guard == Atom::TRUE => Some((x.id(), set.map(|value| x.inner(value)))),
                _ => None,
            };
            match narrowed {
                Some((x, set)) if model.definition(x).is_none() => {
                    model.domains.narrow(x, &set, &mut IntSet::intersection).then_some(())?;
                }
                Some((x, set)) if !matches!(model.definition(x), Some(Definition::Truth(_))) => {
                    self::confine(model, Var::from(x).into(), &set)?
                }
                _ => model.rows.push(row),
            }
        }
        Some(())
    }

    /// Makes `x == f(..)` the definition of `x`, and its domain a row.
    fn solve_equations(&mut self, declared: &[(i64, i64)], alarm: &Alarm) -> Option<()> {
        let (mut is_read, mut arrays) = (vec![false; self.model.len()], HashSet::new());
        for definition in self.model.definitions.iter().flatten() {
            let is_new = !matches!(&**definition, Definition::Function(Function::Item(_, cells)) if !arrays.insert(cells.as_ptr()));
            definition.uses(is_new, &mut |it| is_read[it.var().index()] = true);
        }
        // The short ones first, since they leave no choice of the variable.
        let (short, long): (Vec<Row>, Vec<Row>) = std::mem::take(&mut self.model.rows)
            .into_iter()
            .partition(|row| row.linear().is_none_or(|it| it.0.terms.len() <= 2));
        for (at, row) in short.into_iter().chain(long).enumerate() {
            let Some((sum, Relation::Equal)) = row.linear() else {
                self.model.rows.push(row);
                continue;
            };
            if at.is_multiple_of(64) && alarm.has_rung() {
                return None;
            }
            let defined = self.subject(sum, declared).filter(|&x| !is_read[x.index()] || !self.is_circle(sum, x));
            match defined {
                Some(x) => {
                    sum.variables().for_each(|y| is_read[y.index()] |= y != x);
                    self.define(x, sum)?;
                }
                None => self.model.rows.push(row),
            }
        }
        Some(())
    }

    /// The variable that an equation is best solved for.
    fn subject(&self, sum: &Affine, declared: &[(i64, i64)]) -> Option<VarId> {
        let model = &self.model;
        // `van[a] == van[b]` ties two of a kind, and Booleans that add up are a choice.
        let is_tie = matches!(*sum.terms, [(a, x), (b, y)]
            if a == -b && sum.constant == 0 && declared[x.index()] == declared[y.index()] && model.is_open(x) && model.is_open(y));
        let is_candidate = |&&(a, x): &&(i64, VarId)| {
            a.abs() == 1
                && model.is_open(x)
                && !self.is_anchor[x.index()]
                && (sum.terms.len() == 2 || !model.is_two_valued(x))
        };
        let width = |x: &VarId| (declared[x.index()].1.abs_diff(declared[x.index()].0), *x);
        sum.terms.iter().filter(is_candidate).map(|term| term.1).max_by_key(width).filter(|_| !is_tie)
    }

    /// Whether the other terms of `sum` may depend on `x`.
    fn is_circle(&self, sum: &Affine, x: VarId) -> bool {
        let (mut open, mut seen, mut steps) =
            (sum.variables().filter(|&y| y != x).collect::<Vec<_>>(), HashSet::new(), 0);
        while let Some(y) = open.pop() {
            steps += 1;
            if y == x || steps > LONGEST_WALK {
                return true;
            } else if let Some(definition) = self.model.definition(y).filter(|_| seen.insert(y)) {
                definition.uses(true, &mut |it| open.push(it.var()));
            }
        }
        false
    }

    /// Defines `x` by `sum == 0`, in which its coefficient is 1 or -1.
    fn define(&mut self, x: VarId, sum: &Affine) -> Option<()> {
        let others = sum.clone().without(x);
        let value = if sum.coefficient(x) > 0 { others.negated() } else { others };
        let domain = self.model.domains.domain(x);
        if domain.runs().len() > 1 {
            self.model.rows.push(Row::always(Test::Member(x.into(), domain)));
        } else {
            confine(&mut self.model, value.clone(), &domain)?;
        }
        self.model.definitions[x.index()] = Some(Box::new(Definition::Sum(value)));
        Some(())
    }

    /// Writes the cost out, and gives each maximum in it a free variable that is at least every operand. So
    /// `minimize max(ends)` reads like a makespan with a row for each task.
    fn open_cost(&mut self) -> Option<()> {
        self.define_cost()?;
        let (mut open, mut cost, mut steps) =
            (self.model.cost.terms.to_vec(), Affine::number(self.model.cost.constant), 0);
        while let Some((factor, x)) = open.pop() {
            steps += 1;
            match self.model.definition(x) {
                Some(Definition::Sum(inner)) if steps < 4 * self.model.len() => {
                    cost.add_number(factor, inner.constant)?;
                    inner.terms.iter().try_for_each(|&(a, y)| a.checked_mul(factor).map(|a| open.push((a, y))))?;
                }
                Some(Definition::Function(Function::Max(_))) if factor > 0 => {
                    let ceiling = self.variable(self.model.bounds(x.into()), None);
                    self.model.rows.push(Row::always(Test::Linear(
                        Affine::difference(x.into(), ceiling.into()),
                        Relation::AtMost,
                    )));
                    cost.terms.push((factor, ceiling));
                }
                _ => cost.terms.push((factor, x)),
            }
        }
        crate::sort::unstable_by_key(&mut cost.terms, |term| term.1);
        let merged = cost
            .terms
            .chunk_by(|a, b| a.1 == b.1)
            .map(|same| Some((same.iter().try_fold(0_i64, |sum, term| sum.checked_add(term.0))?, same[0].1)));
        self.model.cost = Affine { terms: merged.collect::<Option<_>>()?, constant: cost.constant };
        Some(())
    }

    /// If the cost is a variable that one long inequality bounds, puts that bound in its place.
    fn define_cost(&mut self) -> Option<()> {
        let [(factor, x)] = *self.model.cost.terms else { return Some(()) };
        let is_bound = |row: &&Row| {
            row.linear().is_some_and(|(sum, relation)| relation == Relation::AtMost && sum.coefficient(x) == -factor)
        };
        let mut bounds = self.model.rows.iter().filter(is_bound).filter_map(Row::linear);
        if let (Some((sum, _)), None) = (bounds.next(), bounds.next())
            && sum.terms.len() > 3
            && self.model.is_open(x)
        {
            let mut cost = sum.clone().without(x);
            cost.add_number(1, self.model.cost.constant)?;
            self.model.cost = cost;
        }
        Some(())
    }

    /// Turns `max(xs) <= e` into a row for each of `xs`.
    fn split_maxima(&mut self) -> Option<()> {
        let model = &mut self.model;
        let mut open = std::mem::take(&mut model.rows);
        open.reverse();
        let mut room = 4 * (open.len() + model.len());
        while let Some(row) = open.pop() {
            let Some((sum, factor, x, operands)) = splittable(model, &row).filter(|it| it.3.len() <= room) else {
                model.rows.push(row);
                continue;
            };
            room -= operands.len();
            let rest = sum.without(x);
            for &operand in operands {
                open.push(Row {
                    guard: row.guard,
                    test: Test::Linear(rest.clone().plus(factor, &operand.into())?, Relation::AtMost),
                });
            }
        }
        Some(())
    }
}

/// The rows that a short clause comes to, if it has a conjunction among its atoms or is one truth.
fn conjuncts(model: &Expressions, row: &Row) -> Option<Vec<Row>> {
    let Test::Clause(atoms) = &row.test else { return None };
    let rows = |(at, &atom): (usize, &Atom)| match (model.definition(atom.var)?, atom.accepts(0), atom.accepts(1)) {
        (Definition::Truth(Test::Clause(denied)), true, false) => {
            let with = |&other: &Atom| Row {
                guard: row.guard,
                test: Test::Clause([&atoms[..at], &[!other], &atoms[at + 1..]].concat()),
            };
            Some(denied.iter().map(with).collect())
        }
        (Definition::Truth(test), false, true) if atoms.len() == 1 => {
            Some(vec![Row { guard: row.guard, test: test.clone() }])
        }
        _ => None,
    };
    let mut ways = atoms.iter().enumerate().filter(|_| atoms.len() <= LONGEST_SPLIT).filter_map(rows);
    // With two conjunctions it is a choice between them, and each row would still be one.
    ways.next().filter(|_| ways.next().is_none())
}

/// A short sum that is at most 0, with the coefficient, the variable and the operands of a maximum in it.
fn splittable<'a>(model: &'a Expressions, row: &Row) -> Option<(Affine, i64, VarId, &'a [Var])> {
    let Test::Linear(sum, relation) = &row.test else { return None };
    let is_cell = |x: VarId| matches!(model.definition(x), Some(Definition::Function(Function::Item(..))));
    let (factor, x, operands) = sum.terms.iter().take(3).find_map(|&(a, x)| match model.definition(x) {
        Some(Definition::Function(Function::Max(xs))) if sum.terms.len() <= 3 => Some((a, x, &xs[..])),
        _ => None,
    })?;
    match relation {
        Relation::AtMost if factor > 0 => Some((sum.clone(), factor, x, operands)),
        // As in `time[next] == max(open, arrival)`. The searches take the least time, which is that.
        Relation::Equal if row.guard != Atom::TRUE || sum.variables().any(is_cell) => {
            Some((if factor > 0 { sum.clone() } else { sum.negated() }, factor.abs(), x, operands))
        }
        _ => None,
    }
}

/// Adds the rows that `value` is in `set`, unless its bounds see to that.
fn confine(model: &mut Expressions, value: Affine, set: &IntSet) -> Option<()> {
    let ((least, most), (lo, hi)) = (value.range(model.declared()), set.bounds()?);
    let mut add = |mut sum: Affine, bound: i64, relation| {
        sum.add_number(-1, bound).map(|()| model.rows.push(Row::always(Test::Linear(sum, relation))))
    };
    if lo == hi {
        return add(value, lo, Relation::Equal);
    }
    if most > hi.into() {
        add(value.clone(), hi, Relation::AtMost)?;
    }
    if least < lo.into() {
        add(value.negated(), -lo, Relation::AtMost)?;
    }
    match (set.runs(), &*value.terms) {
        ([_], _) => {}
        (&[(_, below), (above, _)], _) if below + 2 == above => add(value, below + 1, Relation::NotEqual)?,
        (_, terms) => model.rows.push(Row::always(Test::Member(terms.first()?.1.into(), set.clone()))),
    }
    Some(())
}
