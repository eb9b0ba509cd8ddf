//! What the other items of a block know of its rules.

use std::fmt::Write;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::check::rules::{Verdict, Verdicts};
use crate::emit::families::Families;
use crate::logic::{Clause, Formula, Node, Source};
use crate::plan::rules::{Engine, describe};
use crate::resolve::{Block, Callees};

#[derive(Default)]
pub struct Rules {
    /// Each engine, with the type that stands for its rules.
    pub(super) engines: Vec<(Ident, Engine)>,
    pub(super) callees: Callees,
    /// If a model has a `use`, the constraints that the rules know by name. A call is linked to the rules only
    /// where its name still means that type.
    pub(super) known: Option<Vec<Source>>,
    /// The start of the name of each item that is added beside the user's.
    prefix: String,
    /// The names of the rules that are taken on trust.
    pub(super) trusted_names: Vec<Ident>,
    /// The lines that each model's plan ends with.
    pub plan: String,
}

impl Rules {
    pub fn new(block: &Block, engines: Vec<Engine>, verdicts: &Verdicts) -> Rc<Self> {
        // No other block of the module has an item of this name, unless under `cfg` on another line.
        let models = block.models.iter().map(|model| model.head.name.clone());
        let first = models.chain(block.exported().cloned()).next();
        let prefix =
            first.map_or_else(String::new, |name| format_ident!("__{}{}", name, name.span().start().line).to_string());
        let known = block.models.iter().any(|model| model.has_imports).then(|| known_callees(block, &engines));
        let engines =
            engines.into_iter().enumerate().map(|(number, engine)| (format_ident!("{prefix}Rules{number}"), engine));
        let trusted =
            block.rules.rules.iter().zip(&verdicts.rules).filter(|pair| matches!(pair.1, Verdict::Unproved(_)));
        Rc::new(Self {
            trusted_names: trusted.flat_map(|(rule, _)| &rule.names).map(|name| name.ident.clone()).collect(),
            engines: engines.collect(),
            callees: block.rules.callees.clone(),
            known,
            prefix,
            plan: plan(block, verdicts),
        })
    }

    /// The engine that applies to the block's models.
    pub(super) fn whole(&self) -> Option<&(Ident, Engine)> {
        self.engines.iter().find(|(_, engine)| engine.is_whole)
    }

    /// A statement that gives a model the block's rules; `families` and `builder` are in scope.
    pub fn apply(&self, families: &mut Families) -> TokenStream {
        self.whole().map(|(name, _)| apply(name, families)).unwrap_or_default()
    }

    /// The function for a `split` item.
    pub fn split(&self, name: &Ident) -> Ident {
        format_ident!("{}Split{}", self.prefix, name)
    }
}

/// The block's constraints, and those of other blocks that its rules lead to.
fn known_callees(block: &Block, engines: &[Engine]) -> Vec<Source> {
    let mut known: Vec<Source> = block.rules.callees.values().map(|callee| callee.path.clone()).collect();
    for predicate in engines.iter().flat_map(|engine| &engine.program.predicates) {
        predicate.formula.walk_with_meanings(&mut |node| {
            if let Node::Formula(Formula::Call(callee, _)) = node
                && predicate.member().is_none()
                && !known.contains(&callee.path)
            {
                known.push(callee.path.clone());
            }
        });
    }
    known
}

pub fn apply(name: &Ident, families: &mut Families) -> TokenStream {
    families.add(&format_ident!("rules"), quote!(__csp::rules::RuleEngine<#name>));
    quote!(builder.use_rules(&mut families.rules);)
}

fn plan(block: &Block, verdicts: &Verdicts) -> String {
    let texts = |clauses: &[Clause], separator| {
        clauses.iter().map(|clause| &*clause.source.text).collect::<Vec<_>>().join(separator)
    };
    let mut plan = String::new();
    for (rule, verdict) in block.rules.rules.iter().zip(&verdicts.rules) {
        let (name, premises, conclusions) = (&rule.name, texts(&rule.premises, ", "), texts(&rule.conclusions, ", "));
        let arrow = if rule.rewrites { "<=>" } else { "=>" };
        let _ =
            writeln!(plan, "rule {name}: {premises} {arrow} {conclusions}\n    - {verdict}\n    - {}", describe(rule));
    }
    for (split, verdict) in block.rules.splits.iter().zip(&verdicts.splits) {
        let _ = writeln!(
            plan,
            "split {}({}) => {}\n    - {verdict}",
            split.name,
            split.variable.text,
            texts(&split.branches, " | ")
        );
    }
    plan
}
