//! Models as the types of variables.

use std::rc::Rc;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::{Binding, Compound, PartShape, Resolver, Type, spelling};
use crate::errors::nearest;
use crate::syntax::{self, Cursor, ForeignModel};

/// What a model goes by among the block's names.
pub(super) fn key(path: &syn::Path) -> String {
    let names: Vec<_> = path.segments.iter().map(|segment| spelling(&segment.ident)).collect();
    names.strip_prefix(&["self".to_owned()]).unwrap_or(&names).join("::")
}

/// A path without its generic arguments, which belong to the model's `new`, and those.
pub(super) fn split_generics(path: &syn::Path) -> (syn::Path, syn::PathArguments) {
    let mut path = path.clone();
    let arguments = path.segments.last_mut().map(|last| std::mem::take(&mut last.arguments)).unwrap_or_default();
    (path, arguments)
}

/// The shape that a model of another block has described. `emit/description.rs` has the grammar.
pub(super) fn read(model: &ForeignModel, runtime: &TokenStream) -> Rc<PartShape> {
    let path = &model.path;
    let named = |position| syn::parse2(quote!(#runtime::__private::TypeIn::<#path, #position>)).ok();
    part(&mut Cursor::new(model.description.clone()), &named).unwrap_or_default()
}

type Named<'a> = &'a dyn Fn(TokenTree) -> Option<syn::Path>;

fn part(cursor: &mut Cursor, named: Named<'_>) -> Option<Rc<PartShape>> {
    let name = cursor.advance()?.to_string();
    let arity = cursor.advance()?.to_string().parse().ok();
    let (has_objective, has_soft) = (cursor.eat("objective"), cursor.eat("soft"));
    let (mut inside, mut fields) = (cursor.enter(Delimiter::Brace, "").ok()?, Vec::new());
    while !inside.is_empty() {
        fields.push((inside.name("").ok()?, shape(&mut inside, named)?));
    }
    Some(Rc::new(PartShape { name, fields, arity, has_objective, has_soft }))
}

fn shape(cursor: &mut Cursor, named: Named<'_>) -> Option<Binding> {
    let ty = |cursor: &mut Cursor| match cursor.advance()? {
        TokenTree::Ident(word) if word == "int" => Some(Type::Int),
        TokenTree::Ident(word) if word == "bool" => Some(Type::Bool),
        TokenTree::Ident(_) => Some(Type::Unknown),
        position => named(position).map(|path| Type::Named { path, local: false }),
    };
    Some(match cursor.advance()?.to_string().as_str() {
        "array" => shape(cursor, named)?.in_array(),
        "value" => Binding::variables(ty(cursor)?, 0, false),
        "optional" => Binding::compound(Compound::Optional(ty(cursor)?)),
        "set" => Binding::compound(Compound::Set(ty(cursor)?)),
        "map" => Binding::compound(Compound::Map(shape(cursor, named)?)),
        "part" => Binding::compound(Compound::Part(part(cursor, named)?)),
        _ => Binding::Invalid,
    })
}

impl Resolver<'_> {
    /// Whether the block knows `ty` for a model.
    pub fn is_model(&self, ty: &syn::Type) -> bool {
        syntax::path_of(ty)
            .map(key)
            .is_some_and(|key| self.names.models.contains_key(&key) || self.names.own_models.contains(&key))
    }

    /// The shape of the model `ty`, unless that is a mistake or has yet to be asked for.
    pub fn part_shape(&mut self, ty: &syn::Type) -> Option<Rc<PartShape>> {
        let Some(path) = syntax::path_of(ty) else {
            self.errors.at(ty, "expected the name of a model before its arguments");
            return None;
        };
        let (names, key) = (self.names, key(path));
        let is_simple = |near: &&str| {
            near.len() > 4 && near.trim_end_matches(char::is_numeric) != key.trim_end_matches(char::is_numeric)
        };
        let message = match names.models.get(&key) {
            Some(shape) if !shape.has_objective => return Some(shape.clone()),
            Some(_) => format!(
                "`{key}` has an objective, so it cannot be a part; \
                     define a variable for its cost, and state the objective here"
            ),
            None if names.own_models.contains(&key) => format!("`{key}` would be a part of itself"),
            None if !matches!(names.value_type(ty, &mut Default::default()), Type::Named { local: false, .. })
                || names.enums.contains_key(&key) =>
            {
                format!("`{key}` is not a model, so it takes no arguments")
            }
            None => match nearest(&key, names.own_models.iter().map(String::as_str)).filter(is_simple) {
                Some(near) if path.segments.first().is_none_or(|first| first.ident != "self") => {
                    format!("unknown model `{key}`; did you mean `{near}`? (If it is imported, write `self::{key}`.)")
                }
                _ => {
                    self.ask_for(path);
                    return None;
                }
            },
        };
        self.errors.at(ty, message);
        None
    }

    /// A field of a variable has been named. Only a part has fields, so a type that the block does not know may be one.
    pub fn may_be_part(&mut self, ty: &Type) {
        if let Type::Named { path, local: false } = ty
            && path.segments.iter().all(|segment| segment.arguments.is_none())
            && self.names.variants(ty).is_none()
            && !self.names.models.contains_key(&key(path))
            && !self.is_named_item
        {
            self.ask_for(path);
        }
    }

    /// Has the block compiled again, once the model at `path` has told its variables.
    fn ask_for(&mut self, path: &syn::Path) {
        if !self.is_removed {
            self.unknown_part.get_or_insert(split_generics(path).0);
        }
    }
}
