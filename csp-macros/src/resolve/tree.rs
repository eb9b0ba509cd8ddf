//! Typed expressions, with variables told apart from Rust leaves.
//!
//! The parts of a node are evaluated, and are on the tape, in the order of its fields, after its locals. No node is
//! `Clone`, so each piece of the user's Rust stands in the tree once: a form that needs it again binds a [`Local`].

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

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
    /// That of calls of these items of other blocks, until a use asks for a `bool`. Only the compiler knows whether
    /// each is a constraint or a function.
    Called(Vec<Ident>),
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

    /// Whether it is a name with nothing but fields after it.
    pub fn is_named(&self) -> bool {
        crate::syntax::is_named(&self.expr)
    }
}

/// An arm of a `match` on data.
pub struct Case {
    /// What the first arm matches. The later arms are each the `else` of the one before, and go on with it.
    pub subject: Option<Rust>,
    pub pattern: syn::Pat,
    pub guard: Option<Rust>,
}

/// What is evaluated before an expression, which refers to it by name.
pub enum Local {
    /// Data that comes to one number.
    Number(Ident, Rc<Expr>),
    /// Data of any type, or variables that exist already.
    Borrowed(Ident, Place),
    /// A set of data.
    Set(Ident, List),
    Shared(Rc<Shared>),
    /// One that nothing refers to: its data is evaluated, and nothing is posted.
    Unused(Rc<Shared>),
    /// A `let` of data, or of variables that exist already.
    Let(Box<(syn::Pat, Option<syn::Type>, Value)>),
    /// An array of expressions, which get references of their own.
    Named(Ident, List),
    /// A closure is defined here.
    Closure(Rc<Captures>),
}

/// What must be kept where a closure is defined, whose body is written out at each call. Its calls fill this in.
pub struct Captures {
    /// Its `let`, if it is plain Rust, and whether Rust calls it too.
    pub rust: Option<(syn::Pat, Rust)>,
    pub is_called_by_rust: Cell<bool>,
    /// The names that it captures and that a later one hides, each with the local that keeps it.
    pub kept: RefCell<Vec<(Ident, Ident)>>,
}

/// What a `let` binds or a `for` runs over.
pub enum Value {
    Rust(Rust),
    /// Rust whose arithmetic is exact, and must then fit its type.
    Exact(Rust),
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

impl Local {
    /// Whether the tape has something for it, which is posted before the expression.
    pub fn is_posted(&self) -> bool {
        matches!(self, Self::Shared(_) | Self::Named(..))
    }

