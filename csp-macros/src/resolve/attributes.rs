//! The attributes that the macro reads itself.

use proc_macro2::Ident;

use super::Propagate;
use crate::errors::{Errors, most_alike, nearest, suggestion};

const PROPAGATE: [(&str, Propagate); 7] = [
    ("value", Propagate::Value),
    ("bounds", Propagate::Bounds),
    ("domain", Propagate::Domain),
    ("constructive", Propagate::Constructive),
    ("split", Propagate::Split),
    ("rules", Propagate::Rules),
    ("all_rules", Propagate::AllRules),
];

/// Removes `#[propagate(..)]`, and gives its argument if that is one of `allowed`.
pub fn take_propagate(
    attributes: &mut Vec<syn::Attribute>,
    allowed: &[Propagate],
    errors: &mut Errors,
) -> Option<(Propagate, Ident)> {
    let names: Vec<&str> = PROPAGATE.iter().filter(|entry| allowed.contains(&entry.1)).map(|entry| entry.0).collect();
    let mut found = None;
    attributes.retain(|attribute| {
        let Some(name) = attribute.path().get_ident() else { return true };
        if name != "propagate" {
            let misspelt = nearest(&name.to_string(), ["propagate"]).is_some();
            if misspelt {
                errors.at(name, format_args!("unknown attribute `{name}`; did you mean `propagate`?"));
            }
            return !misspelt;
        }
        let expected = format!("expected one of `{}`", names.join("`, `"));
        match attribute.parse_args::<Ident>() {
            _ if names.is_empty() => errors.at(attribute, "`#[propagate(..)]` goes on a constraint"),
            _ if found.is_some() => errors.at(attribute, "there is a `#[propagate(..)]` already"),
            Err(_) => errors.at(attribute, expected),
            Ok(word) => match PROPAGATE.iter().find(|entry| word == entry.0 && allowed.contains(&entry.1)) {
                Some(entry) => found = Some((entry.1, word)),
                None => {
                    errors.at(&word, format_args!("{expected}{}", suggestion(&word.to_string(), names.iter().copied())))
                }
            },
        }
        false
    });
    found
}

/// Reports and removes the attributes that neither the macro nor Rust knows on a statement.
pub fn refuse_unknown(attributes: &mut Vec<syn::Attribute>, errors: &mut Errors) {
    const OWN: [&str; 4] = ["soft", "label", "propagate", "cfg"];
    const RUST: [&str; 15] = [
        "cfg",
        "cfg_attr",
        "doc",
        "allow",
        "expect",
        "warn",
        "deny",
        "forbid",
        "deprecated",
        "must_use",
        "inline",
        "cold",
        "non_exhaustive",
        "track_caller",
        "macro_use",
    ];
    attributes.retain(|attribute| {
        let Some(name) = attribute.path().get_ident().filter(|name| !RUST.iter().any(|known| *name == known)) else {
            return true;
        };
        let hint = match most_alike(&name.to_string(), OWN) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "a statement takes `#[soft(weight)]`, `#[label(\"..\")]`, `#[propagate(..)]` and `#[cfg(..)]`"
                .to_owned(),
        };
        errors.at(name, format_args!("unknown attribute `{name}`; {hint}"));
        false
    });
}

pub fn is_conditional(attributes: &[syn::Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
}

/// The doc comment, on one line.
pub fn label(attributes: &[syn::Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        syn::Meta::NameValue(syn::MetaNameValue { path, value: syn::Expr::Lit(line), .. }) if path.is_ident("doc") => {
            if let syn::Lit::Str(line) = &line.lit {
                Some(line.value())
            } else {
                None
            }
        }
        _ => None,
    });
    lines.collect::<Vec<_>>().join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
}
