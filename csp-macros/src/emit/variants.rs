//! How a block learns the variants of an enum of another block.
//!
//! A macro sees only its own tokens. So each enum comes with a macro of the same name, which every
//! path and `use` that reaches the enum reaches too. A block that needs the variants expands to a
//! call of that macro, which compiles the block again with the variants put in front.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::cfgs;
use crate::syntax::Head;

/// Asks the enum at `path` for its variants; `block` is the whole input of the macro. If `cfg`
/// leaves out all its `users`, the enum need not exist, and the block goes on with no variants.
pub fn ask_for_variants(
    path: &syn::Path,
    users: &[&[syn::Attribute]],
    runtime: &TokenStream,
    block: &TokenStream,
) -> TokenStream {
    let is_present = users.iter().map(|attributes| {
        let cfgs = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        let predicates = cfgs.filter_map(|cfg| cfg.meta.require_list().ok()).map(|list| &list.tokens);
        quote!(all(#(all(#predicates)),*))
    });
    let is_needed = quote!(any(#(#is_present),*));
    let question = quote!(#path! { (#runtime::csp) (#path) #block });
    if users.iter().any(|attributes| cfgs(attributes).is_empty()) {
        return question;
    }
    quote! {
        #[cfg(#is_needed)]
        #question
        #[cfg(not(#is_needed))]
        #runtime::csp! { @ (#path) {} #block }
    }
}

/// The macro that answers for an enum.
pub fn answer(head: &Head, variants: &[&Ident]) -> TokenStream {
    // Exported macros share the crate's root, and one `macro_rules!` may declare an enum many times.
    static DECLARED: AtomicUsize = AtomicUsize::new(0);
    let Head { attributes, visibility, name } = head;
    let mut hasher = DefaultHasher::new();
    (name, variants, DECLARED.fetch_add(1, Ordering::Relaxed)).hash(&mut hasher);
    let (unique, cfgs) = (format_ident!("__csp_enum_{:016x}", hasher.finish()), cfgs(attributes));
    let export = matches!(visibility, syn::Visibility::Public(_)).then(|| quote!(#[macro_export]));
    quote! {
        #cfgs
        #export
        #[doc(hidden)]
        #[allow(unused_macros, non_local_definitions)]
        macro_rules! #unique {
            (($($csp:tt)*) $path:tt $($block:tt)*) => { $($csp)*! { @ $path { #(#variants)* } $($block)* } };
        }

        #cfgs
        #[doc(hidden)]
        #[allow(unused_imports)]
        #visibility use #unique as #name;
    }
}
