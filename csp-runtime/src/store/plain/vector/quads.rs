//! Disequalities among words, four at a time.

use crate::sort;
use crate::store::plain::links::Links;

/// A step of four links costs more than a step of one, so it pays only with so many steps for each hundred links.
const MOST_QUADS_PERCENT: usize = 75;

/// The merged disequalities from one variable to four that are numbered in a row.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Quad {
    pub up: [u64; 4],
    pub down: [u64; 4],
    /// The first of the four, divided by four.
    pub group: u32,
}

#[derive(Debug)]
pub(super) struct Quads {
    /// Where each variable's quads start.
    pub starts: Vec<u32>,
    pub quads: Vec<Quad>,
    pub hears_bounds: bool,
}

impl Quads {
    /// The table for `variables`, if it takes fewer steps than `links`.
    pub(super) fn new(links: &Links, variables: usize, hears_bounds: bool) -> Option<Self> {
        let (mut starts, mut quads, mut count) = (Vec::with_capacity(variables + 1), Vec::<Quad>::new(), 0);
        let mut sorted = Vec::new();
        for x in 0..variables {
            starts.push(quads.len() as u32);
            links.of(x).0.clone_into(&mut sorted);
            sort::unstable_by_key(&mut sorted, |link| link.neighbour);
            count += sorted.len();
            for run in sorted.chunk_by(|a, b| a.neighbour / 4 == b.neighbour / 4) {
                let mut quad = Quad { group: run[0].neighbour / 4, ..Quad::default() };
                for link in run {
                    let lane = link.neighbour as usize % 4;
                    (quad.up[lane], quad.down[lane]) = (link.up, link.down);
                }
                quads.push(quad);
            }
        }
        starts.push(quads.len() as u32);
        (quads.len() * 100 <= count * MOST_QUADS_PERCENT).then_some(Self { starts, quads, hears_bounds })
    }
}
