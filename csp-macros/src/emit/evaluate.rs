//! Plain evaluation over the integers: of data in `new`, and of whole constraints in `check`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::evaluator::Evaluator;
use super::leaf::optional;
use super::tokens::{at, bare, literal};
use super::types::kind;
use super::{call, callee, locals, rust};
use crate::resolve::{Argument, Arithmetic, Expr, Fold, Item, Kind, List, Type};

impl Evaluator {
    fn reads(self, expr: &Expr) -> bool {
        self == Self::Solution && expr.is_data
    }

    /// `value` after the locals of `expr`.
    fn after_locals(self, expr: &Expr, value: TokenStream) -> TokenStream {
        if self == Self::Data {
            return rust::after(&expr.locals, value);
        }
        let shared = locals::evaluate(&expr.locals);
        if shared.is_empty() { value } else { quote!(({ #shared #value })) }
    }

    /// An `Int`.
    pub fn int(self, expr: &Expr) -> TokenStream {
        if expr.is_logical() && !self.reads(expr) {
            let truth = self.truth(expr);
            return quote!(__csp::Int::from_bool(#truth));
        }
        self.after_locals(expr, self.number(expr))
    }

    fn number(self, expr: &Expr) -> TokenStream {
        match &*expr.kind {
            Kind::Literal(value) => {
                let value = literal(*value);
                quote!(__csp::Int::Value(#value))
            }
            _ if self.reads(expr) => quote!(data.number()),
            Kind::Local(name, _) => quote!(#name),
            Kind::Shared(shared) => {
                let slot = shared.slot;
                quote!(values.shared(#slot)[0])
            }
            Kind::Place(place) if place.is_data() => {
                let kind = kind(&expr.ty);
                let number = |leaf| quote_spanned!(at(&expr.tokens)=> __csp::number::<#kind, _>(&#leaf));
                let test = matches!(expr.ty, Type::Bool).then(|| callee::test(place, number, |truth| truth));
                test.flatten().unwrap_or_else(|| number(rust::numbers(place)))
            }
            Kind::Place(_) => quote!(values.get(data.reference())),
            Kind::Element(place, indices) => {
                let (read, depth) =
                    (if place.is_data() { quote!(number_grid) } else { quote!(var_grid) }, indices.len());
                let indices = indices.iter().map(|index| self.int(index));
                quote!(values.#read(data, #depth)?.at(&[#(#indices),*], values))
            }
            Kind::Pick(list, index) => {
                let (list, index) = (self.list(list), self.int(index));
                if self == Self::Solution {
                    return quote!(__csp::Int::pick(&#list, #index));
                }
                quote!((match (#list, #index) {
                    (list, index) => { index.position(list.len())?; __csp::Int::pick(&list, index) }
                }))
            }
            Kind::Sum(terms) if terms.len() > 8 => {
                let terms = terms
                    .iter()
                    .map(|(minus, term)| (minus.then(|| quote!(-)), self.int(term)))
                    .map(|(sign, term)| quote!(#sign #term));
                quote!(__csp::Int::sum(&[#(#terms),*]))
            }
            Kind::Sum(terms) => {
                let signed = terms.iter().enumerate().map(|(index, (minus, term))| {
                    let (sign, term) =
                        (if *minus { Some(quote!(-)) } else { (index > 0).then(|| quote!(+)) }, self.int(term));
                    quote!(#sign #term)
                });
                quote!((#(#signed)*))
            }
            Kind::Binary(operator, a, b) => {
                let (a, b) = (self.int(a), self.int(b));
                match operator {
                    Arithmetic::Product => quote!((#a * #b)),
                    Arithmetic::Quotient => quote!((#a / #b)),
                    Arithmetic::Remainder => quote!((#a % #b)),
                }
            }
            Kind::Abs(operand) => {
                let operand = self.int(operand);
                quote!(#operand.abs())
            }
            Kind::Fold(fold, list) => self.fold(*fold, list),
            Kind::If(condition, then, otherwise) => self.branch(expr, [condition, then, otherwise], Self::int),
            Kind::Call(target, arguments) if self == Self::Data => call::on_data(target, arguments),
            Kind::Call(target, arguments) => {
                let (callee, arguments) = (target.checked(), arguments.iter().map(|argument| self.list(argument)));
                quote!(__csp::call_value::<#callee>(&[#(#arguments),*], data)?)
            }
            _ => quote!(__csp::Int::Undefined),
        }
    }

    fn fold(self, fold: Fold, list: &List) -> TokenStream {
        if fold == Fold::CountDistinct {
            let list = self.list(list);
            return quote!(__csp::meaning::count_distinct(&#list));
        }
        let (function, items) =
            (format_ident!("{}", ["sum", "min", "max", "count", "all", "any"][fold as usize]), self.items(list));
        quote!(__csp::Totals::#function({ let mut list = __csp::Totals::new(); #items list }))
    }

    fn branch(self, whole: &Expr, parts: [&Expr; 3], value: fn(Self, &Expr) -> TokenStream) -> TokenStream {
        if self == Self::Data
            && let Some(arms) = rust::arms(whole, |_, then| bare(value(self, then)))
        {
            return quote!((#arms));
        }
        let [condition, then, otherwise] = parts;
        let (truth, then, otherwise) = (self.decision(condition), value(self, then), value(self, otherwise));
        if condition.is_data {
            quote!((if #truth { #then } else { #otherwise }))
        } else {
            quote!((match (#truth, #then, #otherwise) { (true, then, _) => then, (false, _, otherwise) => otherwise }))
        }
    }

    /// The truth of something that decides whether later parts are on the tape at all.
    fn decision(self, expr: &Expr) -> TokenStream {
        if self.reads(expr) { quote!(data.flag()) } else { self.truth(expr) }
    }

    /// A `bool`, as one token tree or a chain of calls.
    pub fn truth(self, expr: &Expr) -> TokenStream {
        if expr.literal().is_none() && (self.reads(expr) || !expr.is_logical()) {
            let int = self.int(expr);
            return quote!(#int.is_true()?);
        }
        self.after_locals(expr, self.logical(expr))
    }

    fn logical(self, expr: &Expr) -> TokenStream {
        match &*expr.kind {
            Kind::Literal(value) => {
                let truth = *value != 0;
                quote!(#truth)
            }
            Kind::Compare(comparison, a, b) => {
                if let (Self::Data, Kind::Place(left), Kind::Place(right), Type::Unknown, [], []) =
                    (self, &*a.kind, &*b.kind, &a.ty, &a.locals[..], &b.locals[..])
                {
                    let [left, right] = [left, right].map(|side| rust::comparand(side, side.steps.len()));
                    return rust::compare(&left, *comparison, &right);
                }
                let (test, a, b) =
                    (format_ident!("{}", format!("{comparison:?}").to_lowercase()), self.int(a), bare(self.int(b)));
                quote!(#a.compare(i128::#test, #b)?)
            }
            Kind::In(value, set) => {
                let (value, set) = (self.int(value), if self == Self::Data { runs(set) } else { quote!(data.runs()) });
                quote!(#value.is_in(&#set)?)
            }
            Kind::Among(value, list) => {
                let (value, list) = (self.int(value), self.list(list));
                quote!(#value.is_among(&#list)?)
            }
            Kind::Between(value, lo, hi) => {
                let (value, lo, hi) = (self.int(value), self.int(lo), self.int(hi));
                quote!(#value.is_between(#lo, #hi)?)
            }
            Kind::Defined(shared) => {
                let slot = shared.slot;
                quote!(__csp::Int::all_defined(values.shared(#slot)).is_some())
            }
            Kind::Not(operand) => {
                let operand = self.truth(operand);
                quote!((!#operand))
            }
            Kind::And(operands) => self.connective(false, operands),
            Kind::Or(operands) => self.connective(true, operands),
            Kind::Fold(fold, list) => self.fold(*fold, list),
            Kind::If(condition, then, otherwise) => self.branch(expr, [condition, then, otherwise], Self::truth),
            Kind::Global(global, arguments) => {
                let (name, names) = (
                    format_ident!("{}", global.name),
                    global.parameters.iter().map(|parameter| format_ident!("{}", parameter.0)),
                );
                let names: Vec<_> = names.collect();
                let values = arguments.iter().map(|argument| match argument {
                    Argument::One(expr) => self.int(expr).into_iter().chain(quote!(.value())).collect(),
                    Argument::List(list) => {
                        let list = self.list(list);
                        quote!(__csp::Int::all_defined(&#list))
                    }
                    Argument::Rows(_) | Argument::Table(_) => quote!(__csp::Some(data.rows())),
                });
                let passed = arguments.iter().zip(&names).map(|(argument, name)| {
                    if matches!(argument, Argument::One(_)) { quote!(#name) } else { quote!(&#name) }
                });
                let patterns = names.iter().map(|name| quote!(__csp::Some(#name)));
                quote!((match (#(#values,)*) { (#(#patterns,)*) => __csp::meaning::#name(#(#passed),*), _ => false }))
            }
            Kind::Holds(function, arguments) => super::holds::evaluate(function, arguments),
            Kind::Call(target, arguments) => {
                let (callee, arguments) = (target.checked(), arguments.iter().map(|argument| self.list(argument)));
                quote!(__csp::call_holds::<#callee>(&[#(#arguments),*], data)?)
            }
            _ => quote!(false),
        }
    }

    fn connective(self, is_or: bool, operands: &[Expr]) -> TokenStream {
        if operands.len() <= 8 && !operands.iter().any(|operand| operand.is_data) {
            let truths = operands.iter().map(|operand| self.truth(operand));
            return if is_or { quote!((#(#truths)|*)) } else { quote!((#(#truths)&*)) };
        }
        let steps = operands.iter().map(|operand| {
            let (truth, join) = (self.decision(operand), if is_or { quote!(|=) } else { quote!(&=) });
            if operand.is_data { quote!(if #truth == #is_or { break #is_or; }) } else { quote!(truth #join #truth;) }
        });
        // A `loop` to break out of, since nested labels draw a warning.
        quote!((loop { let mut truth = !#is_or; #(#steps)* break truth; }))
    }

    /// A `Vec<Int>`.
    pub fn list(self, list: &List) -> TokenStream {
        if let [Item::Many(place, _)] = list.items.as_slice()
            && !place.is_data()
        {
            return quote!(values.array(data));
        }
        let items = self.items(list);
        quote!({ let mut list = __csp::Vec::<__csp::Int>::new(); #items list })
    }

    fn items(self, list: &List) -> TokenStream {
        let numbers = quote!(list.extend(data.numbers().map(__csp::Int::Value)););
        if self == Self::Solution && list.is_numbers() {
            return numbers;
        }
        let item = |item: &Item| match item {
            Item::One(expr) => {
                let value = bare(self.int(expr));
                quote!(list.push(#value);)
            }
            Item::Many(place, _) if !place.is_data() => quote!(list.extend(values.array(data));),
            Item::Shared(shared) => {
                let slot = shared.slot;
                quote!(list.extend(values.shared(#slot).iter().copied());)
            }
            Item::Guarded(guarded) => {
                let (locals, guard) = (locals::evaluate(&guarded.locals), self.truth(&guarded.guard));
                let inner = self.items(&guarded.list);
                quote!({ #locals let (is_there, before) = (#guard, list.len()); #inner if !is_there { list.truncate(before); } })
            }
            Item::Local(_) if self == Self::Solution => TokenStream::new(),
            Item::Local(local) => local.binding(),
            Item::Many(..) | Item::Range(..) | Item::Set(_) if self == Self::Solution => numbers.clone(),
            Item::Many(..) | Item::Range(..) | Item::Set(_) => {
                let runs = runs_of(item, list);
                quote!(__csp::Runs::spell(&#runs, &mut list)?;)
            }
            Item::Generator(clauses, inner) if self == Self::Data => {
                rust::generator(clauses, self.items(inner), rust::plain_loop)
            }
            Item::Generator(_, inner) => {
                let inner = self.items(inner);
                quote!(while data.flag() { #inner })
            }
        };
        list.items.iter().map(item).collect()
    }
}

/// The `Runs` of a leaf or a range in `list`.
pub fn runs_of(item: &Item, list: &List) -> TokenStream {
    let add = add_runs(item, &list.ty);
    quote!({ let mut runs = __csp::Runs::new(); #add runs })
}

/// The `Runs` of a set of data.
pub fn runs(set: &List) -> TokenStream {
    let items = set.items.iter().map(|item| add_runs(item, &set.ty));
    quote!({ let mut runs = __csp::Runs::new(); #(#items)* runs })
}

fn add_runs(item: &Item, ty: &Type) -> TokenStream {
    let int = |expr: &Expr| bare(Evaluator::Data.int(expr));
    match item {
        Item::One(expr) => {
            let value = int(expr);
            quote!(runs.value(#value)?;)
        }
        Item::Many(place, tokens) => {
            let kind = kind(ty);
            let members = |leaf| quote_spanned!(at(tokens)=> runs.members::<#kind, _>(&#leaf)?;);
            let test =
                matches!(ty, Type::Bool).then(|| callee::test(place, members, |truth| quote!(runs.value(#truth)?;)));
            test.flatten().map_or_else(|| members(rust::numbers(place)), |test| quote!(#test;))
        }
        Item::Set(name) => quote!(runs.append(&#name)?;),
        Item::Local(local) => local.binding(),
        Item::Shared(_) | Item::Guarded(_) => unreachable!("it is no data"),
        Item::Range(lo, hi) => {
            let (lo, hi) = (optional(lo.as_ref().map(int)), optional(hi.as_ref().map(int)));
            quote!(runs.range(#lo, #hi)?;)
        }
        Item::Generator(clauses, inner) => {
            let body = inner.items.iter().map(|item| add_runs(item, &inner.ty)).collect();
            rust::generator(clauses, body, |pattern, items, body| quote!(for #pattern in runs.over(#items) { #body }))
        }
    }
}
