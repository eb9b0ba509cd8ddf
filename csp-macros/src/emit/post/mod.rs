//! The code that reads an expression from the tape and posts it.
//!
//! It has `families`, `data` and `builder` in scope. Operands are bound to locals before the call
//! that takes them, because they use `builder` too.

mod integers;
mod lists;

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::families::{Families, Link, Relation};
use crate::emit::tokens::unblocked;
use crate::plan::formula::{Callees, Source};
use crate::plan::linear::{self, Term};
use crate::resolve::{Argument, Expr, Fold, Kind, List, Propagate, Target, Type};
use crate::syntax::{Comparison, text};

/// Posts the statements of one item.
#[derive(Default)]
pub struct Poster {
    pub families: Families,
    /// The line of the current statement.
    pub line: usize,
    /// What the current statement asks for.
    pub propagate: Option<Propagate>,
    /// What the current statement has been compiled to.
    pub notes: Vec<String>,
    pub rules: Rc<super::Rules>,
    /// What a formula may take in.
    pub callees: Rc<Callees>,
    /// Whether a caller may put a guard on what is posted as if it had none.
    pub may_be_guarded: bool,
    /// Whether the code at hand stands in for a formula, and so gets none.
    pub is_decomposing: bool,
    /// The parts that the formulas around it have posted.
    pub parts: Vec<Part>,
    /// How much code the item's formulas have so far.
    pub rule_statements: usize,
}

/// An expression that was posted as an operand of a formula, into the local `name`.
pub struct Part {
    pub expr: *const Expr,
    pub name: Ident,
    pub is_boolean: bool,
}

impl Poster {
    pub fn new(context: &super::Context<'_>) -> Self {
        Self { rules: context.rules.clone(), callees: context.callees.clone(), ..Self::default() }
    }

