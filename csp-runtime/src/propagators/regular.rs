//! A word that an automaton accepts, on the graph of its states at each position (Pesant).

use std::sync::Arc;

use crate::domain::{Atom, Bits, Cell, Domains, Events, IntSet, Store, Var, Why, full_words};
use crate::schedule::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::sort;

/// From a state, by a value, to a state.
pub(crate) type Transition = (i128, i64, i128);

#[derive(Clone, Copy, Debug)]
struct Edge {
    from: usize,
    /// The position of its value in the alphabet.
    letter: usize,
    to: usize,
}

/// An automaton, which need not be deterministic, with its states numbered. The start is state 0.
#[derive(Debug)]
struct Machine {
    accepting: Vec<bool>,
    edges: Vec<Edge>,
    letters: Vec<i64>,
    alphabet: IntSet,
}

/// Domain consistent, unless a variable comes twice.
#[derive(Clone, Debug)]
pub struct Regular {
    xs: Box<[Var]>,
    machine: Arc<Machine>,
    /// Whether the domains have been cut to the alphabet. Then for each position, words with a bit
    /// for each edge that may be on an accepting path.
    state: Cell,
    /// Room for the states that the start leads to, at each position.
    reached: Box<[bool]>,
    /// Room for the states that lead to acceptance, at two positions.
    useful: [Box<[bool]>; 2],
    /// Room for a flag for each letter.
    letters: Box<[bool]>,
}

impl Regular {
    /// `cells` makes reversible words.
    pub(crate) fn new(
        xs: &[Var],
        start: i128,
        accepting: &[i128],
        transitions: &[Transition],
        cells: impl FnOnce(Vec<u64>) -> Cell,
    ) -> Self {
        let alphabet: IntSet = transitions.iter().map(|transition| transition.1).collect();
        let letters: Vec<i64> = alphabet.iter().collect();
        let mut names = vec![start];
        for &(from, _, to) in transitions {
            names.push(from);
            names.push(to);
        }
        sort::unstable(&mut names);
        names.dedup();
        // States are numbered as they are met, so the start is 0.
        let (mut numbers, mut next) = (vec![usize::MAX; names.len()], 0);
        let mut number = |state| {
            let number = &mut numbers[names.partition_point(|&name| name < state)];
            if *number == usize::MAX {
                (*number, next) = (next, next + 1);
            }
            *number
        };
        number(start);
        let edge = |&(from, value, to): &Transition| Edge {
            from: number(from),
            letter: letters.partition_point(|&letter| letter < value),
            to: number(to),
        };
        let edges: Vec<Edge> = transitions.iter().map(edge).collect();
        let states = vec![false; numbers.len()];
        let mut is_accepting = states.clone();
        accepting
            .iter()
            .filter_map(|state| names.binary_search(state).ok())
            .for_each(|at| is_accepting[numbers[at]] = true);
        Self {
            xs: xs.into(),
            state: cells(std::iter::once(0).chain(xs.iter().flat_map(|_| full_words(edges.len()))).collect()),
            reached: states.repeat(xs.len() + 1).into(),
            useful: [states.clone().into(), states.into()],
            letters: vec![false; letters.len()].into(),
            machine: Arc::new(Machine { accepting: is_accepting, edges, letters, alphabet }),
        }
    }