    /// The expressions of variables that it holds.
    pub fn list(&self) -> Option<&List> {
        match self {
            Self::Shared(shared) | Self::Unused(shared) => Some(shared.list()),
            Self::Named(_, list) => Some(list),
            _ => None,
        }
    }
}

/// Expressions of variables that are posted once for all their uses.
pub struct Shared {
    /// Where the builder keeps them; unique in the item.
    pub slot: usize,
    pub is_sum: bool,
    pub is_partial: bool,
    /// How many nodes they would have with every shared part written out.
    pub size: usize,
    /// They wait here while their uses decide their type.
    pub(super) pending: Cell<Option<List>>,
    pub(super) list: OnceCell<List>,
}

impl Shared {
    pub fn list(&self) -> &List {
        self.list.get().expect("it is completed with the expression that binds it")
    }
}

/// A variable, an array of them, or a piece of data, reached by indices and fields.
pub struct Place {
    pub root: Root,
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub enum Root {
    /// `partial` if it names expressions that may be undefined. A `local` stands for it and some steps.
    Variable {
        name: Ident,
        partial: bool,
        local: Option<Ident>,
    },
    Data(Rust),
}

pub enum Step {
    At(Expr),
    /// From the first up to, but not including, the second.
    Slice(Option<Expr>, Option<Expr>),
    /// Every position in turn: it stands for an index that is a variable.
    Each,
    /// The last item of an array of variables.
    Last,
    /// The item of a map of variables at this key.
    Key(Expr),
    /// Whether a set variable has this value.
    Flag(Expr),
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
    /// Whether it matches the pattern, with each pattern of its `match` and whether that has a guard, for Rust
    /// to check that none is missing.
    Matches(syn::Pat, Vec<(syn::Pat, bool)>),
}

pub struct Expr {
    pub locals: Vec<Local>,
    pub kind: Box<Kind>,
    pub ty: Type,
    /// Whether it has no variable, so that `new` evaluates it.
    pub is_data: bool,
    /// Whether it may be undefined.
    pub is_partial: bool,
    pub tokens: TokenStream,
}

pub enum Kind {
    /// An integer, or a Boolean as 0 or 1.
    Literal(i128),
    /// The [`Local::Number`] of this name.
    Local(Ident, Rc<Expr>),
    /// The one value of a [`Local::Shared`].
    Shared(Rc<Shared>),
    /// Whether all values of a [`Local::Shared`] are defined. It is no use of them as far as the tape goes.
    Defined(Rc<Shared>),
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
    /// Whether data matches. It is always the condition of an `If`, and binds names in the first branch.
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
    /// A named constraint or function; a single value is a list of one.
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
    /// The arguments that are data of any type, each with its position. Their lists are empty.
    pub data: Vec<(usize, Rust)>,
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
    CountDistinct,
}

pub enum Argument {
    One(Expr),
    List(List),
    /// Rows of data that are written out.
    Rows(Vec<List>),
    /// A leaf that has rows.
    Table(Expr),
}

/// A flat list. `ty` is that of its values.
pub struct List {
    pub items: Vec<Item>,
    pub ty: Type,
    pub tokens: TokenStream,
}

pub enum Item {
    One(Expr),
    /// An array of variables, or a leaf with any number of values.
    Many(Place, TokenStream),
    /// An inclusive range of data.
    Range(Option<Expr>, Option<Expr>),
    Generator(Vec<Clause>, List),
    /// The values of a [`Local::Shared`].
    Shared(Rc<Shared>),
    /// The values of the [`Local::Set`] of this name.
    Set(Ident),
    /// No value, but a number or a set that is evaluated here for what follows.
    Local(Local),
    /// Values that are there only where a condition on variables holds.
    Guarded(Box<Guarded>),
}

pub struct Guarded {
    /// What the condition and the values share.
    pub locals: Vec<Local>,
    pub guard: Expr,
    pub list: List,
}

pub enum Clause {
    For(Box<syn::Pat>, Rust),
    If(Condition),
    /// Every position that the [`Step::Each`]s of a place can take.
    Positions(Place, TokenStream),
}

/// A condition on data.
pub enum Condition {
    Rust(Rust),
    /// One that needs the language's own forms.
    Expr(Expr),
}

impl Place {
    pub fn of(data: Rust) -> Self {
        Self { root: Root::Data(data), steps: Vec::new() }
    }

    /// The variables that `name` stands for, which may be `partial`.
    pub fn variable(name: &Ident, partial: bool) -> Self {
        Self { root: Root::Variable { name: name.clone(), partial, local: None }, steps: Vec::new() }
    }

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
            Item::Range(..) | Item::Set(_) | Item::Local(_) => true,
            Item::Shared(_) | Item::Guarded(_) => false,
            Item::Generator(_, list) => list.is_data(),
        })
    }

    pub fn is_partial(&self) -> bool {
        self.items.iter().any(|item| match item {
            Item::One(expr) => expr.is_partial,
            Item::Many(place, _) => place.is_partial(),
            Item::Range(..) | Item::Set(_) | Item::Local(_) => false,
            Item::Shared(shared) => shared.is_partial,
            Item::Generator(_, list) => list.is_partial(),
            Item::Guarded(guarded) => guarded.list.is_partial(),
        })
    }

    /// The first condition on variables that decides whether an item is there.
    pub fn guard(&self) -> Option<&Expr> {
        self.items.iter().find_map(|item| match item {
            Item::Generator(_, list) => list.guard(),
            Item::Guarded(guarded) => Some(&guarded.guard),
            _ => None,
        })
    }

    /// Whether the tape holds it as one list of numbers.
    pub fn is_numbers(&self) -> bool {
        self.is_data() && !self.is_partial()
    }

    /// A list like it, of other items.
    pub fn with(&self, items: Vec<Item>) -> Self {
        Self { items, ty: self.ty.clone(), tokens: self.tokens.clone() }
    }

    /// `inner` for each turn of some loops.
    pub fn generated(clauses: Vec<Clause>, inner: Self) -> Self {
        Self { ty: inner.ty.clone(), tokens: inner.tokens.clone(), items: vec![Item::Generator(clauses, inner)] }
    }

    pub fn of(expr: Expr) -> Self {
        Self { ty: expr.ty.clone(), tokens: expr.tokens.clone(), items: vec![Item::One(expr)] }
    }

    /// Calls `visit` with every expression inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        for item in &self.items {
            match item {
                Item::One(expr) => expr.walk(visit),
                Item::Generator(_, list) => list.walk(visit),
                Item::Guarded(guarded) => {
                    guarded.locals.iter().filter_map(Local::list).for_each(|list| list.walk(visit));
                    guarded.guard.walk(visit);
                    guarded.list.walk(visit);
                }
                Item::Many(..) | Item::Range(..) | Item::Shared(_) | Item::Set(_) | Item::Local(_) => {}
            }
        }
    }
}

