//! Arrays indexed by variables, and `if` on integers.

use super::held::{Array, Function, Held};
use super::{Builder, Goal};
use crate::data::{Fault, Grid, Reader};
use crate::domain::{Atom, IntSet, Var, VarId};
use crate::propagators::element::Element;
use crate::propagators::equal::Equal;
use crate::propagators::lookup::Lookup;

/// An array's cell, and where it is defined.
type Partial = (Var, Atom);

impl Builder {
    /// Reads an array of variables with `depth` dimensions.
    pub fn var_grid(&mut self, data: &mut Reader<'_>, depth: usize) -> Result<Grid<Partial>, Fault> {
        Grid::read(data, depth, |data| Ok(self.partial_var(data.reference())))
    }

    /// Reads an array of numbers with `depth` dimensions.
    pub fn number_grid(&mut self, data: &mut Reader<'_>, depth: usize) -> Result<Grid<Partial>, Fault> {
        Grid::read(data, depth, |data| {
            let number = data.number().value();
            Ok((self.constant(number.unwrap_or(0))?, Atom::constant(number.is_some())))
        })
    }

    /// A list as an array.
    pub fn list_grid(xs: Vec<Var>) -> Grid<Partial> {
        Grid::row(xs.into_iter().map(|x| (x, Atom::TRUE)).collect())
    }

    /// `grid[indices[0]][indices[1]]..`, undefined where an index is out of range.
    pub fn element(&mut self, grid: Grid<Partial>, indices: &[Var]) -> Result<Var, Fault> {
        let (extents, cells) = grid.padded()?;
        let may_hit =
            |(&index, &extent): (&Var, &usize)| self.bounds(index).0 < extent as i64 && self.bounds(index).1 >= 0;
        let Some(&(filler, _)) = cells.iter().flatten().next().filter(|_| indices.iter().zip(&extents).all(may_hit))
        else {
            self.need(Atom::FALSE);
            return self.constant(0);
        };
        let target = self.target.take();
        let indices: Vec<Var> =
            indices.iter().zip(&extents).map(|(&index, &extent)| self.in_range(index, extent)).collect();
        let value =
            |cell: &Option<Partial>| cell.filter(|cell| cell.1 == Atom::TRUE).and_then(|cell| self.value(cell.0));
        if indices.len() <= 2
            && self.are_words(&indices)
            && indices.iter().all(|&index| self.value(index).is_none())
            && let Some(values) = cells.iter().map(value).collect()
        {
            self.target = target;
            return self.hold_lookup(indices, extents, values);
        }
        let position = self.position(&indices, &extents);
        let (cells, defined): (Vec<Var>, Vec<Atom>) =
            cells.into_iter().map(|cell| cell.unwrap_or((filler, Atom::FALSE))).unzip();
        for (at, defined) in (0..).zip(defined).filter(|cell| cell.1 != Atom::TRUE) {
            let fine = self.any(Goal::Reified, vec![position.ne(at), defined]);
            self.need(fine);
        }
        self.target = target;
        self.pick(position, cells)
    }

    /// `if condition { then } else { otherwise }`, each branch with where it is defined.
    pub fn select(&mut self, condition: Atom, then: Partial, otherwise: Partial) -> Result<Var, Fault> {
        let defined = self.either(Goal::Reified, condition, then.1, otherwise.1);
        self.need(defined);
        let index = self.indicator(condition);
        self.pick(index, vec![otherwise.0, then.0])
    }

    /// An index that [`Self::pick`] may keep within `0..extent`, and that is `index` if that is.
    fn in_range(&mut self, index: Var, extent: usize) -> Var {
        let (last, (lo, hi)) = (extent as i64 - 1, self.bounds(index));
        if lo >= 0 && hi <= last {
            return index;
        }
        if self.names.strict {
            self.all(Goal::HOLDS, vec![index.ge(0), index.le(last)]);
            return index;
        }
        let valid = self.all(Goal::Reified, vec![index.ge(0), index.le(last)]);
        self.need(valid);
        // It reaches the same cells as a strict index, so that every mode accepts the same data.
        let safe = self.variable(lo.max(0), hi.min(last));
        self.post(Goal::Implied(valid), Equal(safe, index));
        self.any(Goal::HOLDS, vec![valid, safe.le(lo.max(0))]);
        safe
    }

    /// The position of a cell when the rows are laid end to end.
    pub(super) fn position(&mut self, indices: &[Var], extents: &[usize]) -> Var {
        if let [index] = *indices {
            return index;
        }
        let count: usize = extents.iter().product();
        let position = self.variable(0, count as i64 - 1);
        let mut stride = count;
        for (&index, &extent) in indices.iter().zip(extents) {
            stride /= extent;
            let digits = (0..count).map(|at| (at / stride % extent) as i64).collect();
            self.post(Goal::HOLDS, Lookup::new(position, digits, index));
        }
        position
    }

    /// A variable for `values[indices]`, whose propagator is chosen when the model is complete.
    fn hold_lookup(&mut self, indices: Vec<Var>, extents: Vec<usize>, values: Vec<i64>) -> Result<Var, Fault> {
        // The same cells as `pick` takes to be reachable, so that every mode accepts the same data.
        let (first, last) = if let [index] = *indices { self.bounds(index) } else { (0, i64::MAX) };
        let reachable = &values[first.max(0) as usize..=(last as usize).min(values.len() - 1)];
        let (lo, hi) = reachable.iter().fold((i64::MAX, i64::MIN), |(lo, hi), &value| (lo.min(value), hi.max(value)));
        let result = self.result(lo.into(), hi.into())?;
        let (is_fresh, origin) = (self.is_fresh(result.id()), self.origin);
        self.held.push(Held {
            function: Function::Lookup(Array { indices, extents, values }),
            result,
            is_fresh,
            origin,
        });
        Ok(result)
    }

    /// Posts `result == table[index]`.
    pub(super) fn look_up(&mut self, index: Var, table: Vec<i64>, result: Var) {
        self.member(Goal::HOLDS, result, &table.iter().copied().collect::<IntSet>());
        self.post(Goal::HOLDS, Lookup::new(index, table, result));
    }

    fn pick(&mut self, index: Var, cells: Vec<Var>) -> Result<Var, Fault> {
        let (first, last) = self.bounds(index);
        let reachable = || (0..).zip(&cells).filter(|(at, _)| (first..=last).contains(at)).map(|(_, &cell)| cell);
        let Some((lo, hi)) = reachable().map(|cell| self.bounds(cell)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        else {
            return Ok(VarId::ZERO.into());
        };
        if first == last {
            return Ok(cells[first as usize]);
        }
        let result = self.result(lo.into(), hi.into())?;
        if let Some(table) = cells.iter().map(|&cell| self.value(cell)).collect() {
            self.look_up(index, table, result);
        } else if self.quick_element(index, &cells, result).is_none() {
            self.post(Goal::HOLDS, Element { index, cells: cells.into(), result });
        }
        self.mark_definition(result.id());
        Ok(result)
    }
}
