//! A formula's propagator, and the code that offers it each instance before the decomposition.

mod node;
mod rules;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::families::Link;
use super::post::{Part, Poster, scoped};
use crate::plan::formula::{Formula, Operand, Source, is_leaf, plan_formula};
use crate::resolve::Expr;

/// The most statements in the rules of one formula, and in all those of a model. More would compile more statements
/// whole, and lengthen users' builds.
const LONGEST: usize = 300;
const LONGEST_IN_ALL: usize = 2000;

/// A formula whose operands have been read.
pub struct Offer {
    /// The statements that read them.
    reading: TokenStream,
    /// The `Option` of what posting it gives.
    post: TokenStream,
    /// The parts that were posted among them.
    parts: Vec<Part>,
}

impl Poster {
    /// `decompose`, or code that tries a formula first. That gives an `Atom`, or for a number a `Var`.
    pub fn compiled(
        &mut self,
        source: Source<'_>,
        link: Link,
        decompose: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        match self.offer(source, link) {
            Some(offer) => self.or_else(offer, &quote!(posted), decompose),
            None => decompose(self),
        }
    }

    /// Code that gives `accepted`, which may use `posted`, if the runtime takes the offer.
    pub fn or_else(
        &mut self,
        offer: Offer,
        accepted: &TokenStream,
        decompose: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let Offer { reading, post, parts } = offer;
        let (notes, known) = (self.notes.len(), self.parts.len());
        self.parts.extend(parts);
        self.is_decomposing = true;
        let decomposition = decompose(self);
        self.is_decomposing = false;
        self.parts.truncate(known);
        let steps: Vec<String> = self.notes.split_off(notes);
        steps.into_iter().for_each(|step| self.note(format!("or else {step}")));
        quote!({
            let (start, mut operands) = (data.clone(), __csp::Operands::default());
            #reading
            match #post {
                __csp::Some(posted) => #accepted,
                __csp::None => { *data = start; #decomposition }
            }
        })
    }

    /// Adds the propagator of `source`, if it gets one.
    pub fn offer(&mut self, source: Source<'_>, link: Link) -> Option<Offer> {
        if self.is_decomposing || self.propagate.is_some() {
            return None;
        }
        let (callees, users_rules) = (self.callees.clone(), self.rules.clone());
        let is_known = |expr: &Expr| users_rules.comparison(expr, &TokenStream::new()).is_some();
        let mut formula = plan_formula(source, link, &callees, &is_known)?;
        if self.may_be_guarded && link == Link::Always && formula.number.is_none() {
            formula = plan_formula(source, Link::If, &callees, &is_known)?;
        }
        let (functions, size) = rules::functions(&formula);
        if size > LONGEST || self.rule_statements + size > LONGEST_IN_ALL {
            self.note("no propagator of its own, as its rules are past the budget");
            return None;
        }
        self.rule_statements += size;
        let field = self.formula_family(&formula, &functions);
        let mut parts = Vec::new();
        let reading = self.read_operands(&formula.operands, &field, &mut parts);
        self.note(formula.show(&field.to_string()));
        let post = match formula.number.as_ref().map(node::sum) {
            Some(number) => quote!(builder.formula_value(&mut families.#field, &const { #number }, operands)),
            None => quote!(builder.formula(&mut families.#field, goal, operands)),
        };
        Some(Offer { reading, post, parts })
    }

    fn formula_family(&mut self, formula: &Formula<'_>, functions: &TokenStream) -> Ident {
        let ((name, field), node) = (self.families.fresh(self.line), node::claim(&formula.claim));
        let (n, m, link) =
            (formula.variables.len(), formula.data.len(), format_ident!("{}", format!("{:?}", formula.link)));
        let events = formula.events().into_iter().map(|events| {
            let events = events.iter().map(|event| format_ident!("{}", format!("{event:?}").to_uppercase()));
            quote!(&[#(__csp::Events::#events),*])
        });
        self.families.items.extend(quote! {
            #[derive(Clone)]
            struct #name;

            impl __csp::Formula<#n, #m> for #name {
                const OUTLINE: &'static __csp::Outline = &__csp::Outline { node: #node, link: __csp::Link::#link, events: &[#(#events),*] };

                #functions
            }
        });
        self.families.add(&field, quote!(__csp::Derived<#name, #n, #m>));
        field
    }

    fn read_operands(&mut self, operands: &[Operand<'_>], field: &Ident, parts: &mut Vec<Part>) -> TokenStream {
        let with_definedness = |value: TokenStream, is_scoped: bool| {
            if is_scoped { scoped(&value) } else { quote!((#value, __csp::Atom::TRUE)) }
        };
        let mut read = |operand: &Operand<'_>| match *operand {
            Operand::Variable { at, expr, is_boolean, is_nested } => {
                let (value, note) =
                    if is_boolean { (self.reified(expr), quote!(atom)) } else { (self.single(expr), quote!(var)) };
                let value = with_definedness(value, is_nested && expr.is_partial);
                let kept = (!is_leaf(expr)).then(|| {
                    let name = format_ident!("{field}_part{at}");
                    parts.push(Part { expr, name: name.clone(), is_boolean });
                    quote!(let #name = (value, defined, data.clone());)
                });
                quote!(let (value, defined) = #value; operands.#note(#at, value, defined); #kept)
            }
            Operand::Datum { at, expr, is_nested } if expr.is_data => {
                let value = with_definedness(quote!(builder.number(data)), is_nested && expr.is_partial);
                quote!(let (value, defined) = #value; operands.datum(#at, value, defined);)
            }
            Operand::Datum { at, .. } => quote!(operands.constant(#at, builder.var(data.reference()));),
            Operand::Branch(is_then, ref body) => {
                let body = self.read_operands(body, field, parts);
                quote!(if data.flag() == #is_then { #body } else { operands.refuse(); })
            }
            Operand::Call(arguments, ref body) => {
                let notes = self.notes.len();
                let arguments: Vec<_> = arguments.iter().map(|argument| self.vars(argument)).collect();
                self.notes.truncate(notes);
                let body = self.read_operands(body, field, parts);
                quote!(let passed = [#(#arguments),*]; builder.with_arguments(&passed, |builder| { #body __csp::Ok(()) })?;)
            }
        };
        operands.iter().map(&mut read).collect()
    }

    /// The `Var` or the `Atom` of a part that was posted as an operand. The tape is taken past it.
    pub fn posted_part(&self, expr: &Expr, is_boolean: bool) -> Option<TokenStream> {
        let name = &self.parts.iter().find(|part| std::ptr::eq(part.expr, expr) && part.is_boolean == is_boolean)?.name;
        Some(quote!({ *data = #name.2.clone(); builder.need(#name.1); #name.0 }))
    }
}
