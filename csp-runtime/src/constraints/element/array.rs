//! The arrays that variables index, with their rows padded to one length and laid end to end.

use std::collections::HashMap;
use std::sync::Arc;

use super::lookup::Constants;
use crate::engine::Slices;
use crate::model::flat::{Builder, within_limit};
use crate::model::tape::{Fault, Grid, Reader, admit_extents};
use crate::store::{Atom, DeclaredBounds, IntSet, Var};

/// An array's cell, and where it is defined.
pub(super) type Partial = (Var, Atom);

/// Where a row is short, it is filled up with the first cell.
#[derive(Clone, Debug)]
pub(super) enum Cells {
    Constants(Arc<Constants>),
    /// With the bounds of them all.
    Vars(Arc<[Var]>, (i64, i64)),
}

/// An array that is ready to be indexed.
#[derive(Clone, Debug)]
pub struct Array {
    /// The greatest length at each depth.
    pub(super) extents: Vec<usize>,
    pub(super) cells: Cells,
    /// The positions that have a cell.
    pub(super) present: IntSet,
    /// Those of them whose cell may be undefined, each with where it is defined.
    pub(super) partial: Vec<(i64, Atom)>,
}

/// Collects the cells of a grid in order.
struct Padded<T> {
    cells: Vec<T>,
    len: usize,
    present: Vec<(i64, i64)>,
    partial: Vec<(i64, Atom)>,
}

impl<T: Copy> Padded<T> {
    fn new(extents: &[usize]) -> Result<Self, Fault> {
        admit_extents(extents)?;
        let len = extents.iter().product();
        Ok(Self { cells: Vec::with_capacity(len), len, present: Vec::new(), partial: Vec::new() })
    }

    fn push(&mut self, position: usize, cell: T, defined: Atom) {
        match self.present.last_mut() {
            Some(run) if position == self.cells.len() => run.1 += 1,
            _ => {
                self.present.push((position as i64, position as i64));
                self.cells.resize(position, self.cells.first().copied().unwrap_or(cell));
            }
        }
        self.cells.push(cell);
        self.partial.extend((defined != Atom::TRUE).then_some((position as i64, defined)));
    }

    fn finish(mut self, extents: Vec<usize>, cells: impl FnOnce(Vec<T>) -> Cells) -> Array {
        if let Some(&filler) = self.cells.first() {
            self.cells.resize(self.len, filler);
        }
        Array { extents, cells: cells(self.cells), present: IntSet::from_runs(self.present), partial: self.partial }
    }
}

fn numbers(grid: &Grid<'_>) -> Result<Array, Fault> {
    let extents = grid.extents();
    let (mut padded, mut beyond_limit) = (Padded::new(&extents)?, None);
    grid.for_each(&extents, |position, data| {
        let number = data.number().value();
        let value = within_limit(number.unwrap_or(0)).unwrap_or_else(|fault| {
            beyond_limit.get_or_insert(fault);
            0
        });
        padded.push(position, value, Atom::constant(number.is_some()));
    });
    beyond_limit.map_or_else(|| Ok(padded.finish(extents, |values| Cells::Constants(Constants::new(values)))), Err)
}

/// Lists of constants that come as variables, by their values.
#[derive(Default)]
struct Lists(Slices<i64>, HashMap<Arc<[i64]>, Arc<Constants>>);

impl Lists {
    fn get(&mut self, values: Vec<i64>) -> Arc<Constants> {
        if values.len() < Slices::<i64>::SHORTEST {
            return Constants::new(values);
        }
        Arc::clone(self.1.entry(self.0.get(values)).or_insert_with_key(|values| Constants::new(values.to_vec())))
    }
}

/// The large arrays that variables have indexed, by the identities of their grids.
type Grids = std::collections::HashMap<usize, Array>;

impl Builder {
    /// Reads an array of variables with `depth` dimensions.
    pub fn var_grid(&mut self, data: &mut Reader<'_>, depth: usize) -> Result<Array, Fault> {
        let grid = data.grid(depth);
        let known = grid.identity().filter(|_| self.may_reuse_names());
        if let Some(array) = known.and_then(|identity| self.of_names::<Grids>().get(&identity)) {
            return Ok(array.clone());
        }
        let extents = Vec::clone(&grid.derived(|| grid.extents()));
        let mut padded = Padded::new(&extents)?;
        grid.for_each(&extents, |position, data| {
            let (x, defined) = self.partial_var(data.reference());
            padded.push(position, x, defined);
        });
        let array = padded.finish(extents, |xs| self.shared_cells(xs));
        self.of_names::<Grids>().extend(grid.identity().map(|identity| (identity, array.clone())));
        Ok(array)
    }

    /// Reads an array of numbers with `depth` dimensions.
    pub fn number_grid(&mut self, data: &mut Reader<'_>, depth: usize) -> Result<Array, Fault> {
        let grid = data.grid(depth);
        // A fault ends the build, so it is never met again.
        let mut fault = None;
        let array = grid.derived(|| numbers(&grid).map_err(|found| fault = Some(found)).ok());
        Arc::unwrap_or_clone(array).ok_or_else(|| fault.unwrap_or_else(Fault::overflow))
    }

    /// `xs[index]`, undefined where the index is out of range.
    pub fn item(&mut self, xs: Vec<Var>, index: Var) -> Result<Var, Fault> {
        let array = self.grid_of(vec![xs.len()], xs.into_iter().map(|x| (x, Atom::TRUE)))?;
        self.element(array, &[index])
    }

    /// An array with these lengths and no short row.
    pub(crate) fn grid_of(
        &mut self,
        extents: Vec<usize>,
        cells: impl Iterator<Item = Partial>,
    ) -> Result<Array, Fault> {
        let mut padded = Padded::new(&extents)?;
        cells.enumerate().for_each(|(position, (x, defined))| padded.push(position, x, defined));
        Ok(padded.finish(extents, |xs| self.shared_cells(xs)))
    }

    /// The one copy of these cells.
    pub(super) fn shared_cells(&mut self, xs: Vec<Var>) -> Cells {
        match xs.iter().map(|&x| self.value(x)).collect() {
            Some(values) => Cells::Constants(self.model.caches.get::<Lists>().get(values)),
            None => {
                let hull = self.hull(&xs);
                Cells::Vars(self.model.caches.get::<Slices<Var>>().get(xs), hull)
            }
        }
    }
}
