//! Variables that form one of some rows, by compact-table (Demeulenaere and others).

mod live;
mod rows;

use std::sync::Arc;

use smallvec::SmallVec;

use crate::domain::{Atom, Cell, Domains, Events, Store, Var, Why};
use crate::schedule::{Propagation, Propagator, Status, Subscriptions};
use live::Live;
use rows::Rows;

/// `control` implies that `xs` is a row, and if `reified` the other way round too. Domain consistent
/// either way. No variable comes twice.
#[derive(Clone, Debug)]
pub struct Table {
    xs: Box<[Var]>,
    rows: Arc<Rows>,
    control: Atom,
    reified: bool,
    live: Live,
    /// Each column's entries; those that may still have a live row come first.
    entries: Box<[usize]>,
    /// For each entry, which of its blocks had a live row last.
    residues: Box<[usize]>,
    /// Whether the domains have been cut to the columns' values. Then for each column how many
    /// entries come first, and the size of its variable when that was counted.
    state: Cell,
}

impl Table {
    /// For distinct `rows`; `cells` makes reversible words.
    pub(crate) fn new(
        xs: Vec<Var>,
        rows: Vec<Vec<i64>>,
        (control, reified): (Atom, bool),
        mut cells: impl FnMut(Vec<u64>) -> Cell,
    ) -> Self {
        let rows = Arc::new(Rows::new(rows, xs.len()));
        let columns = rows.columns.iter().flat_map(|column| [column.entries.len() as u64, 0]);
        Self {
            state: cells(std::iter::once(0).chain(columns).collect()),
            live: Live::new(rows.rows.len(), cells),
            entries: (0..rows.entries.len()).collect(),
            residues: vec![0; rows.entries.len()].into(),
            xs: xs.into(),
            rows,
            control,
            reified,
        }
    }

    fn count_cell(&self, column: usize) -> Cell {
        self.state.plus(1 + 2 * column)
    }

    fn size_cell(&self, column: usize) -> Cell {
        self.state.plus(2 + 2 * column)
    }

    /// Where in `entries` those of `column` are that come first.
    fn present(&self, store: &impl Store, column: usize) -> std::ops::Range<usize> {
        let start = self.rows.columns[column].entries.start;
        start..start + store.cell(self.count_cell(column)) as usize
    }

    /// Drops the rows with a value that has gone.
    fn update(&mut self, store: &mut impl Store) {
        for (column, &x) in self.xs.iter().enumerate() {
            let size = x.size(store);
            if size == store.cell(self.size_cell(column)) {
                continue;
            }
            let present = self.present(store, column);
            let entries = &mut self.entries[present];
            let mut left = entries.len();
            for at in (0..left).rev() {
                if !x.contains(store, self.rows.entries[entries[at]].value) {
                    left -= 1;
                    entries.swap(at, left);
                }
            }
            let (kept, lost) = entries.split_at(left);
            let keep_marked = kept.len() < lost.len();
            for &entry in if keep_marked { kept } else { lost } {
                self.live.mark(store, self.rows.blocks(entry));
            }
            self.live.apply(store, keep_marked);
            store.set_cell(self.count_cell(column), left as u64);
            store.set_cell(self.size_cell(column), size);
        }
    }

    /// Removes the values that are in no live row.
    fn keep_supported<S: Store>(&mut self, store: &mut S) -> Propagation {
        let mut open = 0;
        for (column, &x) in self.xs.iter().enumerate() {
            let present = self.present(store, column);
            if present.len() == 1 {
                continue;
            }
            let entries = &mut self.entries[present];
            let mut left = entries.len();
            for at in (0..left).rev() {
                let entry = entries[at];
                if !self.live.meets(store, self.rows.blocks(entry), &mut self.residues[entry]) {
                    x.remove(store, self.rows.entries[entry].value, |why| why.defer(column as u32))?;
                    left -= 1;
                    entries.swap(at, left);
                }
            }
            if left < entries.len() {
                store.set_cell(self.count_cell(column), left as u64);
                store.set_cell(self.size_cell(column), left as u64);
            }
            open += usize::from(left > 1);
        }
        Ok(if open > 1 { Status::Stable } else { Status::Entailed })
    }

