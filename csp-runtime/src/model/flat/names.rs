//! What the references on a tape stand for, and where expressions are undefined.

use std::any::Any;
use std::collections::HashMap;

use super::{Builder, Goal};
use crate::engine::Caches;
use crate::model::tape::{Fault, Reader, Ref};
use crate::store::{Atom, DeclaredBounds, Relation, Sum, Var, VarId};

/// The meaning of a `let`, or of the condition of an `if`.
#[derive(Clone, Copy, Debug)]
struct Named {
    var: Option<Var>,
    atom: Option<Atom>,
    defined: Atom,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Var(Var),
    Named(u32),
    /// The value of an optional variable, whose least value stands for `None`.
    Optional(Var),
}

#[derive(Default)]
pub(super) struct Names {
    entries: Vec<Entry>,
    named: Vec<Named>,
    /// What expressions have named for themselves, each with where it is defined.
    temporaries: HashMap<u32, (Var, Atom)>,
    /// Whether the statement at hand names values, whose bounds must then owe nothing to a `None`.
    wants_true_bounds: bool,
    has_optional: bool,
    /// What constraints have derived from those entries.
    derived: Caches,
    /// The operands that an expression uses more than once: each slot, its variables, and where they are defined.
    shared: Vec<(usize, Vec<Var>, Atom)>,
    /// What the open scopes need, to be defined.
    pub needs: Vec<Atom>,
    /// Whether the innermost scope must hold anyway, so that its needs can be enforced directly.
    pub strict: bool,
    pub aimed_at: Option<VarId>,
}

impl Names {
    pub(super) fn is_target(&self, x: VarId) -> bool {
        self.aimed_at == Some(x)
    }
}

/// A Boolean that is false where an expression inside it is undefined.
#[derive(Debug)]
#[must_use]
pub struct Scope {
    goal: Goal,
    needs: usize,
    was_strict: bool,
}

impl Builder {
    /// Opens a scope, before the operands of its Boolean are built.
    pub fn open(&mut self, goal: Goal) -> Scope {
        let was_strict = std::mem::replace(&mut self.names.strict, goal == Goal::HOLDS);
        Scope { goal, needs: self.names.needs.len(), was_strict }
    }

    /// Closes a scope whose Boolean gave `truth`, and gives the truth of both.
    pub fn close(&mut self, scope: Scope, truth: Atom) -> Atom {
        self.names.strict = scope.was_strict;
        if self.names.needs.len() == scope.needs {
            return self.literal(scope.goal, truth);
        }
        let mut needs = self.names.needs.split_off(scope.needs);
        needs.push(truth);
        self.all(scope.goal, needs)
    }

    /// Whether the innermost scope must hold anyway.
    pub(crate) fn is_strict(&self) -> bool {
        self.names.strict
    }

    /// The innermost scope is defined only if `atom` holds.
    pub fn need(&mut self, atom: Atom) {
        if atom != Atom::TRUE {
            self.names.needs.push(atom);
        }
    }

    /// Whether a cache of [`Self::of_names`] may stand in for what references give now.
    pub(crate) fn may_reuse_names(&self) -> bool {
        !self.names.wants_true_bounds || !self.names.has_optional
    }

    /// A cache that lasts for as long as references keep their meanings.
    pub(crate) fn of_names<T: Any + Send + Default>(&mut self) -> &mut T {
        self.names.derived.get()
    }

    pub(crate) fn name_variable(&mut self, x: Var) {
        self.names.entries.push(Entry::Var(x));
    }

    /// Gives the next two references to whether `x` is above its least value, and to `x` where it is.
    pub(crate) fn name_optional(&mut self, x: Var) {
        let has_value = self.simplified(x.ge(self.bounds(x).0 + 1));
        self.name(Named { var: None, atom: Some(has_value), defined: Atom::TRUE });
        self.names.entries.push(Entry::Optional(x));
        self.names.has_optional = true;
    }

    /// Says that the statement at hand names values, so that a defined variable's type may have to hold their bounds.
    pub fn want_true_bounds(&mut self) {
        self.names.wants_true_bounds = true;
    }

    /// Goes on to the next statement instance.
    pub(crate) fn next_statement(&mut self) {
        (self.origin, self.steps, self.names.wants_true_bounds) = (self.origin + 1, 0, false);
    }

    fn optional_value(&mut self, x: Var) -> (Var, Atom) {
        self.note_read(x.id());
        let (least, greatest) = (self.bounds(x).0 + 1, self.bounds(x).1);
        let has_value = self.simplified(x.ge(least));
        if !self.names.wants_true_bounds {
            return (x, has_value);
        }
        let value = self.variable(least, greatest.max(least));
        let same = Sum::of(&[(1, value), (-1, x)]);
        self.compare(Goal::Implied(has_value), same, Relation::Equal).expect("two variables are within the limits");
        self.any(Goal::HOLDS, vec![has_value, value.le(least)]);
        (value, has_value)
    }

    /// Gives the references that an expression has named, the first of which is next on the tape, to these values.
    pub fn name_temporaries(&mut self, values: Vec<(Var, Atom)>, data: &mut Reader<'_>) {
        values.iter().for_each(|value| self.note_named(value.0.id()));
        self.names.temporaries.extend((data.reference().0..).zip(values));
    }

