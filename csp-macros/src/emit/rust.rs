//! The places that expressions read, and the loops and branches on data around them.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};

use super::evaluator::Evaluator;
use super::leaf::{Reading, Rewriter, keyed, slice};
use super::tokens::{at, bare};
use crate::resolve::{Case, Clause, Condition, Expr, Kind, Local, Place, Root, Rust, Step, position};
use crate::syntax::{Comparison, unparenthesised};

fn exact(rust: &Rust) -> Rewriter<'_> {
    Rewriter::new(rust, Reading::Exact)
}

/// An argument of one of the user's functions.
pub fn argument(rust: &Rust, argument: &syn::Expr) -> TokenStream {
    Rewriter::new(rust, Reading::Rust).value(argument)
}

/// The value of a `let`, which `is_annotated` if it names its type.
pub fn bound(rust: &Rust, is_annotated: bool) -> TokenStream {
    Rewriter::new(rust, Reading::Ordered).bound(&rust.expr, is_annotated)
}

/// Rust whose arithmetic is exact, and must then fit its type.
pub fn exact_value(rust: &Rust) -> TokenStream {
    exact(rust).value(&rust.expr)
}

/// What a loop runs over.
pub fn iterator(rust: &Rust) -> TokenStream {
    exact(rust).iterator(&rust.expr)
}

