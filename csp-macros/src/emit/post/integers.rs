//! Posting integer expressions: sums, and the operations that need a variable of their own.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Poster, scoped};
use crate::emit::families::{Link, Relation};
use crate::emit::tokens::literal;
use crate::plan::formula::Source;
use crate::plan::linear::{self, Term, Terms};
use crate::resolve::{Arithmetic, Expr, Fold, Kind};
use crate::syntax::text;

impl Poster {
    /// The statements that make the local `sum`.
    pub(super) fn sum(&mut self, terms: &Terms<'_>) -> TokenStream {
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
                Term::Shared(locals) => self.share(locals),
                Term::Data(_) => quote!(sum.add_constant(#factor, builder.number(data));),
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
        self.result(expr, &TokenStream::new())
    }

    /// The same for the body of a function, whose last step may give the variable that its call is aimed at.
    pub fn returned(&mut self, body: &Expr) -> TokenStream {
        let aim = quote!(builder.aim(target););
        let value = if linear::has_result(body) {
            self.compiled(Source::Number(body), Link::Always, |this| {
                let (operands, operation) = this.operation(body);
                quote!({ #operands #aim #operation? })
            })
        } else {
            self.result(body, &aim)
        };
        quote!({ let target = builder.aim(__csp::None); #value })
    }

    /// The same, with the statements `last` before a sum gets its variable.
    fn result(&mut self, expr: &Expr, last: &TokenStream) -> TokenStream {
        let terms = linear::terms(1, expr);
        match terms.as_slice() {
            [(1, Term::Variable(inner))] => return self.single(inner),
            [(_, Term::Shared(locals)), (1, Term::Variable(inner))] => {
                let (shared, x) = (self.share(locals), self.single(inner));
                return quote!({ #shared #x });
            }
            [(1, Term::Data(_))] => {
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
        self.compiled(Source::Number(expr), Link::Always, |this| this.total(expr, &terms, last))
    }

    /// A `Var` that equals `terms`, which are those of `expr`.
    fn total(&mut self, expr: &Expr, terms: &Terms<'_>, last: &TokenStream) -> TokenStream {
        let sum = self.sum(terms);
        match linear::shape(terms) {
            Some(shape) if matches!(shape.as_slice(), [Some(1 | -1)]) => self.note("a view"),
            Some(mut shape) if !shape.is_empty() => {
                shape.push(Some(-1));
                let field = self.shaped(expr, &shape, Relation::Equal, Link::Always);
                return quote!({ #sum #last builder.linear_in(&families.#field, sum)? });
            }
            _ => self.note("a linear constraint of any length, by bounds"),
        }
        quote!({ #sum #last builder.linear(sum)? })
    }

    /// A `Var` for an expression that is not linear in its parts.
    pub fn single(&mut self, expr: &Expr) -> TokenStream {
        if let Some(x) = self.posted_part(expr, false) {
            return x;
        }
        if matches!(*expr.kind, Kind::Place(_)) {
            return quote!(builder.var(data.reference()));
        }
        if let Kind::Shared(shared) = &*expr.kind {
            let slot = shared.slot;
            return quote!(builder.shared(#slot)[0]);
        }
        if expr.is_logical() {
            let atom = self.reified(expr);
            return quote!({ let atom = #atom; builder.indicator(atom) });
        }
        self.compiled(Source::Number(expr), Link::Always, |this| {
            let ((operands, operation), text) = (this.operation(expr), text(expr.tokens.clone()));
            quote!({ #operands let x = #operation?; builder.caption(x, #text) })
        })
    }

    /// The statements that bind an operation's operands, and the call that gives its result.
    pub(super) fn operation(&mut self, expr: &Expr) -> (TokenStream, TokenStream) {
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
                    quote!(builder.distance(&families.#field, sum)),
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
            Kind::Fold(fold, list) if *fold == Fold::CountDistinct || list.guard().is_some() => {
                let (note, method) = match fold {
                    Fold::Min => ("an extremum of those that are there, by bounds", quote!(min_among)),
                    Fold::Max => ("an extremum of those that are there, by bounds", quote!(max_among)),
                    _ => ("a count of the values that are taken", quote!(count_distinct)),
                };
                let members = self.members(list);
                (note, quote!(let members = #members;), quote!(builder.#method(&members)))
            }
            Kind::Call(target, arguments) => {
                let (callee, (field, arguments)) = (target.checked(), self.arguments(target, arguments));
                let operands = quote!(let scope = builder.open_call::<#callee>(); #arguments);
                return (operands, quote!(builder.call::<#callee>(scope, &mut families.#field, &arguments, data)));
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
                ("element", quote!(let (xs, index) = (#list, #index);), quote!(builder.item(xs, index)))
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
}
