//! What `count_distinct` means, by plain evaluation.

use crate::model::tape::Int;
use crate::sort;

/// How many different values there are; undefined if one is.
pub fn count_distinct(xs: &[Int]) -> Int {
    Int::all_defined(xs).map_or(Int::Undefined, |mut values| {
        sort::unstable(&mut values);
        values.dedup();
        Int::Value(values.len() as i128)
    })
}
