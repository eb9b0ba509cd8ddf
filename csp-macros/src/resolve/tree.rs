//! Typed expressions, with variables told apart from Rust leaves.
//!
//! The parts of a node are on the tape in the order of its fields.

use proc_macro2::{Ident, TokenStream};

use super::Global;
use crate::syntax::Comparison;

#[derive(Clone)]
pub enum Type {
    Int,
    Bool,
    /// An enum of this block, or if not `local` whatever the path names.
    Named {
        path: syn::Path,
        local: bool,
    },
    /// A leaf's, until its use decides; or that of an expression with an error.
    Unknown,
}

/// Plain Rust.
#[derive(Clone)]
pub struct Rust {
    pub expr: Box<syn::Expr>,
    /// The arrays of variables that it takes the length of or loops over.
    pub arrays: Vec<Ident>,
    /// The names such as `sum` that it calls, and that nothing in the model has bound.
    pub functions: Vec<Ident>,
    /// Whether it is a call of something that a `use` can name, which may be a constraint of another block.
    pub calls_an_item: bool,
}

impl Rust {
    /// Rust that the macro has written.
    pub fn generated(expr: syn::Expr) -> Self {
        Self { expr: Box::new(expr), arrays: Vec::new(), functions: Vec::new(), calls_an_item: false }
    }
}

/// An arm of a `match` on data.
#[derive(Clone)]
pub struct Case {
    pub value: Rust,
    pub pattern: syn::Pat,
    pub guard: Option<Rust>,
    /// In the first arm, each pattern and whether it has a guard, for Rust to check that none is missing.
    pub all: Vec<(syn::Pat, bool)>,
}

/// A variable, an array of them, or a piece of data, reached by indices and fields.
#[derive(Clone)]
pub struct Place {
    pub root: Root,
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub enum Root {
    /// `partial` if it names expressions that may be undefined.
    Variable {
        name: Ident,
        partial: bool,
    },
    Data(Rust),
}

#[derive(Clone)]
pub enum Step {
    At(Expr),
    /// From the first up to, but not including, the second.
    Slice(Option<Expr>, Option<Expr>),
    /// Every position in turn: it stands for an index that is a variable.
    Each,
    /// The last item of an array of variables.
    Last,
    /// A field, a method call, or the arguments of a call.
    Member(TokenStream),
    /// A cast to this type.
    Cast(TokenStream),
    /// A comparison with other data; `is_first` if the place is on its left.
    Compare {
        comparison: Comparison,
        other: Place,
        is_first: bool,
    },
    /// Whether it matches the pattern, with the arms that Rust is to check as in a [`Case`].
    Matches(syn::Pat, Vec<(syn::Pat, bool)>),
}

#[derive(Clone)]
pub struct Expr {
    pub kind: Box<Kind>,
    pub ty: Type,
    /// Whether it has no variable, so that `new` evaluates it.
    pub is_data: bool,
    /// Whether it may be undefined.
    pub is_partial: bool,
    pub tokens: TokenStream,
}

#[derive(Clone)]
pub enum Kind {
    /// An integer, or a Boolean as 0 or 1.
    Literal(i128),
    /// One variable or one piece of data.
    Place(Place),
    /// A place with a [`Step::Each`] for each of these indices.
    Element(Place, Vec<Expr>),
    /// An item of a list that is written out.
    Pick(List, Expr),
    /// Each term with whether it is subtracted.
    Sum(Vec<(bool, Expr)>),
    /// If one factor of a product is data, it is the first.
    Binary(Arithmetic, Expr, Expr),
    Abs(Expr),
    Fold(Fold, List),
    If(Expr, Expr, Expr),
    /// Whether data matches. As the condition of an `If`, it binds names in the first branch.
    Case(Box<Case>),
    Compare(Comparison, Expr, Expr),
    /// Membership in a set of data.
    In(Expr, List),
    /// Membership in a list with variables.
    Among(Expr, List),
    /// Membership in an inclusive range with variables.
    Between(Expr, Expr, Expr),
    Not(Expr),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Global(&'static Global, Vec<Argument>),
    /// A named constraint; a single value is a list of one.
    Call(Target, Vec<List>),
    /// A Rust function and its arguments.
    Holds(syn::Path, Vec<Expr>),
}

/// The path of a named constraint.
#[derive(Clone)]
pub struct Target {
    pub path: syn::Path,
    /// If it leads out of the block, the name under which it is known once the Rust compiler has checked it.
    pub alias: Option<Ident>,
}

impl Target {
    /// The path that generated code uses.
    pub fn checked(&self) -> syn::Path {
        self.alias.clone().map_or_else(|| self.path.clone(), Into::into)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Product,
    Quotient,
    Remainder,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Min,
    Max,
    Count,
    All,
    Any,
}

#[derive(Clone)]
pub enum Argument {
    One(Expr),
    List(List),
    /// Rows of data that are written out.
    Rows(Vec<List>),
    /// A leaf that has rows.
    Table(Expr),
}

/// A flat list. `ty` is that of its values.
#[derive(Clone)]
pub struct List {
    pub items: Vec<Item>,
    pub ty: Type,
    pub tokens: TokenStream,
}

#[derive(Clone)]
pub enum Item {
    One(Expr),
    /// An array of variables, or a leaf with any number of values.
    Many(Place, TokenStream),
    /// An inclusive range of data.
    Range(Option<Expr>, Option<Expr>),
    Generator(Vec<Clause>, List),
}

#[derive(Clone)]
pub enum Clause {
    For(Box<syn::Pat>, Rust),
    If(Condition),
    /// Every position that the [`Step::Each`]s of a place can take.
    Positions(Place, TokenStream),
}

/// A condition on data.
#[derive(Clone)]
pub enum Condition {
    Rust(Rust),
    /// One that needs the language's own forms.
    Expr(Expr),
}

impl Place {
    pub fn is_data(&self) -> bool {
        matches!(self.root, Root::Data(_))
    }

