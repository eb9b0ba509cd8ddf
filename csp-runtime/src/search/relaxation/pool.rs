//! The columns and rows of the relaxation, in integers, as the root's domains leave them.

use std::collections::BTreeMap;

use crate::engine::{Column, LinearRow, Network};
use crate::sort;
use crate::store::{Atom, Domains, Explained, Op, Var, VarId};

/// No coefficient, bound or activity of a row is larger.
const LARGEST: u128 = 1 << 62;
/// The most arcs of a circuit that get columns for its subtours to be cut off.
const MOST_ARCS: u64 = 1 << 18;

/// `lo <= terms <= hi`, with `i64::MIN` and `i64::MAX` for open sides.
#[derive(Clone, Debug)]
pub struct Row {
    /// By column.
    pub terms: Vec<(u32, i64)>,
    pub lo: i64,
    pub hi: i64,
    /// The length of the vector of coefficients.
    pub norm: f64,
    /// No partial sum of its terms and a side is larger.
    pub magnitude: f64,
    pub is_cut: bool,
    /// Whether the simplex has it.
    pub is_active: bool,
    /// For how many of the root's solutions in a row it has been slack.
    pub idle: u8,
}

impl Row {
    pub fn activity(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, a)| a as f64 * values[column as usize]).sum()
    }

    /// How far `values` are from meeting it.
    pub fn distance(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        (activity - self.hi as f64).max(self.lo as f64 - activity) / self.norm
    }
}

/// For each node of a circuit, its successors and their columns. One that is sure has none.
pub type Arcs = Vec<Vec<(u32, Option<u32>)>>;

#[derive(Clone, Default)]
pub struct Pool {
    pub columns: Vec<Column>,
    /// The bounds of each column at the root.
    pub root: Vec<(i64, i64)>,
    pub rows: Vec<Row>,
    /// What is minimised, less a multiple of the cost. It has only an upper side.
    pub objective: Option<Row>,
    pub costs: Vec<f64>,
    /// The cost is at least `(costs + offset) / scale`.
    pub offset: f64,
    pub scale: f64,
    pub circuits: Vec<Arcs>,
}

/// The bounds of a column.
pub fn bounds(column: Column, domains: &impl Domains) -> (i64, i64) {
    match column {
        Column::Value(x) => domains.bounds(x),
        Column::Truth(atom) => (domains.is_true(atom).into(), (!domains.is_false(atom)).into()),
        Column::Hidden(_) => (0, 1),
    }
}

impl Pool {
    /// A row, without the sides that cannot bind. `None` if none can, or a number is too large.
    pub fn row(&self, mut terms: Vec<(u32, i128)>, lo: Option<i128>, hi: Option<i128>) -> Option<Row> {
        sort::unstable_by_key(&mut terms, |term| term.0);
        let (mut least, mut greatest, mut magnitude, mut narrow) = (0, 0, 0_u128, Vec::with_capacity(terms.len()));
        for same in terms.chunk_by(|a, b| a.0 == b.0) {
            let a = same
                .iter()
                .try_fold(0_i128, |sum, term| sum.checked_add(term.1))
                .filter(|a| a.unsigned_abs() <= LARGEST)?;
            let (lo, hi) = self.root[same[0].0 as usize];
            let (p, q) = (a * i128::from(lo), a * i128::from(hi));
            magnitude = Some(magnitude + p.unsigned_abs().max(q.unsigned_abs()) + a.unsigned_abs())
                .filter(|&sum| sum <= LARGEST)?;
            (least, greatest) = (least + p.min(q), greatest + p.max(q));
            narrow.extend((a != 0).then_some((same[0].0, a as i64)));
        }
        let is_equation = lo == hi;
        let lo = lo.filter(|&lo| lo > least || is_equation).map(|lo| lo.clamp(least - 1, greatest + 1) as i64);
        let hi = hi.filter(|&hi| hi < greatest || is_equation).map(|hi| hi.clamp(least - 1, greatest + 1) as i64);
        lo.or(hi).filter(|_| !narrow.is_empty())?;
        let (lo, hi, magnitude) = (lo.unwrap_or(i64::MIN), hi.unwrap_or(i64::MAX), 2.0 * magnitude as f64);
        let norm = narrow.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt();
        Some(Row { terms: narrow, lo, hi, norm, magnitude, is_cut: false, is_active: false, idle: 0 })
    }

