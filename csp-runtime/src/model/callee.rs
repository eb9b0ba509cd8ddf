//! Calls of what another block has defined, where only the compiler knows what that takes.

use std::marker::PhantomData;

use super::tape::{Any, Callee, Fault, Fits, Int, Members, Number, Recorder, Runs, Scalar};
use super::{Definition, Takes, call_on_data};

/// A constraint that is called on data alone, and so is decided in `new`.
#[allow(missing_docs)]
impl<T: Definition<Kind: 'static>> Callee<T> {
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
        call_on_data::<T>(&arguments, T::record)
    }
}

/// The values of an argument of a function that Rust calls on data.
pub fn values_of(leaf: &(impl Members + ?Sized)) -> Result<Vec<Int>, Fault> {
    Runs::list::<Any, _, _>(leaf)
}

/// A definition whose parameter `N` is data of any type.
pub trait TakesData<const N: usize> {}

/// Parameter `N` of `D`, which is given a leaf.
#[derive(Debug)]
pub struct Slot<D, const N: usize>(PhantomData<D>);

impl<D, const N: usize> Slot<D, N> {
    /// That parameter.
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Self(PhantomData)
    }
}

impl<D: TakesData<N>, const N: usize> Slot<D, N> {
    /// Writes an empty list, since the body takes the leaf itself. This hides [`TakesValues::pass`].
    pub fn pass<L: ?Sized>(&self, data: &mut Recorder, _: &L) -> Result<usize, Fault> {
        data.numbers(&Runs::new(), false)
    }
}

/// The way to every other parameter.
pub trait TakesValues {
    /// Writes the values of a leaf, and gives how many they are.
    fn pass<L: Members + ?Sized>(&self, data: &mut Recorder, leaf: &L) -> Result<usize, Fault> {
        let mut runs = Runs::new();
        runs.members::<Any, _>(leaf)?;
        data.numbers(&runs, false)
    }
}

impl<D, const N: usize> TakesValues for Slot<D, N> {}

/// Lends a leaf, or gives it as it is if it is a reference.
pub trait Lend {
    /// Does so.
    fn __lent(&self) -> &Self {
        self
    }
}

impl<T: ?Sized> Lend for T {}

/// The way to the body of a definition that takes no data. One that does has a `__record` of its own.
pub trait WithoutData: Definition {
    /// Writes the data of its body.
    fn __record<Leaves>(data: &mut Recorder, lengths: &[usize], _: Leaves) -> Result<(), Fault> {
        Self::record(data, lengths)
    }
}

impl<D: Definition> WithoutData for D {}

/// What recording a definition gives without the data that it takes.
pub fn lacks_data(name: &str) -> Result<(), Fault> {
    Err(Fault::new(format_args!(
        "`{name}` takes data, so outside its own block it needs a variable among its arguments"
    )))
}

/// What a function of another block gives for data.
#[derive(Debug)]
pub struct Returned(Result<Int, Fault>);

impl Returned {
    /// Calls `D`. `record` writes the data of its body.
    pub fn of<D: Definition<Kind: 'static>>(
        arguments: &[Result<Vec<Int>, Fault>],
        record: impl FnOnce(&mut Recorder, &[usize]) -> Result<(), Fault>,
    ) -> Self {
        Self(
            arguments
                .iter()
                .cloned()
                .collect::<Result<Vec<_>, _>>()
                .and_then(|lists| call_on_data::<D>(&lists, record)),
        )
    }
}

#[diagnostic::do_not_recommend]
impl Scalar for Returned {
    type Kind = Number;

    fn int(&self) -> Int {
        *self.0.as_ref().unwrap_or(&Int::Faulty)
    }
}

#[diagnostic::do_not_recommend]
impl Members for Returned {
    type Kind = Number;
    type Total = i64;

    fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
        runs.value(self.0.clone()?)
    }
}
