//! A model's statements: what each does in `new`, how it is posted, and how it is checked.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::evaluate::runs;
use super::evaluator::Evaluator;
use super::families::Link;
use super::leaf::optional;
use super::post::{Poster, scoped};
use super::tokens::{at, bare, cfgs, unblocked};
use super::types::layout;
use super::{locals, record, rust};
use crate::resolve::{Arm, Expr, Field, List, Model, Split, Statement, StatementKind, Type, Value};

/// The code for one site that the tape can name.
pub struct Reading {
    pub site: usize,
    /// Statements that post it.
    pub post: TokenStream,
    /// An expression for whether it holds.
    pub holds: TokenStream,
    /// What it was compiled to.
    pub notes: Vec<String>,
}

pub struct Statements<'a> {
    pub model: &'a Model,
    pub poster: Poster,
    pub readings: Vec<Reading>,
}

fn number(site: usize) -> Literal {
    Literal::usize_unsuffixed(site)
}

impl Statements<'_> {
    /// The body of `new` for these statements.
    pub fn block(&mut self, statements: &[Statement]) -> TokenStream {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn read(&mut self, site: usize, holds: TokenStream, post: impl FnOnce(&mut Poster) -> TokenStream) {
        self.poster.line = self.model.sites[site].span.start().line;
        let post = post(&mut self.poster);
        self.poster.propagate = None;
        self.readings.push(Reading { site, post, holds: bare(holds), notes: std::mem::take(&mut self.poster.notes) });
    }

    fn statement(&mut self, statement: &Statement) -> TokenStream {
        let (attributes, site) = (&statement.attributes, number(statement.site));
        let body = match &statement.kind {
            StatementKind::Declare { fields, lengths, domain } => {
                let (lengths, domain) = (self::lengths(lengths), optional(domain.as_ref().map(runs)));
                let declare = |&field: &usize| {
                    declaration(self.model, &self.model.fields[field], &quote!(declare), &quote!(domain.as_ref()))
                };
                let (cfgs, names) = (cfgs(attributes), fields.iter().map(|&field| &self.model.fields[field].name));
                let declarations = fields.iter().map(declare);
                return quote! {
                    #cfgs
                    let (#(#names,)*) = {
                        data.at(#site);
                        #lengths
                        let domain: ::core::option::Option<__csp::Runs> = #domain;
                        (#(#declarations,)*)
                    };
                };
            }
            StatementKind::Define { field, lengths, value } => {
                let field = &self.model.fields[*field];
                self.define(statement.site, value);
                let (cfgs, name, count) = (cfgs(attributes), &field.name, record::counted(value));
                let (lengths, declaration) =
                    (self::lengths(lengths), declaration(self.model, field, &quote!(define), &quote!(count)));
                return quote!(#cfgs let #name = { data.constraint(#site); #lengths let count = #count; #declaration };);
            }
            StatementKind::Let { pattern, ty, value, otherwise } => {
                let otherwise = otherwise
                    .as_ref()
                    .map(|body| self.block(body))
                    .map(|body| quote_spanned!(at(pattern)=> else { #body }));
                let (value, ty) = (self.value(value, ty.as_deref()), ty.as_ref().map(|ty| quote!(: #ty)));
                return quote!(data.at(#site); #(#attributes)* let #pattern #ty = #value #otherwise;);
            }
            StatementKind::Match { value, arms } => {
                let arms = arms.iter().map(|Arm { pattern, guard, body }| (pattern, guard.as_ref(), self.block(body)));
                let matching = rust::matching(value, arms.collect());
                quote!(data.enter(#site); #matching data.leave();)
            }
            StatementKind::Subject { locals, body } => {
                let begin = locals::shared(locals).next().map(|_| {
                    let shared = locals::evaluate(locals);
                    self.read(statement.site, quote!({ #shared true }), |poster| poster.share(locals));
                    quote!(data.subject(#site);)
                });
                let body = rust::after(locals, self.block(body));
                quote!(data.enter(#site); #begin { #body }; data.leave();)
            }
            StatementKind::Jump { keyword, branches } => {
                let leaves = std::iter::repeat_n(quote!(data.leave();), *branches);
                quote!(#(#leaves)* #keyword;)
            }
            StatementKind::Constraint { expr, propagate, guarded } => {
                self.poster.propagate = *propagate;
                self.read(statement.site, Evaluator::Solution.truth(expr), |poster| {
                    let truth = unblocked(poster.constraint(expr, if *guarded { Link::If } else { Link::Always }));
                    quote!(#truth;)
                });
                let record = record::expr(expr);
                quote!(data.constraint(#site); #record)
            }
            StatementKind::For { pattern, iterator, body } => {
                let iterator = match iterator {
                    Value::Rust(rust) => {
                        let items = rust::iterator(rust);
                        quote!(data.over(#items))
                    }
                    _ => self.value(iterator, None),
                };
                let (body, names) = (self.block(body), &self.model.sites[statement.site].names);
                quote! {
                    data.enter(#site);
                    for #pattern in #iterator {
                        data.iterate();
                        #(__csp::note!(data, #names);)*
                        #body
                    }
                    data.leave();
                }
            }
            StatementKind::If { condition, then, otherwise } => {
                let (condition, then, otherwise) =
                    (rust::condition(condition), self.block(then), self.block(otherwise));
                let otherwise = (!otherwise.is_empty()).then(|| quote!(else { #otherwise }));
                quote!(data.enter(#site); if #condition { #then } #otherwise data.leave();)
            }
            StatementKind::Implication { condition, then, otherwise } => {
                let truth = Evaluator::Solution.truth(condition);
                self.read(
                    statement.site,
                    quote!({ let truth = #truth; values.name(&[__csp::Int::from_bool(truth)]) }),
                    |poster| {
                        let atom = poster.reified(condition);
                        poster.note("a guard");
                        quote!(let atom = #atom; builder.name_boolean(atom);)
                    },
                );
                let branches = [(true, then), (false, otherwise)]
                    .into_iter()
                    .filter(|branch| !branch.1.is_empty())
                    .map(|(truth, body)| {
                        let body = self.block(body);
                        quote!(data.enter(#site); data.branch(condition, #truth); { #body } data.leave();)
                    });
                let (branches, record) = (branches.collect::<TokenStream>(), record::expr(condition));
                quote!(data.auxiliary(#site); #record let condition: __csp::Ref = data.name(&[])?; #branches)
            }
            StatementKind::Objective { maximize, value } => {
                let int = Evaluator::Solution.int(value);
                self.read(statement.site, quote!({ #int; true }), |poster| {
                    let value = poster.partial(value);
                    poster.note("the objective");
                    quote!(let (value, defined) = #value; builder.optimize(value, defined, #maximize);)
                });
                let record = record::expr(value);
                quote!(data.auxiliary(#site); #record)
            }
            StatementKind::Search { vars, order, split } => {
                let (list, order) = (Evaluator::Solution.list(vars), format_ident!("{order}"));
                let split = match split {
                    Split::BuiltIn(variant) => {
                        let variant = format_ident!("{variant}");
                        quote!(__csp::Split::#variant)
                    }
                    Split::Rule(name) => {
                        let split = self.poster.rules.split(name);
                        quote!(__csp::Split::Rule(#split::branch))
                    }
                };
                self.read(statement.site, quote!({ #list; true }), |poster| {
                    let xs = poster.vars(vars);
                    let xs = if vars.is_partial() { scoped(&xs).into_iter().chain(quote!(.0)).collect() } else { xs };
                    poster.note("a phase of the search");
                    quote!(let xs = #xs; builder.search(xs, __csp::Order::#order, #split);)
                });
                let record = record::in_any_order(vars);
                quote!(data.auxiliary(#site); #record)
            }
        };
        if attributes.is_empty() && !matches!(statement.kind, StatementKind::Implication { .. }) {
            body
        } else {
            quote!(#(#attributes)* { #body })
        }
    }

    /// Names the values of a defined variable, which must all be defined.
    fn define(&mut self, site: usize, list: &List) {
        let values = Evaluator::Solution.list(list);
        self.read(site, quote!({ let list = #values; values.name(&list) }), |poster| {
            let xs = poster.vars(list);
            quote! {
                let scope = builder.open(goal);
                for x in (#xs) { builder.name_integer(x, __csp::Atom::TRUE); }
                builder.close(scope, __csp::Atom::TRUE);
            }
        });
    }

    /// The Rust value that a `let` binds or a `for` runs over.
    fn value(&mut self, value: &Value, ty: Option<&syn::Type>) -> TokenStream {
        match value {
            Value::Rust(rust) => rust::bound(rust, ty.is_some()),
            Value::Number(expr) if matches!(expr.ty, Type::Bool) => Evaluator::Data.truth(expr),
            Value::Number(expr) => {
                let own = if let Type::Named { path, .. } = &expr.ty { quote!(#path) } else { quote!(i64) };
                let (int, ty) = (Evaluator::Data.int(expr), ty.map_or(own, |ty| quote!(#ty)));
                quote!(#int.to::<#ty>()?)
            }
            Value::Numbers(list) => {
                let item = match (&list.ty, ty) {
                    (_, Some(_)) => quote!(_),
                    (Type::Bool, _) => quote!(bool),
                    (Type::Named { path, .. }, _) => quote!(#path),
                    _ => quote!(i64),
                };
                let list = Evaluator::Data.list(list);
                quote!(__csp::Int::to_vec::<#item>(&#list)?)
            }
            Value::Alias(locals, place) => rust::after(locals, rust::place(place)),
            Value::Array(values) => {
                let values: Vec<_> = values.iter().map(|value| self.value(value, None)).collect();
                quote!([#(#values),*])
            }
            Value::Tuple(values) => {
                let values: Vec<_> = values.iter().map(|value| self.value(value, None)).collect();
                quote!((#(#values),*))
            }
            Value::Named { site, list, is_list } => {
                let values = Evaluator::Solution.list(list);
                self.read(*site, quote!({ let list = #values; values.name(&list) }), |poster| name_each(poster, list));
                let (site, count, layout) = (number(*site), record::counted(list), layout((*is_list).into()));
                quote!({ data.auxiliary(#site); let count = #count; data.name::<#layout>(&[count])? })
            }
        }
    }
}

/// Gives each item of a list a reference, without insisting that it is defined.
fn name_each(poster: &mut Poster, list: &List) -> TokenStream {
    let name = |partial: TokenStream| quote!({ let (x, defined) = #partial; builder.name_integer(x, defined); });
    let mut one = |poster: &mut Poster, expr: &Expr| {
        if !expr.is_logical() {
            return name(poster.partial(expr));
        }
        let atom = poster.reified(expr);
        quote!({ let atom = #atom; builder.name_boolean(atom); })
    };
    poster.each(list, &mut one, &|x| name(scoped(&x)), &name(quote!((builder.constant(number)?, __csp::Atom::TRUE))))
}

/// The statement that binds `lengths`.
fn lengths(lengths: &[Expr]) -> TokenStream {
    let (count, lengths) = (lengths.len(), lengths.iter().map(|length| bare(Evaluator::Data.int(length))));
    quote!(let lengths: [__csp::Int; #count] = [#(#lengths),*];)
}

/// A call of the recorder's `declare` or `define`, with the local `lengths`.
fn declaration(model: &Model, field: &Field, method: &TokenStream, last: &TokenStream) -> TokenStream {
    let (name, element, layout) = (
        syn::ext::IdentExt::unraw(&field.name).to_string(),
        super::solution::element(model, field),
        layout(field.lengths.len()),
    );
    let value_type = quote_spanned!(at(&element)=> <#element as __csp::Value>::TYPE);
    quote!(data.#method::<#layout>(#name, #value_type, &lengths, #last)?)
}
