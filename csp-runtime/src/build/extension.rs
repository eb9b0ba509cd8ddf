//! Constraints whose solutions are data: `table` and `regular`.

use std::collections::{BTreeMap, BTreeSet};

use super::builder::within_limit;
use super::{Builder, Consistency, Goal};
use crate::data::Fault;
use crate::domain::{Atom, IntSet, Var};
use crate::propagators::regular::{Regular, Transition};
use crate::propagators::table::Table;

impl Builder {
    /// Posts `table(xs, rows)`.
    pub fn table(&mut self, goal: Goal, _: Consistency, xs: &[Var], rows: &[Vec<i128>]) -> Result<Atom, Fault> {
        if let Some((index, row)) = rows.iter().enumerate().find(|(_, row)| row.len() != xs.len()) {
            Fault::same_length(("xs", xs.len()), (&format!("rows[{index}]"), row.len()))?;
        }
        let (xs, rows) = self.projected(xs, rows);
        if xs.is_empty() || rows.is_empty() {
            return Ok(self.literal(goal, Atom::constant(!rows.is_empty())));
        }
        if let (Goal::HOLDS, &[x]) = (goal, &xs[..]) {
            return Ok(self.member(goal, x, &rows.iter().map(|row| row[0]).collect::<IntSet>()));
        }
        let (control, reified) = match goal {
            Goal::Implied(guard) => (guard, false),
            Goal::Reified => (self.boolean(), true),
        };
        let table = Table::new(xs, rows, (control, reified), |words| self.cells(words));
        self.post(Goal::HOLDS, table);
        if !reified {
            return Ok(Atom::TRUE);
        }
        self.mark_definition(control.var);
        Ok(control)
    }

    /// The same table over distinct variables that are not constant, with only the rows that they can form.
    fn projected(&self, xs: &[Var], rows: &[Vec<i128>]) -> (Vec<Var>, Vec<Vec<i64>>) {
        let mut firsts = BTreeMap::new();
        let leaders: Vec<usize> = xs.iter().enumerate().map(|(i, x)| *firsts.entry(x.id()).or_insert(i)).collect();
        let kept: Vec<usize> = (0..xs.len()).filter(|&i| leaders[i] == i && self.value(xs[i]).is_none()).collect();
        let underneath = |row: &[i128], i: usize| {
            let (lo, hi) = self.bounds(xs[i]);
            i64::try_from(row[i]).ok().filter(|value| (lo..=hi).contains(value)).map(|value| xs[i].inner(value))
        };
        let fits = |row: &&Vec<i128>| {
            (0..xs.len()).all(|i| underneath(row, i).is_some_and(|value| underneath(row, leaders[i]) == Some(value)))
        };
        let mut rows: Vec<Vec<i64>> =
            rows.iter().filter(fits).map(|row| kept.iter().map(|&i| row[i] as i64).collect()).collect();
        rows.sort_unstable();
        rows.dedup();
        (kept.iter().map(|&i| xs[i]).collect(), rows)
    }

    /// Posts `regular(xs, automaton)`, for the rows of an [`Automaton`](crate::Automaton).
    pub fn regular(&mut self, goal: Goal, _: Consistency, xs: &[Var], automaton: &[Vec<i128>]) -> Result<Atom, Fault> {
        let (start, accepting, transitions) = match automaton {
            [start, accepting, rest @ ..] if start.len() == 1 && rest.iter().all(|row| row.len() == 3) => {
                (start[0], accepting, rest)
            }
            _ => return Err(Fault::new("the second argument of `regular` must be an `Automaton`")),
        };
        // No variable can take a value beyond the limit.
        let transitions: Vec<_> =
            transitions.iter().filter_map(|row| Some((row[0], within_limit(row[1]).ok()?, row[2]))).collect();
        let regular = Regular::new(xs, start, accepting, &transitions, |words| self.cells(words));
        let truth = self.post(goal, regular);
        // A word over the alphabet that is not accepted is one that the complement accepts.
        if goal == Goal::Reified
            && let Some((accepting, transitions)) = complement(start, accepting, &transitions)
        {
            let alphabet: IntSet = transitions.iter().map(|transition| transition.1).collect();
            let mut premises: Vec<Atom> = xs.iter().map(|&x| self.member(goal, x, &alphabet)).collect();
            premises.push(!truth);
            let guard = self.all(goal, premises);
            let regular = Regular::new(xs, 0, &accepting, &transitions, |words| self.cells(words));
            self.post(Goal::Implied(guard), regular);
        }
        Ok(truth)
    }
}

/// The most transitions that the complement of an automaton may have.
const LARGEST_COMPLEMENT: usize = 1 << 14;

/// The accepting states and the transitions, from state 0, of an automaton for the other words over
/// the same values. Each of its states is a set of the given one's.
fn complement(start: i128, accepting: &[i128], transitions: &[Transition]) -> Option<(Vec<i128>, Vec<Transition>)> {
    let mut targets: BTreeMap<(i128, i64), Vec<i128>> = BTreeMap::new();
    transitions.iter().for_each(|&(from, value, to)| targets.entry((from, value)).or_default().push(to));
    let alphabet: BTreeSet<i64> = transitions.iter().map(|transition| transition.1).collect();
    let accepting: BTreeSet<i128> = accepting.iter().copied().collect();
    let first = BTreeSet::from([start]);
    let (mut numbers, mut pending) = (BTreeMap::from([(first.clone(), 0)]), vec![(first, 0)]);
    let (mut rejecting, mut steps) = (Vec::new(), Vec::new());
    while let Some((states, from)) = pending.pop() {
        if numbers.len() * alphabet.len() > LARGEST_COMPLEMENT {
            return None;
        }
        rejecting.extend(states.is_disjoint(&accepting).then_some(from));
        for &value in &alphabet {
            let next = states.iter().filter_map(|&state| targets.get(&(state, value))).flatten().copied().collect();
            let fresh = numbers.len() as i128;
            let to = *numbers.entry(next).or_insert_with_key(|next| {
                pending.push((next.clone(), fresh));
                fresh
            });
            steps.push((from, value, to));
        }
    }
    Some((rejecting, steps))
}
