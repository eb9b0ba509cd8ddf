//! The tables of disequalities: for each variable, what fixing it does to its neighbours.

use super::Place;
use super::vector::{Listeners, Processor, VectorLinks};
use crate::sort;
use crate::store::{Disequalities, Events, VarId, Watches};

/// The links that get room ahead. It spares a small model reallocations; in a large one many links merge.
const MOST_RESERVED: usize = 1 << 12;

/// All the disequalities from one word variable to another, merged.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WordLink {
    /// Bit `d` forbids the neighbour's bit `d` places above the fixed one.
    pub up: u64,
    /// Bit `63 - d` forbids the neighbour's bit `d` places below.
    pub down: u64,
    pub neighbour: u32,
}

impl WordLink {
    #[inline]
    pub(super) fn allowed(&self, bit: u32) -> u64 {
        !(self.up << bit | self.down >> (63 - bit))
    }
}

/// Any other disequality: `sign * value + shift` goes from the neighbour.
#[derive(Clone, Copy, Debug)]
pub(super) struct GeneralLink {
    pub neighbour: VarId,
    pub sign: i8,
    /// Whether it ends its bundle.
    pub is_last: bool,
    pub shift: i64,
}

/// The general links that lead to one neighbour. Most often they are a few shifts of a bit, kept here.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bundle {
    /// The neighbour's first cell. If there is no shift, where the links start in `general`.
    pub first: u32,
    /// The value of the neighbour's bit 0.
    pub base: i32,
    /// The neighbour loses the bits that lie this much above the fixed one.
    pub shifts: [i16; 3],
    /// A bit past the neighbour's last value, which is cleared in place of one that it does not have.
    pub spare: u16,
    pub shift_count: u8,
    pub hears_holes: bool,
    /// Whether both variables fit two words, nobody hears the holes, and the store keeps no trail.
    pub is_short: bool,
}

impl Bundle {
    fn of_shifts(links: &[GeneralLink], from: &Place, to: &Place) -> Option<Self> {
        let mut shifts = [0; 3];
        for (index, link) in links.iter().enumerate() {
            let shift = link.shift.checked_add(from.base)?.checked_sub(to.base).filter(|_| link.sign == 1)?;
            // The last is repeated, for the loop that always applies three.
            shifts.get_mut(index..).filter(|rest| !rest.is_empty())?.fill(shift.try_into().ok()?);
        }
        let (spare, shift_count) = (to.words.checked_sub(1)? * 64 + 63, links.len() as u8);
        let is_short = from.words <= 2 && to.words == 2 && shifts.iter().all(|shift: &i16| shift.unsigned_abs() <= 256);
        Some(Self {
            is_short,
            first: to.wide,
            base: to.base.try_into().ok()?,
            shifts,
            spare,
            shift_count,
            hears_holes: false,
        })
    }
}

/// The neighbours by general links among one block of 64 variables, whose bundles lie in a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub neighbours: u64,
    pub block: u32,
    pub first: u32,
}

impl Span {
    /// The position among the bundles of the neighbour at `bit`.
    #[inline]
    pub(super) fn bundle(&self, bit: u32) -> usize {
        (self.first + (self.neighbours & !(u64::MAX << bit)).count_ones()) as usize
    }
}

/// The disequalities of every variable.
#[derive(Debug, Default)]
pub(super) struct Links {
    /// Where each variable's word links and spans start.
    starts: Vec<(u32, u32)>,
    on_words: Vec<WordLink>,
    spans: Vec<Span>,
    pub bundles: Vec<Bundle>,
    pub general: Vec<GeneralLink>,
    pub direct: Option<Direct>,
}

/// What lets the word links be applied without a branch: there is no general link and no trail, and
/// the listeners of the linked variables are all in one block, but for a few.
#[derive(Debug)]
pub(super) struct Direct {
    pub block: u32,
    /// The listeners of each four variables; empty if none has any.
    pub listeners: Vec<Listeners>,
    /// Listeners in other blocks, which are woken whatever changes: each block with its mask.
    pub others: Vec<(u32, u64)>,
    /// The word links several at a time, where the processor can and that takes fewer steps.
    pub vector: Option<VectorLinks>,
}

