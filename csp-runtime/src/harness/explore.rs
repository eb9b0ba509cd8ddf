//! Searches one case, and checks every node against brute force.

use super::audit::Claim;
use super::case::{Case, Form, product};
use super::subject::{End, Subject};
use super::{Dice, Harness, Promise, Verdict};
use crate::engine::{Families, Mode, Purpose};
use crate::model::flat::{Builder, Goal};
use crate::model::tape::Fault;
use crate::store::{Atom, Domains, IntSet, Step, Var, VarId};

/// How many nodes one random search visits at most.
const NODES: u32 = 14;
/// The most assignments that are tried for the supports of bounds.
const LARGEST_BOX: u128 = 2000;

pub(super) type Post<'a, F> = &'a dyn Fn(&mut F, &mut Builder, Goal, &[Var]) -> Result<Atom, Fault>;

pub(super) struct Explorer<'a, F> {
    harness: &'a Harness,
    case: &'a Case,
    meaning: &'a dyn Fn(&[i128]) -> bool,
    dice: Dice,
    subject: Subject<'a, F>,
    audited: bool,
    /// By brute force: the samples that are solutions and agree with the decisions.
    solutions: Vec<&'a Vec<i64>>,
    /// The samples that are no solutions.
    others: Vec<&'a Vec<i64>>,
    /// The solutions that search found, with a value for every variable of the store.
    found: Vec<Vec<i64>>,
    /// What has been decided: each variable keeps only its set.
    decisions: Vec<(VarId, IntSet)>,
    nodes: u32,
}

