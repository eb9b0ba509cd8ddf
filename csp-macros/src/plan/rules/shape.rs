//! The forms of constraints, and matching a constraint against a form.

use crate::logic::{Formula, Meaning, Rewrite, Sum, Term};

/// The call in `formula`, if it is one or the negation of one.
pub fn as_call(formula: &Formula) -> Option<&[Term]> {
    match formula {
        Formula::Call(_, arguments) => Some(arguments),
        Formula::Not(inner) => as_call(inner),
        _ => None,
    }
}

/// The form of a normalized formula, and the arguments that make the form that formula again.
///
/// In a call each argument becomes a parameter, in a comparison each appearance of a name, and in
/// anything else each name.
pub fn abstracted(formula: &Formula) -> (Formula, Vec<Term>) {
    let uses = formula.uses();
    let mut arguments = Vec::new();
    let mut parameter = |term: &Term| {
        arguments.push(term.clone());
        Some(Term::Name(arguments.len() - 1))
    };
    let form = match formula {
        _ if uses.reads_domains() => return over_names(formula),
        Formula::Compare(..) => {
            (|term: &Term| matches!(term, Term::Name(_)).then(|| parameter(term)).flatten()).formula(formula)
        }
        _ if as_call(formula).is_some() => parameter.formula(formula),
        _ => return over_names(formula),
    };
    (form, arguments)
}

/// The formula with a parameter for each of its names, and those names.
pub fn over_names(formula: &Formula) -> (Formula, Vec<Term>) {
    let names = formula.uses().names();
    let form = formula.rename(&|name| names.partition_point(|&other| other < name));
    (form, names.into_iter().map(Term::Name).collect())
}

/// A term as the argument of a fact: a sum of names, which may turn out to be a view.
pub fn as_argument(term: &Term) -> Option<Sum> {
    Sum::of(term).filter(|sum| term.defined().is_empty() && sum.over_names().is_some())
}

/// The constraints that hold whenever `formula` does because it says so: itself, and for a call the
/// operands of `&&` in its meaning.
pub fn stated(formula: &Formula) -> Vec<Formula> {
    let mut all = vec![formula.clone()];
    if let Formula::Call(callee, arguments) = formula
        && let Meaning::Formula(meaning) = &callee.meaning
    {
        all.extend(meaning.applied(arguments).normalized().conjuncts().into_iter().flat_map(stated));
    }
    all
}

/// Each way of choosing `arity` arguments that makes `form` read as `constraint`.
pub fn matches(form: &Formula, arity: usize, constraint: &Formula) -> Vec<Vec<Sum>> {
    let pairs: Vec<Vec<(&Term, &Term)>> = match (form, constraint) {
        (Formula::Not(form), Formula::Not(constraint)) => return matches(form, arity, constraint),
        (Formula::Call(a, parameters), Formula::Call(b, arguments)) if a == b => {
            vec![parameters.iter().zip(arguments).collect()]
        }
        (Formula::Compare(a, p, q), Formula::Compare(b, left, right)) if a == b => {
            let exchanged = a.is_symmetric().then(|| vec![(p, right), (q, left)]);
            std::iter::once(vec![(p, left), (q, right)]).chain(exchanged).collect()
        }
        _ => Vec::new(),
    };
    let mut found = Vec::new();
    for pairs in pairs {
        let bindings =
            pairs.into_iter().fold(vec![vec![None; arity]], |bindings, (pattern, term)| bind(pattern, term, bindings));
        for arguments in bindings.into_iter().filter_map(|binding| binding.into_iter().collect::<Option<Vec<Sum>>>()) {
            if !found.contains(&arguments) {
                found.push(arguments);
            }
        }
    }
    found
}

type Binding = Vec<Option<Sum>>;

/// The most ways of matching one constraint that are followed.
const MAX_BINDINGS: usize = 8;

/// The extensions of `bindings` under which `pattern` reads as `term`.
fn bind(pattern: &Term, term: &Term, mut bindings: Vec<Binding>) -> Vec<Binding> {
    use crate::logic::Operator::{Add, Max, Min, Mul};
    if bindings.is_empty() {
        return bindings;
    }
    match (pattern, term) {
        (Term::Name(parameter), _) => {
            let Some(argument) = as_argument(term) else { return Vec::new() };
            bindings.retain_mut(|binding| *binding[*parameter].get_or_insert_with(|| argument.clone()) == argument);
            bindings
        }
        (Term::Abs(pattern), Term::Abs(term)) => bind(pattern, term, bindings),
        (Term::Binary(a, p, q), Term::Binary(b, left, right)) if a == b => {
            let mut found = bind(q, right, bind(p, left, bindings.clone()));
            if matches!(a, Add | Mul | Min | Max) {
                found.extend(bind(q, left, bind(p, right, bindings)));
            }
            found.truncate(MAX_BINDINGS);
            found
        }
        _ if pattern == term && pattern.uses().names().is_empty() => bindings,
        _ => Vec::new(),
    }
}
