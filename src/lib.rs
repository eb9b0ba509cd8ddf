//! What the examples, tests and benchmarks share: readers of public instance formats, the command
//! line, and Gantt charts. The models are in `examples/`, and the solver is `csp-runtime`.

pub mod cli;
pub mod gantt;
pub mod instances;
