//! The reasons of linear prunings, built only when asked for and weakened by the slack.

use super::{Accumulator, Linear, Relation};
use crate::store::{Atom, Domains, Why};

/// Which limit of the sum was at work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    /// `sum <= bound`.
    Upper,
    /// `sum >= bound`, or for a false `<=`, `sum > bound`.
    Lower,
}

/// Packs the side and the term that was narrowed; no term means the control.
#[inline]
pub(super) fn hint(side: Side, term: Option<usize>) -> u32 {
    term.map_or(0, |index| index as u32 + 1) << 1 | u32::from(side == Side::Lower)
}

impl<A: Accumulator> Linear<'_, A> {
    #[inline(never)]
    pub(super) fn explain<D: Domains>(self, atom: Atom, hint: u32, why: &mut Why<'_, D>) {
        let domains = why.domains();
        let narrowed = (hint as usize >> 1).checked_sub(1);
        // Seen from its side, the constraint is `sum(sign * a * x) <= limit`.
        let (sign, limit, premise): (i128, i128, _) = match (hint & 1, self.relation) {
            (0, _) => (1, self.bound.into(), self.control),
            (_, Relation::AtMost) => (-1, -self.bound.into() - 1, !self.control),
            _ => (-1, -self.bound.into(), self.control),
        };
        let others = || {
            let terms = self.terms.iter().enumerate().filter(move |(index, _)| Some(*index) != narrowed);
            terms.map(move |(_, &(a, x))| (sign * a.into(), x))
        };
        // By how much the others' least values overshoot more than they need to.
        let mut spare = -limit - 1;
        for (a, x) in others() {
            spare += a * i128::from(if a > 0 { domains.lo(x) } else { domains.hi(x) });
        }
        if let Some(index) = narrowed {
            why.atom(premise);
            spare += sign * self.terms[index].0.into() * i128::from((!atom).value);
        }
        let mut last = None;
        for (a, x) in others() {
            let (root, now) = (domains.root_bounds(x), domains.bounds(x));
            let (root, now) = if a > 0 { (root.0, now.0) } else { (root.1, now.1) };
            match a.checked_mul(i128::from(now) - i128::from(root)) {
                Some(gained) if gained <= spare => spare -= gained,
                _ => why.atoms(last.replace((a, if a > 0 { x.ge(now) } else { x.le(now) })).map(|(_, atom)| atom)),
            }
        }
        if let Some((a, atom)) = last {
            let give = if a.abs() == 1 { spare * a } else { spare / a };
            why.atom(Atom { value: (i128::from(atom.value) - give).clamped(), ..atom });
        }
    }
}
