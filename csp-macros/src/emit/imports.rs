//! What the compiler confirms in a model that has a `use`.

use proc_macro2::TokenStream;
use quote::quote_spanned;

use super::solution;
use super::tokens::{at, cfgs};
use crate::resolve::{Field, Leaf, Model};

/// That the type of each variable is the same inside the model as in its solution.
pub fn confirm_types(model: &Model) -> TokenStream {
    let confirm = |field: &Field| {
        let (cfgs, inside, outside) = (cfgs(&field.attributes), &field.element, solution::element(model, field));
        quote_spanned!(at(inside)=> #cfgs const _: () = __csp::same_type::<#inside, #outside>();)
    };
    model
        .fields
        .iter()
        .filter(|field| field.is_foreign && field.leaf != Leaf::Part && model.has_imports)
        .map(confirm)
        .collect()
}
