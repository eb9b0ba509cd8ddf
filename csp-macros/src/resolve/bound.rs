//! The names that a pattern binds.

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};

/// The names that a pattern, or all the patterns in an expression, bind.
#[derive(Default)]
pub struct Bound(pub Vec<Ident>);

impl VisitMut for Bound {
    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        if is_binding(pattern) {
            self.0.push(pattern.ident.clone());
        }
        visit_mut::visit_pat_ident_mut(self, pattern);
    }
}

impl Bound {
    pub fn by(pattern: &syn::Pat) -> Vec<Ident> {
        if let syn::Pat::Ident(name) = pattern {
            return vec![name.ident.clone()];
        }
        let mut bound = Self::default();
        bound.visit_pat_mut(&mut pattern.clone());
        bound.0
    }
}

pub fn is_capitalised(name: &Ident) -> bool {
    name.unraw().to_string().starts_with(char::is_uppercase)
}

/// By convention a capital starts a constant or a variant. The compiler confirms what is made of that: see
/// [`super::Assertion::Binds`].
pub fn is_binding(name: &syn::PatIdent) -> bool {
    !is_capitalised(&name.ident) || name.subpat.is_some() || name.by_ref.is_some() || name.mutability.is_some()
}

pub fn bindings_in(pattern: &syn::Pat) -> Vec<Ident> {
    let mut bound = Bound::default();
    bound.visit_pat_mut(&mut pattern.clone());
    bound.0
}

pub fn binds_a_name(pattern: &syn::Pat) -> bool {
    !bindings_in(pattern).is_empty()
}

pub fn is_irrefutable(pattern: &syn::Pat) -> bool {
    match pattern {
        syn::Pat::Wild(_) => true,
        syn::Pat::Ident(name) => is_binding(name) && name.subpat.as_ref().is_none_or(|inner| is_irrefutable(&inner.1)),
        syn::Pat::Reference(inner) => is_irrefutable(&inner.pat),
        syn::Pat::Tuple(tuple) => tuple.elems.iter().all(is_irrefutable),
        _ => false,
    }
}
