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
use super::tokens::{at, cfgs};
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

/// Whether a macro of this name would hide none that programs commonly have in scope.
pub fn is_free_as_macro(name: &Ident) -> bool {
    const DERIVES: [&str; 18] = [
        "Args",
        "Clone",
        "Copy",
        "Debug",
        "Default",
        "Deserialize",
        "Display",
        "Eq",
        "Error",
        "Finite",
        "From",
        "Hash",
        "Ord",
        "Parser",
        "PartialEq",
        "PartialOrd",
        "Serialize",
        "Subcommand",
    ];
    !DERIVES.iter().any(|derive| name == derive) && !name.to_string().starts_with(char::is_lowercase)
}

/// The macro that answers for an enum.
pub fn answer(head: &Head, variants: &[&Ident]) -> TokenStream {
    answering(head, "enum", &quote!({ #(#variants)* }))
}

/// The macro that has the name of an item of this `kind`, and gives this `answer`.
pub fn answering(head: &Head, kind: &str, answer: &TokenStream) -> TokenStream {
    // Exported macros share the crate's root, and one `macro_rules!` may declare an item many times.
    static DECLARED: AtomicUsize = AtomicUsize::new(0);
    let Head { visibility, name, attributes } = head;
    let mut hasher = DefaultHasher::new();
    (name, answer.to_string(), DECLARED.fetch_add(1, Ordering::Relaxed)).hash(&mut hasher);
    let (unique, cfgs) = (format_ident!("__csp_{kind}_{:016x}", hasher.finish()), cfgs(attributes));
    let export = matches!(visibility, syn::Visibility::Public(_)).then(|| quote!(#[macro_export]));
    quote! {
        #cfgs
        #export
        #[doc(hidden)]
        #[allow(unused_macros, non_local_definitions)]
        macro_rules! #unique {
            (($($csp:tt)*) $path:tt $($block:tt)*) => { $($csp)*! { @ $path #answer $($block)* } };
        }

        #cfgs
        #[doc(hidden)]
        #[allow(unused_imports)]
        #visibility use #unique as #name;
    }
}
