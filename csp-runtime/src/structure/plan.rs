//! The order in which side rows, and what they read, are computed.
//!
//! A free variable that the search does not set, such as a makespan or a Boolean for a bin in use, is *settled*: it
//! takes the cheapest value that the rows before it allow.

use super::Rest;
use super::affine::Affine;
use super::expressions::{Expressions, Row, Test};
use crate::sort;
use crate::store::{Op, Relation, VarId};

/// After so many sweeps for a variable to settle next, the rest are taken in their order.
const MOST_SWEEPS: usize = 40;

pub enum Step {
    Define(VarId),
    /// By these rows, and at the greatest value that they allow if the flag is set.
    Settle(VarId, Vec<u32>, bool),
    Check(u32),
}

pub struct Plan {
    /// Each reads only inputs and the results of earlier ones.
    pub(super) steps: Vec<Step>,
    /// The steps that read each variable.
    pub(super) readers: Index,
    /// The step that gives each variable its value, or `u32::MAX`.
    pub(super) writers: Vec<u32>,
    pub(super) cost: Affine,
    /// The variables that are set or settled, and how many of them, from the first, decide the others.
    pub assigned: Vec<VarId>,
    pub essential: usize,
}

/// A list of numbers for each variable.
pub struct Index {
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Index {
    pub(super) fn new(variables: usize, mut pairs: Vec<(VarId, u32)>) -> Self {
        sort::by_index(&mut pairs, |pair| pair.0.index());
        pairs.dedup();
        let mut starts = vec![0; variables + 1];
        pairs.iter().for_each(|pair| starts[pair.0.index() + 1] += 1);
        (1..starts.len()).for_each(|x| starts[x] += starts[x - 1]);
        Self { starts, entries: pairs.into_iter().map(|pair| pair.1).collect() }
    }

    #[inline]
    pub(super) fn of(&self, x: VarId) -> &[u32] {
        &self.entries[self.starts[x.index()] as usize..self.starts[x.index() + 1] as usize]
    }
}

/// Kahn's algorithm. Its nodes are the variables, and after them the rows.
struct Ordering<'a> {
    model: &'a Expressions,
    readers: Index,
    /// How many of its operands each node waits for.
    waiting: Vec<u32>,
    steps: Vec<Step>,
}

impl Ordering<'_> {
    /// Notes that `x` has its value, and adds the steps that waited for it.
    fn release(&mut self, x: VarId) {
        let mut ready = vec![x];
        while let Some(x) = ready.pop() {
            for &node in self.readers.of(x) {
                self.waiting[node as usize] -= 1;
                match node.checked_sub(self.model.len() as u32) {
                    _ if self.waiting[node as usize] > 0 => {}
                    Some(row) => self.steps.push(Step::Check(row)),
                    None => {
                        self.steps.push(Step::Define(VarId(node)));
                        ready.push(VarId(node));
                    }
                }
            }
        }
    }

    /// The rows that read `x` themselves, each with whether it waits for nothing else.
    fn rows(&self, x: VarId) -> impl Iterator<Item = (u32, bool)> {
        let rows = self.readers.of(x).iter().filter_map(|node| node.checked_sub(self.model.len() as u32));
        rows.map(|row| (row, self.waiting[self.model.len() + row as usize] == 1))
    }

    /// How much would be guessed if `x` were settled now.
    fn doubt(&self, x: VarId, is_high: bool) -> usize {
        let row = |at: u32| &self.model.rows[at as usize];
        let is_equation = |at| matches!(row(at).linear(), Some((_, Relation::Equal)));
        if self.rows(x).all(|it| it.1) || self.rows(x).any(|(at, is_ready)| is_ready && is_equation(at)) {
            0
        } else if self.rows(x).all(|(at, is_ready)| is_ready || !pushes(row(at), x, is_high)) {
            1
        } else {
            2 + usize::from(!self.rows(x).any(|it| it.1))
        }
    }
}

/// Whether `row` may keep `x` from its cheapest value.
fn pushes(row: &Row, x: VarId, is_high: bool) -> bool {
    let away = if is_high { Op::Le } else { Op::Ge };
    match &row.test {
        _ if row.guard.var == x => (!row.guard).op == away,
        Test::Linear(sum, Relation::AtMost) => (sum.coefficient(x) > 0) == is_high,
        Test::Clause(atoms) => atoms.iter().any(|atom| atom.var == x && (atom.op == away || atom.op == Op::Eq)),
        _ => true,
    }
}

