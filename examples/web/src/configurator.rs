//! The options of a bicycle that are still open, and the reason against each of the others.

use std::collections::BTreeMap;

use csp_runtime::prelude::*;
use csp_runtime::{Assumption, ConflictMember, Solver};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::bicycle::{Bicycle, BicycleDomains, BicycleSolution, Drive, Extra, Frame, Gears, Motor};

#[derive(Deserialize)]
pub struct Choices {
    /// The name of an option, by the name of its group.
    chosen: BTreeMap<String, String>,
    budget: Option<u32>,
}

#[derive(Serialize)]
pub struct View {
    groups: Vec<GroupView>,
    /// Of the bicycles that are left.
    count: u128,
    prices: Option<(u32, u32)>,
    /// If none is left.
    reason: Option<Reason>,
}

#[derive(Serialize)]
struct GroupView {
    name: &'static str,
    options: Vec<OptionView>,
}

#[derive(Serialize)]
struct OptionView {
    name: String,
    /// If no bicycle has it.
    reason: Option<Reason>,
}

/// Rules and choices that clash.
#[derive(Default, Serialize)]
struct Reason {
    rules: Vec<String>,
    choices: Vec<String>,
}

/// A variable of the model, with its name on the page.
struct Group {
    name: &'static str,
    options: Vec<(String, Assumption)>,
    open: Open,
}

/// Which options of a group the domains have.
type Open = Box<dyn Fn(&BicycleDomains) -> Vec<bool>>;

fn groups(bicycle: &Bicycle) -> Vec<Group> {
    let vars = bicycle.vars();
    macro_rules! group {
        ($name:expr, $options:expr, $($field:tt)+) => {{
            let options: Vec<(String, _)> = $options.into_iter().collect();
            let assumptions = options.iter().map(|(name, value)| (name.clone(), vars.$($field)+.eq(*value))).collect();
            let open = move |open: &BicycleDomains| options.iter().map(|it| open.$($field)+.contains(it.1)).collect();
            Group { name: $name, options: assumptions, open: Box::new(open) }
        }};
    }
    let motors = named(Motor::ALL).map(|(name, motor)| (name, Some(motor)));
    let yes_or_no = || [("No".into(), false), ("Yes".into(), true)];
    vec![
        group!("Frame", named(Frame::ALL), frame),
        group!("Gears", named(Gears::ALL), gears),
        group!("Drive", named(Drive::ALL), drive),
        group!("Motor", [("None".into(), None)].into_iter().chain(motors), motor),
        group!("Lights", yes_or_no(), extras[&Extra::Lights]),
        group!("Rack", yes_or_no(), extras[&Extra::Rack]),
        group!("Child seat", yes_or_no(), extras[&Extra::ChildSeat]),
    ]
}

fn named<T: Copy + std::fmt::Debug>(values: &[T]) -> impl Iterator<Item = (String, T)> {
    values.iter().map(|&value| (format!("{value:?}"), value))
}

/// A choice: its group, its words on the page, and what it says to the solver.
type Choice = (&'static str, String, Assumption);

pub fn configure(Choices { chosen, budget }: Choices) -> Result<View> {
    let bicycle = Bicycle::new()?;
    let groups = groups(&bicycle);
    let mut choices: Vec<Choice> = Vec::new();
    for (name, option) in &chosen {
        let group = groups.iter().find(|group| group.name == name).ok_or(format!("there is no group `{name}`"))?;
        let found = group.options.iter().find(|it| it.0 == *option).ok_or(format!("there is no option `{option}`"))?;
        choices.push((group.name, format!("{name}: {option}"), found.1));
    }
    choices.extend(budget.map(|most| ("Budget", format!("Budget: {most}"), bicycle.vars().price.le(most))));

    let mut solver = assuming(&bicycle, &choices);
    Ok(View {
        groups: groups.iter().map(|group| view(&bicycle, group, &choices)).collect::<Result<_>>()?,
        count: solver.count()?,
        prices: solver.possible()?.map(|open| (open.price.min(), open.price.max())),
        reason: reason(solver, &choices),
    })
}

fn assuming(bicycle: &Bicycle, choices: &[Choice]) -> Solver<BicycleSolution> {
    bicycle.solver().assume_all(choices.iter().map(|choice| choice.2))
}

// ANCHOR: view
fn view(bicycle: &Bicycle, group: &Group, choices: &[Choice]) -> Result<GroupView> {
    // A click replaces the group's own choice, so that rules nothing out.
    let others: Vec<Choice> = choices.iter().filter(|choice| choice.0 != group.name).cloned().collect();
    let open = assuming(bicycle, &others).possible()?.map_or(vec![false; group.options.len()], |it| (group.open)(&it));
    let options = group.options.iter().zip(open).map(|((name, assumption), is_open)| OptionView {
        name: name.clone(),
        reason: if is_open { None } else { reason(assuming(bicycle, &others).assume(*assumption), &others) },
    });
    Ok(GroupView { name: group.name, options: options.collect() })
}
// ANCHOR_END: view

/// Why `solver` has no solution, if it has none.
fn reason(mut solver: Solver<BicycleSolution>, choices: &[Choice]) -> Option<Reason> {
    let mut reason = Reason::default();
    for member in &solver.conflict()? {
        match member {
            ConflictMember::Statement(origin) => reason.rules.push(origin.label().unwrap_or(origin.text()).to_owned()),
            ConflictMember::Assumption { assumption, .. } => {
                reason.choices.extend(choices.iter().find(|it| it.2 == *assumption).map(|it| it.1.clone()));
            }
            _ => {}
        }
    }
    reason.rules.dedup();
    Some(reason)
}
