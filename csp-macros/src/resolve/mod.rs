//! From the syntax tree to a typed one: what each name stands for, and what is data.

mod adapters;
mod annotations;
mod attributes;
mod binding;
mod block;
mod body;
mod bound;
mod call;
mod closures;
mod compound;
mod configure;
mod confirm;
mod decided;
mod declare;
mod derived;
mod expr;
mod forms;
mod globals;
mod holds;
mod imports;
mod lets;
mod list;
mod locals;
mod look_up;
mod matching;
mod membership;
mod methods;
mod model;
mod named;
mod names;
mod operand;
mod optional;
mod parts;
mod pattern;
mod place;
mod relation;
mod rules;
mod rust;
mod scope;
mod sequences;
mod sets;
mod spelling;
mod statement;
mod subject;
mod tasks;
mod tree;
mod types;
mod values;

use proc_macro2::TokenStream;

use crate::errors::Errors;
use crate::syntax::{self, Foreign, ItemKind};
pub use binding::{Binding, Compound, PartShape};
pub use block::*;
pub use bound::{binds_a_name, is_irrefutable};
pub use configure::{Configured, configure};
pub use derived::derived_enum;
pub use globals::{Global, OVERRIDABLE, Takes};
pub use look_up::position;
use names::{Names, enum_key};
use relation::DeclaredRelation;
pub use relation::unknown_enum;
pub use rules::{Translate, foreign};
pub use rust::is_keyed;
use scope::Resolver;
use spelling::is_spelt;
pub use spelling::{is_among, spelling};
pub use tree::*;
pub use types::INTEGERS;

/// `runtime` is the path of the runtime crate.
pub fn resolve(
    Configured { items, absent, predicates }: Configured,
    (runtime, foreign): (&TokenStream, &Foreign),
    errors: &mut Errors,
) -> Block {
    let is_rule = |item: &syntax::Item| matches!(item.kind, ItemKind::Rule { .. } | ItemKind::Split { .. });
    let (mut rules, items): (Vec<_>, Vec<_>) = items.into_iter().partition(is_rule);
    configure::drop_rules_about(absent, &foreign.enums, &mut rules);
    let items = without_duplicates(items, errors);
    let splits = rules.iter().filter(|item| matches!(item.kind, ItemKind::Split { .. }));
    let mut names = Names {
        splits: splits.map(|item| item.head.name.to_string()).collect(),
        predicates,
        rule_words: rules::words(&rules),
        models: foreign.models.iter().map(|it| (parts::key(&it.path), parts::read(it, runtime))).collect(),
        ..Names::of_enums(&items, &foreign.enums)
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
    named::add_signatures(&others, &mut names, errors);
    let (mut block, mut models) = (Block { foreign_enums: foreign.enums.clone(), ..Block::default() }, Vec::new());
    for syntax::Item { head, kind } in others {
        match kind {
            ItemKind::Enum(variants) => block.enums.push(Enum { head, variants }),
            ItemKind::Model { generics, parameters, body } => {
                models.push(model::Written { head, generics, parameters, body })
            }
            ItemKind::Constraint { body, .. } => {
                block.constraints.push(named::constraint(&names, errors, &head, body.as_ref()))
            }
            ItemKind::Relation(_) | ItemKind::Rule { .. } | ItemKind::Split { .. } => {}
        }
    }
    model::resolve_models(models, &mut names, &mut block, errors);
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
