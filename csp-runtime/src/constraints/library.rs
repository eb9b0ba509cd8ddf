//! The families that every model has, and the dispatch over them and a model's own.

use std::any::Any;
use std::mem::ManuallyDrop;

use super::kernel::OnWords;
use super::*;
use crate::engine::{
    Budget, Engine, Families, Family, Halt, Network, Precedences, Priority, Propagation, Propagator, Propagators, Slot,
    Slots, Stocked, Subscriptions, Visitor, fixpoint,
};
use crate::store::{Alarm, Atom, Domains, Explained, Past, Plain, Store, Why};

/// How many propagators are copied between two looks at the clock: some tenths of a millisecond.
const COPIES_BETWEEN_CHECKS: usize = 1024;

/// Runs the instance of one family that has this index.
type Runner<S> = fn(&mut S, &mut Library, u32) -> Propagation;

macro_rules! library {
    ($($name:ident: $propagator:ty,)*) => {
        #[allow(non_camel_case_types)]
        enum Position { $($name,)* }

        /// A family for each propagator of the runtime.
        ///
        /// Cloning and dropping are written out, as the derived code would be compiled again in every user's crate.
        pub struct Library { $($name: ManuallyDrop<Family<$propagator>>,)* }

        impl Clone for Library {
            #[inline(never)]
            fn clone(&self) -> Self {
                let mut copy = Self::empty();
                copy.fill_from(self, Alarm::NEVER).expect("no alarm is set");
                copy
            }
        }

        impl Library {
            #[inline(never)]
            pub(crate) fn empty() -> Self {
                Self::new(0)
            }

            /// For each family, a function that runs one of its instances.
            const fn runners<S: Store>() -> [Runner<S>; Self::COUNT as usize] {
                [$(|store, library, index| library.$name.instances[index as usize].propagate(store),)*]
            }

            /// Adds a copy of each propagator of `other`, unless the alarm rings first.
            #[inline(never)]
            fn fill_from(&mut self, other: &Self, alarm: &Alarm) -> Option<()> {
                $(if !other.$name.instances.is_empty() {
                    copy_instances(&mut self.$name.instances, &other.$name.instances, alarm)?;
                })*
                Some(())
            }
        }

        impl Drop for Library {
            #[inline(never)]
            fn drop(&mut self) {
                $(if self.$name.instances.capacity() > 0 {
                    self.$name.instances = Vec::new();
                })*
            }
        }

        impl Families for Library {
            const COUNT: u32 = [$(Position::$name,)*].len() as u32;

            fn new(first: u32) -> Self {
                Self { $($name: ManuallyDrop::new(Family::new(first + Position::$name as u32)),)* }
            }

            #[allow(non_upper_case_globals)]
            fn family(&mut self, family: u32) -> &mut dyn Any {
                $(const $name: u32 = Position::$name as u32;)*
                match family {
                    $($name => &mut *self.$name,)*
                    _ => unreachable!("no such family"),
                }
            }

            #[inline]
            #[allow(non_upper_case_globals)]
            fn visit<V: Visitor>(&mut self, family: u32, index: u32, visitor: V) -> V::Output {
                $(const $name: u32 = Position::$name as u32;)*
                match family {
                    $($name => self.$name.visit(index, visitor),)*
                    _ => unreachable!("no such family"),
                }
            }
        }

        $(impl Stocked for $propagator {
            const FAMILY: u32 = Position::$name as u32;
        })*
    };
}

super::with_propagators!(library);

#[inline(never)]
fn copy_instances<P: Clone>(copy: &mut Vec<P>, instances: &[P], alarm: &Alarm) -> Option<()> {
    copy.reserve_exact(instances.len());
    for (index, instance) in (1..).zip(instances) {
        if index % COPIES_BETWEEN_CHECKS == 0 && alarm.has_rung() {
            return None;
        }
        copy.push(instance.clone());
    }
    Some(())
}

pub(crate) struct Run<'a, S>(pub &'a mut S);

impl<S: Store> Visitor for Run<'_, S> {
    type Output = Propagation;

    // A function for each family keeps the loop small and the build quick.
    #[inline(never)]
    fn visit<P: Propagator>(self, propagator: &mut P) -> Propagation {
        propagator.propagate(self.0)
    }
}

/// Asks whether a constraint holds on fixed variables, or else whether it is entailed.
pub(crate) struct Ask<'a, D> {
    pub domains: &'a D,
    pub fixed: bool,
}

impl<D: Domains> Visitor for Ask<'_, D> {
    type Output = bool;

    fn visit<P: Propagator>(self, propagator: &mut P) -> bool {
        if self.fixed { propagator.holds(self.domains) } else { propagator.is_entailed(self.domains) }
    }
}

/// Asks what a propagator is to be woken by, and for its priority.
struct Subscribe<'a>(&'a mut Subscriptions);

impl Visitor for Subscribe<'_> {
    type Output = Priority;

    fn visit<P: Propagator>(self, propagator: &mut P) -> Priority {
        propagator.subscribe(self.0);
        propagator.priority()
    }
}

/// Asks for the precedences that a propagator enforces.
pub(crate) struct Describe<'a, D>(pub &'a D, pub &'a mut Precedences);

impl<D: Domains> Visitor for Describe<'_, D> {
    type Output = ();

    fn visit<P: Propagator>(self, propagator: &mut P) {
        propagator.precedences(self.0, self.1);
    }
}

/// Asks for the reason of an atom that was deferred with a hint.
pub(crate) struct Explain<'a, 'b, D>(pub Atom, pub u32, pub &'a mut Why<'b, D>);

