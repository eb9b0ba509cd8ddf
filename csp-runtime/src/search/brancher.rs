//! Chooses the splitting rule to apply at a node.

use std::ops::Range;

use crate::engine::{Budget, Network, Order, Phase, Split, SplitRule};
use crate::random::Random;
use crate::sort;
use crate::store::{Atom, Bits, Domains, Plain, Step, Store, Var, VarId};

/// Variables that no `search` statement names are taken this many at a time, so that choosing
/// one does not get slower with the size of the model.
const LEFTOVER_PHASE: usize = 512;

/// Where the model does not say how, a wider domain is halved. Trying its values one by one could take too long.
const WIDEST_BY_VALUE: u64 = 256;

/// How a node is split.
#[derive(Clone, Copy, Debug)]
pub enum Choice {
    /// `atom | !atom`
    Either(Atom),
    /// One branch for each value from this one on.
    Values(Var, i64),
    /// The branches of a user's rule, from this one on.
    Rule(Var, SplitRule, usize),
}

impl Choice {
    /// The variable that is split.
    pub(crate) fn var(self) -> VarId {
        match self {
            Self::Either(atom) => atom.var,
            Self::Values(x, _) | Self::Rule(x, ..) => x.id(),
        }
    }

    /// The branches after the first, given the domains before it.
    #[inline]
    pub(crate) fn rest(self, domains: &impl Domains) -> Option<Self> {
        match self {
            Self::Either(atom) => Some(Self::Either(!atom)),
            Self::Values(x, value) => x.next(domains, value + 1).map(|next| Self::Values(x, next)),
            Self::Rule(x, rule, branch) => {
                rule(&x.domain(domains), branch + 1).map(|_| Self::Rule(x, rule, branch + 1))
            }
        }
    }

    /// Takes the first branch.
    #[inline]
    pub(crate) fn apply<S: Store>(self, store: &mut S) -> Step {
        match self {
            Self::Either(atom) => store.assert(atom, |_| {}),
            Self::Values(x, value) => x.fix(store, value, |_| {}),
            Self::Rule(x, rule, branch) => {
                let kept = rule(&x.domain(store), branch).unwrap_or_default();
                x.keep(store, &kept, |_| {})
            }
        }
    }
}

/// How far the phases are done at a node: all before it is decided in the whole subtree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    case: u32,
    phase: u32,
    position: u32,
}

impl Cursor {
    /// The statement instance that asked for the last split, unless it was a leftover variable's.
    pub(crate) fn statement(self, network: &Network) -> Option<u32> {
        let glossary = &network.glossary;
        glossary.cases.get(self.case as usize).or(glossary.phases.get(self.phase as usize)).copied()
    }
}

/// How [`Brancher::choose_quickly`] takes a phase. It knows those that go in order or by first-fail, and try a
/// bound first.
#[derive(Clone, Debug)]
enum Shortcut {
    /// Its variables are words with these numbers.
    Words { ids: Range<usize>, is_first_fail: bool, is_descending: bool },
    /// Its variables are scattered, or wide.
    Any,
    /// It is left to [`Brancher::choose`].
    None,
    /// There are no more phases, and the model has no cases.
    Done,
}

/// A model's `search` statements, followed by its other variables.
#[derive(Clone, Debug)]
pub struct Brancher {
    phases: Vec<Phase>,
    statements: usize,
    /// One for each phase, and one more.
    shortcuts: Vec<Shortcut>,
    /// For `dom_wdeg`, each variable's constraints, and their failures. Otherwise empty.
    weights: Vec<u64>,
    /// The variables of each propagator, ordered by propagator.
    members: Vec<(u32, VarId)>,
    random: Random,
}

impl Brancher {
    pub(crate) fn new(network: &Network, leftover: Order, seed: u64) -> Self {
        let mut phases = network.phases.clone();
        let mut named = vec![false; network.declared.len()];
        phases.iter().flat_map(|phase| &phase.vars).for_each(|x| named[x.id().index()] = true);
        let others: Vec<Var> = network.decisions.iter().copied().filter(|x| !named[x.id().index()]).collect();
        phases.extend(others.chunks(LEFTOVER_PHASE).map(|vars| Phase {
            vars: vars.to_vec(),
            order: leftover,
            // A seed asks for variety, unless the model has its own idea of the order.
            split: if seed != 0 && network.phases.is_empty() && leftover != Order::InputOrder {
                Split::Shuffled
            } else {
                Split::Ascending
            },
        }));
        Self::of_phases(network, phases, network.phases.len(), seed)
    }

