//! A digest of a model's source and data, by which a subproblem knows its model in any process.
//!
//! Stored subproblems hold it, so what goes into it is part of their format.

use std::collections::HashMap;
use std::num::Wrapping;
use std::ops::Range;

use super::echo::Edit;
use super::{Event, Piece, Tape};

const PRIME: u64 = 0x0100_0000_01b3;

/// FNV-1a, which unlike the standard library's hashers never changes.
struct Digest(u64);

impl Digest {
    fn bytes(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME));
    }

    fn number(&mut self, number: i64) {
        self.bytes(&number.to_le_bytes());
    }
}

/// What some bytes do to the hashes that end in one byte: they take `hash` to `hash * factor + offset`.
///
/// That holds of FNV-1a because its `^` touches only the low byte, which depends on no higher one.
#[derive(Clone, Copy)]
struct Effect {
    factor: Wrapping<u64>,
    offset: Wrapping<u64>,
}

/// Hashes a payload with its echoes, reading a piece at most once for each low byte.
struct Expansion<'a> {
    tape: &'a Tape,
    effects: HashMap<(Piece, u8), Effect>,
}

impl Expansion<'_> {
    /// Hashes `bytes` as edited, and gives the factor of their effect.
    fn hash(&mut self, digest: &mut Digest, bytes: Range<usize>, edits: &[Edit]) -> Wrapping<u64> {
        let (mut at, mut factor) = (bytes.start, Wrapping(1));
        for edit in edits.iter().chain([&Edit { bytes: bytes.end..bytes.end, echo: None }]) {
            digest.bytes(&self.tape.payload.0[at..edit.bytes.start]);
            for len in self.tape.payload.0[at..edit.bytes.start].chunks(u32::MAX as usize).map(<[u8]>::len) {
                factor *= PRIME.wrapping_pow(len as u32);
            }
            if let Some(piece) = edit.echo {
                let effect = self.effect(piece, digest.0 as u8);
                digest.0 = (Wrapping(digest.0) * effect.factor + effect.offset).0;
                factor *= effect.factor;
            }
            at = edit.bytes.end;
        }
        factor
    }

    fn effect(&mut self, piece: Piece, low: u8) -> Effect {
        if let Some(&effect) = self.effects.get(&(piece, low)) {
            return effect;
        }
        let (bytes, edits) = self.tape.echoes.piece(piece);
        let mut digest = Digest(low.into());
        let factor = self.hash(&mut digest, bytes, edits);
        let effect = Effect { factor, offset: Wrapping(digest.0) - Wrapping(u64::from(low)) * factor };
        self.effects.insert((piece, low), effect);
        effect
    }
}

impl Tape {
    /// Loop values are left out, since their text is only for messages and may differ between runs.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut digest = Digest(self.source.digest);
        for declared in &self.declared {
            declared.lengths.iter().for_each(|&length| digest.number(length as i64));
            let runs = declared.domain.as_ref().map_or(&[][..], |domain| domain.runs());
            digest.number(runs.len() as i64);
            runs.iter().flat_map(|run| [run.0, run.1]).for_each(|end| digest.number(end));
        }
        for event in self.outline() {
            match event {
                Event::Constraint(site) | Event::Auxiliary(site) => digest.number(site.into()),
                Event::If(_) => digest.number(-1),
                Event::Else(_) => digest.number(-2),
                _ => {}
            }
        }
        let mut expansion = Expansion { tape: self, effects: HashMap::new() };
        expansion.hash(&mut digest, 0..self.payload.0.len(), &self.echoes.outer);
        digest.0
    }
}

#[cfg(test)]
mod tests {
    use crate::data::{Fault, Int, Recorder};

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
