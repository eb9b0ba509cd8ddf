//! Bins: items that each choose one, and rows that limit the sizes in each.

use std::collections::{BTreeMap, HashMap};

use super::affine::Affine;
use super::expressions::{Definition, Expressions, Test};
use super::partial::{Partial, Residue};
use super::plan::Index;
use super::{LARGE, Rest};
use crate::model::flat::Function;
use crate::store::{Alarm, Atom, DeclaredBounds, Op, Relation, VarId};

/// A model with more kinds of sizes is some other assignment.
const MOST_DIMENSIONS: usize = 8;
/// The most pairs of an item and a bin.
const MOST_PAIRS: usize = 1 << 23;
/// How many implications deep it looks for the bins that a cheap value of the cost leaves empty.
const DEEPEST: usize = 4;

/// Exact: the sizes in a bin never pass its capacity, and no item is in a bin that it is not allowed in.
pub struct Bins {
    pub items: Vec<VarId>,
    /// The value that stands for each bin.
    pub values: Vec<i64>,
    /// By dimension, and then by item or by bin.
    pub sizes: Vec<Vec<i64>>,
    pub capacities: Vec<Vec<i64>>,
    /// By item and then by bin.
    pub is_allowed: Vec<bool>,
    /// For each item, those that it may not share a bin with.
    pub conflicts: Vec<Vec<usize>>,
    /// The dimension whose greatest load decides the cost, if one does.
    pub balanced: Option<usize>,
    /// Exact: for each number of bins, a cost that no solution with that many in use is below.
    pub least_costs: Vec<i64>,
}

/// A row that limits one bin.
struct Limit {
    row: usize,
    value: i64,
    sizes: Vec<(VarId, i64)>,
    capacity: i64,
    /// Whether the capacity is all that it says, and else the variable that it also bounds, if it is only one.
    is_plain: bool,
    ceiling: Option<VarId>,
}

/// `atom` as `x == value`, if it says that of a free variable.
fn equality(model: &Expressions, atom: Atom) -> Option<(VarId, i64)> {
    let (lo, hi) = model.bounds(atom.var.into());
    let is_one = atom.op == Op::Eq || atom == atom.var.le(lo) || atom == atom.var.ge(hi);
    (is_one && model.definition(atom.var).is_none()).then_some((atom.var, atom.value))
}

fn limit(model: &Expressions, row: usize, sum: &Affine) -> Option<Limit> {
    let expansion = model.expand(sum, MOST_PAIRS).filter(|expansion| expansion.atoms.len() > 1)?;
    let value = expansion.atoms.iter().find(|it| it.0 > 0 && it.1.op == Op::Eq)?.1.value;
    let (mut sizes, mut least) = (Vec::new(), expansion.rest.range(model.declared()).0);
    for &(a, atom) in expansion.atoms.iter().filter(|it| model.domains.decided(it.1) != Atom::FALSE) {
        match equality(model, atom) {
            Some((x, own)) if own == value && (1..LARGE).contains(&a) => sizes.push((x, a)),
            // An item with two bins is in the one unless it is in the other.
            _ if (1 - LARGE..0).contains(&a)
                && model.is_open(atom.var)
                && equality(model, model.simplified(!atom)) == Some((atom.var, value))
                && expansion.rest.constant != 0 =>
            {
                least += i128::from(a);
                sizes.push((atom.var, -a));
            }
            _ if a < 0 || model.domains.decided(atom) == Atom::TRUE => least += i128::from(a),
            _ => return None,
        }
    }
    crate::sort::unstable(&mut sizes);
    let is_plain = expansion.rest.terms.is_empty() && expansion.atoms.iter().all(|it| it.0 > 0);
    let ceiling = if let [(-1, x)] = *expansion.rest.terms { Some(x) } else { None };
    let capacity = (-least).clamp(0, (LARGE << 16).into()) as i64;
    (sizes.len() > 1 && sizes.windows(2).all(|pair| pair[0].0 != pair[1].0)).then_some(Limit {
        row,
        value,
        sizes,
        capacity,
        is_plain,
        ceiling,
    })
}

