//! What the examples, tests and benchmarks share: readers of public instance formats, the command
//! line, and Gantt charts. The models are in `examples/`, and the solver is `csp-runtime`.

pub mod cli;
pub mod gantt;
pub mod instances;

/// Every Rust listing of the README and the book.
#[cfg(doctest)]
mod listings {
    include!(concat!(env!("OUT_DIR"), "/listings.rs"));
}
