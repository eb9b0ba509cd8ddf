//! The user's own Rust, with its indexing checked, and the places that expressions read.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};

use super::at;
use super::evaluate::Evaluator;
use crate::resolve::{Case, Clause, Condition, Expr, Kind, Place, Root, Rust, Step, position};
use crate::syntax::Comparison;

/// Rewrites `a[i]` so that a bad index is a fault. Closures and blocks stay as they are, since `?`
/// cannot leave the former, and the latter may assign.
struct Indexing<'a> {
    arrays: &'a [Ident],
    functions: &'a [Ident],
    /// How many calls of those are around. Each is written out twice, so only the outer ones are rewritten.
    depth: usize,
}

impl<'a> Indexing<'a> {
    fn of(rust: &'a Rust) -> Self {
        Self { arrays: &rust.arrays, functions: &rust.functions, depth: 0 }
    }

    /// A call such as `sum(data)`, unless its arguments show that the function is the user's.
    fn function(&mut self, expr: &syn::Expr, is_annotated: bool) -> Option<TokenStream> {
        let syn::Expr::Call(call) = expr else { return None };
        let syn::Expr::Path(path) = &*call.func else { return None };
        let name = path.path.get_ident().filter(|name| self.functions.contains(name))?;
        let most = if name == "min" || name == "max" { 3 } else { 1 };
        if !(1..=most).contains(&call.args.len()) || call.args.iter().any(needs_a_type) || self.depth == 4 {
            return None;
        }
        let is_slice =
            |argument: &syn::Expr| matches!(argument, syn::Expr::Index(it) if matches!(*it.index, syn::Expr::Range(_)));
        let mut arguments: Vec<_> = call.args.iter().cloned().collect();
        self.depth += 1;
        arguments.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
        self.depth -= 1;
        Some(super::functions::call(name, &arguments, call.args.iter().any(is_slice), is_annotated))
    }

    /// The name that a place starts from.
    fn root(expr: &syn::Expr) -> Option<&syn::Path> {
        match expr {
            syn::Expr::Path(path) => Some(&path.path),
            syn::Expr::Index(inner) => Self::root(&inner.expr),
            syn::Expr::Field(inner) => Self::root(&inner.base),
            syn::Expr::Paren(inner) => Self::root(&inner.expr),
            syn::Expr::Group(inner) => Self::root(&inner.expr),
            _ => None,
        }
    }