    /// `posted`, or the same with a word to the rules if they have an interest in it.
    fn telling_rules(&mut self, told: Option<TokenStream>, posted: TokenStream) -> TokenStream {
        told.inspect(|_| self.note("known to the rules")).unwrap_or(posted)
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// The `Atom` that holds exactly if `expr` does.
    pub fn reified(&mut self, expr: &Expr) -> TokenStream {
        let truth = self.truth(expr, Link::Iff);
        if matches!(*expr.kind, Kind::Place(_)) && !expr.is_data {
            return quote!(builder.atom(data.reference()));
        }
        let truth = unblocked(truth);
        quote!({ let goal = __csp::Goal::Reified; #truth })
    }

    /// Posts `expr` towards `goal`, which is in scope and which `link` foretells. Gives an `Atom`.
    pub fn truth(&mut self, expr: &Expr, link: Link) -> TokenStream {
        if let Some(atom) = self.posted_part(expr, true) {
            return quote!({ let atom = #atom; builder.literal(goal, atom) });
        }
        // What is posted as a number has its locals among its terms.
        let is_logic = expr.is_logical() || matches!(*expr.kind, Kind::If(..));
        let shared = self.share(if is_logic { &expr.locals } else { &[] });
        // A conjunction that must hold gains nothing as a whole, and a named constraint has rules of its own for that.
        let is_whole = match *expr.kind {
            Kind::And(_) | Kind::Fold(Fold::All, _) | Kind::Call(..) => link == Link::Iff,
            Kind::Or(_) | Kind::Fold(Fold::Any, _) | Kind::Not(_) | Kind::If(..) | Kind::Among(..) => true,
            _ => false,
        };
        let truth = match is_whole {
            true => self.compiled(Source::Boolean(expr), link, |this| this.logic(expr, link)),
            false => self.logic(expr, link),
        };
        if shared.is_empty() { truth } else { quote!({ #shared #truth }) }
    }

    fn logic(&mut self, expr: &Expr, link: Link) -> TokenStream {
        if let Some(posted) = self.constructive(expr, link) {
            return posted;
        }
        let posted = match &*expr.kind {
            _ if expr.is_data => {
                let number = self.number(expr);
                return quote!({ let truth = __csp::Atom::constant(#number); builder.literal(goal, truth) });
            }
            Kind::Place(_) => {
                return quote!({
                    let atom = builder.atom(data.reference());
                    builder.literal(goal, atom)
                });
            }
            Kind::Defined(shared) => {
                let slot = shared.slot;
                return quote!({ let defined = builder.partial_shared(#slot).1; builder.literal(goal, defined) });
            }
            Kind::Not(operand) => {
                let atom = self.reified(operand);
                return quote!({ let atom = #atom; builder.literal(goal, !atom) });
            }
            Kind::And(operands) => return self.connective(false, operands, link),
            Kind::Or(operands) => return self.connective(true, operands, link),
            Kind::Fold(fold @ (Fold::All | Fold::Any), list) => {
                let (link, join) =
                    if *fold == Fold::All { (link, quote!(all)) } else { (Link::Iff, self.disjunction(link)) };
                let atoms = self.atoms(list, link);
                return quote!({ let atoms = #atoms; builder.#join(goal, atoms) });
            }
            Kind::If(condition, then, otherwise) => return self.conditional(condition, then, otherwise, link),
            Kind::Compare(comparison, a, b) => {
                self.compiled(Source::Boolean(expr), link, |this| this.comparison(expr, *comparison, a, b, link))
            }
            Kind::In(value, _) => {
                self.note("membership");
                let value = self.var(value);
                quote!({ let x = #value; builder.member(goal, x, &data.runs().to_set()) })
            }
            Kind::Among(value, list) => {
                self.note("a clause of equalities");
                let (value, list) = (self.var(value), self.vars(list));
                quote!({ let (x, candidates) = (#value, #list); builder.among(goal, x, &candidates)? })
            }
            Kind::Between(value, lo, hi) => {
                self.note("two linear inequalities");
                // The value before an excluded end may be beyond the limit, so it gets no variable.
                let (value, lo, inclusive) = (self.var(value), self.var(lo), hi.successor().is_none());
                let hi = match hi.successor() {
                    // The tape has data as one number, which is the last value.
                    Some(_) if hi.is_data => quote!({
                        let last = builder.number(data);
                        builder.constant(last.saturating_add(1))?
                    }),
                    end => self.var(end.unwrap_or(hi)),
                };
                quote!({ let (x, lo, hi) = (#value, #lo, #hi); builder.between(goal, x, lo, hi, #inclusive)? })
            }
            Kind::Global(global, arguments) => self.global(global, arguments),
            Kind::Holds(function, arguments) => self.holds(expr, function, arguments),
            Kind::Call(target, arguments) if expr.is_logical() => {
                let (callee, (field, operands)) = (target.checked(), self.arguments(target, arguments));
                let posted = quote!(<#callee as __csp::Definition>::post(&mut families.#field, goal, &arguments, data, builder)?);
                let posted = self.telling_rules(self.rules.call(&target.path, arguments.len(), &posted), posted);
                quote!({ #operands #posted })
            }
            _ => {
                let x = self.var(expr);
                quote!({ let x = #x; builder.literal(goal, x.ge(1)) })
            }
        };
        // A trace spells a comparison out from its terms.
        let posted = if link == Link::Iff && !matches!(*expr.kind, Kind::Compare(..)) {
            let text = text(expr.tokens.clone());
            quote!({ let truth = #posted; builder.caption_truth(truth, #text) })
        } else {
            posted
        };
        let posted = if expr.is_partial || expr.kind.has_partial_operand() {
            quote!({ let scope = builder.open(goal); let truth = #posted; builder.close(scope, truth) })
        } else {
            posted
        };
        self.telling_rules(self.rules.comparison(expr, &posted), posted)
    }

    /// The field with a callee's families, and the statements that bind `arguments`.
    fn arguments(&mut self, target: &Target, arguments: &[List]) -> (Ident, TokenStream) {
        let path = &target.path;
        self.note(format!("a call of `{}`", text(quote!(#path))));
        let field = self.families.callee(&target.checked());
        let arguments: Vec<_> = arguments.iter().map(|argument| self.vars(argument)).collect();
        let statements = quote! {
            let mark = builder.mark();
            let arguments = [#(#arguments),*];
            builder.note_arguments(mark, &arguments);
        };
        (field, statements)
    }

    /// Whether a Boolean that is data holds.
    fn number(&self, expr: &Expr) -> TokenStream {
        match expr.literal().map(|value| value != 0) {
            Some(truth) => quote!(#truth),
            None => quote!(data.number().is_true()?),
        }
    }

    /// The builder's method for a disjunction.
    fn disjunction(&mut self, link: Link) -> TokenStream {
        if self.propagate == Some(Propagate::Split) && link != Link::Iff {
            self.note("a clause, on whose disjuncts search branches first");
            quote!(split_cases)
        } else {
            self.note("a clause");
            quote!(any)
        }
    }

    fn connective(&mut self, is_or: bool, operands: &[Expr], link: Link) -> TokenStream {
        let mut steps = TokenStream::new();
        for operand in operands {
            let atom = match (operand.is_data, is_or) {
                (true, _) => {
                    steps
                        .extend(quote!(if data.flag() == #is_or { atoms.push(__csp::Atom::constant(#is_or)); break; }));
                    continue;
                }
                (false, true) => self.reified(operand),
                (false, false) => self.truth(operand, link),
            };
            steps.extend(quote!(atoms.push(#atom);));
        }
        let steps = if operands.iter().any(|operand| operand.is_data) { quote!(loop { #steps break; }) } else { steps };
        let join = if is_or { self.disjunction(link) } else { quote!(all) };
        quote!({ let mut atoms = __csp::Vec::new(); #steps builder.#join(goal, atoms) })
    }

    fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr, link: Link) -> TokenStream {
        if condition.is_data {
            let (then, otherwise) = (unblocked(self.truth(then, link)), unblocked(self.truth(otherwise, link)));
            return quote!(if data.flag() { #then } else { #otherwise });
        }
        let link = if link == Link::Iff { link } else { Link::If };
        let (condition, then, otherwise) =
            (self.reified(condition), unblocked(self.truth(then, link)), unblocked(self.truth(otherwise, link)));
        quote!({
            let condition = #condition;
            let then = { let goal = builder.under(goal, condition); #then };
            let otherwise = { let goal = builder.under(goal, !condition); #otherwise };
            builder.either(goal, condition, then, otherwise)
        })
    }

    fn global(&mut self, global: &crate::resolve::Global, arguments: &[Argument]) -> TokenStream {
        let (consistency, plan) = match (self.propagate, global.name) {
            (Some(Propagate::Bounds), "all_different") => {
                (quote!(Bounds), "disequalities, and Hall intervals for the bounds")
            }
            (Some(Propagate::Domain), "all_different") => {
                (quote!(Domain), "disequalities, and a matching for the domains")
            }
            (Some(Propagate::Value), _) => (quote!(Value), global.plan),
            (Some(Propagate::Bounds), _) => (quote!(Bounds), global.plan),
            (Some(Propagate::Domain), _) => (quote!(Domain), global.plan),
            _ => (quote!(Default), global.plan),
        };
        if let [Argument::List(list)] = arguments
            && list.guard().is_some()
        {
            self.note("all_different of those that are there: at most one takes each value");
            let members = self.members(list);
            let posted = quote!(builder.all_different_among(goal, __csp::Consistency::#consistency, &members)?);
            let posted = self.telling_rules(self.rules.different_members(&posted), posted);
            return quote!({ let members = #members; #posted });
        }
        self.note(format!("{}: {plan}", global.name.trim_end_matches("_of")));
        let names: Vec<_> = global.parameters.iter().map(|parameter| format_ident!("{}", parameter.0)).collect();
        let has_tasks = global.parameters[0].1 == crate::resolve::Takes::Tasks;
        let mut value = |argument: &Argument| match argument {
            Argument::One(expr) => self.var(expr),
            Argument::List(list) if has_tasks => self.members(list),
            Argument::List(list) => self.vars(list),
            Argument::Rows(_) | Argument::Table(_) => quote!(data.rows()),
        };
        let values: Vec<_> = arguments.iter().map(&mut value).collect();
        let passed = arguments
            .iter()
            .zip(&names)
            .map(|(argument, name)| if matches!(argument, Argument::One(_)) { quote!(#name) } else { quote!(&#name) });
        let name = format_ident!("{}", global.name);
        let posted = quote!(builder.#name(goal, __csp::Consistency::#consistency, #(#passed),*)?);
        let posted = self.telling_rules(self.rules.global(global, &posted), posted);
        quote!({ #(let #names = #values;)* #posted })
    }

    fn comparison(&mut self, whole: &Expr, comparison: Comparison, a: &Expr, b: &Expr, link: Link) -> TokenStream {
        let is_atom = |expr: &Expr| matches!(expr.ty, Type::Bool) && !expr.is_partial;
        if matches!(comparison, Comparison::Eq | Comparison::Ne) && is_atom(a) && is_atom(b) {
            self.note("an equivalence");
            let (a, b, not) = (self.reified(a), self.reified(b), (comparison == Comparison::Ne).then(|| quote!(!)));
            return quote!({ let (a, b) = (#a, #b); builder.equivalent(goal, a, #not b) });
        }
        if comparison == Comparison::Eq
            && link == Link::Always
            && (matches!(*a.kind, Kind::Place(_)) || linear::has_result(a))
            && !a.is_data
            && linear::has_result(b)
        {
            let (target, (operands, operation)) = (self.var(a), self.operation(b));
            return quote!({
                let target = #target;
                #operands
                let result = builder.aimed(goal, target, |builder| #operation)?;
                builder.relate(goal, target, __csp::Relation::Equal, result)?
            });
        }
        let sign = if matches!(comparison, Comparison::Gt | Comparison::Ge) { -1 } else { 1 };
        let mut terms = linear::terms(sign, a);
        terms.extend(linear::terms(-sign, b));
        if matches!(comparison, Comparison::Lt | Comparison::Gt) {
            terms.push((1, Term::Literal(1)));
        }
        let relation = match comparison {
            Comparison::Eq => Relation::Equal,
            Comparison::Ne => Relation::NotEqual,
            _ => Relation::AtMost,
        };
        let sum = self.sum(&terms);
        match linear::shape(&terms) {
            Some(shape) if shape.len() < 2 => self.note("an atom, which needs no propagator"),
            Some(shape)
                if relation == Relation::NotEqual
                    && link == Link::Always
                    && shape.len() == 2
                    && shape.iter().all(|a| matches!(a, Some(1 | -1))) =>
            {
                self.note("a disequality, applied when a variable is fixed");
            }
            Some(shape) => {
                // A reified `!=` is the negation of a reified `==`.
                let kept = if relation == Relation::NotEqual && link == Link::Iff { Relation::Equal } else { relation };
                let field = self.shaped(whole, &shape, kept, link);
                return quote!({ #sum builder.compare_in(&families.#field, goal, sum, #relation)? });
            }
            None => self.note("a linear constraint of any length, by bounds"),
        }
        quote!({ #sum builder.compare(goal, sum, #relation)? })
    }

    fn shaped(&mut self, expr: &Expr, shape: &[Option<i64>], relation: Relation, link: Link) -> Ident {
        let field = self.families.linear(self.line, &text(expr.tokens.clone()), shape, relation, link);
        let terms = shape
            .iter()
            .enumerate()
            .map(|(index, a)| a.map_or_else(|| format!("a{index} * x{index}"), |a| format!("{a} * x{index}")));
        let sum = terms.collect::<Vec<_>>().join(" + ").replace("+ -", "- ").replace(" 1 * ", " ");
        let sum = sum.strip_prefix("1 * ").map_or_else(|| sum.replace("-1 * ", "-"), str::to_owned);
        let (symbol, tied) =
            (["<=", "==", "!="][relation as usize], ["", ", under a guard", ", reified"][link as usize]);
        self.note(format!("a struct for `{sum} {symbol} bound`{tied}, by bounds"));
        field
    }
}

/// `value` in a scope of its own, paired with the `Atom` that tells where it is defined.
pub fn scoped(value: &TokenStream) -> TokenStream {
    quote!({ let scope = builder.open(__csp::Goal::Reified); let value = #value; (value, builder.close(scope, __csp::Atom::TRUE)) })
}
