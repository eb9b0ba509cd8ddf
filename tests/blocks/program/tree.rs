//! The tree of a random block.

/// One of Rust's integer types.
#[derive(Clone, Copy, PartialEq)]
pub struct Int {
    pub name: &'static str,
    pub bits: u32,
    pub is_signed: bool,
}

pub const U8: Int = Int { name: "u8", bits: 8, is_signed: false };
pub const I8: Int = Int { name: "i8", bits: 8, is_signed: true };
pub const U32: Int = Int { name: "u32", bits: 32, is_signed: false };
pub const I32: Int = Int { name: "i32", bits: 32, is_signed: true };
pub const I64: Int = Int { name: "i64", bits: 64, is_signed: true };
pub const USIZE: Int = Int { name: "usize", bits: usize::BITS, is_signed: false };

/// The type of a value in a constraint. Every block has one enum, `E`, with the variants [`VARIANTS`].
#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Enum,
}

pub const VARIANTS: [&str; 3] = ["A", "B", "C"];

#[derive(Clone)]
pub struct Name {
    pub text: String,
    /// Whether it is an argument of the `macro_rules` around the block, and so differs from the same text inside.
    pub is_outer: bool,
    /// Whether it is written `r#text` at this place.
    pub is_raw: bool,
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        (&self.text, self.is_outer) == (&other.text, other.is_outer)
    }
}