impl Links {
    /// `words` are the variables' first cells.
    pub(super) fn new(disequalities: &Disequalities, places: &[Place], words: &[u64], watches: &Watches) -> Self {
        // Each member with its group, ordered by variable.
        let mut memberships = Vec::with_capacity(disequalities.members.len());
        let mut start = 0;
        for &end in &disequalities.ends {
            memberships.extend((start..end).map(|member| (disequalities.members[member as usize], start, end)));
            start = end;
        }
        sort::by_index(&mut memberships, |membership| membership.0.id().index());
        let mut memberships = memberships.into_iter().peekable();
        let mut links = Self { starts: Vec::with_capacity(places.len() + 1), ..Self::default() };
        let pairs: usize = disequalities.groups().map(|group| group.len() * group.len().saturating_sub(1)).sum();
        links.on_words.reserve(pairs.min(MOST_RESERVED));
        let hears_holes = |y: VarId| watches.of(y).iter().any(|watch| watch.events.intersects(Events::DOMAIN));
        let hears_holes: Vec<bool> =
            (0..places.len()).map(|y| places[y].words > 0 && hears_holes(VarId(y as u32))).collect();
        // One more than where each variable was last entered in `on_words`.
        let mut entered = vec![0u32; places.len()];
        for x in 0..places.len() {
            let (first, first_general) = (links.on_words.len() as u32, links.general.len());
            links.starts.push((first, links.spans.len() as u32));
            while let Some((own, start, end)) = memberships.next_if(|membership| membership.0.id().index() == x) {
                let (group, is_word) = (&disequalities.members[start as usize..end as usize], words[x] != 0);
                let least = if is_word { own.outer(places[x].base) } else { 0 };
                for &other in group.iter().filter(|other| **other != own) {
                    let y = other.id().index();
                    if !is_word || words[y] == 0 || own.is_negated() != other.is_negated() {
                        let (sign, shift) =
                            (if own.is_negated() == other.is_negated() { 1 } else { -1 }, other.inner(own.outer(0)));
                        links.general.push(GeneralLink { neighbour: other.id(), sign, is_last: false, shift });
                        continue;
                    }
                    let distance = other.inner(least).saturating_sub(places[y].base);
                    if entered[y] <= first {
                        links.on_words.push(WordLink { neighbour: y as u32, ..WordLink::default() });
                        entered[y] = links.on_words.len() as u32;
                    }
                    let link = &mut links.on_words[entered[y] as usize - 1];
                    match distance {
                        0..64 => link.up |= 1 << distance,
                        -63..0 => link.down |= 1 << (63 + distance),
                        _ => {}
                    }
                }
            }
            if links.general.len() > first_general {
                links.bundle(first_general, &places[x], words[x] != 0, places, &hears_holes);
            }
        }
        links.starts.push((links.on_words.len() as u32, links.spans.len() as u32));
        links
    }

    /// Groups the general links from `first` on by their neighbour, and drops those that become shifts.
    fn bundle(&mut self, first: usize, own: &Place, is_word: bool, places: &[Place], hears_holes: &[bool]) {
        let (earlier_spans, mut links) = (self.spans.len(), self.general.split_off(first));
        sort::unstable_by_key(&mut links, |link| link.neighbour);
        for run in links.chunk_by_mut(|a, b| a.neighbour == b.neighbour) {
            let (y, place) = (run[0].neighbour.0, &places[run[0].neighbour.index()]);
            match self.spans[earlier_spans..].last_mut().filter(|span| span.block == y / 64) {
                Some(span) => span.neighbours |= 1 << (y % 64),
                None => {
                    self.spans.push(Span { neighbours: 1 << (y % 64), block: y / 64, first: self.bundles.len() as u32 })
                }
            }
            let shifts = Bundle::of_shifts(run, own, place).filter(|_| is_word || own.words > 0);
            self.bundles.push(match shifts {
                Some(bundle) => Bundle {
                    hears_holes: hears_holes[y as usize],
                    is_short: bundle.is_short && !hears_holes[y as usize],
                    ..bundle
                },
                None => {
                    run[run.len() - 1].is_last = true;
                    self.general.extend(&*run);
                    Bundle { first: (self.general.len() - run.len()) as u32, ..Bundle::default() }
                }
            });
        }
    }

    /// Prepares for a store that keeps a trail.
    pub(super) fn keep_trail(&mut self) {
        self.bundles.iter_mut().for_each(|bundle| bundle.is_short = false);
    }

    /// Prepares the branch-free loops, for a store that is copied, where the links and their listeners allow.
    pub(super) fn go_direct(
        &mut self,
        places: &[Place],
        cells: &mut Vec<u64>,
        watches: &Watches,
        processor: Option<Processor>,
    ) {
        let (mut block, mut listeners, mut others) = (None, Vec::new(), Vec::new());
        for x in (0..places.len()).filter(|&x| places[x].linked) {
            for watch in watches.of(VarId(x as u32)) {
                if *block.get_or_insert(watch.block) != watch.block {
                    if !others.contains(&(watch.block, watch.mask)) {
                        others.push((watch.block, watch.mask));
                    }
                    if others.iter().map(|other: &(u32, u64)| other.1.count_ones()).sum::<u32>() > 2 {
                        return;
                    }
                    continue;
                }
                listeners.resize(places.len().div_ceil(4), Listeners::default());
                // A listener that waits for less than a move of either bound is woken needlessly now and then.
                let Listeners { any, bounds } = &mut listeners[x / 4];
                (if watch.events.intersects(Events::DOMAIN) { any } else { bounds })[x % 4] |= watch.mask;
            }
        }
        if self.bundles.is_empty() {
            let hears_bounds = listeners.iter().any(|listeners| listeners.bounds != [0; 4]);
            let vector = processor.and_then(|processor| VectorLinks::new(processor, self, places, cells, hears_bounds));
            let reach = vector.as_ref().map_or(0, VectorLinks::reach);
            cells.resize(cells.len().max(reach), 0);
            if !listeners.is_empty() {
                listeners.resize(listeners.len().max(reach / 4), Listeners::default());
            }
            self.direct = Some(Direct { block: block.unwrap_or(0), others, listeners, vector });
        }
    }

    pub(super) fn most_neighbours(&self) -> usize {
        self.starts.windows(2).map(|pair| (pair[1].0 - pair[0].0) as usize).max().unwrap_or(0)
    }

    #[inline]
    pub(super) fn of(&self, x: usize) -> (&[WordLink], &[Span]) {
        let (start, end) = (self.starts[x], self.starts[x + 1]);
        (&self.on_words[start.0 as usize..end.0 as usize], &self.spans[start.1 as usize..end.1 as usize])
    }
}
