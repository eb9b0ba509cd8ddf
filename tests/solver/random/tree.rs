//! Random models as trees, and their text in the language. The build script shares this file.

use std::fmt::{self, Display};

/// An integer, or a Boolean as 0 or 1.
#[derive(Clone, Debug)]
pub enum Expr {
    Literal(i64),
    /// A variable, a piece of data, a loop variable, a `let` or a variant.
    Name(&'static str),
    Index(&'static str, Vec<Expr>),
    Pick(Vec<Expr>, Box<Expr>),
    Prefix(&'static str, Box<Expr>),
    Infix(Box<Expr>, &'static str, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    In(Box<Expr>, List),
    /// A call whose arguments are single values.
    Call(&'static str, Vec<Expr>),
    /// A call whose arguments are lists.
    Over(&'static str, Vec<List>),
}

#[derive(Clone, Debug)]
pub enum List {
    /// An array of any depth.
    Whole(&'static str),
    Slice(&'static str, usize, usize),
    Row(&'static str, usize),
    Written(Vec<Expr>),
    /// With whether the end is included.
    Range(Box<Expr>, Box<Expr>, bool),
    /// `element for j in 0..length`, perhaps with `if j != skipped`.
    Generator {
        element: Box<Expr>,
        length: i64,
        skipped: Option<i64>,
    },
    /// `element for each in array`.
    Each(Box<Expr>, &'static str),
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// With the argument of its `#[propagate(..)]`.
    Constraint(Option<&'static str>, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// `for i in 0..2`.
    For(Vec<Statement>),
    Let(&'static str, Expr),
    /// `let listed = [..]`.
    LetList(Vec<Expr>),
}

/// A model whose data switches on some of its groups of statements.
pub struct Model {
    pub definition: Expr,
    pub groups: Vec<Vec<Statement>>,
    pub objective: Expr,
    pub maximize: bool,
    /// An order and a split.
    pub search: Option<(&'static str, &'static str)>,
}

pub fn joined(items: &[impl Display], separator: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

const COMPARISON: u8 = 3;

impl Expr {
    fn precedence(&self) -> u8 {
        match self {
            Self::If(..) => 0,
            Self::Infix(_, "||", _) => 1,
            Self::Infix(_, "&&", _) => 2,
            Self::Infix(_, "+" | "-", _) => 4,
            Self::Infix(_, "*" | "/" | "%", _) => 5,
            Self::Infix(..) | Self::In(..) => COMPARISON,
            _ => 6,
        }
    }

    /// Its text, in parentheses unless it binds tighter than `level`.
    fn above(&self, level: u8) -> String {
        if self.precedence() > level { self.to_string() } else { format!("({self})") }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = self.precedence();
        match self {
            Self::Literal(value) => write!(f, "{value}"),
            Self::Name(name) => f.write_str(name),
            Self::Index(array, indices) => write!(f, "{array}[{}]", joined(indices, "][")),
            Self::Pick(items, index) => write!(f, "[{}][{index}]", joined(items, ", ")),
            Self::Prefix(operator, operand) => write!(f, "{operator}{}", operand.above(5)),
            Self::Infix(a, operator, b) => {
                write!(f, "{} {operator} {}", a.above(level - u8::from(level != COMPARISON)), b.above(level))
            }
            Self::If(condition, then, otherwise) => {
                write!(f, "if {} {{ {then} }} else {{ {otherwise} }}", condition.above(0))
            }
            Self::In(value, set @ (List::Generator { .. } | List::Each(..))) => {
                write!(f, "{} in [{set}]", value.above(level))
            }
            Self::In(value, set) => write!(f, "{} in {set}", value.above(level)),
            Self::Call(name, arguments) => write!(f, "{name}({})", joined(arguments, ", ")),
            Self::Over(name, lists) => write!(f, "{name}({})", joined(lists, ", ")),
        }
    }
}

impl Display for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(array) => f.write_str(array),
            Self::Slice(array, start, end) => write!(f, "{array}[{start}..{end}]"),
            Self::Row(array, row) => write!(f, "{array}[{row}]"),
            Self::Written(items) => write!(f, "[{}]", joined(items, ", ")),
            Self::Range(lo, hi, inclusive) => {
                write!(f, "{}..{}{}", lo.above(COMPARISON), if *inclusive { "=" } else { "" }, hi.above(COMPARISON))
            }
            Self::Generator { element, length, skipped } => {
                write!(f, "{element} for j in 0..{length}")?;
                skipped.map_or(Ok(()), |skipped| write!(f, " if j != {skipped}"))
            }
            Self::Each(element, array) => write!(f, "{element} for each in {array}"),
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constraint(None, expr) => write!(f, "{};", expr.above(0)),
            Self::Constraint(Some(propagate), expr) => write!(f, "#[propagate({propagate})] {};", expr.above(0)),
            Self::If(condition, then, otherwise) => {
                write!(f, "if {} {{ {} }} else {{ {} }}", condition.above(0), joined(then, " "), joined(otherwise, " "))
            }
            Self::For(body) => write!(f, "for i in 0..2 {{ {} }}", joined(body, " ")),
            Self::Let(name, value) => write!(f, "let {name} = {value};"),
            Self::LetList(items) => write!(f, "let listed = [{}];", joined(items, ", ")),
        }
    }
}

/// The body of the model. Declared domains may be wider than the values that the last statements allow.
impl Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            "let Data { k, flag, w, m, rows, domains, allowed, on } = data;
            var x: i64 in domains[0]; var y: i64 in domains[1]; var z: i64 in domains[2];
            var q: [i64; w.len()] in domains[3]; var g: [[i64; 2]; 2] in domains[4];
            var p: bool in domains[5].iter().map(|run| *run.start() == 1).collect::<Vec<_>>();
            var b: [bool; 2] in domains[6].iter().map(|run| *run.start() == 1).collect::<Vec<_>>();
            var c: Colour in domains[7].iter().map(|run| COLOURS[*run.start() as usize]).collect::<Vec<_>>();\n",
        )?;
        writeln!(f, "var v: i64 = if on[0] {{ {} }} else {{ 0 }};", self.definition)?;
        for (index, group) in self.groups.iter().enumerate() {
            writeln!(f, "if on[{}] {{ {} }}", index + 1, joined(group, " "))?;
        }
        writeln!(f, "x in allowed[0] && y in allowed[1] && z in allowed[2] && all(e in allowed[3] for e in q);")?;
        writeln!(f, "{} {};", if self.maximize { "maximize" } else { "minimize" }, self.objective)?;
        self.search.map_or(Ok(()), |(order, split)| writeln!(f, "search [q, z, x] by {order}, {split};"))
    }
}
