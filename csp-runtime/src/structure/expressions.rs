//! A model as definitions and rows, and the walks over them.

use std::collections::{BTreeMap, HashSet};

use super::LARGE;
use super::affine::Affine;
use crate::model::flat::{Function, Meaning};
use crate::store::{Atom, DeclaredBounds, Initial, IntSet, Relation, Var, VarId};

/// A walk for the variables that decide an expression does not enter a longer array, of which one cell matters.
const LONGEST_ENTERED: usize = 8;

#[derive(Clone)]
pub enum Test {
    /// It is compared with 0.
    Linear(Affine, Relation),
    Clause(Vec<Atom>),
    Member(Var, IntSet),
    Distinct(Vec<Var>),
    Table(Vec<Var>, Vec<Vec<i64>>),
}

/// The test must pass if the guard holds.
#[derive(Clone)]
pub struct Row {
    pub guard: Atom,
    pub test: Test,
}

pub enum Definition {
    Sum(Affine),
    /// 1 if the test passes, and else 0.
    Truth(Test),
    Function(Function),
}

/// How an expression reads a variable.
#[derive(Clone, Copy)]
pub enum Use {
    Value(VarId),
    Atom(Atom),
    /// As one of the cells of a long array.
    Cell(VarId),
}

impl Use {
    pub fn var(self) -> VarId {
        let (Self::Value(x) | Self::Cell(x) | Self::Atom(Atom { var: x, .. })) = self;
        x
    }
}

/// A variable without a definition is *free*.
pub struct Expressions {
    pub(super) domains: Initial,
    /// No definition leads back to its own variable.
    pub(super) definitions: Vec<Option<Box<Definition>>>,
    pub(super) rows: Vec<Row>,
    /// The circuits, machines, resources and boxes that must hold.
    pub(super) globals: Vec<Meaning>,
    /// No solution costs less than this does, for the least values that its rows allow.
    pub(super) cost: Affine,
    pub has_cost: bool,
    /// The variables of a solution, and whether each variable is one that search decides.
    pub outputs: Vec<Var>,
    pub(super) is_decision: Vec<bool>,
    /// The auxiliary variables whose rows are opaque.
    pub(super) is_unknown: Vec<bool>,
}

/// A sum, with every sum and count in it written out.
#[derive(Default)]
pub struct Expansion {
    pub atoms: Vec<(i64, Atom)>,
    pub rest: Affine,
}

impl DeclaredBounds for Expressions {
    fn declared(&self) -> &[(i64, i64)] {
        &self.domains.bounds
    }
}

impl Test {
    pub fn uses(&self, show: &mut impl FnMut(Use)) {
        match self {
            Self::Linear(sum, _) => sum.variables().for_each(|x| show(Use::Value(x))),
            Self::Clause(atoms) => atoms.iter().for_each(|&atom| show(Use::Atom(atom))),
            Self::Member(x, _) => show(Use::Value(x.id())),
            Self::Distinct(xs) | Self::Table(xs, _) => xs.iter().for_each(|x| show(Use::Value(x.id()))),
        }
    }
}

impl Row {
    pub fn always(test: Test) -> Self {
        Self { guard: Atom::TRUE, test }
    }

    pub fn uses(&self, show: &mut impl FnMut(Use)) {
        if self.guard != Atom::TRUE {
            show(Use::Atom(self.guard));
        }
        self.test.uses(show);
    }

    /// Its sum and relation, if it is linear and has no guard.
    pub fn linear(&self) -> Option<(&Affine, Relation)> {
        if let (Atom::TRUE, Test::Linear(sum, relation)) = (self.guard, &self.test) {
            Some((sum, *relation))
        } else {
            None
        }
    }
}

impl Definition {
    /// Shows its operands. The cells of a long array are left out, unless `with_cells`.
    pub fn uses(&self, with_cells: bool, show: &mut impl FnMut(Use)) {
        let mut values = |xs: &[Var]| xs.iter().for_each(|x| show(Use::Value(x.id())));
        match self {
            Self::Sum(sum) => sum.variables().for_each(|x| show(Use::Value(x))),
            Self::Truth(test) => test.uses(show),
            Self::Function(Function::Weight(atoms)) => atoms.iter().for_each(|atom| show(Use::Atom(atom.1))),
            Self::Function(Function::Item(index, cells)) => {
                values(&[*index]);
                if cells.len() <= LONGEST_ENTERED {
                    values(cells);
                } else if with_cells {
                    cells.iter().for_each(|x| show(Use::Cell(x.id())));
                }
            }
            Self::Function(Function::Lookup(indices, _)) => indices.iter().for_each(|index| values(&[index.1])),
            Self::Function(Function::Max(xs)) => values(xs),
            &Self::Function(
                Function::Distance(x, y)
                | Function::Product(x, y)
                | Function::Quotient(x, y)
                | Function::Remainder(x, y),
            ) => values(&[x, y]),
            Self::Function(Function::Values(members)) => {
                members.iter().flat_map(|&(x, atom)| [Use::Value(x.id()), Use::Atom(atom)]).for_each(show);
            }
        }
    }
}

