//! The compiler behind `csp!`.

mod check;
mod plan;
#[allow(dead_code)]
mod table;
