//! A test of data such as `divides(i, k)`, where the macro cannot see whether it calls a function or a constraint.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::rust::argument as part;
use super::tokens::{at, literal};
use crate::resolve::{Place, Root, Rust};
use crate::syntax::is_arithmetic;

/// Such a call, unless `place` is none or its arguments show that it calls a function. `result` takes what a
/// function gives, and `truth` the `Int` of a constraint.
pub fn test(
    place: &Place,
    result: impl FnOnce(TokenStream) -> TokenStream,
    truth: impl FnOnce(TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    let (Root::Data(rust), []) = (&place.root, place.steps.as_slice()) else { return None };
    let syn::Expr::Call(call) = &*rust.expr else { return None };
    if !rust.calls_an_item || call.args.is_empty() || !call.args.iter().all(has_own_type) {
        return None;
    }
    let lists = call.args.iter().map(|argument| match exact(rust, argument) {
        Some(number) => quote!([#number].to_vec()),
        None => {
            let leaf = part(rust, argument);
            quote_spanned!(at(argument)=> callee.__list::<__csp::Any, _>(&(#leaf))?)
        }
    });
    let (path, arguments) = (&call.func, call.args.iter().map(|argument| part(rust, argument)));
    let types: Vec<_> = (0..call.args.len()).map(|position| format_ident!("A{position}")).collect();
    let count = proc_macro2::Literal::usize_unsuffixed(types.len());
    let result = result(quote_spanned!(at(path)=> __Callee(#(#arguments),*)));
    let truth = truth(quote_spanned!(at(path)=> callee.__holds::<#count>([#(#lists),*])?));
    // The import hides the enum if it is a constraint, and the function if it is one.
    let branches = quote_spanned! {at(path)=>
        use #path as __Callee;
        let callee = __csp::BuiltIn::__callee::<__Callee>();
        if callee.__is_own() { callee.__only_own(); #result } else { #truth }
    };
    Some(quote!(({
        use __csp::Own as _;
        enum __Callee {}
        fn __Callee<#(#types),*>(#(_: #types),*) -> bool { false }
        { #branches }
    })))
}

/// The `Int` of a literal, or of arithmetic over the integers.
fn exact(whole: &Rust, expr: &syn::Expr) -> Option<TokenStream> {
    let operand = |expr: &syn::Expr| {
        exact(whole, expr).unwrap_or_else(|| {
            let leaf = part(whole, expr);
            quote_spanned!(at(expr)=> callee.__int(&(#leaf)))
        })
    };
    match expr {
        syn::Expr::Paren(syn::ExprParen { expr, .. }) | syn::Expr::Group(syn::ExprGroup { expr, .. }) => {
            exact(whole, expr)
        }
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(number), .. }) => {
            let number = literal(number.base10_parse().ok()?);
            Some(quote!(__csp::Int::new(#number)))
        }
        syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Neg(_), expr, .. }) => {
            let operand = operand(expr);
            Some(quote!((-#operand)))
        }
        syn::Expr::Binary(binary) if is_arithmetic(binary) => {
            let (left, operator, right) = (operand(&binary.left), binary.op, operand(&binary.right));
            Some(quote!((#left #operator #right)))
        }
        _ => None,
    }
}

/// Whether it plainly has a type without the parameter that it is passed to.
fn has_own_type(argument: &syn::Expr) -> bool {
    use syn::Expr;
    match argument {
        Expr::Lit(_) | Expr::Field(_) | Expr::Index(_) | Expr::Cast(_) => true,
        Expr::Path(path) => !path.path.is_ident("None"),
        Expr::Paren(syn::ExprParen { expr, .. })
        | Expr::Group(syn::ExprGroup { expr, .. })
        | Expr::Unary(syn::ExprUnary { expr, .. })
        | Expr::Reference(syn::ExprReference { expr, .. }) => has_own_type(expr),
        Expr::Binary(binary) => has_own_type(&binary.left) && has_own_type(&binary.right),
        Expr::Array(array) => !array.elems.is_empty() && array.elems.iter().all(has_own_type),
        Expr::MethodCall(call) => call.method == "len",
        _ => false,
    }
}
