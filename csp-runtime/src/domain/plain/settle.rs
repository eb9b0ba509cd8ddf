//! Disequalities at work: when a variable is fixed, one loop narrows all its neighbours.

use super::links::{Bundle, Direct, Links};
use super::vector::{Cascade, Listeners};
use super::{FAILED, Plain, word_events};
use crate::domain::{Domains, Events, Step, Store, VarId};

/// With more fixed variables than this still to do, checking against them costs more than skipping saves.
const FEW_WAITING: usize = 64;

impl Plain {
    /// Applies the disequalities of every newly fixed variable.
    #[inline]
    pub(crate) fn settle(&mut self) -> Step {
        if self.fixed_len == 0 { Ok(()) } else { self.apply_links() }
    }

    fn apply_links(&mut self) -> Step {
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
        if self.is_small() {
            self.due[direct.block as usize % 4] |= woken
        } else {
            self.agenda.wake_block(direct.block, woken)
        }
        Ok(())
    }

    #[inline(never)]
    fn apply_announcing(&mut self, links: &Links) -> Step {
        while self.fixed_len > 0 {
            self.fixed_len -= 1;
            let x = VarId(self.fixed[self.fixed_len]);
            let (near, bundles) = links.of(x.index());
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
            if !bundles.is_empty() {
                self.apply_far(links, bundles, x)?;
            }
        }
        Ok(())
    }

    /// A fixed neighbour whose own links have been applied has already been checked against this value.
    fn apply_far(&mut self, links: &Links, bundles: &[Bundle], x: VarId) -> Step {
        let value = self.lo(x);
        let (cells, chosen, marks) = (self.cells.as_slice(), self.narrowed.as_mut_slice(), self.waiting.as_mut_slice());
        let is_crowded = self.fixed_len > FEW_WAITING;
        // It may be its own neighbour.
        let waiting = self.fixed[..if is_crowded { 0 } else { self.fixed_len }].iter().chain([&x.0]);
        waiting.clone().for_each(|&y| marks[y as usize] = true);
        let mut len = 0;
        for (index, bundle) in bundles.iter().enumerate() {
            chosen[len].0 = index as u32;
            let is_open = cells[bundle.cells.0 as usize] != cells[bundle.cells.1 as usize];
            len += usize::from(is_open | is_crowded | marks[bundle.neighbour as usize]);
        }
        waiting.for_each(|&y| marks[y as usize] = false);
        // Most values lie between a neighbour's bounds, or outside them, and just lose their bit.
        let (cells, mut rest) = (self.cells.as_mut_slice(), 0);
        for index in 0..len {
            let bundle = &bundles[chosen[index].0 as usize];
            let mut is_done = bundle.quiet;
            if bundle.quiet {
                let (lo, hi) = (cells[bundle.cells.0 as usize] as i64, cells[bundle.cells.1 as usize] as i64);
                for far in &links.far[bundle.links.0 as usize..bundle.links.1 as usize] {
                    let gone = i64::from(far.sign) * value + far.shift;
                    let is_inside = (lo < gone) & (gone < hi);
                    let position = if is_inside { (gone - bundle.base) as usize } else { 0 };
                    cells[bundle.cells.0 as usize + 2 + position / 64] &= !(u64::from(is_inside) << (position % 64));
                    is_done &= (gone != lo) & (gone != hi);
                }
            }
            chosen[rest] = chosen[index];
            rest += usize::from(!is_done);
        }
        for index in 0..rest {
            let bundle = &bundles[self.narrowed[index].0 as usize];
            for far in &links.far[bundle.links.0 as usize..bundle.links.1 as usize] {
                self.remove(far.neighbour, i64::from(far.sign) * value + far.shift, |_| {})?;
            }
        }
        Ok(())
    }

    /// Whether a disequality of `x` could still exclude one of its values.
    pub(crate) fn has_live_link(&self, x: VarId) -> bool {
        self.places[x.index()].linked
            && self.links.as_ref().is_some_and(|links| {
                let (near, bundles) = links.of(x.index());
                near.iter().any(|near| !self.is_fixed(VarId(near.neighbour)))
                    || bundles.iter().any(|bundle| !self.is_fixed(VarId(bundle.neighbour)))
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
