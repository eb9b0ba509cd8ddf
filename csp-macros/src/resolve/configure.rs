//! Applies `cfg` and `cfg_attr` to items, variants and statements, so that the macro reasons about just what Rust
//! compiles.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use syn::{Attribute, Meta};

use super::spelling;
use crate::syntax::{ForeignEnum, Item, ItemKind, Statement, StatementKind, path_of};

/// The attributes that the macro must see, and so must take out of a `cfg_attr`.
const READ_BY_MACRO: [&str; 3] = ["cfg", "propagate", "unproved"];

pub struct Configured {
    pub items: Vec<Item>,
    /// The enums, variants, constraints and relations that are left out, and have no namesake that is kept.
    pub absent: BTreeSet<String>,
    pub predicates: Predicates,
}

/// An attribute that depends on a predicate.
enum Conditional {
    Cfg(TokenStream),
    CfgAttr(TokenStream, Vec<Attribute>),
}

impl Conditional {
    /// A malformed one is left for Rust to report.
    fn of(attribute: &Attribute) -> Option<Self> {
        let Meta::List(list) = &attribute.meta else { return None };
        let tokens: Vec<TokenTree> = list.tokens.clone().into_iter().collect();
        let parts = tokens.split(|token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ','));
        let mut parts = parts.filter(|part| !part.is_empty()).map(|part| part.iter().cloned().collect::<TokenStream>());
        let predicate = parts.next()?;
        if list.path.is_ident("cfg") {
            return parts.next().is_none().then_some(Self::Cfg(predicate));
        } else if !list.path.is_ident("cfg_attr") {
            return None;
        }
        let inner = |tokens| Some(Attribute { meta: syn::parse2(tokens).ok()?, ..attribute.clone() });
        let attributes: Vec<Attribute> = parts.map(inner).collect::<Option<_>>()?;
        let matters = |inner: &Attribute| {
            READ_BY_MACRO.iter().any(|name| inner.path().is_ident(name)) || Self::of(inner).is_some()
        };
        attributes.iter().any(matters).then_some(Self::CfgAttr(predicate, attributes))
    }
}

/// The distinct predicates of a block, in order of appearance.
#[derive(Default)]
pub struct Predicates {
    texts: Vec<(String, TokenStream)>,
    /// Whether each holds, once the compiler has said.
    answers: Vec<bool>,
}

impl Predicates {
    fn position(&self, predicate: &TokenStream) -> Option<usize> {
        let text = predicate.to_string();
        self.texts.iter().position(|known| known.0 == text)
    }

    fn add(&mut self, attributes: &[Attribute]) {
        for conditional in attributes.iter().filter_map(Conditional::of) {
            let (Conditional::Cfg(predicate) | Conditional::CfgAttr(predicate, _)) = &conditional;
            if self.position(predicate).is_none() {
                self.texts.push((predicate.to_string(), predicate.clone()));
            }
            if let Conditional::CfgAttr(_, inner) = &conditional {
                self.add(inner);
            }
        }
    }

    /// Whether Rust keeps a statement with these attributes, if that is known.
    pub fn keep(&self, attributes: &[Attribute]) -> Option<bool> {
        let is_known = !self.answers.is_empty() || attributes.iter().all(|it| Conditional::of(it).is_none());
        is_known.then(|| self.apply(&mut attributes.to_vec()))
    }

    /// Leaves the attributes that apply, and tells whether what they stand on is kept.
    fn apply(&self, attributes: &mut Vec<Attribute>) -> bool {
        let holds = |predicate| self.position(&predicate).is_some_and(|position| self.answers[position]);
        let mut is_kept = true;
        for attribute in std::mem::take(attributes) {
            match Conditional::of(&attribute) {
                None => attributes.push(attribute),
                Some(Conditional::Cfg(predicate)) => is_kept &= holds(predicate),
                Some(Conditional::CfgAttr(predicate, mut inner)) => {
                    if holds(predicate) {
                        is_kept &= self.apply(&mut inner);
                        attributes.extend(inner);
                    }
                }
            }
        }
        is_kept
    }
}

