//! From the resolved block to Rust. Nothing here can fail.
//!
//! Each expression is walked three times, in one order: `record` writes its data to the tape in
//! `new`, `post` reads that into propagators, and `evaluate` reads it to check a solution.
//!
//! Locals are hygienic because the user's `csp!` is a `macro_rules!` around this macro. Items are
//! not, so those that we add start with `__`, and the runtime's are reached through `__csp`.

mod call;
mod callee;
mod configure;
mod consistency;
mod constraint;
mod context;
mod declare;
mod description;
mod enums;
mod evaluate;
mod evaluator;
mod families;
mod formula;
mod functions;
mod holds;
mod imports;
mod leaf;
mod locals;
mod model;
mod objective;
mod parts;
mod post;
mod record;
mod relation;
mod rules;
mod rust;
mod solution;
mod statement;
mod tokens;
mod types;
mod values;
mod variants;

use proc_macro2::TokenStream;

use crate::resolve::Block;
pub use configure::ask_for_cfgs;
pub use context::Context;
pub use description::ask_for_variables;
pub use enums::derive_finite;
pub use rules::Rules;
pub use variants::ask_for_variants;

pub fn emit(block: &Block, context: &Context<'_>) -> TokenStream {
    let enums = block.enums.iter().map(|item| enums::emit(item, context));
    let enums = enums.chain(block.foreign_enums.iter().map(|item| variants::confirm(item, context)));
    let (constraints, plans): (Vec<_>, String) =
        block.constraints.iter().map(|item| constraint::emit(item, block, context)).unzip();
    let relations =
        block.relations.iter().zip(context.relations).map(|(item, plan)| relation::emit(item, plan, context));
    let models = block.models.iter().map(|item| model::emit(item, block, &plans, context));
    enums.chain(constraints).chain(relations).chain(models).chain([context.rules.items(block, context)]).collect()
}
