//! A tour or a path that is spelt as a permutation: a variable for the stop at each place, and a cost for each two
//! places in a row. The model gets a successor for each stop, and its cost is restated in those.

use std::collections::HashMap;

use super::expressions::{Definition, Expressions, Row, Test, Use};
use super::partial::Partial;
use super::routes::{MOST_NODES, MOST_OPERANDS};
use crate::model::flat::{Function, Meaning};
use crate::store::{Alarm, Atom, DeclaredBounds, IntSet, Var, VarId};

/// Up to this many places, each leg's costs are compared with the first's in full, which is cubic. Beyond that a few
/// for each stop are, and the routes give no bound.
const MOST_COMPARED: usize = 130;

/// Terms of the cost.
type Terms = Vec<(i64, VarId)>;

pub struct Sequence {
    pub places: Vec<Var>,
    /// The stop that each node stands for. An open path has one more node before these, where it starts and ends.
    stops: Vec<i64>,
    next: Vec<VarId>,
    /// Whether every order costs what its arcs do.
    pub(super) is_exact: bool,
}

/// The terms of the cost, by the places that decide them.
struct Parts {
    /// From each place to the next, and last from the last to the first.
    legs: Vec<Terms>,
    /// Of the first place alone, and of the last.
    ends: [Terms; 2],
    rest: Terms,
}

impl Parts {
    fn new(model: &Expressions, places: &[Var]) -> Option<Self> {
        let place_of: HashMap<VarId, usize> = places.iter().map(|x| x.id()).zip(0..).collect();
        let last = places.len() - 1;
        let mut this = Self { legs: vec![Vec::new(); last + 1], ends: Default::default(), rest: Vec::new() };
        for &term in &model.cost.terms {
            let xs = model.variables(MOST_OPERANDS, |show| show(Use::Value(term.1)));
            let at: Option<Vec<usize>> = xs.and_then(|xs| xs.iter().map(|x| place_of.get(x).copied()).collect());
            match *at.unwrap_or_default() {
                [a, b] if a.abs_diff(b) == 1 => this.legs[a.min(b)].push(term),
                [a, b] if a.abs_diff(b) == last => this.legs[last].push(term),
                [a] if a == 0 || a == last => this.ends[usize::from(a == last)].push(term),
                _ => this.rest.push(term),
            }
        }
        (place_of.len() == places.len() && this.legs[..last].iter().all(|leg| !leg.is_empty())).then_some(this)
    }
}

/// What `terms` come to with these stops at these places.
fn price<const N: usize>(partial: &mut Partial<'_>, terms: &Terms, stops: [(Var, i64); N]) -> Option<i64> {
    partial.bind(stops.map(|(x, stop)| (x.id(), x.inner(stop), x.inner(stop))));
    terms.iter().try_fold(0_i64, |sum, &(a, x)| sum.checked_add(partial.value(x.into())?.value()?.checked_mul(a)?))
}

fn domain(model: &Expressions, x: Var) -> IntSet {
    model.domains.domain(x.id()).map(|value| x.outer(value))
}

