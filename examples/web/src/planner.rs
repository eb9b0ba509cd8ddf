//! Rosters for the ward on the page, each better than the last.

use std::time::Duration;

use csp_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::roster::{Nurse, Roster, RosterSolution, rules};

const DAYS: usize = 28;
const FEWEST_NURSES: usize = 4;
const MOST_NURSES: usize = 60;

#[derive(Deserialize)]
pub struct Ward {
    nurses: Vec<Member>,
    seconds: f64,
}

#[derive(Deserialize)]
struct Member {
    name: String,
    /// The days that should be free.
    wishes: Vec<usize>,
}

#[derive(Serialize)]
pub struct Draft {
    /// For each nurse and day, the name of a shift.
    shifts: Vec<Vec<String>>,
    /// The penalty, and the most nights and shifts of any nurse.
    objective: (i64, i64, i64),
    /// The weight and the label of each soft constraint that it breaks.
    broken: Vec<(i64, String)>,
}

#[derive(Serialize)]
pub struct Verdict {
    is_optimal: bool,
    seconds: f64,
}

pub fn plan(Ward { nurses, seconds }: Ward, show: impl Fn(Draft)) -> Result<Verdict> {
    if !(FEWEST_NURSES..=MOST_NURSES).contains(&nurses.len()) {
        return Err(format!("A ward needs {FEWEST_NURSES} to {MOST_NURSES} nurses, not {}.", nurses.len()).into());
    }
    // A worker plans once, so nothing is gained by freeing these.
    let nurse = |Member { name, wishes }| Nurse { name: String::leak(name), leave: &[], wishes: Vec::leak(wishes) };
    let nurses: Vec<Nurse> = nurses.into_iter().map(nurse).collect();
    let model = Roster::new(&nurses, &demand(nurses.len()), &rules())?;

    // ANCHOR: solve
    let mut solver = model
        .solver()
        .time_limit(Duration::try_from_secs_f64(seconds)?)
        .on_solution(|roster| show(draft(&model, roster)));
    let is_optimal = solver.solve().is_optimal();
    // ANCHOR_END: solve
    Ok(Verdict { is_optimal, seconds: solver.stats().elapsed.as_secs_f64() })
}

/// Nobody may work more than four days in five, and this asks for nearly that.
fn demand(nurses: usize) -> Vec<[usize; 3]> {
    let shares = |day| if day % 7 < 5 { [32, 27, 20] } else { [27, 22, 17] };
    (0..DAYS).map(|day| shares(day).map(|percent| (nurses * percent + 50) / 100)).collect()
}

fn draft(model: &Roster, roster: &RosterSolution) -> Draft {
    let shifts = roster.plans.iter().map(|plan| plan.shift.iter().map(|shift| format!("{shift:?}")).collect());
    let broken = model.broken(roster).into_iter().map(|it| (it.weight(), it.label().unwrap_or_default().to_owned()));
    Draft { shifts: shifts.collect(), objective: roster.objective(), broken: broken.collect() }
}
