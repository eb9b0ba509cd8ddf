//! A constraint that is called on data alone, and so is decided in `new`.

use super::tape::{Callee, Fault, Fits, Int, Members, Recorder, Runs, Scalar};
use super::{Definition, Takes, call_holds};

#[allow(missing_docs)]
impl<T: Definition> Callee<T> {
    pub fn __is_own(&self) -> bool {
        false
    }

    pub fn __only_own(&self) -> ! {
        unreachable!("it is a constraint")
    }

    pub fn __list<Kind, L: Members<Kind: Fits<Kind>> + ?Sized>(&self, leaf: &L) -> Result<Vec<Int>, Fault> {
        Runs::list::<Kind, _, L>(leaf)
    }

    pub fn __int<L: Scalar + ?Sized>(&self, leaf: &L) -> Int {
        leaf.int()
    }

    pub fn __holds<const N: usize>(&self, arguments: [Vec<Int>; N]) -> Result<Int, Fault>
    where
        T: Takes<N>,
    {
        arguments.iter().flatten().try_for_each(|value| value.defined().map(drop))?;
        let tape = Recorder::aside(|data| T::record(data, &arguments.each_ref().map(Vec::len)))?;
        call_holds::<T>(&arguments, &mut tape.payload()).map(Int::from_bool)
    }
}
