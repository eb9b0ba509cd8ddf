//! The reasons of linear prunings, built only when asked for and weakened by the slack.

use smallvec::SmallVec;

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
        // By how much the others' least values overshoot more than they need to, and those that have risen since the
        // root.
        let (mut spare, mut risen) = (-limit - 1, SmallVec::<[(i128, Atom, u64); 16]>::new());
        for (_, &(a, x)) in self.terms.iter().enumerate().filter(|(index, _)| Some(*index) != narrowed) {
            let is_rising = (a > A::from(0)) == (sign > 0);
            let (now, root) = if is_rising {
                (domains.lo(x), domains.root_bounds(x).0)
            } else {
                (domains.hi(x), domains.root_bounds(x).1)
            };
            let least: i128 = (a * now.into()).into();
            spare += if sign > 0 { least } else { -least };
            if now != root {
                risen.push((sign * a.into(), if is_rising { x.ge(now) } else { x.le(now) }, now.abs_diff(root)));
            }
        }
        if let Some(index) = narrowed {
            why.atom(premise);
            spare += sign * self.terms[index].0.into() * i128::from((!atom).value);
        }
        let mut last = None;
        for (a, atom, rise) in risen {
            match a.abs().checked_mul(rise.into()) {
                Some(gained) if gained <= spare => spare -= gained,
                _ => why.atoms(last.replace((a, atom)).map(|(_, atom)| atom)),
            }
        }
        if let Some((a, atom)) = last {
            let give = if a.abs() == 1 { spare * a } else { spare / a };
            why.atom(Atom { value: (i128::from(atom.value) - give).clamped(), ..atom });
        }
    }
}
