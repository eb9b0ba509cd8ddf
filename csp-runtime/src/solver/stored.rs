//! Subproblems as `serde` sees them. Every later release must read what this one writes.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Subproblem;
use crate::store::Op;

/// The version of a stored subproblem. It must change with its fields, and with whatever its
/// fingerprint is computed from.
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Subproblem")]
struct StoredSubproblem {
    #[serde(deserialize_with = "known_format")]
    format: u32,
    model: String,
    /// In hexadecimal, since many readers of JSON round large numbers.
    fingerprint: String,
    restrictions: Vec<(usize, StoredOp, i64)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Comparison")]
enum StoredOp {
    #[serde(rename = ">=")]
    Ge,
    #[serde(rename = "<=")]
    Le,
    #[serde(rename = "==")]
    Eq,
    #[serde(rename = "!=")]
    Ne,
}

fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match <u32 as Deserialize>::deserialize(deserializer)? {
        FORMAT => Ok(FORMAT),
        other => Err(D::Error::custom(format_args!(
            "the subproblem has format {other}, and this release reads format {FORMAT}"
        ))),
    }
}

impl Serialize for Subproblem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = |op| match op {
            Op::Ge => StoredOp::Ge,
            Op::Le => StoredOp::Le,
            Op::Eq => StoredOp::Eq,
            Op::Ne => StoredOp::Ne,
        };
        let restrictions = self.restrictions.iter().map(|&(output, op, value)| (output, stored(op), value)).collect();
        StoredSubproblem {
            format: FORMAT,
            model: self.model.clone(),
            fingerprint: format!("{:016x}", self.fingerprint),
            restrictions,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Subproblem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredSubproblem { model, fingerprint, restrictions, .. } = StoredSubproblem::deserialize(deserializer)?;
        let fingerprint = u64::from_str_radix(&fingerprint, 16)
            .map_err(|_| D::Error::custom("the fingerprint is not hexadecimal"))?;
        let op = |stored| match stored {
            StoredOp::Ge => Op::Ge,
            StoredOp::Le => Op::Le,
            StoredOp::Eq => Op::Eq,
            StoredOp::Ne => Op::Ne,
        };
        Ok(Self {
            model,
            fingerprint,
            restrictions: restrictions.into_iter().map(|(output, stored, value)| (output, op(stored), value)).collect(),
        })
    }
}
