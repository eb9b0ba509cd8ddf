//! What the examples, tests and benchmarks share: readers of public instance formats, the folder of
//! standard instances, the command line, Gantt charts and pictures.
//! The models are in `examples/`, and the solver is `csp-runtime`.

pub mod cli;
pub mod dice;
pub mod gantt;
pub mod instances;
pub mod standard;
pub mod svg;

/// Every Rust listing of the README and the book.
#[cfg(doctest)]
mod listings {
    include!(concat!(env!("OUT_DIR"), "/listings.rs"));
}
