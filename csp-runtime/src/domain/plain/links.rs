//! Disequalities: when a variable is fixed, one loop narrows all its neighbours.

use super::{FAILED, Place, Plain, word_events};
use crate::domain::{Disequalities, Domains, Step, Store, Var, VarId};

/// All the disequalities from one word variable to another, merged.
#[derive(Clone, Copy, Debug, Default)]
struct Near {
    /// Bit `d` forbids the neighbour's bit `d` places above the fixed one.
    up: u64,
    /// Bit `63 - d` forbids the neighbour's bit `d` places below.
    down: u64,
    neighbour: u32,
}

impl Near {
    #[inline]
    fn allowed(&self, bit: u32) -> u64 {
        !(self.up << bit | self.down >> (63 - bit))
    }
}

/// Any other disequality: the value of `own` goes from `other`.
#[derive(Clone, Copy, Debug)]
struct Far {
    own: Var,
    other: Var,
}

/// The disequalities of every variable.
#[derive(Debug)]
pub(super) struct Links {
    /// Where each variable's near and far links start.
    starts: Vec<(u32, u32)>,
    near: Vec<Near>,
    far: Vec<Far>,
}

impl Links {
    pub(super) fn new(disequalities: &Disequalities, places: &[Place], words: &[u64]) -> Option<Self> {
        if disequalities.ends.is_empty() {
            return None;
        }
        // Each member with its group, ordered by variable.
        let mut memberships = Vec::with_capacity(disequalities.members.len());
        let mut start = 0;
        for &end in &disequalities.ends {
            memberships.extend((start..end).map(|member| (disequalities.members[member as usize], start, end)));
            start = end;
        }
        memberships.sort_unstable_by_key(|membership| membership.0.id());
        let mut memberships = memberships.into_iter().peekable();
        let mut links = Self { starts: Vec::with_capacity(places.len() + 1), near: Vec::new(), far: Vec::new() };
        // One more than where each variable was last entered in `near`.
        let mut entered = vec![0u32; places.len()];
        for x in 0..places.len() {
            let first = links.near.len() as u32;
            links.starts.push((first, links.far.len() as u32));
            while let Some((own, start, end)) = memberships.next_if(|membership| membership.0.id().index() == x) {
                for &other in disequalities.members[start as usize..end as usize].iter().filter(|other| **other != own)
                {
                    let y = other.id().index();
                    if words[x] == 0 || words[y] == 0 || own.is_negated() != other.is_negated() {
                        links.far.push(Far { own, other });
                        continue;
                    }
                    let distance = other.inner(own.outer(places[x].base)).saturating_sub(places[y].base);
                    if entered[y] <= first {
                        links.near.push(Near { neighbour: y as u32, ..Near::default() });
                        entered[y] = links.near.len() as u32;
                    }
                    let near = &mut links.near[entered[y] as usize - 1];
                    match distance {
                        0..64 => near.up |= 1 << distance,
                        -63..0 => near.down |= 1 << (63 + distance),
                        _ => {}
                    }
                }
            }
        }
        links.starts.push((links.near.len() as u32, links.far.len() as u32));
        Some(links)
    }

    pub(super) fn most_neighbours(&self) -> usize {
        self.starts.windows(2).map(|pair| (pair[1].0 - pair[0].0) as usize).max().unwrap_or(0)
    }

    #[inline]
    fn of(&self, x: usize) -> (&[Near], &[Far]) {
        let (start, end) = (self.starts[x], self.starts[x + 1]);
        (&self.near[start.0 as usize..end.0 as usize], &self.far[start.1 as usize..end.1 as usize])
    }
}

impl Plain {
    /// Applies the disequalities of every newly fixed variable.
    #[inline]
    pub(crate) fn settle(&mut self) -> Step {
        if self.fixed_len == 0 { Ok(()) } else { self.apply_links() }
    }

    fn apply_links(&mut self) -> Step {
        // Out of `self` for the while, so that the loops can borrow both.
        let Some(links) = self.links.take() else { return Ok(()) };
        let unobserved = self.watches.entries.is_empty() && links.far.is_empty() && self.history.copies();
        let result = if unobserved { self.apply_unobserved(&links) } else { self.apply_observed(&links) };
        self.links = Some(links);
        result
    }

    /// With nobody to wake and nothing to trail, the inner loop has no branch.
    fn apply_unobserved(&mut self, links: &Links) -> Step {
        let (cells, fixed) = (self.cells.as_mut_slice(), self.fixed.as_mut_slice());
        let (mut next, mut len) = (0, std::mem::take(&mut self.fixed_len));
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
                fixed[len] = near.neighbour;
                len += usize::from((new & new.wrapping_sub(1) == 0) & (old & old.wrapping_sub(1) != 0));
            }
            if emptied {
                return FAILED;
            }
        }
        Ok(())
    }

    fn apply_observed(&mut self, links: &Links) -> Step {
        while self.fixed_len > 0 {
            self.fixed_len -= 1;
            let x = VarId(self.fixed[self.fixed_len]);
            let (near, far) = links.of(x.index());
            let bit = self.cells[x.index()].trailing_zeros() % 64;
            let (mut len, mut emptied) = (0, false);
            for near in near {
                let old = self.cells[near.neighbour as usize];
                let new = old & near.allowed(bit);
                emptied |= new == 0;
                self.narrowed[len] = (near.neighbour, new);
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
            if !far.is_empty() {
                let value = self.lo(x);
                for far in far {
                    self.remove(far.other.id(), far.other.inner(far.own.outer(value)), |_| {})?;
                }
            }
        }
        Ok(())
    }

    /// Whether a disequality of `x` could still exclude one of its values.
    pub(crate) fn has_live_link(&self, x: VarId) -> bool {
        self.places[x.index()].linked
            && self.links.as_ref().is_some_and(|links| {
                let (near, far) = links.of(x.index());
                near.iter().any(|near| !self.is_fixed(VarId(near.neighbour)))
                    || far.iter().any(|far| !far.other.is_fixed(self))
            })
    }
}
