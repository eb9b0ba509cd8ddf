//! The compiler behind `csp!`.

mod check;
#[allow(dead_code)]
mod logic;
mod plan;
#[allow(dead_code)]
mod table;
