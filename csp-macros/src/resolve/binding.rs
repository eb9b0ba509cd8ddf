//! What a name can stand for.

use std::rc::Rc;

use proc_macro2::Ident;

use super::operand::Operand;
use super::{Captures, Type, spelling};
use crate::syntax::NamedClosure;

/// What a name, or a part of a pattern, stands for.
#[derive(Clone)]
pub enum Binding {
    Data,
    /// A variable, or arrays of them `rank` deep.
    Variables {
        ty: Type,
        rank: usize,
        partial: bool,
    },
    /// What is made of several variables, or arrays of that `rank` deep.
    Compound {
        item: Rc<Compound>,
        rank: usize,
    },
    /// What a pattern has matched, with how many names were in scope there.
    Matched {
        value: Rc<Operand>,
        depth: usize,
    },
    Closure(Rc<Inlined>),
    Tuple(Vec<Binding>),
    /// A Rust array or iterator of these.
    Sequence(Box<Binding>),
    /// Its statement has an error, so nothing is said of its uses.
    Invalid,
}

pub enum Compound {
    Optional(Type),
    Set(Type),
    /// With what each key has.
    Map(Binding),
    Part(Rc<PartShape>),
}

/// A model, as another sees it.
#[derive(Default)]
pub struct PartShape {
    pub name: String,
    pub fields: Vec<(Ident, Binding)>,
    /// How many arguments it takes, unless `cfg` decides that.
    pub arity: Option<usize>,
    pub has_objective: bool,
    pub has_soft: bool,
}

/// A closure whose body is resolved at each call.
pub struct Inlined {
    pub written: NamedClosure,
    /// How many names were in scope where it is defined.
    pub depth: usize,
    pub captures: Rc<Captures>,
}

impl Binding {
    pub fn variables(ty: Type, rank: usize, partial: bool) -> Self {
        Self::Variables { ty, rank, partial }
    }

    pub fn compound(item: Compound) -> Self {
        Self::Compound { item: Rc::new(item), rank: 0 }
    }

    pub fn may_be_variable(&self) -> bool {
        !matches!(self, Self::Data | Self::Tuple(_) | Self::Sequence(_))
    }

    /// What it is, if it is one compound and no array of them.
    pub fn single(&self) -> Option<&Compound> {
        if let Self::Compound { item, rank: 0 } = self { Some(item) } else { None }
    }

    /// An array of these.
    pub fn in_array(mut self) -> Self {
        if let Self::Variables { rank, .. } | Self::Compound { rank, .. } = &mut self {
            *rank += 1;
        }
        self
    }

    /// What it is an array of, if it is one.
    pub fn array_item(&self) -> Option<Self> {
        let mut item = self.clone();
        let (Self::Variables { rank, .. } | Self::Compound { rank, .. }) = &mut item else { return None };
        *rank = rank.checked_sub(1)?;
        Some(item)
    }

    /// What a subscript gives that is no range.
    pub fn indexed(&self) -> Option<Self> {
        if let Some(Compound::Map(value)) = self.single() { Some(value.clone()) } else { self.array_item() }
    }

    /// A variable of the part that it is.
    pub fn field(&self, name: &Ident) -> Option<Self> {
        let Compound::Part(part) = self.single()? else { return None };
        part.fields.iter().find(|field| spelling(&field.0) == spelling(name)).map(|field| field.1.clone())
    }

    /// What `values()` gives, if it is a map.
    pub fn values(&self) -> Option<Self> {
        if let Compound::Map(value) = self.single()? { Some(value.clone().in_array()) } else { None }
    }

    /// Whether its method of this name gives data.
    pub fn tells_data(&self, method: &Ident) -> bool {
        let is_map = self.values().is_some();
        (is_map || self.array_item().is_some()) && (method == "len" || method == "is_empty")
            || is_map && (method == "keys" || method == "contains_key")
    }
}

impl Compound {
    /// What it is, for a message.
    pub fn describe(&self) -> String {
        match self {
            Self::Optional(_) => "an optional variable".to_owned(),
            Self::Set(_) => "a set variable".to_owned(),
            Self::Map(_) => "a map of variables".to_owned(),
            Self::Part(part) => format!("a part of the model `{}`", part.name),
        }
    }

    /// How to get a value out of it.
    pub fn advice(&self) -> &'static str {
        match self {
            Self::Optional(_) => "use `is_some()`, `unwrap_or(..)`, `== Some(..)`, `if let` or `match`",
            Self::Set(_) => "use `in`, `contains`, `len`, `is_empty`, `is_subset`, `is_disjoint`, `==` or `for`",
            Self::Map(_) => "index it by a key, or use `values()`, `keys()` or `for (key, value) in ..`",
            Self::Part(_) => "name one of its variables",
        }
    }
}
