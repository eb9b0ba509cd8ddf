//! Lists whose members are decided by variables, and `count_distinct`. They are stated in terms of other rows.

pub mod meaning;
#[cfg(test)]
mod tests;

use crate::model::flat::{Builder, Consistency, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, DeclaredBounds, IntSet, Relation, Sum, Var};

/// An item of such a list, and whether it is there.
pub type Member = (Var, Atom);

/// Lists are taken value by value while each member has at most this many values for each member of the list. That
/// prunes and explains best, and takes an atom for each member and value.
const VALUES_PER_MEMBER: u64 = 4;
/// The most atoms of that kind in one constraint.
const MOST_ATOMS: u64 = 1 << 18;

impl Builder {
    /// The members of `items`, which are there only if `guard` holds, and need be `defined` only then.
    pub fn guarded(&mut self, guard: Atom, (mut items, defined): (Vec<Member>, Atom)) -> Vec<Member> {
        let fine = self.any(Goal::Reified, vec![!guard, defined]);
        self.need(fine);
        items.iter_mut().for_each(|item| item.1 = self.all(Goal::Reified, vec![guard, item.1]));
        items.retain(|item| item.1 != Atom::FALSE);
        items
    }

    /// The greatest of the members that are there; undefined if none is.
    pub fn max_among(&mut self, members: &[Member]) -> Result<Var, Fault> {
        let (target, is_any) = (self.target.take(), self.any(Goal::Reified, members.iter().map(|it| it.1).collect()));
        self.need(is_any);
        let floor = members.iter().map(|member| self.bounds(member.0).0).min().unwrap_or(0);
        let floor = (self.constant(floor.into())?, Atom::TRUE);
        let xs = members.iter().map(|&(x, is_there)| self.select(is_there, (x, Atom::TRUE), floor));
        let xs: Vec<Var> = xs.collect::<Result<_, _>>()?;
        self.target = target;
        self.max(&xs)
    }

    /// The least of them.
    pub fn min_among(&mut self, members: &[Member]) -> Result<Var, Fault> {
        self.target = self.target.map(|target| -target);
        Ok(-self.max_among(&members.iter().map(|&(x, is_there)| (-x, is_there)).collect::<Vec<_>>())?)
    }

    /// Posts that the members that are there all differ.
    pub fn all_different_among(&mut self, goal: Goal, how: Consistency, members: &[Member]) -> Result<Atom, Fault> {
        let xs: Vec<Var> = members.iter().map(|member| member.0).collect();
        if members.iter().all(|member| member.1 == Atom::TRUE) {
            return self.all_different(goal, how, &xs);
        }
        let is_plain = matches!(how, Consistency::Default | Consistency::Value);
        if let Some(takers) = is_plain.then(|| self.takers(members)).flatten() {
            let mut truths = Vec::new();
            for atoms in takers.into_iter().filter(|atoms| atoms.len() > 1) {
                let count = self.count(atoms)?;
                truths.push(self.literal(goal, count.le(1)));
            }
            return Ok(self.all(goal, truths));
        }
        // A member that is not there takes a value of its own, outside all domains.
        let (lo, hi) = self.hull(&xs);
        let spare = |position: i128| if lo > -hi { i128::from(lo) - position } else { i128::from(hi) + position };
        let mut ys = Vec::new();
        for (position, &(x, is_there)) in (1..).zip(members) {
            let spare = self.constant(spare(position))?;
            ys.push(self.select(is_there, (x, Atom::TRUE), (spare, Atom::TRUE))?);
        }
        self.all_different(goal, how, &ys)
    }

    /// How many different values the members that are there have.
    pub fn count_distinct(&mut self, members: &[Member]) -> Result<Var, Fault> {
        self.target = None;
        let taken =
            self.takers(members).map(|takers| takers.into_iter().map(|atoms| self.any(Goal::Reified, atoms)).collect());
        let known = taken.map(|taken| self.count(taken)).transpose()?;
        let (count, is_any) = (self.values_among(members, known)?, members.iter().any(|member| member.1 == Atom::TRUE));
        let mut excess = Sum::of(&[(1, count)]);
        members.iter().for_each(|member| excess.add(-1, self.indicator(member.1)));
        // Both follow, and give search the bounds at once.
        self.compare(Goal::HOLDS, excess, Relation::AtMost)?;
        self.literal(Goal::HOLDS, count.ge(is_any.into()));
        Ok(count)
    }

    /// For each value, an atom for each member that may be there with it; `None` if those would be too many.
    fn takers(&mut self, members: &[Member]) -> Option<Vec<Vec<Atom>>> {
        let domain = |x: Var| self.model.domains.domain(x.id()).map(|value| x.outer(value));
        let domains: Vec<IntSet> = members.iter().map(|member| domain(member.0)).collect();
        let (atoms, len) = (domains.iter().map(IntSet::len).fold(0, u64::saturating_add), members.len() as u64);
        if atoms > (VALUES_PER_MEMBER * len * len).min(MOST_ATOMS.max(16 * len)) {
            return None;
        }
        let mut takers = Vec::new();
        for (&(x, is_there), domain) in members.iter().zip(&domains) {
            takers.extend(domain.iter().map(|value| (value, self.takes(x.eq(value), is_there))));
        }
        takers.retain(|taker| taker.1 != Atom::FALSE);
        crate::sort::unstable(&mut takers);
        Some(takers.chunk_by(|a, b| a.0 == b.0).map(|same| same.iter().map(|taker| taker.1).collect()).collect())
    }

    /// That both hold. A condition on the member itself, as in `x != 0`, is decided by its value.
    fn takes(&mut self, equality: Atom, is_there: Atom) -> Atom {
        match equality.var == is_there.var && equality.op == crate::store::Op::Eq {
            true if is_there.accepts(equality.value) => equality,
            true => Atom::FALSE,
            false => self.all(Goal::Reified, vec![equality, is_there]),
        }
    }
}
