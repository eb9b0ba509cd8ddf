//! The choices that decide where a task runs, how long, and whether at all.

use std::collections::{BTreeMap, HashMap};

use super::expressions::{Expressions, Test};
use super::partial::Binding;
use crate::store::{Atom, DeclaredBounds, Relation, VarId};

/// The most options of a choice, and the most modes of a task. A variable with more values keeps its least.
pub const MOST_OPTIONS: usize = 128;

/// Variables that are decided together: one with a few values, Booleans of which one holds, or the columns of a table.
pub struct Choice {
    /// Each binds all of the variables. An optional start that is there keeps a range.
    pub options: Vec<Vec<Binding>>,
}

pub(super) struct Choices {
    pub all: Vec<Choice>,
    /// Whether they have every option that the model has.
    pub is_complete: bool,
    of: HashMap<VarId, usize>,
}

impl Choices {
    /// `seeds` are the variables to choose, each with whether it is an optional start, for which only its least value
    /// is a choice. The rows that make a choice are absorbed.
    pub fn new(model: &Expressions, seeds: &BTreeMap<VarId, bool>, is_absorbed: &mut [bool]) -> Self {
        let mut this = Self { all: Vec::new(), is_complete: true, of: HashMap::new() };
        for is_exact in [true, false].into_iter().filter(|_| !seeds.is_empty()) {
            for (at, row) in model.rows.iter().enumerate().filter(|row| row.1.guard == Atom::TRUE) {
                let options = match &row.test {
                    Test::Linear(sum, relation)
                        if *relation == if is_exact { Relation::Equal } else { Relation::AtMost } =>
                    {
                        alternatives(model, sum, is_exact, seeds)
                    }
                    Test::Table(xs, rows) if is_exact && rows.len() <= MOST_OPTIONS => {
                        let is_possible = |row: &&Vec<i64>| {
                            xs.iter().zip(*row).all(|(&x, &value)| model.domains.decided(x.eq(value)) != Atom::FALSE)
                        };
                        let bindings = |row: &Vec<i64>| {
                            let open = xs.iter().zip(row).filter(|cell| model.value(*cell.0).is_none());
                            open.map(|(x, &value)| (x.id(), x.inner(value), x.inner(value))).collect()
                        };
                        Some(rows.iter().filter(is_possible).map(bindings).collect())
                    }
                    _ => None,
                };
                let is_new = |options: &Vec<Vec<Binding>>| {
                    let mut xs = options.first().into_iter().flatten().map(|binding| binding.0);
                    xs.clone().any(|x| seeds.contains_key(&x))
                        && xs.all(|x| model.is_open(x) && !this.of.contains_key(&x))
                };
                if let Some(options) = options.filter(is_new) {
                    this.add(options);
                    is_absorbed[at] = true;
                }
            }
        }
        for (&x, &is_start) in seeds {
            let (lo, hi) = model.bounds(x.into());
            this.is_complete &= is_start || model.domains.domain(x).len() <= MOST_OPTIONS as u64;
            match is_start {
                _ if this.of.contains_key(&x) => {}
                true => this.add(vec![vec![(x, lo + 1, hi)], vec![(x, lo, lo)]]),
                false => this.add(
                    model.domains.domain(x).iter().take(MOST_OPTIONS).map(|value| vec![(x, value, value)]).collect(),
                ),
            }
        }
        this
    }

    fn add(&mut self, options: Vec<Vec<Binding>>) {
        self.of.extend(options[0].iter().map(|binding| (binding.0, self.all.len())));
        self.all.push(Choice { options });
    }

    pub fn of(&self, x: VarId) -> Option<usize> {
        self.of.get(&x).copied()
    }

    /// The choices that `xs` belong to, in order and each once.
    pub fn among(&self, xs: &[VarId]) -> Vec<usize> {
        let mut choices: Vec<usize> = xs.iter().filter_map(|&x| self.of(x)).collect();
        crate::sort::unstable(&mut choices);
        choices.dedup();
        choices
    }

    /// In how many ways `choices` can be made together.
    pub fn combinations(&self, choices: &[usize]) -> usize {
        choices.iter().fold(1, |count, &choice| count.saturating_mul(self.all[choice].options.len()))
    }

    /// Each of `choices` with its option in a combination. The first changes fastest.
    pub fn options(&self, choices: &[usize], mut combination: usize) -> impl Iterator<Item = (usize, usize)> {
        choices.iter().map(move |&choice| {
            let count = self.all[choice].options.len();
            let option = combination % count;
            combination /= count;
            (choice, option)
        })
    }

    pub fn bindings(&self, choices: &[usize], combination: usize) -> impl Iterator<Item = Binding> {
        self.options(choices, combination).flat_map(|(choice, option)| self.all[choice].options[option].iter().copied())
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.all.iter().flat_map(|choice| choice.options[0].iter().map(|binding| binding.0))
    }
}

/// The options of a row which says that exactly one of some atoms holds, or unless `is_exact` at most one.
fn alternatives(
    model: &Expressions,
    sum: &super::affine::Affine,
    is_exact: bool,
    seeds: &BTreeMap<VarId, bool>,
) -> Option<Vec<Vec<Binding>>> {
    let expansion =
        model.expand(sum, 4 * MOST_OPTIONS).filter(|it| it.rest.terms.is_empty() && it.atoms.len() < MOST_OPTIONS)?;
    let sign = if is_exact { expansion.atoms.first()?.0 } else { 1 };
    let mut members = Vec::new();
    for &(a, atom) in &expansion.atoms {
        let (x, (lo, hi)) = (atom.var, model.bounds(atom.var.into()));
        let is_switch = hi.abs_diff(lo) == 1 || seeds.get(&x) == Some(&true);
        (a == sign
            && is_switch
            && model.simplified(atom) == x.ge(lo + 1)
            && members.iter().all(|it: &Binding| it.0 != x))
        .then_some(())?;
        members.push((x, lo, hi));
    }
    let option = |chosen: usize| {
        (0..).zip(&members).map(|(at, &(x, lo, hi))| if at == chosen { (x, lo + 1, hi) } else { (x, lo, lo) }).collect()
    };
    (expansion.rest.constant == -sign).then(|| (0..members.len() + usize::from(!is_exact)).map(option).collect())
}
