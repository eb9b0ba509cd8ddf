//! Rules and splits as Rust. Name `n` of a formula is the local `var_n`, or in a join `term_n`.

mod engine;
mod join;
mod known;
mod lists;
mod magnitude;
mod mention;
mod narrow;
mod reduction;
mod rewrite;
mod values;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Context, types};
use crate::logic::Split;
use crate::resolve::Block;
pub use known::Rules;
pub use reduction::by_rules;

impl Rules {
    /// The items that rules and splits become.
    pub fn items(&self, block: &Block, context: &Context<'_>) -> TokenStream {
        if context.stub || block.rules.rules.is_empty() && block.rules.splits.is_empty() {
            return TokenStream::new();
        }
        let (mut names, mut body) = (Vec::new(), types::assertions(&block.rules.assertions));
        // A name matches anything. With no proof that this is safe, the compiler confirms that none is a constant.
        body.extend(self.trusted_names.iter().map(|name| quote!(const _: () = { let #name = (); };)));
        for (name, engine) in &self.engines {
            let others = self.engines.iter().map(|(other, _)| other).filter(|other| engine.is_whole && *other != name);
            body.extend(engine::rule_set(name, &engine.program, others));
            if let Some(known) = self.known.as_ref().filter(|_| engine.is_whole) {
                let (count, paths) = (known.len(), known.iter().map(|callee| &callee.tokens));
                body.extend(quote! {
                    impl #name {
                        fn callees() -> [::core::any::TypeId; #count] {
                            [#(::core::any::TypeId::of::<#paths>()),*]
                        }
                    }
                });
            }
            names.push(name.clone());
        }
        for split in block.rules.splits.iter().filter(|_| !block.models.is_empty()) {
            let name = self.split(&split.name);
            body.extend(split_function(&name, split));
            names.push(name);
        }
        let scope = context.private(&body);
        quote! {
            #(
                #[derive(::core::clone::Clone)]
                #[allow(dead_code, non_camel_case_types)]
                struct #names;
            )*
            #scope
        }
    }
}

fn split_function(name: &Ident, split: &Split) -> TokenStream {
    let (x, bounds) = (values::var(0), values::read_bounds(1));
    let branches = split.branches.iter().map(|branch| values::allowed(&branch.formula.unfolded().normalized(), 0));
    quote! {
        impl #name {
            fn branch(domain: &__csp::IntSet, index: usize) -> ::core::option::Option<__csp::IntSet> {
                __csp::rules::branch(domain, index, |#x, store| { #bounds [#(#branches),*] })
            }
        }
    }
}
