//! The depth-first search that a trace records. It splits as the plain search does, and propagates
//! on the store that keeps reasons.

use super::names::Names;
use super::steps::{Author, Facts, Scribe, meaning, restrict};
use super::{Cut, Derivation, Node, StepKind, Trace};
use crate::engine::{Budget, Halt, Network, Order, Propagators, Stopped};
use crate::model::tape::{Origin, Tape};
use crate::search::{Brancher, Choice, Cursor, Start};
use crate::sort;
use crate::store::{Atom, Domains, Explained, IntSet, Literal, Past, Var, VarId, Why};

const ENTRIES_BETWEEN_CHECKS: usize = 512;

/// The branches of a node that are still to be explored.
struct Frame {
    node: usize,
    choice: Choice,
    /// Whether `choice` is what is left of the node's split.
    is_resumed: bool,
    cursor: Cursor,
    /// The scribe's mark at the end of the node.
    mark: usize,
}

struct Tracer<'a> {
    network: &'a Network,
    store: Explained,
    propagators: Box<dyn Propagators>,
    brancher: Brancher,
    scribe: Scribe,
    nodes: Vec<Node>,
    frames: Vec<Frame>,
    /// What the objective asks of every further solution.
    bound: Atom,
    most_facts: usize,
    /// Whether a node was left unfinished for want of room.
    is_full: bool,
    /// Whether the store has changes that no step tells of.
    is_ahead: bool,
}

/// Traces the search from `start`, through about `most_facts` premises and conclusions.
#[inline]
pub(crate) fn record(tape: &Tape, start: &Start, most_facts: usize, budget: &mut Budget) -> Result<Trace, Stopped> {
    let network = &*start.network;
    let names = Names::new(tape, network, &start.alarm).ok_or(Stopped)?;
    let agenda = network.slots.full_agenda(&network.initial.cells);
    // As `solve` and `solutions` order the variables that no statement names.
    let leftover = if network.objective.is_some() { Order::DomWdeg } else { Order::FirstFail };
    let mut tracer = Tracer {
        network,
        store: Explained::new(&network.initial, &network.slots.watches, agenda, true),
        propagators: start.fork()?,
        brancher: Brancher::new(network, leftover, start.seed),
        scribe: Scribe::new(names, network),
        nodes: Vec::new(),
        frames: Vec::new(),
        bound: network.objective.map_or(Atom::TRUE, |objective| objective.defined),
        most_facts,
        is_full: false,
        is_ahead: false,
    };
    tracer.store.alarm.clone_from(&start.alarm);
    let cut = tracer.explore(&start.assumptions, budget).err();
    let statements = number_statements(tape, &mut tracer.nodes);
    Ok(Trace {
        model: tape.source.name,
        variables: tracer.scribe.names.variables,
        nodes: tracer.nodes,
        statements,
        cut,
    })
}

impl Trace {
    /// The trace of a run that a limit stopped before it could begin.
    #[inline]
    pub(crate) fn stopped(tape: &Tape) -> Self {
        let (variables, nodes, statements) = Default::default();
        Self { model: tape.source.name, variables, nodes, statements, cut: Some(Cut::Stopped) }
    }
}

/// Replaces the instance in each step by a position in the list that it gives.
#[inline]
fn number_statements(tape: &Tape, nodes: &mut [Node]) -> Vec<Origin> {
    let instances = nodes.iter().flat_map(|node| &node.steps).filter_map(|step| step.statement);
    let origins = tape.origins(instances.map(|instance| instance as u32));
    for step in nodes.iter_mut().flat_map(|node| &mut node.steps) {
        step.statement =
            step.statement.and_then(|instance| origins.binary_search_by_key(&instance, |entry| entry.0 as usize).ok());
    }
    origins.into_iter().map(|entry| entry.1).collect()
}

