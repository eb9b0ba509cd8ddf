//! Disequalities at work: when a variable is fixed, one loop narrows all its neighbours.

use super::links::{Bundle, Direct, Far, Links, Span};
use super::vector::{Cascade, Listeners};
use super::{FAILED, Plain, word_events};
use crate::domain::{Bits, Domains, Events, Step, Store, VarId};

impl Plain {
    /// Whether no newly fixed variable has disequalities to apply.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.fixed_len == 0
    }

    /// Applies the disequalities of every newly fixed variable.
    pub(crate) fn settle(&mut self) -> Step {
        // Out of `self` for the while, so that the loops can borrow both.
        let Some(links) = self.links.take() else { return Ok(()) };
        let result = match &links.direct {
            Some(direct) => self.apply_direct(&links, direct),
            None => self.apply_announcing(&links),
        };
        self.links = Some(links);
        result
    }

    #[inline]
    fn apply_direct(&mut self, links: &Links, direct: &Direct) -> Step {
        let len = std::mem::take(&mut self.fixed_len);
        let woken = match &direct.vector {
            Some((processor, starts, quads)) => processor.cascade(Cascade {
                starts,
                quads,
                listeners: &direct.listeners,
                hears_bounds: direct.hears_bounds,
                cells: &mut self.cells,
                work: &mut self.fixed,
                len,
            }),
            None => cascade(links, &direct.listeners, &mut self.cells, &mut self.fixed, len),
        };
        let Some(woken) = woken else { return FAILED };
        self.agenda.wake_block(direct.block, woken);
        for &(block, mask) in &direct.others {
            self.agenda.wake_block(block, mask);
        }
        Ok(())
    }

    #[inline(never)]
    fn apply_announcing(&mut self, links: &Links) -> Step {
        while self.fixed_len > 0 {
            self.fixed_len -= 1;
            let x = VarId(self.fixed[self.fixed_len]);
            let (near, spans) = links.of(x.index());
            let bit = self.cells[x.index()].trailing_zeros() % 64;
            let (mut len, mut emptied) = (0, false);
            let (cells, narrowed) = (self.cells.as_slice(), self.narrowed.as_mut_slice());
            for near in near {
                let old = cells[near.neighbour as usize];
                let new = old & near.allowed(bit);
                emptied |= new == 0;
                narrowed[len] = (near.neighbour, new);
                len += usize::from(new != old);
            }
            if emptied {
                return FAILED;
            }
            for index in 0..len {
                let (y, new) = self.narrowed[index];
                let old = self.cells[y as usize];
                self.write(y as usize, new);
                self.announce(VarId(y), word_events(old, new));
            }
            if !spans.is_empty() {
                match self.processor {
                    Some(processor) => processor.run(
                        #[inline(always)]
                        || self.apply_far(links, spans, x),
                    ),
                    None => self.apply_far(links, spans, x),
                }?;
            }
        }
        Ok(())
    }

    /// A neighbour whose own links have been applied has already been checked against this value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply_far(&mut self, links: &Links, spans: &[Span], x: VarId) -> Step {
        let value = self.lo(x);
        let position = value.wrapping_sub(self.base(x));
        for span in spans {
            // The neighbours that have lost a bound, or a value that someone waits for.
            let mut concerned = 0;
            for bit in Bits(span.neighbours & !self.cells[self.applied + span.block as usize]) {
                let bundle = &links.bundles[span.bundle(bit)];
                if bundle.shift_count == 0 {
                    self.remove_each(&links.far[bundle.first as usize..], value)?;
                } else {
                    concerned |= u64::from(self.clear_bits(bundle, position)) << bit;
                }
            }
            Bits(concerned).try_for_each(|bit| self.mend_bounds(VarId(span.block * 64 + bit)))?;
        }
        let cell = self.applied + x.index() / 64;
        self.write(cell, self.cells[cell] | 1 << (x.index() % 64));
        Ok(())
    }

    /// Applies the far links up to the end of their bundle.
    #[inline(never)]
    fn remove_each(&mut self, links: &[Far], value: i64) -> Step {
        for far in links {
            self.remove(far.neighbour, i64::from(far.sign) * value + far.shift, |_| {})?;
            if far.is_last {
                break;
            }
        }
        Ok(())
    }

    /// Clears a neighbour's bits with no look at its bounds, and tells whether they need mending or its listeners waking.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clear_bits(&mut self, bundle: &Bundle, position: i64) -> bool {
        let (first, spare) = (bundle.first as usize, usize::from(bundle.spare));
        let [lo, hi, words @ ..] = &mut self.cells[first..first + 3 + spare / 64] else { return false };
        let (lo, hi) = (*lo as i64 - i64::from(bundle.base), *hi as i64 - i64::from(bundle.base));
        let (mut is_bound, mut cleared) = (false, 0);
        for index in 0..3 {
            let gone = position + i64::from(bundle.shifts[index]);
            is_bound |= (gone == lo) | (gone == hi);
            let bit = (gone as usize).min(spare);
            let word = words[bit / 64];
            self.history.note(first + 2 + bit / 64, word);
            cleared |= word & 1 << (bit % 64);
            words[bit / 64] = word & !(1 << (bit % 64));
            if index + 1 == usize::from(bundle.shift_count) {
                break;
            }
        }
        is_bound | bundle.hears_holes & (cleared != 0)
    }

    /// Whether a disequality of `x` could still exclude one of its values.
    pub(crate) fn has_live_link(&self, x: VarId) -> bool {
        self.places[x.index()].linked
            && self.links.as_ref().is_some_and(|links| {
                let (near, spans) = links.of(x.index());
                near.iter().any(|near| !self.is_fixed(VarId(near.neighbour)))
                    || spans.iter().any(|span| span.neighbours & !self.cells[self.applied + span.block as usize] != 0)
            })
    }
}

/// The portable loop, whose body has no branch: it writes the new word, notes an empty one, and
/// advances the work list if the neighbour has just become fixed. Gives the listeners to wake.
fn cascade(
    links: &Links,
    listeners: &[Listeners],
    cells: &mut [u64],
    fixed: &mut [u32],
    mut len: usize,
) -> Option<u64> {
    let (mut next, mut woken) = (0, 0);
    while next < len {
        let x = fixed[next] as usize;
        next += 1;
        let bit = cells[x].trailing_zeros() % 64;
        let mut emptied = false;
        for near in links.of(x).0 {
            let cell = &mut cells[near.neighbour as usize];
            let (old, new) = (*cell, *cell & near.allowed(bit));
            *cell = new;
            emptied |= new == 0;
            if let Some(Listeners { any, bounds }) = listeners.get(near.neighbour as usize / 4) {
                woken |= if new == old { 0 } else { any[near.neighbour as usize % 4] };
                woken |= if word_events(old, new).intersects(Events::BOUNDS) {
                    bounds[near.neighbour as usize % 4]
                } else {
                    0
                };
            }
            fixed[len] = near.neighbour;
            len += usize::from((new & new.wrapping_sub(1) == 0) & (new != old));
        }
        if emptied {
            return None;
        }
    }
    Some(woken)
}