    /// `expr` over the integers.
    fn integer(&mut self, expr: &mut syn::Expr) -> TokenStream {
        match expr {
            syn::Expr::Paren(inner) => self.integer(&mut inner.expr),
            syn::Expr::Binary(binary) if is_arithmetic(binary) => {
                let (left, operator, right) =
                    (self.integer(&mut binary.left), binary.op, self.integer(&mut binary.right));
                quote!((#left #operator #right))
            }
            _ => {
                self.visit_expr_mut(expr);
                quote_spanned!(at(&*expr)=> __csp::number::<__csp::Any, _>(&(#expr)))
            }
        }
    }

    /// Works out the ends of the range that `expr` runs over without overflow, so that `0..n - 1` is empty for an `n` of 0.
    fn iterator(&mut self, expr: &mut syn::Expr) {
        match expr {
            syn::Expr::Paren(inner) => self.iterator(&mut inner.expr),
            syn::Expr::Group(inner) => self.iterator(&mut inner.expr),
            syn::Expr::MethodCall(call) => {
                self.iterator(&mut call.receiver);
                call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            }
            syn::Expr::Range(syn::ExprRange { start: Some(start), limits, end: Some(end), .. }) => {
                let start = self.end(start, &quote!(to), None);
                *expr = syn::Expr::Verbatim(match limits {
                    syn::RangeLimits::Closed(_) if may_fail(end) => {
                        let end = self.end(end, &quote!(to_unless_below), Some(quote!(__csp::Some)));
                        quote!(__csp::through(#start, #end))
                    }
                    _ => [start, limits.to_token_stream(), self.end(end, &quote!(to_at_least), None)]
                        .into_iter()
                        .collect(),
                });
            }
            _ => self.visit_expr_mut(expr),
        }
    }

    /// An end of a range, with the type that it has in Rust.
    fn end(&mut self, end: &mut syn::Expr, conversion: &TokenStream, wrap: Option<TokenStream>) -> TokenStream {
        let exact = may_fail(end).then(|| self.integer(&mut end.clone()));
        self.visit_expr_mut(end);
        exact.map_or_else(|| quote!(#end), |exact| quote!((if false { #wrap(#end) } else { #exact.#conversion()? })))
    }

    fn checked(&mut self, index: &mut syn::ExprIndex, of_variables: bool) -> TokenStream {
        self.visit_expr_mut(&mut index.expr);
        let base = &index.expr;
        match &mut *index.index {
            syn::Expr::Range(range) => {
                let closed =
                    matches!(range.limits, syn::RangeLimits::Closed(_)).then(|| quote!(+ __csp::Int::Value(1)));
                let start = range.start.as_mut().map(|start| self.integer(start));
                let end = range.end.as_mut().map(|end| self.integer(end)).map(|end| quote!(#end #closed));
                slice(&base.to_token_stream(), start, end, of_variables)
            }
            position if of_variables => {
                let position = self.integer(position);
                quote!(#base.at(#position)?)
            }
            position if matches!(&*position, syn::Expr::Binary(binary) if is_arithmetic(binary)) => {
                let position = self.integer(position);
                element(base, position)
            }
            key => {
                self.visit_expr_mut(key);
                element(base, key)
            }
        }
    }
}

/// Whether only the parameter that it is passed to can tell its type.
fn needs_a_type(argument: &syn::Expr) -> bool {
    match argument {
        syn::Expr::Reference(reference) => needs_a_type(&reference.expr),
        syn::Expr::MethodCall(call) => {
            call.turbofish.is_none()
                && ["collect", "into", "as_ref", "sum", "product"].iter().any(|name| call.method == name)
        }
        syn::Expr::Array(array) => array.elems.is_empty(),
        syn::Expr::Path(path) => path.path.is_ident("None"),
        _ => matches!(argument, syn::Expr::Closure(_)),
    }
}

pub fn is_arithmetic(binary: &syn::ExprBinary) -> bool {
    use syn::BinOp::{Add, Div, Mul, Rem, Sub};
    matches!(binary.op, Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_))
}

/// Whether it subtracts or divides, and so may panic on small numbers.
fn may_fail(expr: &syn::Expr) -> bool {
    match expr {
        syn::Expr::Paren(inner) => may_fail(&inner.expr),
        syn::Expr::Binary(binary) if is_arithmetic(binary) => {
            !matches!(binary.op, syn::BinOp::Add(_) | syn::BinOp::Mul(_))
                || may_fail(&binary.left)
                || may_fail(&binary.right)
        }
        _ => false,
    }
}

impl VisitMut for Indexing<'_> {
    fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
        if let Some(call) = self.function(expr, false) {
            *expr = syn::Expr::Verbatim(call);
            return;
        }
        match expr {
            syn::Expr::Closure(_)
            | syn::Expr::Block(_)
            | syn::Expr::Const(_)
            | syn::Expr::Async(_)
            | syn::Expr::Unsafe(_)
            | syn::Expr::Assign(_) => {}
            syn::Expr::Reference(reference) if reference.mutability.is_some() => {}
            syn::Expr::Repeat(repeat) => self.visit_expr_mut(&mut repeat.expr),
            syn::Expr::Index(index) if Self::root(&index.expr).is_some() => {
                let of_variables =
                    Self::root(&index.expr).is_some_and(|root| self.arrays.iter().any(|array| root.is_ident(array)));
                *expr = syn::Expr::Verbatim(self.checked(index, of_variables));
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}

impl ToTokens for Rust {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let mut expr = self.expr.clone();
        Indexing::of(self).visit_expr_mut(&mut expr);
        expr.to_tokens(tokens);
    }
}

/// The value of a `let` that names its type.
pub fn annotated(rust: &Rust) -> TokenStream {
    Indexing::of(rust).function(&rust.expr, true).unwrap_or_else(|| quote!(#rust))
}

/// `then` with the names of the pattern if data matches it, and else `otherwise`.
pub fn case(case: &Case, then: &TokenStream, otherwise: &TokenStream) -> TokenStream {
    let Case { value, pattern, guard, all } = case;
    let (guard, arms) = (guard.as_ref().map(|guard| quote!(if #guard)), super::types::empty_arms(all));
    // The check never comes back, so what it moves is not lost.
    let check = (!all.is_empty()).then(|| quote!(if false { match #value { #arms } ::core::unreachable!() }));
    quote!(({ #check match #value { #pattern #guard => { #then } _ => { #otherwise } } }))
}

/// What a loop runs over.
pub fn iterator(rust: &Rust) -> TokenStream {
    let mut expr = rust.expr.clone();
    Indexing::of(rust).iterator(&mut expr);
    if matches!(*expr, syn::Expr::Struct(_)) { quote!((#expr)) } else { quote!(#expr) }
}

pub fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| quote!(__csp::None), |value| quote!(__csp::Some(#value)))
}

/// `container[index]` on data. The indexing is spelled out here so that a type error points at the user's tokens.
fn element(container: impl ToTokens, index: impl ToTokens) -> TokenStream {
    let root = container.to_token_stream().into_iter().last().map(|token| token.into_token_stream());
    let (items, key) = (Ident::new("items", at(&root)), Ident::new("at", at(&index)));
    quote_spanned!(at(&root)=> __csp::index!(#container, #index, |#items, #key| #items[#key]))
}

fn slice(base: &TokenStream, start: Option<TokenStream>, end: Option<TokenStream>, of_variables: bool) -> TokenStream {
    let is_open = end.is_none();
    let (start, end) = (optional(start), optional(end));
    match (of_variables, is_open) {
        (true, _) => quote!(#base.slice(#start, #end)?),
        (false, true) => element(base, quote!(__csp::Int::bound(#start)?..)),
        (false, false) => element(base, quote!(__csp::Int::bound(#start)?..__csp::Int::bound(#end)?)),
    }
}

/// The name and the length of the loop for each variable index of a place, outermost first.
pub fn lengths(place: &Place, tokens: &TokenStream) -> Vec<(Ident, TokenStream)> {
    let steps = (0..place.steps.len()).filter(|&step| matches!(place.steps[step], Step::Each));
    let length = |(depth, step)| {
        let array = place_up_to(place, step);
        (position(depth), quote_spanned!(at(tokens)=> __csp::Slice::length(&#array)))
    };
    steps.enumerate().map(length).collect()
}

/// `loops` over the items of a look-up, with what they are compared with evaluated once for them all.
pub fn with_comparand(place: &Place, loops: TokenStream) -> TokenStream {
    let Some(Step::Compare { other, .. }) = place.steps.last() else { return loops };
    let other = self::place(other);
    quote!(match &#other { comparand => { #loops } })
}

/// The place that the first `steps` steps reach.
pub fn place_up_to(place: &Place, steps: usize) -> TokenStream {
    let mut tokens = match &place.root {
        Root::Variable { name, .. } => quote!(#name),
        Root::Data(rust) if matches!(*rust.expr, syn::Expr::Path(_)) => quote!(#rust),
        Root::Data(rust) => quote_spanned!(at(&rust.expr)=> (#rust)),
    };
    let int = |expr: &Expr| super::bare(Evaluator::Data.int(expr));
    let mut depth = 0;
    for step in &place.steps[..steps] {
        let index = match step {
            Step::Member(member) => {
                tokens.extend(member.clone());
                continue;
            }
            Step::Cast(ty) => {
                tokens = quote!((#tokens as #ty));
                continue;
            }
            Step::Compare { comparison, is_first, .. } => {
                let other = quote!(*comparand);
                tokens = if *is_first {
                    compare(&tokens, *comparison, &other)
                } else {
                    compare(&other, *comparison, &tokens)
                };
                continue;
            }
            Step::Matches(pattern, all) => {
                let value = Rust::generated(syn::Expr::Verbatim(tokens));
                let test = Case { value, pattern: pattern.clone(), guard: None, all: all.clone() };
                tokens = case(&test, &quote!(true), &quote!(false));
                continue;
            }
            Step::Last => {
                tokens.extend(quote!(.last()?));
                continue;
            }
            Step::Slice(start, end) => {
                tokens = slice(&tokens, start.as_ref().map(int), end.as_ref().map(int), !place.is_data());
                continue;
            }
            Step::Each => {
                depth += 1;
                let position = position(depth - 1);
                quote!(__csp::Int::Value(#position as i128))
            }
            // As it stands, since it may be a key rather than a number.
            Step::At(index) => match &*index.kind {
                Kind::Place(key) if place.is_data() => self::place(key),
                _ => int(index),
            },
        };
        tokens = if place.is_data() { element(&tokens, index) } else { quote!(#tokens.at(#index)?) };
    }
    tokens
}

pub fn place(place: &Place) -> TokenStream {
    place_up_to(place, place.steps.len())
}

/// Compares two leaves: over the integers if they are numbers, and else as Rust does.
pub fn compare(left: &TokenStream, comparison: Comparison, right: &TokenStream) -> TokenStream {
    let operator: TokenStream = comparison.symbol().parse().unwrap_or_default();
    quote!(__csp::compare!(#left, #operator, #right))
}

pub fn condition(condition: &Condition) -> TokenStream {
    match condition {
        Condition::Rust(rust) => quote!(#rust),
        Condition::Expr(expr) => {
            let truth = Evaluator::Data.truth(expr);
            quote!((#truth))
        }
    }
}

/// `body` inside the loops and conditions of a generator. `head` writes a loop, as [`plain_loop`] does.
pub fn generator(
    clauses: &[Clause],
    body: TokenStream,
    head: impl Fn(&syn::Pat, &TokenStream, &TokenStream) -> TokenStream,
) -> TokenStream {
    clauses.iter().rev().fold(body, |body, clause| match clause {
        Clause::For(pattern, rust) => head(pattern, &iterator(rust), &body),
        Clause::If(filter) => {
            let filter = condition(filter);
            quote!(if #filter { #body })
        }
        Clause::Positions(place, tokens) => {
            let lengths = lengths(place, tokens);
            lengths.iter().rfold(body, |body, (position, length)| quote!(for #position in 0..#length { #body }))
        }
    })
}

pub fn plain_loop(pattern: &syn::Pat, items: &TokenStream, body: &TokenStream) -> TokenStream {
    quote!(for #pattern in #items { #body })
}
