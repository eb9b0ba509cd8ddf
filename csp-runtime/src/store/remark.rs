//! What propagators that consist of rules tell a trace.

use std::borrow::Cow;

use super::{Atom, Store, Var};

/// A constraint that a rule matches or derives.
#[derive(Clone, Debug)]
pub struct Claim {
    /// Its text, in which `$0`, `$1` and so on stand for the arguments.
    pub form: &'static str,
    pub arguments: Vec<Var>,
}

/// A match of a rule.
#[derive(Clone, Debug)]
pub struct Inference {
    /// The rule's name; empty if a constraint is only restated.
    pub rule: &'static str,
    pub premises: Vec<Claim>,
    pub conditions: Vec<Atom>,
}

/// News of a rule.
#[derive(Clone, Debug)]
pub enum Remark {
    /// The propagator's next prunings are this rule's; with no name, its constraint's own.
    Applies(Cow<'static, str>),
    /// The propagator's next prunings follow from these constraints, which are present.
    Enforces(Inference),
    /// A rule added a constraint.
    Derives(Inference, Claim),
}

/// Tells a trace that the propagator's next prunings are those of `rule`.
#[inline]
pub fn cite<S: Store>(store: &mut S, rule: &'static str) {
    if store.is_traced() {
        store.remark(Remark::Applies(Cow::Borrowed(rule)));
    }
}
