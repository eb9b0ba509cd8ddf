//! The few forms that FlatZinc's many predicates come down to.

use crate::flatzinc::{Set, Term, Terms};

#[derive(Debug)]
pub struct Constraint {
    pub formula: Formula,
    pub control: Control,
    /// The variable that the file says it defines.
    pub defines: Option<usize>,
    pub strength: Option<Strength>,
    pub line: usize,
}

/// When a formula must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Always,
    /// If this Boolean is true: the `_imp` forms.
    If(Term),
    /// Exactly if it is: the `_reif` forms.
    Iff(Term),
}

#[derive(Debug)]
pub enum Formula {
    /// A weighted sum against a constant.
    Linear(Vec<(i64, Term)>, Relation, i64),
    /// One of the first Booleans is true, or one of the second is false.
    Any(Terms, Terms),
    /// All of the first Booleans are true, and all of the second are false.
    All(Terms, Terms),
    /// An odd number of these Booleans are true.
    Odd(Terms),
    Member(Term, Set),
    /// A function of these operands has a value, and it is that term.
    Function(Function, Terms, Term),
    /// A global constraint, with its lists in the order of `mznlib/csp_globals.mzn`.
    Global(Global, Vec<Terms>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Times,
    Div,
    Mod,
    Pow,
    Abs,
    Min,
    Max,
    /// The operand at this index, counting from 1.
    Element(Term),
}

#[derive(Debug)]
pub enum Global {
    AllDifferent,
    /// The rows are constants, laid end to end.
    Table {
        rows: Terms,
    },
    Increasing,
    LexLe,
    Cardinality {
        values: Vec<i64>,
    },
    CardinalityWithin {
        values: Vec<i64>,
        least: Vec<i64>,
        most: Vec<i64>,
    },
    Inverse {
        x_first: i64,
        y_first: i64,
    },
    Circuit {
        first: i64,
    },
    Regular {
        transitions: Terms,
        start: i64,
        accepting: Set,
    },
    Disjunctive,
    Cumulative,
    Subcircuit {
        first: i64,
    },
    Boxes,
    BinPacking {
        sizes: Vec<i64>,
        first: i64,
    },
    CountDistinct,
}

/// The consistency that an annotation asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Value,
    Bounds,
    Domain,
}

impl Control {
    pub fn term(self) -> Option<Term> {
        match self {
            Self::Always => None,
            Self::If(term) | Self::Iff(term) => Some(term),
        }
    }
}

impl Formula {
    /// Calls `visit` for each term, and tells it whether raising that term can only help the formula to hold.
    pub fn for_each_term(&self, mut visit: impl FnMut(Term, bool)) {
        let mut each = |terms: &[Term], is_positive| terms.iter().for_each(|&term| visit(term, is_positive));
        match self {
            Self::Linear(terms, relation, _) => {
                terms.iter().for_each(|&(weight, term)| each(&[term], *relation == Relation::AtMost && weight < 0));
            }
            Self::Any(positive, negative) | Self::All(positive, negative) => {
                each(positive, true);
                each(negative, false);
            }
            Self::Odd(terms) => each(terms, false),
            Self::Member(term, _) => each(&[*term], false),
            Self::Function(function, operands, result) => {
                each(operands, false);
                each(&[*result], false);
                if let Function::Element(index) = function {
                    each(&[*index], false);
                }
            }
            Self::Global(_, lists) => lists.iter().for_each(|list| each(list, false)),
        }
    }
}
