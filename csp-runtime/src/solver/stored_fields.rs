//! Solutions as `serde` sees them. Every later release must read what this one writes.
//!
//! Arrays of any length and sets are sequences. A map is a sequence of pairs, since JSON takes only text as a key. An
//! enum's values are their names, so that the enum itself is free to implement `serde`'s traits as its owner likes.

use std::collections::{BTreeMap, BTreeSet};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::ObjectiveValue;
use crate::model::tape::{Int, Value};

/// A field of a solution that can be written.
pub trait Save {
    /// Writes it.
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

/// One that can be read.
pub trait Load<'de>: Sized {
    /// Reads it.
    fn load<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

impl<T: Value> Save for T {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = self.int().to_i64().map_err(|_| serde::ser::Error::custom("the value is beyond any domain"))?;
        match T::TYPE.labels {
            [] => serializer.serialize_i64(value),
            ["false", "true"] => serializer.serialize_bool(value != 0),
            labels => serializer.serialize_str(labels[value as usize]),
        }
    }
}

impl<'de, T: Value> Load<'de> for T {
    fn load<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = T::TYPE.name;
        let value = match T::TYPE.labels {
            [] => i64::deserialize(deserializer)?,
            ["false", "true"] => bool::deserialize(deserializer)?.into(),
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

/// Lends `serde`'s traits to an item of a collection.
struct Item<T>(T);

impl<T: Save> Serialize for Item<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.save(serializer)
    }
}

impl<'de, T: Load<'de>> Deserialize<'de> for Item<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::load(deserializer).map(Self)
    }
}

macro_rules! sequences {
    ($([$($generics:tt)*] $sequence:ty,)*) => {$(
        impl<T: Save, $($generics)*> Save for $sequence {
            fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq(self.iter().map(Item))
            }
        }
    )*};
}

sequences!([] Vec<T>, [const N: usize] [T; N], [] BTreeSet<T>,);

impl<'de, T: Load<'de>> Load<'de> for Vec<T> {
    fn load<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::<Item<T>>::deserialize(deserializer)?.into_iter().map(|item| item.0).collect())
    }
}

impl<'de, T: Load<'de>, const N: usize> Load<'de> for [T; N] {
    fn load<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::load(deserializer)?
            .try_into()
            .map_err(|items: Vec<T>| D::Error::custom(format_args!("expected {N} values, found {}", items.len())))
    }
}

impl<'de, T: Load<'de> + Ord> Load<'de> for BTreeSet<T> {
    fn load<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::load(deserializer).map(Self::from_iter)
    }
}

impl<T: Save> Save for Option<T> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Item).serialize(serializer)
    }
}

impl<'de, T: Load<'de>> Load<'de> for Option<T> {
    fn load<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Item<T>>::deserialize(deserializer)?.map(|item| item.0))
    }
}

impl<K: Serialize, T: Save> Save for BTreeMap<K, T> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|(key, value)| (key, Item(value))))
    }
}

impl<'de, K: Deserialize<'de> + Ord, T: Load<'de>> Load<'de> for BTreeMap<K, T> {
    fn load<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let pairs = Vec::<(K, Item<T>)>::deserialize(deserializer)?;
        let (count, map): (_, Self) = (pairs.len(), pairs.into_iter().map(|(key, item)| (key, item.0)).collect());
        if map.len() == count { Ok(map) } else { Err(D::Error::custom("a key comes twice")) }
    }
}

impl<T: Serialize> Save for ObjectiveValue<T> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Load<'de> for ObjectiveValue<T> {
    fn load<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self)
    }
}

/// Implements `serde`'s traits for a solution, given its fields. It has each trait only if the types after `where` can
/// be stored, since the keys of a map may be anything.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_storable {
    ($solution:ident where [$($open:ty,)*] { $($(#[$attribute:meta])* $field:ident: $ty:ty,)* }) => {
        const _: () = {
            use $crate::__private::{Load as __Load, Save as __Save, serde as __serde};

            type __Remote = $solution;

            #[derive(__serde::Serialize)]
            #[serde(crate = "__serde", remote = "__Remote", rename = "Solution")]
            struct __Written where $(for<'__any> $open: __Save,)* {
                $($(#[$attribute])* #[serde(serialize_with = "__Save::save")] $field: $ty,)*
            }

            #[derive(__serde::Deserialize)]
            #[serde(crate = "__serde", remote = "__Remote", rename = "Solution", expecting = "a solution")]
            struct __Read where $(for<'__any> $open: __Load<'__any>,)* {
                $($(#[$attribute])* #[serde(deserialize_with = "__Load::load")] $field: $ty,)*
            }

            impl __serde::Serialize for $solution where $(for<'__any> $open: __Save,)* {
                fn serialize<__S: __serde::Serializer>(&self, serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                    __Written::serialize(self, serializer)
                }
            }

            impl<'de> __serde::Deserialize<'de> for $solution where $(for<'__any> $open: __Load<'__any>,)* {
                fn deserialize<__D: __serde::Deserializer<'de>>(deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                    __Read::deserialize(deserializer)
                }
            }

            impl __Save for $solution where $(for<'__any> $open: __Save,)* {
                fn save<__S: __serde::Serializer>(&self, serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                    __Written::serialize(self, serializer)
                }
            }

            impl<'de> __Load<'de> for $solution where $(for<'__any> $open: __Load<'__any>,)* {
                fn load<__D: __serde::Deserializer<'de>>(deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                    __Read::deserialize(deserializer)
                }
            }
        };
    };
}
