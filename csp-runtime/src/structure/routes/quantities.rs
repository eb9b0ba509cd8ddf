//! The quantities that are carried along a circuit: which variable each node has for them, and their transits.

use std::collections::{BTreeMap, HashMap};

use super::{Arcs, FORBIDDEN, Lane, Leg, Quantity, transpose};
use crate::store::{Alarm, Relation, VarId};
use crate::structure::affine::Affine;
use crate::structure::partial::Residue;
use crate::structure::{LARGE, NONE, Partition};

/// About how many arcs from each node show whose variables a row compares.
const SAMPLED: usize = 24;
/// Each takes tables for all pairs of nodes. The rows of any more are side rows.
const MOST_QUANTITIES: usize = 8;

struct Carried {
    variables: Vec<VarId>,
    windows: Vec<(i64, i64)>,
    /// Of the quantity and of its negation, once there are any.
    transits: [Vec<i64>; 2],
    /// Whether every arc between two of its variables makes them equal.
    is_label: bool,
}

pub(super) struct Quantities {
    count: usize,
    all: Vec<Carried>,
    /// For each variable its quantity and its node.
    owners: Vec<Option<(u32, u32)>>,
    /// Whether anything is carried into each node.
    is_entered: Vec<bool>,
}

/// The two variables of `x - y + c`.
fn ends(sum: &Affine) -> Option<[VarId; 2]> {
    if let [(1, x), (-1, y)] | [(-1, y), (1, x)] = *sum.terms { Some([x, y]) } else { None }
}

impl Quantities {
    /// A variable belongs to the one node that all the arcs which mention it have in common.
    pub fn find(arcs: &mut Arcs<'_>, legs: &[(usize, Leg)], alarm: &Alarm) -> Option<Self> {
        let (model, count) = (arcs.model, arcs.next.len());
        let (mut candidates, mut links) = (HashMap::<VarId, [Option<usize>; 2]>::new(), Vec::new());
        for (step, &(at, Leg { from, only })) in legs.iter().enumerate() {
            if step.is_multiple_of(256) && alarm.has_rung() {
                return None;
            }
            let stride = (count / SAMPLED).max(1);
            let spread = (from % stride..count).step_by(stride).chain([(from + 1) % count, (from + count - 1) % count]);
            let sample: Vec<usize> = only.map_or_else(|| spread.collect(), |to| vec![to]);
            for to in sample.into_iter().filter(|&to| to != from) {
                if let (true, Residue::Linear(sum, _)) =
                    (arcs.is_allowed(from, to), arcs.take(from, to).row(&model.rows[at]))
                {
                    for x in sum.variables() {
                        let nodes = candidates.entry(x).or_insert([Some(from), Some(to)]);
                        *nodes = nodes.map(|node| node.filter(|&node| node == from || node == to));
                    }
                    links.extend(ends(&sum).map(|pair| (pair, to)));
                }
            }
        }
        let node = |x: VarId| match *candidates.get(&x)? {
            [Some(node), None] | [None, Some(node)] => Some(node),
            _ => None,
        };
        links.retain(|&([x, y], _)| node(x).zip(node(y)).is_some_and(|(a, b)| a != b));
        let mut partition = Partition::new(model.len());
        links.iter().for_each(|([x, y], _)| partition.join(x.index(), y.index()));
        let (mut groups, mut is_listed) = (BTreeMap::<usize, Vec<VarId>>::new(), vec![false; model.len()]);
        for x in links.iter().flat_map(|link| link.0).filter(|x| !std::mem::replace(&mut is_listed[x.index()], true)) {
            groups.entry(partition.find(x.index())).or_default().push(x);
        }
        let mut this = Self { count, all: Vec::new(), owners: vec![None; model.len()], is_entered: vec![false; count] };
        for members in groups.into_values().filter(|members| 4 * members.len() >= count) {
            let mut variables = vec![VarId::ZERO; count];
            let is_alone =
                |&x: &VarId| node(x).is_some_and(|node| std::mem::replace(&mut variables[node], x) == VarId::ZERO);
            if members.iter().all(is_alone) && this.all.len() < MOST_QUANTITIES {
                members
                    .iter()
                    .for_each(|&x| this.owners[x.index()] = node(x).map(|node| (this.all.len() as u32, node as u32)));
                let windows = variables.iter().map(|&x| model.window(x)).collect();
                this.all.push(Carried { variables, windows, transits: Default::default(), is_label: true });
            }
        }
        links
            .iter()
            .filter(|link| this.owners[link.0[0].index()].is_some())
            .for_each(|link| this.is_entered[link.1] = true);
        // So is a node that only arcs without a choice lead to.
        arcs.partial.bind([]);
        let is_fixed = |from: usize| !model.is_open(arcs.next[from].id());
        for row in model.rows.iter().filter(|_| (0..count).any(is_fixed) && !this.all.is_empty()) {
            let Residue::Linear(sum, _) = arcs.partial.row(row) else { continue };
            let Some([Some((_, a)), Some((_, b))]) = ends(&sum).map(|pair| pair.map(|x| this.owner(x))) else {
                continue;
            };
            for (from, to) in [(a, b), (b, a)] {
                this.is_entered[to] |= is_fixed(from) && arcs.is_allowed(from, to);
            }
        }
        Some(this)
    }

