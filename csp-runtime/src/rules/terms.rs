//! The arguments of facts: views of variables, numbered so that equal views are equal numbers.

use std::collections::HashMap;

use super::table::TermId;
use crate::store::{Var, VarId};

#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// Each term, and the position of its variable in `variables`.
    views: Vec<(Var, u32)>,
    ids: HashMap<Var, TermId>,
    variables: Vec<VarId>,
    positions: HashMap<VarId, u32>,
}

impl Terms {
    pub fn intern(&mut self, view: Var) -> TermId {
        let view = match view.id() {
            VarId::ZERO => Var::default().plus(view.offset().into()).unwrap_or(view),
            _ => view,
        };
        *self.ids.entry(view).or_insert_with(|| {
            let position = *self.positions.entry(view.id()).or_insert_with(|| {
                self.variables.push(view.id());
                self.variables.len() as u32 - 1
            });
            self.views.push((view, position));
            self.views.len() as TermId - 1
        })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.views.len()
    }

    #[inline]
    pub fn view(&self, term: TermId) -> Var {
        self.views[term as usize].0
    }

    /// The value of a term that is a constant.
    #[inline]
    pub fn constant(&self, term: TermId) -> Option<i64> {
        Some(self.view(term)).filter(|view| view.id() == VarId::ZERO).map(Var::offset)
    }

    /// The distinct variables under the terms.
    pub fn variables(&self) -> &[VarId] {
        &self.variables
    }

    /// The position in [`Self::variables`] of the one under `term`.
    #[inline]
    pub fn position(&self, term: TermId) -> usize {
        self.views[term as usize].1 as usize
    }

    /// The term for a weighted sum, if that is a view.
    pub fn sum(&mut self, parts: &[(i128, TermId)], mut constant: i128) -> Option<TermId> {
        let mut base = Var::default();
        for &(coefficient, term) in parts {
            let view = self.view(term);
            match coefficient {
                _ if view.id() == VarId::ZERO => {
                    constant = constant.checked_add(coefficient.checked_mul(view.offset().into())?)?
                }
                1 | -1 if base.id() == VarId::ZERO => base = if coefficient == 1 { view } else { -view },
                _ => return None,
            }
        }
        Some(self.intern(base.plus(constant)?))
    }
}