pub(super) fn recognise(model: &Expressions, alarm: &Alarm) -> Option<(Bins, Rest)> {
    let mut limits = Vec::new();
    for (at, row) in model.rows.iter().enumerate() {
        if at.is_multiple_of(16) && alarm.has_rung() {
            return None;
        }
        limits.extend(row.linear().filter(|it| it.1 != Relation::NotEqual).and_then(|(sum, relation)| {
            let limit = limit(model, at, sum)
                .or_else(|| limit(model, at, &sum.negated()).filter(|_| relation == Relation::Equal))?;
            Some(Limit { is_plain: limit.is_plain && relation == Relation::AtMost, ..limit })
        }));
    }
    let mut items: Vec<VarId> = limits.iter().flat_map(|limit| &limit.sizes).map(|size| size.0).collect();
    crate::sort::unstable(&mut items);
    items.dedup();
    let (first, last) = model.hull(&items.iter().map(|&x| x.into()).collect::<Vec<_>>());
    let count = usize::try_from(last.abs_diff(first)).ok()?.checked_add(1)?;
    if items.len() < 4 || count.saturating_mul(items.len()) > MOST_PAIRS {
        return None;
    }
    let (values, positions): (Vec<i64>, HashMap<VarId, usize>) =
        ((first..=last).collect(), items.iter().copied().zip(0..).collect());
    let is_allowed: Vec<bool> = items
        .iter()
        .flat_map(|&x| values.iter().map(move |&value| model.domains.decided(x.eq(value)) != Atom::FALSE))
        .collect();
    let conflicts = vec![Vec::new(); items.len()];
    let mut bins = Bins {
        items,
        values,
        sizes: Vec::new(),
        capacities: Vec::new(),
        is_allowed,
        conflicts,
        balanced: None,
        least_costs: Vec::new(),
    };
    let mut is_absorbed = vec![false; model.rows.len()];
    // The longest first, so that each dimension starts with all of its sizes.
    crate::sort::by_key(&mut limits, |limit| std::cmp::Reverse(limit.sizes.len()));
    for limit in &limits {
        let (bin, mut own) = ((limit.value - first) as usize, vec![0; bins.items.len()]);
        limit.sizes.iter().for_each(|&(x, size)| own[positions[&x]] = size);
        let agrees = |sizes: &Vec<i64>| {
            (0..own.len()).all(|item| {
                own[item] == sizes[item]
                    || !bins.is_allowed[item * count + bin]
                    || !model.is_open(bins.items[item]) && own[item] == 0
            })
        };
        let dimension = bins.sizes.iter().position(agrees).unwrap_or(bins.sizes.len());
        if dimension == bins.sizes.len() {
            (dimension < MOST_DIMENSIONS).then_some(())?;
            bins.sizes.push(own.clone());
            bins.capacities.push(vec![LARGE << 16; count]);
        }
        // An item that has only this bin is part of the row's constant.
        let settled: i64 = (0..own.len())
            .filter(|&item| bins.is_allowed[item * count + bin])
            .map(|item| bins.sizes[dimension][item] - own[item])
            .sum();
        bins.capacities[dimension][bin] = bins.capacities[dimension][bin].min(limit.capacity + settled);
        is_absorbed[limit.row] = limit.is_plain;
        bins.balanced =
            bins.balanced.or(matches!(*model.cost.terms, [(1.., x)] if Some(x) == limit.ceiling).then_some(dimension));
    }
    // Items of one size are counted, and not packed.
    bins.sizes.iter().any(|sizes| sizes.iter().any(|&size| size > 1)).then_some(())?;
    let partial = Partial::new(model);
    for (at, row) in model.rows.iter().enumerate().filter(|row| !matches!(row.1.linear(), Some((_, Relation::AtMost))))
    {
        let rivals: Vec<VarId> = match (&row.test, partial.row(row)) {
            (_, Residue::Linear(Affine { terms, constant: 0 }, Relation::NotEqual)) if matches!(*terms, [(a, _), (b, _)] if a == -b) => {
                terms.iter().map(|term| term.1).collect()
            }
            (Test::Distinct(xs), _) if row.guard == Atom::TRUE && xs.iter().all(|&x| x == x.id().into()) => {
                xs.iter().map(|x| x.id()).collect()
            }
            _ => continue,
        };
        if let Some(rivals) = rivals.iter().map(|x| positions.get(x).copied()).collect::<Option<Vec<usize>>>() {
            rivals.iter().for_each(|&item| bins.conflicts[item].extend(rivals.iter().filter(|&&other| other != item)));
            is_absorbed[at] = true;
        }
    }
    bins.least_costs = Closures::new(model, &bins, &positions).least_costs().unwrap_or_default();
    let (inputs, cost) = (bins.items.clone(), model.cost.clone());
    Some((bins, Rest { essential: inputs.clone(), inputs, is_absorbed, cost }))
}

