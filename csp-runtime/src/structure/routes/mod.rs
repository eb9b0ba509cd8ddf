//! Routes: a circuit, what its arcs cost, and the quantities that are carried along it.

mod quantities;

use std::collections::HashMap;

use quantities::Quantities;

use super::affine::Affine;
use super::expressions::{Expressions, Test, Use};
use super::partial::{Partial, Residue};
use super::{LARGE, Rest};
use crate::model::flat::Meaning;
use crate::store::{Alarm, Atom, DeclaredBounds, Op, Relation, Var, VarId};

/// The cost of an arc that no solution has. It is more than that of any tour without one.
pub const FORBIDDEN: i64 = 1 << 50;
/// With more nodes, the tables for their pairs would take gigabytes.
pub(super) const MOST_NODES: usize = 4000;
/// A row or a term with more operands is about more than one arc.
pub(super) const MOST_OPERANDS: usize = 64;

/// A quantity that must grow by at least its transit along each arc, such as a time or a load. One that must also
/// grow by at most something has a second lane for its negation. It is 0 at a node that has no variable for it, and on
/// arriving at a depot.
pub struct Lane {
    /// By pairs of nodes.
    pub transits: Vec<i64>,
    /// The same by columns.
    pub transposed: Vec<i64>,
    pub windows: Vec<(i64, i64)>,
    /// The latest end of any of them.
    pub ceiling: i64,
    /// If each transit to a customer depends only on that customer: those.
    pub sizes: Option<Vec<i64>>,
}

/// The variable of each node, or [`VarId::ZERO`], and the positions of the lanes for it and for its negation.
pub struct Quantity {
    pub variables: Vec<VarId>,
    pub lanes: [Option<usize>; 2],
}

/// What a row says of a customer and another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tie {
    Apart,
    Together,
    /// On one route, and this one first.
    Before,
    After,
}

pub struct Routes {
    pub next: Vec<Var>,
    /// By pairs of nodes. Skipping a node is the arc to itself. Exact: no solution has a forbidden arc, and each costs
    /// at least its arcs and `least_rest`.
    pub costs: Vec<i64>,
    /// The same by columns, unless they are symmetric.
    pub transposed: Option<Vec<i64>>,
    pub least_rest: Option<i64>,
    /// The nodes into which nothing is carried. Each starts a route, which ends at the next of them.
    pub depots: Vec<usize>,
    pub lanes: Vec<Lane>,
    pub quantities: Vec<Quantity>,
    /// For each node.
    pub ties: Vec<Vec<(Tie, usize)>>,
}

/// An expression that one node's successor decides. If it only asks whether that is one certain node, also that node.
#[derive(Clone, Copy)]
struct Leg {
    from: usize,
    only: Option<usize>,
}

/// Binds one successor at a time.
struct Arcs<'a> {
    model: &'a Expressions,
    next: &'a [Var],
    node_of: HashMap<VarId, usize>,
    partial: Partial<'a>,
    costs: Vec<i64>,
}

