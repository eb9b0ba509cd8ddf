//! Linear rows that the macro has generated a family for.

use super::propagator::{Shape, Shaped};
use crate::engine::{Condition, Family, Lowering};
use crate::model::flat::{Builder, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, Linear, Relation, Sum, Var};

fn offer<T: Shape<N>, const N: usize>(network: &mut Lowering, family: u32, linear: Linear<'_, i64>) -> bool {
    Shaped::<T, N>::fit(linear).map(|shaped| network.post_in(family, Condition::ALWAYS, shaped)).is_some()
}

impl Builder {
    /// Posts `sum relation 0`, in `family` if it needs a propagator and still has that shape.
    pub fn compare_in<T: Shape<N>, const N: usize>(
        &mut self,
        family: &Family<Shaped<T, N>>,
        goal: Goal,
        sum: Sum,
        relation: Relation,
    ) -> Result<Atom, Fault> {
        let shape = self.shape(family.id, offer::<T, N>);
        self.comparison(goal, sum, relation, shape)
    }

    /// A variable that equals `sum`, tied to it in `family` if that has the shape.
    pub fn linear_in<T: Shape<N>, const N: usize>(
        &mut self,
        family: &Family<Shaped<T, N>>,
        sum: Sum,
    ) -> Result<Var, Fault> {
        let shape = self.shape(family.id, offer::<T, N>);
        self.linear_variable(sum, shape)
    }

    /// `abs(sum)`, for a sum of two terms, which is tied to a variable in `family` if it needs one.
    pub fn distance<T: Shape<N>, const N: usize>(
        &mut self,
        family: &Family<Shaped<T, N>>,
        sum: Sum,
    ) -> Result<Var, Fault> {
        let shape = self.shape(family.id, offer::<T, N>);
        self.absolute_sum(sum, shape)
    }
}
