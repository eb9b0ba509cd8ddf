//! `bin_packing`.
//!
//! Its row makes the loads a function of the bins, in which an item outside every bin counts nowhere. Under a
//! condition the row has loads of its own, and equations with the user's prune either way.

// The functions are `#[inline]` so that only the programs that use them compile them.

pub mod meaning;
pub mod propagator;
#[cfg(test)]
mod tests;

use propagator::Loads;

use super::tasks::LARGEST;
use crate::engine::{LinearRows, Lowering, Stopped};
use crate::model::flat::{Builder, Consistency, Constraint, Function, Goal, Head, Meaning, Operand, Visit, visit_all};
use crate::model::tape::Fault;
use crate::sort;
use crate::store::{Atom, DeclaredBounds, Relation, Sum, Var};

struct Packing {
    /// Each a positive size and a bin, the largest first.
    items: Vec<(i64, Var)>,
    loads: Vec<Var>,
}

impl Builder {
    /// Posts `bin_packing(bins, sizes, loads)`.
    #[inline]
    pub fn bin_packing(
        &mut self,
        goal: Goal,
        _: Consistency,
        bins: &[Var],
        sizes: &[Var],
        loads: &[Var],
    ) -> Result<Atom, Fault> {
        Fault::same_length(("bins", bins.len()), ("sizes", sizes.len()))?;
        let is_inside =
            self.all(goal, bins.iter().flat_map(|&bin| [bin.ge(0), bin.le(loads.len() as i64 - 1)]).collect());
        let (mut parts, mut excess) = (vec![is_inside], Sum::new());
        for (total, &load) in self.totals(goal, bins, sizes, loads)?.into_iter().zip(loads) {
            parts.push(self.relate(goal, total, Relation::Equal, load)?);
            excess.add(1, load);
        }
        let truth = self.all(goal, parts);
        sizes.iter().for_each(|&size| excess.add(-1, size));
        self.compare(goal.given(truth), excess, Relation::Equal)?;
        Ok(truth)
    }

    /// The sum of the sizes in each bin.
    #[inline]
    fn totals(&mut self, goal: Goal, bins: &[Var], sizes: &[Var], loads: &[Var]) -> Result<Vec<Var>, Fault> {
        let volume: i128 = sizes.iter().map(|&size| self.magnitude(size)).sum();
        let known: Option<Vec<i64>> = sizes.iter().map(|&size| self.value(size).filter(|&size| size >= 0)).collect();
        let Some(known) = known.filter(|_| volume < LARGEST.into()) else {
            return (0..loads.len() as i64).map(|bin| self.total_in(bin, bins, sizes)).collect();
        };
        let mut items: Vec<(i64, Var)> =
            known.into_iter().zip(bins.iter().copied()).filter(|item| item.0 > 0).collect();
        sort::by_key(&mut items, |item| -item.0);
        let loads: Vec<Var> = loads
            .iter()
            .map(|&load| if goal == Goal::HOLDS { load } else { self.variable(0, volume as i64) })
            .collect();
        self.model.directives.arranged += items.len();
        self.post(Goal::HOLDS, Packing { items, loads: loads.clone() });
        Ok(loads)
    }

    /// The same for one bin, whatever the sizes are.
    #[inline]
    fn total_in(&mut self, bin: i64, bins: &[Var], sizes: &[Var]) -> Result<Var, Fault> {
        let mut total = Sum::new();
        for (&x, &size) in bins.iter().zip(sizes) {
            let is_inside = self.indicator(x.eq(bin));
            match self.value(size) {
                Some(size) => total.add(size.into(), is_inside),
                None => total.add(1, self.product(size, is_inside)?),
            }
        }
        self.linear(total)
    }
}

impl Packing {
    /// The items that may be in `bin`, each with the atom that it is.
    fn contents(&self, bin: usize) -> impl Iterator<Item = (i64, Atom)> {
        self.items.iter().map(move |&(size, x)| (size, x.eq(bin as i64)))
    }
}

impl Constraint for Packing {
    #[inline]
    fn lower(self: Box<Self>, _: Head, network: &mut Lowering) -> Result<(), Stopped> {
        network.require(Loads::new(self.items, self.loads));
        Ok(())
    }

    fn visit(&mut self, visit: Visit<'_>) {
        self.items.iter_mut().for_each(|item| visit(Operand::Var(&mut item.1)));
        visit_all(&mut self.loads, visit);
    }

    fn relax(&self, rows: &mut LinearRows<'_>) {
        if rows.reserve(self.items.len().saturating_mul(self.loads.len())) {
            for (bin, &load) in self.loads.iter().enumerate() {
                self.contents(bin).for_each(|(size, atom)| _ = rows.truth(size, atom));
                rows.value(-1, load).equals(0);
            }
        }
    }

    fn meaning(&self) -> Meaning {
        // An atom for each item and bin would take more memory than all the rest of a larger model.
        const MOST_ATOMS: usize = 1 << 23;
        if self.items.len().saturating_mul(self.loads.len()) > MOST_ATOMS {
            return Meaning::Opaque;
        }
        let load = |(bin, &load): (usize, &Var)| (load, Function::Weight(self.contents(bin).collect()));
        Meaning::Functions(self.loads.iter().enumerate().map(load).collect())
    }
}
