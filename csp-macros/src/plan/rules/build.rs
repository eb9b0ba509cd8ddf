//! Builds the joins of the rules themselves.

use syn::{Error, Result};

use super::premises::{Alternative, alternatives};
use super::program::{Action, Derivation, Join, Pattern, Predicate, Program, Rewriting};
use super::reduction::{Reduction, only_narrows, reductions, sole_call};
use super::shape::{abstracted, as_argument, over_names};
use super::subsume::{is_subsumed, is_sum_of};
use super::{bridge, rest, rewrite, strongest, terminate};
use crate::logic::{Formula, Rule, Sum, Term};

/// Plans checked rules together. Fails if they could derive for ever.
pub fn plan_rules(rules: &[&Rule]) -> Result<Program> {
    let mut builder = Builder { rules, program: Program::default() };
    for (index, rule) in rules.iter().enumerate() {
        for alternative in alternatives(rule)? {
            builder.add(index, alternative)?;
        }
    }
    let mut program = builder.program;
    rewrite::ensure_end(&program, rules)?;
    bridge::add_bridges(&mut program);
    terminate::ensure(&mut program, rules)?;
    program.rules = rest::standings(&program, rules);
    Ok(program)
}

struct Builder<'a> {
    rules: &'a [&'a Rule],
    program: Program,
}

