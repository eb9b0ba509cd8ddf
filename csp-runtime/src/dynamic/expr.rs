//! Variables and expressions, what converts to them, and their methods.

use super::Set;
use super::code::Propagate;
use super::term::{Comparison, Kind, Term};
use crate::model::tape::{Handle, Int, Scalar, Value};
use crate::solver::{Assumption, Path, Variable};
use crate::store::Op;

/// An integer variable of a [`Model`](super::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntVar(pub(super) Handle);

/// A Boolean variable of a [`Model`](super::Model). In arithmetic it is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BoolVar(pub(super) Handle);

/// An integer expression, made with `+ - * / %` and the functions of [this module](super).
///
/// Variables, Booleans and Rust's integers convert to one. A constant to the left of an operator is an `i64`, and
/// one to the right may have any type. A clone is cheap, and a model posts it once however often it is used.
///
/// The arithmetic is exact. A quotient or remainder by zero, an item at an index that is out of range, and the
/// `min` or `max` of nothing have no value, which makes the smallest Boolean expression around them false.
///
/// ```
/// use csp_runtime::dynamic::{IntExpr, Model};
///
/// let mut m = Model::new();
/// let mut total = IntExpr::from(0);
/// for weight in [3_u8, 5, 7] {
///     total += m.bool(format!("take {weight}")) * weight;
/// }
/// m.require(total.ge(8) & total.le(12));
/// assert_eq!(m.build()?.count()?, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct IntExpr(pub(super) Term);

/// A constraint, or a part of one: a comparison, a global constraint, or others joined with `& | ^ !`.
///
/// A `bool`, a Boolean variable and an [`Assumption`] convert to one. In arithmetic it is 0 or 1. A clone is cheap,
/// and a model posts it once however often it is used.
#[derive(Clone)]
#[must_use = "a constraint has no effect until it is required"]
pub struct BoolExpr(pub(super) Term);

mod sealed {
    use crate::model::tape::Handle;

    pub trait Var {
        fn handle(&self) -> Private;
    }

    pub struct Private(pub(in super::super) Handle);

    pub trait Operand {}
}

/// An [`IntVar`], a [`BoolVar`], or a reference to one.
pub trait Var: sealed::Var + Copy {
    /// `i64` or `bool`.
    type Value: Value;
}

#[inline]
pub(super) fn handle(var: impl Var) -> Handle {
    var.handle().0
}

macro_rules! vars {
    ($($var:ident: $value:ty,)*) => {$(
        impl sealed::Var for $var {
            #[inline]
            fn handle(&self) -> sealed::Private {
                sealed::Private(self.0)
            }
        }

        impl Var for $var {
            type Value = $value;
        }
    )*};
}

vars! { IntVar: i64, BoolVar: bool, }

impl<V: Var> sealed::Var for &V {
    fn handle(&self) -> sealed::Private {
        V::handle(self)
    }
}

impl<V: Var> Var for &V {
    type Value = V::Value;
}

/// What a variable can be compared with.
///
/// With a constant the comparison is an [`Assumption`], which [`Solver::assume`](crate::Solver::assume) takes too.
/// With anything else it is a [`BoolExpr`].
#[diagnostic::on_unimplemented(message = "a variable cannot be compared with `{Self}`")]
pub trait Operand: Into<IntExpr> + sealed::Operand {
    /// The type of the comparison.
    type Comparison: Into<BoolExpr>;

    #[doc(hidden)]
    fn compared(self, with: Pending) -> Self::Comparison;
}

/// A variable and a comparison, which wait for the other side.
#[doc(hidden)]
pub struct Pending(Path, &'static [&'static str], Comparison);

impl<T: Scalar> sealed::Operand for T {}

#[diagnostic::do_not_recommend]
impl<T: Scalar> Operand for T {
    type Comparison = Assumption;

    fn compared(self, Pending(path, labels, comparison): Pending) -> Assumption {
        let (op, step) = match comparison {
            Comparison::Eq => (Op::Eq, 0),
            Comparison::Ne => (Op::Ne, 0),
            Comparison::Lt => (Op::Le, -1),
            Comparison::Le => (Op::Le, 0),
            Comparison::Gt => (Op::Ge, 1),
            Comparison::Ge => (Op::Ge, 0),
        };
        Assumption { path, labels, op, value: clamped(&self).saturating_add(step) }
    }
}

