//! Rules and splits as Rust. Name `n` of a formula is the local `var_n`, or in a join `term_n`.

mod engine;
mod join;
mod kernel;
mod magnitude;
mod mention;
mod narrow;
mod values;

use std::fmt::Write;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::families::Families;
use super::{Context, types};
use crate::check::rules::{Verdict, Verdicts};
use crate::logic::{Clause, Formula, Node, Source, Split};
use crate::plan::rules::{Engine, describe};
use crate::resolve::{Block, Callees};
pub use kernel::by_rules;

fn local(prefix: &str, number: usize) -> Ident {
    format_ident!("{prefix}_{number}")
}

/// What the other items of a block need to know of its rules.
#[derive(Default)]
pub struct Rules {
    /// Each engine, with the type that stands for its rules.
    engines: Vec<(Ident, Engine)>,
    callees: Callees,
    /// If a model has a `use`, the constraints that the rules know by name. A call is linked to the rules only
    /// where its name still means that type.
    known: Option<Vec<Source>>,
    /// The start of the name of each item that is added beside the user's.
    prefix: String,
    /// The names of the rules that are taken on trust.
    trusted_names: Vec<Ident>,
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
    fn whole(&self) -> Option<&(Ident, Engine)> {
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

    /// The items that rules and splits become.
    pub fn items(&self, block: &Block, context: &Context<'_>) -> TokenStream {
        if context.stub || block.rules.rules.is_empty() && block.rules.splits.is_empty() {
            return TokenStream::new();
        }
        let (mut names, mut body) = (Vec::new(), types::assertions(&block.rules.assertions));
        // A name matches anything. With no proof that this is safe, the compiler confirms that none is a constant.
        body.extend(self.trusted_names.iter().map(|name| quote!(const _: () = { let #name = (); };)));
        for (name, engine) in &self.engines {
            let others = self.engines.iter().map(|(other, _)| other).filter(|other| engine.is_whole && *other != name);
            body.extend(engine::rule_set(name, &engine.program, others));
            if let Some(known) = self.known.as_ref().filter(|_| engine.is_whole) {
                let (count, paths) = (known.len(), known.iter().map(|callee| &callee.tokens));
                body.extend(quote! {
                    impl #name {
                        fn callees() -> [::core::any::TypeId; #count] {
                            [#(::core::any::TypeId::of::<#paths>()),*]
                        }
                    }
                });
            }
            names.push(name.clone());
        }
        for split in block.rules.splits.iter().filter(|_| !block.models.is_empty()) {
            let name = self.split(&split.name);
            body.extend(split_function(&name, split));
            names.push(name);
        }
        let scope = context.private(&body);
        quote! {
            #(
                #[derive(::core::clone::Clone)]
                #[allow(dead_code, non_camel_case_types)]
                struct #names;
            )*
            #scope
        }
    }
}

/// The block's constraints, and those of other blocks that its rules lead to.
fn known_callees(block: &Block, engines: &[Engine]) -> Vec<Source> {
    let mut known: Vec<Source> = block.rules.callees.values().map(|callee| callee.path.clone()).collect();
    for predicate in engines.iter().flat_map(|engine| &engine.program.predicates) {
        predicate.formula.walk_with_meanings(&mut |node| {
            if let Node::Formula(Formula::Call(callee, _)) = node
                && !known.contains(&callee.path)
            {
                known.push(callee.path.clone());
            }
        });
    }
    known
}

fn apply(name: &Ident, families: &mut Families) -> TokenStream {
    families.add(&format_ident!("rules"), quote!(__csp::rules::RuleEngine<#name>));
    quote!(builder.use_rules(&mut families.rules);)
}

fn split_function(name: &Ident, split: &Split) -> TokenStream {
    let (x, bounds) = (values::var(0), values::read_bounds(1));
    let branches = split.branches.iter().map(|branch| values::allowed(&branch.formula.unfolded().normalized(), 0));
    quote! {
        impl #name {
            fn branch(domain: &__csp::IntSet, index: usize) -> ::core::option::Option<__csp::IntSet> {
                __csp::rules::branch(domain, index, |#x, store| { #bounds [#(#branches),*] })
            }
        }
    }
}

fn plan(block: &Block, verdicts: &Verdicts) -> String {
    let texts = |clauses: &[Clause], separator| {
        clauses.iter().map(|clause| &*clause.source.text).collect::<Vec<_>>().join(separator)
    };
    let mut plan = String::new();
    for (rule, verdict) in block.rules.rules.iter().zip(&verdicts.rules) {
        let (name, premises, conclusions) = (&rule.name, texts(&rule.premises, ", "), texts(&rule.conclusions, ", "));
        let _ = writeln!(plan, "rule {name}: {premises} => {conclusions}\n    - {verdict}\n    - {}", describe(rule));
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
