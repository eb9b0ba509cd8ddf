//! By domain: every value is part of a matching of all the variables (Régin).

use super::matching::Matching;
use super::words::Words;
use crate::constraints::kernel::common_base;
use crate::engine::{Lowering, Priority, Propagation, Propagator, Subscriptions};
use crate::store::{DeclaredBounds, Domains, Events, Store, Var};

/// Domain consistency.
#[derive(Clone, Debug)]
pub struct ByDomain {
    xs: Box<[Var]>,
    algorithm: Algorithm,
}

#[derive(Clone, Debug)]
enum Algorithm {
    Words(Words),
    General(Box<Matching>),
}

impl ByDomain {
    pub(crate) fn new(network: &Lowering, xs: &[Var]) -> Self {
        let (lo, hi) = network.hull(xs);
        let algorithm = if hi.abs_diff(lo) < 64 {
            Algorithm::Words(Words::new(xs.len(), lo, common_base(network, xs) == Some(lo)))
        } else {
            Algorithm::General(Box::new(Matching::new(xs.len())))
        };
        Self { xs: xs.into(), algorithm }
    }
}

/// With fewer open variables than this, removing the values of the fixed ones is all there is to do.
pub(super) const FEWEST_OPEN: usize = 3;

impl Propagator for ByDomain {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, Events::DOMAIN);
    }

    #[inline(never)]
    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        match &mut self.algorithm {
            Algorithm::Words(words) => words.narrow(store, &self.xs),
            Algorithm::General(matching) => matching.narrow(store, &self.xs),
        }
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        super::all_differ(&self.xs, domains)
    }

    /// It only repeats what the propagator by value demands.
    fn is_entailed<D: Domains>(&self, _: &D) -> bool {
        true
    }
}

/// [`ByDomain`] on so few variables that it runs among the cheap propagators.
#[derive(Clone, Debug)]
pub struct Short(pub(crate) ByDomain);

impl Short {
    /// On a longer list a run costs too much to be made before the cheap propagators are done.
    pub(crate) const LONGEST: usize = 10;
}

impl Propagator for Short {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.subscribe(on);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        self.0.propagate(store)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.0.holds(domains)
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        self.0.is_entailed(domains)
    }
}
