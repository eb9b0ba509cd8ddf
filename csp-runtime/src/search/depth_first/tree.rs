//! Depth-first search, without recursion, that can be resumed after each solution.

use std::sync::Arc;

use crate::engine::{Budget, Halt, Network, Order, Propagators, Stopped};
use crate::search::{Assignment, Brancher, Choice, Cursor, Start};
use crate::store::{Atom, Plain, Store, VarId};

/// The branches of a node that are still to be explored. Each has a saved level in the store.
#[derive(Clone, Copy)]
struct Frame {
    rest: Rest,
    cursor: Cursor,
    depth: u32,
}

#[derive(Clone, Copy)]
enum Rest {
    Choice(Choice),
    /// One branch, which keeps these bits of a word.
    Bits(VarId, u64),
    /// One branch, which takes the least value from a wide variable.
    AboveLeast(VarId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The store holds a node that has not been propagated.
    Entered,
    /// The store holds a node that is done with.
    Left,
}

/// A search in progress.
#[derive(Clone)]
pub struct Dfs {
    pub(super) network: Arc<Network>,
    pub(super) store: Plain,
    pub(super) propagators: Box<dyn Propagators>,
    pub(super) brancher: Brancher,
    frames: Vec<Frame>,
    cursor: Cursor,
    /// How many splits lead to the current node.
    depth: u32,
    state: State,
    pub(super) last_split: VarId,
    /// An atom that every further solution must satisfy.
    pub(crate) bound: Option<Atom>,
    /// When counting, an entry for each node above that multiplied variables out: how many frames
    /// it had, and how many assignments each solution below it stands for (`None` if too many).
    pub(super) weights: Vec<(usize, Option<u128>)>,
    /// Room for the variables that one node multiplies out.
    pub(super) free: Vec<VarId>,
}

impl Dfs {
    /// A search at the root. `leftover` orders the variables that no `search` statement names.
    pub(crate) fn new(start: &Start, leftover: Order) -> Result<Self, Stopped> {
        start.check()?;
        Self::in_store(start, leftover, start.network.plain_store())
    }

    /// A search at the root in a store of words alone, if propagating `start` leaves every domain that narrow.
    pub(super) fn in_words(start: &Start, leftover: Order, budget: &mut Budget) -> Result<Option<Self>, Stopped> {
        let store = Self::new(start, Order::InputOrder)?.root(budget)?.and_then(|root| start.network.word_store(root));
        store.map(|store| Self::in_store(start, leftover, store)).transpose()
    }

    fn in_store(start: &Start, leftover: Order, mut store: Plain) -> Result<Self, Stopped> {
        let network = Arc::clone(&start.network);
        store.alarm.clone_from(&start.alarm);
        let open = !network.failed && start.assumptions.iter().all(|&atom| store.assert(atom, |_| {}).is_ok());
        Ok(Self {
            store,
            propagators: start.fork()?,
            brancher: Brancher::new(&network, leftover, start.seed),
            frames: Vec::new(),
            cursor: Cursor::default(),
            depth: 0,
            state: if open { State::Entered } else { State::Left },
            last_split: VarId::ZERO,
            bound: None,
            weights: Vec::new(),
            free: Vec::new(),
            network,
        })
    }

    /// Propagates the root, and gives its domains unless it fails.
    pub(crate) fn root(&mut self, budget: &mut Budget) -> Result<Option<&Plain>, Stopped> {
        Ok((self.state == State::Entered && self.propagate(budget)?).then_some(&self.store))
    }

    /// The domains at the current node.
    pub(crate) fn domains(&self) -> &Plain {
        &self.store
    }

    /// The part of the tree that is left, if each split halves it.
    pub(crate) fn unexplored(&self) -> f64 {
        let depths = self.frames.iter().map(|frame| frame.depth + 1).chain([self.depth]);
        depths.take_while(|&depth| depth < 64).map(|depth| 1.0 / (1_u64 << depth) as f64).sum()
    }

    /// Reads the solution that [`Self::next`] stopped at.
    #[inline]
    pub(crate) fn read(&self, assignment: &mut Assignment) {
        assignment.read(&self.network, &self.store);
    }

    /// Goes on to the next solution; false if there is none.
    pub(crate) fn next(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        self.step::<false>(budget)
    }

    /// The depth of each branch that is still to be explored, and then of the current node.
    pub(super) fn position(&self) -> Vec<u32> {
        self.frames.iter().map(|frame| frame.depth + 1).chain([self.depth]).collect()
    }

    /// Whether the current node is still to be explored.
    pub(super) fn is_entered(&self) -> bool {
        self.state == State::Entered
    }

    /// Gives the current node up.
    pub(super) fn leave(&mut self) {
        self.state = State::Left;
    }

