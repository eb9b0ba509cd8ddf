//! Linear rows that every solution meets, for the searches that compute with them.

use crate::sort;
use crate::store::{Atom, DeclaredBounds, Groups, Initial, LIMIT, Op, Var, VarId};

/// The terms that constraints which are not linear may add in all. More would take longer to gather than to use.
const MOST_DERIVED_TERMS: usize = 600_000;

/// An integer that a linear row can have a term for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Column {
    Value(VarId),
    /// 1 if this `==` or `>=` holds, and else 0.
    Truth(Atom),
    /// 0 or 1, such as whether a row of a table is the chosen one. No store has it.
    Hidden(u32),
}

impl Column {
    /// The variable that it is about; [`VarId::ZERO`] if it is hidden.
    pub(crate) fn var(self) -> VarId {
        match self {
            Self::Value(x) | Self::Truth(Atom { var: x, .. }) => x,
            Self::Hidden(_) => VarId::ZERO,
        }
    }
}

/// `condition -> lo <= terms <= hi`. No column has two terms.
#[derive(Clone, Copy, Debug)]
pub struct LinearRow<'a> {
    pub condition: Atom,
    /// Unless the condition is true: `a`, a column and `b` such that its truth is `a * column + b`.
    pub switch: Option<(i8, Column, i64)>,
    pub terms: &'a [(i64, Column)],
    pub lo: Option<i64>,
    pub hi: Option<i64>,
    /// The variable that exists only to equal the other terms, or [`VarId::ZERO`].
    pub defines: VarId,
    /// Whether the model states it, so that it is more than a consequence of the other rows.
    pub is_stated: bool,
}

#[derive(Clone, Copy, Debug)]
struct Packed {
    condition: Atom,
    switch: Option<(i8, Column, i64)>,
    start: u32,
    end: u32,
    lo: i64,
    hi: i64,
    defines: VarId,
    is_stated: bool,
}

/// `terms + constant <= scale * cost`, for the least cost that a solution can be given.
#[derive(Clone, Debug, Default)]
pub struct CostTerms {
    pub terms: Vec<(i64, Column)>,
    pub constant: i64,
    pub scale: i64,
    /// The row that says no more than this, if one does.
    pub row: Option<usize>,
}

/// What a model's constraints say in linear terms, and which variables each is about.
#[derive(Debug, Default)]
pub struct Linearization {
    rows: Vec<Packed>,
    terms: Vec<(i64, Column)>,
    pub cost: Option<CostTerms>,
    /// Successors that must form one tour.
    pub circuits: Vec<Vec<Var>>,
    /// Whether tasks share a resource.
    pub has_tasks: bool,
    scopes: Groups<VarId>,
}

impl Linearization {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// How many terms the rows have.
    pub fn size(&self) -> usize {
        self.terms.len()
    }

    pub fn row(&self, index: usize) -> LinearRow<'_> {
        let Packed { condition, switch, start, end, lo, hi, defines, is_stated } = self.rows[index];
        let (lo, hi) = ((lo != i64::MIN).then_some(lo), (hi != i64::MAX).then_some(hi));
        LinearRow { condition, switch, terms: &self.terms[start as usize..end as usize], lo, hi, defines, is_stated }
    }

    pub fn rows(&self) -> impl Iterator<Item = LinearRow<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// Notes the variables of one constraint.
    pub fn add_scope(&mut self, members: &[VarId]) {
        self.scopes.push(members);
    }

    pub fn scope_count(&self) -> usize {
        self.scopes.ends.len()
    }

    pub fn scope(&self, index: usize) -> &[VarId] {
        let start = index.checked_sub(1).map_or(0, |before| self.scopes.ends[before]);
        &self.scopes.members[start as usize..self.scopes.ends[index] as usize]
    }
}

/// Gathers a [`Linearization`]: first the terms of a row, and then its bounds. A row with too large a number is left
/// out, which is always sound.
pub struct LinearRows<'a> {
    domains: &'a Initial,
    /// For each variable with two values, an atom that holds exactly if it has the greater; else [`Atom::FALSE`].
    indicated: &'a [Atom],
    pub(crate) gathered: Linearization,
    /// What the rows that follow are part of.
    pub(crate) condition: Atom,
    pub(crate) defines: VarId,
    pub(crate) is_stated: bool,
    terms: Vec<(i128, Column)>,
    constant: i128,
    has_overflowed: bool,
    derived: usize,
    hidden: u32,
}

impl DeclaredBounds for LinearRows<'_> {
    fn declared(&self) -> &[(i64, i64)] {
        &self.domains.bounds
    }
}

impl<'a> LinearRows<'a> {
    pub(crate) fn new(domains: &'a Initial, indicated: &'a [Atom]) -> Self {
        let (gathered, defines, terms, constant, has_overflowed, derived, hidden) = Default::default();
        let (condition, is_stated) = (Atom::TRUE, true);
        Self {
            domains,
            indicated,
            gathered,
            condition,
            defines,
            is_stated,
            terms,
            constant,
            has_overflowed,
            derived,
            hidden,
        }
    }

    /// Asks for room for so many terms. One constraint gets no more than half of what is left.
    pub(crate) fn reserve(&mut self, terms: usize) -> bool {
        let has_room = terms <= (MOST_DERIVED_TERMS - self.derived) / 2;
        self.derived += if has_room { terms } else { 0 };
        has_room
    }

