//! The linear rows as local search sees them: what each comes to, and what a move of one variable would change.

use std::collections::HashMap;

use crate::engine::{Column, LinearRow, Network};
use crate::random::Random;
use crate::sort;
use crate::store::{Atom, Domains, Explained, Op, VarId};

/// No sum is larger, so that differences fit an `i64`.
const LARGEST: f64 = 1e18;
/// The most rows in which a defined variable is replaced by its definition, and the most terms that may add.
const MOST_USES: usize = 8;
const MOST_ADDED: usize = 1 << 20;

/// `a` times a variable, or times the truth of `==` or `>=` on it. With `a` at 0 it is the row's condition.
#[derive(Clone, Copy)]
pub struct Entry {
    pub a: i64,
    pub var: VarId,
    pub op: Option<Op>,
    pub value: i64,
    pub row: u32,
}

impl Entry {
    #[inline]
    pub fn at(&self, value: i64) -> i64 {
        self.op.map_or(value, |op| Atom { var: self.var, op, value: self.value }.accepts(value).into())
    }
}

#[derive(Clone, Copy)]
pub struct Row {
    /// Its entries.
    pub start: u32,
    pub end: u32,
    pub lo: i64,
    pub hi: i64,
    pub sum: i64,
    pub is_on: bool,
    /// What a unit of excess costs, and its first value, by which that grows.
    pub weight: f32,
    pub unit: f32,
}

impl Row {
    #[inline]
    pub fn excess(&self, sum: i64, is_on: bool) -> i64 {
        if is_on { sum.saturating_sub(self.hi).max(self.lo.saturating_sub(sum)).max(0) } else { 0 }
    }
}

pub struct Rows {
    pub rows: Vec<Row>,
    pub by_row: Vec<Entry>,
    /// The entries of each variable: first those of `==`, by value, and then the others. Each part is by row.
    by_variable: Vec<Entry>,
    starts: Vec<[u32; 2]>,
    /// If the first row is the cost's: what `scale * cost` is, beyond its sum, and that scale.
    pub cost: Option<(i128, i128)>,
}

/// For each variable that is replaced, the row that defines it.
type Definitions = HashMap<VarId, usize>;

/// The defined variables that few rows read. Moving them by themselves would lag behind their operands.
fn definitions(network: &Network) -> Definitions {
    let (rows, mut uses) = (&network.linearization, vec![0; network.declared.len()]);
    for row in rows.rows() {
        row.terms.iter().for_each(|term| match term.1 {
            Column::Value(x) => uses[x.index()] += 1,
            Column::Truth(atom) => uses[atom.var.index()] += MOST_USES,
            Column::Hidden(_) => {}
        });
        uses[row.condition.var.index()] += MOST_USES;
    }
    let is_solved = |row: &LinearRow<'_>| {
        let own = |term: &(i64, Column)| term.1 == Column::Value(row.defines) && term.0.abs() == 1;
        // Operands are older than their results, unless presolve has merged them.
        let is_older = |term: &(i64, Column)| match term.1 {
            Column::Value(x) | Column::Truth(Atom { var: x, .. }) => x < row.defines,
            Column::Hidden(_) => false,
        };
        row.lo == row.hi
            && row.condition == Atom::TRUE
            && uses[row.defines.index()] <= MOST_USES
            && row.terms.iter().any(own)
            && row.terms.iter().all(|term| own(term) || is_older(term))
    };
    rows.rows().zip(0..).filter(|row| is_solved(&row.0)).map(|(row, at)| (row.defines, at)).collect()
}

impl Rows {
    /// `None` if the rows are too large.
    pub fn new(network: &Network, root: &Explained) -> Option<Self> {
        let (by_row, by_variable, starts, rows, cost) = Default::default();
        let (mut this, definitions, all) =
            (Self { rows, by_row, by_variable, starts, cost }, definitions(network), &network.linearization);
        if let Some(cost) = &all.cost {
            let constant = this.add(&cost.terms, Atom::TRUE, [None, None], (network, root, &definitions));
            this.cost = constant.map(|constant| (constant + i128::from(cost.constant), cost.scale.into()));
        }
        for (at, row) in all.rows().enumerate().filter(|row| row.1.is_stated && !root.is_false(row.1.condition)) {
            if definitions.get(&row.defines) == Some(&at) {
                // What is left of it is the domain of its result.
                let (lo, hi) = root.bounds(row.defines);
                this.add(
                    &[(1, Column::Value(row.defines))],
                    Atom::TRUE,
                    [Some(lo), Some(hi)],
                    (network, root, &definitions),
                );
            } else if this.cost.is_none() || all.cost.as_ref().is_none_or(|cost| cost.row != Some(at)) {
                this.add(row.terms, row.condition, [row.lo, row.hi], (network, root, &definitions));
            }
            if this.by_row.len() > all.size() + MOST_ADDED {
                return None;
            }
        }
        let key = |entry: &Entry| {
            let is_single = entry.op == Some(Op::Eq);
            (entry.var, !is_single, if is_single { entry.value } else { 0 }, entry.row)
        };
        this.by_variable.clone_from(&this.by_row);
        sort::unstable_by_key(&mut this.by_variable, key);
        let place = |x: u32, part: bool| {
            this.by_variable.partition_point(|entry| (key(entry).0, key(entry).1) < (VarId(x), part)) as u32
        };
        this.starts = (0..=network.declared.len() as u32).map(|x| [place(x, false), place(x, true)]).collect();
        (!this.rows.is_empty()).then_some(this)
    }

