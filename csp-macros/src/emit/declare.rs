//! What a `var` does in `new`.

use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;

use super::evaluate::runs;
use super::evaluator::Evaluator;
use super::leaf::optional;
use super::solution::{element, key};
use super::tokens::{at, bare};
use super::{parts, rust};
use crate::resolve::{Expr, Extent, Field, Given, Leaf, List, Model};

/// The statements that bind the names of `fields`. `values` is a block that gives a tuple of their storage.
pub fn bind(model: &Model, fields: &[usize], cfgs: &TokenStream, values: &TokenStream) -> TokenStream {
    let (locals, names): (Vec<_>, Vec<_>) = fields.iter().map(|&at| (parts::local(at), &model.fields[at].name)).unzip();
    quote! {
        #cfgs let (#(#locals,)*) = #values;
        #(#cfgs let #names = __csp::Storage::handle(&#locals);)*
    }
}

/// Statements that end in the tuple of some rectangular arrays with one domain.
pub fn rectangles(model: &Model, fields: &[usize], lengths: &[Expr], domain: Option<&List>) -> TokenStream {
    let (lengths, domain) = (self::lengths(lengths), optional(domain.map(runs)));
    let declare = |&field: &usize| call(model, &model.fields[field], &quote!(declare), &quote!(domain.as_ref()));
    let declarations = fields.iter().map(declare);
    quote!(#lengths let domain: ::core::option::Option<__csp::Runs> = #domain; (#(#declarations,)*))
}

/// The same for a defined variable, of which `count` records the values.
pub fn defined(model: &Model, field: usize, lengths: &[Expr], count: &TokenStream) -> TokenStream {
    let (lengths, definition) =
        (self::lengths(lengths), call(model, &model.fields[field], &quote!(define), &quote!(count)));
    quote!(#lengths let count = #count; (#definition,))
}

/// The same for any other `var`.
pub fn compounds(model: &Model, fields: &[usize], extent: &Extent, given: &Given) -> TokenStream {
    let (first, fields) = (&model.fields[fields[0]], fields.iter().map(|&field| &model.fields[field]));
    if first.leaf == Leaf::Part {
        let declarations = fields.map(|field| parts_in(model, field, extent));
        return quote!((#(#declarations,)*));
    }
    let (extent, given, key) = (self::extent(extent), self::given(given, &key(model, first)), key(model, first));
    let declarations = fields.map(|field| {
        let (name, storage, value_type) =
            (field.name.unraw().to_string(), parts::storage(model, field), value_type(model, field));
        quote!(data.declare_any::<#storage, #key>(#name, #value_type, &extent, &given)?)
    });
    quote!(let extent = #extent; let given = #given; (#(#declarations,)*))
}

fn int(expr: &Expr) -> TokenStream {
    bare(Evaluator::Data.int(expr))
}

/// The statement that binds `lengths`.
fn lengths(lengths: &[Expr]) -> TokenStream {
    let (count, lengths) = (lengths.len(), lengths.iter().map(int));
    quote!(let lengths: [__csp::Int; #count] = [#(#lengths),*];)
}

fn value_type(model: &Model, field: &Field) -> TokenStream {
    let element = element(model, field);
    quote_spanned!(at(&element)=> <#element as __csp::Value>::TYPE)
}

/// A call of the recorder's `declare` or `define`, with the local `lengths`.
fn call(model: &Model, field: &Field, method: &TokenStream, last: &TokenStream) -> TokenStream {
    let (name, layout, value_type) =
        (field.name.unraw().to_string(), parts::storage(model, field), value_type(model, field));
    quote!(data.#method::<#layout>(#name, #value_type, &lengths, #last)?)
}

fn extent(whole: &Extent) -> TokenStream {
    match whole {
        Extent::Item | Extent::Part { .. } => quote!(__csp::Extent::Item),
        Extent::Array(item, length) => {
            let (item, length) = (extent(item), int(length));
            quote!(__csp::Extent::array(#item, #length))
        }
        Extent::Rows(clauses, item) => {
            let item = extent(item);
            let loops = rust::generator(clauses, quote!(rows.push(#item);), rust::plain_loop);
            quote!(__csp::Extent::Rows({ let mut rows = __csp::Vec::new(); #loops rows }))
        }
    }
}

fn given(given: &Given, key: &TokenStream) -> TokenStream {
    match given {
        Given::Shared(domain) => {
            let domain = optional(domain.as_ref().map(runs));
            quote!(__csp::Given::Shared(#domain))
        }
        Given::Each(clauses, domain) => {
            let domain = runs(domain);
            let loops = rust::generator(clauses, quote!(domains.push(#domain);), rust::plain_loop);
            quote!(__csp::Given::Each({ let mut domains = __csp::Vec::new(); #loops domains }))
        }
        Given::Keyed(entries) => {
            let loops = entries.iter().map(|(clauses, value, domain)| {
                let (value, domain) = (rust::exact_value(value), runs(domain));
                rust::generator(
                    clauses,
                    quote!(let key: #key = #value; entries.push((key, #domain));),
                    rust::plain_loop,
                )
            });
            quote!(__csp::Given::Keyed({ let mut entries = __csp::Vec::new(); #(#loops)* entries }))
        }
    }
}

/// Records the parts of a field that are within `extent`, and gives their storage.
fn parts_in(model: &Model, field: &Field, extent: &Extent) -> TokenStream {
    let name = field.name.unraw().to_string();
    let add = |item: &Extent| {
        let item = parts_in(model, field, item);
        quote!(rows.add(data, |data| __csp::Ok(#item))?;)
    };
    let loops = match extent {
        Extent::Item => return TokenStream::new(),
        Extent::Part { part, site, generics, arguments } => {
            let (site, first_site) = (Literal::usize_unsuffixed(*site), parts::first_site(model, *part));
            let generics = if let syn::PathArguments::AngleBracketed(it) = generics { Some(&it.args) } else { None };
            let (part, generics, arguments) =
                (element(model, field), generics.iter(), arguments.iter().map(rust::exact_value));
            let record =
                quote_spanned!(at(&field.element)=> <#part>::__record #(::<#generics>)* (data, #(#arguments),*));
            return quote!(data.part(#name, (#site, #first_site), |data| #record)?);
        }
        Extent::Array(item, length) => {
            let (length, add) = (int(length), add(item));
            quote!(for _ in 0..__csp::Recorder::row_count(#length)? { #add })
        }
        Extent::Rows(clauses, item) => rust::generator(clauses, add(item), rust::plain_loop),
    };
    quote!({ let mut rows = data.begin_rows(#name)?; #loops rows.finish() })
}

/// Uses the imports of the collections that a model's variables name, though their fields have the full paths.
pub fn use_collections(model: &Model) -> TokenStream {
    let import = |path: &syn::Path| match path.get_ident() {
        // The function lets the import succeed without the type.
        Some(name) => {
            let own = proc_macro2::Ident::new(&name.to_string(), proc_macro2::Span::call_site());
            quote!(const _: () = { fn #own() {} use #own as __Collection; };)
        }
        None => quote!(use #path as _;),
    };
    model.collections.iter().map(import).collect()
}
