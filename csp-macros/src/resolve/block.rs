//! Resolved items and statements.

use std::collections::BTreeMap;
use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};

use super::{Condition, Expr, List, Local, Place, Rust, Type};
use crate::logic::{self, Callee, Rule};
use crate::syntax::{ForeignEnum, Head};
use crate::table::Table;

#[derive(Default)]
pub struct Block {
    pub enums: Vec<Enum>,
    /// The enums of other blocks whose variants the macro has read.
    pub foreign_enums: Vec<ForeignEnum>,
    pub constraints: Vec<Constraint>,
    pub relations: Vec<Relation>,
    pub models: Vec<Model>,
    pub rules: Rules,
}

impl Block {
    /// The constraints and relations that may be used outside the block's module.
    pub fn exported(&self) -> impl Iterator<Item = &Ident> {
        let tabulated = self.relations.iter().filter(|item| item.table.is_ok()).map(|item| &item.head);
        let heads = self.constraints.iter().map(|item| &item.head).chain(tabulated);
        heads.filter(|head| !matches!(head.visibility, syn::Visibility::Inherited)).map(|head| &head.name)
    }
}

pub struct Enum {
    pub head: Head,
    pub variants: Vec<syn::Variant>,
}

/// A `constraint` item.
pub struct Constraint {
    pub head: Head,
    pub parameters: Vec<Parameter>,
    pub body: Expr,
    pub propagate: Option<Propagate>,
    pub assertions: Vec<Assertion>,
}

/// A `relation` item.
pub struct Relation {
    pub head: Head,
    pub parameters: Vec<Parameter>,
    /// Its table, without columns if it has errors. Or else why it has none, to follow "because"; a
    /// constraint of the same name then stands in for it.
    pub table: Result<Table, String>,
    /// The attribute that asks for its rules to be scheduled.
    pub schedules: Option<(Propagate, Ident)>,
    /// The variants that its rows write with a path, each with the type of its column.
    pub qualified: Vec<(syn::Path, syn::Path)>,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Ident,
    pub ty: Type,
    pub is_list: bool,
}

pub struct Model {
    pub head: Head,
    pub generics: syn::Generics,
    pub parameters: Vec<syn::PatType>,
    pub fields: Vec<Field>,
    /// The `use`, `const` and `fn` items among its statements.
    pub items: TokenStream,
    /// Whether there is a `use` among them, under which a name may mean something else than around the block.
    pub has_imports: bool,
    pub body: Vec<Statement>,
    pub sites: Vec<Site>,
    /// Whether it maximises, if it has an objective.
    pub maximize: Option<bool>,
    pub assertions: Vec<Assertion>,
}

/// A declared variable, as its solution holds it.
pub struct Field {
    pub attributes: Vec<syn::Attribute>,
    pub name: Ident,
    pub element: syn::Type,
    /// Whether only the Rust compiler can tell what `element` is.
    pub is_foreign: bool,
    /// For each dimension, outermost first, its length if that is a literal.
    pub lengths: Vec<Option<usize>>,
}

/// A statement's place in the source.
pub struct Site {
    pub span: Span,
    pub text: String,
    pub label: String,
    /// The names that a loop binds.
    pub names: Vec<Ident>,
}

/// A type check that only the Rust compiler can make, because a path leads out of the block.
pub enum Assertion {
    Fits {
        expected: Type,
        found: Type,
        tokens: TokenStream,
    },
    /// That the patterns, each with whether it has a guard, cover a value or a tuple of these types.
    Exhaustive {
        types: Vec<Type>,
        arms: Vec<(syn::Pat, bool)>,
        tokens: TokenStream,
    },
    /// That the name of a built-in has not been imported as a constraint.
    BuiltIn(Ident),
    /// That a name in a pattern is no constant, and that the second name, if any, refers to it.
    Binds(Ident, Option<Ident>),
    /// A call in a model, whose other checks are silent if this one fails.
    Callee(super::Target),
    Arity {
        callee: syn::Path,
        count: usize,
    },
    Argument {
        callee: syn::Path,
        count: usize,
        position: usize,
        is_list: bool,
        found: Type,
        tokens: TokenStream,
    },
}

/// The argument of `#[propagate(..)]`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Propagate {
    Value,
    Bounds,
    Domain,
    Constructive,
    Split,
    Rules,
    AllRules,
}

pub struct Statement {
    /// Its position among the model's sites.
    pub site: usize,
    /// Those that are Rust's, such as `cfg`.
    pub attributes: Vec<syn::Attribute>,
    pub kind: StatementKind,
}

pub enum StatementKind {
    /// `fields` are positions among the model's.
    Declare {
        fields: Vec<usize>,
        lengths: Vec<Expr>,
        domain: Option<List>,
    },
    Define {
        field: usize,
        lengths: Vec<Expr>,
        value: List,
    },
    Let {
        pattern: syn::Pat,
        ty: Option<Box<syn::Type>>,
        value: Value,
        otherwise: Option<Vec<Statement>>,
    },
    Match {
        value: Rust,
        arms: Vec<Arm>,
    },
    /// A `match` on variables: its subject, and the `if`s that it has become.
    Subject {
        locals: Vec<Local>,
        body: Vec<Statement>,
    },
    /// `break` or `continue`, with how many `if`s and `match`es it leaves.
    Jump {
        keyword: Ident,
        branches: usize,
    },
    /// `guarded` if it stands inside an `if` on variables.
    Constraint {
        expr: Expr,
        propagate: Option<Propagate>,
        guarded: bool,
    },
    For {
        pattern: syn::Pat,
        iterator: Value,
        body: Vec<Statement>,
    },
    If {
        condition: Condition,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// An `if` on variables.
    Implication {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Objective {
        maximize: bool,
        value: Expr,
    },
    Search {
        vars: List,
        order: &'static str,
        split: Split,
    },
}

pub struct Arm {
    pub pattern: syn::Pat,
    pub guard: Option<Rust>,
    pub body: Vec<Statement>,
}

/// What a `let` binds or a `for` runs over.
pub enum Value {
    Rust(Rust),
    /// Data in the language's own forms, such as a generator.
    Number(Expr),
    Numbers(List),
    /// Variables that exist already.
    Alias(Vec<Local>, Place),
    /// Expressions that get references of their own, at a site of their own.
    Named {
        site: usize,
        list: List,
        is_list: bool,
    },
    /// A Rust array of values.
    Array(Vec<Value>),
    Tuple(Vec<Value>),
}

pub enum Split {
    /// A variant of the runtime's `Split`.
    BuiltIn(&'static str),
    /// A `split` item.
    Rule(Ident),
}

/// A block's rules and splits, and what they are about.
#[derive(Default)]
pub struct Rules {
    pub rules: Vec<Rule>,
    pub splits: Vec<logic::Split>,
    pub callees: Callees,
    pub assertions: Vec<Assertion>,
}

/// The constraints and relations of a block, by name.
pub type Callees = BTreeMap<String, Rc<Callee>>;
