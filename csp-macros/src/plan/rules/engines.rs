//! Which rules go into which engine.

use std::collections::BTreeSet;

use syn::Result;

use super::build::plan_rules;
use super::premises::alternatives;
use super::program::Program;
use crate::logic::{Formula, Node, Rule};
use crate::resolve::{Block, spelling};

/// A program, and where it applies.
pub struct Engine {
    pub program: Program,
    /// The constraint that brings it along into the models of other blocks.
    pub owner: Option<String>,
    /// Whether it has all the block's rules, and so applies to the block's models.
    pub is_whole: bool,
}

/// The engines of a block whose rules are checked. Fails if they could derive for ever.
pub fn plan_engines(block: &Block) -> Result<Vec<Engine>> {
    let all: Vec<&Rule> = block.rules.rules.iter().collect();
    let whole = plan_rules(&all)?;
    let mut engines = Vec::new();
    for name in BTreeSet::from_iter(block.exported().map(spelling)) {
        let own: Vec<&Rule> = all.iter().copied().filter(|rule| speaks_only_of(rule, &name)).collect();
        engines.push(Engine { program: plan_rules(&own)?, owner: Some(name), is_whole: own.len() == all.len() });
    }
    if !block.models.is_empty() && !engines.iter().any(|engine| engine.is_whole) {
        engines.push(Engine { program: whole, owner: None, is_whole: true });
    }
    engines.retain(|engine| !engine.program.joins.is_empty());
    Ok(engines)
}

/// Whether a rule matches only calls of the constraint `name`, and names no other.
fn speaks_only_of(rule: &Rule, name: &str) -> bool {
    let mut names_another = false;
    for clause in rule.premises.iter().chain(&rule.conclusions) {
        Node::Formula(&clause.formula).walk(&mut |node| {
            names_another |= matches!(node, Node::Formula(Formula::Call(callee, _)) if callee.path.text != name);
        });
    }
    let matches_calls = alternatives(rule)
        .unwrap_or_default()
        .iter()
        .flat_map(|alternative| &alternative.matched)
        .all(|premise| super::shape::as_call(premise).is_some());
    !names_another && matches_calls
}

/// How a rule is applied, for the plan.
pub fn describe(rule: &Rule) -> String {
    let alternatives = alternatives(rule).unwrap_or_default();
    let conclusions = rule.concluded();
    let only_reduces = |alternative| {
        super::reduction::sole_call(alternative).filter(|_| conclusions.iter().all(super::reduction::only_narrows))
    };
    match &alternatives[..] {
        [] => "no code, as it names no constraint that could be matched".to_owned(),
        _ if super::rewrite::is_applied_first(rule) => {
            let effect = if rule.unproved { "adds its conclusions to" } else { "replaces" };
            format!("{effect} constraints that hold unconditionally, before search")
        }
        [only] if only_reduces(only).is_some() => "part of its constraint's propagator".to_owned(),
        _ => {
            let joins: usize = alternatives.iter().map(|alternative| alternative.matched.len()).sum();
            format!(
                "{}, one for each premise that a new constraint can match",
                crate::errors::counted(joins, "indexed join")
            )
        }
    }
}
