//! A constraint as a flat model of its own. Its builder has no names, and imports each variable when the constraint
//! first mentions it.

// The functions are `#[inline]` so that only the programs that use them compile them.

use std::collections::HashMap;

use super::{Builder, FlatModel, Goal};
use crate::engine::Mode;
use crate::model::tape::{Fault, Reader};
use crate::store::{Atom, DeclaredBounds, Var, VarId};

/// Generated code that reads a constraint from the tape and posts it.
pub type Post<F> = fn(&mut F, Goal, &mut Reader<'_>, &mut Builder) -> Result<Atom, Fault>;

/// A variable of the model, and its copy in a submodel.
#[derive(Clone, Copy, Debug)]
pub struct Import {
    pub(crate) outer: VarId,
    pub(crate) inner: VarId,
}

/// A constraint by itself.
pub struct Submodel {
    pub model: FlatModel,
    pub imports: Vec<Import>,
    /// Whether it calls a Rust function.
    pub has_function: bool,
}

/// The model that a submodel is being built in.
pub(super) struct Outer {
    pub builder: Builder,
    imports: Vec<Import>,
    /// The position in `imports` of each variable that has been copied.
    positions: HashMap<VarId, u32>,
}

impl Builder {
    /// Posts a constraint into a model of its own, with these `families`.
    pub(crate) fn submodel<F>(
        &mut self,
        families: &mut F,
        data: &mut Reader<'_>,
        post: Post<F>,
    ) -> Result<Submodel, Fault> {
        self.begin_submodel();
        let posted = post(families, Goal::HOLDS, data, self);
        let submodel = self.end_submodel();
        posted.map(|_| submodel)
    }

    pub(crate) fn is_submodel(&self) -> bool {
        self.outer.is_some()
    }

    #[inline]
    fn begin_submodel(&mut self) {
        let builder = std::mem::replace(self, Self::new(Mode::default()));
        self.track_lineage(builder.lineage.is_some());
        if let Some((inner, outer)) = self.lineage.as_mut().zip(builder.lineage.as_ref()) {
            inner.is_blind = outer.is_blind || !builder.names.needs.is_empty();
        }
        self.outer = Some(Box::new(Outer { builder, imports: Vec::new(), positions: HashMap::new() }));
    }

    #[inline]
    fn end_submodel(&mut self) -> Submodel {
        let Outer { builder, imports, .. } = *self.outer.take().expect("a submodel has been begun");
        let Self { model, lineage, .. } = std::mem::replace(self, builder);
        Submodel { model, imports, has_function: lineage.is_some_and(|lineage| lineage.has_function) }
    }

    /// The outer model and its variable, if this is a submodel and `x` is a copy.
    pub(super) fn original(&self, x: VarId) -> Option<(&Self, VarId)> {
        let Outer { builder, imports, .. } = self.outer.as_deref()?;
        imports.binary_search_by_key(&x, |import| import.inner).ok().map(|at| (builder, imports[at].outer))
    }

    /// This submodel's copy of a variable of the outer model.
    #[inline]
    fn copy_of(&mut self, x: VarId) -> VarId {
        let Some(outer) = self.outer.as_ref().filter(|_| x != VarId::ZERO) else { return x };
        if let Some(&position) = outer.positions.get(&x) {
            return outer.imports[position as usize].inner;
        }
        let (lo, hi) = outer.builder.bounds(x.into());
        let copy = self.variable(lo, hi).id();
        if let Some(outer) = &mut self.outer {
            outer.positions.insert(x, outer.imports.len() as u32);
            outer.imports.push(Import { outer: x, inner: copy });
        }
        copy
    }

    #[inline]
    pub(super) fn import_var(&mut self, x: Var) -> Var {
        let copy = self.copy_of(x.id());
        self.note_read(copy);
        x.over(copy)
    }

    #[inline]
    pub(super) fn import_atom(&mut self, atom: Atom) -> Atom {
        let var = self.copy_of(atom.var);
        if var != VarId::ZERO {
            self.note_read(var);
        }
        Atom { var, ..atom }
    }
}