    /// The values of `x` in order, unless its bounds are `width` or more apart.
    pub(crate) fn values(&self, x: Var, width: u64) -> Option<Vec<i64>> {
        let (lo, hi) = self.bounds(x);
        (hi.abs_diff(lo) < width).then(|| (lo..=hi).filter(|&value| self.contains(x, value)).collect())
    }

    pub(crate) fn contains(&self, x: Var, value: i64) -> bool {
        self.domains.decided(x.eq(value)) != Atom::FALSE
    }

    fn has_only_ends(&self, x: VarId) -> bool {
        let (lo, hi) = self.declared()[x.index()];
        self.domains.set(x).is_some_and(|set| set.bounds_within(lo + 1, hi).is_some_and(|rest| rest.0 == hi))
    }

    /// The first of so many new hidden columns.
    pub(crate) fn hide(&mut self, count: usize) -> u32 {
        self.hidden += count as u32;
        self.hidden - count as u32
    }

    fn shift(&mut self, a: i128, value: i64) {
        let sum = a.checked_mul(value.into()).and_then(|product| self.constant.checked_add(product));
        self.has_overflowed |= sum.is_none();
        self.constant = sum.unwrap_or(0);
    }

    /// Adds `a * x` to the row.
    pub(crate) fn value(&mut self, a: impl Into<i128>, x: Var) -> &mut Self {
        let a = a.into();
        self.shift(a, x.offset());
        let (a, (lo, hi)) = (if x.is_negated() { -a } else { a }, self.declared()[x.id().index()]);
        match self.indicated[x.id().index()] {
            _ if lo == hi => self.shift(a, lo),
            Atom::FALSE => self.terms.push((a, Column::Value(x.id()))),
            atom => self.truth(a, atom).shift(a, lo),
        }
        self
    }

    /// Adds `a`, if `atom` holds.
    pub(crate) fn truth(&mut self, a: impl Into<i128>, atom: Atom) -> &mut Self {
        let (a, atom) = (a.into(), self.domains.decided(atom));
        let (x, (lo, hi)) = (atom.var, self.declared()[atom.var.index()]);
        match atom.op {
            _ if x == VarId::ZERO => self.shift(a, (atom == Atom::TRUE).into()),
            Op::Le | Op::Ne => self.truth(-a, !atom).shift(a, 1),
            Op::Ge if hi.abs_diff(lo) == 1 => self.value(a, x.into()).shift(-a, lo),
            // A domain of two values has one column, however far apart they are.
            Op::Ge | Op::Eq if atom.value < hi && self.has_only_ends(x) => {
                _ = self.truth(a, if atom.op == Op::Ge { x.eq(hi) } else { x.ne(hi) });
            }
            Op::Ge if atom.value == hi => self.terms.push((a, Column::Truth(x.eq(hi)))),
            Op::Ge if atom.value == lo + 1 => _ = self.truth(a, x.ne(lo)),
            Op::Ge | Op::Eq => self.terms.push((a, Column::Truth(atom))),
        }
        self
    }

    /// Adds `a` times a hidden column.
    pub(crate) fn hidden(&mut self, a: impl Into<i128>, column: u32) -> &mut Self {
        self.terms.push((a.into(), Column::Hidden(column)));
        self
    }

    pub(crate) fn at_most(&mut self, bound: impl Into<i128>) {
        self.end(None, Some(bound.into()));
    }

    pub(crate) fn at_least(&mut self, bound: impl Into<i128>) {
        self.end(Some(bound.into()), None);
    }

    pub(crate) fn equals(&mut self, bound: impl Into<i128>) {
        let bound = Some(bound.into());
        self.end(bound, bound);
    }

    fn end(&mut self, lo: Option<i128>, hi: Option<i128>) {
        let start = self.gathered.terms.len();
        if self.pack(lo, hi).is_none() {
            self.gathered.terms.truncate(start);
        }
        self.terms.clear();
        (self.constant, self.has_overflowed) = (0, false);
    }

    fn pack(&mut self, lo: Option<i128>, hi: Option<i128>) -> Option<()> {
        // With room to spare, so that a number can be negated.
        let narrow = |value: i128| (value.unsigned_abs() <= LIMIT as u128).then_some(value as i64);
        let side = |side: Option<i128>, open| side.map_or(Some(open), |side| narrow(side.checked_sub(self.constant)?));
        let (lo, hi, start) = (side(lo, i64::MIN)?, side(hi, i64::MAX)?, self.gathered.terms.len() as u32);
        sort::unstable_by_key(&mut self.terms, |term| term.1);
        for same in self.terms.chunk_by(|a, b| a.1 == b.1) {
            let a = narrow(same.iter().try_fold(0_i128, |sum, term| sum.checked_add(term.0))?)?;
            self.gathered.terms.extend((a != 0).then_some((a, same[0].1)));
        }
        let (condition, end) = (self.domains.decided(self.condition), self.gathered.terms.len() as u32);
        self.terms.clear();
        self.constant = 0;
        self.truth(1, condition);
        let switch = self.terms.first().map(|&(a, column)| (a as i8, column, self.constant as i64));
        let row = Packed { condition, switch, start, end, lo, hi, defines: self.defines, is_stated: self.is_stated };
        (!self.has_overflowed && condition != Atom::FALSE && start < end).then(|| self.gathered.rows.push(row))
    }
}
