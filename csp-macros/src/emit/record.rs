//! The code in `new` that writes an expression's data to the tape.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::evaluate::{runs, runs_of};
use super::evaluator::Evaluator;
use super::tokens::{at, bare};
use super::types::kind;
use super::{call, locals, rust, values};
use crate::resolve::{Argument, Expr, Item, Kind, List, Local, Place, Step, Type};

pub fn expr(expr: &Expr) -> TokenStream {
    if expr.is_data && expr.literal().is_none() {
        let value = bare(Evaluator::Data.int(expr));
        return quote!(data.number(#value)?;);
    }
    let end = (!expr.locals.is_empty()).then(|| quote!(;));
    rust::after(&expr.locals, parts(expr)).into_iter().chain(end.into_iter().flatten()).collect()
}

/// A `match` on data, which the tape has as `if`s: a flag for each arm that was tried, until only data is left.
fn arms(whole: &Expr) -> Option<TokenStream> {
    let mut tried = TokenStream::new();
    let arms = rust::arms(whole, |rest, value| {
        if rest.is_data {
            let value = if rest.is_logical() { Evaluator::Data.truth(value) } else { Evaluator::Data.int(value) };
            let value = if rest.is_logical() { quote!(__csp::Int::from_bool(#value)) } else { bare(value) };
            return quote!(#tried data.number(#value)?;);
        }
        let (before, value) = (tried.clone(), expr(value));
        tried.extend(quote!(data.flag(false);));
        quote!(#before data.flag(true); #value)
    })?;
    Some(quote!(#arms;))
}

fn parts(expr: &Expr) -> TokenStream {
    let each = |exprs: &mut dyn Iterator<Item = &Expr>| exprs.map(self::expr).collect::<TokenStream>();
    match &*expr.kind {
        Kind::Literal(_) | Kind::Defined(_) => TokenStream::new(),
        Kind::Shared(shared) => locals::echo(shared),
        Kind::Place(place) => {
            let place = rust::place(place);
            quote!(data.reference(#place);)
        }
        Kind::Element(place, indices) => [grid(place, expr), each(&mut indices.iter())].into_iter().collect(),
        Kind::Pick(items, index) if index.is_data => {
            let (count, number) = (counted(items), bare(Evaluator::Data.int(index)));
            let write = index.literal().is_none().then(|| quote!(data.number(index)?;));
            quote!({ let (count, index) = (#count, #number); index.position(count)?; #write })
        }
        Kind::Pick(items, index) => [list(items), self::expr(index)].into_iter().collect(),
        Kind::Sum(terms) => each(&mut terms.iter().map(|term| &term.1)),
        Kind::Binary(_, a, b) | Kind::Compare(_, a, b) => each(&mut [a, b].into_iter()),
        Kind::Abs(operand) | Kind::Not(operand) => self::expr(operand),
        Kind::Fold(_, items) => in_any_order(items),
        Kind::If(condition, then, otherwise) if condition.is_data => arms(expr).unwrap_or_else(|| {
            let (condition, then, otherwise) =
                (bare(Evaluator::Data.truth(condition)), self::expr(then), self::expr(otherwise));
            quote!(if data.flag(#condition) { #then } else { #otherwise })
        }),
        Kind::If(a, b, c) | Kind::Between(a, b, c) => each(&mut [a, b, c].into_iter()),
        Kind::In(value, items) => [self::expr(value), set(items)].into_iter().collect(),
        Kind::Among(value, items) => [self::expr(value), in_any_order(items)].into_iter().collect(),
        Kind::And(operands) => connective(false, operands),
        Kind::Or(operands) => connective(true, operands),
        Kind::Global(global, arguments) => {
            let commutes = |position| position == 0 && ["all_different", "cardinality"].contains(&global.name);
            arguments.iter().enumerate().map(|(position, it)| argument(it, commutes(position))).collect()
        }
        Kind::Holds(function, arguments) => holds(function, arguments),
        Kind::Case(_) | Kind::Local(..) => unreachable!("it is data"),
        Kind::Call(target, arguments) => call::record(target, arguments, counted),
    }
}

fn connective(is_or: bool, operands: &[Expr]) -> TokenStream {
    let steps = operands.iter().map(|operand| {
        if !operand.is_data {
            return expr(operand);
        }
        let truth = bare(Evaluator::Data.truth(operand));
        quote!(if data.flag(#truth) == #is_or { break; })
    });
    if operands.iter().any(|operand| operand.is_data) { quote!(loop { #(#steps)* break; }) } else { steps.collect() }
}

fn set(set: &List) -> TokenStream {
    if let ([Item::Many(place, tokens)], false) = (set.items.as_slice(), matches!(set.ty, Type::Bool)) {
        let (kind, leaf) = (kind(&set.ty), rust::numbers(place));
        return quote_spanned!(at(tokens)=> data.members::<#kind, _>(&#leaf)?;);
    }
    let runs = runs(set);
    quote!(data.runs(&#runs);)
}

fn argument(argument: &Argument, commutes: bool) -> TokenStream {
    match argument {
        Argument::One(value) => expr(value),
        Argument::List(list) => items(list, false, commutes),
        Argument::Rows(rows) => {
            let rows = rows.iter().map(runs);
            quote!(data.rows(&[#(#rows),*])?;)
        }
        Argument::Table(table) => {
            let leaf = if let Kind::Place(place) = &*table.kind { rust::place(place) } else { table.tokens.clone() };
            quote_spanned!(at(&table.tokens)=> data.rows_of(&#leaf)?;)
        }
    }
}

/// A loop for each variable index, around the cell that they reach.
fn grid(place: &Place, element: &Expr) -> TokenStream {
    let (kind, cell) = (kind(&element.ty), rust::numbers(place));
    let cell = if place.is_data() {
        quote_spanned!(at(&element.tokens)=> data.number(__csp::number::<#kind, _>(&#cell))?;)
    } else {
        quote!(data.reference(#cell);)
    };
    let lengths = rust::lengths(place, &element.tokens);
    let loops = lengths.iter().enumerate().rfold(cell, |body, (level, (position, length))| {
        quote!(for #position in 0..data.extent(#level, #length)? { data.flag(true); #body } data.flag(false);)
    });
    let (loops, depth) = (rust::with_comparand(place, loops), lengths.len());
    // An array whose items are the cells themselves can be recognised without a look at each.
    let whole = place.steps.len() - depth;
    let begin = if place.steps[whole..].iter().all(|step| matches!(step, Step::Each)) {
        let array = rust::numbers_up_to(place, whole);
        quote!(__csp::begin_grid!(data, #depth, #array))
    } else {
        quote!(data.begin_grid(#depth, __csp::None))
    };
    quote!(if #begin { #loops data.end_grid(); })
}

pub fn list(list: &List) -> TokenStream {
    items(list, false, false)
}

/// Writes a list whose order cannot change the solutions.
pub fn in_any_order(list: &List) -> TokenStream {
    items(list, false, true)
}

/// Writes a list, as an expression for how many values it has.
pub fn counted(list: &List) -> TokenStream {
    let items = items(list, true, false);
    quote!({ let mut count = 0_usize; #items count })
}

fn items(list: &List, counting: bool, commutes: bool) -> TokenStream {
    let tally = counting.then(|| quote!(count +=));
    if list.is_numbers() {
        let numbers = runs(list);
        return quote!(#tally data.numbers(&#numbers, #commutes)?;);
    }
    let item = |item: &Item| match item {
        Item::One(value) => {
            let (value, one) = (expr(value), counting.then(|| quote!(count += 1;)));
            quote!(#value #one)
        }
        Item::Many(place, _) if !place.is_data() => {
            let array = rust::place(place);
            quote!(#tally data.references(#array);)
        }
        Item::Shared(shared) => locals::echo(shared),
        Item::Local(local) => local.binding(),
        Item::Guarded(guarded) => {
            let (guard, inner) = (expr(&guarded.guard), items(&guarded.list, counting, commutes));
            let body = rust::after(&guarded.locals, quote!(#guard #inner));
            quote!({ #body };)
        }
        Item::Many(..) | Item::Range(..) | Item::Set(_) => {
            let numbers = runs_of(item, list);
            quote!(#tally data.numbers(&#numbers, #commutes)?;)
        }
        Item::Generator(clauses, inner) => {
            let inner = items(inner, counting, commutes);
            let loops = rust::generator(clauses, quote!(data.flag(true); #inner), |pattern, items, body| {
                if !commutes {
                    return rust::plain_loop(pattern, items, body);
                }
                quote!(for #pattern in data.begin_items(#items) { data.item(); #body } data.end_items();)
            });
            quote!(#loops data.flag(false);)
        }
    };
    list.items.iter().map(item).collect()
}

impl Local {
    /// The statements that bind a local which borrows nothing.
    pub fn binding(&self) -> TokenStream {
        let (name, value) = match self {
            Local::Number(name, value) => (name, bare(Evaluator::Data.int(value))),
            Local::Borrowed(name, place) => (name, rust::place(place)),
            Local::Set(name, set) => (name, runs(set)),
            // The fingerprint is that of a tape with the operand written at each use.
            Local::Shared(shared) => {
                let (piece, list) = (locals::piece(shared), list(shared.list()));
                return quote!(let #piece = data.mark(); #list let #piece = data.mute(#piece););
            }
            Local::Named(name, list) => {
                let count = counted(list);
                (name, quote!({ let count = #count; data.temporaries(count)? }))
            }
            Local::Let(bound) => {
                let (pattern, ty, value) = &**bound;
                let value = values::value(value, ty.as_ref(), &mut |_, _, _| unreachable!("that is a `Local::Named`"));
                let ty = ty.iter();
                return quote!(let #pattern #(: #ty)* = #value;);
            }
            Local::Closure(captures) => return values::closure(captures, &TokenStream::new()),
            Local::Unused(shared) => {
                let list = list(shared.list());
                return quote!(__csp::Recorder::discard(|data| { #list __csp::Ok(()) })?;);
            }
        };
        quote!(let #name = #value;)
    }
}

/// Writes the data of the arguments of `holds`. The types of leaves are known only here, so here they are checked.
fn holds(function: &syn::Path, arguments: &[Expr]) -> TokenStream {
    let leaf = |argument: &Expr| match (&*argument.kind, &argument.ty) {
        (Kind::Place(place), Type::Unknown) if place.is_data() && argument.locals.is_empty() => {
            let leaf = rust::place(place);
            Some(quote_spanned!(at(&argument.tokens)=> __csp::stands_for(&#leaf)))
        }
        _ => None,
    };
    let check = arguments.iter().any(|argument| leaf(argument).is_some()).then(|| {
        let other = |argument: &Expr| quote_spanned!(at(&argument.tokens)=> __csp::untyped_argument(0).unwrap());
        let arguments = arguments.iter().map(|argument| leaf(argument).unwrap_or_else(|| other(argument)));
        quote_spanned!(at(function)=> if false { #function(#(#arguments),*); })
    });
    arguments.iter().map(expr).chain(check).collect()
}
