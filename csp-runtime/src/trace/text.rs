//! A trace as text.

use std::fmt::{self, Display};

use super::{Derivation, Node, Step, StepKind, Trace};
use crate::model::tape::Origin;

/// Deeper nodes are not indented further, so that the text stays linear in the size of the tree.
const DEEPEST_INDENT: usize = 40;
/// The most variables that are listed for a solution.
const MOST_LISTED: usize = 100;

impl Display for Trace {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.summary())?;
        let mut last_child = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            node.parent.inspect(|&parent| last_child[parent] = Some(index));
        }
        // For each level above the node, what continues the lines of the tree there.
        let mut rails: Vec<&str> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let indent = |rails: &[&str]| rails[rails.len().saturating_sub(DEEPEST_INDENT)..].concat();
            if let Some(parent) = node.parent {
                let is_last = last_child[parent] == Some(index);
                rails.truncate(node.depth - 1);
                write!(f, "\n{}{}{}", indent(&rails), if is_last { "└─ " } else { "├─ " }, node.branch)?;
                rails.push(if is_last { "   " } else { "│  " });
            } else {
                write!(f, "\n{}", node.branch)?;
            }
            let margin = indent(&rails) + if last_child[index].is_some() { "│ " } else { "  " };
            for step in node.steps.iter().filter(|step| step.kind != StepKind::Split) {
                write!(f, "\n{margin}{}  by {}", step.inference(), self.author(step))?;
            }
            write!(f, "\n{margin}{}", node.ending())?;
            if node.derivation == Derivation::Successful {
                write!(f, ": {}", self.solution(index))?;
            }
        }
        self.cut.map_or(Ok(()), |cut| write!(f, "\n{cut}"))
    }
}

impl Trace {
    #[inline]
    pub(super) fn summary(&self) -> String {
        let endings = [Derivation::Successful, Derivation::Failed, Derivation::Stabilizing];
        let counts = endings.map(|derivation| format!("{} {derivation}", self.count(derivation))).join(", ");
        let (nodes, plural) = (self.nodes.len(), if self.nodes.len() == 1 { "" } else { "s" });
        format!("{}: {nodes} node{plural}, {counts}", self.model)
    }

    /// The rule or statement that makes a step.
    #[inline]
    pub(super) fn author(&self, step: &Step) -> String {
        let statement = step.statement.map(|statement| cited(&self.statements[statement]));
        match (&step.rule, statement, step.kind) {
            (Some(rule), Some(statement), _) => format!("rule `{rule}` of {statement}"),
            (Some(rule), None, _) => format!("rule `{rule}`"),
            (None, Some(statement), _) => statement,
            (None, None, StepKind::Assumption) => "assumption".to_owned(),
            (None, None, StepKind::Split) => "the default search".to_owned(),
            (None, None, _) => "the constraints that are present".to_owned(),
        }
    }

    /// The values of the declared variables at a successful node.
    #[inline]
    pub(super) fn solution(&self, node: usize) -> String {
        let declared = self.variables.iter().take_while(|variable| variable.is_declared);
        let assignments = declared.clone().zip(self.domains(node)).take(MOST_LISTED).map(|(variable, values)| {
            let value = values.iter().next().unwrap_or_default();
            let label = usize::try_from(value).ok().and_then(|position| variable.labels.get(position));
            let label = if variable.none == Some(value) { Some(&"None") } else { label };
            format!("{} = {}", variable.name, label.map_or_else(|| value.to_string(), ToString::to_string))
        });
        assignments.chain(declared.clone().nth(MOST_LISTED).map(|_| "..".to_owned())).collect::<Vec<_>>().join(", ")
    }
}

impl Node {
    #[inline]
    pub(super) fn ending(&self) -> String {
        let objective = self.objective.map(|value| format!(" with objective {value}"));
        format!("{}{}", self.derivation, objective.unwrap_or_default())
    }
}

impl Step {
    /// `premises => conclusions`
    #[inline]
    pub(super) fn inference(&self) -> String {
        let arrow = if self.premises.is_empty() { "" } else { " => " };
        format!("{}{arrow}{}", self.premises.join(", "), self.conclusions.join(", "))
    }
}

/// A statement without its file, which is the same throughout a trace.
#[inline]
fn cited(origin: &Origin) -> String {
    let whole = origin.to_string();
    let place = format!("{}:{}: ", origin.file, origin.line);
    format!("line {}: {}", origin.line, whole.strip_prefix(&place).unwrap_or(&whole))
}