    /// How many assignments there were at the last update, saturating.
    fn assignments(&self, store: &impl Store) -> u128 {
        (0..self.xs.len()).fold(1, |count, column| count.saturating_mul(store.cell(self.size_cell(column)).into()))
    }

    /// Removes the values with which every assignment is a row.
    fn avoid_rows<S: Store>(&self, store: &mut S) -> Propagation {
        let (assignments, live) = (self.assignments(store), u128::from(self.live.len(store)));
        for (column, &x) in self.xs.iter().enumerate() {
            let completions = assignments / u128::from(store.cell(self.size_cell(column)));
            if completions > live {
                continue;
            }
            for &entry in &self.entries[self.present(store, column)] {
                if u128::from(self.live.count(store, self.rows.blocks(entry))) == completions {
                    x.remove(store, self.rows.entries[entry].value, |why| {
                        why.atom(!self.control);
                        self.xs.iter().filter(|&&other| other != x).for_each(|&other| why.domain(other));
                    })?;
                }
            }
        }
        Ok(Status::Open)
    }

    /// Because each of `rows` has a value that has gone.
    fn blame_rows<'a, D: Domains>(&self, why: &mut Why<'_, D>, rows: impl Iterator<Item = &'a Vec<i64>>) {
        let domains = why.domains();
        // For each column, the nearest value below its bounds that is blamed, and the nearest above.
        let mut beyond: SmallVec<[(Option<i64>, Option<i64>); 8]> = smallvec::smallvec![(None, None); self.xs.len()];
        let mut holes = Vec::new();
        for row in rows {
            let is_blamed = |(column, &value): (usize, &i64)| {
                let (below, above) = beyond[column];
                below >= Some(value)
                    || above.is_some_and(|above| above <= value)
                    || holes.binary_search(&(column, value)).is_ok()
            };
            if row.iter().enumerate().any(is_blamed) {
                continue;
            }
            let gone = (0..row.len()).find(|&column| !self.xs[column].contains(domains, row[column]));
            let column = gone.expect("a row that is not live has lost a value");
            match (row[column], self.xs[column].bounds(domains)) {
                (value, (lo, _)) if value < lo => beyond[column].0 = Some(value),
                (value, (_, hi)) if value > hi => beyond[column].1 = Some(value),
                (value, _) => holes.insert(holes.partition_point(|&hole| hole < (column, value)), (column, value)),
            }
        }
        for (&x, (below, above)) in self.xs.iter().zip(beyond) {
            why.atoms(below.map(|value| x.ge(value + 1)).into_iter().chain(above.map(|value| x.le(value - 1))));
        }
        why.atoms(holes.into_iter().map(|(column, value)| self.xs[column].ne(value)));
    }
}

impl Propagator for Table {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, Events::DOMAIN);
        on.on_decided(self.control);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let control = self.control;
        let (on, off) = (store.is_true(control), store.is_false(control));
        if off && !self.reified {
            return Ok(Status::Entailed);
        }
        if on && store.cell(self.state) == 0 {
            for (x, column) in self.xs.iter().zip(&self.rows.columns) {
                x.keep(store, &column.values, |why| why.atom(control))?;
            }
            store.set_cell(self.state, 1);
        }
        self.update(store);
        if self.live.is_empty(store) {
            store.assert(!control, |why| self.blame_rows(why, self.rows.rows.iter()))?;
            Ok(Status::Entailed)
        } else if on {
            self.keep_supported(store)
        } else if off {
            self.avoid_rows(store)
        } else if self.assignments(store) == self.live.len(store).into() {
            if self.reified {
                store.assert(control, |why| self.xs.iter().for_each(|&x| why.domain(x)))?;
            }
            Ok(Status::Entailed)
        } else {
            Ok(Status::Stable)
        }
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let is_row = self.rows.rows.iter().any(|row| self.xs.iter().zip(row).all(|(x, &value)| x.lo(domains) == value));
        if domains.is_true(self.control) { is_row } else { !(self.reified && is_row) }
    }

    fn explain<D: Domains>(&self, atom: Atom, column: u32, why: &mut Why<'_, D>) {
        why.atom(self.control);
        self.blame_rows(why, self.rows.with(column as usize, self.xs[column as usize].outer(atom.value)));
    }
}
