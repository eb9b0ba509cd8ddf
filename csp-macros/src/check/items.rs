//! Enums that cannot be domains, and constraints that would expand for ever.

use std::collections::BTreeSet;

use crate::errors::Errors;
use crate::resolve::{Block, Constraint, Enum, Kind, Target, spelling};

pub fn check_items(block: &Block, errors: &mut Errors) {
    block.enums.iter().for_each(|item| check_enum(item, errors));
    for constraint in &block.constraints {
        if calls_itself(block, constraint) {
            let name = &constraint.head.name;
            errors.at(name, format_args!("`{name}` is defined in terms of itself"));
        }
    }
}

pub fn check_enum(item: &Enum, errors: &mut Errors) {
    if item.variants.is_empty() {
        errors.at(&item.head.name, "an enum needs at least one variant");
    }
    let mut seen = BTreeSet::new();
    for variant in &item.variants {
        if !matches!(variant.fields, syn::Fields::Unit) {
            errors.at(
                &variant.fields,
                "a variable cannot take a variant that holds data; \
                 keep the data in a table, or in a method of the enum",
            );
        }
        if !seen.insert(spelling(&variant.ident)) {
            errors.at(&variant.ident, format_args!("the variant `{}` is declared twice", variant.ident));
        }
    }
}

fn calls_itself(block: &Block, start: &Constraint) -> bool {
    let (mut open, mut called) = (vec![start], BTreeSet::new());
    while let Some(constraint) = open.pop() {
        constraint.body.walk(&mut |expr| {
            if let Kind::Call(Target { path, .. }, _) = &*expr.kind
                && let Some(callee) = block
                    .constraints
                    .iter()
                    .find(|callee| path.get_ident().map(spelling) == Some(spelling(&callee.head.name)))
                && called.insert(spelling(&callee.head.name))
            {
                open.push(callee);
            }
        });
    }
    called.contains(&spelling(&start.head.name))
}
