//! `constraint` and `function` items.

use super::{Binding, Constraint, Expr, Names, Parameter, Propagate, Resolver, Type, attributes, globals, spelling};
use crate::errors::Errors;
use crate::syntax::{self, Body, Head, Item, ItemKind};

pub(super) const ONLY_CLOSURES: &str = "a named constraint or a function takes no part, set, map or optional variable; \
    a closure in the model does, as in `let before = |a, b| a.end <= b.start;`";

/// Makes the block's constraints and functions callable.
pub(super) fn add_signatures(items: &[Item], names: &mut Names, errors: &mut Errors) {
    // For each parameter that may be variables or data: its item, its position, and how it is read as each.
    let mut open = Vec::new();
    for item in items {
        let ItemKind::Constraint { parameters, body, is_function } = &item.kind else { continue };
        let mut signature = Vec::new();
        for (position, written) in parameters.iter().enumerate() {
            let mut mistakes = Errors::default();
            let ty = written
                .ty
                .as_ref()
                .and_then(syntax::path_of)
                .and_then(|path| path.segments.last())
                .map(|last| &last.ident);
            let is_model = |name: &proc_macro2::Ident| {
                items.iter().any(|item| matches!(item.kind, ItemKind::Model { .. }) && item.head.name == *name)
            };
            if ty.is_some_and(|name| {
                is_model(name) || written.reference.is_none() && (name == "Option" || name == "BTreeSet")
            }) {
                errors.at(&written.ty, ONLY_CLOSURES);
                signature.push(Parameter { name: written.name.clone(), ty: Type::Unknown, is_list: true, data: None });
                continue;
            }
            let variables = names.parameter(written, &mut mistakes);
            let Some(reference) = &written.reference else {
                errors.append(mistakes);
                signature.push(variables);
                continue;
            };
            let data = Some(reference.clone().into());
            let data = Parameter { name: written.name.clone(), ty: Type::Unknown, is_list: true, data };
            let is_int = written.ty.as_ref().and_then(syntax::path_of).is_some_and(|path| path.is_ident("int"));
            if mistakes.len() > 0
                || reference.lifetime.is_some()
                || reference.mutability.is_some()
                || is_generic(written)
            {
                signature.push(data);
            } else {
                open.extend(
                    body.as_ref()
                        .filter(|_| !is_int)
                        .map(|body| (&item.head, body, position, [variables.clone(), data])),
                );
                signature.push(variables);
            }
        }
        names.signatures.insert(spelling(&item.head.name), signature);
        names.functions.extend(is_function.then(|| spelling(&item.head.name)));
    }
    // The macro cannot tell `&[Job]` from `&[Shift]` by its type, so it is data if only that makes sense of the body.
    // That may depend on what the body passes it to.
    while let Some(found) = open.iter().position(|&(head, body, position, _)| {
        let mut mistakes = |data: &dyn Fn(usize) -> bool| {
            let key = spelling(&head.name);
            let before = names.signatures[&key].clone();
            let mut tried = before.clone();
            for (.., at, readings) in open.iter().filter(|other| std::ptr::eq(other.0, head)) {
                tried[*at] = readings[usize::from(data(*at))].clone();
            }
            names.signatures.insert(key.clone(), tried);
            let mut errors = Errors::default();
            constraint(names, &mut errors, head, Some(body));
            names.signatures.insert(key, before);
            errors.len()
        };
        mistakes(&|_| false) > 0 && mistakes(&|at| at != position) > mistakes(&|_| true)
    }) {
        let (head, _, position, [_, data]) = open.remove(found);
        names.signatures.entry(spelling(&head.name)).and_modify(|signature| signature[position] = data);
    }
}

/// Whether its type has arguments, which no type of a variable has.
fn is_generic(parameter: &syntax::Parameter) -> bool {
    let last = parameter.ty.as_ref().and_then(syntax::path_of).and_then(|path| path.segments.last());
    last.is_some_and(|last| !last.arguments.is_none())
}

pub(super) fn constraint(names: &Names, errors: &mut Errors, head: &Head, body: Option<&Body>) -> Constraint {
    Resolver::until_settled(names, errors, |resolver| resolver.constraint(head.clone(), body))
}

impl Resolver<'_> {
    fn constraint(&mut self, mut head: Head, body: Option<&Body>) -> Constraint {
        let (name, is_function) = (&head.name, self.names.functions.contains(&spelling(&head.name)));
        if globals::built_in_names().any(|built_in| name == built_in) {
            let kind = if is_function { "function" } else { "constraint" };
            self.errors.at(name, format_args!("`{name}` is built in; give the {kind} another name"));
        }
        let parameters = self.names.signatures.get(&spelling(name)).cloned().unwrap_or_default();
        for parameter in &parameters {
            if self.lookup(&parameter.name).is_some() {
                self.errors.at(&parameter.name, format_args!("there are two parameters called `{}`", parameter.name));
            }
            let binding = match &parameter.ty {
                _ if parameter.data.is_some() => Binding::Data,
                Type::Unknown => Binding::Invalid,
                ty => Binding::variables(ty.clone(), parameter.is_list.into(), false),
            };
            self.bind(&parameter.name, binding);
        }
        let allowed =
            [Propagate::Value, Propagate::Bounds, Propagate::Domain, Propagate::Constructive, Propagate::Rules];
        let allowed = if is_function { &[][..] } else { &allowed };
        let propagate = attributes::take_propagate(&mut head.attributes, allowed, self.errors).map(|found| found.0);
        self.is_named_item = true;
        self.may_mutate = body.is_some_and(|body| super::operand::has_mut(&body.tokens));
        self.add_site(name.span(), String::new(), String::new());
        let mut body = body.map_or_else(|| Expr::invalid(name), |body| self.body(body));
        if !is_function && matches!(body.ty, Type::Int) {
            let message = format!(
                "a constraint is true or false, but this is an integer; \
                     compare it with something, or declare `function {name}`"
            );
            body = self.invalid(&body.tokens, message);
        }
        self.expect(&mut body, if is_function { &Type::Int } else { &Type::Bool });
        Constraint {
            head,
            is_function,
            parameters,
            body: body.into(),
            propagate,
            assertions: std::mem::take(&mut self.assertions),
        }
    }
}
