//! Core-guided search, by OLL on integers (Gange, Berg, Demirović and Stuckey, 2020).
//!
//! It assumes that each term of the cost is at its least. Terms that cannot all be are a core: their sum becomes a
//! term of its own, with a higher least value. Heavy terms come first, and new sums wait until no core is left.

use super::{Account, Incumbent, Worker, turn_of};
use crate::engine::{Budget, Column, Stopped, Strategy};
use crate::search::learning::{Answer, Learner, Settings, Term};
use crate::store::{Atom, Domains, Side};

/// The work that it gets to show its worth: 15 ms or so.
const TRIAL: u64 = 5_000_000;
/// The conflicts of an attempt to shrink a core, or to raise a sum further.
const BRIEF: u64 = 50;
/// A longer core is not shrunk member by member, which takes a search for each.
const LONGEST_MINIMISED: usize = 40;
/// A rise of the bound is a gain once it closes this share of the gap. A slower one would never arrive.
const LEAST_GAIN: f64 = 0.04;

#[derive(Clone, Copy)]
struct Weighted {
    term: Term,
    weight: i64,
    /// Whether it waits for the next stratum.
    is_new: bool,
}

#[derive(Default)]
pub struct Cores {
    search: Option<CoreSearch>,
    is_spent: bool,
    /// Its own bound when it last gained.
    marked: Option<i64>,
}

struct CoreSearch {
    learner: Learner,
    /// `scale * cost` is at least `constant` plus the terms.
    terms: Vec<Weighted>,
    constant: i128,
    scale: i128,
    /// The least weight that is assumed.
    stratum: i64,
    /// The assumptions of the search that is under way, and the position of the term of each.
    assumed: Vec<Atom>,
    positions: Vec<usize>,
    is_under_way: bool,
}

impl CoreSearch {
    /// `None` if the numbers are too large.
    fn new(mut learner: Learner) -> Option<Self> {
        let network = std::sync::Arc::clone(&learner.network);
        let cost = network.linearization.cost.as_ref()?;
        let (mut terms, mut constant, mut span) = (Vec::new(), i128::from(cost.constant), 0_u64);
        for &(a, column) in &cost.terms {
            let (store, weight) = (learner.store(), a.abs());
            let (term, shift) = match column {
                Column::Value(x) => {
                    let (lo, hi) = store.bounds(x);
                    let (side, from, to) = if a > 0 { (Side::lower(x), lo, hi) } else { (Side::upper(x), -hi, -lo) };
                    span = span.saturating_add(hi.abs_diff(lo));
                    (Some(Term { side, from, to }).filter(|_| lo < hi), from)
                }
                Column::Truth(atom) if store.is_true(atom) || store.is_false(atom) => {
                    (None, a.signum() * i64::from(store.is_true(atom)))
                }
                Column::Truth(atom) => {
                    (Some(Term::of(learner.lasting_literal(if a > 0 { atom } else { !atom }))), -i64::from(a < 0))
                }
                Column::Hidden(_) => return None,
            };
            constant = constant
                .checked_add(i128::from(weight) * i128::from(shift))
                .filter(|sum| sum.unsigned_abs() < 1 << 120)?;
            terms.extend(term.map(|term| Weighted { term, weight, is_new: false }));
        }
        let stratum = terms.iter().map(|term| term.weight).max().filter(|_| span < 1 << 48 && terms.len() > 1)?;
        let (assumed, positions, is_under_way) = Default::default();
        Some(Self { learner, terms, constant, scale: cost.scale.into(), stratum, assumed, positions, is_under_way })
    }

