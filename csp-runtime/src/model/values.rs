//! The values of a solution, as generated code evaluates statements with them.

use std::collections::HashMap;

use super::tape::{Declared, Fault, Form, Grid, Int, Reader, Ref};

/// The value of each reference in the solution that is being checked.
#[derive(Debug, Default)]
pub struct Values {
    named: Vec<Int>,
    /// The operands that an expression uses more than once, by slot.
    shared: Vec<Vec<Int>>,
    temporaries: HashMap<u32, Int>,
    /// The penalty after each soft constraint so far.
    penalties: Vec<i128>,
    /// The weight of the statement at hand, if it is soft and broken.
    pub(super) broken: Option<i128>,
}

impl Values {
    /// The values that the body of a named constraint sees.
    pub fn of_arguments(arguments: &[Vec<i128>]) -> Self {
        Self { named: arguments.iter().flatten().map(|&value| Int::new(value)).collect(), ..Self::default() }
    }

    /// The value of `reference`.
    pub fn get(&self, reference: Ref) -> Int {
        if reference.is_temporary() { self.temporaries[&reference.0] } else { self.named[reference.index()] }
    }

    /// Gives these values to the references that an expression has named, the first of which is next on the tape.
    pub fn name_temporaries(&mut self, values: Vec<Int>, data: &mut Reader<'_>) {
        self.temporaries.extend((data.reference().0..).zip(values));
    }

    /// Takes note of a soft constraint. One under a condition that is false is not broken.
    pub fn weigh(&mut self, weight: Int, truth: bool, data: &Reader<'_>) {
        self.broken = weight.value().filter(|_| !truth && !data.is_skipping());
        self.penalties.push(self.penalties.last().unwrap_or(&0) + self.broken.unwrap_or(0));
    }

    /// Names the penalty of the soft constraints so far, from the one whose number is next on the tape.
    pub fn name_penalty(&mut self, data: &mut Reader<'_>) {
        let earlier = data.reference().index().checked_sub(1).and_then(|last| self.penalties.get(last));
        self.named.push(Int::Value(self.penalties.last().unwrap_or(&0) - earlier.unwrap_or(&0)));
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

    /// Names the values of a declaration, or else says how they do not fit it.
    pub(super) fn declare(&mut self, declared: &Declared, field: Option<&[Int]>) -> Result<(), String> {
        let Some(field) = field else {
            let complaint = match declared.form {
                Form::Set { .. } => "has a member that is outside its domain",
                Form::Container { keys: Some(_), .. } => "does not have the declared keys",
                _ => "does not have the declared length",
            };
            return Err(format!("`{}` {complaint}", declared.whole_name()));
        };
        match declared.form {
            _ if declared.is_defined() => {}
            Form::Optional => {
                self.named.extend(field.iter().flat_map(|&it| [Int::from_bool(it != Int::Undefined), it]))
            }
            Form::Set { .. } => self.named.extend(field.iter().copied().chain([false, true].map(Int::from_bool))),
            Form::Plain | Form::Container { .. } => self.named.extend(field),
        }
        Ok(())
    }

    /// Checks those values against their domains or their definition.
    pub(super) fn admit(&self, declared: &Declared, field: &[Int]) -> Result<(), String> {
        for (position, &value) in field.iter().enumerate() {
            let complaint = match declared.domain_at(position) {
                Some(domain) if declared.encode(position, value).is_some_and(|it| domain.contains(it)) => continue,
                Some(_) => "is outside its domain",
                None if self.named[declared.first + position] == value => continue,
                None => "differs from its definition",
            };
            let shown = value.value().map_or_else(String::new, |_| format!(" = {}", declared.show(value)));
            return Err(format!("`{}{shown}` {complaint}", declared.name_at(position)));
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