/// The items that Rust keeps, given whether each predicate holds; or else the predicates that have no answer yet.
pub fn configure(items: Vec<Item>, answers: &[bool]) -> Result<Configured, Vec<TokenStream>> {
    if !items.iter().any(needs_answers) && !has_conditional_part(&items) {
        return Ok(Configured { items, absent: BTreeSet::new(), predicates: Predicates::default() });
    }
    let mut predicates = Predicates { answers: answers.to_vec(), ..Predicates::default() };
    for item in &items {
        predicates.add(&item.head.attributes);
        variants(item).iter().for_each(|variant| predicates.add(&variant.attrs));
        statements(item).iter().for_each(|statement| predicates.add(&statement.attributes));
    }
    if answers.len() < predicates.texts.len() {
        return Err(predicates.texts.into_iter().skip(answers.len()).map(|entry| entry.1).collect());
    }
    let (mut kept, mut absent) = (Vec::new(), BTreeSet::new());
    for mut item in items {
        if !predicates.apply(&mut item.head.attributes) {
            absent.extend(declared_names(&item));
            continue;
        }
        if let ItemKind::Enum(variants) = &mut item.kind {
            variants.retain_mut(|variant| predicates.apply(&mut variant.attrs));
        }
        kept.push(item);
    }
    kept.iter().flat_map(declared_names).for_each(|name| _ = absent.remove(&name));
    Ok(Configured { items: kept, absent, predicates })
}

/// Whether a model with a `cfg` is a part of another.
fn has_conditional_part(items: &[Item]) -> bool {
    let parts = items.iter().flat_map(statements).filter_map(|statement| match &statement.kind {
        StatementKind::Var(declaration) => path_of(declaration.ty.as_ref()?.innermost().0)?.segments.first(),
        _ => None,
    });
    let is_conditional = |item: &&Item| item.head.attributes.iter().any(|it| Conditional::of(it).is_some());
    parts.into_iter().any(|part| items.iter().filter(is_conditional).any(|item| item.head.name == part.ident))
}

/// Nothing depends on any other model, nor on a statement that binds no name, so their `cfg` can be left to Rust.
fn needs_answers(item: &Item) -> bool {
    let attributes = item.head.attributes.iter().chain(variants(item).iter().flat_map(|variant| &variant.attrs));
    let mut conditionals = attributes.filter_map(Conditional::of);
    conditionals.any(|found| !matches!((found, &item.kind), (Conditional::Cfg(_), ItemKind::Model { .. })))
        || statements(item).iter().any(|Statement { attributes, kind, .. }| {
            matches!(kind, StatementKind::Var(_) | StatementKind::Let { .. } | StatementKind::Item(_))
                && attributes.iter().any(|attribute| Conditional::of(attribute).is_some())
        })
}

/// The statements of a model, at any depth.
fn statements(item: &Item) -> Vec<&Statement> {
    let ItemKind::Model { body, .. } = &item.kind else { return Vec::new() };
    let mut all = Vec::new();
    body.iter().for_each(|statement| statement.walk(&mut |inner| all.push(inner)));
    all
}

fn variants(item: &Item) -> &[syn::Variant] {
    if let ItemKind::Enum(variants) = &item.kind { variants } else { &[] }
}

/// The names that it declares for rules to use.
fn declared_names(item: &Item) -> Vec<String> {
    let is_usable = matches!(item.kind, ItemKind::Enum(_) | ItemKind::Constraint { .. } | ItemKind::Relation(_));
    let own = is_usable.then_some(&item.head.name).into_iter();
    own.chain(variants(item).iter().map(|variant| &variant.ident)).map(spelling).collect()
}

/// Leaves out the rules and splits that name what `cfg` has left out, unless an enum of another block stands in.
pub(super) fn drop_rules_about(mut absent: BTreeSet<String>, foreign: &[ForeignEnum], rules: &mut Vec<Item>) {
    for ForeignEnum { path, variants } in foreign {
        path.get_ident().into_iter().chain(variants).for_each(|name| _ = absent.remove(&spelling(name)));
    }
    rules.retain(|item| {
        let clauses = match &item.kind {
            ItemKind::Rule { premises, conclusions, .. } => [&premises[..], conclusions],
            ItemKind::Split { branches, .. } => [&branches[..], &[]],
            _ => return true,
        };
        absent.is_empty() || !clauses.into_iter().flatten().any(|clause| names_any(clause.tokens.clone(), &absent))
    });
}

/// Whether a path among the tokens starts with one of `names`.
fn names_any(tokens: TokenStream, names: &BTreeSet<String>) -> bool {
    let mut is_continued = false;
    tokens.into_iter().any(|token| {
        let is_colon = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == ':');
        let is_start = !std::mem::replace(&mut is_continued, is_colon);
        match token {
            TokenTree::Ident(name) => is_start && names.contains(&spelling(&name)),
            TokenTree::Group(group) => names_any(group.stream(), names),
            TokenTree::Punct(_) | TokenTree::Literal(_) => false,
        }
    })
}
