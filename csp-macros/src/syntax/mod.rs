//! From tokens to a tree. Nothing here knows what a name stands for.

mod answers;
mod body;
mod cursor;
mod declaration;
mod digest;
mod effect;
mod expr;
mod forms;
mod item;
mod label;
mod limits;
mod parser;
mod plain;
mod relation;
mod rule;
mod shapes;
mod statement;
mod text;

use proc_macro2::TokenStream;

use crate::errors::Errors;
pub use answers::{Foreign, ForeignEnum, ForeignModel, cfg_answers, foreign_items};
pub use body::{Body, NamedClosure, named_closure};
pub use cursor::Cursor;
pub use declaration::{Declaration, VarType, path_of};
pub use digest::digest;
pub use expr::*;
pub use forms::{Arm, Closure, LetCondition, Match, Method};
pub use item::*;
pub use label::label;
pub use limits::NESTING_LIMIT;
use limits::{check_depth, too_deep};
pub use parser::Context;
pub use plain::rust;
pub use relation::{Column, Entry, Relation, RelationBody, Row};
pub use shapes::{as_match, is_arithmetic, is_named, needs_a_type, unparenthesised};
pub use statement::*;
pub use text::text;

/// The items of a block.
pub fn parse(tokens: TokenStream, errors: &mut Errors) -> Vec<Item> {
    let is_shallow = errors.keep(check_depth(tokens.clone())).is_some();
    let items = if is_shallow { items(&mut Cursor::new(tokens), errors) } else { Vec::new() };
    // Where the limit is reached, each neighbour reaches it too.
    errors.keep_first(&too_deep(proc_macro2::Span::call_site()).to_string());
    items
}
