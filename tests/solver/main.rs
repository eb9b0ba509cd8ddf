//! The solver's API, and its answers against brute force.

mod random;
