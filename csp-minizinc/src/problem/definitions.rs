//! Which variables become expressions of others. Search then neither decides them nor keeps them in a neighbourhood.

use super::{Constraint, Control, Formula, Function, Problem, Relation};
use crate::flatzinc::Term;

pub struct Definitions {
    /// For each variable, the constraint that gives its value.
    pub of: Vec<Option<usize>>,
    /// The defined variables, each after those that it depends on.
    pub order: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Never,
    Entered,
    Left,
}

impl Definitions {
    pub fn none(problem: &Problem<'_>) -> Self {
        Self { of: vec![None; problem.variables.len()], order: Vec::new() }
    }

    pub fn choose(problem: &Problem<'_>) -> Self {
        let mut definitions = Self::none(problem);
        // What the file says comes first. Beyond that, only MiniZinc's own variables are taken from the search.
        for is_stated in [true, false] {
            for (at, constraint) in problem.constraints.iter().enumerate() {
                let stated = constraint.defines.map(|x| problem.resolve(Term::Variable(x)));
                let Some(x) = result(problem, constraint, stated) else { continue };
                let is_wanted = stated == Some(Term::Variable(x)) || !is_stated && problem.variables[x].is_introduced;
                if is_wanted && definitions.of[x].is_none() {
                    definitions.of[x] = Some(at);
                }
            }
        }
        definitions.sort(problem);
        definitions
    }

    /// Orders the definitions depth first, and drops each that closes a cycle.
    fn sort(&mut self, problem: &Problem<'_>) {
        let mut visits = vec![Visit::Never; self.of.len()];
        let mut stack: Vec<(usize, Visit)> = (0..self.of.len()).rev().map(|x| (x, Visit::Entered)).collect();
        while let Some((x, step)) = stack.pop() {
            let Some(at) = self.of[x] else { continue };
            if step == Visit::Left {
                visits[x] = step;
                self.order.push(x);
            } else if visits[x] == Visit::Never {
                visits[x] = step;
                let (height, constraint) = (stack.len(), &problem.constraints[at]);
                stack.push((x, Visit::Left));
                let (mut mentions, mut is_cyclic) = (usize::from(constraint.control != Control::Always), false);
                constraint.formula.for_each_term(|term, _| match problem.resolve(term) {
                    Term::Variable(y) if y == x => mentions += 1,
                    Term::Variable(y) if self.of[y].is_some() => match visits[y] {
                        Visit::Never => stack.push((y, Visit::Entered)),
                        Visit::Entered => is_cyclic = true,
                        Visit::Left => {}
                    },
                    _ => {}
                });
                if is_cyclic || mentions > 1 {
                    stack.truncate(height);
                    self.of[x] = None;
                }
            }
        }
    }
}

/// The variable that a constraint can be solved for. `stated` chooses among several.
fn result(problem: &Problem<'_>, constraint: &Constraint, stated: Option<Term>) -> Option<usize> {
    let is_stated = |term: Term| Some(problem.resolve(term)) == stated;
    let term = match (constraint.control, &constraint.formula) {
        (Control::Iff(truth), _) => truth,
        (_, Formula::Function(Function::Pow, ..)) => return None,
        (Control::Always, Formula::Function(_, _, result)) => *result,
        (Control::Always, Formula::Odd(terms)) => terms.iter().copied().find(|&term| is_stated(term))?,
        (Control::Always, Formula::Linear(terms, Relation::Equal, _)) => {
            terms.iter().find(|&&(weight, term)| matches!(weight, 1 | -1) && is_stated(term))?.1
        }
        _ => return None,
    };
    if let Term::Variable(x) = problem.resolve(term) { Some(x) } else { None }
}
