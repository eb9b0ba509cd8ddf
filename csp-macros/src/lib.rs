//! The compiler behind `csp!`.

mod check;
mod plan;