    /// One that has `phases` in place of the model's. The first so many count as `statements`.
    pub(crate) fn of_phases(network: &Network, phases: Vec<Phase>, statements: usize, seed: u64) -> Self {
        let shortcuts = if network.cases.is_empty() {
            phases.iter().map(|phase| shortcut(phase, network)).chain([Shortcut::Done]).collect()
        } else {
            vec![Shortcut::None; phases.len() + 1]
        };
        let (weights, members) = Default::default();
        let mut brancher = Self { phases, statements, shortcuts, weights, members, random: Random::new(seed) };
        if brancher.phases.iter().any(|phase| phase.order == Order::DomWdeg) {
            brancher.weigh(network);
        }
        brancher
    }

    fn weigh(&mut self, network: &Network) {
        self.weights = vec![1; network.declared.len()];
        for x in (0..network.declared.len() as u32).map(VarId) {
            for propagator in network.slots.watches.listeners(x) {
                self.members.push((propagator, x));
                self.weights[x.index()] += 1;
            }
        }
        sort::by_index(&mut self.members, |member| member.0 as usize);
        network.initial.disequalities.members.iter().for_each(|x| self.weights[x.id().index()] += 1);
    }

    /// Blames a failure on a propagator's variables, or else on the variable that was split.
    #[inline]
    pub(crate) fn blame(&mut self, propagator: Option<u32>, split: VarId) {
        if self.weights.is_empty() {
            return;
        }
        self.weights[split.index()] += 1;
        if let Some(propagator) = propagator {
            let members = &self.members[self.members.partition_point(|member| member.0 < propagator)..];
            members
                .iter()
                .take_while(|member| member.0 == propagator)
                .for_each(|member| self.weights[member.1.index()] += 1);
        }
    }

    /// A quicker [`Self::choose`] for the usual phases: a variable, and the bit of the value to try first. That is 0 for
    /// the least value of a wide one. With `None`, `choose` goes on from where this has left the cursor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn choose_quickly(
        &self,
        store: &Plain,
        cursor: &mut Cursor,
        budget: &mut Budget,
    ) -> Option<(VarId, u64)> {
        loop {
            match self.shortcuts[cursor.phase as usize] {
                Shortcut::Words { ref ids, is_first_fail, is_descending } => {
                    let start = ids.start + cursor.position as usize;
                    let words = store.words(start..ids.end);
                    if let Some(skipped) = words.iter().position(|word| word & word.wrapping_sub(1) != 0) {
                        cursor.position += skipped as u32;
                        let chosen = skipped + if is_first_fail { store.smallest_word(&words[skipped..]) } else { 0 };
                        return Some((VarId((start + chosen) as u32), end_bit(words[chosen], is_descending)));
                    }
                }
                Shortcut::Any => {
                    let phase = &self.phases[cursor.phase as usize];
                    let vars = &phase.vars[cursor.position as usize..];
                    if let Some(mut chosen) = vars.iter().position(|x| !store.is_fixed(x.id())) {
                        cursor.position += chosen as u32;
                        if phase.order == Order::FirstFail {
                            budget.charge(vars.len() as u32);
                            chosen += store.first_smallest(&vars[chosen..]);
                        }
                        let (x, is_descending) = (vars[chosen].id(), matches!(phase.split, Split::MaxValue));
                        return Some((x, end_bit(store.bits(x), is_descending)));
                    }
                }
                Shortcut::None | Shortcut::Done => return None,
            }
            (cursor.phase, cursor.position) = (cursor.phase + 1, 0);
        }
    }

    /// Whether the model's cases and the statements have nothing more to split.
    pub(crate) fn is_past_statements(&self, cursor: Cursor, network: &Network) -> bool {
        cursor.case as usize >= network.cases.len() && cursor.phase as usize >= self.statements
    }

    /// About the work of a choice.
    pub(crate) fn cost(&self, cursor: Cursor) -> u32 {
        let phase = self.phases.get(cursor.phase as usize).filter(|phase| phase.order != Order::InputOrder);
        phase.map_or(0, |phase| phase.vars.len() as u32 - cursor.position)
    }

    /// Whether every phase is done.
    #[inline]
    pub(super) fn is_done(&self, cursor: Cursor) -> bool {
        matches!(self.shortcuts[cursor.phase as usize], Shortcut::Done)
    }

    /// The split for this node, or `None` if every declared variable is fixed.
    #[inline]
    pub(crate) fn choose(&mut self, network: &Network, domains: &impl Domains, cursor: &mut Cursor) -> Option<Choice> {
        while let Some(disjuncts) = network.cases.get(cursor.case as usize) {
            if !disjuncts.iter().any(|&atom| domains.is_true(atom))
                && let Some(&open) = disjuncts.iter().find(|&&atom| !domains.is_false(atom))
            {
                return Some(Choice::Either(open));
            }
            cursor.case += 1;
        }
        loop {
            let phase = self.phases.get(cursor.phase as usize)?;
            let vars = &phase.vars[cursor.position as usize..];
            if let Some(skipped) = vars.iter().position(|x| !x.is_fixed(domains)) {
                cursor.position += skipped as u32;
                let x = select(&vars[skipped..], phase.order, domains, &self.weights, &mut self.random);
                return Some(split(x, phase.split, domains, &mut self.random));
            }
            (cursor.phase, cursor.position) = (cursor.phase + 1, 0);
        }
    }
}