impl Arcs<'_> {
    fn leg(&self, start: impl FnOnce(&mut dyn FnMut(Use))) -> Option<Leg> {
        let mut leg: Option<Leg> = None;
        for it in self.model.support(MOST_OPERANDS, start)? {
            let Some(&from) = self.node_of.get(&it.var()) else { continue };
            let only = match it {
                Use::Atom(Atom { op: Op::Eq | Op::Ne, value, .. }) => {
                    usize::try_from(self.next[from].outer(value)).ok()
                }
                _ => None,
            };
            let known = leg.get_or_insert(Leg { from, only: only.filter(|&to| to < self.next.len()) });
            known.only = known.only.filter(|_| known.only == only);
            if known.from != from {
                return None;
            }
        }
        leg
    }

    fn take(&mut self, from: usize, to: usize) -> &Partial<'_> {
        let value = self.next[from].inner(to as i64);
        self.partial.bind([(self.next[from].id(), value, value)]);
        &self.partial
    }

    fn is_allowed(&self, from: usize, to: usize) -> bool {
        self.costs[from * self.next.len() + to] != FORBIDDEN
    }

    /// Adds a term of the cost to the arcs, if one successor decides it. `value` gives it under a binding.
    fn charge(&mut self, leg: Leg, value: impl Fn(&Partial<'_>) -> Option<i64>, fixed: &mut [i64]) -> Option<()> {
        let (count, from) = (self.next.len(), leg.from);
        let modest = |cost: i64| Some(cost).filter(|cost| cost.abs() < LARGE / count as i64);
        if let Some(to) = leg.only {
            let (own, other) =
                (modest(value(self.take(from, to))?)?, modest(value(self.take(from, (to + 1) % count))?)?);
            fixed[from] += other;
            self.costs[from * count + to] += if self.is_allowed(from, to) { own - other } else { 0 };
            return Some(());
        }
        let charge = |to| if self.is_allowed(from, to) { modest(value(self.take(from, to))?) } else { Some(0) };
        let charges: Vec<i64> = (0..count).map(charge).collect::<Option<_>>()?;
        self.costs[from * count..].iter_mut().zip(charges).for_each(|(cost, charge)| *cost += charge);
        Some(())
    }

    /// Moves what it can of the model's cost to the arcs, and gives the rest.
    fn charge_all(&mut self, alarm: &Alarm) -> Option<Affine> {
        let (model, count) = (self.model, self.next.len());
        let (mut rest, mut fixed) = (Affine::number(model.cost.constant), vec![0; count]);
        for (at, &(a, x)) in model.cost.terms.iter().enumerate() {
            if at.is_multiple_of(64) && alarm.has_rung() {
                return None;
            }
            // A count is a term for each atom, if successors decide them all.
            let expansion = model.expand(&Affine { terms: [(a, x)].into_iter().collect(), constant: 0 }, usize::MAX)?;
            let legs: Option<Vec<Leg>> =
                expansion.atoms.iter().map(|&(_, atom)| self.leg(|show| show(Use::Atom(atom)))).collect();
            let is_plain =
                |&(a, atom): &(i64, Atom)| self.node_of.contains_key(&atom.var) && a.abs() < LARGE / count as i64;
            if let Some(legs) = legs.filter(|_| expansion.rest.terms.is_empty() && expansion.atoms.iter().all(is_plain))
            {
                rest.add_number(1, expansion.rest.constant)?;
                for (leg, &(a, atom)) in legs.into_iter().zip(&expansion.atoms) {
                    self.charge(
                        leg,
                        |partial| Some(a * i64::from(atom.accepts(partial.bounds(atom.var).0))),
                        &mut fixed,
                    )?;
                }
                continue;
            }
            let leg = self.leg(|show| show(Use::Value(x)));
            if leg
                .and_then(|leg| {
                    self.charge(leg, |partial| partial.value(x.into())?.value()?.checked_mul(a), &mut fixed)
                })
                .is_none()
            {
                rest.terms.push((a, x));
            }
        }
        for (costs, fixed) in self.costs.chunks_mut(count).zip(fixed) {
            costs.iter_mut().filter(|cost| **cost != FORBIDDEN).for_each(|cost| *cost += fixed);
        }
        self.costs.iter().all(|&cost| cost == FORBIDDEN || cost.abs() < FORBIDDEN / 4 / count as i64).then_some(rest)
    }
}

pub(super) fn recognise(model: &Expressions, alarm: &Alarm) -> Option<(Routes, Rest)> {
    let circuits = model.globals.iter().filter_map(|global| match global {
        Meaning::Circuit { next, may_skip } if (4..=MOST_NODES).contains(&next.len()) => Some((next, *may_skip)),
        _ => None,
    });
    let (next, may_skip) = circuits.rev().max_by_key(|circuit| circuit.0.len())?;
    let (count, mut node_of) = (next.len(), HashMap::new());
    for (node, x) in next.iter().enumerate().filter(|entry| model.value(*entry.1).is_none()) {
        (model.is_open(x.id()) && node_of.insert(x.id(), node).is_none()).then_some(())?;
    }
    let is_allowed = |from: usize, to: usize| {
        (may_skip || from != to) && model.domains.decided(next[from].eq(to as i64)) != Atom::FALSE
    };
    let costs = (0..count * count).map(|at| if is_allowed(at / count, at % count) { 0 } else { FORBIDDEN }).collect();
    let mut arcs = Arcs { model, next, node_of, partial: Partial::new(model), costs };

    let (mut legs, mut is_absorbed) = (Vec::new(), vec![false; model.rows.len()]);
    for (at, row) in model.rows.iter().enumerate() {
        is_absorbed[at] = matches!(&row.test, Test::Distinct(xs) if xs == next);
        let Some(mut leg) = arcs.leg(|mut show| row.uses(&mut show)) else { continue };
        leg.only = leg.only.filter(|to| matches!(arcs.take(leg.from, (to + 1) % count).row(row), Residue::Known(true)));
        legs.push((at, leg));
    }
    let mut quantities = Quantities::find(&mut arcs, &legs, alarm)?;
    for &(at, leg) in &legs {
        if (leg.only.is_none() || at.is_multiple_of(1024)) && alarm.has_rung() {
            return None;
        }
        is_absorbed[at] = true;
        for to in leg.only.map_or(0..count, |to| to..to + 1) {
            if arcs.is_allowed(leg.from, to) {
                match arcs.take(leg.from, to).row(&model.rows[at]) {
                    Residue::Known(true) => {}
                    Residue::Known(false) => arcs.costs[leg.from * count + to] = FORBIDDEN,
                    residue => is_absorbed[at] &= quantities.add(leg.from, to, &residue),
                }
            }
        }
    }
    // A node whose successor is fixed has rows that mention none.
    let is_left: Vec<bool> = is_absorbed.iter().map(|is_absorbed| !is_absorbed).collect();
    let mut ties = vec![Vec::new(); count];
    arcs.partial.bind([]);
    for (at, row) in model.rows.iter().enumerate().filter(|row| is_left[row.0]) {
        let residue = arcs.partial.row(row);
        is_absorbed[at] =
            matches!(residue, Residue::Known(true)) || quantities.add_fixed(&residue, |node| model.value(next[node]));
        if let (false, Residue::Linear(sum, relation)) = (is_absorbed[at], residue) {
            add_tie(&sum, relation, &quantities, &mut ties);
        }
    }
    settle_ties(&mut ties);
    let cost = arcs.charge_all(alarm)?;
    let (costs, least_rest) =
        (arcs.costs, i64::try_from(cost.range(model.declared()).0).ok().filter(|least| least.abs() < FORBIDDEN));
    let (mut depots, lanes, quantities) = quantities.finish(&costs);
    if depots.is_empty() {
        depots.push((0..count).find(|&node| costs[node * count + node] == FORBIDDEN).unwrap_or(0));
    }
    let essential: Vec<VarId> = next.iter().map(|x| x.id()).filter(|&x| model.is_open(x)).collect();
    let carried = quantities.iter().flat_map(|quantity| &quantity.variables).filter(|&&x| x != VarId::ZERO);
    let (inputs, transposed) = (essential.iter().chain(carried).copied().collect(), transpose(&costs, count));
    let transposed = (transposed != costs).then_some(transposed);
    let routes = Routes { next: next.clone(), costs, transposed, least_rest, depots, lanes, quantities, ties };
    Some((routes, Rest { inputs, essential, is_absorbed, cost }))
}

