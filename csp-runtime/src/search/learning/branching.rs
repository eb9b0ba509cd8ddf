//! The next decision: the model's own search first, then the most active literal, then any open variable.

use super::Settings;
use super::activity::Activity;
use crate::engine::{Network, Order};
use crate::random::Random;
use crate::search::{Brancher, Choice, Cursor};
use crate::sort;
use crate::store::{Atom, Domains, Explained, Literal, Op, Side, Var, VarId};

/// How many variables are compared when none is active.
const WINDOW: usize = 1024;
/// In a large model fewer are, so that one dive makes about this many comparisons.
const DIVE: usize = 1 << 22;
/// A domain this wide is halved once trying single values of it has failed [`PATIENCE`] times.
const WIDE: u64 = 64;
const PATIENCE: u8 = 8;

/// How far the variables are known to be fixed at a level.
#[derive(Clone, Copy, Default)]
struct Settled {
    stated: Cursor,
    terms: usize,
    rest: usize,
}

#[derive(Clone)]
pub struct Branching {
    /// The model's `search` statements and cases, if it has any.
    stated: Option<Brancher>,
    /// The second half of a branch of a splitting rule.
    pending: Option<Atom>,
    activity: Activity,
    /// The declared variables, but for the objective, which is fixed last.
    rest: Vec<Var>,
    /// Whether variables are times, so that the earliest goes first.
    chronological: bool,
    /// Whether the terms of the objective come before the other variables.
    pub greedy: bool,
    /// Whether the values that are undone were only tried out, and are no guide.
    pub is_probing: bool,
    settled: Settled,
    /// The settled before each level.
    saved: Vec<Settled>,
    /// For each of the model's variables, the value to try first.
    targets: Vec<Option<i64>>,
    /// The best solution, and whether the targets are that and stay as they are.
    best: Vec<i64>,
    anchored: bool,
    /// Whether the targets have been asked for, so that times follow them too.
    is_aimed: bool,
    /// For each of them, how often a failure has followed at once on trying a single value.
    misses: Vec<u8>,
    tried: VarId,
    random: Random,
}

impl Branching {
    pub fn new(network: &Network, seed: u64, settings: &Settings) -> Self {
        let cost = network.objective.map(|objective| objective.cost.id());
        let has_search = !network.phases.is_empty() || !network.cases.is_empty();
        let mut is_listed = vec![false; network.declared.len()];
        let is_new = |x: &Var| Some(x.id()) != cost && !std::mem::replace(&mut is_listed[x.id().index()], true);
        let mut branching = Self {
            stated: (has_search && !settings.ignores_search).then(|| Brancher::new(network, Order::InputOrder, seed)),
            pending: None,
            activity: Activity::new(),
            rest: network.decisions.iter().map(|x| Var::from(x.id())).filter(is_new).collect(),
            chronological: !network.initial.differences.is_empty() && network.initial.disequalities.ends.is_empty(),
            greedy: false,
            is_probing: false,
            settled: Settled::default(),
            saved: Vec::new(),
            targets: vec![None; network.declared.len()],
            best: Vec::new(),
            anchored: false,
            is_aimed: false,
            misses: vec![0; network.declared.len()],
            tried: VarId::ZERO,
            random: Random::new(seed),
        };
        if settings.varies {
            branching.random.shuffle(&mut branching.rest);
        }
        for x in branching.rest.iter().map(|x| x.id().index()).filter(|_| settings.varies && cost.is_none()) {
            let (lo, hi) = network.initial.bounds[x];
            branching.targets[x] =
                Some(lo.wrapping_add_unsigned(branching.random.below(hi.abs_diff(lo).saturating_add(1))));
            branching.is_aimed = true;
        }
        branching
    }

    /// At the root: branches by `brancher` first from now on, and gives back what it did so by.
    pub fn replace_stated(&mut self, brancher: Option<Brancher>) -> Option<Brancher> {
        (self.settled.stated, self.pending) = (Cursor::default(), None);
        std::mem::replace(&mut self.stated, brancher)
    }

    /// Tries a value first that makes `atom` true.
    pub fn prefer(&mut self, atom: Atom, store: &Explained) {
        let (target, (lo, hi)) = (&mut self.targets[atom.var.index()], store.bounds(atom.var));
        if !atom.accepts(target.unwrap_or(lo)) || atom.op == Op::Eq {
            *target = Some(if atom.op == Op::Ne { if atom.value == hi { lo } else { hi } } else { atom.value });
        }
        self.is_aimed = true;
    }

