//! A rule is sound if its conclusions hold wherever its premises do, whatever the domains.

use syn::{Error, Result};

use super::domains::{Domain, Domains, Unknowns};
use super::verdict::{Verdict, rule_out};
use crate::check::prover::{Allowance, Answer, Method, Obstacle, find_model};
use crate::logic::{Clause, Formula, Rule};

/// Domains around the names' values, wide only where `clauses` read them, and the number of unknowns.
fn surroundings<'a>(rule: &Rule, clauses: impl Iterator<Item = &'a Clause>) -> (Domains, usize) {
    let uses = Formula::And(clauses.map(|clause| clause.formula.clone()).collect()).uses();
    let mut unknowns = Unknowns(rule.names.len());
    let around = |name| {
        let mut end = |reads: &[usize]| {
            if reads.contains(&name) { unknowns.fresh() } else { name }
        };
        Domain { lo: end(&uses.lo), hi: end(&uses.hi), inner: vec![name] }
    };
    (Domains((0..rule.names.len()).map(around).collect()), unknowns.0)
}

pub fn check(rule: &Rule) -> Result<Verdict> {
    check_as(rule, ["loses solutions", "premises"])
}

/// `words` are what a wrong rule does, and what its premises are called.
pub fn check_as(rule: &Rule, words: [&str; 2]) -> Result<Verdict> {
    let mut verdict = Verdict::Proved(Method::Exhaustion);
    let allowance = &mut Allowance::default();
    for conclusion in &rule.conclusions {
        if allowance.is_spent() {
            return Ok(verdict.and(Verdict::Unproved(Obstacle::TooLarge)));
        }
        let (domains, unknowns) = surroundings(rule, rule.conditions().chain([conclusion]));
        let matched = rule.premises.iter().filter(|premise| !premise.formula.is_condition());
        let mut loss: Vec<Formula> = matched.map(|premise| premise.formula.clone()).collect();
        loss.push(domains.read(&conclusion.formula).negated());
        let report = |values: &[i128]| counterexample(rule, conclusion, &domains, values, words);
        verdict = verdict.and(rule_out(domains.admit(rule, rule.conditions()), loss, unknowns, allowance, report)?);
    }
    Ok(verdict)
}

fn counterexample(
    rule: &Rule,
    conclusion: &Clause,
    domains: &Domains,
    values: &[i128],
    [fault, given]: [&str; 2],
) -> Error {
    let names = rule.names.iter().enumerate();
    let mut shown: Vec<String> =
        names.clone().map(|(index, name)| format!("{} = {}", name.text, name.sort.show(values[index]))).collect();
    for (index, name) in names {
        let domain = &domains.0[index];
        for (function, unknown) in [("lo", domain.lo), ("hi", domain.hi)] {
            if unknown != index {
                shown.push(format!("{function}({}) = {}", name.text, name.sort.show(values[unknown])));
            }
        }
    }
    let failure = match conclusion.formula {
        Formula::Const(false) => format!("the {given} can all hold"),
        _ => format!("the {given} hold, but `{}` does not", conclusion.source.text),
    };
    let message = format!("rule `{}` {fault}\ncounterexample: {}\n{failure}", rule.name, shown.join(", "));
    Error::new_spanned(&conclusion.source.tokens, message)
}

/// Refuses a rule whose conditions no domains guarantee. The constraints that it matches may
/// well contradict each other: finding that out is what `=> false` is for.
pub fn check_conditions(rule: &Rule) -> Result<()> {
    let (domains, unknowns) = surroundings(rule, rule.conditions());
    let allowance = &mut Allowance::default();
    let mut impossible = |conditions: &[&Clause]| {
        let all = || domains.admit(rule, conditions.iter().copied()).formula;
        !allowance.is_spent() && matches!(find_model(&all(), unknowns, allowance), Answer::Impossible(_))
    };
    let mut clash: Vec<&Clause> = rule.conditions().collect();
    if clash.is_empty() || !impossible(&clash) {
        return Ok(());
    }
    for index in (0..clash.len()).rev() {
        let condition = clash.remove(index);
        if clash.is_empty() || !impossible(&clash) {
            clash.insert(index, condition);
        }
    }
    let texts: Vec<String> = clash.iter().map(|condition| format!("`{}`", condition.source.text)).collect();
    let fault = if clash.len() == 1 { "holds of no value" } else { "exclude each other" };
    let message = format!("rule `{}` can never fire: {} {fault}", rule.name, texts.join(" and "));
    Err(Error::new_spanned(&clash[clash.len() - 1].source.tokens, message))
}
