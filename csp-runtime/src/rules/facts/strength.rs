//! The facts of predicates whose arguments are ordered by strength.

use smallvec::SmallVec;

use super::{Duty, Fact, Facts};
use crate::rules::strongest::Strongest;
use crate::rules::table::TermId;
use crate::store::{Store, VarId, Why};

impl Facts {
    /// The constant for a weighted sum of constants, if a fact with that strength and the other arguments of `tuple`
    /// would say more than all that are present.
    pub fn stronger(
        &mut self,
        predicate: usize,
        tuple: &[TermId],
        parts: &[(i128, TermId)],
        constant: i128,
    ) -> Option<TermId> {
        self.work += 2;
        let add =
            |sum: i128, &(a, term): &(i128, TermId)| sum.checked_add(a.checked_mul(self.terms.constant(term)?.into())?);
        let value = i64::from(i32::try_from(parts.iter().try_fold(constant, add)?).ok()?);
        let strongest = self.strongest(predicate)?;
        let is_news = Some(strongest.strength.sign * value) > strongest.record(tuple);
        (is_news && self.has_room()).then(|| self.terms.sum(&[], value.into()))?
    }

    #[inline]
    fn strongest(&self, predicate: usize) -> Option<&Strongest> {
        self.strongest.iter().find(|strongest| strongest.strength.predicate == predicate)
    }

    /// Whether a stronger fact has come since a rule derived this one.
    #[inline]
    pub(in crate::rules) fn is_superseded(&self, fact: Fact) -> bool {
        self.strongest(self.predicate(fact)).is_some_and(|strongest| {
            let (tuple, is_concluded) = (self.tuple(fact), self.entries[fact.0 as usize].is_concluded);
            is_concluded
                && strongest.strength.of(tuple, &self.terms).is_some_and(|own| Some(own) < strongest.record(tuple))
        })
    }

    /// If the strength of `fact` is a variable that has become fixed, restates it with that constant.
    pub(in crate::rules) fn fix_strength<S: Store>(&mut self, fact: Fact, store: &S) -> Option<()> {
        let predicate = self.predicate(fact);
        let (position, mut tuple) =
            (self.strongest(predicate)?.strength.position, SmallVec::<[_; 4]>::from(self.tuple(fact)));
        let x = Some(self.terms.view(tuple[position])).filter(|x| x.id() != VarId::ZERO)?;
        tuple[position] = self.terms.sum(&[], x.value(store)?.into())?;
        self.restating(fact);
        if !self.tables[predicate].contains(&tuple)
            && self.push(predicate, &tuple, Duty::Subsumed, &[fact])
            && S::EXPLAINS
        {
            Why::new(store, &mut self.atoms).bounds(x);
        }
        Some(())
    }
}
