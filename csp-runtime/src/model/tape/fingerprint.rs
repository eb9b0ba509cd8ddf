//! A digest of a model's source and data, by which a subproblem knows its model in any process.
//!
//! Stored subproblems hold it, so what goes into it is part of their format.
//!
//! It comes in two forms. One takes the tape as it was written. The other, for a tape with data from a hash
//! collection, leaves out the order of that data wherever the order cannot change the solutions.

use std::collections::HashMap;
use std::num::Wrapping;
use std::ops::Range;

use super::echo::{Edit, Instead, Repeated};
use super::{Event, Form, Tape};
use crate::store::IntSet;

const PRIME: u64 = 0x0100_0000_01b3;

/// FNV-1a, which unlike the standard library's hashers never changes.
#[derive(Clone, Copy)]
struct Digest {
    hash: Wrapping<u64>,
    /// The product of all that the hash has been multiplied by.
    factor: Wrapping<u64>,
}

impl Digest {
    fn new(seed: u64) -> Self {
        Self { hash: Wrapping(seed), factor: Wrapping(1) }
    }

    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.hash ^= u64::from(byte);
            self.hash *= PRIME;
            self.factor *= PRIME;
        }
    }

    fn number(&mut self, number: i64) {
        self.bytes(&number.to_le_bytes());
    }

    /// Takes the bytes that made `other` from the seed `self.hash % 256`.
    ///
    /// The `^` of FNV-1a touches only the low byte, which depends on no higher one. The rest is only multiplied.
    fn repeat(&mut self, other: Self) {
        self.hash = (self.hash & Wrapping(!0xff)) * other.factor + other.hash;
        self.factor *= other.factor;
    }
}

/// Spreads each bit of `number` over all, as the last step of SplitMix64 does.
pub(super) fn mix(number: u64) -> u64 {
    let number = number.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let number = (number ^ number >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ number >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ number >> 31
}

/// A digest of numbers in their order.
pub(super) fn digest(numbers: impl IntoIterator<Item = i128>) -> u64 {
    numbers.into_iter().fold(0, |hash, number| mix(mix(hash ^ number as u64) ^ (number >> 64) as u64))
}

pub(super) fn text_digest(text: &str) -> u64 {
    let mut digest = Digest::new(mix(0));
    digest.bytes(text.as_bytes());
    digest.hash.0
}

/// A digest of digests in any order.
#[derive(Clone, Copy, Default)]
pub(super) struct Multiset(pub u64);

impl Multiset {
    pub(super) fn with(self, item: u64) -> Self {
        Self(self.0.wrapping_add(mix(item)))
    }
}

/// Hashes a payload with its echoes, reading what is repeated at most once for each low byte of the hash.
struct Expansion<'a> {
    tape: &'a Tape,
    is_order_free: bool,
    known: HashMap<(Repeated, u8), Digest>,
}

impl Expansion<'_> {
    fn hash(&mut self, digest: &mut Digest, bytes: Range<usize>, edits: &[Edit]) {
        let (payload, mut at, mut items) = (&self.tape.payload.0, bytes.start, Multiset::default());
        for edit in edits {
            digest.bytes(&payload[at..edit.bytes.start]);
            at = edit.bytes.end;
            match (edit.instead, self.is_order_free) {
                (Instead::Nothing, _) | (Instead::EndOfItems, false) => {}
                (Instead::Echo(repeated), _) => self.repeat(digest, repeated),
                (Instead::Canonical(None, _), false) => digest.bytes(&payload[edit.bytes.clone()]),
                (Instead::Canonical(Some(datum), _), false) => self.repeat(digest, Repeated::Datum(datum)),
                (Instead::Item(piece), false) => self.repeat(digest, Repeated::Piece(piece)),
                (Instead::Canonical(_, number), true) => digest.number(number as i64),
                (Instead::Item(piece), true) => {
                    // From a hash of 0, bytes of 0 would leave no trace.
                    let mut item = Digest::new(mix(0));
                    self.repeat(&mut item, Repeated::Piece(piece));
                    items = items.with(item.hash.0);
                }
                (Instead::EndOfItems, true) => digest.number(std::mem::take(&mut items).0 as i64),
            }
        }
        digest.bytes(&payload[at..bytes.end]);
    }

    fn repeat(&mut self, digest: &mut Digest, repeated: Repeated) {
        let low = digest.hash.0 as u8;
        let alone = self.known.get(&(repeated, low)).copied().unwrap_or_else(|| {
            let mut alone = Digest::new(low.into());
            match repeated {
                Repeated::Piece(piece) => {
                    let (bytes, edits) = self.tape.echoes.piece(piece);
                    self.hash(&mut alone, bytes, edits);
                }
                Repeated::Datum(datum) => self.tape.shared.iter().for_each(|shared| alone.bytes(&shared[datum].bytes)),
            }
            self.known.insert((repeated, low), alone);
            alone
        });
        digest.repeat(alone);
    }
}