    /// For each of the model's variables, the value to try first.
    pub fn targets(&mut self) -> &mut [Option<i64>] {
        self.is_aimed = true;
        &mut self.targets
    }

    /// At the root: tries the values of a solution, one for each of the model's variables, first.
    pub fn follow(&mut self, values: &[i64]) {
        values.clone_into(&mut self.best);
        self.restart(true);
        if self.chronological {
            sort::by_key(&mut self.rest, |x| values[x.id().index()]);
            self.settled.rest = 0;
        }
    }

    /// From now on chooses values as in the best solution, or else as they last were.
    pub fn restart(&mut self, follows_best: bool) {
        self.is_aimed = false;
        self.anchored = follows_best && !self.best.is_empty();
        if self.anchored {
            self.targets.iter_mut().zip(&self.best).for_each(|(target, &value)| *target = Some(value));
        }
    }

    /// Takes note of a conflict that was traced through `involved`.
    pub fn conflict(&mut self, store: &Explained, involved: &[Literal], settings: &Settings) {
        // A range has no atom, so it cannot be part of an enumeration's path.
        let has_atom = |literal: &&Literal| store.meaning(literal.side.var()).is_none_or(|(_, lo, hi)| lo == hi);
        involved.iter().filter(has_atom).for_each(|&literal| self.activity.bump(store, literal));
        self.activity.decay(settings.decay);
        let misses = &mut self.misses[std::mem::take(&mut self.tried).index()];
        *misses = misses.saturating_add(1);
        if let Some(stated) = &mut self.stated {
            let split = store.atom(store.decision(store.level() - 1)).var;
            stated.blame(store.culprit(), if split.index() < self.targets.len() { split } else { VarId::ZERO });
        }
    }

    /// Forgets the activity of literals, whose variables are about to mean something else.
    pub fn forget(&mut self) {
        self.activity = Activity::new();
    }

    /// To be called just before the store opens a level.
    pub fn descend(&mut self) {
        self.saved.push(self.settled);
    }

    /// To be called just before the store goes back to `level`.
    pub fn backtrack(&mut self, store: &Explained, level: usize) {
        let Some(&settled) = self.saved.get(level) else { return };
        (self.settled, self.pending) = (settled, None);
        self.saved.truncate(level);
        self.activity.backtrack(level);
        if !self.anchored && !self.is_probing {
            for x in store.above(level).iter().map(|entry| entry.side.var()) {
                if let (Some(target), Some(value)) = (self.targets.get_mut(x.index()), store.value(x)) {
                    *target = Some(value);
                }
            }
        }
    }

    /// An open literal to decide, or `None` if every declared variable is fixed.
    pub fn choose(&mut self, network: &Network, store: &mut Explained, settings: &Settings) -> Option<Literal> {
        self.tried = VarId::ZERO;
        if let Some(atom) = self.as_stated(network, store) {
            if settings.overrules_search && atom.var.index() < self.misses.len() {
                self.tried = atom.var;
                if self.is_stubborn(store, atom.var) {
                    self.pending = None;
                    return Some(self.split(store, atom.var));
                }
            }
            return Some(store.literal(atom));
        }
        if let Some(literal) = self.activity.best(store) {
            let flip = settings.noise > 0 && self.random.below(1024) < settings.noise;
            return Some(if self.is_wanted(store, literal) != flip { literal } else { !literal });
        }
        if let Some(term) = self.costliest_term(network, store) {
            return Some(self.lower(store, term));
        }
        if let Some(x) = self.open_variable(store, settings.window.min(self.window())) {
            return Some(self.split(store, x.id()));
        }
        let cost = network.objective?.cost;
        (!cost.is_fixed(store)).then(|| self.lower(store, cost))
    }

    fn window(&self) -> usize {
        (DIVE / self.rest.len().max(1)).clamp(16, WINDOW)
    }

