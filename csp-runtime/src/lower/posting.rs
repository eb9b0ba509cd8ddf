//! Plays a tape into a flat model, and has that lowered.

use std::sync::Arc;

use super::Lowerer;
use super::required::Required;
use crate::engine::{Keeps, Mode, Network, Propagators, Purpose, Stopped};
use crate::lower;
use crate::model::Statements;
use crate::model::flat::{Builder, Goal};
use crate::model::tape::{Declared, Event, FIRST_REQUIRED, Fault, Form, ModelError, Reader, Ref, Tape};
use crate::presolve::Presolver;
use crate::store::{Alarm, Atom, DeclaredBounds};

/// A model's own families, behind an interface that keeps the rest of this file out of users' builds.
trait Own: Send {
    /// Posts a statement instance, or with `None` what comes after them all.
    fn post(&mut self, statement: Option<(u32, Goal, &mut Reader<'_>)>, builder: &mut Builder) -> Result<(), Fault>;

    fn into_propagators(self: Box<Self>) -> Box<dyn Propagators>;
}

impl<S: Statements> Own for S {
    fn post(&mut self, statement: Option<(u32, Goal, &mut Reader<'_>)>, builder: &mut Builder) -> Result<(), Fault> {
        match statement {
            Some((site, goal, data)) => Statements::post(self, site, goal, data, builder),
            None => self.finish(builder),
        }
    }

    fn into_propagators(self: Box<Self>) -> Box<dyn Propagators> {
        lower::with_library(*self)
    }
}

/// A model on its way to a network: to a flat model, through presolve, and then row by row. A limit may interrupt each.
pub(crate) enum Posting {
    Flattening(Box<Playback>),
    Presolving(Box<(Presolver, Box<dyn Propagators>, Mode)>),
    Lowering(Box<Lowerer>),
}

/// How far a model has got.
pub(super) enum Posted {
    Whole(Arc<Network>),
    Paused(Posting),
    /// A statement or a row was left half done, which cannot be taken up again.
    Abandoned,
}

impl Posting {
    pub(crate) fn new<S: Statements>(mode: Mode) -> Self {
        Self::Flattening(Box::new(Playback::new::<S>(mode)))
    }

    /// The same, with the constraints that a solver has required.
    pub(super) fn requiring(mut self, required: &[Arc<dyn Required>]) -> Self {
        if let Self::Flattening(playback) = &mut self {
            playback.required = required.to_vec();
        }
        self
    }

    /// Goes on until it is done, or until the alarm rings.
    pub(super) fn resume(self, tape: &Tape, alarm: &Alarm) -> Result<Posted, ModelError> {
        let mut lowerer = match self {
            Self::Lowering(lowerer) => *lowerer,
            Self::Presolving(mut stage) => {
                if !stage.0.resume(alarm) {
                    return Ok(Posted::Paused(Self::Presolving(stage)));
                }
                let (presolver, propagators, mode) = *stage;
                Lowerer::new(presolver.finish(), propagators, mode)
            }
            Self::Flattening(mut playback) => match playback.resume(tape, alarm) {
                Ok(true) => {
                    let Playback { own, builder, .. } = *playback;
                    let (model, mut propagators, mode) = (builder.model, own.into_propagators(), builder.mode);
                    if mode.keeps != Keeps::Rows && Presolver::takes(&model) {
                        let presolver = Presolver::new(model, &mut *propagators, mode.keeps);
                        return Self::Presolving(Box::new((presolver, propagators, mode))).resume(tape, alarm);
                    }
                    Lowerer::new(model, propagators, mode)
                }
                Ok(false) => return Ok(Posted::Paused(Self::Flattening(playback))),
                Err(_) if alarm.has_rung() => return Ok(Posted::Abandoned),
                Err(error) => return Err(error),
            },
        };
        Ok(match lowerer.resume(alarm) {
            Ok(true) => Posted::Whole(Arc::new(lowerer.finish())),
            Ok(false) => Posted::Paused(Self::Lowering(Box::new(lowerer))),
            Err(Stopped) => Posted::Abandoned,
        })
    }

    /// The flat model of a posting that has not begun, unless the alarm rings first.
    pub(super) fn flatten(self, tape: &Tape, alarm: &Alarm) -> Option<crate::model::flat::FlatModel> {
        let Self::Flattening(mut playback) = self else { return None };
        playback.resume(tape, alarm).ok()?.then_some(playback.builder.model)
    }

    /// The network, whatever it takes.
    pub(super) fn complete(self, tape: &Tape) -> Result<Arc<Network>, ModelError> {
        match self.resume(tape, Alarm::NEVER)? {
            Posted::Whole(network) => Ok(network),
            Posted::Paused(_) | Posted::Abandoned => unreachable!("only an alarm interrupts it"),
        }
    }
}

/// A tape that is being flattened. An instance's number, which the builder keeps as the origin of its
/// propagators, is the position of its event in the outline.
pub(crate) struct Playback {
    own: Box<dyn Own>,
    builder: Builder,
    /// How many bytes of the payload and how many declarations have been read.
    read: usize,
    declared: usize,
    goal: Goal,
    outer_goals: Vec<Goal>,
    required: Vec<Arc<dyn Required>>,
}

impl Playback {
    fn new<S: Statements>(mode: Mode) -> Self {
        let mut posting = Self::of(Box::new(S::new(crate::lower::FIRST_OWN_FAMILY)), mode);
        posting.builder.track_lineage(S::CALLS_FUNCTIONS);
        posting.builder.optimises = S::OPTIMISES;
        posting
    }

    fn of(own: Box<dyn Own>, mode: Mode) -> Self {
        let (outer_goals, required) = Default::default();
        Self { own, builder: Builder::new(mode), read: 0, declared: 0, goal: Goal::HOLDS, outer_goals, required }
    }

    /// Posts the statements that are left; false if the alarm rings between two of them. If it rings
    /// inside a very long one, that is an error.
    fn resume(&mut self, tape: &Tape, alarm: &Alarm) -> Result<bool, ModelError> {
        let (mut outline, mut data) = (tape.outline(), tape.payload());
        outline.by_ref().take(self.builder.origin as usize).for_each(drop);
        data.skip(self.read);
        let (count, directives) =
            (tape.declared[self.declared..].iter().map(Declared::count).sum(), &mut self.builder.model.directives);
        directives.outputs.reserve(count);
        directives.decisions.reserve(count);
        self.builder.alarm.clone_from(alarm);
        self.builder.objectives.total_weight = tape.total_weight.unwrap_or(0);
        while let Some(event) = outline.next() {
            self.play(event, tape, &mut data).map_err(|(fault, site)| fault.at(outline.origin(site)))?;
            self.builder.next_statement();
            if matches!(event, Event::Constraint(_) | Event::Auxiliary(_)) && alarm.has_rung() {
                self.read = tape.payload().up_to(&data).len();
                return Ok(false);
            }
        }
        self.builder.alarm = Alarm::default();
        self.builder.add_objective_outputs();
        self.builder.apply_rewrites();
        self.own.post(None, &mut self.builder).map_err(|fault| fault.at(outline.origin(0)))?;
        self.builder.link_durations();
        Ok(true)
    }

    /// Fails with the site that is at fault.
    fn play(&mut self, event: Event, tape: &Tape, data: &mut Reader<'_>) -> Result<(), (Fault, u32)> {
        match event {
            Event::Constraint(site @ FIRST_REQUIRED..) => {
                let (goal, required) = (self.selected(), &self.required[(site - FIRST_REQUIRED) as usize]);
                let arguments =
                    required.outputs().iter().map(|&output| self.builder.model.directives.outputs[output]).collect();
                required.post(goal, arguments, &mut self.builder).map_err(|fault| (fault, site))?;
            }
            Event::Constraint(_) if self.builder.skipped > 0 => self.builder.skipped -= 1,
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
        self.builder.model.directives.selectors.push((self.builder.origin, selector));
        self.builder.under(self.goal, selector)
    }
}

fn declare(builder: &mut Builder, declared: &Declared) -> Result<(), Fault> {
    if let Some(domains) = &declared.domains {
        for domain in domains {
            for x in builder.variables(domain, if domains.len() == 1 { declared.count() } else { 1 }) {
                if declared.is_optional() {
                    builder.name_optional(x)
                } else {
                    builder.name_variable(x)
                }
                builder.model.directives.outputs.push(x);
                builder.model.directives.decisions.push(x);
            }
        }
        if let Form::Set { .. } = declared.form {
            [Atom::FALSE, Atom::TRUE].into_iter().for_each(|constant| builder.name_boolean(constant));
        }
        return Ok(());
    }
    for reference in declared.first..declared.first + declared.count() {
        let x = builder.var(Ref(reference as u32));
        let (lo, hi) = builder.bounds(x);
        declared.value_type.admit(lo.into())?;
        declared.value_type.admit(hi.into())?;
        builder.model.directives.outputs.push(x);
    }
    Ok(())
}
