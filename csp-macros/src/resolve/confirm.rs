//! What the compiler is to confirm in a model that has a `use`.

use proc_macro2::Ident;

use super::{Assertion, List, Parameter, Resolver, Type, spelling};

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
