//! What a propagator may ask of a store, and how it gives its reasons.

use super::{Alarm, Atom, Op, Plain, Remark, Var, VarId};

/// A step over a longer list looks at the clock. Trades the cost of that against overrunning a limit.
const LONGEST_UNTIMED: usize = 256;

/// A domain became empty, or a constraint can no longer hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure(pub(crate) ());

/// The result of narrowing a domain.
pub type Step = Result<(), Failure>;

/// A word of propagator state that backtracking restores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell(pub(crate) u32);

impl Cell {
    /// The `n`th cell of a block that starts with this one.
    #[inline]
    pub fn plus(self, n: usize) -> Self {
        Self(self.0 + n as u32)
    }
}

/// Read access to the current domains. Propagators use it through the methods of [`Var`].
///
/// No domain is ever empty. Any `i64` may be asked about.
pub trait Domains: Sized {
    /// The least value.
    #[doc(hidden)]
    fn lo(&self, x: VarId) -> i64;
    /// The greatest value.
    #[doc(hidden)]
    fn hi(&self, x: VarId) -> i64;
    /// The least value that is at least `from`.
    #[doc(hidden)]
    fn next(&self, x: VarId, from: i64) -> Option<i64>;
    /// The greatest value that is at most `from`.
    #[doc(hidden)]
    fn previous(&self, x: VarId, from: i64) -> Option<i64>;
    /// The maximal unbroken range around `value`, which must be in the domain.
    #[doc(hidden)]
    fn run(&self, x: VarId, value: i64) -> (i64, i64);

    #[doc(hidden)]
    #[inline]
    fn bounds(&self, x: VarId) -> (i64, i64) {
        (self.lo(x), self.hi(x))
    }

    #[doc(hidden)]
    #[inline]
    fn is_fixed(&self, x: VarId) -> bool {
        self.value(x).is_some()
    }

    #[doc(hidden)]
    #[inline]
    fn value(&self, x: VarId) -> Option<i64> {
        let (lo, hi) = self.bounds(x);
        (lo == hi).then_some(lo)
    }

    #[doc(hidden)]
    #[inline]
    fn contains(&self, x: VarId, value: i64) -> bool {
        self.next(x, value) == Some(value)
    }

    #[doc(hidden)]
    fn size(&self, x: VarId) -> u64 {
        let (mut size, mut next) = (0, Some(self.lo(x)));
        while let Some(start) = next {
            let end = self.run(x, start).1;
            size += end.abs_diff(start) + 1;
            next = self.next(x, end + 1);
        }
        size
    }

    /// Fills `values` with the least value of each variable after [`VarId::ZERO`].
    #[doc(hidden)]
    fn least_values(&self, values: &mut [i64]) {
        (1..).zip(values).for_each(|(x, value)| *value = self.lo(VarId(x)));
    }

    /// The position of the first of the open variables with the fewest values.
    #[doc(hidden)]
    #[inline]
    fn first_smallest(&self, vars: &[Var]) -> usize {
        first_smallest(self, vars)
    }

    /// Bit `i` tells whether `base + i` is in the domain.
    #[doc(hidden)]
    fn window(&self, x: VarId, base: i64) -> u64 {
        let (mut window, mut from) = (0, base);
        while let Some(start) = self.next(x, from).filter(|&start| start <= base + 63) {
            let end = self.run(x, start).1.min(base + 63);
            window |= range_mask((start - base) as u32, (end - base) as u32);
            from = end + 1;
        }
        window
    }

    /// Itself, if it is the store of plain search.
    #[doc(hidden)]
    #[inline]
    fn as_plain(&self) -> Option<&Plain> {
        None
    }

    /// Bounds that hold whatever the search has decided, so that a reason need not name them.
    #[doc(hidden)]
    fn root_bounds(&self, _x: VarId) -> (i64, i64) {
        (-super::LIMIT, super::LIMIT)
    }

    /// Adds true atoms that exclude every value between the bounds that has gone since the start.
    #[doc(hidden)]
    fn describe_holes(&self, x: VarId, atoms: &mut Vec<Atom>) {
        for (from, to) in Var::from(x).domain(self).gaps() {
            atoms.extend((from..=to).map(|value| x.ne(value)));
        }
    }

