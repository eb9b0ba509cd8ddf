//! Variables that can be moved without breaking a row: unused ones, and those whose best value is known.
//!
//! A row *locks* a variable in each direction in which moving it could break the row.

use std::collections::HashSet;

use super::{Kind, Linear, Presolver, Variables};
use crate::engine::{Condition, Keeps, Reduction};
use crate::model::flat::Operand;
use crate::store::{Atom, DeclaredBounds, Op, Relation, Var, VarId};

#[derive(Clone, Copy)]
struct Locks {
    /// Downward and upward: how many, and the row of the last.
    counts: [u32; 2],
    rows: [u32; 2],
    /// No row minds a move in that direction that goes no further than this.
    limits: [i64; 2],
    /// Whether more than sums and clauses reads it.
    is_seen: bool,
}

struct Census(Vec<Locks>);

impl Census {
    fn lock(&mut self, x: VarId, is_upward: bool, limit: i64, row: usize) {
        let (locks, direction) = (&mut self.0[x.index()], usize::from(is_upward));
        locks.counts[direction] += 1;
        locks.rows[direction] = row as u32;
        locks.limits[direction] = if is_upward { locks.limits[1].min(limit) } else { locks.limits[0].max(limit) };
    }

    fn forbid(&mut self, x: VarId, is_upward: bool, row: usize) {
        self.lock(x, is_upward, if is_upward { i64::MIN } else { i64::MAX }, row);
    }

    fn lock_both(&mut self, x: VarId, row: usize) {
        self.forbid(x, false, row);
        self.forbid(x, true, row);
    }

    /// For an atom that had better be true.
    fn want(&mut self, atom: Atom, row: usize) {
        match atom.op {
            Op::Ge | Op::Le => self.lock(atom.var, atom.op == Op::Le, atom.value, row),
            Op::Eq | Op::Ne => self.lock_both(atom.var, row),
        }
    }

    /// Each variable may go as far as lets the row hold whatever the others do.
    fn lock_inequality(&mut self, linear: &Linear, variables: &Variables, row: usize) {
        let excess = linear.range(variables).1;
        for &(a, x) in &linear.terms {
            let (lo, hi) = variables.declared()[x.index()];
            let limit = i128::from(if a > 0 { hi } else { lo }) + (-excess).div_euclid(a.abs()) * a.signum();
            self.lock(x, a > 0, limit.clamp(i64::MIN.into(), i64::MAX.into()) as i64, row);
        }
    }

    /// Whether this row is all that reads `x`.
    fn is_private(&self, x: VarId, row: usize) -> bool {
        let Locks { counts, rows, is_seen, .. } = self.0[x.index()];
        counts == [1, 1] && rows == [row as u32; 2] && !is_seen
    }
}

/// No row.
const NOWHERE: usize = u32::MAX as usize;

impl Presolver {
    pub(super) fn use_dominance(&mut self) {
        // The rows must be about the variables that are left.
        if !self.variables.is_settled() {
            return;
        }
        let census = self.census(None);
        self.drop_unused(&census);
        if self.keeps == Keeps::Optimum {
            let mut census = self.falling_cost(&census).map_or(census, |row| self.census(Some(row)));
            self.model.directives.objective.inspect(|it| census.forbid(it.cost.id(), !it.cost.is_negated(), NOWHERE));
            self.fix_dominated(&census);
        }
    }

    /// `falling` is what [`Self::falling_cost`] gives.
    fn census(&mut self, falling: Option<(usize, VarId, i128)>) -> Census {
        let free = Locks { counts: [0; 2], rows: [0; 2], limits: [i64::MIN, i64::MAX], is_seen: false };
        let (mut census, mut arrays) = (Census(vec![free; self.variables.len()]), HashSet::new());
        for (at, row) in self.rows.iter_mut().enumerate() {
            let Condition { atom, is_reified } = row.head.condition;
            match &row.kind {
                Kind::Linear(linear) if linear.relation == Relation::AtMost && !is_reified => {
                    census.lock_inequality(linear, &self.variables, at)
                }
                Kind::Linear(linear) if falling.is_some_and(|falling| falling.0 == at) => {
                    let (_, cost, sign) = falling.unwrap_or_default();
                    census.lock_both(cost, at);
                    linear.terms.iter().for_each(|&(a, x)| census.forbid(x, a * sign > 0, at));
                }
                Kind::Linear(linear) => linear.terms.iter().for_each(|term| census.lock_both(term.1, at)),
                Kind::Clause(atoms) if is_reified => atoms.iter().for_each(|atom| census.lock_both(atom.var, at)),
                Kind::Clause(atoms) => atoms.iter().for_each(|&atom| census.want(atom, at)),
                Kind::Gone => continue,
                Kind::Opaque(..) | Kind::Other(_) => row.visit(&mut |operand| match operand {
                    Operand::Var(x) => census.lock_both(x.id(), NOWHERE),
                    Operand::Atom(&mut Atom { var: x, .. }) | Operand::Pinned(x) => census.lock_both(x, NOWHERE),
                    Operand::Array(xs) if arrays.insert(xs.as_ptr()) => {
                        xs.iter().for_each(|x| census.lock_both(x.id(), NOWHERE))
                    }
                    Operand::Array(_) | Operand::Unknown => {}
                }),
            }
            if is_reified { census.lock_both(atom.var, at) } else { census.want(!atom, at) }
        }
        Self::visit_directives(&mut self.model.directives, &mut |operand| match operand {
            Operand::Var(x) => census.0[x.id().index()].is_seen = true,
            Operand::Atom(atom) => census.lock_both(atom.var, NOWHERE),
            _ => {}
        });
        census
    }

