//! Lets the compiler confirm what the macro took a name for.

use std::marker::PhantomData;

use super::Definition;

/// Any type, to ask whether it is a constraint.
#[derive(Debug)]
pub struct Named<T>(PhantomData<T>);

impl<T: Definition> Named<T> {
    /// It is. This hides the constant of [`NoConstraint`].
    pub const IS_CONSTRAINT: bool = true;
}

/// The answer for all other types.
pub trait NoConstraint {
    /// It is not.
    const IS_CONSTRAINT: bool = false;
}

impl<T> NoConstraint for Named<T> {}

/// The type `Outside` itself.
#[diagnostic::on_unimplemented(
    message = "a `use` in this model hides `{Outside}`, which is the type of this variable's field",
    label = "this is `{Self}` here",
    note = "write the type's path, or import it around the block"
)]
pub trait SameType<Outside> {}

#[diagnostic::do_not_recommend]
impl<T> SameType<T> for T {}

/// Compiles only if the two types are one.
pub const fn same_type<Inside: SameType<Outside>, Outside>() {}