impl Tape {
    /// The fingerprint that a subproblem gets.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.digest(self.ordered_outline)
    }

    /// Whether a subproblem with this fingerprint belongs here. Release 0.1.0 knew only the tape as written.
    pub(crate) fn has_fingerprint(&self, fingerprint: u64) -> bool {
        fingerprint == self.fingerprint() || self.ordered_outline.is_some() && fingerprint == self.digest(None)
    }

    /// The order-free form if there is an `ordered_outline`.
    ///
    /// Loop values are left out, since their text is only for messages and may differ between runs.
    fn digest(&self, ordered_outline: Option<u64>) -> u64 {
        let mut digest = Digest::new(self.source.whole_digest());
        for declared in &self.declared {
            declared.lengths.iter().for_each(|&length| digest.number(length as i64));
            digest.bytes(declared.path.as_deref().unwrap_or_default().as_bytes());
            if let Form::Set { members, .. } = &declared.form {
                members.iter().for_each(|&member| digest.number(member));
            }
            for domain in declared.domains.as_deref().unwrap_or(&[IntSet::default()]) {
                digest.number(domain.runs().len() as i64);
                domain.runs().iter().flat_map(|run| [run.0, run.1]).for_each(|end| digest.number(end));
            }
        }
        match ordered_outline {
            Some(outline) => digest.number(outline as i64),
            None => self.outline().for_each(|event| match event {
                Event::Constraint(site) | Event::Auxiliary(site) => digest.number(site.into()),
                Event::If(_) => digest.number(-1),
                Event::Else(_) => digest.number(-2),
                _ => {}
            }),
        }
        let mut expansion = Expansion { tape: self, is_order_free: ordered_outline.is_some(), known: HashMap::new() };
        expansion.hash(&mut digest, 0..self.payload.0.len(), &self.echoes.outer);
        digest.hash.0
    }
}

#[cfg(test)]
mod tests {
    use crate::model::tape::{Fault, Int, Recorder};

    /// Each level holds the one below it three times.
    fn nest(data: &mut Recorder, depth: i128, echoes: bool) -> Result<(), Fault> {
        data.number(Int::new(1000 * depth))?;
        if depth == 0 {
            return Ok(());
        }
        let mark = data.mark();
        let piece = echoes.then(|| nest(data, depth - 1, true).map(|()| data.mute(mark))).transpose()?;
        for item in 0..3 {
            data.number(Int::new(item))?;
            match piece {
                Some(piece) => data.echo(piece),
                None => nest(data, depth - 1, false)?,
            }
        }
        Ok(())
    }

    #[test]
    fn an_echo_is_hashed_as_a_repetition_without_being_expanded() {
        let fingerprint = |depth, echoes| Recorder::aside(|data| nest(data, depth, echoes)).unwrap().fingerprint();
        for depth in 0..9 {
            assert_eq!(fingerprint(depth, true), fingerprint(depth, false));
        }
        assert_ne!(fingerprint(60, true), fingerprint(59, true));
    }
}
