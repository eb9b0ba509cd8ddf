//! What can be told of plain Rust without its types.

use quote::quote;
use syn::parse::ParseStream;

/// `expr` without the parentheses around it.
pub fn unparenthesised(expr: &syn::Expr) -> &syn::Expr {
    match expr {
        syn::Expr::Paren(syn::ExprParen { expr, .. }) | syn::Expr::Group(syn::ExprGroup { expr, .. }) => {
            unparenthesised(expr)
        }
        _ => expr,
    }
}

/// Whether it is a local with nothing but fields and `*` applied, so that naming it again evaluates nothing.
pub fn is_named(expr: &syn::Expr) -> bool {
    match unparenthesised(expr) {
        syn::Expr::Path(path) => {
            path.path.get_ident().is_some_and(|it| !it.to_string().starts_with(char::is_uppercase))
        }
        syn::Expr::Field(field) => is_named(&field.base),
        syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. }) => is_named(expr),
        _ => false,
    }
}

/// Whether only the place where it stands can tell its type.
pub fn needs_a_type(expr: &syn::Expr) -> bool {
    const METHODS: [&str; 7] = ["collect", "into", "as_ref", "sum", "product", "parse", "try_into"];
    match unparenthesised(expr) {
        syn::Expr::Reference(reference) => needs_a_type(&reference.expr),
        syn::Expr::MethodCall(call) if call.method == "unwrap" || call.method == "expect" => {
            needs_a_type(&call.receiver)
        }
        syn::Expr::MethodCall(call) => call.turbofish.is_none() && METHODS.iter().any(|name| call.method == name),
        syn::Expr::Call(call) => {
            matches!(&*call.func, syn::Expr::Path(it) if it.path.segments.first().is_some_and(|it| it.ident == "Default"))
        }
        syn::Expr::Array(array) => array.elems.is_empty(),
        syn::Expr::Path(path) => path.path.is_ident("None"),
        other => matches!(other, syn::Expr::Closure(_)),
    }
}

pub fn is_arithmetic(binary: &syn::ExprBinary) -> bool {
    use syn::BinOp::{Add, Div, Mul, Rem, Sub};
    matches!(binary.op, Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_))
}

/// The `match` that a call of `matches!` stands for.
pub fn as_match(call: &syn::Macro) -> Option<syn::ExprMatch> {
    let parse = |input: ParseStream<'_>| {
        let (value, _): (syn::Expr, syn::Token![,]) = (input.parse()?, input.parse()?);
        let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
        let guard = input.parse::<Option<syn::Token![if]>>()?.map(|_| input.parse::<syn::Expr>()).transpose()?;
        let (guard, _) = (guard.map(|guard| quote!(if #guard)), input.parse::<Option<syn::Token![,]>>()?);
        syn::parse2(quote!(match (#value) { #pattern #guard => true, _ => false }))
    };
    call.path.is_ident("matches").then(|| call.parse_body_with(parse).ok())?
}