/// A `match` on data, from each pattern with its guard and the code of its arm.
pub fn matching(subject: &Rust, arms: Vec<(&syn::Pat, Option<&Rust>, TokenStream)>) -> TokenStream {
    let (mut value, mut patterns): (_, Vec<_>) = (subject.expr.clone(), arms.iter().map(|arm| arm.0.clone()).collect());
    let takes_all = arms.iter().any(|arm| arm.1.is_none() && crate::resolve::is_irrefutable(arm.0));
    exact(subject).subject(&mut value, patterns.iter_mut().collect(), takes_all);
    let arms = arms.into_iter().zip(patterns).map(|((_, guard, body), pattern)| {
        let guard = guard.map(exact_value).into_iter();
        quote!(#pattern #(if #guard)* => { #body })
    });
    // With a last arm from elsewhere, the compiler does not suggest an edit inside the macro.
    let last = quote_spanned!(Span::mixed_site()=> _ if false => ::core::unreachable!());
    quote!(match #value { #(#arms)* #last })
}

/// The `match` on data that `expr` begins, if it does. `body` is given the `if` of each arm, and its value.
pub fn arms(expr: &Expr, mut body: impl FnMut(&Expr, &Expr) -> TokenStream) -> Option<TokenStream> {
    fn case(expr: &Expr) -> Option<(&Case, &Expr, &Expr)> {
        let Kind::If(condition, then, otherwise) = &*expr.kind else { return None };
        if let Kind::Case(case) = &*condition.kind { Some((case, then, otherwise)) } else { None }
    }
    let (subject, mut arms, mut next) = (case(expr)?.0.subject.as_ref()?, Vec::new(), expr);
    while let Some((Case { pattern, guard, .. }, then, otherwise)) = case(next) {
        arms.push((pattern, guard.as_ref(), body(next, then)));
        next = otherwise;
    }
    Some(matching(subject, arms))
}

/// The name and the length of the loop for each variable index of a place, outermost first.
pub fn lengths(place: &Place, tokens: &TokenStream) -> Vec<(Ident, TokenStream)> {
    let steps = (0..place.steps.len()).filter(|&step| matches!(place.steps[step], Step::Each));
    let length = |(depth, step)| {
        let array = numbers_up_to(place, step);
        (position(depth), quote_spanned!(at(tokens)=> __csp::Slice::length(&#array)))
    };
    steps.enumerate().map(length).collect()
}

/// `loops` over the items of a look-up, with what they are compared with evaluated once for them all.
pub fn with_comparand(place: &Place, loops: TokenStream) -> TokenStream {
    let Some(Step::Compare { other, .. }) = place.steps.last() else { return loops };
    let other = comparand(other, other.steps.len());
    quote!(match &#other { comparand => { #loops } })
}

/// Puts a receiver before a field or a call.
struct Receiver(Option<syn::Expr>);

impl VisitMut for Receiver {
    fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
        match expr {
            syn::Expr::Path(_) => *expr = self.0.take().unwrap_or_else(|| expr.clone()),
            // The method may change the item, which a checked index would only lend.
            syn::Expr::MethodCall(call) if self.0.is_none() && is_item(&call.receiver) => {
                *call.receiver = syn::Expr::Verbatim(call.receiver.to_token_stream());
                visit_mut::visit_expr_method_call_mut(self, call);
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}

/// Whether it is `a[i]`, or a field of that.
fn is_item(expr: &syn::Expr) -> bool {
    match unparenthesised(expr) {
        syn::Expr::Field(field) => is_item(&field.base),
        other => matches!(other, syn::Expr::Index(_)),
    }
}

fn int(expr: &Expr) -> TokenStream {
    bare(Evaluator::Data.int(expr))
}

/// A subscript as it stands, since it may be a key rather than a number.
fn key(index: &Expr) -> TokenStream {
    match &*index.kind {
        Kind::Place(key) => after(&index.locals, place(key)),
        _ => int(index),
    }
}

/// The position of the `Step::Each` that is the last of `steps`.
fn each(steps: &[Step]) -> TokenStream {
    let position = position(steps.iter().filter(|step| matches!(step, Step::Each)).count() - 1);
    quote!(__csp::Int::Value(#position as i128))
}

/// The data that some steps reach, as one piece of Rust that has yet to be rewritten.
fn data(place: &Place, root: &Rust, steps: &[Step]) -> syn::Expr {
    let verbatim = |tokens| Box::new(syn::Expr::Verbatim(tokens));
    let parenthesised = |expr: syn::Expr| {
        let paren_token = syn::token::Paren(at(&expr));
        syn::Expr::Paren(syn::ExprParen { attrs: Vec::new(), paren_token, expr: Box::new(expr) })
    };
    let Some((step, before)) = steps.split_last() else {
        let root = (*root.expr).clone();
        return if matches!(root, syn::Expr::Path(_)) { root } else { parenthesised(root) };
    };
    let base = || data(place, root, before);
    let index = match step {
        Step::Member(member) => {
            let mut expr = syn::parse2(quote!(receiver #member)).unwrap_or_else(|_| *verbatim(TokenStream::new()));
            Receiver(Some(base())).visit_expr_mut(&mut expr);
            return expr;
        }
        Step::Cast(ty) => {
            let (expr, ty) = (Box::new(base()), Box::new(syn::Type::Verbatim(ty.clone())));
            return parenthesised(syn::ExprCast { attrs: Vec::new(), expr, as_token: Default::default(), ty }.into());
        }
        Step::Compare { comparison, is_first, .. } => {
            let (item, other) = (comparand(place, before.len()), quote!(*comparand));
            let (left, right) = if *is_first { (item, other) } else { (other, item) };
            return *verbatim(compare(&left, *comparison, &right));
        }
        Step::Matches(pattern, all) => {
            let (value, otherwise) = (Rust { expr: Box::new(base()), ..root.clone() }, syn::parse_quote!(_));
            let test = matching(&value, vec![(pattern, None, quote!(true)), (&otherwise, None, quote!(false))]);
            let (value, arms) = (place_up_to(place, before.len()), super::types::empty_arms(all));
            // The check never comes back, so what it moves is not lost.
            let check = (!all.is_empty()).then(|| quote!(if false { match #value { #arms } ::core::unreachable!() }));
            return *verbatim(quote!(({ #check #test })));
        }
        Step::Last | Step::Key(_) | Step::Flag(_) => unreachable!("it is a step on variables"),
        Step::Slice(start, end) => {
            let [start, end] = [start, end].map(|end| end.as_ref().map(int).map(verbatim));
            let limits = syn::RangeLimits::HalfOpen(Default::default());
            Box::new(syn::ExprRange { attrs: Vec::new(), start, limits, end }.into())
        }
        Step::Each => verbatim(each(steps)),
        Step::At(index) => verbatim(key(index)),
    };
    syn::ExprIndex { attrs: Vec::new(), expr: Box::new(base()), bracket_token: Default::default(), index }.into()
}

/// The place that the first `steps` steps reach.
pub fn place_up_to(place: &Place, steps: usize) -> TokenStream {
    let name = match &place.root {
        Root::Data(root) => return exact(root).value(&data(place, root, &place.steps[..steps])),
        Root::Variable { name, local, .. } => local.as_ref().unwrap_or(name),
    };
    (0..steps).fold(quote!(#name), |array, at| {
        let index = match &place.steps[at] {
            Step::Last => return quote!(#array.last()?),
            Step::Slice(start, end) => return slice(&array, start.as_ref().map(int), end.as_ref().map(int), true),
            Step::Member(member) => return quote!(#array #member),
            Step::Key(index) => return keyed(&array, &key(index)).into_iter().chain(quote!(?)).collect(),
            Step::Flag(value) => {
                let value = int(value);
                return quote!(#array.flag(#value));
            }
            Step::At(index) => int(index),
            _ => each(&place.steps[..=at]),
        };
        quote!(#array.at(#index)?)
    })
}

pub fn place(place: &Place) -> TokenStream {
    place_up_to(place, place.steps.len())
}

/// The same where it is read as numbers, which then need not fit their Rust type.
pub fn numbers_up_to(place: &Place, steps: usize) -> TokenStream {
    match &place.root {
        Root::Data(root) => exact(root).numbers(&data(place, root, &place.steps[..steps])),
        Root::Variable { .. } => place_up_to(place, steps),
    }
}

pub fn numbers(place: &Place) -> TokenStream {
    numbers_up_to(place, place.steps.len())
}

/// The same as a side of [`compare`].
pub fn comparand(place: &Place, steps: usize) -> TokenStream {
    let Root::Data(root) = &place.root else { return place_up_to(place, steps) };
    let number = exact(root).number(&data(place, root, &place.steps[..steps]));
    number.map_or_else(|| place_up_to(place, steps), |number| quote!((__csp::comparand!(#number)?)))
}

/// Compares two leaves: over the integers if they are numbers, and else as Rust does.
pub fn compare(left: &TokenStream, comparison: Comparison, right: &TokenStream) -> TokenStream {
    let operator: TokenStream = comparison.symbol().parse().unwrap_or_default();
    quote!(__csp::compare!(#left, #operator, #right))
}

pub fn condition(condition: &Condition) -> TokenStream {
    match condition {
        Condition::Rust(rust) => exact_value(rust),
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

/// `body` after `locals`, in `new`.
pub fn after(locals: &[Local], body: TokenStream) -> TokenStream {
    if locals.is_empty() {
        return body;
    }
    let body = locals.iter().rfold(body, |body, local| match local {
        // A `match` keeps the temporaries of the place alive.
        Local::Borrowed(name, place) if place.is_data() => {
            let place = self::place(place);
            quote!(match &#place { #name => { #body } })
        }
        _ => [local.binding(), body].into_iter().collect(),
    });
    quote!(({ #body }))
}
