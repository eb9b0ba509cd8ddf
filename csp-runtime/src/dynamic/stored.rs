//! A solution as `serde` sees it. Every later release must read what this one writes.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Solution;
use crate::model::tape::Roll;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Solution")]
struct Stored<'a> {
    /// In order, since names need not be unique.
    variables: Vec<(Cow<'a, str>, StoredValue)>,
    objective: i64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Value", rename_all = "lowercase")]
enum StoredValue {
    Int(i64),
    Bool(bool),
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let variable = |(at, &value): (usize, &i64)| {
            let value = if self.roll.is_bool[at] { StoredValue::Bool(value != 0) } else { StoredValue::Int(value) };
            (self.roll.name(at).into(), value)
        };
        Stored { variables: self.values.iter().enumerate().map(variable).collect(), objective: self.objective }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Solution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { variables, objective } = Stored::deserialize(deserializer)?;
        let (mut roll, mut values) = (Roll::default(), Vec::new());
        for (name, value) in variables {
            roll.push(&name, matches!(value, StoredValue::Bool(_)));
            values.push(match value {
                StoredValue::Int(value) => value,
                StoredValue::Bool(truth) => truth.into(),
            });
        }
        Ok(Self { roll: Arc::new(roll), values, objective })
    }
}
