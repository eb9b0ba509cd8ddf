//! The code that reads an expression from the tape and posts it.
//!
//! It has `families`, `data` and `builder` in scope. Operands are bound to locals before the call
//! that takes them, because they use `builder` too.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::evaluate::literal;
use super::families::{Families, Link, Relation};
use super::unblocked;
use crate::plan::linear::{self, Term, Terms};
use crate::resolve::{Argument, Arithmetic, Expr, Fold, Item, Kind, List, Propagate, Type};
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
    pub rules: std::rc::Rc<super::Rules>,
}

impl Poster {
    pub fn new(context: &super::Context<'_>) -> Self {
        Self { rules: context.rules.clone(), ..Self::default() }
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
            Kind::Compare(comparison, a, b) => self.comparison(expr, *comparison, a, b, link),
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
                let (hi, inclusive) = hi.successor().map_or((hi, true), |end| (end, false));
                let (value, lo, hi) = (self.var(value), self.var(lo), self.var(hi));
                quote!({ let (x, lo, hi) = (#value, #lo, #hi); builder.between(goal, x, lo, hi, #inclusive)? })
            }
            Kind::Global(global, arguments) => self.global(global, arguments),
            Kind::Holds(function, arguments) => self.holds(expr, function, arguments),
            Kind::Call(target, arguments) => {
                let (path, callee) = (&target.path, &target.checked());
                self.note(format!("a call of `{}`", text(quote!(#path))));
                let field = self.families.callee(callee);
                let arguments: Vec<_> = arguments.iter().map(|argument| self.vars(argument)).collect();
                let posted = quote!(<#callee as __csp::Definition>::post(&mut families.#field, goal, &arguments, data, builder)?);
                let posted = self.telling_rules(self.rules.call(path, arguments.len(), &posted), posted);
                quote!({ let arguments = [#(#arguments),*]; #posted })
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
        self.note(format!("{}: {plan}", global.name));
        let names: Vec<_> = global.parameters.iter().map(|parameter| format_ident!("{}", parameter.0)).collect();
        let mut value = |argument: &Argument| match argument {
            Argument::One(expr) => self.var(expr),
            Argument::List(list) => self.vars(list),
            Argument::Rows(_) | Argument::Table(_) => quote!(data.rows()),
        };
        let values: Vec<_> = arguments.iter().map(&mut value).collect();
        let passed = arguments
            .iter()
            .zip(&names)
            .map(|(argument, name)| if matches!(argument, Argument::One(_)) { quote!(#name) } else { quote!(&#name) });
        let name = format_ident!("{}", global.name);
        quote!({ #(let #names = #values;)* builder.#name(goal, __csp::Consistency::#consistency, #(#passed),*)? })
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
                return quote!({ #sum builder.compare_in(&mut families.#field, goal, sum, #relation)? });
            }
            None => self.note("a linear constraint of any length, by bounds"),
        }
        quote!({ #sum builder.compare(goal, sum, #relation)? })
    }

    fn shaped(&mut self, expr: &Expr, shape: &[Option<i64>], relation: Relation, link: Link) -> proc_macro2::Ident {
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

    /// The statements that make the local `sum`.
    fn sum(&mut self, terms: &Terms<'_>) -> TokenStream {
        let steps = self.add_terms(terms, false);
        quote!(let mut sum = __csp::Sum::new(); #steps)
    }

    /// Adds terms to `sum`. If `scaled`, they are multiplied by the local `scale` too.
    fn add_terms(&mut self, terms: &Terms<'_>, scaled: bool) -> TokenStream {
        let mut add = |(factor, term): &(i128, Term<'_>)| {
            let factor = match (literal(*factor), scaled) {
                (factor, false) => factor,
                (_, true) if *factor == 1 => quote!(scale),
                (factor, true) => quote!(scale.saturating_mul(#factor)),
            };
            match term {
                Term::Literal(value) => {
                    let value = literal(*value);
                    quote!(sum.add_constant(#factor, #value);)
                }
                Term::Data => quote!(sum.add_constant(#factor, builder.number(data));),
                Term::Variable(expr) => {
                    let x = self.single(expr);
                    quote!(sum.add(#factor, #x);)
                }
                Term::Scaled(by, inner) => {
                    let (by, inner) = (
                        by.literal().map_or_else(|| quote!(builder.number(data)), literal),
                        self.add_terms(inner, true),
                    );
                    quote!({ let scale = i128::saturating_mul(#factor, #by); #inner })
                }
                Term::List(list) => {
                    let add_var = |x: TokenStream| quote!(sum.add(scale, #x););
                    let items = self.each(
                        list,
                        &mut |this, expr| this.add_terms(&linear::terms(1, expr), true),
                        &add_var,
                        &quote!(sum.add_constant(scale, number);),
                    );
                    quote!({ let scale: i128 = #factor; #items })
                }
                Term::Branch(then, otherwise) => {
                    let (then, otherwise) = (self.add_terms(then, true), self.add_terms(otherwise, true));
                    quote!({ let scale: i128 = #factor; if data.flag() { #then } else { #otherwise } })
                }
            }
        };
        terms.iter().map(&mut add).collect()
    }

    /// A `Var` that equals `expr`.
    pub fn var(&mut self, expr: &Expr) -> TokenStream {
        let terms = linear::terms(1, expr);
        match terms.as_slice() {
            [(1, Term::Variable(inner))] => return self.single(inner),
            [(1, Term::Data)] => {
                return quote!({
                    let number = builder.number(data);
                    builder.constant(number)?
                });
            }
            [(1, Term::Literal(value))] => {
                let value = literal(*value);
                return quote!(builder.constant(#value)?);
            }
            _ => {}
        }
        let sum = self.sum(&terms);
        match linear::shape(&terms) {
            Some(shape) if matches!(shape.as_slice(), [Some(1 | -1)]) => self.note("a view"),
            Some(mut shape) if !shape.is_empty() => {
                shape.push(Some(-1));
                let field = self.shaped(expr, &shape, Relation::Equal, Link::Always);
                return quote!({ #sum builder.linear_in(&mut families.#field, sum)? });
            }
            _ => self.note("a linear constraint of any length, by bounds"),
        }
        quote!({ #sum builder.linear(sum)? })
    }

    /// A `Var` for an expression that is not linear in its parts.
    fn single(&mut self, expr: &Expr) -> TokenStream {
        if matches!(*expr.kind, Kind::Place(_)) {
            return quote!(builder.var(data.reference()));
        }
        if expr.is_logical() {
            let atom = self.reified(expr);
            return quote!({ let atom = #atom; builder.indicator(atom) });
        }
        let (operands, operation) = self.operation(expr);
        let text = text(expr.tokens.clone());
        quote!({ #operands let x = #operation?; builder.caption(x, #text) })
    }

    /// The statements that bind an operation's operands, and the call that gives its result.
    fn operation(&mut self, expr: &Expr) -> (TokenStream, TokenStream) {
        let (note, operands, operation) = match &*expr.kind {
            Kind::Abs(operand)
                if matches!(
                    linear::shape(&linear::terms(1, operand)).as_deref(),
                    Some([Some(1), Some(-1)] | [Some(-1), Some(1)])
                ) =>
            {
                let terms = linear::terms(1, operand);
                let shape: Vec<_> = linear::shape(&terms).into_iter().flatten().chain([Some(-1)]).collect();
                let (sum, field) = (self.sum(&terms), self.shaped(operand, &shape, Relation::Equal, Link::Always));
                (
                    "abs; a distance within one word is domain consistent",
                    sum,
                    quote!(builder.distance(&mut families.#field, sum)),
                )
            }
            Kind::Abs(operand) => {
                let x = self.var(operand);
                ("abs, by bounds", quote!(let x = #x;), quote!(builder.abs(x)))
            }
            Kind::Binary(operator, a, b) => {
                let (a, b) = (self.var(a), self.var(b));
                let (note, method) = match operator {
                    Arithmetic::Product => ("a product, by bounds", quote!(product)),
                    Arithmetic::Quotient => ("a quotient, by bounds", quote!(quotient)),
                    Arithmetic::Remainder => ("a remainder, by bounds", quote!(remainder)),
                };
                (note, quote!(let (x, y) = (#a, #b);), quote!(builder.#method(x, y)))
            }
            Kind::Fold(Fold::Count, list) => {
                let atoms = self.atoms(list, Link::Iff);
                ("a count of atoms", quote!(let atoms = #atoms;), quote!(builder.count(atoms)))
            }
            Kind::Fold(fold, list) => {
                let (xs, method) = (self.vars(list), if *fold == Fold::Min { quote!(min) } else { quote!(max) });
                ("an extremum, by bounds", quote!(let xs = #xs;), quote!(builder.#method(&xs)))
            }
            Kind::Element(place, indices) => {
                let (note, read) = if place.is_data() {
                    ("a look-up in data, domain consistent", quote!(number_grid))
                } else {
                    ("element", quote!(var_grid))
                };
                let (depth, indices) = (indices.len(), indices.iter().map(|index| self.var(index)).collect::<Vec<_>>());
                (
                    note,
                    quote!(let (grid, indices) = (builder.#read(data, #depth)?, [#(#indices),*]);),
                    quote!(builder.element(grid, &indices)),
                )
            }
            Kind::Pick(list, index) => {
                let (list, index) = (self.vars(list), self.var(index));
                (
                    "element",
                    quote!(let (xs, index) = (#list, #index);),
                    quote!(builder.element(__csp::Builder::list_grid(xs), &[index])),
                )
            }
            Kind::If(condition, then, otherwise) => {
                let (condition, then, otherwise) =
                    (self.reified(condition), self.partial(then), self.partial(otherwise));
                (
                    "element",
                    quote!(let (condition, then, otherwise) = (#condition, #then, #otherwise);),
                    quote!(builder.select(condition, then, otherwise)),
                )
            }
            _ => unreachable!("every other expression is linear, logical or a place"),
        };
        self.note(note);
        (operands, operation)
    }

    /// A `Var` that equals `expr`, with the `Atom` that tells where it is defined.
    pub fn partial(&mut self, expr: &Expr) -> TokenStream {
        let x = self.var(expr);
        if expr.is_partial { scoped(&x) } else { quote!((#x, __csp::Atom::TRUE)) }
    }

    /// Runs through a list: `one` posts an expression, `var` takes a `Var`, and `number` uses the
    /// local of that name.
    pub fn each(
        &mut self,
        list: &List,
        one: &mut dyn FnMut(&mut Self, &Expr) -> TokenStream,
        var: &dyn Fn(TokenStream) -> TokenStream,
        number: &TokenStream,
    ) -> TokenStream {
        let numbers = quote!(for number in data.numbers() { #number });
        if list.is_numbers() {
            return numbers;
        }
        let mut item = |item: &Item| match item {
            Item::One(expr) => one(self, expr),
            Item::Many(place, _) if !place.is_data() => {
                let body = var(quote!(builder.var(x)));
                quote!(for x in data.references() { #body })
            }
            Item::Many(..) | Item::Range(..) => numbers.clone(),
            Item::Generator(_, inner) => {
                let inner = self.each(inner, one, var, number);
                quote!(while data.flag() { #inner })
            }
        };
        list.items.iter().map(&mut item).collect()
    }

    /// A `Vec<Var>`.
    pub fn vars(&mut self, list: &List) -> TokenStream {
        if let [Item::Many(place, _)] = list.items.as_slice()
            && !place.is_data()
        {
            return quote!(builder.vars(data));
        }
        let push = |x: TokenStream| quote!(xs.push(#x););
        let items =
            self.each(list, &mut |this, expr| push(this.var(expr)), &push, &push(quote!(builder.constant(number)?)));
        quote!({ let mut xs = __csp::Vec::new(); #items xs })
    }

    /// A `Vec<Atom>`: each item reified, or with another `link` posted towards `goal`.
    fn atoms(&mut self, list: &List, link: Link) -> TokenStream {
        let push = |atom: TokenStream| quote!(atoms.push(#atom););
        let mut one = |this: &mut Self, expr: &Expr| {
            push(if link == Link::Iff { this.reified(expr) } else { this.truth(expr, link) })
        };
        let items = self.each(
            list,
            &mut one,
            &|_| push(quote!(builder.atom(x))),
            &push(quote!(__csp::Atom::constant(number != 0))),
        );
        quote!({ let mut atoms = __csp::Vec::new(); #items atoms })
    }
}

/// `value` in a scope of its own, paired with the `Atom` that tells where it is defined.
pub fn scoped(value: &TokenStream) -> TokenStream {
    quote!({ let scope = builder.open(__csp::Goal::Reified); let value = #value; (value, builder.close(scope, __csp::Atom::TRUE)) })
}
