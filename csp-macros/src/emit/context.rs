//! What the items of a block share.

use proc_macro2::TokenStream;
use quote::quote;

use super::rules::Rules;
use super::tokens::cfgs;
use crate::plan::formula::Callees;
use crate::plan::relation::RelationPlan;
use crate::syntax::Head;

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
    pub callees: std::rc::Rc<Callees>,
}

impl Context<'_> {
    /// The private scope of an item's implementation.
    pub(super) fn scope(&self, head: &Head, body: &TokenStream) -> TokenStream {
        [cfgs(&head.attributes), self.private(body)].into_iter().collect()
    }

    /// A scope in which `__csp` is the runtime's support.
    pub(super) fn private(&self, body: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        quote! {
            #[allow(unused, non_snake_case, unreachable_code, private_interfaces, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            const _: () = {
                use #runtime::__private as __csp;
                #body
            };
        }
    }
}
