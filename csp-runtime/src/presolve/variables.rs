//! The variables under presolve: their domains, and which are views of others.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::Presolver;
use crate::engine::{Presolved, Reduction};
use crate::model::flat::{Operand, Visit, visit_all};
use crate::store::{Atom, DeclaredBounds, Initial, IntSet, Op, Var, VarId};

/// Sums stay below this, so that their variables can be replaced by any view without an overflow.
const MODEST: f64 = 1e33;

pub(super) struct Variables {
    pub domains: Initial,
    /// For each, a view that it equals; itself, unless it is merged.
    views: Vec<Var>,
    /// For each, the greatest offset of a view of it. Past [`i32::MAX`] it cannot be merged.
    reach: Vec<u32>,
    /// Whether it had more than one value at first.
    was_open: Vec<bool>,
    merges: usize,
    merges_before_sweep: usize,
    renamed: usize,
    /// Whether anything has changed that another round could build on.
    pub has_changed: bool,
    pub has_failed: bool,
    /// From now on nothing changes, so that the rows can be brought up to date for good.
    pub is_closed: bool,
    pub report: Presolved,
}

impl DeclaredBounds for Variables {
    fn declared(&self) -> &[(i64, i64)] {
        &self.domains.bounds
    }
}

impl Variables {
    pub fn new(domains: Initial) -> Self {
        let count = domains.bounds.len();
        Self {
            views: (0..count as u32).map(|x| VarId(x).into()).collect(),
            reach: vec![0; count],
            was_open: domains.bounds.iter().map(|(lo, hi)| lo < hi).collect(),
            domains,
            merges: 0,
            merges_before_sweep: 0,
            renamed: 0,
            has_changed: false,
            has_failed: false,
            is_closed: false,
            report: Presolved::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.views.len()
    }

    /// A new variable over `lo..=hi`.
    pub fn add(&mut self, lo: i64, hi: i64) -> VarId {
        let x = VarId(self.len() as u32);
        self.domains.bounds.push((lo, hi));
        self.domains.set_of.push(0);
        self.views.push(x.into());
        self.reach.push(0);
        self.was_open.push(false);
        x
    }

    pub fn is_modest(&self, terms: &[(i128, VarId)], constant: i128) -> bool {
        let size = |&(a, x): &(i128, VarId)| a.unsigned_abs() as f64 * (self.magnitude(x.into()) as f64 + 5e9);
        terms.iter().map(size).sum::<f64>() + (constant.unsigned_abs() as f64) < MODEST
    }

    /// Whether nothing has been merged since the rows were last brought up to date.
    pub fn is_settled(&self) -> bool {
        self.merges == self.merges_before_sweep
    }

    pub fn begin_sweep(&mut self) {
        self.merges_before_sweep = self.merges;
    }

    pub fn is_merged(&self, x: VarId) -> bool {
        self.views[x.index()].id() != x
    }

    /// The view of an unmerged variable that equals `x`.
    pub fn view(&mut self, x: Var) -> Var {
        let mut root = Var::from(x.id());
        while self.is_merged(root.id()) {
            let parent = self.views[root.id().index()];
            // Halving the path keeps later walks short.
            let step = compose(parent, self.views[parent.id().index()]);
            self.views[root.id().index()] = step;
            root = compose(root, step);
        }
        compose(x, root)
    }

    /// `atom` on an unmerged variable, or a constant if its domain decides it.
    pub fn atom(&mut self, Atom { var, op, value }: Atom) -> Atom {
        let x = self.view(var.into());
        self.domains.decided(x.compared(op, value))
    }

    /// Narrows an unmerged variable to `set`. False if nothing may change any more.
    pub fn narrow(&mut self, x: VarId, set: &IntSet) -> bool {
        // A set is copied for each hole, so many holes are left to lowering.
        let is_costly = set.runs().len() > 1 && self.domains.set(x).is_some_and(|old| old.identity().is_some());
        if self.is_closed || is_costly {
            return false;
        }
        let width = |this: &Self| this.declared()[x.index()].1.abs_diff(this.declared()[x.index()].0);
        let before = width(self);
        self.has_failed |= !self.domains.narrow(x, set, &mut IntSet::intersection);
        // A bound that creeps is not worth another round.
        self.has_changed |= before - width(self) > before / 8;
        true
    }

    /// Makes `atom` hold. False if it cannot be put into a domain.
    pub fn require(&mut self, atom: Atom) -> bool {
        let atom = self.atom(atom);
        atom == Atom::TRUE || self.narrow(atom.var, &atom.accepted())
    }

    /// Makes two views one. False if a row must go on saying that they are equal.
    pub fn merge(&mut self, x: Var, y: Var) -> bool {
        if self.is_closed {
            return false;
        }
        let Some((x, y)) = self.checked_view(x).zip(self.checked_view(y)) else { return false };
        let has_large_set = |x: Var| self.domains.set(x.id()).is_some_and(|set| set.identity().is_some());
        if x.id() == y.id() || [x, y].into_iter().any(|x| x.id() == VarId::ZERO || has_large_set(x)) {
            return x == y;
        }
        // The earlier one stays, since search likes the order of declaration.
        let (kept, gone) = if x.id() < y.id() { (x, y) } else { (y, x) };
        self.replace(gone, kept) || self.replace(kept, gone)
    }

    fn checked_view(&mut self, x: Var) -> Option<Var> {
        let root = self.view(x.id().into());
        if x.is_negated() { -root } else { root }.plus(x.offset().into())
    }

    fn replace(&mut self, gone: Var, kept: Var) -> bool {
        let Some(shifted) = kept.plus((-gone.offset()).into()) else { return false };
        let (x, view) = (gone.id(), if gone.is_negated() { -shifted } else { shifted });
        let reach = u64::from(self.reach[x.index()]) + view.offset().unsigned_abs();
        if reach >= i32::MAX as u64 {
            return false;
        }
        self.narrow(view.id(), &self.domains.domain(x).map(|value| view.inner(value)));
        self.views[x.index()] = view;
        let own = &mut self.reach[view.id().index()];
        (*own, self.merges, self.has_changed) = ((*own).max(reach as u32), self.merges + 1, true);
        self.report.note(Reduction::MergedVariable);
        true
    }

    /// Makes two atoms equivalent, if each is on a variable with two values.
    pub fn merge_truths(&mut self, a: Atom, b: Atom) -> bool {
        let [a, b] = [a, b].map(|atom| self.atom(atom));
        a == b || self.indicator(a).zip(self.indicator(b)).is_some_and(|(x, y)| self.merge(x, y))
    }

    /// The view that is 1 where a simplified atom holds and 0 elsewhere, if there is one.
    fn indicator(&self, atom: Atom) -> Option<Var> {
        let (x, (lo, hi)) = (Var::from(atom.var), self.declared()[atom.var.index()]);
        let view = if atom.op == Op::Ge { x.plus((-lo).into()) } else { (-x).plus(hi.into()) };
        view.filter(|_| self.is_two_valued(atom.var))
    }

    /// The domains, in which each merged variable has one value.
    pub fn finish(&mut self) -> (Initial, Presolved) {
        let mut settled = 0;
        for x in (0..self.len()).filter(|&x| self.was_open[x]) {
            let bounds = &mut self.domains.bounds[x];
            if self.views[x].id().index() != x {
                (bounds.1, self.report.variables) = (bounds.0, self.report.variables + 1);
            } else if bounds.0 == bounds.1 {
                settled += 1;
            }
        }
        let chosen = self.report.count(Reduction::DominatedVariable) + self.report.count(Reduction::UnusedVariable);
        (chosen..settled).for_each(|_| self.report.note(Reduction::FixedVariable));
        self.report.variables += settled;
        (std::mem::take(&mut self.domains), self.report)
    }
}

/// `outer`, with `inner` in place of its variable.
fn compose(outer: Var, inner: Var) -> Var {
    if outer.is_negated() { -inner } else { inner }.plus(outer.offset().into()).expect("a merge is within its reach")
}

impl Presolver {
    /// Shows the variables that the model's search, objective and outputs name.
    pub(super) fn visit_directives(directives: &mut crate::engine::Directives, visit: Visit<'_>) {
        visit_all(&mut directives.outputs, visit);
        visit_all(&mut directives.decisions, visit);
        directives.phases.iter_mut().for_each(|phase| visit_all(&mut phase.vars, visit));
        directives.cases.iter_mut().flatten().for_each(|atom| visit(Operand::Atom(atom)));
        if let Some(objective) = &mut directives.objective {
            visit(Operand::Var(&mut objective.cost));
            visit(Operand::Atom(&mut objective.defined));
        }
    }

