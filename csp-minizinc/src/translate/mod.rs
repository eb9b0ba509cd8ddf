//! From a [`Problem`] to a model of `csp_runtime::dynamic`.

mod arithmetic;
mod formulas;
mod globals;
mod search;

use std::collections::HashMap;

use csp_runtime::dynamic::{self, Array, BoolExpr, BoolVar, IntExpr, IntVar, Model, Solution, Table};
use csp_runtime::{Assumption, ModelError};
pub use search::Search;

use crate::flatzinc::{Error, Goal, Set, Term};
use crate::options::Options;
use crate::problem::{Constraint, Control, Definitions, Formula, LARGEST, Problem, is_open};

/// How many definitions may nest before one gets a variable. Each takes a few of the levels that a model allows.
const DEEPEST: u8 = 32;

/// A model, and how its solutions map back to the file.
pub struct Translation {
    pub model: dynamic::Problem,
    /// What holds the value of each term of the output.
    pub shown: Vec<Handle>,
    /// Whether two solutions may show the same values.
    pub may_repeat: bool,
    pub search: Search,
    /// The variables that lack a bound, and the magnitude that they were limited to.
    pub limited: Vec<IntVar>,
    pub limit: i64,
    pub decisions: usize,
}

/// Something that has a value in a solution.
#[derive(Clone, Copy)]
pub enum Handle {
    Constant(i64),
    Int(IntVar),
    Bool(BoolVar),
}

impl Handle {
    pub fn value(self, solution: &Solution) -> i64 {
        match self {
            Self::Constant(value) => value,
            Self::Int(x) => solution.value(x),
            Self::Bool(x) => solution.value(x).into(),
        }
    }

    /// That a variable has this value, or that it has not.
    pub fn assumption(self, value: i64, is_equal: bool) -> Option<Assumption> {
        match self {
            Self::Constant(_) => None,
            Self::Int(x) => Some(if is_equal { x.eq(value) } else { x.ne(value) }),
            Self::Bool(x) => Some(if is_equal { x.eq(value != 0) } else { x.ne(value != 0) }),
        }
    }
}

/// What a variable of the file has become.
#[derive(Clone)]
enum Meaning {
    Handle(Handle),
    Int(IntExpr),
    Bool(BoolExpr),
}

pub fn translate(problem: &Problem<'_>, options: &Options) -> Result<Translation, Error> {
    for (variable, domain) in problem.variables.iter().zip(&problem.domains) {
        let is_too_large = |end: i64| !is_open(end) && end.unsigned_abs() > LARGEST as u64;
        if !domain.is_empty() && <[i64; 2]>::from(domain.bounds()).into_iter().any(is_too_large) {
            return Err(Error::new(variable.line, format!("`{}` has values past ±2^62", variable.name)));
        }
    }
    // An expression may overflow where the variable that it stands for does not, since that has a domain of its own.
    let attempt = |definitions, is_labelled| Translator::new(problem, definitions, is_labelled).run(options);
    attempt(Definitions::choose(problem), false).or_else(|_| attempt(Definitions::none(problem), true)).map_err(
        |error| {
            let line = error.origin().label().and_then(|label| label.parse().ok());
            Error::new(line.unwrap_or(problem.solve_line), error.message())
        },
    )
}

struct Translator<'a> {
    problem: &'a Problem<'a>,
    definitions: Definitions,
    /// Whether each constraint has its line as a label.
    is_labelled: bool,
    model: Model,
    meanings: Vec<Meaning>,
    /// How many definitions nest in each meaning.
    depths: Vec<u8>,
    /// By the address of the file's array, and how its cells are arranged.
    arrays: HashMap<(*const Term, Option<arithmetic::Grid>), Array>,
    /// By the address of the file's array, and the length of a row.
    tables: HashMap<(*const Term, usize), Table>,
}

fn set(set: &Set) -> dynamic::Set {
    dynamic::Set::from_ranges(set.ranges().map(|(lo, hi)| lo.max(-LARGEST)..=hi.min(LARGEST)))
}

impl<'a> Translator<'a> {
    fn new(problem: &'a Problem<'a>, definitions: Definitions, is_labelled: bool) -> Self {
        let count = problem.variables.len();
        let (meanings, depths) = (vec![Meaning::Handle(Handle::Constant(0)); count], vec![0; count]);
        let (model, arrays, tables) = Default::default();
        Self { problem, definitions, is_labelled, model, meanings, depths, arrays, tables }
    }

