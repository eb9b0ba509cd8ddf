//! How a block learns the variants of an enum of another block.
//!
//! A macro sees only its own tokens. So each enum comes with a macro of the same name, which every
//! path and `use` that reaches the enum reaches too. A block that needs the variants expands to a
//! call of that macro, which compiles the block again with the variants put in front.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::Context;
use super::tokens::at;
use crate::syntax::{ForeignEnum, Head, text};

/// Asks the enum at `path` for its variants; `block` is the whole input of the macro.
pub fn ask_for_variants(path: &syn::Path, runtime: &TokenStream, block: &TokenStream) -> TokenStream {
    quote!(#path! { (#runtime::csp) (#path) #block })
}

/// Refuses a type that is not the enum which answered, as when an alias shadows that.
pub fn confirm(ForeignEnum { path, variants }: &ForeignEnum, context: &Context<'_>) -> TokenStream {
    let name = text(path.to_token_stream());
    let message = format!("two types are called `{name}`, and this was read as the other; rename one");
    let variants = variants.iter().map(Ident::to_string);
    context.private(&quote_spanned! {at(path)=>
        const _: () = ::core::assert!(__csp::has_variants::<#path>(&[#(#variants),*]), #message);
    })
}

/// The macro that answers for an enum.
pub fn answer(head: &Head, variants: &[&Ident]) -> TokenStream {
    // Exported macros share the crate's root, and one `macro_rules!` may declare an enum many times.
    static DECLARED: AtomicUsize = AtomicUsize::new(0);
    let Head { visibility, name, .. } = head;
    let mut hasher = DefaultHasher::new();
    (name, variants, DECLARED.fetch_add(1, Ordering::Relaxed)).hash(&mut hasher);
    let unique = format_ident!("__csp_enum_{:016x}", hasher.finish());
    let export = matches!(visibility, syn::Visibility::Public(_)).then(|| quote!(#[macro_export]));
    quote! {
        #export
        #[doc(hidden)]
        #[allow(unused_macros, non_local_definitions)]
        macro_rules! #unique {
            (($($csp:tt)*) $path:tt $($block:tt)*) => { $($csp)*! { @ $path { #(#variants)* } $($block)* } };
        }

        #[doc(hidden)]
        #[allow(unused_imports)]
        #visibility use #unique as #name;
    }
}
