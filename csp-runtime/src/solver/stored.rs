//! Solutions and subproblems as `serde` sees them. Every later release must read what this one writes.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{ObjectiveValue, Subproblem};
use crate::model::tape::{Int, Value};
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

/// A field of a solution. Arrays of any length are sequences, and an enum's values are their
/// names, so that the enum itself is free to implement `serde`'s traits as its owner likes.
pub trait Stored: Sized {
    /// Writes it.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
    /// Reads it.
    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

impl<T: Value> Stored for T {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = self.int().to_i64().map_err(|_| serde::ser::Error::custom("the value is beyond any domain"))?;
        match T::TYPE.labels {
            [] => serializer.serialize_i64(value),
            ["false", "true"] => serializer.serialize_bool(value != 0),
            labels => serializer.serialize_str(labels[value as usize]),
        }
    }

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = T::TYPE.name;
        let value = match T::TYPE.labels {
            [] => <i64 as Deserialize>::deserialize(deserializer)?,
            ["false", "true"] => <bool as Deserialize>::deserialize(deserializer)?.into(),
            labels => {
                let label = String::deserialize(deserializer)?;
                let position = labels.iter().position(|&known| known == label);
                position.ok_or_else(|| D::Error::custom(format_args!("`{name}` has no variant `{label}`")))? as i64
            }
        };
        Int::new(value.into())
            .to()
            .map_err(|_| D::Error::custom(format_args!("{value} does not fit the type `{name}`")))
    }
}

/// Lends `serde`'s traits to an item of a sequence.
struct Item<T>(T);

impl<T: Stored> Serialize for Item<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored::serialize(self.0, serializer)
    }
}

impl<'de, T: Stored> Deserialize<'de> for Item<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer).map(Self)
    }
}

impl<T: Stored> Stored for Vec<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Item))
    }

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(<Vec<Item<T>> as Deserialize>::deserialize(deserializer)?.into_iter().map(|item| item.0).collect())
    }
}

impl<T: Stored, const N: usize> Stored for [T; N] {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Item))
    }

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let items: Vec<T> = Stored::deserialize(deserializer)?;
        items
            .try_into()
            .map_err(|items: Vec<T>| D::Error::custom(format_args!("expected {N} values, found {}", items.len())))
    }
}

impl Stored for ObjectiveValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_i64(self.0)
    }

    fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <i64 as Deserialize>::deserialize(deserializer).map(Self)
    }
}

/// Implements `serde`'s traits for a solution, given its fields.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_storable {
    ($solution:ident { $($(#[$attribute:meta])* $field:ident: $ty:ty,)* }) => {
        const _: () = {
            use $crate::__private::{Stored as __Stored, serde as __serde};
            type __Remote = $solution;

            #[derive(__serde::Serialize, __serde::Deserialize)]
            #[serde(crate = "__serde", remote = "__Remote", rename = "Solution")]
            struct __Fields {
                $($(#[$attribute])* #[serde(with = "__Stored")] $field: $ty,)*
            }

            impl __serde::Serialize for $solution {
                fn serialize<__S: __serde::Serializer>(&self, serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                    __Fields::serialize(self, serializer)
                }
            }

            impl<'de> __serde::Deserialize<'de> for $solution {
                fn deserialize<__D: __serde::Deserializer<'de>>(deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                    __Fields::deserialize(deserializer)
                }
            }
        };
    };
}
