//! Case splits over the Omega test. Only a disjunction that the current model violates is split.

use super::budget::{Budget, GaveUp};
use super::omega::{Linear, Model, System};

/// Nested splits. This keeps the recursion within the compiler's stack.
const MAX_DEPTH: usize = 200;

/// A formula of linear arithmetic without negation.
#[derive(Clone, Debug)]
pub enum Cases {
    Zero(Linear),
    NonNegative(Linear),
    All(Vec<Cases>),
    Any(Vec<Cases>),
}

impl Cases {
    fn holds(&self, model: &[i128], budget: &mut Budget) -> Result<bool, GaveUp> {
        budget.spend(4)?;
        match self {
            Cases::Zero(row) => Ok(row.value(model)? == 0),
            Cases::NonNegative(row) => Ok(row.value(model)? >= 0),
            Cases::All(parts) | Cases::Any(parts) => {
                let decisive = matches!(self, Cases::Any(_));
                for part in parts {
                    if part.holds(model, budget)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
        }
    }
}

/// What is assumed on one branch of the splits.
#[derive(Clone, Default)]
struct Branch<'a> {
    system: System,
    disjunctions: Vec<&'a Cases>,
}

impl<'a> Branch<'a> {
    fn assume(&mut self, cases: &'a Cases) {
        match cases {
            Cases::Zero(row) => self.system.zero.push(row.clone()),
            Cases::NonNegative(row) => self.system.non_negative.push(row.clone()),
            Cases::All(parts) => parts.iter().for_each(|part| self.assume(part)),
            Cases::Any(_) => self.disjunctions.push(cases),
        }
    }

    fn solve(&self, depth: usize, budget: &mut Budget) -> Result<Option<Model>, GaveUp> {
        budget.spend(self.disjunctions.len() / 4)?;
        let Some(model) = self.system.clone().solve(budget)? else {
            return Ok(None);
        };
        let mut narrowest: Option<(usize, &[Cases])> = None;
        for (index, &disjunction) in self.disjunctions.iter().enumerate() {
            if let Cases::Any(options) = disjunction
                && narrowest.is_none_or(|(_, best)| options.len() < best.len())
                && !disjunction.holds(&model, budget)?
            {
                narrowest = Some((index, options));
            }
        }
        let Some((index, options)) = narrowest else {
            return Ok(Some(model));
        };
        if depth > MAX_DEPTH {
            return Err(GaveUp);
        }
        for option in options {
            let mut branch = self.clone();
            branch.disjunctions.remove(index);
            branch.assume(option);
            if let Some(model) = branch.solve(depth + 1, budget)? {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    fn confine(&mut self, unknowns: &[usize], radius: i128) -> Result<(), GaveUp> {
        for &unknown in unknowns {
            for sign in [1, -1] {
                self.system.non_negative.push(Linear::constant(radius).plus(sign, &Linear::unknown(unknown))?);
            }
        }
        Ok(())
    }

    /// Confines `unknowns` to the smallest box around zero that has a model, kept in `best`.
    fn shrink(&mut self, unknowns: &[usize], best: &mut Model, budget: &mut Budget) -> Result<(), GaveUp> {
        let radius = |model: &Model| {
            unknowns.iter().filter_map(|&unknown| model.get(unknown)).map(|x| x.abs()).max().unwrap_or(0)
        };
        let mut least = 0;
        while least < radius(best) {
            // The Omega test's models are often smallest already, so look just inside first.
            let attempt = if least == 0 { radius(best) - 1 } else { least + (radius(best) - least) / 2 };
            for attempt in [attempt, radius(best) / 2] {
                if (least..radius(best)).contains(&attempt) {
                    let mut confined = self.clone();
                    confined.confine(unknowns, attempt)?;
                    match confined.solve(0, budget)? {
                        Some(model) => *best = model,
                        None => least = attempt + 1,
                    }
                }
            }
        }
        self.confine(unknowns, least)
    }

    /// Makes the largest value least, and then each in turn, positive before negative.
    fn minimize(&mut self, names: usize, best: &mut Model, budget: &mut Budget) -> Result<(), GaveUp> {
        self.shrink(&Vec::from_iter(0..names), best, budget)?;
        for name in 0..names {
            self.shrink(&[name], best, budget)?;
            let unknown = Linear::unknown(name);
            if unknown.value(best)? < 0 {
                let mut positive = self.clone();
                positive.system.non_negative.push(unknown.clone());
                if let Some(model) = positive.solve(0, budget)? {
                    *best = model;
                }
            }
            self.system.zero.push(unknown.offset(-unknown.value(best)?)?);
        }
        Ok(())
    }
}

/// The values of unknowns `0..names` in a model of `problem`.
pub(super) fn smallest_model(problem: &Cases, names: usize, budget: &mut Budget) -> Result<Option<Model>, GaveUp> {
    let mut root = Branch::default();
    root.assume(problem);
    let Some(mut best) = root.solve(0, budget)? else {
        return Ok(None);
    };
    // If the work runs out on the way, the best so far is a model all the same.
    root.minimize(names, &mut best, budget).ok();
    best.resize(names, 0);
    Ok(Some(best))
}
