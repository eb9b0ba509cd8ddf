//! Gives each model its data.

use std::collections::BTreeSet;

use csp_runtime::{Automaton, Domain, Value};

use crate::constraints::{Calls, Globals, Rules, Search};
use crate::declarations::{Bare, Definitions, Domains};
use crate::expressions::{Lists, Numbers, Patterns};
use crate::figures::figures;

/// Writes out domains, so that the fixture does not depend on how the library prints them.
trait Listed {
    fn listed(&self) -> String;
}

impl<T: Value + std::fmt::Debug> Listed for Domain<T> {
    fn listed(&self) -> String {
        self.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",")
    }
}

impl<T: Listed, const N: usize> Listed for [T; N] {
    fn listed(&self) -> String {
        bracketed(self)
    }
}

impl<T: Listed> Listed for Vec<T> {
    fn listed(&self) -> String {
        bracketed(self)
    }
}

fn bracketed<T: Listed>(items: &[T]) -> String {
    format!("[{}]", items.iter().map(T::listed).collect::<Vec<_>>().join(" "))
}

/// Gives the figures from a model's solver, its `check`, and its domains after propagation.
macro_rules! figures {
    ($lines:ident, $model:expr, $($field:ident)*) => {{
        let model = $model.unwrap();
        let domains = model.propagate().map(|left| [$(left.$field.listed()),*].join(" "));
        figures($lines, &|| model.solver(), &|solution| model.check(solution).is_ok(), domains)
    }};
}

/// Runs the case of this model and form, with its lines of the fixture.
pub fn run(model: &str, form: &str, lines: &[&str]) -> Vec<String> {
    let rows = [[0, 1], [1, 2], [2, 2], [2, 0]];
    let word = Automaton::new(0, [0, 1], [(0, 0, 0), (0, 1, 1), (1, 0, 0), (1, 2, 1), (0, 2, 2), (2, 1, 0)]);
    let set = BTreeSet::from([0_u8, 4]);
    match model {
        "Numbers" => figures!(lines, Numbers::new(form, 2, 3, &[3, 1, 5]), x y z p c),
        "Patterns" => figures!(lines, Patterns::new(form, 2, &[3, 1, 5], Some(2)), x y p c),
        "Lists" => figures!(lines, Lists::new(form, 3, &[2, 1, 3], &[None, Some(0), Some(1)]), q g x),
        "Globals" => figures!(lines, Globals::new(form, 3, &[2, 1, 3], &rows, &word), q r x p),
        "Calls" => figures!(lines, Calls::new(form, 2, &[3, 1, 4]), x y z p size k),
        "Rules" => figures!(lines, Rules::new(form, 2, &[3, 1, 4]), x y z size p),
        "Search" => figures!(lines, Search::new(form, 7), q),
        "Domains" => {
            let model = Domains::new([2, 5, 7], (1, 2), &set, |high| high + 1);
            figures!(lines, model, x y a b top byte odd even picked made on c d grid)
        }
        "Definitions" => {
            figures!(lines, Definitions::new(3, &[2, 1, 4]), q c total share far less load both paint objective)
        }
        "Bare" => figures!(lines, Bare::new(), x r#type),
        _ => panic!("there is no model `{model}`"),
    }
}