impl Sequence {
    /// Gives `model` a circuit in place of its longest permutation, if it has no other structure and its cost is that
    /// of a path.
    pub(super) fn introduce(model: &mut Expressions, alarm: &Alarm) -> Option<Self> {
        let lists = model.rows.iter().enumerate().filter_map(|(at, row)| match &row.test {
            Test::Distinct(xs) if row.guard == Atom::TRUE => Some((at, xs)),
            _ => None,
        });
        let (row, xs) = lists.rev().max_by_key(|list| list.1.len()).filter(|_| model.globals.is_empty())?;
        let places: Vec<Var> = xs.iter().copied().filter(|&x| model.value(x).is_none()).collect();
        let count = places.len();
        ((5..MOST_NODES).contains(&count) && places.iter().all(|x| model.is_open(x.id()))).then_some(())?;
        let Parts { legs, ends, mut rest } = Parts::new(model, &places)?;
        let taken: IntSet = xs.iter().filter_map(|&x| model.value(x)).collect();
        let all = places.iter().fold(IntSet::default(), |all, &x| all.union(&domain(model, x)));
        let all = Some(all.intersection(&taken.complement())).filter(|all| all.len() == count as u64)?;
        let stops: Vec<i64> = all.iter().collect();
        let narrow: Vec<(Var, IntSet)> = (places.iter().map(|&x| (x, domain(model, x))))
            .filter(|place| place.1.intersection(&all).len() < count as u64)
            .collect();

        // A tour may start anywhere, unless something tells its places apart.
        let is_closed = !legs[count - 1].is_empty()
            && model.rows.len() == 1
            && [narrow.len(), rest.len(), ends[0].len(), ends[1].len()] == [0; 4];
        let (mut partial, is_exact) = (Partial::new(model), count <= MOST_COMPARED);
        let mut costs = vec![vec![0; count]; count];
        for leg in 0..count - usize::from(!is_closed) {
            let stride = if leg == 0 || is_exact { 1 } else { count };
            for from in 0..count {
                (!alarm.has_rung()).then_some(())?;
                for to in ((from + leg) % stride..count).step_by(stride).filter(|&to| to != from) {
                    let ends = [(places[leg], stops[from]), (places[(leg + 1) % count], stops[to])];
                    let cost = price(&mut partial, &legs[leg], ends)?;
                    (std::mem::replace(&mut costs[from][to], cost) == cost || leg == 0).then_some(())?;
                }
            }
        }
        if !is_closed {
            let mut leaving = vec![0];
            for (own, &stop) in costs.iter_mut().zip(&stops) {
                leaving.push(price(&mut partial, &ends[0], [(places[0], stop)])?);
                own.insert(0, price(&mut partial, &ends[1], [(places[count - 1], stop)])?);
            }
            costs.insert(0, leaving);
            rest.extend(&legs[count - 1]);
        }
        let cells = |own: &Vec<i64>| own.iter().map(|&cost| Var::default().plus(cost.into())).collect::<Option<_>>();
        let (cells, mut next) = (costs.iter().map(cells).collect::<Option<Vec<_>>>()?, Vec::new());

        for (own, cells) in costs.iter().zip(cells) {
            let successor = model.add_variable((0, costs.len() as i64 - 1), None);
            let bounds = own.iter().fold((0, 0), |(lo, hi), &cost| (cost.min(lo), cost.max(hi)));
            let cost = Definition::Function(Function::Item(successor.into(), cells));
            rest.push((1, model.add_variable(bounds, Some(cost))));
            next.push(successor);
        }
        model.cost.terms = rest.into_iter().collect();
        model.rows.swap_remove(row);
        model.rows.extend(narrow.into_iter().map(|(x, domain)| Row::always(Test::Member(x, domain))));
        model.globals.push(Meaning::Circuit { next: next.iter().map(|&x| x.into()).collect(), may_skip: false });
        Some(Self { places, stops, next, is_exact })
    }

    /// Each place's variable with its value, as the successors have it.
    pub fn follow(&self, value: impl Fn(VarId) -> i64) -> Vec<(VarId, i64)> {
        let depots = self.next.len() - self.stops.len();
        let nodes = std::iter::successors(Some(0), |&node| Some(value(self.next[node]) as usize));
        // A path that is yet to visit every stop comes back early.
        let stops = nodes.skip(depots).map_while(|node| self.stops.get(node.checked_sub(depots)?));
        self.places.iter().zip(stops).map(|(x, &stop)| (x.id(), x.inner(stop))).collect()
    }

    /// Sets the successors among the values of a solution.
    pub fn link(&self, values: &mut [i64]) {
        let depots = self.next.len() - self.stops.len();
        let node = |x: &Var| depots + self.stops.partition_point(|&stop| stop < x.outer(values[x.id().index()]));
        let nodes: Vec<usize> = (0..depots).chain(self.places.iter().map(node)).collect();
        for (&from, &to) in nodes.iter().zip(nodes.iter().cycle().skip(1)) {
            values[self.next[from].index()] = to as i64;
        }
    }
}
