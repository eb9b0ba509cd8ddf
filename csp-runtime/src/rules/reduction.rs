//! A constraint that only its own rules propagate.

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

use super::word_store::WordStore;
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::model::tape::{Excerpt, Fault, Reader};
use crate::store::{Account, Domains, Events, Failure, Ledger, Step, Store, Var};

/// Passes over the rules before the scheduler, which watches the clock, has a turn.
const MAX_PASSES: usize = 4;
/// What applying one rule counts in a run's work.
const WORK: i64 = 2;

/// The rules about one call of a constraint with `N` parameters, as the macro compiles them.
pub trait Reductions<const N: usize>: Clone + Send + Sync + 'static {
    /// Whether the rules read and move nothing but bounds, so that those show when they are done.
    const ONLY_BOUNDS: bool;
    /// The name of each rule.
    const RULES: &'static [&'static str];

    /// For each parameter, the changes after which the rules may do more.
    fn events() -> [Events; N];

    /// Applies each rule once, to variables with these bounds, and gives the bounds as last read.
    fn reduce<S: Store>(
        vars: [Var; N],
        bounds: [(i64, i64); N],
        store: &mut S,
        score: Score<'_>,
    ) -> Result<[(i64, i64); N], Failure>;

    /// Whether the constraint holds within these bounds, if interval arithmetic can tell.
    fn truth(bounds: [(i64, i64); N]) -> Option<bool>;
}

/// Where the rules of a constraint keep count.
#[derive(Clone, Copy, Debug)]
pub struct Score<'a>(&'a Account);

impl Score<'_> {
    /// Counts that the rule with this number was applied, and gives `step` back.
    #[inline]
    pub fn note(self, rule: usize, step: Step, has_pruned: bool) -> Step {
        let tally = &self.0[rule];
        tally.fired.add(1);
        tally.work.add(WORK);
        if step.is_err() {
            tally.failed.add(1);
        } else {
            tally.pruned.add(has_pruned.into());
        }
        step
    }
}

/// A number that falls with each pruning of `vars`.
#[inline]
pub fn extent(vars: &[Var], domains: &impl Domains) -> u128 {
    vars.iter().map(|x| u128::from(x.size(domains))).sum()
}

/// Evaluates a call, given the data of its body.
pub type Evaluate = fn(&[Vec<i128>], &mut Reader<'_>) -> Result<bool, Fault>;

/// One call of the constraint `C`. Its meaning is checked once all its variables are fixed.
#[derive(Clone, Debug)]
pub struct ByRules<C, const N: usize> {
    vars: [Var; N],
    /// `None` if other propagators enforce it.
    meaning: Option<Arc<(Evaluate, Excerpt)>>,
    /// Opened by its first run in a search.
    account: Option<Account>,
    rules: PhantomData<C>,
}

impl<C, const N: usize> ByRules<C, N> {
    /// The call with these arguments, each a list of one. It takes its body's data from `data`.
    /// The caller has made sure that evaluation cannot overflow.
    pub fn new(arguments: &[Vec<Var>], data: &mut Reader<'_>, evaluate: Evaluate) -> Result<Self, Fault> {
        let start = data.clone();
        data.skipping(true, |data| evaluate(&[(); N].map(|()| vec![0]), data))?;
        Ok(Self { meaning: Some(Arc::new((evaluate, Excerpt::between(&start, data)))), ..Self::unchecked(arguments) })
    }

    /// The rules alone, for a call whose body has been posted.
    pub(crate) fn unchecked(arguments: &[Vec<Var>]) -> Self {
        Self {
            vars: std::array::from_fn(|position| arguments[position][0]),
            meaning: None,
            account: None,
            rules: PhantomData,
        }
    }

    /// For a meaning that the logic of rules lacks.
    #[cold]
    fn evaluate(&self, values: [i64; N]) -> bool {
        let Some((evaluate, data)) = self.meaning.as_deref() else { return true };
        evaluate(&values.map(|value| vec![value.into()]), &mut data.reader())
            .expect("`new` refuses a meaning that could overflow")
    }
}

impl<C: Reductions<N>, const N: usize> ByRules<C, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce<S: Store>(&self, vars: [Var; N], store: &mut S, score: Score<'_>) -> Propagation {
        let (mut bounds, mut passes) = (bounds_of(vars, store), 0);
        while bounds.iter().any(|(lo, hi)| lo != hi) {
            let narrowed = C::reduce(vars, bounds, store, score)?;
            passes += 1;
            if !C::ONLY_BOUNDS || passes == MAX_PASSES {
                return Ok(Status::Open);
            } else if narrowed.iter().eq(&bounds) {
                return Ok(Status::Stable);
            }
            bounds = narrowed;
        }
        if C::truth(bounds).unwrap_or_else(|| self.evaluate(bounds.map(|(value, _)| value))) {
            Ok(Status::Entailed)
        } else {
            store.fail(|why| vars.iter().for_each(|&x| why.bounds(x)))
        }
    }
}

impl<C: Reductions<N>, const N: usize> Propagator for ByRules<C, N> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.into_iter().zip(C::events()).for_each(|(x, events)| on.on(x, events));
    }

    #[inline]
    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Some(account) = &self.account else {
            let ledger = store.alarm().ledger.as_deref();
            self.account = Some(Ledger::open(ledger, TypeId::of::<C>(), &mut C::RULES.iter().copied()));
            return self.propagate(store);
        };
        if C::ONLY_BOUNDS
            && let Some(store) = store.as_plain_mut()
            && let Some(mut copy) = WordStore::of(store, &self.vars)
        {
            let status = self.reduce(WordStore::vars(), &mut copy, Score(account))?;
            return copy.apply(store, &self.vars).map(|()| status);
        }
        self.reduce(self.vars, store, Score(account))
    }

    #[inline]
    fn holds<D: Domains>(&self, domains: &D) -> bool {
        C::truth(bounds_of(self.vars, domains)).unwrap_or_else(|| self.evaluate(self.vars.map(|x| x.lo(domains))))
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        C::truth(bounds_of(self.vars, domains)) == Some(true)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn bounds_of<const N: usize>(vars: [Var; N], domains: &impl Domains) -> [(i64, i64); N] {
    let mut bounds = [(0, 0); N];
    for (bounds, x) in bounds.iter_mut().zip(vars) {
        *bounds = x.bounds(domains);
    }
    bounds
}