fn transpose(table: &[i64], count: usize) -> Vec<i64> {
    (0..count).flat_map(|column| table[column..].iter().step_by(count).copied()).collect()
}

/// Notes what a side row says of two customers. It stays a side row, since routes may share a label.
fn add_tie(sum: &Affine, relation: Relation, quantities: &Quantities, ties: &mut [Vec<(Tie, usize)>]) -> Option<()> {
    let ((low, high), is_level) = match *sum.terms {
        [(1, x), (-1, y)] | [(-1, y), (1, x)] => ((x, y), sum.constant == 0),
        _ => return None,
    };
    let ((quantity, a), (other, b)) = (quantities.owner(low)?, quantities.owner(high)?);
    let (tie, converse) = match (relation, quantities.is_label(quantity)) {
        _ if quantity != other || quantities.is_depot(a) || quantities.is_depot(b) => return None,
        (Relation::Equal, true) if is_level => (Tie::Together, Tie::Together),
        (Relation::NotEqual, true) if is_level => (Tie::Apart, Tie::Apart),
        (Relation::AtMost, false) if sum.constant >= 0 => (Tie::Before, Tie::After),
        _ => return None,
    };
    ties[a].push((tie, b));
    ties[b].push((converse, a));
    Some(())
}

/// Leaves one tie for each pair. An order in time is one on a route only for customers that share it.
fn settle_ties(ties: &mut [Vec<(Tie, usize)>]) {
    for own in ties {
        let all = std::mem::take(own);
        for &(tie, other) in all.iter().filter(|it| matches!(it.0, Tie::Together | Tie::Apart)) {
            let order =
                all.iter().find(|it| tie == Tie::Together && it.1 == other && matches!(it.0, Tie::Before | Tie::After));
            if own.iter().all(|it| it.1 != other) {
                own.push(order.copied().unwrap_or((tie, other)));
            }
        }
    }
}

impl Routes {
    pub fn len(&self) -> usize {
        self.next.len()
    }

    /// The costs of the arcs from `node`.
    #[inline]
    pub fn from(&self, node: usize) -> &[i64] {
        &self.costs[node * self.len()..][..self.len()]
    }

    /// The costs of the arcs to `node`.
    #[inline]
    pub fn to(&self, node: usize) -> &[i64] {
        &self.transposed.as_ref().unwrap_or(&self.costs)[node * self.len()..][..self.len()]
    }

    /// No solution costs less: each node is left by its cheapest arc, and what is over is paid to enter each.
    pub fn least_cost(&self) -> Option<i64> {
        let leaving: Vec<i64> =
            (0..self.len()).map(|node| self.from(node).iter().copied().min().unwrap_or(0)).collect();
        let entering = (0..self.len())
            .filter_map(|node| self.to(node).iter().zip(&leaving).map(|(cost, least)| cost - least).min());
        Some(leaving.iter().copied().chain(entering).sum::<i64>())
            .filter(|&sum| sum < FORBIDDEN / 2)?
            .checked_add(self.least_rest?)
    }

    pub fn is_optional(&self, node: usize) -> bool {
        self.from(node)[node] != FORBIDDEN
    }
}
