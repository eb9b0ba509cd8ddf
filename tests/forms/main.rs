//! Variables that are ragged, keyed, optional or sets; parts, functions and closures; soft constraints and priorities.

#[macro_use]
mod meanings;

mod abstraction;
mod decided;
mod declarations;
mod labels;
mod objectives;
mod optional;
mod parts;
mod possible;
mod sets;
mod tasks;
