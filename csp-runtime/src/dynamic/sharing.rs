//! Finds the expressions that are used more than once.

use std::collections::HashMap;
use std::sync::Arc;

use super::term::{Kind, Node, Term};
use crate::model::tape::Ref;

/// What is known of a node while statements are written.
#[derive(Default)]
pub(super) struct Usage {
    parents: u32,
    /// Whether the shared expressions in it have been written.
    pub is_prepared: bool,
    pub reference: Option<Ref>,
}

/// The nodes with several parents, by address. Clones that no statement holds do not count.
pub(super) struct Usages(pub HashMap<*const Node, Usage>);

impl Usages {
    /// Those of the statements with these `roots`. It shows `visit` each variable and constant in them.
    pub(super) fn new<'t>(roots: impl Iterator<Item = &'t Term>, visit: &mut dyn FnMut(&Term)) -> Self {
        let (mut usages, mut pending) = (HashMap::<_, Usage>::new(), Vec::new());
        for root in roots {
            pending.push(root);
            while let Some(term) = pending.pop() {
                let node = match term {
                    Term::Node(node) if !matches!(node.kind, Kind::Field(_)) => node,
                    _ => {
                        visit(term);
                        continue;
                    }
                };
                // A node with one owner has one parent, and most have.
                if Arc::strong_count(node) > 1 {
                    let usage = usages.entry(Arc::as_ptr(node)).or_default();
                    usage.parents = usage.parents.saturating_add(1);
                    if usage.parents > 1 {
                        continue;
                    }
                }
                pending.extend(&node.operands);
            }
        }
        usages.retain(|_, usage| usage.parents > 1);
        Self(usages)
    }
}