impl Expressions {
    pub fn len(&self) -> usize {
        self.definitions.len()
    }

    pub(super) fn add_variable(&mut self, bounds: (i64, i64), definition: Option<Definition>) -> VarId {
        self.domains.bounds.push(bounds);
        self.domains.set_of.push(0);
        self.definitions.push(definition.map(Box::new));
        self.is_decision.push(false);
        self.is_unknown.push(false);
        VarId(self.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn definition(&self, x: VarId) -> Option<&Definition> {
        self.definitions[x.index()].as_deref()
    }

    /// Whether `x` is free, and has several values.
    pub(super) fn is_open(&self, x: VarId) -> bool {
        self.definition(x).is_none() && self.value(x.into()).is_none()
    }

    /// The bounds of `x`, as far as the searches can go.
    pub(super) fn window(&self, x: VarId) -> (i64, i64) {
        let (lo, hi) = self.bounds(x.into());
        (lo.clamp(-LARGE, LARGE), hi.clamp(-LARGE, LARGE))
    }

    /// How the expression whose operands `start` shows reads the open free variables. `None` if it has more than `most`
    /// operands in all.
    pub(super) fn support(&self, most: usize, start: impl FnOnce(&mut dyn FnMut(Use))) -> Option<Vec<Use>> {
        let (mut uses, mut read, mut entered) = (Vec::new(), 0, HashSet::new());
        start(&mut |it| uses.push(it));
        while let Some(x) = uses.get(read).map(|it| it.var()) {
            read += 1;
            if uses.len() > most {
                return None;
            }
            // A short walk is quicker without the set, and may meet a definition twice.
            if let Some(definition) = self.definition(x).filter(|_| read < 16 || entered.insert(x)) {
                definition.uses(false, &mut |it| uses.push(it));
            }
        }
        uses.retain(|it| self.is_open(it.var()));
        Some(uses)
    }

    /// The same as variables, in order and each once.
    pub(super) fn variables(&self, most: usize, start: impl FnOnce(&mut dyn FnMut(Use))) -> Option<Vec<VarId>> {
        let mut xs: Vec<VarId> = self.support(most, start)?.into_iter().map(Use::var).collect();
        crate::sort::unstable(&mut xs);
        xs.dedup();
        Some(xs)
    }

    /// `atom`, or the one that it says is true or false.
    pub(super) fn resolved(&self, mut atom: Atom) -> Atom {
        while let Some(Definition::Truth(Test::Clause(atoms))) = self.definition(atom.var)
            && let [inner] = **atoms
            && atom.accepts(0) != atom.accepts(1)
        {
            atom = if atom.accepts(1) { inner } else { !inner };
        }
        atom
    }

    /// `sum` exactly, with each two-valued variable as an atom. `None` if it overflows or is longer than `most`.
    pub(super) fn expand(&self, sum: &Affine, most: usize) -> Option<Expansion> {
        let (mut open, mut terms) = (sum.terms.to_vec(), BTreeMap::<VarId, i64>::new());
        let mut expansion = Expansion { atoms: Vec::new(), rest: Affine::number(sum.constant) };
        let mut steps = 0;
        while let Some((factor, x)) = open.pop() {
            let (lo, hi) = self.bounds(x.into());
            match self.definition(x) {
                Some(Definition::Sum(inner)) => {
                    expansion.rest.add_number(factor, inner.constant)?;
                    inner.terms.iter().try_for_each(|&(a, x)| a.checked_mul(factor).map(|a| open.push((a, x))))?;
                }
                Some(Definition::Function(Function::Weight(atoms))) => {
                    for &(a, atom) in atoms {
                        expansion.atoms.push((a.checked_mul(factor)?, self.resolved(atom)));
                    }
                }
                None if lo == hi => expansion.rest.add_number(factor, lo)?,
                None | Some(Definition::Truth(_)) if hi.abs_diff(lo) == 1 => {
                    expansion.rest.add_number(factor, lo)?;
                    expansion.atoms.push((factor, self.resolved(x.ge(hi))));
                }
                _ => {
                    let total = terms.entry(x).or_default();
                    *total = total.checked_add(factor)?;
                }
            }
            steps += 1;
            if steps + open.len() + expansion.atoms.len() > most {
                return None;
            }
        }
        expansion.rest.terms.extend(terms.into_iter().filter(|term| term.1 != 0).map(|(x, a)| (a, x)));
        Some(expansion)
    }
}
