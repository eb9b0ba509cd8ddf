//! Checks a solution by plain evaluation, which shares no code with the propagators.

use std::convert::Infallible;
use std::error::Error;
use std::fmt::{self, Display};

use super::tape::{Event, FIRST_REQUIRED, Int, Origin, Ref, Tape};
use super::{Holds, Values};

/// The first thing that is wrong with a supposed solution.
#[derive(Clone, PartialEq, Eq)]
pub struct Violation(Box<(String, Origin)>);

impl Violation {
    /// What is wrong.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.0
    }

    /// The constraint that does not hold, or the declaration that a value does not meet.
    #[must_use]
    pub fn origin(&self) -> &Origin {
        &self.0.1
    }
}

impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.origin(), self.message())
    }
}

impl fmt::Debug for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Violation({self})")
    }
}

impl Error for Violation {}

/// A soft constraint that a solution breaks, from [`broken`](crate::ModelExt::broken). It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broken {
    weight: i64,
    origin: Origin,
}

impl Broken {
    /// What it adds to the penalty.
    #[must_use]
    pub fn weight(&self) -> i64 {
        self.weight
    }

    /// Its label, with the values filled in.
    #[must_use]
    pub fn label(&self) -> Option<&str> {
        self.origin.label()
    }

    /// Its place in the source, and the values of the loops around it.
    #[must_use]
    pub fn origin(&self) -> &Origin {
        &self.origin
    }
}

impl Display for Broken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: broken at a weight of {}", self.origin, self.weight)
    }
}

/// What evaluation finds wrong.
enum Flaw {
    Hard(String),
    /// A soft constraint of this weight is broken.
    Soft(i128),
}

/// Shows `report` each flaw, with a way to its origin, until that fails or the values no longer fit the tape.
/// `None` among the `fields` stands for one of the wrong shape. `required` tells whether one of the constraints that a
/// solver has added holds.
fn evaluate<E>(
    (tape, holds): (&Tape, Holds),
    fields: &[Option<Vec<Int>>],
    required: &dyn Fn(usize) -> bool,
    mut report: impl FnMut(Flaw, &dyn Fn() -> Origin) -> Result<(), E>,
) -> Result<(), E> {
    let (mut outline, mut data, mut values) = (tape.outline(), tape.payload(), Values::default());
    let mut declared = tape.declared.iter().zip(fields);
    let (mut applies, mut outer) = (true, Vec::new());
    while let Some(event) = outline.next() {
        let mut report = |site, flaw| report(flaw, &|| outline.origin(site));
        let is_false = || Flaw::Hard("the constraint does not hold".to_owned());
        match event {
            Event::Constraint(site @ FIRST_REQUIRED..) if required((site - FIRST_REQUIRED) as usize) => {}
            Event::Constraint(site @ FIRST_REQUIRED..) => report(site, is_false())?,
            Event::Constraint(site) | Event::Auxiliary(site) | Event::Subject(site) => {
                let truth = data.skipping(!applies, |data| holds(site, data, &mut values));
                if !matches!(truth, Ok(true)) && applies && event == Event::Constraint(site) {
                    report(site, is_false())?;
                    if truth.is_err() {
                        break;
                    }
                }
                values.broken.take().map_or(Ok(()), |weight| report(site, Flaw::Soft(weight)))?;
            }
            Event::Declare(site) => {
                let Some((declared, field)) = declared.next() else { break };
                if let Err(message) = values.declare(declared, field.as_deref()) {
                    return report(site, Flaw::Hard(message));
                }
                let admitted = values.admit(declared, field.as_deref().unwrap_or_default());
                admitted.or_else(|message| report(site, Flaw::Hard(message)))?;
            }
            Event::Enter(_) => outer.push(applies),
            Event::Leave => applies = outer.pop().unwrap_or(true),
            Event::If(reference) => applies &= values.get(Ref(reference)) == Int::Value(1),
            Event::Else(reference) => applies &= values.get(Ref(reference)) != Int::Value(1),
            Event::Iterate => {}
        }
    }
    Ok(())
}

/// Checks the values of each declaration. The arguments are those of [`evaluate`].
pub(crate) fn check(
    model: (&Tape, Holds),
    fields: &[Option<Vec<Int>>],
    required: &dyn Fn(usize) -> bool,
) -> Result<(), Violation> {
    evaluate(model, fields, required, |flaw, origin| match flaw {
        Flaw::Hard(message) => Err(Violation(Box::new((message, origin())))),
        Flaw::Soft(_) => Ok(()),
    })
}

/// The soft constraints that those values break.
#[inline]
pub(crate) fn broken(model: (&Tape, Holds), fields: &[Option<Vec<Int>>]) -> Vec<Broken> {
    let mut broken = Vec::new();
    let Ok(()) = evaluate::<Infallible>(model, fields, &|_| true, |flaw, origin| {
        if let Flaw::Soft(weight) = flaw {
            broken.push(Broken { weight: weight as i64, origin: origin() });
        }
        Ok(())
    });
    broken
}
