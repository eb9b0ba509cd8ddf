//! Reified clauses of two Booleans. They are posted last, for a count may make do without them.

use super::post_kernel;
use crate::constraints::booleans::Booleans;
use crate::constraints::kernel::WordLiteral;
use crate::engine::Lowering;
use crate::store::VarId;

/// `truth == any(inputs)`.
#[derive(Clone, Copy)]
struct Gate {
    inputs: [WordLiteral; 2],
    truth: WordLiteral,
    origin: u32,
    /// How often counts mention the truth.
    counts: u32,
}

/// For each position, that the members of both lists hold; or if they `are_negated`, that not both do.
pub struct Conjunctions {
    pub firsts: Booleans,
    pub seconds: Booleans,
    pub are_negated: bool,
}

#[derive(Default)]
pub struct Gates {
    /// `None` for one that is no longer needed.
    all: Vec<Option<Gate>>,
    /// For each variable up to the last truth, 0 or one more than the position of its gate.
    of: Vec<u32>,
}

/// Puts off `truth == any(inputs)`, if that is a gate.
pub fn defer(network: &mut Lowering, inputs: &[WordLiteral], truth: WordLiteral) -> Option<()> {
    let inputs: [WordLiteral; 2] = inputs.try_into().ok()?;
    [truth, inputs[0], inputs[1]].iter().all(|&literal| Booleans::is_boolean(network, literal)).then_some(())?;
    let (origin, gates) = (network.origin, network.caches.get::<Gates>());
    gates.all.push(Some(Gate { inputs, truth, origin, counts: 0 }));
    gates.of.resize(gates.of.len().max(truth.var.index() + 1), 0);
    gates.of[truth.var.index()] = gates.all.len() as u32;
    Some(())
}

impl Gates {
    fn gate(&mut self, truth: VarId) -> Option<&mut Option<Gate>> {
        self.all.get_mut((*self.of.get(truth.index())? as usize).wrapping_sub(1))
    }

    pub fn is_truth(&mut self, x: VarId) -> bool {
        self.gate(x).is_some()
    }

    pub fn inputs(&self) -> impl Iterator<Item = VarId> {
        self.all.iter().flatten().flat_map(|gate| gate.inputs.map(|input| input.var))
    }

    /// Notes that a count mentions `x`; false if that is the truth of no gate.
    pub fn note_count(&mut self, x: VarId) -> bool {
        self.gate(x).and_then(Option::as_mut).map(|gate| gate.counts += 1).is_some()
    }

    /// If one count is all that reads `literals`, and they are conjunctions or else all their opposites, gives those. The
    /// gates and their truths are then of no more use.
    pub fn absorb(
        &mut self,
        network: &mut Lowering,
        literals: &[WordLiteral],
        is_read: &dyn Fn(VarId) -> bool,
    ) -> Option<Conjunctions> {
        let (mut lists, mut are_negated) = ([Vec::new(), Vec::new()], None);
        for &literal in literals {
            let (gate, (lo, hi)) = ((*self.gate(literal.var)?)?, network.initial.bounds[literal.var.index()]);
            let is_negated = literal.mask % 4 == gate.truth.mask % 4;
            let is_alike =
                Booleans::is_boolean(network, literal) && *are_negated.get_or_insert(is_negated) == is_negated;
            (is_alike && gate.counts == 1 && lo < hi && !is_read(literal.var)).then_some(())?;
            // A clause may have its literals in any order, and lists in a row are the quickest to read.
            let [a, b] = gate.inputs;
            lists[0].push(!if a.var < b.var { a } else { b });
            lists[1].push(!if a.var < b.var { b } else { a });
        }
        let (firsts, seconds) = (Booleans::new(network, &lists[0])?, Booleans::new(network, &lists[1])?);
        for literal in literals {
            *self.gate(literal.var)? = None;
            network.discard(literal.var);
        }
        Some(Conjunctions { firsts, seconds, are_negated: are_negated == Some(true) })
    }

    /// Posts those that are left.
    pub fn post(self, network: &mut Lowering) {
        for Gate { inputs, truth, origin, .. } in self.all.into_iter().flatten() {
            network.origin = origin;
            post_kernel(network, inputs.into(), truth);
            network.mark_defined(truth.var);
        }
    }
}
