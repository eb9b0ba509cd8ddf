//! Lists and sets of data, as values and ranges.

use super::encoding::Writer;
use super::int::LARGEST;
use super::shared::Encoded;
use super::unordered::is_hashed;
use super::{Fault, Fits, Int, Members, Reader, ValueType};
use crate::sort;
use crate::store::{IntSet, LIMIT};

/// Stands for the missing end of a range.
const OPEN: i128 = LARGEST + 1;
/// The most values that ranges may spell out as a list.
const LONGEST: usize = 1 << 26;

/// An inclusive range, which may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    pub lo: i128,
    pub hi: i128,
}

fn read_runs(mut data: Reader<'_>, count: usize) -> impl Iterator<Item = Run> {
    (0..count).map(move |_| Run { lo: data.signed().unwrap_or(0), hi: data.signed().unwrap_or(0) })
}

/// Those of the values that a variable could take.
fn to_set(runs: impl Iterator<Item = Run>) -> IntSet {
    let clamp = |value: i128| value.clamp((-LIMIT - 1).into(), (LIMIT + 1).into()) as i64;
    IntSet::from_runs(runs.map(|run| (clamp(run.lo).max(-LIMIT), clamp(run.hi).min(LIMIT))))
}

fn too_long() -> Fault {
    Fault::new("a range is too long to serve as a list")
}

/// Inclusive ranges, in the order given.
#[derive(Clone, Debug, Default)]
pub struct Runs {
    /// Both ends of each, encoded as on the tape.
    pub(super) ends: Writer,
    pub(super) count: usize,
    /// How many are one value, and how many values the others have.
    singles: usize,
    spelled: usize,
    longest: usize,
    /// Whether an end or a value has been undefined. Nothing is then in the set, and it is no list or domain.
    is_undefined: bool,
    /// Whether a hash collection has decided the order.
    pub(super) is_unordered: bool,
}

/// Something that takes the values of a list.
pub trait Sink {
    /// Adds every value of `runs`.
    fn add_all(&mut self, runs: &Runs) -> Result<(), Fault>;
}

impl Sink for Vec<Int> {
    fn add_all(&mut self, runs: &Runs) -> Result<(), Fault> {
        let values = runs.short_runs()?.flat_map(|run| run.lo..=run.hi);
        if runs.spelled > 0 && runs.spelled.saturating_add(self.len()) > LONGEST {
            return Err(too_long());
        }
        // A list that doubled past the limit would ask for twice the memory that the longest needs.
        let wanted = self.len() + runs.singles + runs.spelled;
        if wanted > self.capacity() {
            self.reserve_exact(wanted.max(LONGEST.min(2 * self.capacity())) - self.len());
        }
        self.extend(values.map(Int::new));
        Ok(())
    }
}

impl Runs {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `lo..=hi`; either end may be missing.
    pub fn range(&mut self, lo: Option<Int>, hi: Option<Int>) -> Result<(), Fault> {
        match lo.map_or(Ok(Some(-OPEN)), Int::defined)?.zip(hi.map_or(Ok(Some(OPEN)), Int::defined)?) {
            None => *self = Self { is_undefined: true, ..Self::new() },
            Some((lo, hi)) if !self.is_undefined => self.push(lo, hi),
            Some(_) => {}
        }
        Ok(())
    }

    fn push(&mut self, lo: i128, hi: i128) {
        self.ends.signed(Some(lo));
        self.ends.signed(Some(hi));
        self.count += 1;
        self.singles += usize::from(lo == hi);
        if lo < hi {
            let len = usize::try_from(hi - lo + 1).unwrap_or(usize::MAX);
            (self.spelled, self.longest) = (self.spelled.saturating_add(len), self.longest.max(len));
        }
    }

    /// Every value of whatever type it becomes a domain of.
    pub(super) fn everything() -> Self {
        let mut runs = Self::new();
        runs.push(-OPEN, OPEN);
        runs
    }

    /// Adds one value.
    pub fn value(&mut self, value: Int) -> Result<(), Fault> {
        self.range(Some(value), Some(value))
    }

    /// Adds everything in a leaf that stands where `Expected` is.
    pub fn members<Expected, T: Members<Kind: Fits<Expected>> + ?Sized>(&mut self, leaf: &T) -> Result<(), Fault> {
        leaf.add_to(self)
    }

    /// Adds everything in `other`.
    pub fn append(&mut self, other: &Self) -> Result<(), Fault> {
        self.is_unordered |= other.is_unordered;
        if other.is_undefined {
            return self.value(Int::Undefined);
        }
        other.iter().try_for_each(|run| self.range(Some(Int::Value(run.lo)), Some(Int::Value(run.hi))))
    }

    /// Gives back what a generator of its values runs over.
    #[inline]
    pub fn over<T>(&mut self, items: T) -> T {
        self.is_unordered |= is_hashed::<T>();
        items
    }

    /// The values of a leaf that stands where a list of `Expected` is.
    pub(crate) fn list<Expected, S: Sink + Default, T: Members<Kind: Fits<Expected>> + ?Sized>(
        leaf: &T,
    ) -> Result<S, Fault> {
        let (mut runs, mut list) = (Self::new(), S::default());
        leaf.add_to(&mut runs)?;
        list.add_all(&runs).map(|()| list)
    }

