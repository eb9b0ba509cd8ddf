//! Rust functions as constraints.

use crate::data::Int;

/// Every argument is defined and fits its parameter, and the function accepts them.
pub fn holds<const N: usize>(arguments: [Int; N], call: fn([i64; N]) -> Option<bool>) -> bool {
    let values: Option<Vec<i64>> = arguments.iter().map(|argument| argument.to_i64().ok()).collect();
    values.and_then(|values| call(values.try_into().ok()?)) == Some(true)
}
