//! Resolved items and statements.

use std::collections::BTreeMap;
use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};

use super::{Captures, Clause, Condition, Expr, List, Local, PartShape, Rust, Type, Value};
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
    /// A part whose model is not in the block, and has yet to be asked for its variables.
    pub unknown_part: Option<syn::Path>,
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

/// A `constraint` or a `function` item.
pub struct Constraint {
    pub head: Head,
    pub is_function: bool,
    pub parameters: Vec<Parameter>,
    pub body: std::rc::Rc<Expr>,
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
    /// Its type, if it is data. It then counts as a list, which is empty.
    pub data: Option<syn::Type>,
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
    pub objective: Option<Objective>,
    pub assertions: Vec<Assertion>,
    /// For each model that it has as a part, the position of the first field of that type.
    pub parts: Vec<usize>,
    /// The collections that its variables' types name, which the user may have imported.
    pub collections: Vec<syn::Path>,
    /// What it is to a model that has it as a part.
    pub shape: Rc<PartShape>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Objective {
    One {
        maximize: bool,
    },
    /// A tuple with so many members.
    Tuple(usize),
    /// None is stated, and there are soft constraints.
    Penalty,
}

/// A declared variable, as its solution holds it.
pub struct Field {
    pub attributes: Vec<syn::Attribute>,
    pub name: Ident,
    /// The type of its values, or the model of its parts.
    pub element: syn::Type,
    /// Whether only the Rust compiler can tell what `element` is.
    pub is_foreign: bool,
    /// Whether `cfg` removes it.
    pub is_removed: bool,
    /// What is around each `leaf`, outermost first.
    pub layers: Vec<Layer>,
    pub leaf: Leaf,
}

#[derive(Clone)]
pub enum Layer {
    /// With its length, if that is a literal.
    Array(Option<usize>),
    /// An array whose items may differ in shape.
    Rows,
    /// With the type of its keys.
    Map(Box<syn::Type>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaf {
    Value,
    Optional,
    Set,
    Part,
}

impl Model {
    /// Whether another model may have it as a part.
    pub fn may_be_part(&self) -> bool {
        !self.shape.has_objective
    }
}

impl Field {
    /// The type of the keys of its maps, if it has any.
    pub fn key(&self) -> Option<&syn::Type> {
        self.layers.iter().find_map(|layer| if let Layer::Map(key) = layer { Some(&**key) } else { None })
    }
}

/// The lengths in the type of a variable, and the arguments of its parts.
pub enum Extent {
    Item,
    /// A part, with its position among the model's parts and the site that names it.
    Part {
        part: usize,
        site: usize,
        generics: syn::PathArguments,
        arguments: Vec<Rust>,
    },
    Array(Box<Extent>, Expr),
    Rows(Vec<Clause>, Box<Extent>),
}

/// What follows the `in` of a `var`.
pub enum Given {
    Shared(Option<List>),
    Each(Vec<Clause>, List),
    /// Generators of a key and its domain.
    Keyed(Vec<(Vec<Clause>, Rust, List)>),
}

/// The values of a `#[label(..)]`.
pub struct Label {
    pub site: usize,
    pub arguments: Vec<Rust>,
    /// For each placeholder, the position of its argument, and its format unless that is plain.
    pub placeholders: Vec<(usize, Option<syn::LitStr>)>,
}

/// A statement's place in the source.
pub struct Site {
    pub span: Span,
    pub text: String,
    pub label: String,
    /// The names that a loop binds.
    pub names: Vec<Ident>,
    /// For a label with values, the text around them.
    pub pieces: Vec<String>,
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
    /// A call in a model, whose other checks are silent if this one fails. The text ends its message.
    Callee(super::Target, String),
    /// That a call of this alias gives a `bool`.
    Truth(Ident, TokenStream),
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
    /// The weight of the soft constraints in it, and their label, if this is where those are evaluated.
    pub weight: Option<(Ident, Expr)>,
    pub label: Option<Label>,
    pub kind: StatementKind,
}

impl Statement {
    /// One that the macro has added.
    pub fn plain(site: usize, kind: StatementKind) -> Self {
        Self { site, attributes: Vec::new(), weight: None, label: None, kind }
    }
}

pub enum StatementKind {
    /// `fields` are positions among the model's.
    Declare {
        fields: Vec<usize>,
        lengths: Vec<Expr>,
        domain: Option<List>,
    },
    /// Any `var` with domains or parts but a rectangular array of single variables with one domain.
    Compound {
        fields: Vec<usize>,
        extent: Extent,
        given: Given,
    },
    Closure(Rc<Captures>),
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
    /// `guarded` if it stands inside an `if` on variables. If it is soft, `weight` is the local that has its weight.
    Constraint {
        expr: Expr,
        weight: Option<Ident>,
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
        members: Vec<Expr>,
    },
    /// Binds the penalty to this local, once all soft constraints are stated. It `was_early` if an objective has
    /// needed it before that.
    Penalty {
        name: Ident,
        was_early: bool,
    },
    EarlyPenalty(Ident),
    /// The objective of a model that has soft constraints and states none.
    LeastPenalty(Ident),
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