    /// At the root: passes the terms' bound on to the cost and the cost's back to them, and gives the former.
    fn harden(&mut self, incumbent: &Incumbent<'_>, budget: &mut Budget) -> Result<i64, Stopped> {
        self.learner.backtrack(0);
        self.learner.propagate(budget)?;
        let bounds: Vec<(i64, i64)> = self.terms.iter().map(|it| it.term.bounds(self.learner.store())).collect();
        let least = self
            .terms
            .iter()
            .zip(&bounds)
            .fold(self.constant, |sum, (it, bounds)| sum + i128::from(it.weight) * i128::from(bounds.0));
        let slack = self.scale * i128::from(incumbent.objective.hi(self.learner.store())) - least;
        for (it, (lo, hi)) in self.terms.iter().zip(bounds) {
            if slack >= 0 && i128::from(it.weight) * i128::from(hi - lo) > slack {
                self.learner.restrict(it.term.at_most(lo + (slack / i128::from(it.weight)) as i64));
            }
        }
        let least = (-(-least).div_euclid(self.scale)).clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        self.learner.restrict(incumbent.objective.ge(least));
        self.learner.propagate(budget)?;
        budget.spend(4 * self.terms.len() as u32).map_err(|_| Stopped)?;
        Ok(least)
    }

    fn assume(&mut self) {
        let store = self.learner.store();
        let is_open = |it: &Weighted| it.term.bounds(store).0 < it.term.bounds(store).1;
        self.positions = (0..self.terms.len())
            .filter(|&at| self.terms[at].weight >= self.stratum && !self.terms[at].is_new && is_open(&self.terms[at]))
            .collect();
        self.assumed = self
            .positions
            .iter()
            .map(|&at| self.terms[at].term)
            .map(|term| term.at_most(term.bounds(store).0))
            .collect();
        self.is_under_way = true;
    }

    /// After a solution: takes in more terms; false if there are none.
    fn widen(&mut self) -> bool {
        let stratum = self.stratum;
        let has_new = self.terms.iter().any(|it| it.is_new && it.weight >= stratum);
        self.terms.iter_mut().for_each(|it| it.is_new = false);
        if has_new {
            return true;
        }
        let lighter = self.terms.iter().map(|it| it.weight).filter(|&weight| 0 < weight && weight < stratum).max();
        lighter.inspect(|weight| self.stratum = (weight - weight / 3).max(1)).is_some()
    }

    /// A brief search under `atoms`, whose solution is not lost.
    fn attempt(
        &mut self,
        atoms: &[Atom],
        conflicts: u64,
        incumbent: &mut Incumbent<'_>,
        budget: &mut Budget,
    ) -> Result<Answer, Stopped> {
        let answer = self.learner.solve(atoms, conflicts, budget)?;
        if answer == Answer::Solution {
            incumbent.take(&self.learner, budget)?;
            incumbent.catch_up(&mut self.learner);
        }
        Ok(answer)
    }

    /// Makes a core, as positions among the assumptions, smaller.
    fn shrink(&mut self, mut core: Vec<usize>, budget: &mut Budget) -> Result<Vec<usize>, Stopped> {
        // The last `needed` members have been tried without.
        let (mut needed, mut is_trimming) = (0, true);
        while core.len() > 1 && (is_trimming || needed < core.len() && core.len() <= LONGEST_MINIMISED) {
            let mut rest = core.clone();
            if is_trimming {
                rest.reverse()
            } else {
                _ = rest.remove(core.len() - 1 - needed)
            }
            let atoms: Vec<Atom> = rest.iter().map(|&at| self.assumed[at]).collect();
            // Only propagation decides a member, or each would cost a dive.
            let is_refuted = self.learner.refutes(&atoms, if is_trimming { BRIEF } else { 4 }, budget)?;
            let smaller: Option<Vec<usize>> =
                is_refuted.then(|| self.learner.core(&atoms).into_iter().map(|at| rest[at]).collect());
            needed += usize::from(!is_trimming && smaller.is_none());
            is_trimming &= smaller.as_ref().is_some_and(|smaller| smaller.len() < core.len());
            core = smaller.unwrap_or(core);
        }
        Ok(core)
    }

