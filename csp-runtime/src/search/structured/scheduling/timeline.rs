//! What the resources are taken up with, while a schedule is being built.

use smallvec::SmallVec;

use crate::model::flat::Setups;
use crate::structure::{Resource, Schedule, Usage};

/// Stands for no activity.
pub const NOBODY: u32 = u32::MAX;

/// What an activity takes of one track.
#[derive(Clone, Copy)]
pub struct Claim {
    track: usize,
    pub offset: i64,
    pub duration: i64,
    /// Of a machine, the position of its task. Of a profile, its demands.
    amount: u64,
}

#[derive(Clone, Copy)]
struct Slot {
    start: i64,
    end: i64,
    position: u32,
    activity: u32,
}

#[derive(Clone)]
enum Track<'a> {
    /// In order of time.
    Machine(Vec<Slot>, Option<&'a Setups>),
    /// Times, each with what is free from then on. Several resources share a word, each with a spare bit above its
    /// field, so that one subtraction tells whether all have room. The second member has those bits.
    Profile(Vec<(i64, u64)>, u64),
}

pub struct Timeline<'a> {
    tracks: Vec<Track<'a>>,
    /// The same with only what nothing can move.
    empty: Vec<Track<'a>>,
    /// For each resource, its track and where its field starts.
    fields: Vec<(usize, u32)>,
    pub work: usize,
}

impl<'a> Timeline<'a> {
    pub fn new(schedule: &'a Schedule) -> Self {
        let (mut tracks, mut fields, mut open) = (Vec::new(), Vec::new(), (0, u64::BITS));
        for resource in &schedule.resources {
            let capacity = match resource {
                Resource::Shared(capacity) => (*capacity).max(0) as u64,
                Resource::Machine(setups) => {
                    fields.push((tracks.len(), 0));
                    tracks.push(Track::Machine(Vec::new(), setups.as_ref()));
                    continue;
                }
            };
            let bits = u64::BITS - capacity.leading_zeros();
            if open.1 + bits >= u64::BITS {
                open = (tracks.len(), 0);
                tracks.push(Track::Profile(vec![(i64::MIN, 0), (i64::MAX, 0)], 0));
            }
            if let Track::Profile(steps, spare) = &mut tracks[open.0] {
                steps[0].1 |= (capacity | 1 << bits) << open.1;
                *spare |= 1 << bits << open.1;
            }
            fields.push(open);
            open.1 += bits + 1;
        }
        let mut this = Self { tracks, empty: Vec::new(), fields, work: 0 };
        for usage in &schedule.fixed {
            this.claims(&[*usage]).iter().for_each(|claim| this.book(claim, 0, NOBODY));
        }
        this.empty.clone_from(&this.tracks);
        this
    }

    pub fn claims(&self, usages: &[Usage]) -> SmallVec<[Claim; 1]> {
        let mut claims = SmallVec::<[Claim; 1]>::new();
        for &Usage { resource, position, offset, duration, demand } in usages {
            let (track, shift) = self.fields[resource];
            let is_shared = matches!(self.tracks[track], Track::Profile(..));
            match claims
                .iter_mut()
                .find(|it| is_shared && (it.track, it.offset, it.duration) == (track, offset, duration))
            {
                Some(claim) => claim.amount = claim.amount.wrapping_add((demand as u64) << shift),
                None => claims.push(Claim {
                    track,
                    offset,
                    duration,
                    amount: if is_shared { (demand as u64) << shift } else { position as u64 },
                }),
            }
        }
        claims
    }

    pub fn clear(&mut self) {
        for pair in self.tracks.iter_mut().zip(&self.empty) {
            match pair {
                (Track::Machine(slots, _), Track::Machine(fixed, _)) => slots.clone_from(fixed),
                (Track::Profile(steps, _), Track::Profile(fixed, _)) => steps.clone_from(fixed),
                _ => unreachable!("the one is a copy of the other"),
            }
        }
    }

    /// A start from `start` on before which `claim` has no room. Unless the track has setups, it has room then. On a
    /// machine, `blocker` becomes the last activity that was in the way.
    #[inline]
    pub fn earliest(&mut self, claim: &Claim, start: i64, blocker: &mut u32) -> i64 {
        let (mut time, mut read) = (start + claim.offset, 0);
        match &self.tracks[claim.track] {
            Track::Machine(slots, setups) => {
                let (own, longest) = (claim.amount as usize, setups.map_or(0, |setups| setups.longest));
                let setup = |earlier: usize, later: usize| setups.map_or(0, |setups| setups.between(earlier, later));
                for slot in &slots[search_back(slots, |slot| slot.end + longest <= time)..] {
                    if slot.start >= time + claim.duration + longest {
                        break;
                    }
                    let free = slot.end + setup(slot.position as usize, own);
                    if free > time && time + claim.duration + setup(own, slot.position as usize) > slot.start {
                        (time, *blocker) = (free, slot.activity);
                    }
                    read += 1;
                }
            }
            Track::Profile(steps, spare) => {
                for pair in steps[search_back(steps, |step| step.0 <= time) - 1..].windows(2) {
                    if pair[0].0 >= time + claim.duration {
                        break;
                    }
                    let is_full = pair[0].1.wrapping_sub(claim.amount) & spare != *spare && pair[1].0 != i64::MAX;
                    time = if is_full { pair[1].0 } else { time };
                    read += 1;
                }
            }
        }
        self.work += 4 + read / 2;
        time - claim.offset
    }

    #[inline]
    pub fn book(&mut self, claim: &Claim, start: i64, activity: u32) {
        let (start, end) = (start + claim.offset, start + claim.offset + claim.duration);
        match &mut self.tracks[claim.track] {
            Track::Machine(slots, _) => {
                let at = search_back(slots, |slot| slot.start <= start);
                slots.insert(at, Slot { start, end, position: claim.amount as u32, activity });
                self.work += 4 + (slots.len() - at) / 8;
            }
            Track::Profile(steps, _) => {
                let mut at = search_back(steps, |step| step.0 < start);
                if steps[at].0 > start {
                    steps.insert(at, (start, steps[at - 1].1));
                }
                while steps[at].0 < end {
                    if steps[at + 1].0 > end {
                        steps.insert(at + 1, (end, steps[at].1));
                    }
                    steps[at].1 = steps[at].1.wrapping_sub(claim.amount);
                    at += 1;
                }
                self.work += 10 + (steps.len() - at) / 16;
            }
        }
    }

    /// Whether [`Self::earliest`] is sure of its answer for `claim`.
    #[inline]
    pub fn is_exact(&self, claim: &Claim) -> bool {
        !matches!(self.tracks[claim.track], Track::Machine(_, Some(_)))
    }
}

/// As `partition_point`, and quicker if that is near the end, where a schedule grows.
#[inline]
fn search_back<T>(items: &[T], is_early: impl Fn(&T) -> bool) -> usize {
    const SCANNED: usize = 12;
    let late = items.iter().rev().take(SCANNED).take_while(|item| !is_early(item)).count();
    if late < SCANNED { items.len() - late } else { items[..items.len() - late].partition_point(is_early) }
}
