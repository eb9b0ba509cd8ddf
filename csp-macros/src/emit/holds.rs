//! `holds(f(x, y))`. The Rust compiler infers the types of the arguments from the function.

use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

use super::evaluator::Evaluator;
use super::post::Poster;
use super::tokens::at;
use super::types::{kind, moved};
use crate::resolve::{Expr, Type};
use crate::syntax::text;

/// Calls the function with the array `values`, as an `Option<bool>`.
fn call(function: &syn::Path, arguments: &[Expr]) -> TokenStream {
    let arguments = arguments.iter().enumerate().map(|(position, argument)| {
        let (position, found) = (Literal::usize_unsuffixed(position), moved(kind(&argument.ty), &argument.tokens));
        match argument.ty {
            Type::Unknown => quote_spanned!(at(&argument.tokens)=> __csp::untyped_argument(values[#position])?),
            _ => quote_spanned!(at(&argument.tokens)=> __csp::argument::<#found, _>(values[#position])?),
        }
    });
    quote_spanned!(at(function)=> { let verdict: bool = #function(#(#arguments),*); __csp::Some(verdict) })
}

/// A `bool`, from the values of a solution.
pub fn evaluate(function: &syn::Path, arguments: &[Expr]) -> TokenStream {
    let (call, numbers) =
        (call(function, arguments), arguments.iter().map(|argument| Evaluator::Solution.int(argument)));
    quote!(__csp::meaning::holds([#(#numbers),*], data, |values| #call))
}

impl Poster {
    /// Adds a struct for the function, and posts it.
    pub fn holds(&mut self, whole: &Expr, function: &syn::Path, arguments: &[Expr]) -> TokenStream {
        let xs: Vec<_> = arguments.iter().map(|argument| self.var(argument)).collect();
        let ((name, field), count) = (self.families.fresh(self.line), Literal::usize_unsuffixed(arguments.len()));
        let (doc, call) = (format!(" `{}`", text(whole.tokens.clone())), call(function, arguments));
        self.families.items.extend(quote! {
            #[doc = #doc]
            #[derive(Clone)]
            struct #name;

            impl __csp::Predicate<#count> for #name {
                #[inline]
                fn call(values: [i64; #count]) -> ::core::option::Option<bool> #call
            }
        });
        self.families.add(&field, quote!(__csp::Holds<#name, #count>));
        self.families.calls_functions = true;
        let function = text(quote!(#function));
        self.note(format!("a struct that calls `{function}`, arc consistent once at most two variables are open"));
        quote!({
            let mark = builder.mark();
            let arguments = [#(#xs),*];
            builder.holds(&mut families.#field, goal, mark, arguments)
        })
    }
}
