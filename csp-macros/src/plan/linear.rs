//! Linear expressions: their terms, and the shape that a struct can be generated for.

use crate::resolve::{Arithmetic, Expr, Fold, Kind, List, Local};

/// The most terms that a generated struct has. Longer sums share the runtime's loop.
const MOST_TERMS: usize = 8;
/// Literal coefficients are multiplied out only while they stay this small.
const LARGEST: i128 = 1 << 62;

/// How a comparison is tied to its control atom, as far as the macro can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Always,
    If,
    Iff,
}

/// A part of a linear expression, to be multiplied by a literal. They come in the order of the tape.
pub enum Term<'a> {
    Literal(i128),
    /// A number on the tape.
    Data(&'a Expr),
    /// An expression that becomes one variable.
    Variable(&'a Expr),
    /// Data times some terms.
    Scaled(&'a Expr, Terms<'a>),
    /// The sum of a list.
    List(&'a List),
    /// No term, but what is posted for those that follow.
    Shared(&'a [Local]),
    /// An `if` on data.
    Branch(Terms<'a>, Terms<'a>),
}

pub type Terms<'a> = Vec<(i128, Term<'a>)>;

/// The terms of `factor * expr`.
pub fn terms(factor: i128, expr: &Expr) -> Terms<'_> {
    let mut terms = own_terms(factor, expr);
    if !expr.is_logical() && expr.locals.iter().any(Local::is_posted) {
        terms.insert(0, (0, Term::Shared(&expr.locals)));
    }
    terms
}

fn own_terms(factor: i128, expr: &Expr) -> Terms<'_> {
    let times = |value: &Expr| {
        value.literal().and_then(|value| value.checked_mul(factor)).filter(|product| product.abs() <= LARGEST)
    };
    let term = match &*expr.kind {
        Kind::Literal(value) => Term::Literal(*value),
        _ if expr.is_data => Term::Data(expr),
        Kind::Sum(parts) => {
            return parts.iter().flat_map(|(minus, part)| terms(if *minus { -factor } else { factor }, part)).collect();
        }
        Kind::Binary(Arithmetic::Product, a, b) if a.is_data => match times(a) {
            Some(product) => return terms(product, b),
            None => Term::Scaled(a, terms(1, b)),
        },
        Kind::Fold(Fold::Sum, list) => Term::List(list),
        Kind::If(condition, then, otherwise) if condition.is_data && !expr.is_logical() => {
            Term::Branch(terms(1, then), terms(1, otherwise))
        }
        _ => Term::Variable(expr),
    };
    vec![(factor, term)]
}

/// The coefficient of each variable term, `None` where data decides it. There is no shape if data
/// decides how many terms there are.
pub fn shape(terms: &Terms<'_>) -> Option<Vec<Option<i64>>> {
    let mut coefficients = Vec::new();
    for (factor, term) in terms {
        match term {
            Term::Literal(_) | Term::Data(_) | Term::Shared(_) => {}
            Term::Variable(_) if *factor == 0 => {}
            Term::Variable(_) => coefficients.push(i64::try_from(*factor).ok()),
            Term::Scaled(_, inner) => coefficients.extend(shape(inner)?.iter().map(|_| None)),
            Term::List(_) | Term::Branch(..) => return None,
        }
    }
    (coefficients.len() <= MOST_TERMS).then_some(coefficients)
}

/// Whether `expr` gets a variable for its result, which another variable could stand in for.
pub fn has_result(expr: &Expr) -> bool {
    !expr.is_data
        && !expr.is_logical()
        && !matches!(*expr.kind, Kind::Place(_) | Kind::Shared(_))
        && matches!(terms(1, expr).as_slice(), [(1, Term::Variable(inner))] if std::ptr::eq(*inner, expr))
}

/// Whether `expr` needs no variable of its own.
pub fn is_view(expr: &Expr) -> bool {
    let terms = terms(1, expr);
    let mut variables = terms.iter().filter(|term| !matches!(term.1, Term::Literal(_) | Term::Data(_)));
    match (variables.next(), variables.next()) {
        (Some((1 | -1, Term::Variable(x))), None) => matches!(*x.kind, Kind::Place(_)),
        (first, _) => first.is_none(),
    }
}