    /// The relaxation of `network`, for a store at its root.
    pub fn new(network: &Network, store: &Explained) -> Self {
        let mut builder = PoolBuilder {
            pool: Self::default(),
            store,
            values: vec![NONE; network.declared.len()],
            others: BTreeMap::new(),
        };
        let linearization = &network.linearization;
        let cost = network.objective.map(|objective| objective.cost).zip(linearization.cost.as_ref());
        // The objective stands in for its own row, which is dense.
        let mut uses = vec![0_u8; network.declared.len()];
        let mut note = |column: Column, times: u8| match column {
            Column::Value(x) => uses[x.index()] = uses[x.index()].saturating_add(times),
            Column::Truth(atom) => uses[atom.var.index()] = u8::MAX,
            Column::Hidden(_) => {}
        };
        for row in linearization.rows() {
            row.terms.iter().for_each(|term| note(term.1, 1));
            row.switch.inspect(|switch| note(switch.1, 2));
        }
        cost.iter().flat_map(|cost| &cost.1.terms).for_each(|term| note(term.1, 2));
        let skipped = cost.and_then(|(cost, terms)| terms.row.filter(|_| uses[cost.id().index()] == 1));
        // Search follows the relaxation on the declared variables.
        network.decisions.iter().for_each(|x| uses[x.id().index()] = u8::MAX);
        linearization
            .rows()
            .enumerate()
            .filter(|row| Some(row.0) != skipped)
            .for_each(|row| builder.add_stated(row.1, &uses));
        let objective = cost.and_then(|(cost, terms)| {
            let (sum, constant) = builder.open_terms(&terms.terms)?;
            Some((
                cost,
                terms.scale,
                sum,
                constant.checked_add(terms.constant.into())?,
                builder.column(Column::Value(cost.id())),
            ))
        });
        linearization.circuits.iter().for_each(|next| builder.add_circuit(next));
        builder.add_encodings();
        let mut pool = builder.pool;
        pool.costs = vec![0.0; pool.columns.len()];
        if let Some((cost, scale, mut sum, constant, own)) = objective {
            sum.iter().for_each(|&(column, a)| pool.costs[column as usize] = a as f64);
            (pool.offset, pool.scale) = (constant as f64, scale as f64);
            let scale = i128::from(scale);
            sum.push((own, if cost.is_negated() { scale } else { -scale }));
            let bound = scale * i128::from(cost.offset()) - constant;
            // As an equation it keeps its side, and it may have no terms.
            let empty = || Row {
                terms: Vec::new(),
                lo: 0,
                hi: 0,
                norm: 1.0,
                magnitude: 1.0,
                is_cut: false,
                is_active: false,
                idle: 0,
            };
            let is_trivial = sum.len() == 2 && sum[0] == (own, -sum[1].1) && bound == 0;
            pool.objective = if is_trivial { Some(empty()) } else { pool.row(sum, Some(bound), Some(bound)) };
        }
        if pool.objective.is_none() {
            pool.costs.fill(0.0);
        }
        pool
    }
}

const NONE: u32 = u32::MAX;

struct PoolBuilder<'a> {
    pool: Pool,
    store: &'a Explained,
    /// The numbers of the columns of values, by variable, and of the other columns.
    values: Vec<u32>,
    others: BTreeMap<Column, u32>,
}

