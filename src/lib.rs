//! The package that owns the examples, tests and benchmarks.
