//! Plays a tape into a builder.

use std::sync::Arc;

use super::Statements;
use super::required::Required;
use crate::build::{Builder, Goal, Mode, Network, Purpose};
use crate::data::{Declared, Event, FIRST_REQUIRED, Fault, ModelError, Reader, Ref, Tape};
use crate::domain::{Alarm, Atom};

/// A model's own families, behind an interface that keeps the rest of this file out of users' builds.
trait Own: Send {
    /// Posts a statement instance, or with `None` what comes after them all.
    fn post(&mut self, statement: Option<(u32, Goal, &mut Reader<'_>)>, builder: &mut Builder) -> Result<(), Fault>;

    fn into_network(self: Box<Self>, builder: Builder) -> Network;
}

impl<S: Statements> Own for S {
    fn post(&mut self, statement: Option<(u32, Goal, &mut Reader<'_>)>, builder: &mut Builder) -> Result<(), Fault> {
        match statement {
            Some((site, goal, data)) => Statements::post(self, site, goal, data, builder),
            None => self.finish(builder),
        }
    }

    fn into_network(self: Box<Self>, builder: Builder) -> Network {
        builder.finish(*self)
    }
}

/// A model that is being posted. An instance's number, which the builder keeps as the origin of its
/// propagators, is the position of its event in the outline.
pub(super) struct Posting {
    own: Box<dyn Own>,
    builder: Builder,
    /// How many bytes of the payload and how many declarations have been read.
    read: usize,
    declared: usize,
    goal: Goal,
    outer_goals: Vec<Goal>,
    /// If the mode has them.
    selectors: Vec<(u32, Atom)>,
    pub(super) required: Vec<Arc<dyn Required>>,
}

impl Posting {
    pub(super) fn new<S: Statements>(mode: Mode) -> Self {
        let mut posting = Self::of(Box::new(S::new(Builder::FIRST_OWN_FAMILY)), mode);
        posting.builder.track_lineage(S::CALLS_FUNCTIONS);
        posting
    }

    fn of(own: Box<dyn Own>, mode: Mode) -> Self {
        let (outer_goals, selectors, required) = Default::default();
        Self {
            own,
            builder: Builder::new(mode),
            read: 0,
            declared: 0,
            goal: Goal::HOLDS,
            outer_goals,
            selectors,
            required,
        }
    }

    /// Posts the statements that are left; false if the alarm rings between two of them. If it rings
    /// inside a very long one, that is an error.
    pub(super) fn resume(&mut self, tape: &Tape, alarm: &Alarm) -> Result<bool, ModelError> {
        let (mut outline, mut data) = (tape.outline(), tape.payload());
        outline.by_ref().take(self.builder.origin as usize).for_each(drop);
        data.skip(self.read);
        self.builder.alarm.clone_from(alarm);
        while let Some(event) = outline.next() {
            self.play(event, tape, &mut data).map_err(|(fault, site)| fault.at(outline.origin(site)))?;
            (self.builder.origin, self.builder.steps) = (self.builder.origin + 1, 0);
            if matches!(event, Event::Constraint(_) | Event::Auxiliary(_)) && alarm.has_rung() {
                self.read = tape.payload().up_to(&data).len();
                return Ok(false);
            }
        }
        self.builder.alarm = Alarm::default();
        self.own.post(None, &mut self.builder).map_err(|fault| fault.at(outline.origin(0)))?;
        Ok(true)
    }

    /// Fails with the site that is at fault.
    fn play(&mut self, event: Event, tape: &Tape, data: &mut Reader<'_>) -> Result<(), (Fault, u32)> {
        match event {
            Event::Constraint(site @ FIRST_REQUIRED..) => {
                let (goal, required) = (self.selected(), &self.required[(site - FIRST_REQUIRED) as usize]);
                let arguments = required.outputs().iter().map(|&output| self.builder.outputs[output]).collect();
                required.post(goal, arguments, &mut self.builder).map_err(|fault| (fault, site))?;
            }
            Event::Constraint(site) | Event::Auxiliary(site) | Event::Subject(site) => {
                let goal = if event == Event::Constraint(site) { self.selected() } else { self.goal };
                self.own.post(Some((site, goal, data)), &mut self.builder).map_err(|fault| (fault, site))?;
            }
            Event::Declare(site) => {
                let declared = &tape.declared[self.declared];
                self.declared += 1;
                declare(&mut self.builder, declared).map_err(|fault| (fault, site))?;
                if declared.has_no_value() {
                    let goal = self.selected();
                    self.builder.literal(goal, Atom::FALSE);
                }
            }
            Event::Enter(_) => self.outer_goals.push(self.goal),
            Event::Leave => self.goal = self.outer_goals.pop().unwrap_or(Goal::HOLDS),
            Event::If(reference) | Event::Else(reference) => {
                let condition = self.builder.atom(Ref(reference));
                self.goal =
                    self.builder.under(self.goal, if event == Event::If(reference) { condition } else { !condition });
            }
            Event::Iterate => {}
        }
        Ok(())
    }

    /// The goal of a constraint, which has a selector of its own if the mode has them.
    fn selected(&mut self) -> Goal {
        if self.builder.mode.purpose != Purpose::Conflict {
            return self.goal;
        }
        let selector = self.builder.boolean();
        self.selectors.push((self.builder.origin, selector));
        self.builder.under(self.goal, selector)
    }

    /// The network, once every statement is posted.
    pub(super) fn finish(self) -> Network {
        let mut network = self.own.into_network(self.builder);
        network.selectors = self.selectors;
        network
    }
}

fn declare(builder: &mut Builder, declared: &Declared) -> Result<(), Fault> {
    if let Some(domain) = &declared.domain {
        for x in builder.variables(domain, declared.count()) {
            builder.name_variable(x);
            builder.outputs.push(x);
            builder.decisions.push(x);
        }
        return Ok(());
    }
    for reference in declared.first..declared.first + declared.count() {
        let x = builder.var(Ref(reference as u32));
        let (lo, hi) = builder.bounds(x);
        declared.value_type.admit(lo.into())?;
        declared.value_type.admit(hi.into())?;
        builder.outputs.push(x);
    }
    Ok(())
}
