//! `rule` and `split` items, in the logic in which they are checked and compiled.

mod call;
mod clause;
mod list;
mod meaning;
mod sorts;

use proc_macro2::Ident;

use super::{Block, Names, Propagate, Rules, spelling};
use crate::errors::Errors;
use crate::logic::{Clause, Formula, Name, Rule, Sort, Split};
use crate::syntax::{Expr, Head, Item, ItemKind};
use clause::Lowering;
pub(super) use meaning::callees;
pub use meaning::{Translate, foreign};
pub(super) use sorts::enums_in_use;

/// The most premises, conclusions or branches of one item.
const MAX_CLAUSES: usize = 32;

/// Resolves the rules and splits of a block whose other items are resolved.
pub fn resolve_rules(items: Vec<Item>, block: &Block, names: &Names, errors: &mut Errors) -> Rules {
    let mut by_rules = block.constraints.iter().filter(|item| item.propagate == Some(Propagate::Rules)).peekable();
    if items.is_empty() && by_rules.peek().is_none() {
        return Rules::default();
    }
    for list in by_rules.flat_map(|item| &item.parameters).filter(|parameter| parameter.is_list) {
        errors.at(&list.name, "rules cannot name a list, so `#[propagate(rules)]` needs single variables");
    }
    let mut resolved = Rules { callees: meaning::callees(block, names), ..Rules::default() };
    for Item { head, kind } in items {
        let unproved = is_unproved(&head, errors);
        let earlier =
            resolved.rules.iter().map(|rule| &rule.name).chain(resolved.splits.iter().map(|split| &split.name));
        if earlier.into_iter().any(|name| *name == head.name) {
            errors.at(&head.name, format_args!("`{}` is defined twice in this block", head.name));
        }
        match kind {
            ItemKind::Rule { premises, conclusions, rewrites } => {
                resolved.add_rule(head.name, (unproved, rewrites), [&premises, &conclusions], names, errors)
            }
            ItemKind::Split { variable, branches } => {
                resolved.add_split(head.name, unproved, &variable, &branches, names, errors)
            }
            _ => {}
        }
    }
    resolved
}

fn is_unproved(head: &Head, errors: &mut Errors) -> bool {
    if !matches!(head.visibility, syn::Visibility::Inherited) {
        errors.at(
            &head.visibility,
            "rules and splits have no visibility; a `pub` constraint brings along the rules about it",
        );
    }
    let mut unproved = false;
    for attribute in &head.attributes {
        match &attribute.meta {
            syn::Meta::Path(path) if path.is_ident("unproved") => unproved = true,
            meta if meta.path().is_ident("doc") => {}
            _ => errors.at(attribute, "expected `#[unproved]`, `#[cfg(..)]` or a doc comment"),
        }
    }
    unproved
}

/// A premise taken apart at `&&`, for each part is matched or waited for on its own.
fn conjuncts(premise: Clause) -> Vec<Clause> {
    if !premise.formula.uses().reads_domains() {
        return vec![premise];
    }
    let part = |formula: &Formula| Clause { source: premise.source.clone(), formula: formula.clone() };
    premise.formula.normalized().conjuncts().into_iter().map(part).collect()
}

impl Rules {
    /// The clauses, unless one has an error.
    fn clauses(
        &mut self,
        (exprs, are_premises): (&[Expr], bool),
        bound: &[Name],
        names: &Names,
        errors: &mut Errors,
    ) -> Option<Vec<Clause>> {
        if let Some(extra) = exprs.get(MAX_CLAUSES) {
            errors.at(extra, format_args!("there may be at most {MAX_CLAUSES} of these"));
            return None;
        }
        let mut lowering = Lowering { names, callees: &self.callees, bound, assertions: &mut self.assertions };
        let clauses: Vec<_> = exprs
            .iter()
            .map(|expr| errors.keep(if are_premises { lowering.premise(expr) } else { lowering.clause(expr) }))
            .collect();
        clauses.into_iter().collect()
    }

    fn add_rule(
        &mut self,
        name: Ident,
        (unproved, rewrites): (bool, bool),
        [premises, conclusions]: [&[Expr]; 2],
        names: &Names,
        errors: &mut Errors,
    ) {
        let bound = sorts::bound_names(premises, names);
        let Some(premises) = self.clauses((premises, true), &bound, names, errors) else { return };
        let Some(conclusions) = self.clauses((conclusions, false), &bound, names, errors) else { return };
        if bound.is_empty() {
            return errors.at(
                &name,
                format_args!("the premises of `{name}` have no variable; a name in capitals is a constant"),
            );
        }
        let premises = premises.into_iter().flat_map(conjuncts).collect();
        self.rules.push(Rule { name, unproved, rewrites, names: bound, premises, conclusions });
    }

    fn add_split(
        &mut self,
        name: Ident,
        unproved: bool,
        variable: &Ident,
        branches: &[Expr],
        names: &Names,
        errors: &mut Errors,
    ) {
        if super::globals::ORDERS.iter().chain(&super::globals::SPLITS).any(|entry| name == entry.0) {
            errors.at(&name, format_args!("`{name}` is built in; give the split another name"));
        }
        let variable = Name { text: spelling(variable), ident: variable.clone(), sort: Sort::Int };
        let Some(branches) = self.clauses((branches, false), std::slice::from_ref(&variable), names, errors) else {
            return;
        };
        match branches.iter().find(|branch| !branch.formula.uses().dom.is_empty()) {
            Some(branch) => errors.at(&branch.source.tokens, "a split may read `lo` and `hi`, but not `dom`"),
            None => self.splits.push(Split { name, unproved, variable, branches }),
        }
    }
}

/// The words in a block's rules, if it has any.
pub fn words(items: &[Item]) -> Option<Vec<String>> {
    let clauses = items.iter().flat_map(|item| match &item.kind {
        ItemKind::Rule { premises, conclusions, .. } => [&premises[..], conclusions],
        _ => [&[][..], &[]],
    });
    let text: String = clauses.flatten().map(|clause| format!("{} ", clause.tokens)).collect();
    (!text.is_empty()).then(|| text.split(|c: char| !c.is_alphanumeric() && c != '_').map(str::to_owned).collect())
}
