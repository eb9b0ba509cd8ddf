//! What follows from one linear row: bounds, smaller coefficients, a simpler form, or an equal variable.

use super::{Kind, Linear, Presolver, Row, Variables};
use crate::engine::{Condition, Reduction};
use crate::model::flat::{Body, Head, Rows};
use crate::sort;
use crate::store::{Atom, DeclaredBounds, Op, Relation, Sum, Var, VarId, gcd};

impl Linear {
    fn sum(&self) -> Sum {
        Sum { terms: self.terms.iter().copied().collect(), constant: self.constant, overflowed: false }
    }

    /// Makes it say the opposite.
    pub(super) fn negate(&mut self) {
        match self.relation {
            Relation::AtMost => {
                self.terms.iter_mut().for_each(|term| term.0 = -term.0);
                self.constant = 1 - self.constant;
            }
            Relation::Equal => self.relation = Relation::NotEqual,
            Relation::NotEqual => self.relation = Relation::Equal,
        }
    }

    /// The least and the greatest value of the terms and the constant.
    pub(super) fn range(&self, variables: &Variables) -> (i128, i128) {
        self.terms.iter().fold((self.constant, self.constant), |(least, greatest), &(a, x)| {
            let (lo, hi) = variables.declared()[x.index()];
            let (p, q) = (a * i128::from(lo), a * i128::from(hi));
            (least + p.min(q), greatest + p.max(q))
        })
    }

    /// Gives each open, unmerged variable one term, in order.
    fn normalise(&mut self, variables: &mut Variables) {
        for (a, x) in &mut self.terms {
            if variables.is_merged(*x) {
                let view = variables.view((*x).into());
                self.constant += *a * i128::from(view.offset());
                (*a, *x) = (if view.is_negated() { -*a } else { *a }, view.id());
            }
            if let Some(value) = variables.value((*x).into()) {
                self.constant += std::mem::take(a) * i128::from(value);
            }
        }
        if !self.terms.is_sorted_by(|a, b| a.1 < b.1) {
            sort::unstable_by_key(&mut self.terms, |term| term.1);
            self.terms.dedup_by(|later, first| {
                first.0 += if later.1 == first.1 { later.0 } else { 0 };
                later.1 == first.1
            });
        }
        self.terms.retain(|term| term.0 != 0);
    }

    /// Divides by the greatest common divisor, unless an equation's constant has no such factor.
    fn divide(&mut self) -> bool {
        let divisor =
            self.terms.iter().fold(0, |divisor, term| if divisor == 1 { 1 } else { gcd(term.0.abs(), divisor) });
        let divides = divisor > 1 && (self.relation == Relation::AtMost || self.constant % divisor == 0);
        if divides {
            self.terms.iter_mut().for_each(|term| term.0 /= divisor);
            self.constant = -(-self.constant).div_euclid(divisor);
        }
        divides
    }

    /// For an inequality that can be broken by at most `excess`: one step of a variable need make up no more.
    fn tighten(&mut self, excess: i128, variables: &Variables) -> bool {
        let mut has_changed = false;
        for (a, x) in self.terms.iter_mut().filter(|term| term.0.abs() > excess) {
            let (lo, hi) = variables.declared()[x.index()];
            self.constant += (*a - excess * a.signum()) * i128::from(if *a > 0 { hi } else { lo });
            (*a, has_changed) = (excess * a.signum(), true);
        }
        has_changed
    }

    /// Narrows the variables of a row that must hold, given its range.
    fn propagate(&self, (least, greatest): (i128, i128), variables: &mut Variables) {
        let (rise, fall) = (-least, if self.relation == Relation::Equal { greatest } else { i128::MAX });
        for &(a, x) in &self.terms {
            let (lo, hi) = variables.declared()[x.index()];
            let (up, down) = if a > 0 { (rise, fall) } else { (fall, rise) };
            let width = a.abs() * i128::from(hi.abs_diff(lo));
            if width > up {
                variables.require(x.le((i128::from(lo) + up / a.abs()) as i64));
            }
            if width > down {
                variables.require(x.ge((i128::from(hi) - down / a.abs()) as i64));
            }
        }
    }

    /// Adds it to the rows of a flat model, in which a truth is a `>=` and only an equation's is a `!=`'s.
    pub(super) fn unload(mut self, head: Head, variables: &Variables, rows: &mut Rows) {
        let Condition { atom, is_reified } = head.condition;
        let mut push = |condition, linear: &Self| {
            rows.push(Head { condition, ..head }, Body::Linear(linear.sum(), linear.relation, None));
        };
        if !is_reified || atom.op == Op::Ge && variables.is_two_valued(atom.var) && self.relation != Relation::NotEqual
        {
            return push(head.condition, &self);
        }
        push(Condition::implied(atom), &self);
        self.negate();
        push(Condition::implied(!atom), &self);
    }
}

/// The atom that a term is below its greatest value.
fn relieved((a, x): (i128, VarId), variables: &Variables) -> Atom {
    let (lo, hi) = variables.declared()[x.index()];
    if a > 0 { x.le(hi - 1) } else { x.ge(lo + 1) }
}