    /// Counts the remaining solutions, to each of which `step` takes it; `None` if there are too many.
    #[inline]
    pub(crate) fn count(
        &mut self,
        mut step: impl FnMut(&mut Self) -> Result<bool, Stopped>,
    ) -> Result<Option<u128>, Stopped> {
        let mut total: u128 = 0;
        while step(self)? {
            let weight = self.weights.last().map_or(Some(1), |entry| entry.1);
            let Some(sum) = weight.and_then(|weight| total.checked_add(weight)) else { return Ok(None) };
            total = sum;
        }
        Ok(Some(total))
    }

    /// As [`Self::next`]. If it is `COUNTING`, a solution may stand for several.
    #[inline(never)]
    pub(crate) fn step<const COUNTING: bool>(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        loop {
            if self.state == State::Left {
                while COUNTING && self.weights.pop_if(|entry| entry.0 >= self.frames.len()).is_some() {}
                #[cfg(feature = "cluster")]
                if !COUNTING
                    && let Some(best) = budget.relay.as_ref().and_then(|relay| relay.best_cost())
                    && let Some(objective) = self.network.objective
                {
                    self.bound = Some(objective.cost.le(best - 1));
                }
                if !self.backtrack() {
                    return Ok(false);
                }
            }
            budget.enter_node().map_err(|_| Stopped)?;
            // A node that a pause interrupts is entered again.
            if self.state == State::Left || !self.propagate(budget).inspect_err(|_| budget.nodes -= 1)? {
                budget.failures += 1;
                self.state = State::Left;
                continue;
            }
            if let Some((x, bit)) = self.brancher.choose_quickly(&self.store, &mut self.cursor, budget) {
                if !(COUNTING && self.multiply_out(x, self.frames.len())) {
                    self.try_value(x, bit);
                }
                continue;
            }
            let Some(choice) = (if self.brancher.is_done(self.cursor) { None } else { self.choose(budget) }) else {
                self.state = State::Left;
                return Ok(true);
            };
            if !(COUNTING && self.multiply_out(choice.var(), self.frames.len())) {
                self.branch(choice, false);
            }
        }
    }

    #[inline(never)]
    fn choose(&mut self, budget: &mut Budget) -> Option<Choice> {
        budget.charge(self.brancher.cost(self.cursor));
        self.brancher.choose(&self.network, &self.store, &mut self.cursor)
    }

    /// Gives `x` the value at `bit`, or its least if that is 0, and keeps the others for later.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_value(&mut self, x: VarId, bit: u64) {
        self.store.save();
        let (cursor, depth) = (self.cursor, self.depth);
        if bit == 0 {
            self.frames.push(Frame { rest: Rest::AboveLeast(x), cursor, depth });
            self.store.keep_least(x);
        } else {
            self.frames.push(Frame { rest: Rest::Bits(x, self.store.bits(x) ^ bit), cursor, depth });
            self.store.keep_bits(x, bit);
        }
        (self.last_split, self.depth) = (x, depth + 1);
    }

    /// Whether the node reaches a fixpoint.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn propagate(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        let (store, slots) = (&mut self.store, &self.network.slots);
        // Many nodes need no propagator, and those are spared the call.
        let result = if !store.is_settled() && store.settle().is_err() {
            Err(Halt::Failed(None))
        } else if let (agenda, alive) = store.agenda(slots.alive)
            && agenda.is_idle(alive)
        {
            return Ok(true);
        } else {
            self.propagators.run_plain(store, slots, budget)
        };
        match result {
            Ok(()) => Ok(true),
            Err(Halt::Stopped) => Err(Stopped),
            Err(Halt::Failed(propagator)) => {
                self.brancher.blame(propagator, self.last_split);
                Ok(false)
            }
        }
    }

    /// Takes the first branch of `choice`, and keeps the others for later.
    #[inline(never)]
    fn branch(&mut self, choice: Choice, resumed: bool) {
        let is_last = resumed && matches!(choice, Choice::Either(_));
        if !is_last && let Some(rest) = choice.rest(&self.store) {
            self.store.save();
            self.frames.push(Frame { rest: Rest::Choice(rest), cursor: self.cursor, depth: self.depth });
        }
        self.depth += 1;
        self.last_split = choice.var();
        self.state = if choice.apply(&mut self.store).is_ok() { State::Entered } else { State::Left };
    }

    /// Enters the next branch that is still to be explored; false if there is none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn backtrack(&mut self) -> bool {
        if self.frames.is_empty() {
            return false;
        }
        self.store.restore();
        let Some(frame) = self.frames.pop() else { return false };
        (self.cursor, self.depth, self.state) = (frame.cursor, frame.depth, State::Entered);
        match frame.rest {
            Rest::Choice(rest) => self.branch(rest, true),
            Rest::Bits(x, bits) => {
                (self.last_split, self.depth) = (x, frame.depth + 1);
                self.store.keep_bits(x, bits);
            }
            Rest::AboveLeast(x) => {
                (self.last_split, self.depth) = (x, frame.depth + 1);
                self.store.remove_least(x);
            }
        }
        if let Some(bound) = self.bound
            && self.state == State::Entered
            && self.store.assert(bound, |_| {}).is_err()
        {
            self.state = State::Left;
        }
        true
    }
}
