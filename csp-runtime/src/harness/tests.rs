//! The harness notices each kind of fault that it looks for.

use super::{Harness, Promise};
use crate::engine::{Family, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Domains, Events, Store, Var};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Flaw {
    None,
    PrunesTooMuch,
    PrunesTooLittle,
    MissesEvents,
    LeavesEarly,
    ShortReason,
    FalseReason,
}

/// `x <= y`.
#[derive(Clone)]
struct AtMost(Var, Var, Flaw);

impl Propagator for AtMost {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.0, self.1], if self.2 == Flaw::MissesEvents { Events::FIXED } else { Events::BOUNDS });
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self(x, y, flaw) = *self;
        let (lo, hi) = (x.lo(store), y.hi(store));
        x.set_hi(store, hi - i64::from(flaw == Flaw::PrunesTooMuch), |why| match flaw {
            Flaw::ShortReason => {}
            Flaw::FalseReason => why.atom(y.le(hi - 1)),
            _ => why.hi(y),
        })?;
        if flaw != Flaw::PrunesTooLittle {
            y.set_lo(store, lo, |why| why.atom(x.ge(lo)))?;
        }
        Ok(if flaw == Flaw::LeavesEarly { Status::Entailed } else { Status::Stable })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.0.lo(domains) <= self.1.lo(domains)
    }
}

fn check(flaw: Flaw, promise: Promise) {
    Harness::new([2]).may_stall().promise(promise).check_in::<Family<AtMost>, ()>(
        &|_, _| (),
        &|family, builder, goal, xs, ()| Ok(builder.post_in(family, goal, AtMost(xs[0], xs[1], flaw))),
        &|xs, ()| xs[0] <= xs[1],
    );
}

#[test]
fn passes_a_correct_propagator() {
    check(Flaw::None, Promise::Domain);
}

#[test]
fn names_each_flaw() {
    for (flaw, promise, complaint) in [
        (Flaw::PrunesTooMuch, Promise::Checking, "is lost"),
        (Flaw::PrunesTooLittle, Promise::Bounds, "has no support"),
        (Flaw::MissesEvents, Promise::Checking, "no fixpoint"),
        (Flaw::LeavesEarly, Promise::Checking, "is invented"),
        (Flaw::ShortReason, Promise::Checking, "does not imply"),
        (Flaw::FalseReason, Promise::Checking, "is not true"),
    ] {
        let panic = std::panic::catch_unwind(|| check(flaw, promise)).expect_err("the flaw goes unnoticed");
        let message = panic.downcast_ref::<String>().expect("a formatted message");
        assert!(message.contains(complaint), "{flaw:?}: {message}");
    }
}
