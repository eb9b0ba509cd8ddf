//! What is called by name: `constraint`, `function` and `relation` items, in any block or crate.
//!
//! Each is a type, so a call by path is resolved by the Rust compiler and dispatched statically.

use std::any::TypeId;

use super::flat::{Builder, Goal, Scope};
use super::tape::{Array, Fault, Fits, Int, Layout, Number, Reader, Recorder, Ref};
use crate::engine::Families;
use crate::store::{Atom, Var};

/// A named constraint. Every argument reaches it as a list; a single variable is a list of one.
#[diagnostic::on_unimplemented(
    message = "this is called with variables, but it is not a constraint",
    label = "expected a `constraint`, a `function` or a `relation` of a `csp!` block",
    note = "an ordinary function of variables goes inside `holds(..)`"
)]
pub trait Definition {
    /// The propagator families that a model needs for it.
    type Families: Families;

    /// The kind of its value: `bool`, or for a function `Number`.
    type Kind;

    /// Writes the data of its body, given its arguments' lengths.
    fn record(_data: &mut Recorder, _lengths: &[usize]) -> Result<(), Fault> {
        Ok(())
    }

    /// Posts one call of a constraint.
    fn post(
        _: &mut Self::Families,
        _: Goal,
        _: &[Vec<Var>],
        _: &mut Reader<'_>,
        _: &mut Builder,
    ) -> Result<Atom, Fault> {
        unreachable!("the compiler has confirmed that it is a constraint")
    }

    /// Posts one call of a function.
    fn value(_: &mut Self::Families, _: &[Vec<Var>], _: &mut Reader<'_>, _: &mut Builder) -> Result<Var, Fault> {
        unreachable!("it is a function")
    }

    /// Posts what belongs to no one call, after them all.
    fn finish(_families: &mut Self::Families, _builder: &mut Builder) -> Result<(), Fault> {
        Ok(())
    }

    /// Evaluates one call. It reads its data whatever the arguments are.
    fn holds(_: &[Vec<i128>], _: &mut Reader<'_>) -> Result<bool, Fault> {
        unreachable!("the compiler has confirmed that it is a constraint")
    }

    /// Evaluates one call to a number.
    fn evaluate(arguments: &[Vec<i128>], data: &mut Reader<'_>) -> Result<Int, Fault> {
        Self::holds(arguments, data).map(Int::from_bool)
    }
}

/// The kind of a call's value.
pub type Gives<D> = <D as Definition>::Kind;

/// Whether `D` is a function, which is undefined where an argument is. A constraint is false there.
fn is_function<D: Definition<Kind: 'static>>() -> bool {
    TypeId::of::<D::Kind>() == TypeId::of::<Number>()
}

/// The kind of a constraint.
#[diagnostic::on_unimplemented(
    message = "this is a `function`, whose value is an integer, but a `bool` is needed here",
    label = "compare it with something",
    note = "a variable that it defines needs a type, as in `var cost: i64 = ..;`"
)]
pub trait Truth {}

#[diagnostic::do_not_recommend]
impl Truth for bool {}

/// Compiles only if a call of this kind is a constraint.
pub const fn is_truth<Kind: Truth>() {}

/// A named constraint with `N` parameters.
#[diagnostic::on_unimplemented(message = "`{Self}` does not take {N} argument(s)", label = "wrong number of arguments")]
pub trait Takes<const N: usize> {}

/// Parameter `N` of a named constraint; `LIST` tells whether it is given a list.
#[diagnostic::on_unimplemented(
    message = "this argument of `{Self}` has the wrong shape",
    label = "a list where one value is expected, one value where a list is, or no plain data where that is"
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

impl Builder {
    /// Begins a call whose value is wanted as a number, before its arguments are built.
    pub fn open_call<D: Definition<Kind: 'static>>(&mut self) -> Option<Scope> {
        (!is_function::<D>()).then(|| self.open(Goal::Reified))
    }

    /// Posts that call.
    pub fn call<D: Definition>(
        &mut self,
        scope: Option<Scope>,
        families: &mut D::Families,
        arguments: &[Vec<Var>],
        data: &mut Reader<'_>,
    ) -> Result<Var, Fault> {
        let Some(scope) = scope else { return D::value(families, arguments, data, self) };
        self.aim(None);
        let truth = D::post(families, Goal::Reified, arguments, data, self)?;
        let truth = self.close(scope, truth);
        Ok(self.indicator(truth))
    }
}

/// `evaluate` for the numbers of `arguments`, unless one is undefined. It reads its data either way.
fn if_defined<T>(
    arguments: &[Vec<Int>],
    data: &mut Reader<'_>,
    evaluate: fn(&[Vec<i128>], &mut Reader<'_>) -> Result<T, Fault>,
) -> Result<Option<T>, Fault> {
    let is_defined = arguments.iter().flatten().all(|value| value.value().is_some());
    let numbers = |list: &Vec<Int>| list.iter().map(|value| value.value().unwrap_or(0)).collect();
    let arguments: Vec<_> = arguments.iter().map(numbers).collect();
    Ok(Some(data.skipping(!is_defined, |data| evaluate(&arguments, data))?).filter(|_| is_defined))
}

/// Evaluates a call, which is false if an argument is undefined.
pub fn call_holds<D: Definition>(arguments: &[Vec<Int>], data: &mut Reader<'_>) -> Result<bool, Fault> {
    Ok(if_defined(arguments, data, D::holds)? == Some(true))
}

/// Evaluates a call to a number.
pub fn call_value<D: Definition<Kind: 'static>>(arguments: &[Vec<Int>], data: &mut Reader<'_>) -> Result<Int, Fault> {
    let otherwise = if is_function::<D>() { Int::Undefined } else { Int::Value(0) };
    Ok(if_defined(arguments, data, D::evaluate)?.unwrap_or(otherwise))
}

/// Evaluates a call on data alone. `record` writes the data of its body, given the lengths of the arguments.
pub fn call_on_data<D: Definition<Kind: 'static>>(
    arguments: &[Vec<Int>],
    record: impl FnOnce(&mut Recorder, &[usize]) -> Result<(), Fault>,
) -> Result<Int, Fault> {
    arguments.iter().flatten().try_for_each(|value| value.defined().map(drop))?;
    let tape = Recorder::aside(|data| record(data, &arguments.iter().map(Vec::len).collect::<Vec<_>>()))?;
    call_value::<D>(arguments, &mut tape.payload())
}
