//! A model's statements: what each does in `new`, how it is posted, and how it is checked.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::evaluator::Evaluator;
use super::families::Link;
use super::post::{Poster, scoped};
use super::tokens::{at, bare, cfgs, unblocked};
use super::types::layout;
use super::{declare, locals, record, rust, values};
use crate::plan::formula::Source;
use crate::resolve::{Arm, Expr, Label, List, Local, Model, Split, Statement, StatementKind, Value};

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
    /// How many `if`s on variables are around the statement at hand.
    pub guards: usize,
}

fn number(site: usize) -> Literal {
    Literal::usize_unsuffixed(site)
}

impl Statements<'_> {
    /// The body of `new` for these statements.
    pub fn block(&mut self, statements: &[Statement]) -> TokenStream {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    pub(super) fn read(&mut self, site: usize, holds: TokenStream, post: impl FnOnce(&mut Poster) -> TokenStream) {
        self.poster.line = self.model.sites[site].span.start().line;
        let post = post(&mut self.poster);
        self.poster.propagate = None;
        self.readings.push(Reading { site, post, holds: bare(holds), notes: std::mem::take(&mut self.poster.notes) });
    }

    /// A statement with its weight and its label.
    fn statement(&mut self, statement: &Statement) -> TokenStream {
        let (cfgs, site, mut body) =
            (cfgs(&statement.attributes), number(statement.site), self.bare_statement(statement));
        if let Some(label) = statement.label.as_ref().map(label) {
            body = quote!(#cfgs { data.at(#site); #label } #body #cfgs { data.leave(); });
        }
        let Some((name, weight)) = &statement.weight else { return body };
        let weight = bare(Evaluator::Data.int(weight));
        quote!(#cfgs { data.at(#site); let #name = __csp::Weight::new(#weight)?; #body })
    }

    fn bare_statement(&mut self, statement: &Statement) -> TokenStream {
        let (attributes, site, model) = (&statement.attributes, number(statement.site), self.model);
        let bind = |fields: &[usize], body| declare::bind(model, fields, &cfgs(attributes), &quote!({ #body }));
        let body = match &statement.kind {
            StatementKind::Declare { fields, lengths, domain } => {
                let body = declare::rectangles(model, fields, lengths, domain.as_ref());
                return bind(fields, quote!(data.at(#site); #body));
            }
            StatementKind::Compound { fields, extent, given } => {
                let body = declare::compounds(model, fields, extent, given);
                return bind(fields, quote!(data.at(#site); #body));
            }
            StatementKind::Define { field, lengths, value } => {
                self.define(statement.site, value);
                let body = declare::defined(model, *field, lengths, &record::counted(value));
                return bind(&[*field], quote!(data.constraint(#site); #body));
            }
            StatementKind::Closure(captures) => return values::closure(captures, &cfgs(attributes)),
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
                let begin = locals.iter().any(Local::is_posted).then(|| {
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
            StatementKind::Constraint { expr, weight: Some(weight), propagate, .. } => {
                self.poster.propagate = *propagate;
                self.soft(statement.site, expr, weight)
            }
            StatementKind::Constraint { expr, weight: None, propagate, guarded } => {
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
                self.implication(statement.site, condition, [then, otherwise])
            }
            StatementKind::Objective { maximize, members } => self.objective(statement.site, *maximize, members),
            StatementKind::Penalty { name, was_early } => self.penalty(statement.site, name, *was_early),
            StatementKind::EarlyPenalty(name) => self.early_penalty(statement.site, name),
            StatementKind::LeastPenalty(name) => self.least_penalty(statement.site, name),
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

    /// An `if` on variables. One that has only constraints in it may be a formula as a whole.
    fn implication(&mut self, site: usize, condition: &Expr, branches: [&[Statement]; 2]) -> TokenStream {
        let (truth, link) =
            (Evaluator::Solution.truth(condition), if self.guards > 0 { Link::If } else { Link::Always });
        let [then, otherwise] = branches.map(|body| body.iter().map(bare_constraint).collect::<Option<Vec<_>>>());
        let (constraints, mut is_whole) = (then.zip(otherwise).map(<[_; 2]>::from), false);
        self.read(site, quote!({ let truth = #truth; values.name(&[__csp::Int::from_bool(truth)]) }), |poster| {
            let guard = |poster: &mut Poster| {
                let atom = poster.reified(condition);
                poster.note("a guard");
                quote!(let atom = #atom; builder.name_boolean(atom);)
            };
            let offer = constraints.as_ref().and_then(|it| poster.offer(Source::Statement(condition, it), link));
            let Some(offer) = offer else { return guard(poster) };
            is_whole = true;
            let count = number(branches.iter().map(|body| body.len()).sum());
            poster.or_else(offer, &quote!(builder.skip_constraints(#count)), guard)
        });
        (self.poster.is_decomposing, self.guards) = (is_whole, self.guards + 1);
        let (site, mut body) = (number(site), TokenStream::new());
        for (truth, statements) in [true, false].into_iter().zip(branches).filter(|branch| !branch.1.is_empty()) {
            let statements = self.block(statements);
            body.extend(quote!(data.enter(#site); data.branch(condition, #truth); { #statements } data.leave();));
        }
        (self.poster.is_decomposing, self.guards) = (false, self.guards - 1);
        let record = record::expr(condition);
        quote!(data.auxiliary(#site); #record let condition: __csp::Ref = data.name(&[])?; #body)
    }

    /// Names the values of a defined variable, which must all be defined.
    fn define(&mut self, site: usize, list: &List) {
        let values = Evaluator::Solution.list(list);
        self.read(site, quote!({ let list = #values; values.name(&list) }), |poster| {
            let xs = poster.vars(list);
            quote! {
                builder.want_true_bounds();
                let scope = builder.open(goal);
                for x in (#xs) { builder.name_integer(x, __csp::Atom::TRUE); }
                builder.close(scope, __csp::Atom::TRUE);
            }
        });
    }

    /// The Rust value that a `let` binds or a `for` runs over.
    fn value(&mut self, value: &Value, ty: Option<&syn::Type>) -> TokenStream {
        values::value(value, ty, &mut |site, list, is_list| {
            let values = Evaluator::Solution.list(list);
            self.read(site, quote!({ let list = #values; values.name(&list) }), |poster| name_each(poster, list));
            let (site, count, layout) = (number(site), record::counted(list), layout(is_list.into()));
            quote!({ data.auxiliary(#site); let count = #count; data.name::<#layout>(&[count])? })
        })
    }
}

/// The Boolean of a statement that is a hard constraint and nothing more.
fn bare_constraint(statement: &Statement) -> Option<&Expr> {
    let StatementKind::Constraint { expr, weight: None, propagate: None, .. } = &statement.kind else { return None };
    Some(expr).filter(|_| statement.attributes.is_empty() && statement.label.is_none() && statement.weight.is_none())
}

/// Begins a label, and notes its values.
fn label(Label { site, arguments, placeholders }: &Label) -> TokenStream {
    let names: Vec<_> =
        arguments.iter().enumerate().map(|(n, it)| format_ident!("value{n}", span = at(&it.expr))).collect();
    let notes = placeholders.iter().map(|(position, format)| match (&names[*position], format) {
        (name, Some(format)) => quote!(data.note_formatted(::core::format_args!(#format, #name));),
        (name, None) => quote_spanned!(name.span()=> __csp::show!(data, #name);),
    });
    let (site, values) = (number(*site), arguments.iter().map(rust::exact_value));
    quote!(match (#(&(#values),)*) { (#(#names,)*) => { data.enter(#site); data.iterate(); #(#notes)* } })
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
    let number = name(quote!((builder.constant(number)?, __csp::Atom::TRUE)));
    let each = poster.each(list, &mut one, &|x| name(scoped(&x)), &number);
    quote!(builder.want_true_bounds(); #each)
}