    /// Names enough missing values to cut every accepting path; with `through`, every one that has
    /// that value at that position. A missing value is named only if a path could be finished after it.
    fn blame_cut<D: Domains>(&self, why: &mut Why<'_, D>, through: Option<(usize, i64)>) {
        let Machine { accepting, edges, letters, .. } = &*self.machine;
        let (domains, states) = (why.domains(), accepting.len());
        let forced = |position| through.filter(|through| through.0 == position).map(|through| through.1);
        let is_left = |position: usize, edge: &Edge| match forced(position) {
            Some(value) => letters[edge.letter] == value,
            None => self.xs[position].contains(domains, letters[edge.letter]),
        };
        let mut useful = vec![false; states * self.xs.len()];
        useful.extend(accepting);
        for position in (0..self.xs.len()).rev() {
            for edge in edges {
                useful[position * states + edge.from] |=
                    useful[(position + 1) * states + edge.to] && is_left(position, edge);
            }
        }
        let (mut reached, mut next, mut cut) = (vec![false; states], vec![false; states], vec![false; letters.len()]);
        reached[0] = true;
        for (position, &x) in self.xs.iter().enumerate() {
            let leaving = || edges.iter().filter(|edge| reached[edge.from]);
            if let Some(value) = forced(position) {
                cut.iter_mut().zip(letters).for_each(|(cut, &letter)| *cut = letter != value);
            } else {
                cut.fill(false);
                leaving().for_each(|edge| cut[edge.letter] |= useful[(position + 1) * states + edge.to]);
                why.atoms(letters.iter().zip(&cut).filter(|letter| *letter.1).map(|(&value, _)| x.ne(value)));
            }
            next.fill(false);
            leaving().filter(|edge| !cut[edge.letter]).for_each(|edge| next[edge.to] = true);
            std::mem::swap(&mut reached, &mut next);
        }
    }
}

impl Machine {
    /// Keeps those of the edges at `position` that `keep` accepts.
    #[inline]
    fn retain(&self, store: &mut impl Store, state: Cell, position: usize, mut keep: impl FnMut(Edge) -> bool) {
        let first = state.plus(1 + position * self.edges.len().div_ceil(64));
        for (word, edges) in self.edges.chunks(64).enumerate() {
            let old = store.cell(first.plus(word));
            let new = Bits(old).fold(0, |new, bit| new | u64::from(keep(edges[bit as usize])) << bit);
            if new != old {
                store.set_cell(first.plus(word), new);
            }
        }
    }
}

impl Propagator for Regular {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let (machine, states) = (&*self.machine, self.machine.accepting.len());
        if store.cell(self.state) == 0 {
            self.xs.iter().try_for_each(|x| x.keep(store, &machine.alphabet, |_| {}))?;
            store.set_cell(self.state, 1);
        }
        self.reached.fill(false);
        self.reached[0] = true;
        for (position, x) in self.xs.iter().enumerate() {
            self.letters
                .iter_mut()
                .zip(&machine.letters)
                .for_each(|(is_left, &value)| *is_left = x.contains(store, value));
            let (before, after) = self.reached[position * states..].split_at_mut(states);
            machine.retain(store, self.state, position, |edge| {
                let is_live = before[edge.from] & self.letters[edge.letter];
                after[edge.to] |= is_live;
                is_live
            });
        }
        let last = &self.reached[self.xs.len() * states..];
        if !last.iter().zip(&machine.accepting).any(|(&reached, &accepts)| reached && accepts) {
            return store.fail(|why| self.blame_cut(why, None));
        }
        let [before, after] = &mut self.useful;
        after.copy_from_slice(&machine.accepting);
        for (position, x) in self.xs.iter().enumerate().rev() {
            before.fill(false);
            self.letters.fill(false);
            machine.retain(store, self.state, position, |edge| {
                before[edge.from] |= after[edge.to];
                self.letters[edge.letter] |= after[edge.to];
                after[edge.to]
            });
            for (&value, _) in machine.letters.iter().zip(&self.letters).filter(|letter| !letter.1) {
                x.remove(store, value, |why| why.defer(position as u32))?;
            }
            std::mem::swap(before, after);
        }
        Ok(Status::Stable)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let Machine { accepting, edges, letters, .. } = &*self.machine;
        let mut reached = vec![0];
        for x in &self.xs {
            let is_taken =
                |edge: &&Edge| letters[edge.letter] == x.lo(domains) && reached.binary_search(&edge.from).is_ok();
            reached = edges.iter().filter(is_taken).map(|edge| edge.to).collect();
            sort::unstable(&mut reached);
        }
        reached.iter().any(|&state| accepting[state])
    }

    fn explain<D: Domains>(&self, atom: Atom, position: u32, why: &mut Why<'_, D>) {
        self.blame_cut(why, Some((position as usize, self.xs[position as usize].outer(atom.value))));
    }
}
