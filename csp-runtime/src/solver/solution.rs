//! What the types that the macro generates have in common.

use std::cmp::Ordering;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};

use super::{Fields, Flattened, PossibleError, Solver};
use crate::lower::Model;
use crate::model::tape::{Source, Storage};
use crate::model::{Broken, Statements};
use crate::store::IntSet;

/// The solution type of a model. The macro implements this.
pub trait Solution: Sized {
    /// What `propagate` gives: the same fields, each a [`Domain`](crate::Domain).
    type Domains;

    #[doc(hidden)]
    fn read(fields: &mut Fields<'_, [i64]>, cost: i64) -> Self;
    #[doc(hidden)]
    fn write(&self, fields: &mut Flattened<'_>);
    #[doc(hidden)]
    fn domains(fields: &mut Fields<'_, [IntSet]>) -> Self::Domains;
}

/// More methods of every model of a `csp!` block. The [`prelude`](crate::prelude) brings them into scope.
///
/// They are in a trait so that a method of your own with the same name comes first.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model, so it cannot be a part",
    note = "in place of a struct of variables, declare a `model` with those variables"
)]
pub trait ModelExt {
    /// The model's solution type.
    type Solution: Solution;

    #[doc(hidden)]
    fn __model(&self) -> &Model;

    /// Exactly the values that occur in a solution; `None` if there is no solution. See [`Solver::possible`].
    ///
    /// # Errors
    ///
    /// None arises here, since only a solver has limits.
    fn possible(&self) -> Result<Option<<Self::Solution as Solution>::Domains>, PossibleError> {
        Solver::<Self::Solution>::new(self.__model()).possible()
    }

    /// The soft constraints that `solution` breaks, in the model's order. Their weights add up to its penalty.
    ///
    /// It does not tell whether that is a solution at all, which is the job of `check`. Of one with other lengths or
    /// keys than the model's, it sees only the constraints before the `var` at fault.
    #[must_use]
    fn broken(&self, solution: &Self::Solution) -> Vec<Broken> {
        self.__model().broken(&self.__model().flatten(solution))
    }
}

/// What a model needs of another that it has as a part.
pub trait Part: ModelExt {
    /// Its handles for assumptions.
    type Vars;
    /// Its variables, as `new` keeps them.
    type Storage: Storage;
    /// Its propagators and statements.
    type Statements: Statements;

    /// Its source.
    const SOURCE: &'static Source;
    /// How many sites it has, with those of its own parts.
    const SITES: u32;
}

/// Compiles only if `M` is a model.
pub const fn is_model<M: ModelExt>() -> bool {
    true
}

/// A model whose `N`th type of values can be named wherever the model can.
pub trait HasType<const N: usize> {
    /// That type.
    type Type;
}

/// Its name.
pub type TypeIn<M, const N: usize> = <M as HasType<N>>::Type;

/// A solution's objective. The variables determine it, so comparing and hashing pass over it.
#[derive(Clone, Copy, Default)]
pub struct ObjectiveValue<T = i64>(pub T);

impl<T: Debug> Debug for ObjectiveValue<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T> PartialEq for ObjectiveValue<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for ObjectiveValue<T> {}

impl<T> PartialOrd for ObjectiveValue<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for ObjectiveValue<T> {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl<T> Hash for ObjectiveValue<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Prints a solution, a field a line.
pub fn show_fields(f: &mut fmt::Formatter<'_>, fields: &[(&str, &dyn Debug)]) -> fmt::Result {
    fields
        .iter()
        .enumerate()
        .try_for_each(|(line, (name, value))| write!(f, "{}{name} = {value:?}", if line == 0 { "" } else { "\n" }))
}

/// Prints one as `#[derive(Debug)]` would.
pub fn debug_fields(f: &mut fmt::Formatter<'_>, name: &str, fields: &[(&str, &dyn Debug)]) -> fmt::Result {
    fields.iter().fold(&mut f.debug_struct(name), |whole, (name, value)| whole.field(name, value)).finish()
}

/// Implements the comparisons and `Hash` for a solution, given its fields. It has each trait only if the types after
/// `where` do, since an enum of the user's need not. `for<'any>` keeps the compiler from insisting on them.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_comparable {
    ($solution:ident where [$($open:ty,)*] { $($(#[$cfg:meta])* $field:ident,)* }) => {
        impl ::core::cmp::PartialEq for $solution where $(for<'any> $open: ::core::cmp::PartialEq,)* {
            fn eq(&self, other: &Self) -> bool {
                $($(#[$cfg])* { if self.$field != other.$field { return false; } })*
                true
            }
        }

        impl ::core::cmp::Eq for $solution where $(for<'any> $open: ::core::cmp::Eq,)* {}

        impl ::core::cmp::PartialOrd for $solution where $(for<'any> $open: ::core::cmp::Ord,)* {
            fn partial_cmp(&self, other: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
                ::core::option::Option::Some(::core::cmp::Ord::cmp(self, other))
            }
        }

        impl ::core::cmp::Ord for $solution where $(for<'any> $open: ::core::cmp::Ord,)* {
            fn cmp(&self, other: &Self) -> ::core::cmp::Ordering {
                let mut order = ::core::cmp::Ordering::Equal;
                $($(#[$cfg])* { order = order.then_with(|| ::core::cmp::Ord::cmp(&self.$field, &other.$field)); })*
                order
            }
        }

        impl ::core::hash::Hash for $solution where $(for<'any> $open: ::core::hash::Hash,)* {
            fn hash<__H: ::core::hash::Hasher>(&self, state: &mut __H) {
                $($(#[$cfg])* { ::core::hash::Hash::hash(&self.$field, state); })*
            }
        }
    };
}