    fn name(&mut self, named: Named) {
        self.names.entries.push(Entry::Named(self.names.named.len() as u32));
        self.names.named.push(named);
    }

    /// Gives the next reference to `x`, which is undefined unless `defined` holds.
    pub fn name_integer(&mut self, x: Var, defined: Atom) {
        self.note_named(x.id());
        if defined == Atom::TRUE {
            self.name_variable(x)
        } else {
            self.name(Named { var: Some(x), atom: None, defined })
        }
    }

    /// Gives the next reference to a Boolean.
    pub fn name_boolean(&mut self, atom: Atom) {
        self.note_named(atom.var);
        self.name(Named { var: None, atom: Some(atom), defined: Atom::TRUE });
    }

    /// Keeps `xs`, which are undefined unless `defined` holds, for [`Self::shared`].
    pub fn share(&mut self, slot: usize, xs: Vec<Var>, defined: Atom) {
        xs.iter().for_each(|x| self.note_named(x.id()));
        self.names.shared.retain(|entry| entry.0 != slot);
        self.names.shared.push((slot, xs, defined));
    }

    /// What was last kept in `slot`.
    pub fn shared(&mut self, slot: usize) -> Vec<Var> {
        let (xs, defined) = self.partial_shared(slot);
        self.need(defined);
        xs
    }

    /// The same, and where it is defined.
    pub fn partial_shared(&mut self, slot: usize) -> (Vec<Var>, Atom) {
        if let Some((_, xs, defined)) = self.names.shared.iter().rfind(|entry| entry.0 == slot) {
            let (xs, defined) = (xs.clone(), *defined);
            xs.iter().for_each(|x| self.note_read(x.id()));
            return (xs, defined);
        }
        let outer = self.outer.as_mut().expect("only a submodel can begin between an operand and its use");
        let (xs, defined) = outer.builder.partial_shared(slot);
        (xs.into_iter().map(|x| self.import_var(x)).collect(), self.import_atom(defined))
    }

    /// The outer model, if this is a submodel and `reference` is not an argument of a call inside it.
    fn namer(&mut self, reference: Ref) -> Option<&mut Self> {
        let is_own = reference.index() < self.names.entries.len() || self.names.temporaries.contains_key(&reference.0);
        Some(&mut self.outer.as_mut().filter(|_| !is_own)?.builder)
    }

    /// The variable that `reference` stands for, and where it is defined.
    pub(crate) fn partial_var(&mut self, reference: Ref) -> (Var, Atom) {
        if let Some(outer) = self.namer(reference) {
            let (x, defined) = outer.partial_var(reference);
            return (self.import_var(x), self.import_atom(defined));
        }
        match self.names.entries.get(reference.index()).copied() {
            None => {
                let (x, defined) = self.names.temporaries[&reference.0];
                self.note_read(x.id());
                (x, defined)
            }
            Some(Entry::Optional(x)) => self.optional_value(x),
            Some(Entry::Var(x)) => {
                self.note_read(x.id());
                (x, Atom::TRUE)
            }
            Some(Entry::Named(index)) => {
                let Named { var, atom, defined } = self.names.named[index as usize];
                self.note_read(atom.map_or(var.unwrap_or_default().id(), |atom| atom.var));
                let x = var.unwrap_or_else(|| self.indicator(atom.unwrap_or(Atom::FALSE)));
                self.names.named[index as usize].var = Some(x);
                (x, defined)
            }
        }
    }

    /// The integer that `reference` stands for.
    pub fn var(&mut self, reference: Ref) -> Var {
        let (x, defined) = self.partial_var(reference);
        self.need(defined);
        x
    }

    /// The integers of the next array on the tape.
    pub fn vars(&mut self, data: &mut Reader<'_>) -> Vec<Var> {
        data.references().map(|reference| self.var(reference)).collect()
    }

    /// The Boolean that `reference` stands for; false where it is undefined.
    pub fn atom(&mut self, reference: Ref) -> Atom {
        if let Some(outer) = self.namer(reference) {
            let atom = outer.atom(reference);
            return self.import_atom(atom);
        }
        if let Some(&Entry::Named(index)) = self.names.entries.get(reference.index())
            && let Some(atom) = self.names.named[index as usize].atom
        {
            self.note_read(atom.var);
            return atom;
        }
        let (x, defined) = self.partial_var(reference);
        if defined == Atom::TRUE { self.simplified(x.ge(1)) } else { self.all(Goal::Reified, vec![x.ge(1), defined]) }
    }

    /// The next number on the tape; 0 where that is undefined.
    pub fn number(&mut self, data: &mut Reader<'_>) -> i128 {
        data.number().value().unwrap_or_else(|| {
            self.need(Atom::FALSE);
            0
        })
    }

    /// Posts the body of a named constraint, whose references count through its arguments.
    pub fn with_arguments<T>(
        &mut self,
        arguments: &[Vec<Var>],
        body: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let outer =
            std::mem::replace(&mut self.names.entries, arguments.iter().flatten().map(|&x| Entry::Var(x)).collect());
        let (derived, shared) = (std::mem::take(&mut self.names.derived), std::mem::take(&mut self.names.shared));
        let temporaries = std::mem::take(&mut self.names.temporaries);
        let result = body(self);
        (self.names.entries, self.names.derived, self.names.shared) = (outer, derived, shared);
        self.names.temporaries = temporaries;
        result
    }
}
