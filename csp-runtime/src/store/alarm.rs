//! The limits that work can look at where it has no budget to hand.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub use std::time::Instant;

// In a web page the standard library has no clock, and panics.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use web_time::Instant;

/// A run's deadline and cancel tokens. Once it has rung it stays so and the run ends, so work that
/// hears it may be left half done.
#[derive(Clone, Debug, Default)]
pub struct Alarm {
    pub(crate) deadline: Option<Instant>,
    pub(crate) tokens: Vec<Arc<AtomicBool>>,
    /// Where the run's rules keep count, if it has any. They can ring the alarm too.
    pub(crate) ledger: Option<Arc<super::Ledger>>,
}

impl Alarm {
    /// One that never rings.
    pub(crate) const NEVER: &'static Self = &Self { deadline: None, tokens: Vec::new(), ledger: None };

    /// Whether it can ring at all.
    #[inline]
    pub(crate) fn is_set(&self) -> bool {
        self.deadline.is_some() || !self.tokens.is_empty()
    }

    /// Looks at the clock, which takes some tens of nanoseconds.
    pub(crate) fn has_rung(&self) -> bool {
        self.tokens.iter().any(|token| token.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
