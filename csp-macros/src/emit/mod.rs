//! From the resolved block to Rust. Nothing here can fail.
//!
//! Each expression is walked three times, in one order: `record` writes its data to the tape in
//! `new`, `post` reads that into propagators, and `evaluate` reads it to check a solution.
//!
//! Locals are hygienic because the user's `csp!` is a `macro_rules!` around this macro. Items are
//! not, so those that we add start with `__`, and the runtime's are reached through `__csp`.

mod callee;
mod configure;
mod consistency;
mod constraint;
mod enums;
mod evaluate;
mod families;
mod functions;
mod holds;
mod imports;
mod leaf;
mod locals;
mod model;
mod post;
mod record;
mod relation;
mod rules;
mod rust;
mod solution;
mod statement;
mod types;
mod variants;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::plan::relation::RelationPlan;
use crate::resolve::Block;
use crate::syntax::Head;
pub use configure::ask_for_cfgs;
pub use rules::Rules;
pub use variants::ask_for_variants;

/// What all of a block's code needs to know.
pub struct Context<'a> {
    /// The path of the runtime crate.
    pub runtime: &'a TokenStream,
    /// Whether the block has errors. Its items are then emitted without bodies, so that code which
    /// uses them adds no errors of its own.
    pub stub: bool,
    /// Of the block's tokens.
    pub digest: u64,
    /// One for each relation of the block.
    pub relations: &'a [RelationPlan],
    pub rules: std::rc::Rc<Rules>,
}

pub fn emit(block: &Block, context: &Context<'_>) -> TokenStream {
    let enums = block.enums.iter().map(|item| enums::emit(item, context));
    let enums = enums.chain(block.foreign_enums.iter().map(|item| variants::confirm(item, context)));
    let constraints = block.constraints.iter().map(|item| constraint::emit(item, block, context));
    let relations =
        block.relations.iter().zip(context.relations).map(|(item, plan)| relation::emit(item, plan, context));
    let models = block.models.iter().map(|item| model::emit(item, context));
    enums.chain(constraints).chain(relations).chain(models).chain([context.rules.items(block, context)]).collect()
}

/// A span that points at the user's tokens, but belongs to the macro as far as names and lints go.
fn at(tokens: impl ToTokens) -> Span {
    tokens
        .into_token_stream()
        .into_iter()
        .next()
        .map_or_else(Span::call_site, |token| Span::call_site().located_at(token.span()))
}

/// An expression without the parentheses around it, for a place that needs none.
fn bare(expr: TokenStream) -> TokenStream {
    inside(expr, Delimiter::Parenthesis)
}

/// The contents of a block, for the end of another; any other expression as it is.
fn unblocked(expr: TokenStream) -> TokenStream {
    inside(expr, Delimiter::Brace)
}

fn inside(tokens: TokenStream, delimiter: Delimiter) -> TokenStream {
    let mut trees = tokens.clone().into_iter();
    match (trees.next(), trees.next()) {
        (Some(TokenTree::Group(group)), None) if group.delimiter() == delimiter => group.stream(),
        _ => tokens,
    }
}

/// The `cfg` attributes among these, which must go on everything that comes of their item.
fn cfgs(attributes: &[syn::Attribute]) -> TokenStream {
    attributes.iter().filter(|attribute| attribute.path().is_ident("cfg")).map(ToTokens::to_token_stream).collect()
}

/// These attributes, with `fallback` as the doc comment if they have none.
fn documented(attributes: &[syn::Attribute], fallback: &str) -> TokenStream {
    let fallback =
        (!attributes.iter().any(|attribute| attribute.path().is_ident("doc"))).then(|| quote!(#[doc = #fallback]));
    quote!(#fallback #(#attributes)*)
}

impl Context<'_> {
    /// The private scope of an item's implementation.
    fn scope(&self, head: &Head, body: &TokenStream) -> TokenStream {
        [cfgs(&head.attributes), self.private(body)].into_iter().collect()
    }

    /// A scope in which `__csp` is the runtime's support.
    fn private(&self, body: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        quote! {
            #[allow(unused, non_snake_case, unreachable_code, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            const _: () = {
                use #runtime::__private as __csp;
                #body
            };
        }
    }
}