    /// Makes the sum of a core a term.
    fn reformulate(
        &mut self,
        core: &[usize],
        incumbent: &mut Incumbent<'_>,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        self.learner.backtrack(0);
        let members: Vec<usize> = core.iter().map(|&at| self.positions[at]).collect();
        let term = if let [only] = *members {
            self.learner.restrict(!self.assumed[core[0]]);
            self.terms[only].term
        } else {
            let weight = members.iter().map(|&at| self.terms[at].weight).min().unwrap_or(0);
            members.iter().for_each(|&at| self.terms[at].weight -= weight);
            let terms: Vec<Term> = members.iter().map(|&at| self.terms[at].term).collect();
            // If the root has broken an assumption since, the core says no more than that.
            let store = self.learner.store();
            let is_news = core.iter().all(|&at| !store.is_false(self.assumed[at]));
            let least = terms.iter().map(|term| term.bounds(store).0).sum::<i64>() + i64::from(is_news);
            let term = self.learner.add_total(&terms, least);
            self.terms.retain(|it| it.weight > 0);
            self.terms.push(Weighted { term, weight, is_new: true });
            term
        };
        // Raises it in steps that double for as long as that is easy.
        let (mut step, mut is_growing) = (1, true);
        while step > 0 && self.learner.propagate(budget)? {
            let (lo, hi) = term.bounds(self.learner.store());
            let atom = term.at_most(lo + step - 1);
            let is_refuted = step <= hi - lo && self.attempt(&[atom], BRIEF, incumbent, budget)? == Answer::Refuted;
            self.learner.restrict(if is_refuted { !atom } else { Atom::TRUE });
            is_growing &= is_refuted;
            step = if is_growing { 2 * step } else { step / 2 };
        }
        Ok(())
    }
}

impl Worker for Cores {
    fn strategy(&self) -> Strategy {
        Strategy::Cores
    }

    fn allowance(&mut self, account: Account, base: u64, incumbent: &Incumbent<'_>) -> u64 {
        let network = &incumbent.problem.start.network;
        let terms = network.linearization.cost.as_ref().map_or(0, |cost| cost.terms.len());
        let trial = (TRIAL + 300 * network.declared.len() as u64).min(base / 4);
        let allowance = account.earned(trial, 3).clamp(base / 32, 2 * base);
        if self.is_spent || terms < 2 || allowance < super::TURN { 0 } else { allowance }
    }

    fn turn(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
        let Some(search) = &mut self.search else {
            let mut learner = incumbent.learner(Settings { varies: false, ..incumbent.problem.settings })?;
            incumbent.catch_up(&mut learner);
            let is_open = learner.propagate(budget)?;
            incumbent.note_bound(&learner, budget);
            self.search = is_open.then(|| CoreSearch::new(learner)).flatten();
            self.is_spent = self.search.is_none();
            return Ok(false);
        };
        let (end, mut least) = (budget.work() + turn_of(&search.learner), None);
        incumbent.catch_up(&mut search.learner);
        while budget.work() < end && !self.is_spent && !incumbent.is_over {
            if !search.is_under_way || search.learner.store().level() == 0 {
                search.learner.import(budget)?;
                least = Some(search.harden(incumbent, budget)?);
                self.marked = self.marked.or(least);
                search.assume();
            }
            let answer = search.learner.work_for(&search.assumed, end.saturating_sub(budget.work()), budget)?;
            search.is_under_way = answer == Answer::Undecided;
            if answer == Answer::Solution {
                incumbent.take(&search.learner, budget)?;
                incumbent.catch_up(&mut search.learner);
                // With every term at its least, the cost is higher only if the terms are not all of it.
                self.is_spent = !search.widen();
            } else if answer == Answer::Refuted {
                let core = search.learner.core(&search.assumed);
                let core = search.shrink(core, budget)?;
                if !core.is_empty() {
                    search.reformulate(&core, incumbent, budget)?;
                }
            }
            incumbent.note_bound(&search.learner, budget);
        }
        if !search.is_under_way {
            least = Some(search.harden(incumbent, budget)?);
            incumbent.note_bound(&search.learner, budget);
        }
        search.learner.share_bounds();
        let gap = |least: i64| incumbent.cost().map_or(least.unsigned_abs(), |cost| cost.abs_diff(least)) as f64;
        let has_risen = least
            .zip(self.marked)
            .is_some_and(|(now, then)| now > then && now.abs_diff(then) as f64 >= LEAST_GAIN * gap(now));
        self.marked = if has_risen { least } else { self.marked };
        // Behind another strategy's bound, it must at least be as near to that as that is to the best solution.
        let is_near = least.zip(budget.least_cost).is_some_and(|(own, best)| best.abs_diff(own) as f64 <= gap(best));
        Ok(has_risen && is_near)
    }
}
