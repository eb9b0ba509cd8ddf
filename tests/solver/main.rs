//! The solver's API, and its answers against brute force.

mod api;
mod limits;
mod models;
mod random;
