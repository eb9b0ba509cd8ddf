//! A split is right if, for any domain of two or more values, each value is in exactly one branch
//! and no branch has them all.

use syn::{Error, Result};

use super::domains::{Domain, Domains, Premise};
use super::verdict::{Verdict, rule_out};
use crate::check::prover::{Allowance, Obstacle};
use crate::logic::{Comparison, Formula, Split, Term};

const VALUE: usize = 0;
const LO: usize = 1;
const HI: usize = 2;

pub fn check_split(split: &Split) -> Result<Verdict> {
    let domain = Domain { lo: LO, hi: HI, inner: vec![VALUE] };
    let open = [domain.well_formed(&split.variable), Formula::Compare(Comparison::Lt, Term::Name(LO), Term::Name(HI))];
    let domains = Domains(vec![domain]);
    let branches: Vec<Formula> = split.branches.iter().map(|branch| domains.read(&branch.formula)).collect();

    let allowance = &mut Allowance::default();
    let mut check = |fault: Vec<Formula>, at: &dyn quote::ToTokens, problem: &str, detail: String| {
        if allowance.is_spent() {
            return Ok(Verdict::Unproved(Obstacle::TooLarge));
        }
        rule_out(Premise { formula: Formula::And(open.to_vec()), is_exact: true }, fault, 3, allowance, |values| {
            let (name, x) = (&split.name, &split.variable.text);
            let [value, lo, hi] = [VALUE, LO, HI].map(|unknown| values[unknown]);
            let message = format!(
                "split `{name}` {problem}\ncounterexample: {x} = {value}, lo({x}) = {lo}, hi({x}) = {hi}\n{detail}"
            );
            Error::new_spanned(at, message)
        })
    };

    let missed = Formula::Or(branches.clone()).negated();
    let mut verdict = check(vec![missed], &split.name, "misses a value", "no branch holds".to_owned())?;
    for (index, (branch, formula)) in split.branches.iter().zip(&branches).enumerate() {
        let source = &branch.source;
        for (earlier, other) in split.branches.iter().zip(&branches).take(index) {
            let detail = format!("both `{}` and `{}` hold", earlier.source.text, source.text);
            verdict = verdict.and(check(
                vec![other.clone(), formula.clone()],
                &source.tokens,
                "has branches that overlap",
                detail,
            )?);
        }
    }
    for (branch, formula) in split.branches.iter().zip(&branches) {
        // The bounds are the only values that every domain has.
        let at_both_bounds =
            [LO, HI].map(|bound| formula.substitute(|name| (name == VALUE).then_some(Term::Name(bound))));
        let fault = [&at_both_bounds[..], std::slice::from_ref(formula)].concat();
        let detail = format!("`{}` holds at both bounds, so it can keep every value", branch.source.text);
        verdict = verdict.and(check(fault, &branch.source.tokens, "need not shrink the domain", detail)?);
    }
    verdict.accept("split", &split.name, split.unproved)
}