    /// If greedy: the term of the objective that costs most if it misses its least value.
    fn costliest_term(&mut self, network: &Network, store: &Explained) -> Option<Var> {
        let terms = network.cost_terms.get(self.settled.terms..).filter(|_| self.greedy)?;
        let fixed = terms.iter().take_while(|term| term.1.is_fixed(store)).count();
        self.settled.terms += fixed;
        let regrets = terms[fixed..].iter().take(self.window()).filter_map(|&(weight, x)| {
            Some((weight.saturating_mul(x.next(store, x.lo(store) + 1)?.abs_diff(x.lo(store))), x))
        });
        regrets.min_by_key(|regret| std::cmp::Reverse(regret.0)).map(|regret| regret.1)
    }

    /// A bound that takes the open `x` towards its least value.
    fn lower(&mut self, store: &Explained, x: Var) -> Literal {
        self.tried = x.id();
        let (lo, hi) = x.bounds(store);
        Literal::of_bound(x.le(if self.is_stubborn(store, x.id()) { middle(lo, hi) } else { lo }))
    }

    fn as_stated(&mut self, network: &Network, store: &mut Explained) -> Option<Atom> {
        let stated = self.stated.as_mut()?;
        store.work += stated.cost(self.settled.stated) as usize;
        let store = &*store;
        let is_open = |atom: &Atom| !store.is_true(*atom) && !store.is_false(*atom);
        if let Some(atom) = self.pending.take().filter(is_open) {
            return Some(atom);
        }
        let cursor = &mut self.settled.stated;
        if stated.is_past_statements(*cursor, network) {
            return None;
        }
        Some(match stated.choose(network, store, cursor).filter(|_| !stated.is_past_statements(*cursor, network))? {
            Choice::Either(atom) => atom,
            Choice::Values(x, least) => x.le(least),
            // A decision is one literal, so a branch is entered by its first run, a bound at a time.
            Choice::Rule(x, rule, _) => {
                let domain = x.domain(store);
                let mut branches = (0..).map_while(|branch| rule(&domain, branch));
                let run = branches.find_map(|kept| kept.intersection(&domain).runs().first().copied());
                let mut bounds = run.into_iter().flat_map(|(lo, hi)| [x.ge(lo), x.le(hi)]).filter(is_open);
                let first = bounds.next().unwrap_or(x.le(x.lo(store)));
                self.pending = bounds.next();
                first
            }
        })
    }

    /// Whether to try the lower bound `literal` before its negation.
    fn is_wanted(&self, store: &Explained, literal: Literal) -> bool {
        let x = literal.side.var();
        match store.meaning(x) {
            Some((x, lo, hi)) => self.targets[x.index()].is_none_or(|target| lo <= target && target <= hi),
            None => self.targets.get(x.index()).is_some_and(|&target| target >= Some(literal.bound)),
        }
    }

    fn open_variable(&mut self, store: &Explained, width: usize) -> Option<Var> {
        self.settled.rest += self.rest[self.settled.rest..].iter().take_while(|x| x.is_fixed(store)).count();
        let window = &self.rest[self.settled.rest..self.rest.len().min(self.settled.rest + width)];
        let first = *window.first()?;
        Some(if self.chronological && self.anchored {
            // Each as early as it can be, in the order of the best solution, gives that solution compacted.
            first
        } else if self.chronological {
            window.iter().copied().filter(|x| !x.is_fixed(store)).min_by_key(|x| x.bounds(store)).unwrap_or(first)
        } else {
            window[store.first_smallest(window)]
        })
    }

    fn is_stubborn(&self, store: &Explained, x: VarId) -> bool {
        self.misses[x.index()] >= PATIENCE && store.hi(x).abs_diff(store.lo(x)) >= WIDE
    }

    /// A bound that takes the open `x` towards its target, or without one towards its least value.
    fn split(&mut self, store: &Explained, x: VarId) -> Literal {
        self.tried = x;
        let (lo, hi) = store.bounds(x);
        let target = self.targets[x.index()].filter(|_| !self.chronological || self.is_aimed || hi.abs_diff(lo) == 1);
        let target = target.map_or(lo, |target| target.clamp(lo, hi));
        let last_below = if self.is_stubborn(store, x) { middle(lo, hi) } else { target.min(hi - 1) };
        let above = Side::lower(x).at_least(last_below + 1);
        if target > last_below { above } else { !above }
    }
}

fn middle(lo: i64, hi: i64) -> i64 {
    lo.wrapping_add_unsigned(hi.abs_diff(lo) / 2)
}
