//! Plays a tape into a builder.

use super::Statements;
use crate::build::{Builder, Goal, Mode, Network, Purpose};
use crate::data::{Declared, Event, Fault, ModelError, Reader, Ref, Tape};
use crate::domain::Atom;

pub(super) fn build<S: Statements>(tape: &Tape, mode: Mode) -> Result<Network, ModelError> {
    let mut own = S::new(Builder::FIRST_OWN_FAMILY);
    let (builder, selectors) = replay(tape, mode, &mut |statement, builder| match statement {
        Some((site, goal, data)) => own.post(site, goal, data, builder),
        None => own.finish(builder),
    })?;
    let mut network = builder.finish(own);
    network.selectors = selectors;
    Ok(network)
}

/// Posts a statement instance, or with `None` finishes the model.
type Post<'a> = &'a mut dyn FnMut(Option<(u32, Goal, &mut Reader<'_>)>, &mut Builder) -> Result<(), Fault>;

/// Gives the builder, and the selectors if the mode has them. An instance's number, which the
/// builder keeps as the origin of its propagators, is the position of its event in the outline.
fn replay(tape: &Tape, mode: Mode, post: Post<'_>) -> Result<(Builder, Vec<(u32, Atom)>), ModelError> {
    let mut builder = Builder::new(mode);
    let (mut outline, mut data, mut declared) = (tape.outline(), tape.payload(), tape.declared.iter());
    let (mut goal, mut outer_goals, mut selectors) = (Goal::HOLDS, Vec::new(), Vec::new());
    let mut selected = |builder: &mut Builder, goal| {
        if mode.purpose != Purpose::Conflict {
            return goal;
        }
        let selector = builder.boolean();
        selectors.push((builder.origin, selector));
        builder.under(goal, selector)
    };
    while let Some(event) = outline.next() {
        match event {
            Event::Constraint(site) | Event::Auxiliary(site) => {
                let goal = if event == Event::Constraint(site) { selected(&mut builder, goal) } else { goal };
                post(Some((site, goal, &mut data)), &mut builder).map_err(|fault| fault.at(outline.origin(site)))?;
            }
            Event::Declare(site) => {
                let Some(declared) = declared.next() else { break };
                declare(&mut builder, declared).map_err(|fault| fault.at(outline.origin(site)))?;
                if declared.has_no_value() {
                    let goal = selected(&mut builder, goal);
                    builder.literal(goal, Atom::FALSE);
                }
            }
            Event::Enter(_) => outer_goals.push(goal),
            Event::Leave => goal = outer_goals.pop().unwrap_or(Goal::HOLDS),
            Event::If(reference) | Event::Else(reference) => {
                let condition = builder.atom(Ref(reference));
                goal = builder.under(goal, if event == Event::If(reference) { condition } else { !condition });
            }
            Event::Iterate => {}
        }
        builder.origin += 1;
    }
    post(None, &mut builder).map_err(|fault| fault.at(outline.origin(0)))?;
    Ok((builder, selectors))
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