impl PoolBuilder<'_> {
    fn column(&mut self, column: Column) -> u32 {
        let number = match column {
            Column::Value(x) => &mut self.values[x.index()],
            _ => self.others.entry(column).or_insert(NONE),
        };
        if *number == NONE {
            *number = self.pool.columns.len() as u32;
            self.pool.columns.push(column);
            self.pool.root.push(bounds(column, self.store));
        }
        *number
    }

    /// The terms of the columns that are open, and the sum of the others.
    fn open_terms<'a>(
        &mut self,
        terms: impl IntoIterator<Item = &'a (i64, Column)>,
    ) -> Option<(Vec<(u32, i128)>, i128)> {
        let (mut open, mut constant) = (Vec::new(), 0_i128);
        for &(a, column) in terms {
            match bounds(column, self.store) {
                (lo, hi) if lo == hi => constant = constant.checked_add(i128::from(a) * i128::from(lo))?,
                _ => open.push((self.column(column), a.into())),
            }
        }
        (constant.unsigned_abs() < 1 << 125).then_some((open, constant))
    }

    fn add(&mut self, terms: Vec<(u32, i128)>, lo: Option<i128>, hi: Option<i128>) {
        let row = self.pool.row(terms, lo, hi);
        self.pool.rows.extend(row);
    }

    /// `uses` tells how many rows each variable is in.
    fn add_stated(&mut self, row: LinearRow<'_>, uses: &[u8]) {
        if self.store.is_false(row.condition) {
            return;
        }
        // A sum that no other row reads is only the slack of its equation.
        let is_slack =
            |term: &&(i64, Column)| matches!(term.1, Column::Value(x) if uses[x.index()] == 1 && term.0.abs() == 1);
        let slack = row.terms.iter().rfind(is_slack).filter(|_| row.lo == row.hi);
        let (p, q) =
            slack.map_or((0, 0), |&(a, column)| (a * bounds(column, self.store).0, a * bounds(column, self.store).1));
        let Some((terms, constant)) = self.open_terms(row.terms.iter().filter(|&term| Some(term) != slack)) else {
            return;
        };
        let [lo, hi] = [(row.lo, p.max(q)), (row.hi, p.min(q))]
            .map(|(side, slack)| side.map(|side| i128::from(side) - constant - i128::from(slack)));
        let Some((sign, switch, shift)) = row.switch.filter(|_| !self.store.is_true(row.condition)) else {
            return self.add(terms, lo, hi);
        };
        let switch = (i128::from(sign), self.column(switch), i128::from(shift));
        let opposite = terms.iter().map(|&(column, a)| (column, -a)).collect();
        for (terms, bound) in [(terms, hi), (opposite, lo.map(|lo| -lo))] {
            if let Some(row) = self.pool.row(terms, None, bound) {
                self.add_conditional(&row.terms, row.hi.into(), switch);
            }
        }
    }

    /// Adds `terms <= bound` where `sign * switch + shift` is 1, and not where it is 0.
    fn add_conditional(&mut self, terms: &[(u32, i64)], bound: i128, (sign, switch, shift): (i128, u32, i128)) {
        let root = &self.pool.root;
        let ends = |&(column, a): &(u32, i64)| {
            let (p, q) = (i128::from(a * root[column as usize].0), i128::from(a * root[column as usize].1));
            (p.min(q), p.max(q))
        };
        let (least, greatest) = terms.iter().map(ends).fold((0, 0), |sum, ends| (sum.0 + ends.0, sum.1 + ends.1));
        // A term that the condition fixes says so in a row of its own, which is far tighter than its share of the sum.
        let is_fixed = |term: &&(u32, i64)| terms.len() > 1 && bound - least < term.1.abs().into();
        let fixed: Vec<_> = terms.iter().filter(is_fixed).map(|term| (*term, ends(term))).collect();
        let mut add = |terms: &[(u32, i64)], bound: i128, excess: i128| {
            let terms = terms.iter().map(|&(column, a)| (column, a.into())).chain([(switch, sign * excess)]);
            self.add(terms.collect(), None, Some(bound + excess * (1 - shift)));
        };
        add(terms, bound, greatest - bound);
        fixed.into_iter().for_each(|(term, (least, greatest))| add(&[term], least, greatest - least));
    }

    fn add_circuit(&mut self, next: &[Var]) {
        let store = self.store;
        if next.iter().map(|x| x.size(store)).sum::<u64>() <= MOST_ARCS {
            let mut arc =
                |x: Var, to: i64| (to as u32, (!x.is_fixed(store)).then(|| self.column(Column::Truth(x.eq(to)))));
            let arcs = next.iter().map(|&x| x.values(store).map(|to| arc(x, to)).collect()).collect();
            self.pool.circuits.push(arcs);
        }
    }

    /// Ties the truths of each variable to each other, and to its value.
    fn add_encodings(&mut self) {
        let truth = |(&column, &number): (&Column, &u32)| {
            if let Column::Truth(atom) = column { Some((atom, number)) } else { None }
        };
        let truths: Vec<(Atom, u32)> = self.others.iter().filter_map(truth).collect();
        for same in truths.chunk_by(|a, b| a.0.var == b.0.var) {
            let (steps, values) = same.split_at(same.partition_point(|truth| truth.0.op == Op::Ge));
            let x = same[0].0.var;
            if same.len() == 1 && self.values[x.index()] == NONE {
                continue;
            }
            if !values.is_empty() && self.store.size(x) <= 2 * same.len() as u64 + 2 {
                self.encode_fully(x, steps);
            } else {
                self.encode_partly(x, steps, values);
            }
        }
    }

    fn encode_fully(&mut self, x: VarId, steps: &[(Atom, u32)]) {
        let (store, lo) = (self.store, i128::from(self.store.lo(x)));
        let all: Vec<(i64, u32)> =
            Var::from(x).values(store).map(|value| (value, self.column(Column::Truth(x.eq(value))))).collect();
        self.add(all.iter().map(|value| (value.1, 1)).collect(), Some(1), Some(1));
        if self.values[x.index()] != NONE {
            let terms = all.iter().map(|&(value, column)| (column, lo - i128::from(value)));
            self.add(terms.chain([(self.values[x.index()], 1)]).collect(), Some(lo), Some(lo));
        }
        for (at, &(atom, column)) in steps.iter().enumerate() {
            let next = steps.get(at + 1);
            let between =
                all.iter().filter(|value| atom.accepts(value.0) && next.is_none_or(|next| !next.0.accepts(value.0)));
            let terms = between.map(|value| value.1).chain(next.map(|next| next.1)).map(|column| (column, 1));
            self.add(terms.chain([(column, -1)]).collect(), Some(0), Some(0));
        }
    }

    fn encode_partly(&mut self, x: VarId, steps: &[(Atom, u32)], values: &[(Atom, u32)]) {
        let (own, (lo, hi)) =
            ((self.column(Column::Value(x)), 1), (i128::from(self.store.lo(x)), i128::from(self.store.hi(x))));
        let from = |end: i128| {
            values.iter().map(move |&(atom, column)| (column, end - i128::from(atom.value))).chain([own]).collect()
        };
        self.add(values.iter().map(|value| (value.1, 1)).collect(), None, Some(1));
        // Unless it has one of these values, it is no further out than the first and the last of the others.
        let past =
            |end: i128, value: &(Atom, u32), step: i128| if end == value.0.value.into() { end + step } else { end };
        let least = values.iter().fold(lo, |end, value| past(end, value, 1));
        let most = values.iter().rfold(hi, |end, value| past(end, value, -1));
        self.add(from(least), Some(least), None);
        self.add(from(most), None, Some(most));
        steps.windows(2).for_each(|pair| self.add(vec![(pair[1].1, 1), (pair[0].1, -1)], None, Some(0)));
        let starts: Vec<i128> =
            [lo].into_iter().chain(steps.iter().map(|step| step.0.value.into())).chain([hi + 1]).collect();
        let rises = |first: usize| {
            steps
                .iter()
                .zip(starts[first..].windows(2))
                .map(|(step, pair)| (step.1, pair[0] - pair[1]))
                .chain([own])
                .collect()
        };
        self.add(rises(0), Some(lo), None);
        self.add(rises(1), None, Some(starts[1] - 1));
    }
}