/// Beyond `i64` a value is beyond every domain, so only its sign matters.
pub(super) fn clamped(value: &impl Scalar) -> i64 {
    value.rank().0.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

/// The variable at `path`, whose type has these names for its values.
#[inline]
fn variable(path: Path, labels: &'static [&'static str]) -> Term {
    match path.handle() {
        Some(handle) if labels.is_empty() => Term::Int(handle),
        Some(handle) => Term::Bool(handle),
        None => Term::node(Kind::Field(Box::new(Assumption { path, labels, op: Op::Eq, value: 0 })), []),
    }
}

#[inline]
fn assumed(assumption @ Assumption { path, labels, op, value }: Assumption) -> Term {
    let comparison = match op {
        Op::Eq => Comparison::Eq,
        Op::Ne => Comparison::Ne,
        Op::Le => Comparison::Le,
        Op::Ge => Comparison::Ge,
    };
    // Only the model knows the number for `None`, so the variable keeps the whole assumption.
    let variable =
        if path.is_optional { Term::node(Kind::Field(Box::new(assumption)), []) } else { variable(path, labels) };
    Term::node(Kind::Compare(comparison), [variable, Term::Constant(value)])
}

#[diagnostic::do_not_recommend]
impl<T: Scalar> From<T> for IntExpr {
    fn from(value: T) -> Self {
        Self(Term::number(value.int()))
    }
}

impl Default for IntExpr {
    /// 0.
    #[inline]
    fn default() -> Self {
        Self(Term::number(Int::Value(0)))
    }
}

/// Converts each type, and a reference to it, to `$target`.
macro_rules! conversions {
    ($target:ident: $([$($generics:tt)*] $source:ty => |$it:ident| $term:expr;)*) => {$(
        impl<$($generics)*> From<$source> for $target {
            #[inline]
            fn from($it: $source) -> Self {
                Self($term)
            }
        }

        impl<$($generics)*> From<&$source> for $target {
            #[inline]
            fn from(source: &$source) -> Self {
                <$source>::clone(source).into()
            }
        }
    )*};
}

conversions! { IntExpr:
    [] IntVar => |x| Term::Int(x.0);
    [] BoolVar => |x| Term::Bool(x.0);
    [] BoolExpr => |p| p.0;
    [] Assumption => |p| assumed(p);
    [T: Value] Variable<T> => |x| variable(x.path, T::TYPE.labels);
}

conversions! { BoolExpr:
    [] bool => |truth| Term::Truth(truth);
    [] BoolVar => |x| Term::Bool(x.0);
    [] Assumption => |p| assumed(p);
    [] Variable<bool> => |x| variable(x.path, bool::TYPE.labels);
}

impl From<&Self> for IntExpr {
    #[inline]
    fn from(expr: &Self) -> Self {
        expr.clone()
    }
}

impl From<&Self> for BoolExpr {
    #[inline]
    fn from(expr: &Self) -> Self {
        expr.clone()
    }
}

macro_rules! operands {
    ($([$($generics:tt)*] $operand:ty,)*) => {$(
        operands!(@one [$($generics)*] $operand);
        operands!(@one [$($generics)*] &$operand);
    )*};
    (@one [$($generics:tt)*] $operand:ty) => {
        impl<$($generics)*> sealed::Operand for $operand {}

        impl<$($generics)*> Operand for $operand {
            type Comparison = BoolExpr;

            #[inline]
            fn compared(self, Pending(path, labels, comparison): Pending) -> BoolExpr {
                BoolExpr(Term::node(Kind::Compare(comparison), [variable(path, labels), IntExpr::from(self).0]))
            }
        }
    };
}

operands! { [] IntVar, [] BoolVar, [] IntExpr, [] BoolExpr, [] Assumption, [T: Value] Variable<T>, }

