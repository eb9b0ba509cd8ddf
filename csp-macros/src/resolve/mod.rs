//! From the syntax tree to a typed one: what each name stands for, and what is data.

mod adapters;
mod attributes;
mod block;
mod bound;
mod call;
mod configure;
mod confirm;
mod declare;
mod expr;
mod forms;
mod globals;
mod holds;
mod imports;
mod list;
mod locals;
mod look_up;
mod matching;
mod membership;
mod methods;
mod names;
mod operand;
mod pattern;
mod place;
mod relation;
mod rules;
mod rust;
mod scope;
mod sequences;
mod spelling;
mod statement;
mod subject;
mod tree;
mod types;

use crate::errors::Errors;
use crate::syntax::{self, ForeignEnum, ItemKind};
pub use block::*;
pub use bound::{binds_a_name, is_irrefutable};
pub use configure::{Configured, configure};
pub use globals::{Global, Takes};
pub use look_up::position;
use names::{Names, enum_key};
use relation::DeclaredRelation;
pub use relation::unknown_enum;
pub use rules::{Translate, foreign};
use scope::{Binding, Resolver};
use spelling::is_spelt;
pub use spelling::{is_among, spelling};
pub use tree::*;
pub use types::INTEGERS;

pub fn resolve(
    Configured { items, absent, predicates }: Configured,
    foreign: &[ForeignEnum],
    errors: &mut Errors,
) -> Block {
    let is_rule = |item: &syntax::Item| matches!(item.kind, ItemKind::Rule { .. } | ItemKind::Split { .. });
    let (mut rules, items): (Vec<_>, Vec<_>) = items.into_iter().partition(is_rule);
    configure::drop_rules_about(absent, foreign, &mut rules);
    let items = without_duplicates(items, errors);
    let splits = rules.iter().filter(|item| matches!(item.kind, ItemKind::Split { .. }));
    let mut names = Names {
        splits: splits.map(|item| item.head.name.to_string()).collect(),
        predicates,
        ..Names::of_enums(&items, foreign)
    };
    let (mut relations, mut others) = (Vec::new(), Vec::new());
    for item in items {
        match item.kind {
            ItemKind::Relation(relation) => {
                relations.push(DeclaredRelation::new(item.head, relation, &mut names, errors))
            }
            _ => others.push(item),
        }
    }
    let items = others;
    for item in &items {
        if let ItemKind::Constraint { parameters, .. } = &item.kind {
            let parameters = parameters.iter().map(|parameter| names.parameter(parameter, errors)).collect();
            names.signatures.insert(spelling(&item.head.name), parameters);
        }
    }
    let mut block = Block { foreign_enums: foreign.to_vec(), ..Block::default() };
    for syntax::Item { head, kind } in items {
        let resolver = Resolver::new(&names, errors);
        match kind {
            ItemKind::Enum(variants) => block.enums.push(Enum { head, variants }),
            ItemKind::Model { generics, parameters, body } => {
                block.models.push(resolver.model(head, generics, parameters, body))
            }
            ItemKind::Constraint { body, .. } => block.constraints.push(resolver.constraint(head, body.as_ref())),
            ItemKind::Relation(_) | ItemKind::Rule { .. } | ItemKind::Split { .. } => {}
        }
    }
    let formulas = relations.into_iter().filter_map(|item| item.resolve(&names, &mut block, errors)).collect();
    relation::tabulate_formulas(formulas, &names, &mut block);
    block.rules = rules::resolve_rules(rules, &block, &names, errors);
    block
}

/// Drops each item that has the name of an earlier one. Models under `cfg` may share a name.
fn without_duplicates(items: Vec<syntax::Item>, errors: &mut Errors) -> Vec<syntax::Item> {
    let mut kept: Vec<syntax::Item> = Vec::new();
    for item in items {
        let name = &item.head.name;
        if !attributes::is_conditional(&item.head.attributes)
            && kept.iter().any(|earlier| spelling(&earlier.head.name) == spelling(name))
        {
            errors.at(name, format_args!("`{name}` is defined twice in this block"));
        } else {
            kept.push(item);
        }
    }
    kept
}

impl Resolver<'_> {
    fn constraint(mut self, mut head: syntax::Head, body: Option<&syntax::Expr>) -> Constraint {
        let name = &head.name;
        if globals::built_in_names().any(|built_in| name == built_in) {
            self.errors.at(name, format_args!("`{name}` is built in; give the constraint another name"));
        }
        let parameters = self.names.signatures.get(&spelling(name)).cloned().unwrap_or_default();
        for parameter in &parameters {
            if self.lookup(&parameter.name).is_some() {
                self.errors.at(&parameter.name, format_args!("there are two parameters called `{}`", parameter.name));
            }
            let binding = match &parameter.ty {
                Type::Unknown => Binding::Invalid,
                ty => Binding::variables(ty.clone(), parameter.is_list.into(), false),
            };
            self.bind(&parameter.name, binding);
        }
        let allowed =
            [Propagate::Value, Propagate::Bounds, Propagate::Domain, Propagate::Constructive, Propagate::Rules];
        let propagate = attributes::take_propagate(&mut head.attributes, &allowed, self.errors).map(|found| found.0);
        self.may_mutate = body.is_some_and(|body| operand::has_mut(&body.tokens));
        let body = body.map_or_else(|| Expr::invalid(name), |body| self.boolean(body));
        Constraint { head, parameters, body, propagate, assertions: self.assertions }
    }
}
