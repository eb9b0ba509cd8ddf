//! Makes a hand-written propagator one of the scheduler's, and a constraint that models can call.

use super::arguments::{Given, IsList, Length, Member};
use super::domains::Scoped;
use super::{Arguments, Domains as _, Propagator};
use crate::engine;
use crate::engine::{Family, Priority, Propagation, Status, Subscriptions};
use crate::model::flat::{Builder, Goal, within_limit};
use crate::model::tape::{Any, Fault, Reader};
use crate::model::{Definition, Parameter, Takes};
use crate::store::{Atom, DeclaredBounds, Domains, Events, Store, Var, VarId};

/// A hand-written propagator, with its variables.
#[derive(Clone, Debug)]
pub struct Adapter<P> {
    propagator: P,
    vars: Box<[Var]>,
}

impl<P: Propagator> Adapter<P> {
    pub(crate) fn new(arguments: P::Arguments) -> Result<Self, Fault> {
        Ok(Self { vars: arguments.variables().into(), propagator: P::new(arguments).map_err(Fault::new)? })
    }

    fn read(lists: &[Vec<Given>]) -> Result<Self, Fault> {
        let not_data = |position| Fault::new(format_args!("argument {} must be data, not a variable", position + 1));
        Self::new(P::Arguments::read(lists).map_err(not_data)?)
    }

    /// Whether one that was made over [`placeholders`] holds for these values.
    pub(crate) fn accepts(&self, values: &[i128]) -> bool {
        self.propagator.holds(|x| values[x.0.id().index()] as i64)
    }
}

/// Variables of no store, which stand for the positions in a list of values.
pub(crate) fn placeholders() -> impl Iterator<Item = Var> {
    (0..).map(|position| VarId(position).into())
}

impl<P: Propagator> engine::Propagator for Adapter<P> {
    const PRIORITY: Priority = P::PRIORITY;

    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.vars, P::EVENTS | Events::FIXED);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        self.propagator.propagate(&mut Scoped { store, vars: &self.vars })?;
        if !self.vars.iter().all(|x| x.is_fixed(store)) {
            return Ok(Status::Open);
        }
        if !self.holds(store) {
            Scoped { store, vars: &self.vars }.fail()?;
        }
        Ok(Status::Entailed)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.propagator.holds(|x| x.0.lo(domains))
    }
}

#[diagnostic::do_not_recommend]
impl<P: Propagator> Definition for P {
    type Families = Family<Adapter<P>>;
    type Kind = bool;

    fn post(
        family: &mut Self::Families,
        goal: Goal,
        arguments: &[Vec<Var>],
        _: &mut Reader<'_>,
        builder: &mut Builder,
    ) -> Result<Atom, Fault> {
        let given = |list: &Vec<Var>| list.iter().map(|&x| (x, builder.value(x))).collect();
        let adapter = Adapter::read(&arguments.iter().map(given).collect::<Vec<_>>())?;
        Ok(builder.post_in(family, goal, adapter))
    }

    fn holds(arguments: &[Vec<i128>], data: &mut Reader<'_>) -> Result<bool, Fault> {
        if data.is_skipping() {
            return Ok(false);
        }
        let mut vars = placeholders();
        let given = |list: &Vec<i128>| {
            list.iter().zip(&mut vars).map(|(&value, x)| Ok((x, Some(within_limit(value)?)))).collect()
        };
        let lists: Result<Vec<_>, Fault> = arguments.iter().map(given).collect();
        Ok(Adapter::<P>::read(&lists?)?.accepts(&arguments.concat()))
    }
}

#[diagnostic::do_not_recommend]
impl<P: Propagator<Arguments: Length<N>>, const N: usize> Takes<N> for P {}

#[diagnostic::do_not_recommend]
impl<P: Propagator<Arguments: Member<N, Type: IsList<LIST>>>, const N: usize, const LIST: bool> Parameter<N, LIST>
    for P
{
    type Kind = Any;
}
