//! What the compiler confirms in a model that has a `use`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::{at, cfgs, solution};
use crate::resolve::{Field, Model};

/// That the type of each variable is the same inside the model as in its solution.
pub fn confirm_types(model: &Model) -> TokenStream {
    let confirm = |field: &Field| {
        let (cfgs, inside, outside) = (cfgs(&field.attributes), &field.element, solution::element(model, field));
        quote_spanned!(at(inside)=> #cfgs const _: () = __csp::same_type::<#inside, #outside>();)
    };
    model.fields.iter().filter(|field| field.is_foreign && model.has_imports).map(confirm).collect()
}

/// A statement that confirms that `name` is no constraint.
pub fn confirm_built_in(name: &Ident) -> TokenStream {
    let message = format!("`{name}` is built in; import this constraint under another name");
    let own = Ident::new(&name.to_string(), Span::call_site());
    let check = quote_spanned!(at(name)=> ::core::assert!(!__csp::Named::<__Imported>::IS_CONSTRAINT, #message));
    // The function lets the import succeed whatever there is, and without a type the enum shows through.
    quote!({
        use __csp::NoConstraint as _;
        enum __Imported {}
        { fn #own() {} use #own as __Imported; #check; }
    })
}
