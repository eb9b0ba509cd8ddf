//! The enums and signatures of a block.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Parameter, PartShape, Type, configure, spelling};
use crate::errors::Errors;
use crate::syntax::{self, ForeignEnum, ItemKind};

/// What the items of a block know of each other.
#[derive(Default)]
pub struct Names {
    /// The variants of each enum, by path: this block's, and those that its relations have as columns.
    pub enums: BTreeMap<String, Vec<String>>,
    /// The parameters of each constraint.
    pub signatures: BTreeMap<String, Vec<Parameter>>,
    /// Those of them that are functions.
    pub functions: Vec<String>,
    /// The models that may be parts, by path: those of other blocks that have answered, and this block's so far.
    pub models: BTreeMap<String, Rc<PartShape>>,
    /// All of this block's.
    pub own_models: Vec<String>,
    /// The words in its rules, if it has any.
    pub rule_words: Option<Vec<String>>,
    /// The names of the `split` items.
    pub splits: Vec<String>,
    pub predicates: configure::Predicates,
}

/// The key of an enum in [`Names::enums`].
pub fn enum_key(path: &syn::Path) -> String {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect::<Vec<_>>().join("::")
}

impl Names {
    /// The enums of a block, and nothing else yet.
    pub(super) fn of_enums(items: &[syntax::Item], foreign: &[ForeignEnum]) -> Self {
        let mut names = Self::default();
        for ForeignEnum { path, variants } in foreign {
            names.enums.insert(enum_key(path), variants.iter().map(ToString::to_string).collect());
        }
        for item in items {
            if let ItemKind::Enum(variants) = &item.kind {
                let variants = variants.iter().map(|variant| variant.ident.to_string());
                names.enums.insert(item.head.name.to_string(), variants.collect());
            }
        }
        names
    }

    /// The name under which a call is looked up. With an `r#` it is never a built-in's.
    pub(super) fn called(&self, name: &proc_macro2::Ident) -> String {
        Some(spelling(name)).filter(|key| self.signatures.contains_key(key)).unwrap_or_else(|| name.to_string())
    }

    /// The variants of `ty`, if it is an enum whose variants are known.
    pub(super) fn variants(&self, ty: &Type) -> Option<&[String]> {
        let Type::Named { path, .. } = ty else { return None };
        self.enums.get(&enum_key(path)).map(Vec::as_slice)
    }

    pub(super) fn parameter(&self, parameter: &syntax::Parameter, errors: &mut Errors) -> Parameter {
        let ty = match &parameter.ty {
            Some(syn::Type::Path(path)) if path.path.is_ident("int") => Type::Int,
            Some(ty) => self.value_type(ty, errors),
            None => Type::Int,
        };
        Parameter { name: parameter.name.clone(), ty, is_list: parameter.is_list, data: None }
    }
}