/// A value, a list or a tuple. A `bool` is 0 or 1, and a variant is its position.
#[derive(Clone)]
pub enum Expr {
    /// A literal, a variant or a `const`: its text and its value.
    Constant(String, i128),
    /// A part of the model's parameters, by its text.
    Input(&'static str),
    /// Whether the data turns on this part of the block.
    Switch(usize),
    /// The values that the data gives to this declaration.
    Domain(usize, Type),
    Data(Name),
    Variable(Name),
    /// The length of an array of variables.
    Length(Name),
    /// The operand, which adds this mark to the log of effects.
    Tick(u32, Box<Expr>),
    /// The next number of an iterator.
    Next,
    Block(Box<Expr>),
    /// `wrapping_add` or the like, on this type.
    Wrapping(Int, Box<Expr>, &'static str, Box<Expr>),
    Prefix(char, Box<Expr>),
    /// Arithmetic, a comparison or `in`.
    Infix(Box<Expr>, &'static str, Box<Expr>),
    /// `&&` or `||` between all the operands.
    Connective(&'static str, Vec<Expr>),
    /// A built-in function, a global constraint or a named one.
    Call(String, Vec<Expr>),
    Method(Box<Expr>, &'static str, Vec<Expr>),
    Cast {
        operand: Box<Expr>,
        from: Type,
        to: Int,
        wraps: bool,
    },
    If(Type, Box<[Expr; 3]>),
    Match(Type, Box<Match<Expr>>),
    Index(Box<Expr>, Vec<Step>),
    Range(Box<Expr>, Box<Expr>, bool),
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Generator(Box<Expr>, Vec<Clause>),
    Chain(Box<Chain>),
    /// A method of an optional variable, or its comparison with an `Option`.
    Optional(Box<Expr>, &'static str, Vec<Expr>),
    /// A method of a set variable, its comparison with a set, or `in`.
    Set(Box<Expr>, &'static str, Vec<Expr>),
    /// A function of a generator in which variables decide which items are there.
    Decided(&'static str, Box<Expr>, Vec<Clause>),
    /// A call of the [`Statement::Closure`] with this number.
    Apply(u32, Vec<Expr>),
    Penalty,
}

/// What an optional variable has for `None`.
pub const NONE: i128 = -1 << 100;

#[derive(Clone)]
pub enum Step {
    At(Expr),
    /// `[&key]`, on a map whose keys count from 0.
    Key(Expr),
    /// `[start..]`.
    From(Expr),
    /// A field's name and position.
    Field(&'static str, usize),
}

#[derive(Clone)]
pub enum Clause {
    For(Pattern, Expr),
    If(Expr),
    IfLet(Pattern, Expr),
    /// A loop over a set variable.
    Member(Pattern, Expr),
}

/// `source.filter(..).map(..).sum()`, where every closure has the same pattern.
#[derive(Clone)]
pub struct Chain {
    pub source: Expr,
    pub pattern: Pattern,
    pub filters: Vec<Expr>,
    /// What the last closure gives: a value, or a written list for `flat_map`. A `count` has none.
    pub item: Option<Expr>,
    /// `sum`, `min`, `max`, `count`, `all` or `any`.
    pub fold: &'static str,
}

#[derive(Clone)]
pub struct Match<Body> {
    pub spelling: Spelling,
    pub subject: Expr,
    pub arms: Vec<Arm<Body>>,
}

/// How a [`Match`] is written. The last two have two arms, and the second is `_`.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Match,
    IfLet,
    Matches,
}

#[derive(Clone)]
pub struct Arm<Body> {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Body,
}

#[derive(Clone)]
pub enum Pattern {
    Wild,
    /// A name, perhaps with `@`.
    Bind(Name, Option<Box<Pattern>>),
    /// A literal, a variant, a `const` or a range: its text, and its least and greatest value.
    Values(String, i128, i128),
    /// A name for an integer of data, to which Rust gives this type.
    Typed(Int, Box<Pattern>),
    Or(Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Option(Option<Box<Pattern>>),
    /// The same for an optional variable.
    Optional(Option<Box<Pattern>>),
}

/// The type of a variable's values.
#[derive(Clone, Copy)]
pub enum Element {
    Int(Int),
    Bool,
    Enum,
    /// An `Option<i8>`.
    Optional,
    /// A `BTreeSet<u8>`.
    Set,
    /// The model [`PIECE`], whose argument is the domain.
    Part,
}

pub const PIECE: &str = "model Piece(values: Vec<i64>) { var v: i32 in values; var w: i64 = v + 1; w != -1; }";

/// How a `var` has its items.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Rectangle,
    /// A rectangle of one dimension, whose domain is evaluated for each item.
    Each,
    /// A row for each length.
    Ragged,
    /// A map whose keys count up to the length.
    Keyed,
}

#[derive(Clone)]
pub enum Statement {
    Declare {
        names: Vec<Name>,
        element: Element,
        layout: Layout,
        lengths: Vec<Expr>,
        domain: Option<Expr>,
    },
    Define {
        name: Name,
        element: Element,
        lengths: Vec<Expr>,
        value: Expr,
    },
    /// With the word of its `#[propagate]`.
    Constraint(Option<&'static str>, Expr),
    /// With the type that it names.
    Let(Pattern, Option<&'static str>, Expr),
    For(Pattern, Expr, Vec<Statement>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Match(Match<Vec<Statement>>),
    Group(Vec<Statement>),
    Break,
    Continue,
    /// Under a `#[cfg]` that is true or false.
    Cfg(bool, Box<Statement>),
    Objective {
        maximize: bool,
        value: Expr,
    },
    Search(Expr, &'static str),
    /// With its number. It takes a variable and an `i32`.
    Closure(u32, [Name; 2], Expr),
    /// With its weight.
    Soft(Option<Expr>, Box<Statement>),
    /// With a label that shows this value.
    Labelled(Expr, Box<Statement>),
    /// A loop over a set variable.
    ForMembers(Pattern, Expr, Vec<Statement>),
}

pub const COLUMN: std::ops::RangeInclusive<i128> = -1..=2;

pub enum Body {
    Constraint(Expr),
    /// Its integers have the values [`COLUMN`].
    Relation(Expr),
    Function(Expr),
    /// A constraint that also takes the model's data.
    Statements(Vec<Statement>),
}

pub struct Constraint {
    pub name: String,
    /// Each with its type, and whether it is a list.
    pub parameters: Vec<(Name, Type, bool)>,
    pub body: Body,
    /// What its `#[cfg]` comes to, if it has one.
    pub cfg: Option<bool>,
}

pub struct Block {
    pub discriminants: [i128; 3],
    /// Whether a false `#[cfg]` removes another `E`, whose variants are in the opposite order.
    pub has_twin_enum: bool,
    /// Whether `E` is an enum of Rust's, outside the block.
    pub has_derived_enum: bool,
    pub has_soft: bool,
    pub constraints: Vec<Constraint>,
    /// Whether the enum and the constraints are in a block of their own.
    pub has_foreign_items: bool,
    /// The arguments of the `macro_rules` that makes the block, if one does.
    pub outer_names: Vec<&'static str>,
    /// Whether the model has the mutable `it` of [`Expr::Next`].
    pub has_iterator: bool,
    pub statements: Vec<Statement>,
    /// The fields of the solution.
    pub fields: Vec<String>,
    /// For each [`Expr::Domain`], its type and the most variables that have it.
    pub domains: Vec<(Element, u32)>,
    /// For each [`Expr::Switch`], the domains of the variables under it.
    pub switches: Vec<Vec<usize>>,
}

impl Expr {
    pub fn number(value: i128) -> Self {
        Self::Constant(value.to_string(), value)
    }

    /// The end of a range that is left out.
    pub fn open_end(value: i128) -> Self {
        Self::Constant(String::new(), value)
    }

    pub fn infix(self, operator: &'static str, other: Self) -> Self {
        Self::Infix(self.into(), operator, other.into())
    }

    pub fn method(self, name: &'static str, arguments: impl Into<Vec<Self>>) -> Self {
        Self::Method(self.into(), name, arguments.into())
    }

    pub fn at(self, index: Self) -> Self {
        Self::Index(self.into(), vec![Step::At(index)])
    }

    /// Whether it names no variable.
    pub fn is_data(&self) -> bool {
        let all = |exprs: &[Self]| exprs.iter().all(Self::is_data);
        match self {
            Self::Variable(_)
            | Self::Optional(..)
            | Self::Set(..)
            | Self::Decided(..)
            | Self::Apply(..)
            | Self::Penalty => false,
            Self::Constant(..) | Self::Input(_) | Self::Switch(_) | Self::Domain(..) | Self::Data(_) => true,
            Self::Length(_) | Self::Tick(..) | Self::Next | Self::Block(_) | Self::Wrapping(..) => true,
            Self::Prefix(_, operand) | Self::Cast { operand, .. } => operand.is_data(),
            Self::Infix(a, _, b) | Self::Range(a, b, _) => a.is_data() && b.is_data(),
            Self::Connective(_, parts) | Self::Call(_, parts) | Self::List(parts) | Self::Tuple(parts) => all(parts),
            Self::Method(receiver, _, arguments) => receiver.is_data() && all(arguments),
            Self::If(_, parts) => all(&parts[..]),
            Self::Match(_, written) => {
                written.subject.is_data()
                    && written.arms.iter().all(|arm| all(arm.guard.as_slice()) && arm.body.is_data())
            }
            Self::Index(array, steps) => {
                array.is_data() && !steps.iter().any(|step| matches!(step, Step::At(index) if !index.is_data()))
            }
            Self::Generator(item, _) => item.is_data(),
            Self::Chain(chain) => all(&chain.filters) && all(chain.item.as_slice()),
        }
    }
}