pub(super) fn simplify(row: &mut Row, variables: &mut Variables) {
    let (Kind::Linear(linear), condition) = (&mut row.kind, &mut row.head.condition) else { return };
    condition.atom = variables.atom(condition.atom);
    match (condition.atom, condition.is_reified) {
        (Atom::FALSE, false) => return decide(row, vec![Atom::TRUE]),
        (Atom::FALSE, true) => {
            linear.negate();
            *condition = Condition::ALWAYS;
        }
        (Atom::TRUE, _) => *condition = Condition::ALWAYS,
        _ => {}
    }
    linear.normalise(variables);
    let mut is_tighter = linear.divide();
    let (least, greatest) = linear.range(variables);
    let decided = if linear.terms.len() <= 1 || least > 0 || greatest <= 0 || linear.relation != Relation::AtMost {
        linear.sum().as_atom(linear.relation, least - linear.constant, greatest - linear.constant)
    } else {
        None
    };
    if let Some(atom) = decided {
        return decide(row, vec![atom]);
    }
    if *condition == Condition::ALWAYS && linear.relation == Relation::Equal && linear.terms.len() == 2 {
        let pair = linear.sum().as_difference(linear.constant);
        if pair.is_some_and(|(x, y)| variables.merge(x, y)) {
            row.kind = Kind::Gone;
            return;
        }
    }
    let stated =
        (*condition == Condition::ALWAYS && linear.relation != Relation::NotEqual).then_some((least, greatest));
    if linear.relation == Relation::AtMost && linear.terms.iter().all(|term| term.0.abs() >= greatest) {
        let atoms = linear.terms.iter().map(|&term| relieved(term, variables)).collect();
        return decide(row, atoms);
    } else if linear.relation == Relation::AtMost && linear.tighten(greatest, variables) {
        is_tighter = true;
    } else if let Some(range) = stated {
        linear.propagate(range, variables);
    }
    if is_tighter {
        variables.has_changed = true;
        variables.report.note(Reduction::TightenedConstraint);
    }
    if stated.is_some() && linear.relation == Relation::AtMost && !variables.is_closed {
        extract_condition(linear, condition, variables);
    }
}

/// Turns a row into the clause that says the same.
fn decide(row: &mut Row, mut atoms: Vec<Atom>) {
    if !row.head.condition.is_reified {
        atoms.push(!std::mem::replace(&mut row.head.condition, Condition::ALWAYS).atom);
    }
    row.kind = Kind::Clause(atoms);
}

/// Makes a big-M row conditional, so that its M follows the bounds and a difference is seen as one.
fn extract_condition(linear: &mut Linear, condition: &mut Condition, variables: &Variables) {
    let excess = linear.range(variables).1;
    let mut switches = (0..linear.terms.len()).filter(|&at| linear.terms[at].0.abs() >= excess);
    let (Some(at), None) = (switches.next(), switches.next()) else { return };
    if variables.is_two_valued(linear.terms[at].1) && excess > 0 && linear.terms.len() > 2 {
        let (a, x) = linear.terms.remove(at);
        let (lo, hi) = variables.declared()[x.index()];
        linear.constant += a * i128::from(if a > 0 { hi } else { lo });
        *condition = Condition::implied(!relieved((a, x), variables));
    }
}

impl Presolver {
    /// Where `x == a * y + b`, puts that for `x` in the other sums, so that their common factors show.
    pub(super) fn substitute_multiples(&mut self) {
        // For each such `x`: its row, `a`, `y` and `b`.
        let mut multiples: Vec<Option<(usize, i128, VarId, i128)>> = Vec::new();
        let mut is_taken = vec![false; self.variables.len()];
        for (index, row) in self.rows.iter().enumerate().filter(|entry| entry.1.head.condition == Condition::ALWAYS) {
            let Kind::Linear(Linear { terms, constant, relation: Relation::Equal }) = &row.kind else { continue };
            let &[first, second] = terms.as_slice() else { continue };
            let ((sign, x), (a, y)) = if first.0.abs() == 1 { (first, second) } else { (second, first) };
            multiples.resize(self.variables.len(), None);
            if sign.abs() == 1 && a.abs() > 1 && !is_taken[x.index()] && multiples[y.index()].is_none() {
                (is_taken[x.index()], is_taken[y.index()]) = (true, true);
                multiples[x.index()] = Some((index, -sign * a, y, -sign * constant));
            }
        }
        for (index, row) in self.rows.iter_mut().enumerate().filter(|_| !multiples.is_empty()) {
            let multiple = |x: VarId| multiples[x.index()].filter(|multiple| multiple.0 != index);
            let Kind::Linear(linear) = &mut row.kind else { continue };
            // A difference is worth more as it is.
            let is_difference = linear.terms.len() == 2 && linear.relation != Relation::Equal;
            if is_difference || linear.terms.iter().all(|term| multiple(term.1).is_none()) {
                continue;
            }
            let mut changed = linear.clone();
            let fits = changed.terms.iter_mut().try_for_each(|term| {
                if let Some((_, a, y, b)) = multiple(term.1) {
                    changed.constant = changed.constant.checked_add(term.0.checked_mul(b)?)?;
                    *term = (term.0.checked_mul(a)?, y);
                }
                Some(())
            });
            if fits.is_some() && self.variables.is_modest(&changed.terms, changed.constant) {
                changed.normalise(&mut self.variables);
                (*linear, self.variables.has_changed) = (changed, true);
            }
        }
    }
}

/// The view that a term is, for a coefficient of 1 or -1.
pub(super) fn signed((a, x): (i128, VarId)) -> Var {
    if a > 0 { x.into() } else { -Var::from(x) }
}
