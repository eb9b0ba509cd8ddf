//! The global constraints whose names a user's own item takes first. The macro cannot see those items, so it calls these
//! as it would a constraint of another block, and Rust picks the one that is meant.

use super::meaning;
use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::{Fault, Number, Reader};
use crate::model::{Definition, Parameter, Takes};
use crate::store::{Atom, Var};

macro_rules! overridable {
    ($($name:ident($($position:literal),*) of $count:literal;)*) => {$(
        #[doc = concat!("The built-in `", stringify!($name), "`, which errors then name.")]
        #[derive(Debug)]
        #[expect(non_camel_case_types, reason = "it stands where the user has written this name")]
        pub enum $name {}

        impl Definition for $name {
            type Families = ();
            type Kind = bool;

            #[inline]
            fn post((): &mut (), goal: Goal, lists: &[Vec<Var>], _: &mut Reader<'_>, builder: &mut Builder) -> Result<Atom, Fault> {
                builder.$name(goal, Consistency::Default, $(&lists[$position]),*)
            }

            #[inline]
            fn holds(lists: &[Vec<i128>], _: &mut Reader<'_>) -> Result<bool, Fault> {
                Ok(meaning::$name($(&lists[$position]),*))
            }
        }

        #[diagnostic::do_not_recommend]
        impl Takes<$count> for $name {}

        $(#[diagnostic::do_not_recommend]
        impl Parameter<$position, true> for $name {
            type Kind = Number;
        })*
    )*};
}

overridable! {
    subcircuit(0) of 1;
    bin_packing(0, 1, 2) of 3;
}
