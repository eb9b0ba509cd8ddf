//! A model's own `use` and `fn` items, under which a name may mean something else than around the block.
//!
//! The macro reads a call by the block's definition of its name. In such a model the compiler confirms that reading.

use proc_macro2::Ident;

use super::{Assertion, List, Parameter, Resolver, Type, spelling};
use crate::syntax::{self, StatementKind};

#[derive(Default)]
pub struct Imports {
    /// Whether there is a `use`.
    pub any: bool,
    /// The names that those spell out.
    named: Vec<String>,
    functions: Vec<String>,
}

impl Imports {
    pub fn of(body: &[syntax::Statement]) -> Self {
        let mut imports = Self::default();
        for statement in body {
            let StatementKind::Item(item) = &statement.kind else { continue };
            match syn::parse2(quote::quote!(#item)) {
                Ok(syn::Item::Use(item)) => imports.add(&item.tree),
                Ok(syn::Item::Fn(item)) => imports.functions.push(spelling(&item.sig.ident)),
                _ => {}
            }
        }
        imports
    }

    fn add(&mut self, tree: &syn::UseTree) {
        self.any = true;
        match tree {
            syn::UseTree::Path(path) => self.add(&path.tree),
            syn::UseTree::Name(syn::UseName { ident: name })
            | syn::UseTree::Rename(syn::UseRename { rename: name, .. }) => self.named.push(spelling(name)),
            syn::UseTree::Glob(_) => {}
            syn::UseTree::Group(group) => group.items.iter().for_each(|tree| self.add(tree)),
        }
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.functions.iter().any(|function| function == name)
    }
}

impl Resolver<'_> {
    /// Confirms that whatever `callee` names here takes these arguments, which were read for `parameters`.
    pub(super) fn confirm_signature(&mut self, callee: &syn::Path, parameters: &[Parameter], arguments: &[List]) {
        if !self.imports.any {
            return;
        }
        let count = arguments.len();
        self.assertions.push(Assertion::Arity { callee: callee.clone(), count });
        for (position, (&Parameter { is_list, .. }, argument)) in parameters.iter().zip(arguments).enumerate() {
            if !matches!(argument.ty, Type::Unknown) {
                let (callee, found, tokens) = (callee.clone(), argument.ty.clone(), argument.tokens.clone());
                self.assertions.push(Assertion::Argument { callee, count, position, is_list, found, tokens });
            }
        }
    }

    /// Confirms that the model has not imported a constraint under the name of the built-in that it calls.
    pub(super) fn confirm_built_in(&mut self, name: Option<&Ident>) {
        let imported = name.filter(|name| self.imports.named.contains(&spelling(name)));
        self.assertions.extend(imported.cloned().map(Assertion::BuiltIn));
    }

    /// Completes the confirmations, once all statements are resolved.
    pub(super) fn finish_imports(&mut self) {
        if !self.imports.any {
            return;
        }
        // What paths lead through is a module, and cannot be examined as a type.
        let is_module = |name| self.sites.iter().any(|site| site.text.replace(' ', "").contains(&format!("{name}::")));
        let checks = std::mem::take(&mut self.assertions).into_iter();
        self.assertions =
            checks.filter(|check| !matches!(check, Assertion::BuiltIn(name) if is_module(name.clone()))).collect();
        // The solution's fields are declared outside the model, so an enum's name is compared with what it means there.
        for field in &mut self.fields {
            let is_enum = |path: &syn::TypePath| self.names.enums.contains_key(&super::enum_key(&path.path));
            field.is_foreign |= matches!(written(&field.element), syn::Type::Path(path) if is_enum(path));
        }
    }
}

/// A type without the invisible group that `macro_rules!` puts around it.
fn written(ty: &syn::Type) -> &syn::Type {
    if let syn::Type::Group(group) = ty { written(&group.elem) } else { ty }
}