    /// Drops truths that nothing reads, and turns a sum that only has to stay within bounds into an inequality.
    fn drop_unused(&mut self, census: &Census) {
        for at in 0..self.rows.len() {
            let (row, variables) = (&mut self.rows[at], &mut self.variables);
            let (truth, is_private) = (row.head.condition.atom, |x| census.is_private(x, at));
            let unused = match &mut row.kind {
                Kind::Linear(_) | Kind::Clause(_) if row.head.condition.is_reified => {
                    let is_unused = is_private(truth.var) && variables.is_two_valued(truth.var);
                    is_unused.then(|| row.kind = Kind::Gone).map(|()| truth.var)
                }
                Kind::Linear(linear) if linear.relation == Relation::Equal && truth == Atom::TRUE => {
                    let is_slack =
                        |&(a, x): &(i128, VarId)| a.abs() == 1 && is_private(x) && variables.domains.set(x).is_none();
                    linear.terms.iter().rposition(is_slack).and_then(|position| {
                        let (slack, mut rest) = (linear.terms[position], linear.clone());
                        rest.terms.remove(position);
                        let ((least, greatest), (lo, hi)) =
                            (rest.range(variables), variables.bounds(-super::linear::signed(slack)));
                        rest.relation = Relation::AtMost;
                        if least >= lo.into() {
                            rest.constant -= i128::from(hi);
                        } else if greatest <= hi.into() {
                            rest.constant -= i128::from(lo) - 1;
                            rest.negate();
                        } else {
                            return None;
                        }
                        *linear = rest;
                        Some(slack.1)
                    })
                }
                _ => None,
            };
            if let Some(x) = unused {
                self.fix(x, false, Reduction::UnusedVariable);
            }
        }
    }

    fn fix(&mut self, x: VarId, to_greatest: bool, reduction: Reduction) {
        let (lo, hi) = self.variables.declared()[x.index()];
        if lo < hi {
            self.variables.require(x.eq(if to_greatest { hi } else { lo }));
            self.note(reduction);
        }
    }

    /// If the cost is a sum that can take up any fall of its terms: that row, the cost's variable, and the sign with
    /// which the other terms add up to the cost.
    fn falling_cost(&self, census: &Census) -> Option<(usize, VarId, i128)> {
        let cost = self.model.directives.objective?.cost;
        let Locks { counts, rows: [at, other], .. } = census.0[cost.id().index()];
        let row = self
            .rows
            .get(at as usize)
            .filter(|row| counts == [1, 1] && at == other && row.head.condition == Condition::ALWAYS)?;
        let Kind::Linear(linear @ Linear { relation: Relation::Equal, .. }) = &row.kind else { return None };
        let &(own, x) = linear.terms.iter().find(|term| term.1 == cost.id() && term.0.abs() == 1)?;
        let sign = if cost.is_negated() { own } else { -own };
        let others = linear.terms.iter().filter(|term| term.1 != x).map(|&(a, y)| (a * sign, y)).collect();
        let least = Linear { terms: others, constant: linear.constant * sign, ..*linear }.range(&self.variables).0;
        let floor = self.variables.bounds(cost).0 - cost.offset();
        (least >= floor.into() && self.variables.domains.set(x).is_none()).then_some((at as usize, x, sign))
    }

    fn fix_dominated(&mut self, census: &Census) {
        let mut is_moved = vec![false; self.variables.len()];
        for (x, locks) in (0..).map(VarId).zip(&census.0).skip(1) {
            if self.variables.is_merged(x) || is_moved[x.index()] || self.variables.value(Var::from(x)).is_some() {
                continue;
            }
            let ((lo, hi), [down, up]) = (self.variables.declared()[x.index()], locks.limits);
            if down <= lo || up >= hi {
                self.fix(x, down > lo, Reduction::DominatedVariable);
                is_moved[x.index()] = true;
                continue;
            } else if (down < hi || up > lo) && self.variables.domains.set(x).is_none() {
                self.variables.require(if down < hi { x.le(down) } else { x.ge(up) });
                is_moved[x.index()] = true;
                continue;
            }
            // If all that needs an atom is the clause of it and one other, it can be false whenever that is true.
            for direction in (0..2).filter(|&direction| locks.counts[direction] == 1) {
                let Some(row) = self.rows.get(locks.rows[direction] as usize) else { continue };
                if let Kind::Clause(atoms) = &row.kind
                    && let [a, b] = **atoms
                    && !row.head.condition.is_reified
                    // One about a value locks both ways, and this may not be the way that makes it false.
                    && [a, b].iter().all(|atom| matches!(atom.op, Op::Ge | Op::Le))
                    && !is_moved[a.var.index()]
                    && !is_moved[b.var.index()]
                    && self.variables.merge_truths(a, !b)
                {
                    (is_moved[a.var.index()], is_moved[b.var.index()]) = (true, true);
                }
            }
        }
    }
}
