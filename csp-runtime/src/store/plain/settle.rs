//! Disequalities at work: when a variable is fixed, one loop narrows all its neighbours.

use super::links::Links;
use super::vector::Listeners;
use super::{FAILED, Plain, word_events};
use crate::store::{Domains, Events, Step, VarId};

impl Plain {
    /// Whether no newly fixed variable has disequalities to apply.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.fixed_len == 0
    }

    /// Applies the disequalities of every newly fixed variable.
    pub(crate) fn settle(&mut self) -> Step {
        let Some(links) = &self.links else { return Ok(()) };
        let Some(direct) = &links.direct else { return self.settle_announcing() };
        let len = std::mem::take(&mut self.fixed_len);
        let woken = match &direct.vector {
            Some(vector) => vector.cascade(&direct.listeners, &mut self.cells, &mut self.fixed, len),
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
    fn settle_announcing(&mut self) -> Step {
        // Out of `self` for the while, so that the loops can borrow both.
        let links = self.links.take();
        let result = links.as_ref().map_or(Ok(()), |links| self.apply_announcing(links));
        self.links = links;
        result
    }

    fn apply_announcing(&mut self, links: &Links) -> Step {
        while self.fixed_len > 0 {
            self.fixed_len -= 1;
            let x = VarId(self.fixed[self.fixed_len]);
            let (on_words, spans) = links.of(x.index());
            let bit = self.cells[x.index()].trailing_zeros() % 64;
            let (mut len, mut emptied) = (0, false);
            let (cells, narrowed) = (&*self.cells, self.narrowed.as_mut_slice());
            for link in on_words {
                let old = cells[link.neighbour as usize];
                let new = old & link.allowed(bit);
                emptied |= new == 0;
                narrowed[len] = (link.neighbour, new);
                len += usize::from(new != old);
            }
            if emptied {
                return FAILED;
            }
            for index in 0..len {
                let (y, new) = self.narrowed[index];
                self.keep_bits(VarId(y), new);
            }
            if !spans.is_empty() {
                match self.processor {
                    Some(processor) => processor.run(
                        #[inline(always)]
                        || self.apply_general(links, spans, x),
                    ),
                    None => self.apply_general(links, spans, x),
                }?;
            }
        }
        Ok(())
    }

    /// Whether a disequality of `x` could still exclude one of its values.
    pub(crate) fn has_live_link(&self, x: VarId) -> bool {
        self.places[x.index()].linked
            && self.links.as_ref().is_some_and(|links| {
                let (on_words, spans) = links.of(x.index());
                on_words.iter().any(|link| !self.is_fixed(VarId(link.neighbour)))
                    || spans.iter().any(|span| span.neighbours & !self.cells[self.applied + span.block as usize] != 0)
            })
    }
}

/// The portable loop, whose body has no branch: it writes the new word, notes an empty one, and
/// advances the work list if the neighbour has just become fixed. Gives the listeners to wake.
#[inline(never)]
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
        for link in links.of(x).0 {
            let cell = &mut cells[link.neighbour as usize];
            let (old, new) = (*cell, *cell & link.allowed(bit));
            *cell = new;
            emptied |= new == 0;
            if let Some(Listeners { any, bounds }) = listeners.get(link.neighbour as usize / 4) {
                woken |= if new == old { 0 } else { any[link.neighbour as usize % 4] };
                woken |= if word_events(old, new).intersects(Events::BOUNDS) {
                    bounds[link.neighbour as usize % 4]
                } else {
                    0
                };
            }
            fixed[len] = link.neighbour;
            len += usize::from((new & new.wrapping_sub(1) == 0) & (new != old));
        }
        if emptied {
            return None;
        }
    }
    Some(woken)
}