    fn run(mut self, options: &Options) -> Result<Translation, ModelError> {
        let problem = self.problem;
        let mut is_shown = vec![false; problem.variables.len()];
        for term in problem.shown() {
            if let Term::Variable(x) = term {
                is_shown[x] = true;
            }
        }
        let is_decision = |&x: &usize| problem.stands_for_itself(x) && self.definitions.of[x].is_none();
        let decisions: Vec<_> = (0..problem.variables.len()).filter(is_decision).collect();
        let limit = problem.limit();
        let limited = decisions.iter().filter_map(|&x| self.declare(x, limit)).collect();

        let mut is_definition = vec![false; problem.constraints.len()];
        for x in std::mem::take(&mut self.definitions.order) {
            let Some(at) = self.definitions.of[x] else { continue };
            is_definition[at] = true;
            self.define(x, &problem.constraints[at], is_shown[x]);
        }
        for (constraint, _) in problem.constraints.iter().zip(is_definition).filter(|entry| !entry.1) {
            let holds = self.constraint(constraint);
            if self.is_labelled {
                self.model.require_labelled(constraint.line.to_string(), holds);
            } else {
                self.model.require(holds);
            }
        }
        match problem.goal {
            Goal::Satisfy => {}
            Goal::Minimize(objective) => self.model.minimize(self.int(objective)),
            Goal::Maximize(objective) => self.model.maximize(self.int(objective)),
        }
        let search = self.search(options);
        let shown = problem.shown().map(|term| self.handle(term).expect("what is shown has a variable")).collect();
        let may_repeat = decisions.iter().any(|&x| !is_shown[x]);
        let model = self.model.build()?;
        Ok(Translation { model, shown, may_repeat, search, limited, limit, decisions: decisions.len() })
    }

    /// Makes `x` a variable that search decides. Gives it if a bound had to be made up.
    fn declare(&mut self, x: usize, limit: i64) -> Option<IntVar> {
        let (name, domain) = (self.problem.variables[x].name, &self.problem.domains[x]);
        if *domain == Set::BOOLEAN {
            self.meanings[x] = Meaning::Handle(Handle::Bool(self.model.bool(name)));
            return None;
        }
        let (lo, hi) = domain.bounds();
        let limits = Set::Range(if is_open(lo) { -limit } else { lo }, if is_open(hi) { limit } else { hi });
        let variable = self.model.int(name, set(&domain.intersection(&limits)));
        self.meanings[x] = Meaning::Handle(Handle::Int(variable));
        (is_open(lo) || is_open(hi)).then_some(variable)
    }

    /// Makes `x` the value that `constraint` gives it. An expression that always has a value in the domain needs no
    /// variable: the model then shares it, writes it into its one use, or drops it.
    fn define(&mut self, x: usize, constraint: &Constraint, is_shown: bool) {
        let (problem, mut depth) = (self.problem, 0);
        let (name, domain) = (problem.variables[x].name, &problem.domains[x]);
        let is_other = |term: &Term| problem.resolve(*term) != Term::Variable(x);
        constraint.formula.for_each_term(|term, _| {
            if let Term::Variable(y) = problem.resolve(term) {
                depth = depth.max(self.depths[y] + 1);
            }
        });
        let (meaning, is_in_domain) = match (constraint.control, &constraint.formula) {
            (Control::Always, Formula::Odd(terms)) => {
                (Meaning::Bool(!self.odd(terms.iter().copied().filter(is_other))), *domain == Set::BOOLEAN)
            }
            (Control::Always, Formula::Linear(..)) => {
                let (terms, constant) = self.solved(x, constraint).unwrap_or_default();
                let (lo, hi) = self.range(&terms, constant);
                let is_in_domain = domain.ranges().any(|range| i128::from(range.0) <= lo && hi <= range.1.into());
                (Meaning::Int(self.sum(&terms) + constant), is_in_domain)
            }
            (Control::Always, Formula::Function(function, operands, _)) => {
                (Meaning::Int(self.function(*function, operands, true)), false)
            }
            _ => (Meaning::Bool(self.formula(constraint)), *domain == Set::BOOLEAN),
        };
        let needs_variable = is_shown || depth > DEEPEST || !is_in_domain;
        self.depths[x] = if needs_variable { 0 } else { depth };
        self.meanings[x] = match meaning {
            Meaning::Int(value) if needs_variable => Meaning::Handle(Handle::Int(self.model.define_int(name, value))),
            Meaning::Bool(truth) if needs_variable => {
                Meaning::Handle(Handle::Bool(self.model.define_bool(name, truth)))
            }
            expression => expression,
        };
        if !is_in_domain {
            self.model.require(self.int(Term::Variable(x)).is_in(set(domain)));
        }
    }

    fn meaning(&self, term: Term) -> Meaning {
        match self.problem.resolve(term) {
            Term::Constant(value) => Meaning::Handle(Handle::Constant(value)),
            Term::Variable(x) => self.meanings[x].clone(),
        }
    }

    fn handle(&self, term: Term) -> Option<Handle> {
        if let Meaning::Handle(handle) = self.meaning(term) { Some(handle) } else { None }
    }

    fn int(&self, term: Term) -> IntExpr {
        match self.meaning(term) {
            Meaning::Handle(Handle::Constant(value)) => value.into(),
            Meaning::Handle(Handle::Int(x)) => x.into(),
            Meaning::Handle(Handle::Bool(x)) => x.into(),
            Meaning::Int(value) => value,
            Meaning::Bool(truth) => truth.into(),
        }
    }

    fn ints(&self, terms: &[Term]) -> Vec<IntExpr> {
        terms.iter().map(|&term| self.int(term)).collect()
    }

    fn bool(&self, term: Term) -> BoolExpr {
        match self.meaning(term) {
            Meaning::Handle(Handle::Constant(value)) => (value != 0).into(),
            Meaning::Handle(Handle::Int(x)) => x.ge(1).into(),
            Meaning::Handle(Handle::Bool(x)) => x.into(),
            Meaning::Int(value) => value.ge(1),
            Meaning::Bool(truth) => truth,
        }
    }
}