impl<F: Families> Explorer<'_, F> {
    pub(super) fn run(
        harness: &Harness,
        case: &Case,
        dice: Dice,
        post: Post<'_, F>,
        meaning: &dyn Fn(&[i128]) -> bool,
    ) -> Verdict {
        let explore =
            |purpose, audits| Self::explore(harness, case, (purpose, audits), Dice(dice.0.clone()), post, meaning);
        if case.purpose != Purpose::Search {
            return explore(case.purpose, &[true, false]);
        }
        // The kernels of plain search give no reasons, so those of the propagators that they stand in for are audited.
        explore(Purpose::Search, &[false])?;
        explore(Purpose::Audit, &[true]).map_err(|complaint| format!("without the kernels, {complaint}"))
    }

    /// Builds the case for a purpose, and searches it once for each of `audits`.
    fn explore(
        harness: &Harness,
        case: &Case,
        (purpose, audits): (Purpose, &[bool]),
        dice: Dice,
        post: Post<'_, F>,
        meaning: &dyn Fn(&[i128]) -> bool,
    ) -> Verdict {
        let mut own = F::new(crate::lower::FIRST_OWN_FAMILY);
        let network = match case
            .build(Mode { purpose, ..Mode::default() }, |builder, goal, xs| post(&mut own, builder, goal, xs))
        {
            Ok(builder) => builder.finish(own),
            Err(_) if case.is_extreme => return Ok(()),
            Err(fault) => return Err(format!("the constraint is refused: {fault:?}")),
        };
        let samples: Vec<_> = case.variables.iter().map(|variable| variable.samples.clone()).collect();
        let assignments = product(&samples);
        let (solutions, others) = assignments.iter().partition(|values| case.accepts(values, meaning));
        let (subject, (found, decisions)) = (Subject::<F>::new(&network), Default::default());
        let mut explorer = Explorer {
            harness,
            case,
            meaning,
            dice,
            subject,
            audited: false,
            solutions,
            others,
            found,
            decisions,
            nodes: 0,
        };
        let verdict = explorer.enumerate().and_then(|()| {
            audits.iter().try_for_each(|&audited| {
                (explorer.subject, explorer.audited, explorer.nodes) = (Subject::new(&network), audited, 0);
                explorer.wander()
            })
        });
        verdict.map_err(|complaint| {
            let decisions = explorer.decisions.iter().map(|(x, set)| format!("x{} in {:?}", x.index(), set.runs()));
            let domains: Vec<_> = explorer.subject.domains().iter().map(|domain| domain.runs().to_vec()).collect();
            format!("{complaint}\nafter deciding {:?}\nwhich left {:?}", decisions.collect::<Vec<_>>(), &domains[1..])
        })
    }

    /// Propagates, and checks that no solution is lost. True if the search may go on from here.
    fn settle(&mut self) -> Verdict<bool> {
        let (end, claims) = if self.audited { self.subject.audit()? } else { (self.subject.propagate(), Vec::new()) };
        if end == End::Stalled {
            return if self.harness.may_stall { Ok(false) } else { Err("propagation stalls".into()) };
        }
        claims.iter().try_for_each(|claim| self.check_claim(claim))?;
        match self.solutions.iter().find(|values| end == End::Failed || !self.is_left(values)) {
            Some(values) => Err(format!("the solution {values:?} is lost")),
            None => Ok(end == End::Fixpoint),
        }
    }

    fn is_left(&self, values: &[i64]) -> bool {
        self.case.ids().zip(values).all(|(x, &value)| self.subject.store.contains(x, value))
    }

    fn check_claim(&self, claim: &Claim) -> Verdict {
        let refutes = |values: &&Vec<i64>| {
            !claim.conclusion.accepts(values[claim.conclusion.var.index()])
                && claim.atoms.iter().all(|atom| atom.accepts(values[atom.var.index()]))
                && claim.sets.iter().all(|(x, set)| set.contains(values[x.index()]))
        };
        self.found.iter().find(refutes).map_or(Ok(()), |values| {
            let Claim { propagator, atoms, sets, conclusion } = claim;
            Err(format!(
                "a reason does not imply its atom: propagator {propagator} concludes {conclusion:?} from {atoms:?} \
                 and {sets:?}, but {:?} is a solution",
                &values[1..]
            ))
        })
    }

    /// Makes some decisions, runs `below`, and checks that backtracking undoes it all.
    fn branch(&mut self, decisions: Vec<(VarId, IntSet)>, below: fn(&mut Self) -> Verdict) -> Verdict {
        let (depth, before) = (self.decisions.len(), self.audited.then(|| self.subject.domains()));
        self.subject.store.save();
        let step: Step =
            decisions.iter().try_for_each(|(x, set)| Var::from(*x).keep(&mut self.subject.store, set, |_| {}));
        let solutions = self.solutions.clone();
        self.solutions.retain(|values| decisions.iter().all(|(x, set)| set.contains(values[x.index() - 1])));
        self.decisions.extend(decisions);
        if step.is_ok() {
            below(self)?;
        }
        self.subject.store.restore();
        self.decisions.truncate(depth);
        self.solutions = solutions;
        if before.is_some_and(|before| before != self.subject.domains()) {
            return Err("backtracking does not restore the domains".into());
        }
        Ok(())
    }

    /// Visits every assignment of the samples that propagation leaves.
    fn enumerate(&mut self) -> Verdict {
        if !self.settle()? {
            return Ok(());
        }
        let depth = self.decisions.len();
        let Some(variable) = self.case.variables.get(depth) else {
            let values: Option<Vec<i64>> = self.subject.ids().map(|x| self.subject.store.value(x)).collect();
            self.found.push(values.ok_or("an auxiliary variable is open although all the others are fixed")?);
            return self.check_leaf();
        };
        let x = VarId(depth as u32 + 1);
        let mut values = variable.samples.iter();
        values.try_for_each(|&value| self.branch(vec![(x, IntSet::range(value, value))], Self::enumerate))
    }

    fn check_leaf(&self) -> Verdict {
        match self.case.ids().map(|x| self.subject.store.value(x)).collect::<Option<Vec<i64>>>() {
            Some(values) if !self.case.accepts(&values, self.meaning) => Err(format!("{values:?} is invented")),
            _ => Ok(()),
        }
    }

    /// Searches at random, with every kind of decision.
    fn wander(&mut self) -> Verdict {
        self.nodes += 1;
        if !self.settle()? {
            return Ok(());
        }
        self.check_leaf()?;
        if !self.subject.is_at_fixpoint(self.audited)? {
            return Err("this is no fixpoint: an event is not subscribed to, or a status claims too much".into());
        }
        if self.subject.is_entailed()
            && let Some(values) = self.others.iter().find(|values| self.is_left(values))
        {
            return Err(format!("the constraint is said to be entailed, but {values:?} is left"));
        }
        self.check_promise()?;
        let open: Vec<VarId> = self.case.ids().filter(|&x| !self.subject.store.is_fixed(x)).collect();
        let mut branches = if self.decisions.is_empty() { NODES } else { 1 + u32::from(self.dice.one_in(3)) };
        while branches > 0 && self.nodes < NODES && !open.is_empty() {
            let decisions = (0..self.dice.pick(&[1, 1, 2, 3])).map(|_| self.decide(&open)).collect();
            self.branch(decisions, Self::wander)?;
            branches -= 1;
            self.nodes += u32::from(self.decisions.is_empty());
        }
        Ok(())
    }

    fn decide(&mut self, open: &[VarId]) -> (VarId, IntSet) {
        let x = self.dice.pick(open);
        let (samples, store) = (&self.case.variables[x.index() - 1].samples, &self.subject.store);
        let (lo, hi) = store.bounds(x);
        let value = store.next(x, self.dice.pick(samples)).unwrap_or(hi);
        let is_wide = store.size(x) > samples.len() as u64;
        let set = match self.dice.index(if is_wide { 9 } else { 5 }) {
            0 => IntSet::range(value, value),
            1 => IntSet::range(lo, value.min(hi - 1)),
            2 => IntSet::range(value.max(lo + 1), hi),
            3 | 4 => IntSet::from_runs([(lo, value - 1), (value + 1, hi)]),
            5 => IntSet::range(samples[0], samples[samples.len() - 1]),
            _ => samples.iter().copied().collect(),
        };
        (x, set)
    }

    fn check_promise(&self) -> Verdict {
        let (harness, case, store) = (self.harness, self.case, &self.subject.store);
        let must_hold = case.form == Form::Plain || case.form == Form::Guarded && store.is_true(case.control());
        if harness.promise == Promise::Checking || !must_hold || case.has_repeats() && !harness.promise_with_repeats {
            return Ok(());
        }
        let by_bounds = harness.promise == Promise::Bounds;
        let range = |x| if by_bounds { IntSet::range(store.lo(x), store.hi(x)) } else { Var::from(x).domain(store) };
        let ranges: Vec<IntSet> = case.ids().map(range).collect();
        if ranges.iter().fold(1, |count: u128, range| count.saturating_mul(range.len().into())) > LARGEST_BOX {
            return Ok(());
        }
        let unsupported = |supports: &[&Vec<i64>]| {
            let values = case.ids().zip(&ranges).flat_map(|(x, range)| range.iter().map(move |value| (x, value)));
            let mut values = values.filter(|&(x, value)| !by_bounds || value == store.lo(x) || value == store.hi(x));
            values.find(|&(x, value)| supports.iter().all(|support| support[x.index() - 1] != value))
        };
        // The known solutions mostly suffice.
        if unsupported(&self.solutions).is_none() {
            return Ok(());
        }
        let all = product(&ranges.iter().map(|range| range.iter().collect()).collect::<Vec<_>>());
        let supports: Vec<_> = all.iter().filter(|values| case.accepts(values, self.meaning)).collect();
        if let Some((x, value)) = unsupported(&supports) {
            return Err(format!("the promised consistency is missed: x{} = {value} has no support", x.index()));
        }
        Ok(())
    }
}