fn shortcut(phase: &Phase, network: &Network) -> Shortcut {
    let width = |x: &Var| network.initial.bounds[x.id().index()].1.abs_diff(network.initial.bounds[x.id().index()].0);
    let widest = match phase.split {
        Split::MinValue => u64::MAX,
        Split::Ascending => WIDEST_BY_VALUE,
        Split::MaxValue => 64,
        _ => 0,
    };
    let is_usual = matches!(phase.order, Order::InputOrder | Order::FirstFail)
        && phase.vars.iter().all(|x| !x.is_negated() && width(x) < widest);
    let first = phase.vars.first().map_or(0, |x| x.id().index());
    if !is_usual {
        Shortcut::None
    } else if phase.vars.iter().zip(first..).all(|(x, id)| x.id().index() == id && width(x) < 64) {
        Shortcut::Words {
            ids: first..first + phase.vars.len(),
            is_first_fail: phase.order == Order::FirstFail,
            is_descending: matches!(phase.split, Split::MaxValue),
        }
    } else {
        Shortcut::Any
    }
}

/// The first bit of `word`, or its last.
#[inline]
fn end_bit(word: u64, is_last: bool) -> u64 {
    if is_last { 1 << (word | 1).ilog2() } else { word & word.wrapping_neg() }
}

/// One of `vars`, of which the first is open.
#[inline]
fn select(vars: &[Var], order: Order, domains: &impl Domains, weights: &[u64], random: &mut Random) -> Var {
    let open = || vars.iter().copied().filter(|x| !x.is_fixed(domains));
    let chosen = match order {
        Order::InputOrder => None,
        Order::FirstFail => Some(vars[domains.first_smallest(vars)]),
        Order::Smallest => open().min_by_key(|x| x.lo(domains)),
        Order::Largest => open().min_by_key(|x| -x.hi(domains)),
        Order::DomWdeg => {
            let scored = open().map(|x| (x, u128::from(x.size(domains)), u128::from(weights[x.id().index()])));
            scored.reduce(|best, next| if next.1 * best.2 < best.1 * next.2 { next } else { best }).map(|best| best.0)
        }
        Order::Random if vars.len() <= 64 => {
            let open = vars.iter().rev().fold(0, |open, x| open << 1 | u64::from(!x.is_fixed(domains)));
            Bits(open).nth(random.below(open.count_ones().into()) as usize).map(|position| vars[position as usize])
        }
        Order::Random => open().nth(random.below(open().count() as u64) as usize),
    };
    chosen.unwrap_or(vars[0])
}

#[inline]
fn split(x: Var, split: Split, domains: &impl Domains, random: &mut Random) -> Choice {
    let (lo, hi) = x.bounds(domains);
    let width = hi.abs_diff(lo);
    Choice::Either(match split {
        Split::MinValue => x.le(lo),
        Split::Ascending if width < WIDEST_BY_VALUE => x.le(lo),
        Split::MaxValue => x.ge(hi),
        Split::Bisect | Split::Ascending => x.le(lo.wrapping_add_unsigned(width / 2)),
        Split::RandomValue => x.eq(random_value(x, domains, random)),
        Split::Shuffled if width < WIDEST_BY_VALUE => x.eq(random_value(x, domains, random)),
        Split::RandomSplit | Split::Shuffled => {
            let lower = x.le(lo.wrapping_add_unsigned(random.below(width)));
            if random.below(2) == 0 { lower } else { !lower }
        }
        Split::EachValue => return Choice::Values(x, lo),
        Split::Rule(rule) => return Choice::Rule(x, rule, 0),
    })
}

fn random_value(x: Var, domains: &impl Domains, random: &mut Random) -> i64 {
    let (mut skip, mut start) = (random.below(x.size(domains)), x.lo(domains));
    loop {
        let end = x.run_end(domains, start);
        match (skip.checked_sub(end.abs_diff(start) + 1), x.next(domains, end + 1)) {
            (Some(rest), Some(next)) => (skip, start) = (rest, next),
            _ => return start.wrapping_add_unsigned(skip),
        }
    }
}