impl Plan {
    /// `None` if the cost cannot be computed.
    pub(super) fn new(model: &Expressions, Rest { inputs, essential, is_absorbed, cost }: Rest) -> Option<Self> {
        let (count, is_tainted) = (model.len(), tainted(model));
        if cost.variables().any(|x| is_tainted[x.index()]) {
            return None;
        }
        let (mut pairs, mut is_needed) = (Vec::new(), vec![false; count]);
        for (at, row) in model.rows.iter().enumerate().filter(|row| !is_absorbed[row.0]) {
            let first = pairs.len();
            row.uses(&mut |it| pairs.push((it.var(), (count + at) as u32)));
            if pairs[first..].iter().any(|pair| is_tainted[pair.0.index()]) {
                pairs.truncate(first);
            }
        }
        let (mut open, mut free): (Vec<VarId>, _) =
            (pairs.iter().map(|pair| pair.0).chain(cost.variables()).collect(), Vec::new());
        while let Some(x) = open.pop() {
            match model.definition(x) {
                _ if std::mem::replace(&mut is_needed[x.index()], true) => {}
                Some(definition) => definition.uses(true, &mut |it| {
                    pairs.push((it.var(), x.0));
                    open.extend((!is_needed[it.var().index()]).then_some(it.var()));
                }),
                None => free.push(x),
            }
        }
        let (readers, mut waiting) = (Index::new(count, pairs), vec![0; count + model.rows.len()]);
        readers.entries.iter().for_each(|&node| waiting[node as usize] += 1);
        let mut ordering = Ordering { model, readers, waiting, steps: Vec::new() };
        let (mut is_input, mut is_high) = (vec![false; count], vec![false; count]);
        inputs.iter().for_each(|x| is_input[x.index()] = true);
        cost.terms.iter().for_each(|&(a, x)| is_high[x.index()] = a < 0);
        sort::unstable(&mut free);
        let (given, mut left): (Vec<VarId>, Vec<VarId>) =
            free.into_iter().partition(|&x| is_input[x.index()] || !model.is_open(x));
        given.into_iter().for_each(|x| ordering.release(x));
        essential.iter().for_each(|x| is_input[x.index()] = false);
        let others = inputs.iter().filter(|x| is_input[x.index()]);
        let (assigned, mut tolerance) = (essential.iter().chain(others).chain(&left).copied().collect(), 0);
        for sweep in 0.. {
            let before = left.len();
            left.retain(|&x| {
                let is_due = sweep >= MOST_SWEEPS || ordering.doubt(x, is_high[x.index()]) <= tolerance;
                if is_due {
                    let rows = ordering.rows(x).filter(|row| row.1).map(|row| row.0).collect();
                    ordering.steps.push(Step::Settle(x, rows, is_high[x.index()]));
                    ordering.release(x);
                }
                !is_due
            });
            if left.is_empty() {
                break;
            }
            tolerance = if left.len() < before { 0 } else { tolerance + 1 };
        }
        let (mut pairs, mut writers) = (Vec::new(), vec![u32::MAX; count]);
        for (at, step) in (0..).zip(&ordering.steps) {
            match step {
                &Step::Define(x) => {
                    writers[x.index()] = at;
                    model.definition(x)?.uses(true, &mut |it| pairs.push((it.var(), at)));
                }
                Step::Settle(x, rows, _) => {
                    writers[x.index()] = at;
                    rows.iter().for_each(|&row| {
                        model.rows[row as usize]
                            .uses(&mut |it| pairs.extend((it.var() != *x).then_some((it.var(), at))))
                    });
                }
                &Step::Check(row) => model.rows[row as usize].uses(&mut |it| pairs.push((it.var(), at))),
            }
        }
        Some(Self {
            steps: ordering.steps,
            readers: Index::new(count, pairs),
            writers,
            cost,
            assigned,
            essential: essential.len(),
        })
    }

    /// Whether there is nothing to compute.
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty() && self.cost.terms.is_empty()
    }

    /// The constant in the part of the cost that it computes.
    pub fn constant(&self) -> i64 {
        self.cost.constant
    }

    pub fn has_rows(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Check(_)))
    }
}

/// The variables that only the engine can compute.
fn tainted(model: &Expressions) -> Vec<bool> {
    let mut is_tainted = model.is_unknown.clone();
    let mut has_spread = is_tainted.contains(&true);
    // Nearly every definition comes after its operands, so this takes few sweeps.
    while std::mem::take(&mut has_spread) {
        for (x, definition) in model.definitions.iter().enumerate() {
            let mut is_reached = false;
            definition.iter().for_each(|it| it.uses(true, &mut |it| is_reached |= is_tainted[it.var().index()]));
            has_spread |= is_reached && !std::mem::replace(&mut is_tainted[x], true);
        }
    }
    is_tainted
}
