//! A rule is monotonic if smaller domains never make it conclude less. Only then is the fixpoint
//! the same in whatever order rules are applied.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{Error, Result};

use super::domains::{Domain, Domains, Unknowns};
use super::{Verdict, rule_out};
use crate::check::prover::Method;
use crate::logic::{Clause, Formula, Rule, Term};

/// Refuses `dom` wherever a larger domain would say more: under a negation, or in a condition.
pub fn check_polarity(rule: &Rule) -> Result<()> {
    let premises = rule.premises.iter().map(|clause| (clause, false));
    for (clause, positive) in premises.chain(rule.conclusions.iter().map(|clause| (clause, true))) {
        if let Some(name) = misplaced_dom(&clause.formula, positive) {
            let detail =
                "as it shrinks, the rule says less; write `dom` only after `in`, in a conclusion that is not negated";
            return Err(blame(rule, clause, "dom", name, detail));
        }
    }
    Ok(())
}

fn misplaced_dom(formula: &Formula, positive: bool) -> Option<usize> {
    match formula {
        Formula::In(term, _) if positive => term.uses().dom.first().copied(),
        Formula::Not(inner) => misplaced_dom(inner, !positive),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().find_map(|part| misplaced_dom(part, positive)),
        _ => formula.uses().dom.first().copied(),
    }
}

/// Domains shrink one bound at a time, so it is enough to move each bound that is read alone.
pub fn check(rule: &Rule) -> Result<Verdict> {
    let mut verdict = Verdict::Proved(Method::Exhaustion);
    let conditions = rule.conditions().map(|clause| (clause, true));
    for (clause, is_condition) in conditions.chain(rule.conclusions.iter().map(|clause| (clause, false))) {
        let uses = clause.formula.uses();
        for (function, names) in [("lo", &uses.lo), ("hi", &uses.hi)] {
            for &name in names {
                verdict = verdict.and(check_bound(rule, clause, is_condition, function, name)?);
            }
        }
    }
    Ok(verdict)
}

fn check_bound(rule: &Rule, clause: &Clause, is_condition: bool, function: &str, moved: usize) -> Result<Verdict> {
    let uses = clause.formula.uses();
    let read =
        Formula::And(rule.conditions().chain([clause]).map(|clause| clause.formula.clone()).collect()).uses().domains();
    let mut unknowns = Unknowns(rule.names.len());
    let domain = |name| {
        let lo = unknowns.fresh();
        if !read.contains(&name) {
            return Domain::only(lo);
        }
        let witnesses = uses.dom.iter().filter(|&&other| other == name);
        Domain { lo, hi: unknowns.fresh(), inner: witnesses.map(|_| unknowns.fresh()).collect() }
    };
    let after = Domains((0..rule.names.len()).map(domain).collect());
    let mut before = after.clone();
    let (wide, old) = (&mut before.0[moved], unknowns.fresh());
    let new = std::mem::replace(if function == "lo" { &mut wide.lo } else { &mut wide.hi }, old);
    wide.inner.push(new);

    let mut fault = vec![before.admit(rule), after.0[moved].well_formed(&rule.names[moved])];
    if is_condition {
        fault.push(after.guarantee(&clause.formula).negated());
    } else {
        fault.extend(uses.values.iter().map(|&name| rule.names[name].sort.contains(Term::Name(name))));
        fault.extend([before.read(&clause.formula).negated(), after.read(&clause.formula)]);
    }
    rule_out(&Formula::And(fault), unknowns.0, |values| {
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