impl Builder<'_> {
    fn add(&mut self, index: usize, alternative: Alternative) -> Result<()> {
        let rule = self.rules[index];
        let mut conclusions = rule.concluded();
        if sole_call(&alternative).is_some() {
            conclusions.retain(|conclusion| !only_narrows(conclusion));
        }
        if conclusions.is_empty() && !rule.rewrites {
            return Ok(());
        }
        let premises = alternative.matched.iter().map(|premise| self.pattern(premise, rule)).collect::<Result<_>>()?;
        let amounts: Vec<Option<usize>> = conclusions
            .iter()
            .map(|conclusion| self.amount(rule, &alternative.matched, conclusion))
            .collect::<Result<_>>()?;
        let derivations = if alternative.conditions.is_empty() {
            conclusions
                .iter()
                .zip(amounts)
                .flat_map(|(it, amount)| self.derivations(it, amount, &alternative.matched))
                .collect()
        } else {
            vec![self.waiting(&alternative.conditions, &conclusions, &amounts)]
        };
        self.program.joins.push(Join { premises, places: alternative.places.clone(), derivations, rule: Some(index) });
        if rewrite::is_applied_first(rule) {
            self.add_rewriting(index, alternative);
        }
        Ok(())
    }

    /// Its premises have been through [`Self::pattern`], so each argument is a view of a name.
    fn add_rewriting(&mut self, index: usize, Alternative { matched, conditions, names, .. }: Alternative) {
        let view = |argument: &Term| {
            let sum = as_argument(argument)?;
            sum.over_names()?.first().map(|&(sign, name)| (name, sign, sum.constant))
        };
        let premise = |(form, arguments): (Formula, Vec<Term>)| {
            (self.predicate(form, arguments.len()), arguments.iter().filter_map(view).collect())
        };
        let (premises, rule) = (matched.iter().map(abstracted).map(premise).collect(), self.rules[index]);
        let (conclusions, replaces) = (rule.concluded(), !rule.unproved);
        self.program.rewritings.push(Rewriting { rule: index, premises, names, conditions, conclusions, replaces });
    }

    /// The position of the argument for which a conclusion makes new constants, if it does.
    fn amount(&mut self, rule: &Rule, matched: &[Formula], conclusion: &Formula) -> Result<Option<usize>> {
        let Some(amount) = strongest::accumulated(matched, conclusion) else { return Ok(None) };
        let (form, arguments) = abstracted(conclusion);
        let predicate = self.predicate(form, arguments.len());
        let known = &mut self.program.predicates[predicate].strength;
        Ok(Some(known.insert(strongest::strength(rule, conclusion, amount, *known)?).position))
    }

    /// The number of the predicate for a form of constraint.
    fn predicate(&mut self, formula: Formula, arity: usize) -> usize {
        if let Some((index, _)) = self.program.constraints().find(|(_, known)| known.formula == formula) {
            return index;
        }
        let mut meaning =
            Reduction { rule: None, same: Vec::new(), conditions: Vec::new(), conclusion: formula.clone() };
        let mut steps = Vec::new();
        if let Formula::Call(callee, arguments) = &formula
            && callee.rules_only
            && arguments.iter().cloned().eq((0..arity).map(Term::Name))
        {
            steps = reductions(callee, self.rules);
            meaning.conditions = (0..arity).map(|name| Formula::equal(Term::Lo(name), Term::Hi(name))).collect();
        }
        steps.push(meaning);
        self.program.predicates.push(Predicate { arity, formula, action: Action::Reduce(steps), strength: None });
        self.program.predicates.len() - 1
    }

    fn pattern(&mut self, premise: &Formula, rule: &Rule) -> Result<Pattern> {
        let (form, arguments) = abstracted(premise);
        let predicate = self.predicate(form, arguments.len());
        // An argument `sign * name + offset` binds the name to `sign * (argument - offset)`.
        let solve = |(position, argument): (usize, &Term)| {
            let sum = as_argument(argument)?;
            let [(sign @ (1 | -1), name)] = sum.over_names()?[..] else { return None };
            Some((name, Sum { parts: vec![(sign, Term::Name(position))], constant: sum.constant.checked_mul(-sign)? }))
        };
        let Some((names, solved)): Option<(Vec<usize>, Vec<Sum>)> = arguments.iter().enumerate().map(solve).collect()
        else {
            let clause = rule
                .premises
                .iter()
                .find(|clause| clause.formula.normalized() == *premise)
                .unwrap_or(&rule.premises[0]);
            let message = "expected each argument of a premise to be a name, a constant, or a name plus a constant";
            return Err(Error::new_spanned(&clause.source.tokens, message));
        };
        if solved.iter().cloned().eq((0..names.len()).map(Sum::name)) {
            return Ok(Pattern { predicate, names });
        }
        // A copy of each fact with the names' values, which says nothing of its own.
        let shifted = self.program.predicates.len();
        self.program.predicates.push(Predicate {
            arity: names.len(),
            formula: Formula::Const(true),
            action: Action::Release(Vec::new()),
            strength: None,
        });
        self.program.joins.push(Join {
            premises: vec![Pattern { predicate, names: (0..names.len()).collect() }],
            derivations: vec![Derivation { predicate: shifted, arguments: solved, subsumed: true, strongest: None }],
            places: Vec::new(),
            rule: self.rules.iter().position(|other| other.name == rule.name),
        });
        Ok(Pattern { predicate: shifted, names })
    }

    fn derivations(&mut self, conclusion: &Formula, strongest: Option<usize>, premises: &[Formula]) -> Vec<Derivation> {
        let subsumed = is_subsumed(conclusion, premises) || strongest.is_some() && is_sum_of(conclusion, premises);
        let mut derive = |(form, arguments): (Formula, Vec<Term>), subsumed| {
            let arguments: Vec<Sum> = arguments.iter().map(as_argument).collect::<Option<_>>()?;
            Some(Derivation { predicate: self.predicate(form, arguments.len()), arguments, subsumed, strongest })
        };
        let (form, arguments) = abstracted(conclusion);
        let is_view = |argument: &Term| {
            as_argument(argument)
                .is_some_and(|sum| matches!(sum.parts[..], [] | [(1 | -1, _)]) && sum.constant.unsigned_abs() < 1 << 30)
        };
        // `x * x` says more than a product of two arguments that happen to be the same.
        let repeats = matches!(conclusion, Formula::Compare(..)) && arguments.len() > conclusion.uses().names().len();
        if strongest.is_some() || arguments.iter().all(is_view) && !repeats {
            return Vec::from_iter(derive((form, arguments), subsumed));
        }
        // `p(a + d)` is a fact of `p` only where `a` or `d` is a constant, but it always propagates.
        [derive(over_names(conclusion), subsumed), derive((form, arguments), true)].into_iter().flatten().collect()
    }

    /// The fact that holds back `conclusions` until the domains guarantee `conditions`.
    fn waiting(&mut self, conditions: &[Formula], conclusions: &[Formula], amounts: &[Option<usize>]) -> Derivation {
        let all = Formula::And(conditions.iter().chain(conclusions).cloned().collect());
        let names = all.uses().names();
        let local = |formula: &Formula| formula.rename(&|name| names.partition_point(|&other| other < name));
        let released = conclusions
            .iter()
            .zip(amounts)
            .flat_map(|(it, &amount)| self.derivations(&local(it), amount, &[]))
            .collect();
        let formula = Formula::And(conditions.iter().map(local).collect());
        self.program.predicates.push(Predicate {
            arity: names.len(),
            formula,
            action: Action::Release(released),
            strength: None,
        });
        Derivation {
            predicate: self.program.predicates.len() - 1,
            arguments: names.into_iter().map(Sum::name).collect(),
            subsumed: false,
            strongest: None,
        }
    }
}
