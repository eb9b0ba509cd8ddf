//! Checks a solution by plain evaluation, which shares no code with the propagators.

use std::error::Error;
use std::fmt::{self, Display};

use super::Holds;
use super::tape::{Declared, Event, FIRST_REQUIRED, Fault, Grid, Int, Origin, Reader, Ref, Tape};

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

/// The value of each reference in the solution that is being checked.
#[derive(Debug, Default)]
pub struct Values {
    named: Vec<Int>,
    /// The operands that an expression uses more than once, by slot.
    shared: Vec<Vec<Int>>,
}

impl Values {
    /// The values that the body of a named constraint sees.
    pub fn of_arguments(arguments: &[Vec<i128>]) -> Self {
        Self { named: arguments.iter().flatten().map(|&value| Int::new(value)).collect(), shared: Vec::new() }
    }

    /// The value of `reference`.
    pub fn get(&self, reference: Ref) -> Int {
        self.named[reference.index()]
    }

    /// Keeps `values` for [`Self::shared`].
    pub fn share(&mut self, slot: usize, values: Vec<Int>) {
        self.shared.resize(self.shared.len().max(slot + 1), Vec::new());
        self.shared[slot] = values;
    }

    /// What was last kept in `slot`.
    pub fn shared(&self, slot: usize) -> &[Int] {
        &self.shared[slot]
    }

    /// The values of the next array on the tape.
    pub fn array(&self, data: &mut Reader<'_>) -> Vec<Int> {
        data.references().map(|reference| self.get(reference)).collect()
    }

    /// Gives the next references these values; whether all are defined.
    pub fn name(&mut self, values: &[Int]) -> bool {
        self.named.extend(values);
        values.iter().all(|value| value.value().is_some())
    }

    /// Reads an array of variables with `depth` dimensions.
    pub fn var_grid<'a>(&self, data: &mut Reader<'a>, depth: usize) -> Result<Cells<'a>, Fault> {
        Ok(Cells { grid: data.grid(depth), has_variables: true })
    }

    /// Reads an array of numbers with `depth` dimensions.
    pub fn number_grid<'a>(&self, data: &mut Reader<'a>, depth: usize) -> Result<Cells<'a>, Fault> {
        Ok(Cells { grid: data.grid(depth), has_variables: false })
    }

    fn declare(&mut self, declared: &Declared, field: Option<&[Int]>) -> Result<(), String> {
        let field = field.ok_or_else(|| format!("`{}` does not have the declared length", declared.name))?;
        for (position, &value) in field.iter().enumerate() {
            let complaint = match &declared.domain {
                Some(domain) if value.to_i64().is_ok_and(|value| domain.contains(value)) => continue,
                Some(_) => "is outside its domain",
                None if self.named[declared.first + position] == value => continue,
                None => "differs from its definition",
            };
            let shown =
                value.value().map_or_else(String::new, |value| format!(" = {}", declared.value_type.show(value)));
            return Err(format!("`{}{shown}` {complaint}", declared.name_at(position)));
        }
        if declared.domain.is_some() {
            self.named.extend(field);
        }
        Ok(())
    }
}

/// An array as `check` sees it. It does not borrow the values, since working out an index may add to them.
#[derive(Debug)]
pub struct Cells<'a> {
    grid: Grid<'a>,
    has_variables: bool,
}

impl Cells<'_> {
    /// The cell at `indices`, if there is one.
    pub fn at(&self, indices: &[Int], values: &Values) -> Int {
        let Some(mut data) = self.grid.cell(indices) else { return Int::Undefined };
        if self.has_variables { values.get(data.reference()) } else { data.number() }
    }
}

/// Checks the values of each declaration; `None` stands for a field of the wrong shape. `required` tells whether
/// one of the constraints that a solver has added holds.
pub(crate) fn check(
    tape: &Tape,
    evaluate: Holds,
    fields: &[Option<Vec<Int>>],
    required: &dyn Fn(usize) -> bool,
) -> Result<(), Violation> {
    let (mut outline, mut data, mut values) = (tape.outline(), tape.payload(), Values::default());
    let mut declared = tape.declared.iter().zip(fields);
    let (mut applies, mut outer) = (true, Vec::new());
    while let Some(event) = outline.next() {
        let violation = |site, message| Violation(Box::new((message, outline.origin(site))));
        match event {
            Event::Constraint(site @ FIRST_REQUIRED..) if required((site - FIRST_REQUIRED) as usize) => {}
            Event::Constraint(site @ FIRST_REQUIRED..) => {
                return Err(violation(site, "the constraint does not hold".to_owned()));
            }
            Event::Constraint(site) | Event::Auxiliary(site) | Event::Subject(site) => {
                let holds = data.skipping(!applies, |data| evaluate(site, data, &mut values)).unwrap_or(false);
                if !holds && applies && event == Event::Constraint(site) {
                    return Err(violation(site, "the constraint does not hold".to_owned()));
                }
            }
            Event::Declare(site) => {
                let Some((declared, field)) = declared.next() else { break };
                values.declare(declared, field.as_deref()).map_err(|message| violation(site, message))?;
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