impl Kind {
    /// The expressions and lists that it is made of, those inside places left aside.
    pub fn parts(&self) -> (Vec<&Expr>, Vec<&List>) {
        match self {
            Self::Literal(_)
            | Self::Local(..)
            | Self::Shared(_)
            | Self::Defined(_)
            | Self::Place(_)
            | Self::Case(_) => (Vec::new(), Vec::new()),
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

    /// What is shared that it, or a list of it, refers to.
    pub fn shared(&self) -> impl Iterator<Item = &Rc<Shared>> {
        let own = if let Self::Shared(shared) = self { Some(shared) } else { None };
        let items = self.parts().1.into_iter().flat_map(|list| &list.items);
        own.into_iter()
            .chain(items.filter_map(|item| if let Item::Shared(shared) = item { Some(shared) } else { None }))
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
            Kind::Global(..) | Kind::Call(..) | Kind::Holds(..) | Kind::Shared(_) | Kind::Defined(_) => false,
            _ => exprs.iter().all(|expr| expr.is_data) && lists.iter().all(|list| list.is_data()),
        };
        let is_partial = match &kind {
            Kind::Place(place) => place.is_partial(),
            Kind::Local(_, value) => value.is_partial,
            Kind::Element(..) | Kind::Pick(..) | Kind::Call(..) => true,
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
        let mut expr = Self { locals: Vec::new(), kind: Box::new(kind), ty, is_data, is_partial, tokens };
        expr.is_partial &= !expr.is_logical();
        expr
    }

    pub fn literal(&self) -> Option<i128> {
        if let Kind::Literal(value) = *self.kind { Some(value) } else { None }
    }

    /// Whether its locals bind names of the user's, and so may not be moved out of it.
    pub fn binds_names(&self) -> bool {
        self.locals.iter().any(|local| matches!(local, Local::Let(_) | Local::Named(..) | Local::Closure(_)))
    }

    /// Whether it is a Boolean that is false, rather than undefined, where an operand is undefined.
    pub fn is_logical(&self) -> bool {
        match &*self.kind {
            Kind::Compare(..)
            | Kind::Case(_)
            | Kind::Defined(_)
            | Kind::In(..)
            | Kind::Among(..)
            | Kind::Between(..)
            | Kind::Global(..)
            | Kind::Holds(..) => true,
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Fold(Fold::All | Fold::Any, _) => true,
            Kind::If(..) | Kind::Call(..) => matches!(self.ty, Type::Bool),
            _ => false,
        }
    }

    /// Calls `visit` with it and every expression inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.locals.iter().filter_map(Local::list).for_each(|list| list.walk(visit));
        let (exprs, lists) = self.kind.parts();
        exprs.into_iter().for_each(|expr| expr.walk(visit));
        lists.into_iter().for_each(|list| list.walk(visit));
    }
}