impl<D: Domains> Visitor for Explain<'_, '_, D> {
    type Output = ();

    fn visit<P: Propagator>(self, propagator: &mut P) {
        propagator.explain(self.0, self.1, self.2);
    }
}

impl Library {
    /// A relation that is propagated by rules counts once for each rule that it applied.
    #[inline]
    fn count_rule_applications(&mut self, budget: &mut Budget) {
        for relation in &mut self.relation_rules.instances {
            budget.propagations += relation.take_applications();
        }
    }

    #[inline(never)]
    fn explain(&mut self, slot: Slot, question: Explain<'_, '_, Past<'_>>) {
        self.visit(slot.family.into(), slot.index, question);
    }
}

/// A store for which the library is compiled here, so that users' builds do not repeat it.
pub trait Host: Engine {
    /// Runs a propagator of the library.
    fn run(&mut self, library: &mut Library, slot: &Slot) -> Propagation;

    /// Asks a propagator of the library whether it holds (if `fixed`) or is entailed.
    fn ask(&self, library: &mut Library, slot: Slot, fixed: bool) -> bool;

    /// Asks a propagator of the library for its precedences.
    fn describe(&self, library: &mut Library, slot: Slot, into: &mut Precedences);
}

/// Implements [`Host`], which must not be generic.
macro_rules! host {
    ($store:ty) => {
        impl Host for $store {
            #[inline]
            fn run(&mut self, library: &mut Library, slot: &Slot) -> Propagation {
                static RUNNERS: [Runner<$store>; Library::COUNT as usize] = Library::runners();
                RUNNERS[usize::from(slot.family)](self, library, slot.index)
            }

            #[inline(never)]
            fn ask(&self, library: &mut Library, slot: Slot, fixed: bool) -> bool {
                library.visit(slot.family.into(), slot.index, Ask { domains: self, fixed })
            }

            #[inline(never)]
            fn describe(&self, library: &mut Library, slot: Slot, into: &mut Precedences) {
                library.visit(slot.family.into(), slot.index, Describe(self, into))
            }
        }
    };
}

host!(Plain);
host!(Explained);

/// All the propagators of a model: the library's, and then its own families `F`.
#[derive(Clone)]
pub struct Compiled<F> {
    pub(crate) library: Library,
    pub(crate) own: F,
}

impl<F: Families> Compiled<F> {
    #[inline]
    pub(crate) fn fixpoint<S: Host>(&mut self, store: &mut S, slots: &Slots, budget: &mut Budget) -> Result<(), Halt> {
        let result = fixpoint(
            store,
            self,
            slots,
            budget,
            #[inline(always)]
            |this, slot, store| this.run(slot, store),
            |this, slot, store| this.ask(slot, store, true),
            |this, slot, store, into| match u32::from(slot.family).checked_sub(Library::COUNT) {
                Some(family) => this.own.visit(family, slot.index, Describe(store, into)),
                None => store.describe(&mut this.library, slot, into),
            },
        );
        self.library.count_rule_applications(budget);
        result
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<S: Host>(&mut self, slot: &Slot, store: &mut S) -> Propagation {
        match u32::from(slot.family).checked_sub(Library::COUNT) {
            Some(family) => self.own.visit(family, slot.index, Run(store)),
            None => store.run(&mut self.library, slot),
        }
    }

    pub(crate) fn ask<S: Host>(&mut self, slot: Slot, store: &S, fixed: bool) -> bool {
        match u32::from(slot.family).checked_sub(Library::COUNT) {
            Some(family) => self.own.visit(family, slot.index, Ask { domains: store, fixed }),
            None => store.ask(&mut self.library, slot, fixed),
        }
    }
}

impl<F: Families> Propagators for Compiled<F> {
    fn fork_until(&self, alarm: &Alarm) -> Option<Box<dyn Propagators>> {
        let mut copy = Box::new(Self { library: Library::empty(), own: self.own.clone() });
        copy.library.fill_from(&self.library, alarm)?;
        Some(copy)
    }

    fn family(&mut self, family: u32) -> &mut dyn Any {
        match family.checked_sub(Library::COUNT) {
            Some(family) => self.own.family(family),
            None => self.library.family(family),
        }
    }

    fn subscribe(&mut self, family: u32, index: u32, on: &mut Subscriptions) -> Priority {
        self.own.visit(family - Library::COUNT, index, Subscribe(on))
    }

    fn run_plain(&mut self, store: &mut Plain, slots: &Slots, budget: &mut Budget) -> Result<(), Halt> {
        self.fixpoint(store, slots, budget)
    }

    fn run_explained(&mut self, store: &mut Explained, slots: &Slots, budget: &mut Budget) -> Result<(), Halt> {
        self.fixpoint(store, slots, budget)
    }

    fn explain(&mut self, slot: Slot, atom: Atom, hint: u32, why: &mut Why<'_, Past<'_>>) {
        match u32::from(slot.family).checked_sub(Library::COUNT) {
            Some(family) => self.own.visit(family, slot.index, Explain(atom, hint, why)),
            None => self.library.explain(slot, Explain(atom, hint, why)),
        }
    }

    fn is_entailed(&mut self, slot: Slot, store: &Plain) -> bool {
        self.ask(slot, store, false)
    }
}

/// Whether tasks share a resource in `network`.
pub fn has_tasks(network: &Network) -> bool {
    let families =
        [super::no_overlap::propagator::NoOverlap::FAMILY, super::cumulative::propagators::TimeTable::FAMILY];
    network.slots.slots.iter().any(|slot| families.contains(&slot.family.into()))
}