/// Gives `$callback` each comparison.
macro_rules! comparisons {
    ($callback:ident) => {
        $callback!(eq Eq "That it equals `other`.");
        $callback!(ne Ne "That it differs from `other`.");
        $callback!(lt Lt "That it is less than `other`.");
        $callback!(le Le "That it is at most `other`.");
        $callback!(gt Gt "That it is greater than `other`.");
        $callback!(ge Ge "That it is at least `other`.");
    };
}

macro_rules! of_expression {
    ($name:ident $comparison:ident $doc:literal) => {
        #[doc = $doc]
        pub fn $name(&self, other: impl Into<IntExpr>) -> BoolExpr {
            BoolExpr(Term::node(Kind::Compare(Comparison::$comparison), [self.0.clone(), other.into().0]))
        }
    };
}

macro_rules! of_variable {
    ($name:ident $comparison:ident $doc:literal) => {
        #[doc = $doc]
        #[must_use]
        pub fn $name<R: Operand>(&self, other: R) -> R::Comparison {
            other.compared(self.pending(Comparison::$comparison))
        }
    };
}

macro_rules! integer_methods {
    () => {
        /// That it is one of `values`, such as `2..5` or `[1, 3]`.
        pub fn is_in(&self, values: impl Into<Set>) -> BoolExpr {
            BoolExpr(Term::node(Kind::In(values.into().0), [IntExpr::from(self).0]))
        }
    };
}

macro_rules! boolean_methods {
    () => {
        /// That `then` holds wherever this does, as `if` says in a block.
        pub fn implies(&self, then: impl Into<BoolExpr>) -> BoolExpr {
            BoolExpr(Term::node(Kind::Implies, [BoolExpr::from(self).0, then.into().0]))
        }
    };
}

impl IntVar {
    #[inline]
    fn pending(self, comparison: Comparison) -> Pending {
        Pending(Path::of(self.0), &[], comparison)
    }

    comparisons!(of_variable);
    integer_methods!();
}

impl BoolVar {
    #[inline]
    fn pending(self, comparison: Comparison) -> Pending {
        Pending(Path::of(self.0), bool::TYPE.labels, comparison)
    }

    comparisons!(of_variable);
    boolean_methods!();
}

impl IntExpr {
    comparisons!(of_expression);
    integer_methods!();
}

impl BoolExpr {
    of_expression!(eq Eq "That it equals `other`: with another Boolean, \"if and only if\".");
    of_expression!(ne Ne "That it differs from `other`.");
    boolean_methods!();

    /// The same constraint, pruning as `#[propagate(..)]` makes a statement prune. The solutions stay the same.
    ///
    /// It does not reach into an expression that is used more than once.
    ///
    /// ```
    /// use csp_runtime::dynamic::{Model, Propagate, all_different};
    ///
    /// let mut m = Model::new();
    /// let xs = [m.int("a", [1, 3]), m.int("b", [1, 3]), m.int("c", 1..=3)];
    /// m.require(all_different(xs).propagate(Propagate::Domain));
    /// assert_eq!(m.build()?.propagate().unwrap().of(xs[2]).value(), Some(2));
    /// # Ok::<(), csp_runtime::ModelError>(())
    /// ```
    #[inline]
    pub fn propagate(self, how: Propagate) -> Self {
        Self(Term::node(Kind::Propagate(how), [self.0]))
    }
}

impl Assumption {
    boolean_methods!();
}

impl Variable<bool> {
    boolean_methods!();
}

impl<T: Value> Variable<T> {
    fn pending(self, comparison: Comparison) -> Pending {
        Pending(self.path, T::TYPE.labels, comparison)
    }

    /// The variable as an expression for [`Solver::require`](crate::Solver::require). Its `eq`, `ne`, `le` and `ge`
    /// take other variables too: `v.a.expr().le(v.b)`. An enum counts as the position of its variant.
    pub fn expr(&self) -> IntExpr {
        self.into()
    }

    of_variable!(lt Lt "That it is less than `other`, which is a value, a variable or an expression.");
    of_variable!(gt Gt "That it is greater than `other`, which is a value, a variable or an expression.");
    integer_methods!();
}
