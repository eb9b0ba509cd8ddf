//! A digest of a model's source and data, by which a subproblem knows its model in any process.
//!
//! Stored subproblems hold it, so what goes into it is part of their format.

use super::{Event, Tape};

/// FNV-1a, which unlike the standard library's hashers never changes.
struct Digest(u64);

impl Digest {
    fn bytes(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
    }

    fn number(&mut self, number: i64) {
        self.bytes(&number.to_le_bytes());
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
        digest.bytes(&self.payload.0);
        digest.0
    }
}
