//! A trace as a Graphviz graph.

use std::fmt::Write;

use super::{Derivation, StepKind, Trace};

/// The most steps that a box lists, and the most characters in a line of it.
const MOST_STEPS: usize = 12;
const LONGEST_LINE: usize = 160;

impl Trace {
    /// The tree in Graphviz's DOT language. A rounded box is a branch of a split, and the box
    /// below it is the propagation that follows, with its first steps.
    #[must_use]
    #[inline]
    pub fn to_dot(&self) -> String {
        let title = [self.summary()].into_iter().chain(self.cut.map(|cut| cut.to_string()));
        let mut dot = format!("digraph trace {{\n  label=\"{}\"; labelloc=t; ordering=out;\n", label(title));
        dot += "  node [shape=box, style=filled, fontname=monospace, fontsize=10, color=\"#94a3b8\"];\n";
        dot += "  edge [color=\"#64748b\", arrowsize=0.6];\n";
        for (index, node) in self.nodes.iter().enumerate() {
            let steps: Vec<_> = node.steps.iter().filter(|step| step.kind != StepKind::Split).collect();
            let line = |step: &&super::Step| format!("{}  by {}", step.inference(), self.author(step));
            // The last step is the one that fails, so it is always shown.
            let hidden = steps.len().saturating_sub(MOST_STEPS);
            let (first, last) = if hidden == 0 { (&steps[..], None) } else { (&steps[..MOST_STEPS - 1], steps.last()) };
            let mut lines: Vec<String> = first.iter().map(line).collect();
            lines.extend(last.into_iter().flat_map(|last| [format!("({hidden} more)"), line(last)]));
            lines.push(node.ending());
            lines.extend((node.derivation == Derivation::Successful).then(|| self.solution(index)));
            let colour = match node.derivation {
                Derivation::Successful => "#dcfce7",
                Derivation::Failed => "#fee2e2",
                Derivation::Stabilizing => "#e0e7ff",
                Derivation::Unfinished => "#fef3c7",
            };
            let (branch, lines) = (label([node.branch.clone()]), label(lines));
            let _ = writeln!(dot, "  b{index} [label=\"{branch}\", style=rounded];");
            let _ = writeln!(dot, "  p{index} [label=\"{lines}\", fillcolor=\"{colour}\"];");
            let _ = writeln!(dot, "  b{index} -> p{index};");
            node.parent.inspect(|parent| _ = writeln!(dot, "  p{parent} -> b{index} [style=dashed];"));
        }
        dot + "}\n"
    }
}

/// The inside of a quoted string that shows `lines` as they are, flush left.
fn label(lines: impl IntoIterator<Item = String>) -> String {
    let mut label = String::new();
    for line in lines {
        let mut characters = line.chars();
        for c in characters.by_ref().take(LONGEST_LINE) {
            match c {
                '"' | '\\' => label.extend(['\\', c]),
                '&' => label += "&amp;",
                _ => label.push(if c.is_control() { ' ' } else { c }),
            }
        }
        label += if characters.next().is_some() { " ..\\l" } else { "\\l" };
    }
    label
}
