//! A rule is monotonic if smaller domains never make it conclude less. Only then is the fixpoint
//! the same in whatever order rules are applied.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{Error, Result};

use super::domains::{Domain, Domains, Unknowns};
use super::verdict::{Verdict, rule_out};
use crate::check::prover::{Allowance, Method, Obstacle};
use crate::logic::{Clause, Formula, Node, Polarity, Rule, Set, Term};

/// Refuses `dom` wherever a larger domain would say more: under a negation, or in a condition.
pub fn check_polarity(rule: &Rule) -> Result<()> {
    let premises = rule.premises.iter().map(|clause| (clause, Polarity::Mixed));
    for (clause, polarity) in premises.chain(rule.conclusions.iter().map(|clause| (clause, Polarity::Positive))) {
        if let Some(name) = misplaced_dom(&clause.formula, polarity) {
            let detail =
                "as it shrinks, the rule says less; write `dom` only after `in`, in a conclusion that is not negated";
            return Err(blame(rule, clause, "dom", name, detail));
        }
    }
    Ok(())
}

fn misplaced_dom(formula: &Formula, polarity: Polarity) -> Option<usize> {
    let mut first = None;
    Node::Formula(formula).walk_from(polarity, &mut |node, polarity| {
        if let (Node::Set(Set::Dom(name)), Polarity::Negative | Polarity::Mixed) = (node, polarity) {
            first.get_or_insert(*name);
        }
    });
    first
}

/// Domains shrink one bound at a time, so it is enough to move each bound that is read alone.
pub fn check(rule: &Rule) -> Result<Verdict> {
    let mut verdict = Verdict::Proved(Method::Exhaustion);
    let allowance = &mut Allowance::default();
    let conditions = rule.conditions().map(|clause| (clause, true));
    for (clause, is_condition) in conditions.chain(rule.conclusions.iter().map(|clause| (clause, false))) {
        let uses = clause.formula.uses();
        for (function, names) in [("lo", &uses.lo), ("hi", &uses.hi)] {
            for &name in names {
                if allowance.is_spent() {
                    return Ok(verdict.and(Verdict::Unproved(Obstacle::TooLarge)));
                }
                verdict = verdict.and(check_bound(rule, clause, is_condition, (function, name), allowance)?);
            }
        }
    }
    Ok(verdict)
}

fn check_bound(
    rule: &Rule,
    clause: &Clause,
    is_condition: bool,
    (function, moved): (&str, usize),
    allowance: &mut Allowance,
) -> Result<Verdict> {
    let uses = clause.formula.uses();
    let read =
        Formula::And(rule.conditions().chain([clause]).map(|clause| clause.formula.clone()).collect()).uses().domains();
    let mut unknowns = Unknowns(rule.names.len());
    let domain = |name| {
        let lo = unknowns.fresh();
        if !read.contains(&name) {
            return Domain::only(lo);
        }
        // A condition can stop holding at any member, and `dom` can be tested for any.
        let tested = uses.values.iter().filter(|_| is_condition);
        let witnesses = uses.dom.iter().chain(tested).filter(|&&other| other == name);
        Domain { lo, hi: unknowns.fresh(), inner: witnesses.map(|_| unknowns.fresh()).collect() }
    };
    let after = Domains((0..rule.names.len()).map(domain).collect());
    let mut before = after.clone();
    let (wide, old) = (&mut before.0[moved], unknowns.fresh());
    let new = std::mem::replace(if function == "lo" { &mut wide.lo } else { &mut wide.hi }, old);
    wide.inner.push(new);

    let mut fault = vec![after.0[moved].well_formed(&rule.names[moved])];
    if is_condition {
        let witness = |name: usize| after.0[name].inner.last().copied().unwrap_or(after.0[name].lo);
        fault.push(after.read(&clause.formula.substitute(|name| Some(Term::Name(witness(name))))).negated());
    } else {
        fault.extend(uses.values.iter().map(|&name| rule.names[name].sort.contains(Term::Name(name))));
        fault.extend([before.read(&clause.formula).negated(), after.read(&clause.formula)]);
    }
    rule_out(before.admit(rule, rule.conditions()), fault, unknowns.0, allowance, |values| {
        let show = |name: usize, unknown: usize| rule.names[name].sort.show(values[unknown]);
        let effect = if is_condition || uses.values.is_empty() {
            format!("`{}` {} holding", clause.source.text, if is_condition { "stops" } else { "starts" })
        } else {
            let allowed: Vec<String> =
                uses.values.iter().map(|&name| format!("{} = {}", rule.names[name].text, show(name, name))).collect();
            format!("`{}` can stop ruling out {}", clause.source.text, allowed.join(", "))
        };
        let detail = format!("when it goes from {} to {}, {effect}", show(moved, old), show(moved, new));
        blame(rule, clause, function, moved, &detail)
    })
}

fn blame(rule: &Rule, clause: &Clause, function: &str, name: usize, detail: &str) -> Error {
    let name = &rule.names[name].text;
    let tokens = &clause.source.tokens;
    let message = format!("rule `{}` is not monotonic in `{function}({name})`\n{detail}", rule.name);
    Error::new_spanned(find_call(tokens.clone(), function, name).unwrap_or_else(|| tokens.clone()), message)
}

/// The tokens of the first `function(name)`.
fn find_call(tokens: TokenStream, function: &str, name: &str) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    (0..tokens.len()).find_map(|at| match &tokens[at..] {
        [TokenTree::Ident(called), TokenTree::Group(argument), ..]
            if called == function
                && argument.delimiter() == Delimiter::Parenthesis
                && argument.stream().to_string() == name =>
        {
            Some(tokens[at..at + 2].iter().cloned().collect())
        }
        [TokenTree::Group(group), ..] => find_call(group.stream(), function, name),
        _ => None,
    })
}