    pub fn is_partial(&self) -> bool {
        matches!(self.root, Root::Variable { partial: true, .. })
    }
}

impl List {
    pub fn is_data(&self) -> bool {
        self.items.iter().all(|item| match item {
            Item::One(expr) => expr.is_data,
            Item::Many(place, _) => place.is_data(),
            Item::Range(..) => true,
            Item::Generator(_, list) => list.is_data(),
        })
    }

    pub fn is_partial(&self) -> bool {
        self.items.iter().any(|item| match item {
            Item::One(expr) => expr.is_partial,
            Item::Many(place, _) => place.is_partial(),
            Item::Range(..) => false,
            Item::Generator(_, list) => list.is_partial(),
        })
    }

    /// Whether the tape holds it as one list of numbers.
    pub fn is_numbers(&self) -> bool {
        self.is_data() && !self.is_partial()
    }

    pub fn of(expr: Expr) -> Self {
        Self { ty: expr.ty.clone(), tokens: expr.tokens.clone(), items: vec![Item::One(expr)] }
    }
}

impl Kind {
    /// The expressions and lists that it is made of, those inside places left aside.
    fn parts(&self) -> (Vec<&Expr>, Vec<&List>) {
        match self {
            Self::Literal(_) | Self::Place(_) | Self::Case(_) => (Vec::new(), Vec::new()),
            Self::Element(_, exprs) | Self::Holds(_, exprs) | Self::And(exprs) | Self::Or(exprs) => {
                (exprs.iter().collect(), Vec::new())
            }
            Self::Pick(list, expr) | Self::In(expr, list) | Self::Among(expr, list) => (vec![expr], vec![list]),
            Self::Sum(terms) => (terms.iter().map(|term| &term.1).collect(), Vec::new()),
            Self::Binary(_, a, b) | Self::Compare(_, a, b) => (vec![a, b], Vec::new()),
            Self::Abs(expr) | Self::Not(expr) => (vec![expr], Vec::new()),
            Self::Fold(_, list) => (Vec::new(), vec![list]),
            Self::If(a, b, c) | Self::Between(a, b, c) => (vec![a, b, c], Vec::new()),
            Self::Call(_, lists) => (Vec::new(), lists.iter().collect()),
            Self::Global(_, arguments) => (
                arguments
                    .iter()
                    .filter_map(|argument| if let Argument::One(expr) = argument { Some(expr) } else { None })
                    .collect(),
                arguments
                    .iter()
                    .filter_map(|argument| if let Argument::List(list) = argument { Some(list) } else { None })
                    .collect(),
            ),
        }
    }

    /// Whether an operand may be undefined.
    pub fn has_partial_operand(&self) -> bool {
        let (exprs, lists) = self.parts();
        exprs.iter().any(|expr| expr.is_partial) || lists.iter().any(|list| list.is_partial())
    }
}

impl Expr {
    pub fn new(kind: Kind, ty: Type, tokens: TokenStream) -> Self {
        let (exprs, lists) = kind.parts();
        let is_data = match &kind {
            Kind::Place(place) => place.is_data(),
            Kind::Global(..) | Kind::Call(..) | Kind::Holds(..) => false,
            _ => exprs.iter().all(|expr| expr.is_data) && lists.iter().all(|list| list.is_data()),
        };
        let is_partial = match &kind {
            Kind::Place(place) => place.is_partial(),
            Kind::Element(..) | Kind::Pick(..) => true,
            Kind::Binary(Arithmetic::Quotient | Arithmetic::Remainder, _, divisor)
                if divisor.literal().is_none_or(|value| value == 0) =>
            {
                true
            }
            Kind::Fold(Fold::Min | Fold::Max, list) if !list.items.iter().any(|item| matches!(item, Item::One(_))) => {
                true
            }
            Kind::Fold(Fold::Count, _) => false,
            Kind::If(_, then, otherwise) => then.is_partial || otherwise.is_partial,
            _ => kind.has_partial_operand(),
        };
        let mut expr = Self { kind: Box::new(kind), ty, is_data, is_partial, tokens };
        expr.is_partial &= !expr.is_logical();
        expr
    }

    pub fn literal(&self) -> Option<i128> {
        if let Kind::Literal(value) = *self.kind { Some(value) } else { None }
    }

    /// Whether it is a Boolean that is false, rather than undefined, where an operand is undefined.
    pub fn is_logical(&self) -> bool {
        match &*self.kind {
            Kind::Compare(..)
            | Kind::Case(_)
            | Kind::In(..)
            | Kind::Among(..)
            | Kind::Between(..)
            | Kind::Global(..)
            | Kind::Call(..)
            | Kind::Holds(..) => true,
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Fold(Fold::All | Fold::Any, _) => true,
            Kind::If(..) => matches!(self.ty, Type::Bool),
            _ => false,
        }
    }

    /// Calls `visit` with it and every expression inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        let (exprs, mut lists) = self.kind.parts();
        exprs.into_iter().for_each(|expr| expr.walk(visit));
        while let Some(list) = lists.pop() {
            for item in &list.items {
                match item {
                    Item::One(expr) => expr.walk(visit),
                    Item::Generator(_, list) => lists.push(list),
                    Item::Many(..) | Item::Range(..) => {}
                }
            }
        }
    }
}