    /// Adds a row, unless it cannot be broken or has a hidden column. Gives the constant that its sum leaves out.
    fn add(
        &mut self,
        terms: &[(i64, Column)],
        condition: Atom,
        sides: [Option<i64>; 2],
        (network, root, definitions): (&Network, &Explained, &Definitions),
    ) -> Option<i128> {
        let (mut open, mut entries, mut constant, row) = (terms.to_vec(), Vec::new(), 0_i128, self.rows.len() as u32);
        let (mut least, mut greatest, mut magnitude, mut steps) = (0.0, 0.0, 0.0, 0);
        while let Some((a, column)) = open.pop() {
            let (entry, (lo, hi)) = match column {
                Column::Hidden(_) => return None,
                Column::Value(var) => (Entry { a, var, op: None, value: 0, row }, root.bounds(var)),
                Column::Truth(atom @ Atom { var, op, value }) => (
                    Entry { a, var, op: Some(op), value, row },
                    (root.is_true(atom).into(), (!root.is_false(atom)).into()),
                ),
            };
            steps = Some(steps + 1).filter(|&steps| steps < MOST_ADDED)?;
            if lo == hi {
                constant = constant.checked_add(i128::from(a) * i128::from(lo))?;
            } else if let Some(&at) = definitions.get(&entry.var) {
                let definition = network.linearization.row(at);
                let factor = a * definition.terms.iter().find(|term| term.1 == column)?.0;
                constant = constant.checked_add(i128::from(factor) * i128::from(definition.lo?))?;
                for term in definition.terms.iter().filter(|term| term.1 != column) {
                    open.push((term.0.checked_mul(-factor).filter(|a| a.unsigned_abs() < 1 << 62)?, term.1));
                }
            } else {
                let (p, q) = (a as f64 * lo as f64, a as f64 * hi as f64);
                (least, greatest, magnitude) =
                    (least + p.min(q), greatest + p.max(q), magnitude + p.abs().max(q.abs()));
                entries.push(entry);
            }
        }
        let side = |side: Option<i64>, open: i64| {
            side.map_or(Some(open), |side| i64::try_from(i128::from(side).checked_sub(constant)?).ok())
        };
        let (lo, hi) = (side(sides[0], i64::MIN)?, side(sides[1], i64::MAX)?);
        if magnitude > LARGEST
            || entries.is_empty()
            || sides != [None; 2] && lo as f64 <= least && greatest <= hi as f64
        {
            return None;
        }
        let unit = entries.len() as f32 / entries.iter().map(|entry| entry.a.unsigned_abs() as f32).sum::<f32>();
        let Atom { var, op, value } = condition;
        entries.extend((!root.is_true(condition)).then_some(Entry { a: 0, var, op: Some(op), value, row }));
        let start = self.by_row.len() as u32;
        self.by_row.extend(entries);
        self.rows.push(Row { start, end: self.by_row.len() as u32, lo, hi, sum: 0, is_on: true, weight: unit, unit });
        Some(constant)
    }

    pub fn entries(&self, row: usize) -> &[Entry] {
        &self.by_row[self.rows[row].start as usize..self.rows[row].end as usize]
    }

    pub fn has(&self, x: VarId) -> bool {
        self.starts[x.index()][0] < self.starts[x.index() + 1][0]
    }

    /// One of the rows of `x`, which has some.
    pub fn any_row(&self, x: VarId, random: &mut Random) -> usize {
        let (first, end) = (self.starts[x.index()][0], self.starts[x.index() + 1][0]);
        self.by_variable[first as usize + random.below((end - first).into()) as usize].row as usize
    }

    /// Adds each row that moving `x` changes, with what its sum gains and whether it is switched.
    pub fn changes(&self, x: VarId, from: i64, to: i64, into: &mut Vec<(u32, i64, bool)>) {
        let ([first, middle], [end, _]) = (self.starts[x.index()].map(|at| at as usize), self.starts[x.index() + 1]);
        let singles = &self.by_variable[first..middle];
        let of = |value: i64| {
            singles[singles.partition_point(|entry| entry.value < value)..]
                .iter()
                .take_while(move |entry| entry.value == value)
        };
        for entry in of(from).chain(of(to)).chain(&self.by_variable[middle..end as usize]) {
            let step = entry.at(to) - entry.at(from);
            into.extend((step != 0).then_some((entry.row, entry.a * step, entry.a == 0)));
        }
    }
}
