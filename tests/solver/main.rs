//! The solver's API, and its answers against brute force.

mod api;
mod kernels;
mod limits;
mod models;
mod random;
