//! Chooses how each domain is kept, once the sizes are known.

use std::ops::Range;
use std::sync::Arc;

use super::wakes::wake_table;
use super::{History, Links, Plain, Processor};
use crate::store::gaps::Gaps;
use crate::store::{Agenda, Alarm, Events, Initial, VarId, Watches, range_mask};

/// The widest domain that gets a bit for each value.
const BITS_WIDTH: u64 = 4096;
/// The most cells that such bits may fill in all.
const BITS_BUDGET: usize = 1 << 21;

/// Where a variable lives, and who cares about it.
#[derive(Clone, Debug)]
pub(super) struct Place {
    /// The value that bit 0 stands for.
    pub base: i64,
    pub watches: Range<u32>,
    /// For a wide variable, its first cell: the bounds, and then `words` words of bits.
    pub wide: u32,
    /// With none, the holes of a wide variable are gaps.
    pub words: u16,
    /// Whether it has disequalities.
    pub linked: bool,
}

impl Plain {
    pub(crate) fn new(initial: &Initial, declared: &[(i64, i64)], watches: &Watches, mut agenda: Agenda) -> Self {
        assert!(initial.differences.is_empty(), "a model that is built for learning needs the learning store");
        let count = initial.bounds.len();
        let mut linked = vec![false; count];
        for member in &initial.disequalities.members {
            linked[member.id().index()] = true;
        }
        // The vector loop takes the words four at a time.
        let mut cells = Vec::with_capacity(count.next_multiple_of(4) + initial.cells.len());
        cells.resize(count.next_multiple_of(4), 0);
        let mut gaps = Gaps::default();
        let mut bits_budget = BITS_BUDGET;
        let places: Arc<[Place]> = (0..count)
            .map(|index| {
                let x = VarId(index as u32);
                let (lo, hi) = initial.bounds[index];
                let mut place = Place { base: lo, watches: watches.span(x), wide: 0, words: 0, linked: linked[index] };
                let last = hi.abs_diff(lo);
                if last < 64 {
                    // Variables that were declared together keep one base, however they were narrowed since.
                    place.base =
                        if declared[index].1.abs_diff(declared[index].0) < 64 { declared[index].0 } else { lo };
                    fill(&mut cells[index..=index], initial, x);
                    cells[index] <<= lo - place.base;
                    return place;
                }
                place.wide = cells.len() as u32;
                cells.extend([lo as u64, hi as u64]);
                // Bits only pay where someone makes or reads holes.
                let holes =
                    place.linked || watches.of(x).iter().any(|w| w.events.intersects(Events::FIXED | Events::DOMAIN));
                // The last bit is spare.
                let words = (last.saturating_add(1) / 64 + 1) as usize;
                if holes && last < BITS_WIDTH && words <= bits_budget {
                    bits_budget -= words;
                    place.words = words as u16;
                    let start = cells.len();
                    cells.resize(start + words, 0);
                    fill(&mut cells[start..], initial, x);
                } else if let Some(set) = initial.set(x) {
                    gaps.start_from(x, set);
                }
                place
            })
            .collect();
        let mut links = (!initial.disequalities.ends.is_empty())
            .then(|| Links::new(&initial.disequalities, &places, &cells, watches));
        let mut fixed: Vec<u32> =
            (0..count).filter(|&x| linked[x] && initial.bounds[x].0 == initial.bounds[x].1).map(|x| x as u32).collect();
        let fixed_len = fixed.len();
        // A variable is listed when it is fixed, and perhaps once more as it fails.
        fixed.resize(2 * linked.iter().filter(|&&linked| linked).count() + usize::from(links.is_some()), 0);
        let applied = cells.len();
        if links.as_ref().is_some_and(|links| !links.bundles.is_empty()) {
            cells.resize(applied + count.div_ceil(64), 0);
        }
        let state = cells.len();
        cells.extend(&initial.cells);
        let (history, processor) = (History::new(cells.len()), Processor::detect());
        match &mut links {
            Some(links) if history.copies() => links.go_direct(&places, &mut cells, watches, processor),
            Some(links) => links.keep_trail(),
            None => {}
        }
        let is_small = history.copies() && agenda.shrink();
        Self {
            wakes: if is_small { wake_table(&places, watches) } else { Arc::default() },
            has_wide: cells[..count].contains(&0),
            history,
            processor,
            narrowed: vec![(0, 0); links.as_ref().map_or(0, Links::most_neighbours) + 1],
            applied,
            alarm: Alarm::default(),
            links: links.map(Arc::new),
            watches: watches.clone(),
            cells: cells.into(),
            places,
            state,
            gaps,
            agenda,
            fixed: fixed.into(),
            fixed_len,
        }
    }
}

/// Sets a bit in `words` for each value of `x`, counting from the least.
fn fill(words: &mut [u64], initial: &Initial, x: VarId) {
    let (base, hi) = initial.bounds[x.index()];
    if let ([word], None) = (&mut *words, initial.set(x)) {
        *word = range_mask(0, (hi - base) as u32);
        return;
    }
    for &(lo, hi) in initial.domain(x).runs() {
        let (lo, hi) = ((lo - base) as u32, (hi - base) as u32);
        for word in lo / 64..=hi / 64 {
            words[word as usize] |= range_mask(lo.max(word * 64) % 64, hi.min(word * 64 + 63) % 64);
        }
    }
}