/// Finds the bins that stay empty where an atom holds.
struct Closures<'a> {
    model: &'a Expressions,
    bins: &'a Bins,
    positions: &'a HashMap<VarId, usize>,
    rows: Index,
    /// How many items are allowed in each bin.
    guests: Vec<usize>,
}

impl<'a> Closures<'a> {
    fn new(model: &'a Expressions, bins: &'a Bins, positions: &'a HashMap<VarId, usize>) -> Self {
        let (mut pairs, count) = (Vec::new(), bins.values.len());
        (0..).zip(&model.rows).for_each(|(at, row)| row.uses(&mut |it| pairs.push((it.var(), at))));
        let guests =
            (0..count).map(|bin| bins.is_allowed[bin..].iter().step_by(count).filter(|&&is| is).count()).collect();
        Self { model, bins, positions, rows: Index::new(model.len(), pairs), guests }
    }

    /// Adds the pairs of a bin and an item that `atom` rules out.
    fn exclude(&self, atom: Atom, depth: usize, excluded: &mut Vec<(usize, usize)>) -> Option<()> {
        let (model, atom, count) = (self.model, self.model.resolved(atom), self.bins.values.len());
        if let Some(&item) = self.positions.get(&atom.var) {
            let only = (atom.op == Op::Ne).then(|| usize::try_from(atom.value.checked_sub(self.bins.values[0])?).ok());
            let bins = only.map_or(0..count, |bin| bin.map_or(0..0, |bin| bin..count.min(bin + 1)));
            excluded.extend(
                bins.filter(|&bin| self.bins.is_allowed[item * count + bin] && !atom.accepts(self.bins.values[bin]))
                    .map(|bin| (bin, item)),
            );
            return Some(());
        }
        let (lo, hi) = model.bounds(atom.var.into());
        let atom = if atom == atom.var.eq(lo) { atom.var.le(lo) } else { atom };
        let (depth, x) = (depth.checked_sub(1)?, Some(atom.var).filter(|_| atom.op == Op::Le && atom.value < hi)?);
        match model.definition(x) {
            Some(Definition::Truth(Test::Clause(atoms))) => {
                atoms.iter().for_each(|&atom| _ = self.exclude(!atom, depth, excluded))
            }
            Some(Definition::Truth(Test::Linear(sum, Relation::AtMost))) => {
                self.at_most(sum.negated(), -1, depth, excluded)?
            }
            Some(_) => self.at_most(Affine::from(crate::store::Var::from(x)), atom.value, depth, excluded)?,
            None => {}
        }
        for row in
            self.rows.of(x).iter().map(|&row| &model.rows[row as usize]).filter(|_| model.definition(x).is_none())
        {
            let is_in_force = row.guard == Atom::TRUE
                || row.guard.var == x && row.guard.op == Op::Le && row.guard.value >= atom.value;
            let fails = |other: Atom| other.var == x && other.op == Op::Ge && other.value > atom.value;
            match &row.test {
                Test::Clause(atoms) if is_in_force => {
                    if let [other] = *atoms.iter().copied().filter(|&other| !fails(other)).collect::<Vec<_>>() {
                        self.exclude(other, depth, excluded);
                    }
                }
                Test::Linear(sum, Relation::AtMost) if is_in_force && sum.coefficient(x) <= 0 => {
                    self.at_most(
                        sum.clone().without(x),
                        (-sum.coefficient(x)).checked_mul(atom.value)?,
                        depth,
                        excluded,
                    );
                }
                _ => {}
            }
        }
        Some(())
    }