    /// Whether every value that is left satisfies `atom`.
    #[inline]
    fn is_true(&self, atom: Atom) -> bool {
        match atom.op {
            Op::Ge => self.lo(atom.var) >= atom.value,
            Op::Le => self.hi(atom.var) <= atom.value,
            Op::Eq => self.value(atom.var) == Some(atom.value),
            Op::Ne => !self.contains(atom.var, atom.value),
        }
    }

    /// Whether no value that is left satisfies `atom`.
    #[inline]
    fn is_false(&self, atom: Atom) -> bool {
        match atom.op {
            Op::Ge => self.hi(atom.var) < atom.value,
            Op::Le => self.lo(atom.var) > atom.value,
            Op::Eq => !self.contains(atom.var, atom.value),
            Op::Ne => self.value(atom.var) == Some(atom.value),
        }
    }
}

/// Domains that can be narrowed. Propagators use it through the methods of [`Var`].
///
/// A reason must imply the atom that was asked for, whatever the domain then makes of it; the
/// store accounts for holes and for failure. A change that is already in force costs no reason.
pub trait Store: Domains {
    /// Whether reasons are recorded. Work that only serves them can hide behind this.
    const EXPLAINS: bool;

    #[doc(hidden)]
    fn set_lo(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step;
    #[doc(hidden)]
    fn set_hi(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step;
    #[doc(hidden)]
    fn remove(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step;
    #[doc(hidden)]
    fn fix(&mut self, x: VarId, value: i64, why: impl Reason<Self>) -> Step;
    /// Removes `lo..=hi`. The reason, never deferred, excludes those of the values that are left.
    #[doc(hidden)]
    fn remove_range(&mut self, x: VarId, lo: i64, hi: i64, why: impl Reason<Self>) -> Step;

    /// Removes `base + i` for each bit `i` of `mask`.
    #[doc(hidden)]
    fn remove_window(&mut self, x: VarId, base: i64, mask: u64, mut why: impl FnMut(&mut Why<'_, Self>, i64)) -> Step {
        Bits(mask & self.window(x, base)).try_for_each(|bit| {
            let value = base + i64::from(bit);
            self.remove(x, value, |reason| why(reason, value))
        })
    }

    /// Itself, if it is the store of plain search.
    #[doc(hidden)]
    #[inline]
    fn as_plain_mut(&mut self) -> Option<&mut Plain> {
        None
    }

    /// Makes `atom` true.
    #[inline]
    fn assert(&mut self, atom: Atom, why: impl Reason<Self>) -> Step {
        match atom.op {
            Op::Ge => self.set_lo(atom.var, atom.value, why),
            Op::Le => self.set_hi(atom.var, atom.value, why),
            Op::Eq => self.fix(atom.var, atom.value, why),
            Op::Ne => self.remove(atom.var, atom.value, why),
        }
    }

    /// Fails, because the atoms of the reason cannot hold together. The reason is never deferred.
    fn fail<T>(&mut self, why: impl Reason<Self>) -> Result<T, Failure>;

    /// Reads reversible state.
    #[doc(hidden)]
    fn cell(&self, cell: Cell) -> u64;
    /// Writes reversible state.
    #[doc(hidden)]
    fn set_cell(&mut self, cell: Cell, value: u64);

    /// Wakes the propagators that listen to `signal`, a constant that exists for nothing else.
    #[doc(hidden)]
    fn wake(&mut self, _signal: VarId) {
        unreachable!("only the stores of a search run propagators that signal");
    }

    /// Whether at most one decision is in force, so that a pruning is worth any effort.
    #[doc(hidden)]
    #[inline]
    fn is_near_root(&self) -> bool {
        true
    }

    /// Makes a true atom part of every reason until the next call; [`Atom::TRUE`] ends that.
    #[doc(hidden)]
    fn set_premise(&mut self, premise: Atom);

    /// What a run that takes long should listen to. Once it has rung, a propagator may give up with
    /// `Status::Unfinished`.
    #[doc(hidden)]
    #[inline]
    fn alarm(&self) -> &Alarm {
        Alarm::NEVER
    }

    /// Whether the alarm has rung, for a loop whose steps may each read a list of this length. Short
    /// lists are over too soon to pay for the clock.
    #[doc(hidden)]
    #[inline]
    fn is_stopped(&self, length: usize) -> bool {
        length > LONGEST_UNTIMED && self.alarm().has_rung()
    }

    /// Whether a trace listens to remarks.
    #[doc(hidden)]
    #[inline]
    fn is_traced(&self) -> bool {
        false
    }

    /// Tells a trace which rule is at work.
    #[doc(hidden)]
    fn remark(&mut self, _remark: Remark) {}
}

/// A closure that names the atoms which imply a pruning.
pub trait Reason<D>: FnOnce(&mut Why<'_, D>) {}

impl<D, F: FnOnce(&mut Why<'_, D>)> Reason<D> for F {}

/// Collects the atoms of a reason. Each must be true when it is named.
#[derive(Debug)]
pub struct Why<'a, D> {
    domains: &'a D,
    atoms: &'a mut Vec<Atom>,
    pub(crate) deferred: Option<u32>,
}

impl<'a, D: Domains> Why<'a, D> {
    pub(crate) fn new(domains: &'a D, atoms: &'a mut Vec<Atom>) -> Self {
        Self { domains, atoms, deferred: None }
    }

    /// The domains just before the pruning.
    #[inline]
    pub fn domains(&self) -> &'a D {
        self.domains
    }

    /// Because `atom` holds.
    #[inline]
    pub fn atom(&mut self, atom: Atom) {
        self.atoms.push(atom);
    }

    /// Because all of `atoms` hold.
    #[inline]
    pub fn atoms(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        // A plain loop is far less code than `extend`, and this is compiled for each reason.
        for atom in atoms {
            self.atom(atom);
        }
    }

    /// Because of the least value of `x`.
    #[inline]
    pub fn lo(&mut self, x: Var) {
        self.atom(x.ge(x.lo(self.domains)));
    }

    /// Because of the greatest value of `x`.
    #[inline]
    pub fn hi(&mut self, x: Var) {
        self.atom(x.le(x.hi(self.domains)));
    }

    /// Because of both bounds of `x`: for a fixed variable, its value.
    pub fn bounds(&mut self, x: Var) {
        match x.bounds(self.domains) {
            (lo, hi) if lo == hi => self.atom(x.eq(lo)),
            (lo, hi) => self.atoms([x.ge(lo), x.le(hi)]),
        }
    }

    /// Because of the whole domain of `x`, holes included.
    #[inline(never)]
    pub fn domain(&mut self, x: Var) {
        self.bounds(x);
        self.domains.describe_holes(x.id(), self.atoms);
    }

    /// Leaves the whole reason to the propagator's `explain`, which gets `hint` if it is ever asked.
    #[doc(hidden)]
    #[inline]
    pub fn defer(&mut self, hint: u32) {
        self.deferred = Some(hint);
    }
}

/// The positions of a word's set bits, lowest first.
pub(crate) struct Bits(pub u64);

impl Iterator for Bits {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        (self.0 != 0).then(|| {
            let bit = self.0.trailing_zeros();
            self.0 &= self.0 - 1;
            bit
        })
    }
}

/// The bits `lo..=hi`, both below 64.
#[inline]
pub(crate) fn range_mask(lo: u32, hi: u32) -> u64 {
    (u64::MAX << lo) & (u64::MAX >> (63 - hi))
}

/// Words in which the first `len` bits are set.
pub(crate) fn full_words(len: usize) -> impl Iterator<Item = u64> {
    (0..len).step_by(64).map(move |start| range_mask(0, (len - start).min(64) as u32 - 1))
}

/// `word`, whose bit 0 stands for `from`, as a word whose bit 0 stands for `to`.
#[inline]
pub(crate) fn shifted(word: u64, from: i64, to: i64) -> u64 {
    // A distance that wraps is far beyond a word either way.
    let distance = from.wrapping_sub(to);
    let moved = if distance < 0 {
        word.wrapping_shr(distance.wrapping_neg() as u32)
    } else {
        word.wrapping_shl(distance as u32)
    };
    if distance.unsigned_abs() < 64 { moved } else { 0 }
}

/// The position of the first of the open variables with the fewest values.
#[inline]
fn first_smallest(domains: &impl Domains, vars: &[Var]) -> usize {
    let (mut best, mut least) = (0, u64::MAX);
    for (position, x) in vars.iter().enumerate().filter(|entry| !entry.1.is_fixed(domains)) {
        let size = x.size(domains);
        if size == 2 {
            return position;
        }
        (best, least) = if size < least { (position, size) } else { (best, least) };
    }
    best
}
