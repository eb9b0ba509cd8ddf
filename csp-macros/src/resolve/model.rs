//! Models, in an order in which each comes after its parts.

use std::mem::take;
use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;

use super::bound::Bound;
use super::operand::has_mut;
use super::scope::Surroundings;
use super::{Binding, Block, Model, Names, Objective, PartShape, Resolver, attributes, spelling};
use crate::errors::Errors;
use crate::syntax::{self, StatementKind};

pub(super) struct Written {
    pub head: syntax::Head,
    pub generics: syn::Generics,
    pub parameters: Vec<syn::PatType>,
    pub body: Vec<syntax::Statement>,
}

impl Written {
    /// Whether a variable has the model `name` as its type.
    fn has_part(&self, name: &proc_macro2::Ident) -> bool {
        let types = self.body.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Var(declaration) => syntax::path_of(declaration.ty.as_ref()?.innermost().0),
            _ => None,
        });
        types.into_iter().any(|path| super::parts::key(path) == spelling(name))
    }
}

pub(super) fn resolve_models(mut models: Vec<Written>, names: &mut Names, block: &mut Block, errors: &mut Errors) {
    names.own_models = models.iter().map(|model| spelling(&model.head.name)).collect();
    while !models.is_empty() {
        // In a circle any will do, for its part is then reported.
        let is_ready = |model: &Written| !models.iter().any(|other| model.has_part(&other.head.name));
        let written = models.remove(models.iter().position(is_ready).unwrap_or(0));
        let (model, unknown_part) =
            Resolver::until_settled(names, errors, |resolver| (resolver.model(&written), resolver.unknown_part.take()));
        block.unknown_part = block.unknown_part.take().or(unknown_part);
        names.models.insert(spelling(&model.head.name), model.shape.clone());
        block.models.push(model);
    }
}

impl Resolver<'_> {
    fn model(&mut self, Written { head, generics, parameters, body }: &Written) -> Model {
        let mut head = head.clone();
        attributes::take_propagate(&mut head.attributes, &[], self.errors);
        for parameter in parameters {
            let first = self.bindings.len();
            Bound::by(&parameter.pat).iter().for_each(|name| self.bind(name, Binding::Data));
            self.bindings[first..]
                .iter_mut()
                .for_each(|entry| entry.is_callable = is_function(&parameter.ty, generics));
            self.may_mutate |= has_mut(&quote!(#parameter));
        }
        for statement in body {
            match &statement.kind {
                StatementKind::Var(it) => self.declared.extend(it.names.iter().map(spelling)),
                StatementKind::Item(item) if self.names.predicates.keep(&statement.attributes) == Some(true) => {
                    self.constants.extend(syn::parse2(item.clone()).map(|item: syn::ItemConst| item.ident.unraw()));
                }
                _ => {}
            }
        }
        self.imports = super::imports::Imports::of(body);
        self.annotations.last_soft = body.iter().rposition(|statement| self.has_soft(statement));
        let mut resolved = self.statements(body.clone(), Surroundings::default());
        self.add_penalty(&mut resolved, &head.name);
        self.finish_imports();
        let shape = PartShape {
            name: head.name.to_string(),
            fields: take(&mut self.shapes),
            arity: parameters.iter().all(|it| it.attrs.is_empty()).then_some(parameters.len()),
            has_objective: self.objective.is_some_and(|objective| objective != Objective::Penalty),
            has_soft: self.annotations.last_soft.is_some(),
        };
        Model {
            head,
            generics: generics.clone(),
            parameters: parameters.clone(),
            fields: take(&mut self.fields),
            items: take(&mut self.items),
            has_imports: self.imports.any,
            body: resolved,
            sites: take(&mut self.sites),
            objective: self.objective,
            assertions: take(&mut self.assertions),
            parts: self.parts.iter().map(|part| part.1).collect(),
            collections: take(&mut self.collections),
            shape: Rc::new(shape),
        }
    }
}

/// Whether a parameter of this type is plainly a function.
fn is_function(ty: &syn::Type, generics: &syn::Generics) -> bool {
    let names_one = |tokens: TokenStream| {
        tokens.into_iter().any(|token| ["fn", "Fn", "FnMut", "FnOnce"].contains(&token.to_string().as_str()))
    };
    let (written, bounds) = (quote!(#ty), &generics.where_clause);
    let is_generic =
        generics.type_params().any(|it| written.clone().into_iter().any(|token| it.ident == token.to_string()));
    names_one(written) || is_generic && names_one(quote!(#generics #bounds))
}
