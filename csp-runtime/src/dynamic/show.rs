//! Statements as text, for conflicts, errors and traces.

use std::fmt::{self, Write};
use std::panic::Location;

use super::model::{Says, Statement, Statements};
use super::term::{Comparison, Kind, Node, Term};
use super::{BoolExpr, IntExpr};
use crate::model::tape::{Handle, Origin, Origins, Tape, Value, ValueType};
use crate::solver::NONE;

/// A text is cut after about this many bytes.
const LONGEST: usize = 160;
/// What lies deeper is shown as `..`, so that the recursion is bounded.
const DEEPEST: usize = 24;

/// How tightly an operator binds, as in a block.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Loosest,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
}

struct Text<'a> {
    text: String,
    /// Where the names are.
    tape: Option<&'a Tape>,
    depth: usize,
}

impl Write for Text<'_> {
    #[inline]
    fn write_str(&mut self, more: &str) -> fmt::Result {
        if self.text.len() > LONGEST {
            return Err(fmt::Error);
        }
        self.text.write_str(more)
    }
}

/// `term` as a block would have it.
#[inline]
pub(super) fn text(term: &Term, tape: Option<&Tape>) -> String {
    let mut text = Text { text: String::new(), tape, depth: 0 };
    if text.term(term, Binding::Loosest).is_err() {
        text.text += " ..";
    }
    text.text
}

impl Text<'_> {
    #[inline]
    fn variable(&mut self, handle: Handle) -> fmt::Result {
        let roll = self.tape.and_then(Tape::roll);
        match roll.and_then(|roll| Some(roll.name(roll.position(handle)?))).filter(|name| !name.is_empty()) {
            Some(name) => self.write_str(name),
            None => write!(self, "#{}", handle.index),
        }
    }

    /// Writes `term` as an operand of something that binds so tightly.
    #[inline]
    fn term(&mut self, term: &Term, around: Binding) -> fmt::Result {
        let own = match term.as_node().map(|node| &node.kind) {
            Some(Kind::Implies | Kind::IfElse) => Binding::Loosest,
            Some(Kind::Any) => Binding::Or,
            Some(Kind::All) => Binding::And,
            Some(Kind::Compare(_) | Kind::In(_)) => Binding::Comparison,
            Some(Kind::Sum) => Binding::Sum,
            Some(Kind::Times(_) | Kind::Product | Kind::Quotient | Kind::Remainder) => Binding::Product,
            None if matches!(term, Term::Scaled(..)) => Binding::Product,
            _ => Binding::Prefix,
        };
        self.write_str(if own < around { "(" } else { "" })?;
        self.depth += 1;
        match term {
            _ if self.depth > DEEPEST => self.write_str(".."),
            Term::Constant(value) => write!(self, "{value}"),
            Term::Truth(truth) => write!(self, "{truth}"),
            Term::Int(handle) | Term::Bool(handle) => self.variable(*handle),
            Term::Scaled(factor, handle) => self.factor((*factor).into()).and_then(|()| self.variable(*handle)),
            Term::Node(node) => self.node(node, around),
        }?;
        self.depth -= 1;
        self.write_str(if own < around { ")" } else { "" })
    }

    #[inline]
    fn factor(&mut self, factor: i128) -> fmt::Result {
        match factor {
            1 => Ok(()),
            -1 => self.write_str("-"),
            _ => write!(self, "{factor} * "),
        }
    }

    #[inline]
    fn joined(&mut self, terms: &[Term], [open, between, close]: [&str; 3], around: Binding) -> fmt::Result {
        self.write_str(open)?;
        for (position, term) in terms.iter().enumerate() {
            self.write_str(if position == 0 { "" } else { between })?;
            self.term(term, around)?;
        }
        self.write_str(close)
    }

    #[inline]
    fn node(&mut self, Node { kind, operands }: &Node, around: Binding) -> fmt::Result {
        let (marks, binding) = match kind {
            Kind::Field(field) => {
                let output = self.tape.and_then(|tape| tape.output(field.resolve(tape)?.0));
                return match output {
                    Some((declared, position)) => self.write_str(&declared.name_at(position)),
                    None => self.write_str(field.path.field),
                };
            }
            Kind::Sum => return self.sum(operands),
            Kind::Times(factor) => {
                return self.factor((*factor).into()).and_then(|()| self.term(&operands[0], Binding::Prefix));
            }
            Kind::Compare(comparison) => return self.comparison(*comparison, operands),
            Kind::In(set) => {
                self.term(&operands[0], Binding::Sum)?;
                self.write_str(" in ")?;
                let first = crate::store::IntSet::from_runs(set.runs().iter().copied().take(LONGEST));
                return i64::TYPE.show_set(&first).split_inclusive(',').try_for_each(|item| self.write_str(item));
            }
            Kind::Element => {
                self.term(&operands[0], Binding::Prefix)?;
                return self.joined(&operands[1..], ["[", "][", "]"], Binding::Loosest);
            }
            Kind::IfElse => {
                self.joined(&operands[..2], ["if ", " { ", " }"], Binding::Loosest)?;
                return self.joined(&operands[2..], [" else { ", "", " }"], Binding::Loosest);
            }
            Kind::Global(global) => {
                self.write_str(global.name())?;
                (["(", ", ", ")"], Binding::Loosest)
            }
            Kind::All if operands.is_empty() => return self.write_str("true"),
            Kind::Any if operands.is_empty() => return self.write_str("false"),
            Kind::Cells(shape) if shape.len() > 1 || operands.len() > 8 => return self.write_str("[..]"),
            Kind::Rows(_) | Kind::Automaton(_) | Kind::Fault(_) => return self.write_str(".."),
            Kind::Product => (["", " * ", ""], Binding::Prefix),
            Kind::Quotient => (["", " / ", ""], Binding::Prefix),
            Kind::Remainder => (["", " % ", ""], Binding::Prefix),
            Kind::Abs => (["abs(", "", ")"], Binding::Loosest),
            Kind::CountDistinct => (["count_distinct([", ", ", "])"], Binding::Loosest),
            Kind::Min => (["min([", ", ", "])"], Binding::Loosest),
            Kind::Max => (["max([", ", ", "])"], Binding::Loosest),
            Kind::Count => (["count([", ", ", "])"], Binding::Loosest),
            Kind::Not => (["!", "", ""], Binding::Prefix),
            Kind::All => (["", " && ", ""], Binding::And),
            Kind::Any => (["", " || ", ""], Binding::Or),
            Kind::Implies => (["if ", " { ", " }"], Binding::Loosest),
            Kind::Propagate(_) => (["", "", ""], around),
            Kind::List | Kind::Cells(_) => (["[", ", ", "]"], Binding::Loosest),
        };
        self.joined(operands, marks, binding)
    }

    #[inline]
    fn sum(&mut self, terms: &[Term]) -> fmt::Result {
        let Some((first, rest)) = terms.split_first() else { return self.write_str("0") };
        self.term(first, Binding::Sum)?;
        for term in rest {
            match (term, term.as_node().map(|node| (&node.kind, &node.operands))) {
                (&Term::Constant(value @ ..0), _) => write!(self, " - {}", value.unsigned_abs()),
                (&Term::Scaled(factor @ ..0, handle), _) => {
                    self.write_str(" - ")?;
                    self.factor(-i128::from(factor)).and_then(|()| self.variable(handle))
                }
                (_, Some((Kind::Times(-1), operand))) => self.joined(operand, [" - ", "", ""], Binding::Product),
                _ => self.write_str(" + ").and_then(|()| self.term(term, Binding::Sum)),
            }?;
        }
        Ok(())
    }

    #[inline]
    fn comparison(&mut self, comparison: Comparison, sides: &[Term]) -> fmt::Result {
        let symbol = [" == ", " != ", " < ", " <= ", " > ", " >= "][comparison as usize];
        let labels = match sides[0].as_node().map(|node| &node.kind) {
            Some(Kind::Field(field)) => field.labels,
            _ if sides[0].is_logical() => bool::TYPE.labels,
            _ => &[],
        };
        match sides[1] {
            Term::Constant(value) if sides[0].optional_field().is_some() => {
                self.term(&sides[0], Binding::Sum)?;
                let (of, value) = (ValueType { labels, ..i64::TYPE }, (value != NONE).then_some(value.into()));
                write!(self, "{symbol}{}", of.show_maybe(value, true))
            }
            Term::Constant(value) if (0..labels.len() as i64).contains(&value) => {
                self.term(&sides[0], Binding::Sum)?;
                write!(self, "{symbol}{}", labels[value as usize])
            }
            _ => self.joined(sides, ["", symbol, ""], Binding::Sum),
        }
    }
}

