//! The propagators that are compiled once, a file each.

pub mod abs;
pub mod all_different;
pub mod cardinality;
pub mod circuit;
pub mod clause;
pub mod count;
pub mod distance;
pub mod element;
pub mod equal;
pub mod inverse;
pub mod lex;
pub mod library;
pub mod linear;
pub mod lookup;
pub mod maximum;
pub mod member;
pub mod nested;
pub mod nonlinear;
pub mod predicate;
pub mod quick;
pub mod regular;
pub mod relation;
pub mod scheduling;
pub mod table;
pub mod tally;