    /// Finds out how far each variable may be moved. False if a row may read any of them.
    pub(super) fn pin(&mut self) -> bool {
        let (reach, mut arrays, mut is_known) = (&mut self.variables.reach, HashSet::new(), true);
        let mut extend = |x: VarId, offset: u32| reach[x.index()] = reach[x.index()].max(offset);
        let mut visit = |operand: Operand<'_>| match operand {
            Operand::Var(x) => extend(x.id(), x.offset().unsigned_abs() as u32),
            Operand::Array(xs) if arrays.insert(xs.as_ptr()) => {
                xs.iter().for_each(|x| extend(x.id(), x.offset().unsigned_abs() as u32));
            }
            Operand::Array(_) | Operand::Atom(_) => {}
            Operand::Pinned(x) => extend(x, u32::MAX),
            Operand::Unknown => is_known = false,
        };
        self.rows.iter_mut().for_each(|row| row.visit(&mut visit));
        Self::visit_directives(&mut self.model.directives, &mut visit);
        is_known
    }

    /// Puts views in place of merged variables, wherever simplifying a sum or a clause does not.
    pub(super) fn rename(&mut self) {
        let variables = &mut self.variables;
        if std::mem::replace(&mut variables.renamed, variables.merges) == variables.merges && !variables.is_closed {
            return;
        }
        // Each old array is kept, so that no other gets its address.
        let mut arrays: HashMap<*const Var, [Arc<[Var]>; 2]> = HashMap::new();
        let mut visit = |operand: Operand<'_>| match operand {
            Operand::Var(x) => *x = variables.view(*x),
            Operand::Atom(atom) => *atom = variables.atom(*atom),
            Operand::Array(xs) => {
                let renamed = || [xs.iter().map(|&x| variables.view(x)).collect(), Arc::clone(xs)];
                *xs = Arc::clone(&arrays.entry(xs.as_ptr()).or_insert_with(renamed)[0]);
            }
            Operand::Pinned(_) | Operand::Unknown => {}
        };
        self.rows.iter_mut().for_each(|row| row.visit(&mut visit));
        Self::visit_directives(&mut self.model.directives, &mut visit);
    }
}
