//! The types of a hand-written propagator's parameters.

use std::fmt::Debug;

use super::Var;
use crate::store;

/// One value of a call: as a variable, and as a number if it is data.
#[doc(hidden)]
pub type Given = (store::Var, Option<i64>);

/// The type of one parameter: [`Var`] or `Vec<Var>`, or for data `i64` or `Vec<i64>`.
pub trait Argument: Sized + Debug {
    /// `None` if a variable stands where data is needed.
    #[doc(hidden)]
    fn read(values: &[Given]) -> Option<Self>;

    #[doc(hidden)]
    fn variables(&self, _into: &mut Vec<store::Var>) {}
}

impl Argument for Var {
    fn read(values: &[Given]) -> Option<Self> {
        Some(Self(values.first()?.0))
    }

    fn variables(&self, into: &mut Vec<store::Var>) {
        into.push(self.0);
    }
}

impl Argument for Vec<Var> {
    fn read(values: &[Given]) -> Option<Self> {
        Some(values.iter().map(|value| Var(value.0)).collect())
    }

    fn variables(&self, into: &mut Vec<store::Var>) {
        into.extend(self.iter().map(|x| x.0));
    }
}

impl Argument for i64 {
    fn read(values: &[Given]) -> Option<Self> {
        values.first()?.1
    }
}

impl Argument for Vec<i64> {
    fn read(values: &[Given]) -> Option<Self> {
        values.iter().map(|value| value.1).collect()
    }
}

/// A parameter that takes a list, or else one value.
pub trait IsList<const LIST: bool> {}

impl IsList<false> for Var {}
impl IsList<false> for i64 {}
impl<T> IsList<true> for Vec<T> {}

/// A tuple of one to six [`Argument`]s.
pub trait Arguments: Sized + Debug {
    /// Or else the position of one that is not data and must be.
    #[doc(hidden)]
    fn read(lists: &[Vec<Given>]) -> Result<Self, usize>;

    #[doc(hidden)]
    fn variables(&self) -> Vec<store::Var>;
}

/// A tuple of `N`.
pub trait Length<const N: usize> {}

/// A tuple with an `N`th member.
pub trait Member<const N: usize> {
    type Type;
}

macro_rules! tuples {
    ($($length:literal: $($position:tt $name:ident),*;)*) => {$(
        impl<$($name: Argument),*> Arguments for ($($name,)*) {
            fn read(lists: &[Vec<Given>]) -> Result<Self, usize> {
                Ok(($($name::read(&lists[$position]).ok_or::<usize>($position)?,)*))
            }

            fn variables(&self) -> Vec<store::Var> {
                let mut variables = Vec::new();
                $(self.$position.variables(&mut variables);)*
                variables
            }
        }

        impl<$($name),*> Length<$length> for ($($name,)*) {}

        members!([$($name)*] $($position $name)*);
    )*};
}

macro_rules! members {
    ([$($all:ident)*]) => {};
    ([$($all:ident)*] $position:tt $name:ident $($rest:tt)*) => {
        impl<$($all),*> Member<$position> for ($($all,)*) {
            type Type = $name;
        }

        members!([$($all)*] $($rest)*);
    };
}

tuples! {
    1: 0 A;
    2: 0 A, 1 B;
    3: 0 A, 1 B, 2 C;
    4: 0 A, 1 B, 2 C, 3 D;
    5: 0 A, 1 B, 2 C, 3 D, 4 E;
    6: 0 A, 1 B, 2 C, 3 D, 4 E, 5 F;
}
