//! The solver's API, and its answers against brute force.

mod api;
mod cycles;
mod handles;
mod kernels;
mod limits;
mod long;
mod models;
mod options;
mod ordinary;
mod random;
mod shared_data;