/// The origin of a `call` at `location`.
#[inline]
pub(super) fn origin(
    location: &'static Location<'static>,
    call: &'static str,
    text: Option<String>,
    label: Option<&str>,
) -> Origin {
    let words = text.map(|text| Box::new((text, label.map(str::to_owned))));
    let (loop_values, conditions) = Default::default();
    Origin { file: location.file(), line: location.line(), text: call, label: None, loop_values, conditions, words }
}

impl Statement {
    /// Its origin, if it is about the variables of `tape`, and declares the one with this `name` if any.
    #[inline]
    pub(super) fn origin(&self, tape: &Tape, name: &str) -> Origin {
        let operand = self.term().map(|term| text(term, Some(tape))).unwrap_or_default();
        let (call, text) = match &self.says {
            Says::Domain(set) => {
                let declaration = Term::node(Kind::In(set.0.clone()), [Term::Constant(0)]);
                ("var ..", format!("var {name}{}", &text(&declaration, None)[1..]))
            }
            Says::Definition(_) => ("var .. = ..", format!("var {name} = {operand}")),
            Says::Constraint(_) => ("require(..)", operand),
            Says::Minimize(_) => ("minimize(..)", format!("minimize {operand}")),
            Says::Maximize(_) => ("maximize(..)", format!("maximize {operand}")),
            Says::Search(..) => ("search(..)", format!("search {operand}")),
        };
        origin(self.location, call, Some(text), self.label.as_deref())
    }
}

impl Origins for Statements {
    #[inline]
    fn origin(&self, tape: &Tape, site: u32) -> Origin {
        let site = site as usize;
        match (self.declarations.get(site), tape.roll()) {
            (Some(declaration), Some(roll)) => declaration.origin(tape, roll.name(site)),
            _ => self.others[site - self.declarations.len()].origin(tape, ""),
        }
    }
}

impl fmt::Debug for IntExpr {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(&self.0, None))
    }
}

impl fmt::Debug for BoolExpr {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(&self.0, None))
    }
}