    /// Adds every value to `list`.
    pub fn spell(&self, list: &mut impl Sink) -> Result<(), Fault> {
        list.add_all(self)
    }

    pub(super) fn clear(&mut self) {
        self.ends.0.clear();
        *self = Self { ends: std::mem::take(&mut self.ends), ..Self::new() };
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Run> {
        read_runs(Reader::new(&self.ends.0), self.count)
    }

    fn defined(&self) -> Result<impl Iterator<Item = Run>, Fault> {
        if self.is_undefined { Err(Fault::undefined()) } else { Ok(self.iter()) }
    }

    /// The runs, if each may serve as a list.
    pub(super) fn short_runs(&self) -> Result<impl Iterator<Item = Run>, Fault> {
        if self.longest > LONGEST { Err(too_long()) } else { self.defined() }
    }

    /// Writes how many values there are, and each. `spelled` counts those that come from ranges.
    pub(super) fn write_list(&self, list: &mut Writer, spelled: &mut usize) -> Result<(), Fault> {
        let runs = self.short_runs()?;
        *spelled = spelled.checked_add(self.spelled).filter(|&all| all <= LONGEST).ok_or_else(too_long)?;
        list.unsigned(self.len() as u128);
        for value in runs.flat_map(|run| run.lo..=run.hi) {
            list.signed(Some(Int::new(value).get()?));
        }
        Ok(())
    }

    /// Its runs in increasing order, none touching another.
    pub(super) fn sorted(&self) -> Vec<(i128, i128)> {
        let mut runs: Vec<_> = self.iter().filter(|run| run.lo <= run.hi).map(|run| (run.lo, run.hi)).collect();
        sort::unstable(&mut runs);
        runs.dedup_by(|next, kept| (next.0 <= kept.1 + 1).then(|| kept.1 = kept.1.max(next.1)).is_some());
        runs
    }

    /// How many values it has as a list.
    pub(super) fn len(&self) -> usize {
        self.singles.saturating_add(self.spelled)
    }

    /// The domain of a variable of type `of`, whose limits stand in for missing ends.
    pub(super) fn to_domain(&self, of: ValueType) -> Result<IntSet, Fault> {
        let close = |Run { lo, hi }| Run {
            lo: if lo == -OPEN { of.min } else { lo },
            hi: if hi == OPEN { of.max } else { hi },
        };
        for value in self.defined()?.map(close).filter(|run| run.lo <= run.hi).flat_map(|run| [run.lo, run.hi]) {
            of.admit(value)?;
            if value.unsigned_abs() > LIMIT.unsigned_abs().into() {
                return Err(Fault::too_large(value));
            }
        }
        Ok(to_set(self.iter().map(close)))
    }
}

/// A set of data.
pub trait Set {
    /// Whether `value` is in it.
    fn has(&self, value: i128) -> bool;
}

impl Set for Runs {
    fn has(&self, value: i128) -> bool {
        self.iter().any(|run| run.lo <= value && value <= run.hi)
    }
}

/// What [`Runs::sorted`] gives.
impl Set for Vec<(i128, i128)> {
    fn has(&self, value: i128) -> bool {
        self.get(self.partition_point(|run| run.1 < value)).is_some_and(|run| run.0 <= value)
    }
}

/// A set as it is read from the tape.
#[derive(Clone, Debug)]
pub struct StoredSet<'a>(pub(super) Encoded<'a>);

impl StoredSet<'_> {
    fn iter(&self) -> impl Iterator<Item = Run> {
        let mut data = self.0.reader();
        let count = data.unsigned() as usize;
        read_runs(data, count)
    }

    /// Those of its values that a variable could take.
    pub fn to_set(&self) -> IntSet {
        match self.0 {
            Encoded::Inline(_) => to_set(self.iter()),
            Encoded::Shared(..) => IntSet::clone(&self.0.derived(&[], || to_set(self.iter()))),
        }
    }

    /// Its runs by their least values, each with the greatest value that it or an earlier one has.
    fn reaches(&self) -> Vec<Run> {
        let (mut runs, mut reach) = (self.iter().filter(|run| run.lo <= run.hi).collect::<Vec<_>>(), i128::MIN);
        sort::unstable(&mut runs);
        for run in &mut runs {
            reach = reach.max(run.hi);
            run.hi = reach;
        }
        runs
    }
}

impl Set for StoredSet<'_> {
    fn has(&self, value: i128) -> bool {
        if let Encoded::Inline(_) = self.0 {
            return self.iter().any(|run| run.lo <= value && value <= run.hi);
        }
        let runs = self.0.derived(&[], || self.reaches());
        runs[..runs.partition_point(|run| run.lo <= value)].last().is_some_and(|run| value <= run.hi)
    }
}

impl ValueType {
    /// Fails unless a domain may hold `value`.
    pub(crate) fn admit(self, value: i128) -> Result<(), Fault> {
        if (self.min..=self.max).contains(&value) {
            return Ok(());
        }
        Err(Fault::new(format_args!("the domain reaches {value}, which does not fit the type `{}`", self.name)))
    }
}