impl Tracer<'_> {
    #[inline]
    fn explore(&mut self, assumptions: &[Atom], budget: &mut Budget) -> Result<(), Cut> {
        self.admit(budget)?;
        let assumed = Author::new(StepKind::Assumption, None);
        let is_open = assumptions.iter().all(|&atom| self.impose(assumed.clone(), atom));
        self.derive(None, "root".to_owned(), is_open, (VarId::ZERO, Cursor::default()), budget)?;
        while let Some(frame) = self.frames.pop() {
            self.admit(budget)?;
            let Frame { node, choice, cursor, .. } = frame;
            self.store.backtrack(self.nodes[node].depth);
            self.scribe.rewind(frame.mark);
            let is_last = frame.is_resumed && matches!(choice, Choice::Either(_));
            if !is_last && let Some(rest) = choice.rest(&self.store) {
                self.frames.push(Frame { choice: rest, is_resumed: true, ..frame });
            }
            self.store.decide(Literal::TRUE);
            let (x, allowed) = (choice.var(), self.allowed_by(choice));
            let branch = if allowed.is_empty() { "no value".to_owned() } else { self.scribe.names.fact(x, &allowed) };
            let author = Author::new(StepKind::Split, cursor.statement(self.network));
            let is_open = self.keep(author, x, allowed);
            self.derive(Some(node), branch, is_open, (x, cursor), budget)?;
        }
        Ok(())
    }

    /// Makes sure that there may be another node.
    #[inline]
    fn admit(&mut self, budget: &mut Budget) -> Result<(), Cut> {
        if self.scribe.facts > self.most_facts {
            return Err(Cut::Facts(self.most_facts));
        }
        let limit = budget.node_limit.filter(|&limit| budget.nodes >= limit);
        budget.enter_node().map_err(|_| limit.map_or(Cut::Stopped, Cut::Nodes))
    }

    /// The values that the first branch of `choice` allows, in the form that reads best.
    #[inline]
    fn allowed_by(&self, choice: Choice) -> IntSet {
        let allowed = match choice {
            Choice::Either(atom) => atom.accepted(),
            Choice::Values(x, value) => x.eq(value).accepted(),
            Choice::Rule(x, rule, branch) => {
                rule(&x.domain(&self.store), branch).unwrap_or_default().map(|value| x.inner(value))
            }
        };
        let domain = Var::from(choice.var()).domain(&self.store);
        let (kept, gone) = (domain.intersection(&allowed), domain.intersection(&allowed.complement()));
        match (kept.len(), gone.len()) {
            (0 | 1, _) => kept,
            (_, 1) => gone.complement(),
            _ => allowed,
        }
    }

    #[inline]
    fn impose(&mut self, author: Author, atom: Atom) -> bool {
        self.store.is_true(atom) || self.keep(author, atom.var, atom.accepted())
    }

    /// Narrows `x` to `allowed` for no reason but its author's; false if that leaves no value.
    #[inline]
    fn keep(&mut self, author: Author, x: VarId, allowed: IntSet) -> bool {
        let domain = Var::from(x).domain(&self.store);
        let kept = domain.intersection(&allowed);
        self.store.begin(u32::MAX);
        let is_open = !kept.is_empty() && Var::from(x).keep(&mut self.store, &kept, |_| {}).is_ok();
        if is_open {
            self.scribe.conclude(author, Facts::new(), x, allowed);
        } else {
            self.scribe.refuse(author, x, &domain, &allowed);
        }
        is_open
    }

    /// Propagates the node that has just been entered by splitting a variable at a cursor, and records it.
    #[inline]
    fn derive(
        &mut self,
        parent: Option<usize>,
        branch: String,
        is_open: bool,
        (split, mut cursor): (VarId, Cursor),
        budget: &mut Budget,
    ) -> Result<(), Cut> {
        let objective = self.network.objective;
        let is_open =
            is_open && self.impose(Author::new(StepKind::Bound, Some(self.network.glossary.objective)), self.bound);
        let result = if is_open { self.propagate(split, budget) } else { Err(Halt::Failed(None)) };
        let choice = result.ok().and_then(|()| self.brancher.choose(self.network, &self.store, &mut cursor));
        let derivation = match (result, choice) {
            (Ok(()), None) => Derivation::Successful,
            (Ok(()), Some(_)) => Derivation::Stabilizing,
            (Err(Halt::Failed(_)), _) => Derivation::Failed,
            (Err(Halt::Stopped), _) => Derivation::Unfinished,
        };
        budget.failures += u64::from(derivation == Derivation::Failed);
        let objective = objective.filter(|_| derivation == Derivation::Successful).map(|objective| {
            let cost = objective.cost.lo(&self.store);
            self.bound = objective.cost.le(cost - 1);
            objective.signed(cost)
        });
        let (node, mark, depth) = (self.nodes.len(), self.scribe.mark(), self.store.level());
        self.frames.extend(choice.map(|choice| Frame { node, choice, is_resumed: false, cursor, mark }));
        let (steps, narrowed) = (self.scribe.take_steps(), self.narrowed());
        self.nodes.push(Node { parent, depth, branch, steps, derivation, objective, narrowed });
        match derivation {
            Derivation::Unfinished if self.is_full => Err(Cut::Facts(self.most_facts)),
            Derivation::Unfinished => Err(Cut::Stopped),
            _ => Ok(()),
        }
    }

    /// The store's domains of the variables that the current level has changed. Where the store
    /// is ahead of the last step, they are that step's.
    #[inline]
    fn narrowed(&self) -> Vec<(usize, super::Values)> {
        let store = &self.store;
        let entries = store.level().checked_sub(1).map_or(store.trail(), |level| store.above(level));
        let mut changed: Vec<VarId> = entries.iter().map(|entry| meaning(store, entry.literal()).0).collect();
        sort::unstable(&mut changed);
        changed.dedup();
        let mut narrowed = Vec::new();
        for x in changed {
            let domain = if self.is_ahead { self.scribe.domain(x).clone() } else { Var::from(x).domain(store) };
            narrowed.extend(self.scribe.names.seen(x, &domain));
        }
        narrowed
    }

    /// Runs the propagators, and writes down what they did.
    #[inline]
    fn propagate(&mut self, split: VarId, budget: &mut Budget) -> Result<(), Halt> {
        let first = self.store.trail().len();
        self.store.open_journal(self.most_facts.saturating_sub(self.scribe.facts));
        let result = self.propagators.run_explained(&mut self.store, &self.network.slots, budget);
        self.is_full = result == Err(Halt::Stopped) && self.store.is_journal_full();
        self.is_ahead = self.is_full;
        let mut remarks = self.store.close_journal().into_iter().peekable();
        if self.store.is_abandoned {
            (self.is_full, self.is_ahead) = (false, true);
            return Err(Halt::Stopped);
        }
        let (mut position, end) = (first, self.store.trail().len());
        for step in 1_usize.. {
            // Writing a step takes far longer than making it.
            if step.is_multiple_of(ENTRIES_BETWEEN_CHECKS) && budget.check().is_err() {
                (self.is_full, self.is_ahead) = (false, true);
                return Err(Halt::Stopped);
            } else if position < end && self.scribe.facts > self.most_facts {
                // Reasons that are only worked out now can be far longer than the trail.
                (self.is_full, self.is_ahead) = (true, true);
                return Err(Halt::Stopped);
            } else if let Some((_, propagator, remark)) =
                remarks.next_if(|remark| remark.0 <= position || position == end)
            {
                self.scribe.hear(propagator, remark);
            } else if position < end {
                self.write_entry(position);
                position += 1;
            } else {
                break;
            }
        }
        if let Err(Halt::Failed(propagator)) = result {
            self.brancher.blame(propagator, split);
            let premises = self.premises(None);
            self.scribe.fail(self.scribe.author(self.network, propagator), &self.facts(premises));
        }
        result
    }

    #[inline]
    fn write_entry(&mut self, position: usize) {
        let entry = self.store.trail()[position];
        let (x, mut allowed) = meaning(&self.store, entry.literal());
        if !self.scribe.would_narrow(x, &allowed) {
            return;
        }
        let mut premises = self.premises(Some(position));
        // The store turns the removal of a least value into a bound, which the old bound helps to explain.
        if let Some(old) = premises.pop_if(|last| last.side == entry.side && last.bound == entry.old) {
            allowed = allowed.union(&meaning(&self.store, old).1.complement());
        }
        let author = self.scribe.author(self.network, entry.cause.propagator());
        self.scribe.conclude(author, self.facts(premises), x, allowed);
    }

    /// The reason for the entry at `position`, or else for the failure.
    #[inline]
    fn premises(&mut self, position: Option<usize>) -> Vec<Literal> {
        let (propagators, slots) = (&mut self.propagators, &self.network.slots.slots);
        let explainer = &mut |id: u32, atom: Atom, hint: u32, why: &mut Why<'_, Past<'_>>| {
            propagators.explain(slots[id as usize], atom, hint, why);
        };
        let (store, mut atoms, mut literals) = (&self.store, Vec::new(), Vec::new());
        match position {
            Some(at) => store.reason(at, store.trail()[at].literal(), explainer, &mut atoms, &mut literals),
            None => store.conflict(explainer, &mut atoms, &mut literals),
        }
        literals
    }

    /// What `literals` say that the declarations do not.
    #[inline]
    fn facts(&self, literals: Vec<Literal>) -> Facts {
        let mut facts = Facts::new();
        for literal in literals.into_iter().filter(|&literal| !self.store.holds_at_root(literal)) {
            restrict(&mut facts, meaning(&self.store, literal));
        }
        facts
    }
}