    pub fn owner(&self, x: VarId) -> Option<(usize, usize)> {
        self.owners[x.index()].map(|(quantity, node)| (quantity as usize, node as usize))
    }

    pub fn is_label(&self, quantity: usize) -> bool {
        self.all[quantity].is_label
    }

    pub fn is_depot(&self, node: usize) -> bool {
        !self.is_entered[node]
    }

    /// Takes what a row says if the arc is taken; false if that is no transit.
    pub fn add(&mut self, from: usize, to: usize, residue: &Residue) -> bool {
        let Residue::Linear(sum, relation @ (Relation::AtMost | Relation::Equal)) = residue else { return false };
        let Some((quantity, _)) = self.owner(sum.terms[0].1).filter(|_| from != to && sum.constant.abs() < LARGE)
        else {
            return false;
        };
        let (count, is_depot, carried) = (self.count, self.is_depot(to), &mut self.all[quantity]);
        let (here, there) = (carried.variables[from], carried.variables[to]);
        let (out, into) = (sum.coefficient(here), sum.coefficient(there));
        if sum.terms.len() != usize::from(out != 0) + usize::from(into != 0) || out.abs() > 1 || into.abs() > 1 {
            return false;
        }
        let signs = if *relation == Relation::Equal { &[1, -1][..] } else { &[1] };
        if out == 0 && (is_depot || here != VarId::ZERO) {
            // A bound on the next node alone is taken for one that holds from whichever node.
            let window = &mut carried.windows[to];
            for sign in signs {
                let bound = -sum.constant * into;
                *window =
                    if sign * into > 0 { (window.0, window.1.min(bound)) } else { (window.0.max(bound), window.1) };
            }
            return true;
        } else if out != 0 && into != if is_depot || there == VarId::ZERO { 0 } else { -out } {
            return false;
        }
        carried.is_label &= out == 0 || into == 0 || *relation == Relation::Equal && sum.constant == 0;
        for sign in signs {
            let transits = &mut carried.transits[usize::from(sign * (out - into) < 0)];
            transits.resize(count * count, NONE);
            transits[from * count + to] = transits[from * count + to].max(sign * sum.constant);
        }
        true
    }

    /// The same for a row without any successor, if it is about an arc that `successor` says is sure.
    pub fn add_fixed(&mut self, residue: &Residue, successor: impl Fn(usize) -> Option<i64>) -> bool {
        let Residue::Linear(sum, _) = residue else { return false };
        let Some([Some((_, a)), Some((_, b))]) = ends(sum).map(|pair| pair.map(|x| self.owner(x))) else {
            return false;
        };
        [(a, b), (b, a)].into_iter().any(|(from, to)| successor(from) == Some(to as i64) && self.add(from, to, residue))
    }

    /// The depots, the lanes and the quantities.
    pub fn finish(self, costs: &[i64]) -> (Vec<usize>, Vec<Lane>, Vec<Quantity>) {
        let Self { count, all, is_entered, .. } = self;
        let depots = (0..count).filter(|&node| !is_entered[node] && !all.is_empty()).collect();
        let (mut lanes, mut quantities) = (Vec::new(), Vec::new());
        for Carried { variables, windows, transits: [rising, falling], .. } in all {
            let mirrored = windows.iter().map(|&(lo, hi)| (-hi, -lo)).collect();
            let positions =
                [(rising, windows), (falling, mirrored)].map(|(transits, windows): (Vec<i64>, Vec<(i64, i64)>)| {
                    (!transits.is_empty()).then_some(())?;
                    let (transposed, mut sizes) = (transpose(&transits, count), Some(vec![0; count]));
                    for to in (0..count).filter(|&to| is_entered[to]) {
                        let mut entering =
                            (0..count).filter(|&from| from != to && costs[from * count + to] != FORBIDDEN);
                        let size = entering.next().map_or(0, |from| transposed[to * count + from]);
                        sizes = sizes
                            .filter(|_| size != NONE && entering.all(|from| transposed[to * count + from] == size));
                        sizes.iter_mut().for_each(|sizes| sizes[to] = size);
                    }
                    let ceiling = windows.iter().map(|window| window.1).max().unwrap_or(0);
                    lanes.push(Lane { transits, transposed, windows, ceiling, sizes });
                    Some(lanes.len() - 1)
                });
            quantities.push(Quantity { variables, lanes: positions });
        }
        (depots, lanes, quantities)
    }
}
