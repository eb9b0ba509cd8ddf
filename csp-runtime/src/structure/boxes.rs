//! Boxes to place in two or three dimensions, each perhaps in several ways or not at all.

use std::collections::BTreeMap;

use super::choices::{Choices, MOST_OPTIONS};
use super::expressions::Expressions;
use super::partial::{Binding, Partial, Residue};
use super::schedule::{MOST_OPERANDS, times};
use super::{LARGE, Rest};
use crate::model::flat::{Meaning, Task};
use crate::store::{Var, VarId};

/// A box along one axis.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// The variable for where it starts, or [`VarId::ZERO`], and how far after that it does.
    pub variable: VarId,
    pub offset: i64,
    pub length: i64,
    /// Where it may start.
    pub window: (i64, i64),
}

/// One way to place a box. A flat one has a third side of length 1.
pub struct Orientation {
    pub bindings: Vec<Binding>,
    pub sides: [Side; 3],
    pub is_present: bool,
}

pub struct Boxes {
    pub dimensions: usize,
    /// The ways to place each.
    pub items: Vec<Vec<Orientation>>,
}

pub(super) fn recognise(model: &Expressions) -> Option<(Boxes, Rest)> {
    let mut all = model
        .globals
        .iter()
        .filter_map(|it| if let Meaning::Boxes(tasks, dimensions) = it { Some((tasks, *dimensions)) } else { None });
    let (tasks, dimensions) = all.next().filter(|_| all.next().is_none())?;
    let (mut partial, mut seeds, mut supports) = (Partial::new(model), BTreeMap::new(), Vec::new());
    for item in tasks.chunks(dimensions) {
        let own = item.iter().map(|&task| times(model, &partial, (task, Var::default()), &mut seeds).map(|it| it.0));
        supports.push(own.collect::<Option<Vec<_>>>()?.concat());
    }
    let (mut is_absorbed, mut owners) = (vec![false; model.rows.len()], vec![usize::MAX; model.len()]);
    let choices = Choices::new(model, &seeds, &mut is_absorbed);
    for (item, xs) in supports.iter_mut().enumerate() {
        xs.extend(choices.bindings(&choices.among(xs), 0).map(|binding| binding.0).collect::<Vec<_>>());
        xs.iter()
            .all(|x| [usize::MAX, item].contains(&std::mem::replace(&mut owners[x.index()], item)))
            .then_some(())?;
    }
    let mut rows = vec![Vec::new(); supports.len()];
    for (at, row) in model.rows.iter().enumerate().filter(|row| !is_absorbed[row.0]) {
        let xs = model.variables(MOST_OPERANDS, |mut show| row.uses(&mut show)).unwrap_or_default();
        let owner =
            xs.first().map(|x| owners[x.index()]).filter(|&owner| xs.iter().all(|x| owners[x.index()] == owner));
        owner.and_then(|owner| rows.get_mut(owner)).into_iter().for_each(|rows| rows.push(at));
    }
    let mut items = Vec::new();
    for ((item, xs), rows) in tasks.chunks(dimensions).zip(&supports).zip(rows) {
        let (own, mut orientations) = (choices.among(xs), Vec::new());
        rows.iter().for_each(|&row| is_absorbed[row] = true);
        for combination in 0..choices.combinations(&own).min(MOST_OPTIONS) {
            let bindings: Vec<Binding> = choices.bindings(&own, combination).collect();
            partial.bind(bindings.iter().copied());
            let (mut orientation, mut is_possible) = (orientation(item, bindings, &partial)?, true);
            for &row in &rows {
                match partial.row(&model.rows[row]).into_set() {
                    Residue::Known(holds) => is_possible &= holds,
                    Residue::Within(x, set)
                        if set.runs().len() == 1 && orientation.sides.iter().any(|side| side.variable == x) =>
                    {
                        for Side { offset, window, .. } in
                            orientation.sides.iter_mut().filter(|side| side.variable == x)
                        {
                            let (lo, hi) = set.runs()[0];
                            *window =
                                (window.0.max(lo.saturating_add(*offset)), window.1.min(hi.saturating_add(*offset)));
                        }
                    }
                    _ => is_absorbed[row] = false,
                }
            }
            is_possible &= orientation.sides.iter().all(|side| side.window.0 <= side.window.1);
            orientations.extend(is_possible.then_some(orientation));
        }
        items.push(Some(orientations).filter(|orientations| !orientations.is_empty())?);
    }
    let inputs: Vec<VarId> = (0..model.len() as u32).map(VarId).filter(|x| owners[x.index()] != usize::MAX).collect();
    Some((
        Boxes { dimensions, items },
        Rest { essential: inputs.clone(), inputs, is_absorbed, cost: model.cost.clone() },
    ))
}

fn orientation(item: &[Task], bindings: Vec<Binding>, partial: &Partial<'_>) -> Option<Orientation> {
    let Residue::Known(mut is_present) = partial.atom(item[0].presence) else { return None };
    let mut sides = [Side { variable: VarId::ZERO, offset: 0, length: 1, window: (0, 0) }; 3];
    for (side, task) in sides.iter_mut().zip(item) {
        let (start, length) = (partial.value(task.start)?, partial.value(task.duration)?.value()?);
        let variable = match *start.terms {
            [] => VarId::ZERO,
            [(1, x)] => x,
            _ => return None,
        };
        let (offset, (lo, hi)) = (start.constant, partial.bounds(variable));
        (offset.abs() < LARGE && length.abs() < LARGE).then_some(())?;
        *side = Side { variable, offset, length, window: (lo.max(-LARGE) + offset, hi.min(LARGE) + offset) };
        is_present &= length > 0;
    }
    Some(Orientation { bindings, sides, is_present })
}