    /// The same for `sum <= bound`.
    fn at_most(&self, sum: Affine, bound: i64, depth: usize, excluded: &mut Vec<(usize, usize)>) -> Option<()> {
        let expansion = self.model.expand(&sum, MOST_PAIRS)?;
        let least = expansion.rest.range(self.model.declared()).0
            + expansion.atoms.iter().map(|it| i128::from(it.0.min(0))).sum::<i128>();
        let room = i128::from(bound) - least;
        expansion
            .atoms
            .iter()
            .filter(|it| it.0 > 0 && i128::from(it.0) > room)
            .for_each(|it| _ = self.exclude(!it.1, depth, excluded));
        for &(a, x) in expansion.rest.terms.iter().filter(|term| term.0 > 0 && self.positions.contains_key(&term.1)) {
            let most = i128::from(self.model.bounds(x.into()).0) + room.div_euclid(a.into());
            self.exclude(x.le(most.try_into().ok()?), depth, excluded);
        }
        Some(())
    }

    fn closed(&self, atom: Atom) -> Vec<usize> {
        let mut excluded = Vec::new();
        self.exclude(atom, DEEPEST, &mut excluded);
        crate::sort::unstable(&mut excluded);
        excluded.dedup();
        excluded
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|same| same.len() == self.guests[same[0].0])
            .map(|same| same[0].0)
            .collect()
    }

    /// The cost may count the bins, bound the highest of them, or have a term for each.
    fn least_costs(&self) -> Option<Vec<i64>> {
        let (model, count) = (self.model, self.bins.values.len());
        let cost = model.expand(&model.cost, MOST_PAIRS)?;
        let floor =
            cost.rest.range(model.declared()).0 + cost.atoms.iter().map(|it| i128::from(it.0.min(0))).sum::<i128>();
        let mut rises = vec![0_i128; count + 1];
        for &(a, x) in cost.rest.terms.iter().filter(|term| term.0 > 0).take(2) {
            let (lo, hi) = model.bounds(x.into());
            let mut value = lo;
            let has_all = |members: &[(crate::store::Var, Atom)]| {
                self.bins.items.iter().all(|&item| members.contains(&(item.into(), Atom::TRUE)))
            };
            let is_count = matches!(model.definition(x), Some(Definition::Function(Function::Values(members))) if has_all(members));
            // Each number of bins needs at least the value that the one before does.
            let (mut open, mut tries) = (if is_count { 0 } else { count - self.closed(x.le(value)).len() }, 0..count);
            for (used, rise) in rises.iter_mut().enumerate() {
                while !is_count && open < used && value < hi && tries.next().is_some() {
                    value += 1;
                    open = count - self.closed(x.le(value)).len();
                }
                value = if is_count { value.max(used as i64) } else { value };
                *rise += i128::from(a) * (i128::from(value) - i128::from(lo));
            }
        }
        let mut prices = BTreeMap::new();
        for &(a, atom) in cost.atoms.iter().filter(|it| it.0 > 0) {
            // A term may close several bins, but is paid once.
            let closed = self.closed(model.simplified(!atom));
            if let Some(&bin) = closed.iter().find(|bin| !prices.contains_key(*bin)).or(closed.first()) {
                *prices.entry(bin).or_insert(0) += i128::from(a);
            }
        }
        let mut prices: Vec<i128> = (0..count).map(|bin| prices.get(&bin).copied().unwrap_or(0)).collect();
        crate::sort::unstable(&mut prices);
        let totals = std::iter::once(0)
            .chain(prices.into_iter().scan(0, |total, price| Some(*total + price).inspect(|&sum| *total = sum)));
        rises.into_iter().zip(totals).map(|(rise, total)| (floor + rise + total).try_into().ok()).collect()
    }
}
