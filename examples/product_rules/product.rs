//! A product's features, rules, price and orders, read from a file into a model.

use std::collections::HashMap;

use csp::instances::ReadError;
use csp_runtime::dynamic::{BoolExpr, Model, Problem, Solution};
use csp_runtime::{ModelError, Solver};

use super::formula::{self, Feature, KEYWORDS, Result, is_in_word, whole_number};

/// A customer's wishes, each with its label.
#[derive(Debug)]
pub struct Order {
    pub name: String,
    wishes: Vec<(String, BoolExpr)>,
}

#[derive(Debug)]
pub struct Product {
    pub problem: Problem,
    pub orders: Vec<Order>,
    features: Vec<(String, Feature)>,
}

/// A product while its file is read.
#[derive(Default)]
struct Draft {
    model: Model,
    names: Vec<String>,
    features: HashMap<String, Feature>,
    orders: Vec<Order>,
    price_line: Option<usize>,
}

impl Product {
    pub fn read(text: &str) -> std::result::Result<Self, ReadError> {
        let mut draft = Draft::default();
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
        for (line, content) in (1..).zip(text.split(['\n', '\r'])) {
            let content = content.split('#').next().unwrap_or_default().trim();
            draft.read_line(line, content).map_err(|cause| ReadError { line, cause })?;
        }
        if draft.names.is_empty() {
            return Err(ReadError { line: 1, cause: "the file declares no `choice`, `number` or `switch`".into() });
        }
        // Of all that can be at fault, only the price has no label to tell its line.
        let located = |error: ModelError| {
            let line = error.origin().label().and_then(|label| label.split([' ', ':']).nth(1)?.parse().ok());
            ReadError { line: line.or(draft.price_line).unwrap_or(1), cause: error.message().into() }
        };
        let features = draft.names.iter().map(|name| (name.clone(), draft.features[name].clone())).collect();
        let product = Self { problem: draft.model.build().map_err(located)?, orders: draft.orders, features };
        product.orders.iter().try_for_each(|order| product.solver(order).map(drop)).map_err(located)?;
        Ok(product)
    }

    /// A solver for the configurations that meet `order`.
    pub fn solver(&self, order: &Order) -> std::result::Result<Solver<Solution>, ModelError> {
        order
            .wishes
            .iter()
            .try_fold(self.problem.solver(), |solver, (label, wish)| solver.require_labelled(label, wish))
    }

    /// A configuration in the file's words.
    pub fn describe(&self, solution: &Solution) -> String {
        let describe = |(name, feature): &(String, Feature)| match feature {
            Feature::Choice(chosen, options) => format!("{name} {}", options[solution.value(*chosen) as usize]),
            Feature::Number(number) => format!("{name} {}", solution.value(*number)),
            Feature::Switch(on) => format!("{}{name}", if solution.value(*on) { "" } else { "no " }),
        };
        self.features.iter().map(describe).collect::<Vec<_>>().join(", ")
    }
}

impl Draft {
    fn read_line(&mut self, line: usize, content: &str) -> Result<()> {
        let (head, body) = content.split_once(':').map_or((content, None), |(head, body)| (head, Some(body)));
        let (keyword, name) = head.split_once(char::is_whitespace).unwrap_or((head, ""));
        let name = name.trim();
        match (keyword, body) {
            ("", None) => {}
            ("switch", None) => self.declare(name, |model| Feature::Switch(model.bool(name)))?,
            ("number", Some(range)) => {
                let (least, most) = range.split_once(" to ").ok_or("expected a range such as `1 to 8`")?;
                let range = whole_number(least)?..=whole_number(most)?;
                if range.is_empty() {
                    return Err("the range is empty".into());
                }
                self.declare(name, |model| Feature::Number(model.int(name, range)))?;
            }
            ("choice", Some(list)) => {
                let options = options(list)?;
                self.declare(name, |model| Feature::Choice(model.int(name, 0..options.len()), options))?;
            }
            ("rule", Some(rule)) => {
                let label = if name.is_empty() { rule.trim() } else { name };
                self.model.require_labelled(format!("line {line}: {label}"), formula::condition(rule, &self.features)?);
            }
            ("price", Some(price)) if name.is_empty() => {
                if let Some(earlier) = self.price_line.replace(line) {
                    return Err(format!("line {earlier} has given the price already"));
                }
                self.model.minimize(formula::number(price, &self.features)?);
            }
            ("order", Some(wishes)) => {
                let wish = |text: &str| {
                    Ok((format!("line {line}: the wish `{}`", text.trim()), formula::condition(text, &self.features)?))
                };
                let wishes = wishes.split(',').map(wish).collect::<Result<_>>()?;
                self.orders.push(Order { name: name.into(), wishes });
            }
            ("switch", _) => return Err("a switch has only a name".into()),
            ("price", _) => return Err("expected `:` after `price`".into()),
            ("number" | "choice" | "rule" | "order", _) => return Err("expected `:` after the name".into()),
            _ => return Err("a line begins with `choice`, `number`, `switch`, `rule`, `price` or `order`".into()),
        }
        Ok(())
    }

    fn declare(&mut self, name: &str, make: impl FnOnce(&mut Model) -> Feature) -> Result<()> {
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(is_in_word) || KEYWORDS.contains(&name) {
            return Err(format!("`{}` cannot be a name", name.escape_debug()));
        } else if self.features.insert(name.into(), make(&mut self.model)).is_some() {
            return Err(format!("`{name}` is declared twice"));
        }
        self.names.push(name.into());
        Ok(())
    }
}

fn options(list: &str) -> Result<Vec<String>> {
    let mut options = Vec::new();
    for option in list.split(',').map(|option| option.trim().to_owned()) {
        if option.is_empty() || !option.chars().all(is_in_word) {
            return Err(format!("expected one word for an option, found `{}`", option.escape_debug()));
        } else if options.contains(&option) {
            return Err(format!("the option `{option}` is listed twice"));
        }
        options.push(option);
    }
    Ok(options)
}
