//! Users' rules and splits, through the public API.

mod agreement;
mod derivation;
mod imports;
mod lists;
mod names;
mod overflow;
mod random;
mod reduction;
mod resting;
mod rewriting;
mod scale;
mod splits;
mod strongest;

/// The least and the greatest value of a propagated domain.
macro_rules! bounds {
    ($domain:expr) => {
        ($domain.min(), $domain.max())
    };
}

/// The values of a propagated domain.
macro_rules! values {
    ($domain:expr) => {
        $domain.iter().collect::<Vec<_>>()
    };
}

pub(crate) use {bounds, values};
