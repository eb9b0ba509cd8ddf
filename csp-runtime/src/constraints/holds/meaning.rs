//! Rust functions as constraints.

use crate::model::tape::{Int, Reader};

/// Every argument is defined and fits its parameter, and the function accepts them.
pub fn holds<const N: usize>(arguments: [Int; N], data: &Reader<'_>, call: fn([i64; N]) -> Option<bool>) -> bool {
    let values: Option<Vec<i64>> = arguments.iter().map(|argument| argument.to_i64().ok()).collect();
    !data.is_skipping() && values.and_then(|values| call(values.try_into().ok()?)) == Some(true)
}
