//! Expressions as the user puts them together: a graph whose nodes may be shared.

use std::sync::Arc;

use smallvec::SmallVec;

use super::code::Propagate;
use super::globals::Global;
use crate::model::tape::{Automaton, Handle, Int};
use crate::solver::Assumption;
use crate::store::IntSet;

/// An expression of either type.
#[derive(Clone)]
pub(super) enum Term {
    Constant(i64),
    Truth(bool),
    Int(Handle),
    Bool(Handle),
    /// A factor and a variable. Most of a large model is these, so they get no node.
    Scaled(i32, Handle),
    Node(Arc<Node>),
}

pub(super) struct Node {
    pub kind: Kind,
    pub operands: SmallVec<[Term; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

pub(super) enum Kind {
    /// A variable of a `csp!` model, as any assumption about it.
    Field(Box<Assumption>),
    Sum,
    /// Its operand times this.
    Times(i64),
    Product,
    Quotient,
    Remainder,
    Abs,
    Min,
    Max,
    Count,
    CountDistinct,
    IfElse,
    /// Its operands are the cells, and then the indices.
    Element,
    Compare(Comparison),
    In(Arc<IntSet>),
    Not,
    All,
    Any,
    Implies,
    Propagate(Propagate),
    /// Its operands are lists, and then any rows.
    Global(Global),
    List,
    /// An array, by rows.
    Cells(Box<Shape>),
    Rows(Arc<Vec<Vec<i128>>>),
    Automaton(Box<Automaton>),
    /// A mistake, which is reported if a statement holds it.
    Fault(&'static &'static str),
}

/// For each dimension of an array, the length of each of its lists in turn.
pub(super) type Shape = Vec<Vec<usize>>;

impl Term {
    /// The assumption that it is the left side of, if it is an optional variable.
    #[inline]
    pub(super) fn optional_field(&self) -> Option<&Assumption> {
        if let Kind::Field(field) = &self.as_node()?.kind {
            Some(&**field).filter(|it| it.path.is_optional)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn node(kind: Kind, operands: impl IntoIterator<Item = Self>) -> Self {
        Self::Node(Arc::new(Node { kind, operands: operands.into_iter().collect() }))
    }

    #[inline]
    pub(super) fn number(number: Int) -> Self {
        let value = number.value().and_then(|value| value.try_into().ok());
        value.map_or_else(|| Self::node(Kind::Fault(&"a constant is beyond the limit of ±2^62"), []), Self::Constant)
    }

    /// `self` and `other` joined by `kind`, which is associative. A chain grows in place.
    #[inline]
    pub(super) fn join(mut self, kind: Kind, other: Self) -> Self {
        if let Self::Node(node) = &mut self
            && node.kind.is_same(&kind)
            && let Some(node) = Arc::get_mut(node)
        {
            node.operands.push(other);
            return self;
        }
        Self::node(kind, [self, other])
    }

    #[inline]
    pub(super) fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(a), Self::Constant(b)) if a.checked_mul(b).is_some() => Self::Constant(a * b),
            (Self::Constant(factor), term) | (term, Self::Constant(factor)) => match (i32::try_from(factor), term) {
                (Ok(factor), Self::Int(handle) | Self::Bool(handle)) => Self::Scaled(factor, handle),
                (_, term) => Self::node(Kind::Times(factor), [term]),
            },
            (a, b) => Self::node(Kind::Product, [a, b]),
        }
    }

    #[inline]
    pub(super) fn negated(self) -> Self {
        self.times(Self::Constant(-1))
    }

    #[inline]
    pub(super) fn as_node(&self) -> Option<&Node> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// Whether it is a Boolean.
    #[inline]
    pub(super) fn is_logical(&self) -> bool {
        use Kind::{All, Any, Compare, Field, Global, Implies, In, Not, Propagate};
        match self.as_node().map(|node| &node.kind) {
            Some(Field(field)) => field.labels == ["false", "true"],
            Some(kind) => matches!(kind, Compare(_) | In(_) | Not | All | Any | Implies | Propagate(_) | Global(_)),
            None => matches!(self, Self::Truth(_) | Self::Bool(_)),
        }
    }
}

impl Kind {
    /// Whether both are one operation, whatever their data.
    #[inline]
    pub(super) fn is_same(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

// Without recursion, since nothing bounds the depth of an expression until it is recorded.
impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        while let Some(term) = self.operands.pop() {
            if let Term::Node(node) = term
                && let Some(mut node) = Arc::into_inner(node)
            {
                self.operands.append(&mut node.operands);
            }
        }
    }
}
