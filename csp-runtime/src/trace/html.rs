//! A trace as one HTML page. The user's text only ever goes into the page's JSON, and from there
//! into text nodes.

use std::collections::HashMap;
use std::fmt::Write;

use super::{Node, Step, StepKind, Trace, Values, Variable};
use crate::model::tape::Origin;

impl Trace {
    /// A page that needs no other file: a collapsible tree in which one selects a node, sees its
    /// domains, and steps through its rule applications.
    #[must_use]
    #[inline]
    pub fn to_html(&self) -> String {
        format!(
            include_str!("page/page.html"),
            style = include_str!("page/page.css"),
            data = self.to_json(),
            script = concat!(
                include_str!("page/model.js"),
                include_str!("page/tree.js"),
                include_str!("page/map.js"),
                include_str!("page/detail.js"),
                include_str!("page/main.js"),
            ),
        )
    }

    /// The form that `page/model.js` reads.
    #[inline]
    fn to_json(&self) -> String {
        let mut texts = Texts::default();
        let nodes = list(&self.nodes, |node| texts.node(node));
        format!(
            "{{\"model\":{},\"cut\":{},\n\"variables\":{},\n\"statements\":{},\n\"texts\":{},\n\"nodes\":{nodes}}}",
            string(self.model),
            optional(self.cut.map(|cut| string(&cut.to_string()))),
            list(&self.variables, variable),
            list(&self.statements, statement),
            list(texts.in_order, string),
        )
    }
}

/// The texts of the nodes, each written once and referred to by its position.
#[derive(Default)]
struct Texts<'a> {
    positions: HashMap<&'a str, usize>,
    in_order: Vec<&'a str>,
}

impl<'a> Texts<'a> {
    #[inline]
    fn position(&mut self, text: &'a str) -> String {
        let position = self.positions.entry(text).or_insert_with(|| {
            self.in_order.push(text);
            self.in_order.len() - 1
        });
        position.to_string()
    }

    #[inline]
    fn node(&mut self, node: &'a Node) -> String {
        let (branch, steps) = (self.position(&node.branch), list(&node.steps, |step| self.step(step)));
        let (parent, objective) = (optional(node.parent), optional(node.objective.map(number)));
        format!("\n[{parent},{branch},\"{}\",{objective},{steps}]", node.derivation)
    }

    #[inline]
    fn step(&mut self, step: &'a Step) -> String {
        let kind = self.position(match step.kind {
            StepKind::Assumption => "assumption",
            StepKind::Split => "split",
            StepKind::Bound => "bound",
            StepKind::Reduction => "reduction",
            StepKind::Deduction => "deduction",
        });
        let (statement, rule) =
            (optional(step.statement), optional(step.rule.as_ref().map(|rule| self.position(rule))));
        let [premises, conclusions] =
            [&step.premises, &step.conclusions].map(|facts| list(facts, |fact| self.position(fact)));
        let removed = list(&step.removed, |(variable, gone)| format!("[{variable},{}]", values(gone)));
        format!("[{kind},{statement},{rule},{premises},{conclusions},{removed}]")
    }
}

#[inline]
fn variable(variable: &Variable) -> String {
    let labels = list(variable.labels, |label| string(label));
    let none = variable.none.map(|none| format!(",\"{none}\"")).unwrap_or_default();
    format!("[{},{},{labels},{}{none}]", string(&variable.name), variable.is_declared, values(&variable.domain))
}

#[inline]
fn statement(origin: &Origin) -> String {
    let loop_values = list(&origin.loop_values, |(name, value)| string(&format!("{name} = {value}")));
    let (text, file, label) = (string(origin.text()), string(origin.file), optional(origin.label().map(string)));
    format!("[{text},{file},{},{label},{loop_values}]", origin.line)
}

/// The two ends of each range in turn.
#[inline]
fn values(values: &Values) -> String {
    list(values.ranges().flat_map(|range| [*range.start(), *range.end()]), number)
}

/// JavaScript would round a large number, so that goes as a string.
#[inline]
fn number(value: i64) -> String {
    if value.unsigned_abs() < 1 << 53 { value.to_string() } else { format!("\"{value}\"") }
}

#[inline]
fn optional(value: Option<impl ToString>) -> String {
    value.map_or_else(|| "null".to_owned(), |value| value.to_string())
}

fn list<T>(items: impl IntoIterator<Item = T>, write: impl FnMut(T) -> String) -> String {
    format!("[{}]", items.into_iter().map(write).collect::<Vec<_>>().join(","))
}

/// A JSON string with no `<` in it, so that nothing in it can end the element that it stands in.
#[inline]
fn string(text: &str) -> String {
    let mut json = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => json.extend(['\\', c]),
            '<' | '\0'..' ' => _ = write!(json, "\\u{:04x}", c as u32),
            _ => json.push(c),
        }
    }
    json + "\""
}
