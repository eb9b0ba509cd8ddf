//! One interface to the types that the macro makes of each block. A solution is the list of its cells.

use std::collections::{BTreeMap, BTreeSet};
use std::slice::Iter;
use std::time::Duration;

use csp_runtime::{ModelError, Outcome, Solution, Solver};

use crate::data::Data;
use crate::program::tree::NONE;

pub type Cells = Vec<i128>;
pub type Build = fn(&Data) -> Result<Box<dyn Compiled>, ModelError>;

/// What one of the two searches finds.
#[derive(Debug, PartialEq)]
pub struct Answers {
    pub solutions: Vec<Cells>,
    pub count: Option<u128>,
    /// With its objective.
    pub best: Outcome<(Cells, Cells)>,
}

pub trait Compiled {
    fn answers(&self, learning: bool) -> Answers;
    /// If `check` accepts the cells, dealt into arrays of these lengths: the weight of what is `broken`.
    fn accepts(&self, cells: &[i128], lengths: &[usize]) -> Option<i128>;
    /// What later releases must keep: the subproblems, the failures of plain search, and what `propagate` gives.
    fn record(&self) -> String;
}

pub fn answers<S: Solution>(solver: Solver<S>, read: fn(&S) -> (Cells, Cells)) -> Answers {
    // The limit only turns a hang into a failure.
    let mut solver = solver.time_limit(Duration::from_secs(20));
    let mut solutions: Vec<_> = solver.solutions().map(|solution| read(&solution).0).collect();
    solutions.sort();
    Answers { solutions, count: solver.count().ok(), best: solver.solve().map(|solution| read(&solution)) }
}

pub fn record<S: Solution>(solver: Solver<S>, domains: &dyn std::fmt::Debug) -> String {
    let mut solver = solver.learning(false);
    let (parts, count) = (serde_json::to_string(&solver.split(2)).unwrap(), solver.count());
    format!("{parts} {count:?} failures {} {domains:?}", solver.stats().failures)
}

/// The type of a field of a solution.
pub trait Field {
    fn write(&self, cells: &mut Cells);
    fn read(cells: &mut Iter<'_, i128>, lengths: &mut Iter<'_, usize>) -> Self;
}

/// Implements [`Field`] for a single value, by its conversions to and from a cell.
macro_rules! field {
    ($($ty:ty),*: $to:expr, $from:expr) => {$(
        impl $crate::compiled::Field for $ty {
            fn write(&self, cells: &mut $crate::compiled::Cells) {
                cells.push($to(*self));
            }

            fn read(cells: &mut std::slice::Iter<'_, i128>, _: &mut std::slice::Iter<'_, usize>) -> Self {
                $from(*cells.next().unwrap())
            }
        }
    )*};
}

field!(u8, i8, i32, i64, usize: |value| value as i128, |cell| cell as Self);
field!(Option<i8>: |value: Self| value.map_or(NONE, i128::from), |cell| (cell != NONE).then_some(cell as i8));
field!(bool: i128::from, |cell| cell == 1);

impl<T: Field> Field for Vec<T> {
    fn write(&self, cells: &mut Cells) {
        self.iter().for_each(|item| item.write(cells));
    }

    fn read(cells: &mut Iter<'_, i128>, lengths: &mut Iter<'_, usize>) -> Self {
        (0..*lengths.next().unwrap()).map(|_| T::read(cells, lengths)).collect()
    }
}

impl<T: Field> Field for [T; 2] {
    fn write(&self, cells: &mut Cells) {
        self.iter().for_each(|item| item.write(cells));
    }

    fn read(cells: &mut Iter<'_, i128>, lengths: &mut Iter<'_, usize>) -> Self {
        lengths.next();
        [T::read(cells, lengths), T::read(cells, lengths)]
    }
}

impl<T: Field> Field for BTreeMap<usize, T> {
    fn write(&self, cells: &mut Cells) {
        self.values().for_each(|item| item.write(cells));
    }

    fn read(cells: &mut Iter<'_, i128>, lengths: &mut Iter<'_, usize>) -> Self {
        Vec::read(cells, lengths).into_iter().enumerate().collect()
    }
}

/// A set is a cell with a bit for each member.
impl Field for BTreeSet<u8> {
    fn write(&self, cells: &mut Cells) {
        cells.push(self.iter().map(|member| 1 << member).sum());
    }

    fn read(cells: &mut Iter<'_, i128>, _: &mut Iter<'_, usize>) -> Self {
        let bits = cells.next().unwrap();
        (0..8).filter(|member| bits >> member & 1 == 1).collect()
    }
}

pub trait Objective {
    fn members(self) -> Cells;
}

impl Objective for i64 {
    fn members(self) -> Cells {
        vec![self.into()]
    }
}

impl Objective for (i64, i64) {
    fn members(self) -> Cells {
        vec![self.0.into(), self.1.into()]
    }
}

/// Implements [`Compiled`] for the `Model` in scope, and declares its test.
macro_rules! compiled {
    ($index:literal: $($field:ident)*) => {
        use $crate::compiled::{self, Answers, Compiled, Field, Objective};

        const VARIANTS: [E; 3] = [E::A, E::B, E::C];

        field!(E: |value| VARIANTS.iter().position(|&it| it == value).unwrap() as i128, |cell| VARIANTS[cell as usize]);

        impl Field for PieceSolution {
            fn write(&self, cells: &mut compiled::Cells) {
                [self.v.into(), self.w].write(cells);
            }

            fn read(cells: &mut std::slice::Iter<'_, i128>, lengths: &mut std::slice::Iter<'_, usize>) -> Self {
                let [v, w]: [i64; 2] = Field::read(cells, lengths);
                Self { v: v as i32, w }
            }
        }

        impl Compiled for Model {
            fn answers(&self, learning: bool) -> Answers {
                compiled::answers(self.solver().learning(learning), |solution| {
                    let mut cells = Vec::new();
                    $(solution.$field.write(&mut cells);)*
                    (cells, solution.objective().members())
                })
            }

            fn accepts(&self, cells: &[i128], lengths: &[usize]) -> Option<i128> {
                let (mut cells, mut lengths) = (cells.iter(), lengths.iter());
                let solution = ModelSolution {
                    $($field: Field::read(&mut cells, &mut lengths),)*
                    __set_by_the_solver__use_prefer_to_suggest_values: Default::default(),
                };
                let broken = csp_runtime::ModelExt::broken(self, &solution);
                self.check(&solution).is_ok().then(|| broken.iter().map(|it| i128::from(it.weight())).sum())
            }

            fn record(&self) -> String {
                compiled::record(self.solver(), &self.propagate())
            }
        }

        #[test]
        fn agrees_with_the_evaluator() {
            $crate::compare::block($index, |d| {
                let item = |&Item { weight, kind, open }: &Item<usize>| Item { weight, kind: VARIANTS[kind], open };
                let items: Vec<_> = d.items.iter().map(item).collect();
                Ok(Box::new(Model::new(d, VARIANTS[d.e], VARIANTS[d.f], &items)?))
            });
        }
    };
}
