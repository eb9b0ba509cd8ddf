//! The two ways to evaluate. `evaluate` has the walk, which the places that it reads lead back into.

/// Where leaves come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evaluator {
    /// There is no variable, and the user's Rust is in scope.
    Data,
    /// From the tape `data` and the solution's `values`. Every part is read, whether or not it matters.
    Solution,
}
