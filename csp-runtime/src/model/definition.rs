//! Constraints that are called by name: `constraint` and `relation` items, in any block or crate.
//!
//! Each is a type, so a call by path is resolved by the Rust compiler and dispatched statically.

use super::flat::{Builder, Goal};
use super::tape::{Array, Fault, Fits, Int, Layout, Reader, Recorder, Ref};
use crate::engine::Families;
use crate::store::{Atom, Var};

/// A named constraint. Every argument reaches it as a list; a single variable is a list of one.
#[diagnostic::on_unimplemented(
    message = "this is called with variables, but it is not a constraint",
    label = "expected a `constraint` or `relation` of a `csp!` block",
    note = "an ordinary function of variables goes inside `holds(..)`"
)]
pub trait Definition {
    /// The propagator families that a model needs for it.
    type Families: Families;

    /// Writes the data of its body, given its arguments' lengths.
    fn record(_data: &mut Recorder, _lengths: &[usize]) -> Result<(), Fault> {
        Ok(())
    }

    /// Posts one call.
    fn post(
        families: &mut Self::Families,
        goal: Goal,
        arguments: &[Vec<Var>],
        data: &mut Reader<'_>,
        builder: &mut Builder,
    ) -> Result<Atom, Fault>;

    /// Posts what belongs to no one call, after them all.
    fn finish(_families: &mut Self::Families, _builder: &mut Builder) -> Result<(), Fault> {
        Ok(())
    }

    /// Evaluates one call. It reads its data whatever the arguments are.
    fn holds(arguments: &[Vec<i128>], data: &mut Reader<'_>) -> Result<bool, Fault>;
}

/// A named constraint with `N` parameters.
#[diagnostic::on_unimplemented(message = "`{Self}` does not take {N} argument(s)", label = "wrong number of arguments")]
pub trait Takes<const N: usize> {}

/// Parameter `N` of a named constraint; `LIST` tells whether it is given a list.
#[diagnostic::on_unimplemented(
    message = "this argument of `{Self}` has the wrong shape",
    label = "a list where one value is expected, or one value where a list is"
)]
pub trait Parameter<const N: usize, const LIST: bool> {
    /// The kind of its values.
    type Kind;
}

/// Carries a type out of the scope that names it.
pub trait Alias {
    /// That type.
    type Type;
}

/// The references through which a body sees arguments of these lengths.
pub fn arguments(lengths: &[usize]) -> Vec<Array<Ref>> {
    let mut next = 0;
    let mut array = |&length: &usize| {
        next += length;
        Array::new((next - length) as u32, &[length])
    };
    lengths.iter().map(&mut array).collect()
}

/// Compiles only if `D` is a constraint with `N` parameters.
pub const fn takes<D: Takes<N>, const N: usize>() -> bool {
    true
}

/// Compiles only if `D` is a constraint.
pub const fn is_constraint<D: Definition>() -> bool {
    true
}

/// Compiles only if parameter `N` of `D` is a list exactly if `LIST` says so.
pub const fn has_parameter<D: Parameter<N, LIST>, const N: usize, const LIST: bool>() -> bool {
    true
}

/// Compiles only if parameter `N` of `D` may be given the kind `Found`.
pub const fn accepts<D: Parameter<N, LIST>, const N: usize, const LIST: bool, Found: Fits<D::Kind>>() {}

/// Writes the data of a call's body.
pub fn call_record<D: Definition>(data: &mut Recorder, lengths: &[usize]) -> Result<(), Fault> {
    data.call(|data| D::record(data, lengths))
}

/// Evaluates a call, which is false if an argument is undefined.
pub fn call_holds<D: Definition>(arguments: &[Vec<Int>], data: &mut Reader<'_>) -> Result<bool, Fault> {
    let is_defined = arguments.iter().flatten().all(|value| value.value().is_some());
    let numbers = |list: &Vec<Int>| list.iter().map(|value| value.value().unwrap_or(0)).collect();
    let arguments: Vec<_> = arguments.iter().map(numbers).collect();
    Ok(data.skipping(!is_defined, |data| D::holds(&arguments, data))? && is_defined)
}
