//! A model as it was stated: its tape, its flat model, and plain evaluation.

mod callee;
mod check;
mod confirm;
mod definition;
pub mod flat;
pub mod tape;
mod values;

pub use callee::{Lend, Returned, Slot, TakesData, TakesValues, WithoutData, lacks_data, values_of};
pub use check::{Broken, Violation};
pub(crate) use check::{broken, check};
pub use confirm::{Named, NoConstraint, same_type};
pub use definition::{
    Alias, Definition, Gives, Parameter, Takes, accepts, arguments, call_holds, call_on_data, call_value,
    has_parameter, is_constraint, is_truth, takes,
};
use flat::{Builder, Goal};
use tape::{Fault, Reader};
pub use values::Values;

use crate::engine::Families;

/// What the macro generates for a model: its propagator families, and two readings of its statements.
pub trait Statements: Families {
    /// Whether one of them is an objective. Only compiled formulas ask.
    const OPTIMISES: bool = false;

    /// Posts one instance of the statement at `site`.
    fn post(&mut self, site: u32, goal: Goal, data: &mut Reader<'_>, builder: &mut Builder) -> Result<(), Fault>;

    /// Posts what belongs to no one statement, after them all.
    fn finish(&mut self, _builder: &mut Builder) -> Result<(), Fault> {
        Ok(())
    }

    /// Evaluates one instance of the statement at `site`.
    fn holds(site: u32, data: &mut Reader<'_>, values: &mut Values) -> Result<bool, Fault>;
}

/// Some [`Statements::holds`].
pub(crate) type Holds = fn(u32, &mut Reader<'_>, &mut Values) -> Result<bool, Fault>;
