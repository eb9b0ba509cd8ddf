//! `sum(data)` and its kin in plain Rust, where the macro cannot see whether the user has a function of that name.
//!
//! Generated code has a branch for each case, and both must compile. It calls the same methods on [`BuiltIn`] or on
//! the user's function. The branch that does not apply starts with a call that never returns, so that the
//! borrow checker passes over it, and the methods there accept any type.

use std::marker::PhantomData;

use super::{Fault, Fits, Int, Members, Runs, Totals, Value};

/// What a call names. Unless `T` is a constraint, it has only the methods of [`Own`].
#[derive(Debug)]
pub struct Callee<T>(PhantomData<T>);

impl<T> Clone for Callee<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Callee<T> {}

/// Stands in for a function that the user does not have.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn;

#[allow(missing_docs)]
impl BuiltIn {
    pub fn __callee<T>() -> Callee<T> {
        Callee(PhantomData)
    }

    pub fn __is_own(&self) -> bool {
        false
    }

    pub fn __only_own(&self) -> ! {
        unreachable!("the function is built in")
    }

    pub fn __only_built_in(&self) {}

    pub fn __with1<A, R>(&self) -> fn(A) -> R {
        self.__only_own()
    }

    pub fn __with2<A, B, R>(&self) -> fn(A, B) -> R {
        self.__only_own()
    }

    pub fn __with3<A, B, C, R>(&self) -> fn(A, B, C) -> R {
        self.__only_own()
    }

    pub fn __totals<Kind, T: Members<Kind: Fits<Kind>> + ?Sized>(&self, leaf: &T) -> Result<Totals, Fault> {
        Runs::list::<Kind, _, T>(leaf)
    }

    pub fn __truth(&self, truth: bool) -> bool {
        truth
    }

    pub fn __number<T: Value>(&self, number: Int) -> Result<T, Fault> {
        number.to()
    }

    pub fn __fitted<T: Members + ?Sized>(&self, _: &T, number: Int) -> Result<i64, Fault> {
        number.to::<T::Total>().and(number.to_i64())
    }

    pub fn __total<T: Members + ?Sized>(&self, _: &T, fitted: i64) -> T::Total {
        T::Total::from_int(fitted)
    }
}

/// The user's function.
#[allow(missing_docs)]
pub trait Own: Copy {
    fn __is_own(&self) -> bool {
        true
    }

    fn __only_own(&self) {}

    fn __only_built_in(&self) -> ! {
        unreachable!("the function is the user's")
    }

    fn __with1(&self) -> Self {
        *self
    }

    fn __with2(&self) -> Self {
        *self
    }

    fn __with3(&self) -> Self {
        *self
    }

    fn __list<Kind, T: ?Sized>(&self, _: &T) -> Result<Vec<Int>, Fault> {
        self.__only_built_in()
    }

    fn __totals<Kind, T: ?Sized>(&self, _: &T) -> Result<Totals, Fault> {
        self.__only_built_in()
    }

    fn __int<T: ?Sized>(&self, _: &T) -> Int {
        self.__only_built_in()
    }

    fn __holds<const N: usize>(&self, _: [Vec<Int>; N]) -> Result<Int, Fault> {
        self.__only_built_in()
    }

    fn __truth<R>(&self, _: bool) -> R {
        self.__only_built_in()
    }

    fn __number<R>(&self, _: Int) -> Result<R, Fault> {
        self.__only_built_in()
    }

    fn __fitted<T: ?Sized>(&self, _: &T, _: Int) -> Result<i64, Fault> {
        self.__only_built_in()
    }

    fn __total<T: ?Sized, R>(&self, _: &T, _: i64) -> R {
        self.__only_built_in()
    }
}

impl<F: Copy> Own for F {}
