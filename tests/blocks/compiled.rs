//! One interface to the types that the macro makes of each block. A solution is the list of its cells.

use std::time::Duration;

use csp_runtime::{ModelError, Outcome, Solution, Solver};

use crate::data::Data;

pub type Cells = Vec<i128>;
pub type Build = fn(&Data) -> Result<Box<dyn Compiled>, ModelError>;

/// What one of the two searches finds.
#[derive(Debug, PartialEq)]
pub struct Answers {
    pub solutions: Vec<Cells>,
    pub count: Option<u128>,
    /// With its objective.
    pub best: Outcome<(Cells, i128)>,
}

pub trait Compiled {
    fn answers(&self, learning: bool) -> Answers;
    /// Whether `check` accepts the cells, dealt into fields of these lengths.
    fn accepts(&self, cells: &[i128], shapes: &[Vec<usize>]) -> bool;
    /// What later releases must keep: the subproblems, the failures of plain search, and what `propagate` gives.
    fn record(&self) -> String;
}

pub fn answers<S: Solution>(solver: Solver<S>, read: fn(&S) -> (Cells, i128)) -> Answers {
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
    fn read(cells: &mut std::slice::Iter<'_, i128>, lengths: &[usize]) -> Self;
}

/// Implements [`Field`] for a single value, by its conversions to and from a cell.
macro_rules! field {
    ($($ty:ty),*: $to:expr, $from:expr) => {$(
        impl $crate::compiled::Field for $ty {
            fn write(&self, cells: &mut $crate::compiled::Cells) {
                cells.push($to(*self));
            }

            fn read(cells: &mut std::slice::Iter<'_, i128>, _: &[usize]) -> Self {
                $from(*cells.next().unwrap())
            }
        }
    )*};
}

field!(u8, i8, i32, i64, usize: |value| value as i128, |cell| cell as Self);
field!(bool: i128::from, |cell| cell == 1);

impl<T: Field> Field for Vec<T> {
    fn write(&self, cells: &mut Cells) {
        self.iter().for_each(|item| item.write(cells));
    }

    fn read(cells: &mut std::slice::Iter<'_, i128>, lengths: &[usize]) -> Self {
        (0..lengths[0]).map(|_| T::read(cells, &lengths[1..])).collect()
    }
}

impl<T: Field> Field for [T; 2] {
    fn write(&self, cells: &mut Cells) {
        self.iter().for_each(|item| item.write(cells));
    }

    fn read(cells: &mut std::slice::Iter<'_, i128>, lengths: &[usize]) -> Self {
        [T::read(cells, &lengths[1..]), T::read(cells, &lengths[1..])]
    }
}

/// Implements [`Compiled`] for the `Model` in scope, and declares its test.
macro_rules! compiled {
    ($index:literal: $($field:ident)*) => {
        use $crate::compiled::{self, Answers, Compiled, Field};

        const VARIANTS: [E; 3] = [E::A, E::B, E::C];

        field!(E: |value| VARIANTS.iter().position(|&it| it == value).unwrap() as i128, |cell| VARIANTS[cell as usize]);

        impl Compiled for Model {
            fn answers(&self, learning: bool) -> Answers {
                compiled::answers(self.solver().learning(learning), |solution| {
                    let mut cells = Vec::new();
                    $(solution.$field.write(&mut cells);)*
                    (cells, solution.objective().into())
                })
            }

            fn accepts(&self, cells: &[i128], shapes: &[Vec<usize>]) -> bool {
                let (mut cells, mut shapes) = (cells.iter(), shapes.iter());
                let solution = ModelSolution {
                    $($field: Field::read(&mut cells, shapes.next().unwrap()),)*
                    __objective: Default::default(),
                };
                self.check(&solution).is_ok()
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
