//! The annotations of the solve item: search, restarts and warm starts.

use csp_runtime::dynamic::{Order, Split};
use csp_runtime::{Assumption, Restarts};

use super::{Handle, Translator};
use crate::flatzinc::{Term, Value};
use crate::options::Options;

/// What the annotations ask of the solver. The phases of a stated search are in the model itself.
#[derive(Default)]
pub struct Search {
    pub is_stated: bool,
    pub restarts: Option<Restarts>,
    pub warm_start: Vec<Assumption>,
    pub warnings: Vec<String>,
}

impl Search {
    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

impl Translator<'_> {
    /// A free search for one solution or the best takes the phases as advice. Else it heeds only the warm starts.
    pub(super) fn search(&mut self, options: &Options) -> Search {
        let (mut search, is_ignored) = (Search::default(), options.free && options.lists(self.problem.goal));
        self.problem.search.iter().for_each(|annotation| self.annotation(annotation, is_ignored, &mut search));
        if options.free { Search { warm_start: search.warm_start, ..Search::default() } } else { search }
    }

    fn annotation(&mut self, annotation: &Value<'_>, is_ignored: bool, search: &mut Search) {
        let Value::Call(name, arguments) = annotation else { return };
        match (*name, &arguments[..]) {
            ("seq_search" | "warm_start_array", [Value::Terms(_)]) => {}
            ("seq_search" | "warm_start_array", [Value::List(parts)]) => {
                parts.iter().for_each(|part| self.annotation(part, is_ignored, search));
            }
            ("warm_start", [Value::Terms(xs), Value::Terms(values)]) => {
                xs.iter().zip(values.iter()).for_each(|(&x, &value)| self.warm_start(x, value, search));
            }
            _ if is_ignored => {}
            ("int_search" | "bool_search", [Value::Terms(xs), Value::Call(order, _), Value::Call(split, _), ..]) => {
                self.phase(xs, order, split, search);
            }
            _ => match restarts(name, arguments) {
                Some(restarts) => search.restarts = Some(restarts),
                None => search.warn(format!("`{name}` is ignored")),
            },
        }
    }

    fn warm_start(&mut self, x: Term, value: Term, search: &mut Search) {
        let Some((handle, value)) = self.handle(x).zip(value.constant()) else { return };
        match handle {
            Handle::Constant(_) => {}
            Handle::Int(x) => self.model.hint(x, value),
            Handle::Bool(x) => self.model.hint(x, value != 0),
        }
        search.warm_start.extend(handle.assumption(value, true));
    }

    fn phase(&mut self, xs: &[Term], order: &str, split: &str, search: &mut Search) {
        let mut nearest = |name: &str, nearest: &'static str| {
            search.warn(format!("`{name}` is taken as `{nearest}`"));
            nearest
        };
        let order = match order {
            "input_order" | "first_fail" | "smallest" | "largest" | "dom_w_deg" | "random_order" => order,
            "most_constrained" => nearest(order, "first_fail"),
            "occurrence" | "impact" | "max_regret" => nearest(order, "dom_w_deg"),
            _ => nearest(order, "input_order"),
        };
        // The upper half of a variable is the lower half of its negation.
        let is_negated = split == "indomain_reverse_split";
        let split = match split {
            "indomain_min" | "indomain" => Split::MinValue,
            "indomain_max" => Split::MaxValue,
            "indomain_median" => Split::MedianValue,
            "indomain_middle" => Split::MiddleValue,
            "indomain_random" => Split::RandomValue,
            "indomain_split" | "indomain_reverse_split" => Split::Bisect,
            "indomain_split_random" => Split::RandomSplit,
            _ => {
                nearest(split, "indomain_split");
                Split::Bisect
            }
        };
        let order = match (order, is_negated) {
            ("first_fail", _) => Order::FirstFail,
            ("smallest", false) | ("largest", true) => Order::Smallest,
            ("smallest", true) | ("largest", false) => Order::Largest,
            ("dom_w_deg", _) => Order::DomWdeg,
            ("random_order", _) => Order::Random,
            _ => Order::InputOrder,
        };
        let xs = self.ints(xs).into_iter().map(|x| if is_negated { -x } else { x });
        self.model.search(xs, order, split);
        search.is_stated = true;
    }
}

fn restarts(name: &str, arguments: &[Value<'_>]) -> Option<Restarts> {
    let scale = |term: &Term| u64::try_from(term.constant()?).ok();
    Some(match (name, arguments) {
        ("restart_none", []) => Restarts::Never,
        ("restart_constant", [Value::Term(unit)]) => Restarts::Constant(scale(unit)?),
        ("restart_linear", [Value::Term(unit)]) => Restarts::Linear(scale(unit)?),
        ("restart_luby", [Value::Term(unit)]) => Restarts::Luby(scale(unit)?),
        ("restart_geometric", [Value::Float(base), Value::Term(unit)]) => Restarts::Geometric(scale(unit)?, *base),
        _ => return None,
    })
}
