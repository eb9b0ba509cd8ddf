//! `var`.

use proc_macro2::Group;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse_quote;

use super::types::INTEGERS;
use super::{
    Binding, Clause, Compound, Extent, Field, Given, Layer, Leaf, List, Resolver, Rust, StatementKind, Type,
    attributes, parts,
};
use crate::syntax::{self, Cursor, Declaration, ExprKind, VarType};

/// The integer types that are small enough to be a domain.
const NARROW: usize = 6;
/// Those that are small enough for a set to have a Boolean for each value.
const TINY: [&str; 4] = ["i8", "u8", "i16", "u16"];

/// The written type of a `var`, taken apart.
struct Shape {
    layers: Vec<Layer>,
    leaf: Leaf,
    /// `None` unless it is written.
    element: Option<syn::Type>,
    extent: Extent,
    /// For a part, unless it has a mistake.
    part: Option<Compound>,
}

impl Resolver<'_> {
    /// `None` for one that has nothing to emit.
    pub fn declaration(
        &mut self,
        written: &Declaration,
        attributes: &[syn::Attribute],
        site: usize,
    ) -> Option<StatementKind> {
        let mut shape =
            Shape { layers: Vec::new(), leaf: Leaf::Value, element: None, extent: Extent::Item, part: None };
        if let Some(ty) = &written.ty {
            shape.extent = self.extent(ty, &mut shape, site);
        }
        let is_rectangle =
            shape.leaf == Leaf::Value && shape.layers.iter().all(|layer| matches!(layer, Layer::Array(_)));
        let mut given = match &written.definition {
            Some(definition) => self.definition(definition, written, is_rectangle.then_some(shape.layers.len())),
            None => self.given(written, &shape),
        };
        let mut lists: Vec<&mut List> = match &mut given {
            Given::Shared(list) => list.iter_mut().collect(),
            Given::Each(_, list) => vec![list],
            Given::Keyed(entries) => entries.iter_mut().map(|entry| &mut entry.2).collect(),
        };
        let element = shape.element.clone().unwrap_or_else(|| match lists.first() {
            Some(values) if values.has_boolean() => parse_quote!(bool),
            Some(List { ty: Type::Named { path, .. }, .. }) => parse_quote!(#path),
            _ => parse_quote!(i32),
        });
        let ty = if shape.leaf == Leaf::Part { Type::Unknown } else { self.names.value_type(&element, self.errors) };
        lists.iter_mut().for_each(|values| self.expect_items(values, &ty));
        let is_foreign = shape.leaf == Leaf::Part || matches!(ty, Type::Named { local: false, .. });
        let binding = shape.binding(ty);
        let first = self.fields.len();
        for name in &written.names {
            let is_taken = self
                .fields
                .iter()
                .any(|field| field.name.unraw() == name.unraw() && !attributes::is_conditional(&field.attributes));
            if is_taken && !self.is_removed {
                self.errors.at(name, format_args!("the variable `{name}` is declared twice"));
            } else if !matches!(binding, Binding::Invalid) {
                let (attributes, name, element) = (attributes.to_vec(), name.clone(), element.clone());
                self.shapes.extend((!self.is_removed).then(|| (name.clone(), binding.clone())));
                self.fields.push(Field {
                    attributes,
                    name,
                    element,
                    is_foreign,
                    is_removed: self.is_removed,
                    layers: shape.layers.clone(),
                    leaf: shape.leaf,
                });
            }
            self.bind(name, binding.clone());
        }
        let fields: Vec<usize> = (first..self.fields.len()).collect();
        Some(match given {
            Given::Shared(values) if is_rectangle => {
                let (mut lengths, mut rest) = (Vec::new(), shape.extent);
                while let Extent::Array(item, length) = rest {
                    lengths.push(length);
                    rest = *item;
                }
                match values {
                    Some(value) if written.definition.is_some() => {
                        StatementKind::Define { field: first, lengths, value }
                    }
                    domain => StatementKind::Declare { fields, lengths, domain },
                }
            }
            _ if fields.is_empty() => return None,
            given => StatementKind::Compound { fields, extent: shape.extent, given },
        })
    }

    /// The lengths in `ty`. All else that it says goes into `shape`.
    fn extent(&mut self, ty: &VarType, shape: &mut Shape, site: usize) -> Extent {
        match ty {
            VarType::Array(item, length) => {
                let literal = if let ExprKind::Int(length) = length.kind { length.try_into().ok() } else { None };
                shape.layers.push(Layer::Array(literal));
                let length = self.data_number(length);
                Extent::Array(Box::new(self.extent(item, shape, site)), length)
            }
            VarType::Rows(item, clauses) => self.scoped(|this| {
                shape.layers.push(Layer::Rows);
                Extent::Rows(this.data_clauses(clauses), Box::new(this.extent(item, shape, site)))
            }),
            VarType::Map { path, key, value } => {
                if shape.has_map() {
                    self.errors.at(path, "a map of variables cannot hold another; use a tuple as the key");
                }
                self.collections.push(path.clone());
                shape.layers.push(Layer::Map(Box::new(key.clone())));
                self.extent(value, shape, site)
            }
            VarType::Part(ty, arguments) => self.part_extent(ty, Some(arguments), shape, site),
            VarType::Named(ty) if self.is_model(ty) => self.part_extent(ty, None, shape, site),
            VarType::Named(ty) => {
                let (leaf, element) = match (argument_of(ty, "Option"), argument_of(ty, "BTreeSet")) {
                    (Some(element), _) => (Leaf::Optional, element),
                    (_, Some(element)) => (Leaf::Set, element),
                    _ => (Leaf::Value, ty),
                };
                let set = syntax::path_of(ty).filter(|_| leaf == Leaf::Set);
                self.collections.extend(set.map(|path| parts::split_generics(path).0));
                (shape.leaf, shape.element) = (leaf, Some(element.clone()));
                if self.is_model(element) {
                    self.errors.at(element, "a part is always there; give its model a variable such as `used: bool`");
                    shape.leaf = Leaf::Part;
                }
                Extent::Item
            }
        }
    }

    fn part_extent(&mut self, ty: &syn::Type, arguments: Option<&Group>, shape: &mut Shape, site: usize) -> Extent {
        shape.leaf = Leaf::Part;
        if shape.has_map() {
            self.errors
                .at(ty, "a map cannot hold parts; write an array of them, as in `[Tile(w, h) for &(w, h) in sizes]`");
            return Extent::Item;
        }
        let found = if self.is_removed { None } else { self.part_shape(ty) };
        let Some((found, path)) = found.zip(syntax::path_of(ty)) else { return Extent::Item };
        let arguments = arguments.map_or(Ok(Vec::new()), |group| {
            Cursor::inside(group, 0).separated(|cursor| {
                let (start, parsed) = (cursor.clone(), cursor.clone().parse(|input| input.parse::<syn::Expr>()));
                match parsed {
                    Ok(_) => cursor.parse(|input| input.parse::<syn::Expr>()).map(|_| cursor.since(&start)),
                    Err(_) => Ok(cursor.until(|cursor| cursor.at(","))),
                }
            })
        });
        let arguments = self.errors.keep(arguments);
        if let Some((takes, given)) = found.arity.zip(arguments.as_ref().map(Vec::len)).filter(|it| it.0 != it.1) {
            let takes = crate::errors::counted(takes, "argument");
            self.errors.at(ty, format_args!("the model `{}` takes {takes}, but has {given} here", found.name));
        }
        let arguments: Vec<Rust> = arguments.iter().flatten().map(|it| self.rust(it)).collect();
        let ((path, generics), key) = (parts::split_generics(path), parts::key(path));
        let part = self.parts.iter().position(|known| known.0 == key).unwrap_or_else(|| {
            self.parts.push((key, self.fields.len()));
            self.parts.len() - 1
        });
        (shape.element, shape.part) = (Some(parse_quote!(#path)), Some(Compound::Part(found)));
        let site = self.copy_site(site);
        (self.sites[site].names, self.sites[site].label) = (vec![parse_quote!(part)], String::new());
        Extent::Part { part, site, generics, arguments }
    }

    /// The value of a defined variable, whose type has this `rank` if it is one that can be defined.
    fn definition(&mut self, definition: &syntax::Expr, written: &Declaration, rank: Option<usize>) -> Given {
        let values = match rank {
            Some(0) => List::of(self.value(definition)),
            Some(_) => self.list(definition),
            None => {
                let message = "only a single variable, or an array `[type; \
                     length]` of them, can be defined; give this one a domain and a constraint";
                List::of(self.invalid(definition, message))
            }
        };
        if let Some(domain) = &written.domain {
            self.errors.at(domain, "a defined variable's domain is inferred; restrict it with a constraint of its own");
        } else if let Some(second) = written.names.get(1) {
            self.errors.at(second, "each defined variable needs a `var` of its own");
        }
        Given::Shared(Some(values))
    }

    fn given(&mut self, written: &Declaration, shape: &Shape) -> Given {
        let name = &written.names[0];
        let Some(domain) = &written.domain else {
            let element = shape.element.to_token_stream().to_string();
            match shape.leaf {
                _ if written.ty.is_none() => {
                    self.errors.at(name, "this variable needs a domain or a type, as in `var x in 1..=9;`")
                }
                Leaf::Part => {}
                _ if shape.has_map() => self.errors.at(name, KEYS),
                Leaf::Set if INTEGERS.contains(&&*element) && !TINY.contains(&&*element) => {
                    self.errors.at(&shape.element, "a set needs the values that may be in it, as in `in 0..10`");
                }
                _ if INTEGERS[NARROW..].contains(&&*element) => {
                    self.errors.at(&shape.element, "a type of more than 32 bits needs a domain, as in `in 0..=1000`");
                }
                _ => {}
            }
            return Given::Shared(None);
        };
        let is_refused = |ty: &syn::Type| matches!(self.names.value_type(ty, &mut Default::default()), Type::Unknown);
        match &domain.kind {
            // Its type has an error already.
            _ if shape.element.as_ref().map_or(shape.leaf == Leaf::Part, is_refused) => {}
            _ if shape.leaf == Leaf::Part => self.errors.at(domain, "a part takes no domain; its model declares those"),
            ExprKind::Array(entries) if shape.has_map() => {
                return Given::Keyed(entries.iter().filter_map(|it| self.entry(it)).collect());
            }
            _ if shape.has_map() => return Given::Keyed(self.entry(domain).into_iter().collect()),
            _ if !written.is_for_each => return Given::Shared(Some(self.domain(domain))),
            ExprKind::Generator(each, clauses) if !shape.layers.is_empty() => {
                return self.scoped(|this| Given::Each(this.data_clauses(clauses), this.domain(each)));
            }
            _ => self.errors.at(
                domain,
                "this gives a domain for each item of an array; to list the values of one variable, put it in `[..]`",
            ),
        }
        Given::Shared(None)
    }

    fn domain(&mut self, domain: &syntax::Expr) -> List {
        let values = self.list(domain);
        if !values.is_data() {
            self.not_data(&domain.tokens);
        }
        values
    }

    /// A key with its domain, or a generator of those.
    fn entry(&mut self, written: &syntax::Expr) -> Option<(Vec<Clause>, Rust, List)> {
        let (pair, clauses) = match &written.kind {
            ExprKind::Generator(pair, clauses) => (&**pair, &clauses[..]),
            _ => (written, &[][..]),
        };
        let Some([key, domain]) = pair.tuple().and_then(|parts| <[_; 2]>::try_from(parts).ok()) else {
            self.errors.at(pair, KEYS);
            return None;
        };
        Some(self.scoped(|this| (this.data_clauses(clauses), this.rust(&key.tokens), this.domain(&domain))))
    }
}

const KEYS: &str = "a map needs each key with its domain, as in `in (p.name.clone(), 0..=p.most) for p in parts`";

impl Shape {
    fn has_map(&self) -> bool {
        self.layers.iter().any(|layer| matches!(layer, Layer::Map(_)))
    }

    /// What its name stands for, if its values have the type `ty`.
    fn binding(&mut self, ty: Type) -> Binding {
        let leaf = match (self.leaf, self.part.take()) {
            (_, Some(part)) => Binding::compound(part),
            _ if matches!(ty, Type::Unknown) => return Binding::Invalid,
            (Leaf::Optional, _) => Binding::compound(Compound::Optional(ty)),
            (Leaf::Set, _) => Binding::compound(Compound::Set(ty)),
            _ => Binding::variables(ty, 0, false),
        };
        self.layers.iter().rfold(leaf, |inner, layer| match layer {
            Layer::Map(_) => Binding::compound(Compound::Map(inner)),
            Layer::Array(_) | Layer::Rows => inner.in_array(),
        })
    }
}

/// The `T` of `name<T>`.
fn argument_of<'a>(ty: &'a syn::Type, name: &str) -> Option<&'a syn::Type> {
    let last = syntax::path_of(ty)?.segments.last().filter(|last| last.ident == name)?;
    let syn::PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    match arguments.args.first().filter(|_| arguments.args.len() == 1)? {
        syn::GenericArgument::Type(argument) => Some(argument),
        _ => None,
    }
}
