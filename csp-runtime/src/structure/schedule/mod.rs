//! Schedules: activities with modes, the resources that they use, and the lags between them.
//!
//! An activity is a set of times that move together, such as the start and the end of a step and the starts of its
//! alternatives. A makespan or a lateness is an activity too, which uses nothing.

mod bound;
mod facts;
mod modes;

use std::collections::BTreeMap;

use facts::{Fact, Facts};
use modes::Draft;
use smallvec::SmallVec;

use super::choices::{Choice, Choices, MOST_OPTIONS};
use super::expressions::{Expressions, Use};
use super::partial::Partial;
use super::{LARGE, NONE, Partition, Rest};
use crate::model::flat::{Meaning, Setups, Task};
use crate::store::{Alarm, DeclaredBounds, IntSet, Var, VarId};

/// A task or a row with more operands is no part of a schedule.
pub(super) const MOST_OPERANDS: usize = 8 * MOST_OPTIONS;

pub enum Resource {
    Machine(Option<Setups>),
    /// With its capacity.
    Shared(i64),
}

#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub resource: usize,
    /// The position of its task in the resource's list.
    pub position: usize,
    /// When it starts after its activity.
    pub offset: i64,
    pub duration: i64,
    pub demand: i64,
}

#[derive(Clone, Default)]
pub struct Mode {
    /// Whether the activity can have it.
    pub is_possible: bool,
    pub release: i64,
    /// The latest start.
    pub deadline: i64,
    /// The starts that it may have, if that is not all between the two.
    pub calendar: Option<IntSet>,
    /// Each variable with how far it is after the start, or if the flag is not set with its value.
    pub members: SmallVec<[(VarId, i64, bool); 1]>,
    pub usages: SmallVec<[Usage; 1]>,
    /// When its last usage ends.
    pub length: i64,
}

pub struct Activity {
    /// Its modes are their combinations, in which the first changes fastest.
    pub choices: Vec<usize>,
    pub modes: Vec<Mode>,
}

/// How long after one activity's start another's must be.
pub struct Lag {
    pub from: usize,
    pub to: usize,
    times: Vec<i64>,
    strides: [usize; 2],
}

impl Lag {
    /// For these modes of the two. [`NONE`] if they leave them free.
    #[inline]
    pub fn time(&self, from: usize, to: usize) -> i64 {
        self.times[from * self.strides[0] + to * self.strides[1]]
    }
}

pub struct Schedule {
    pub activities: Vec<Activity>,
    pub choices: Vec<Choice>,
    pub resources: Vec<Resource>,
    /// The usages that nothing can move, with their starts as offsets.
    pub fixed: Vec<Usage>,
    /// They form no cycle.
    pub lags: Vec<Lag>,
    /// The activities in an order that the lags allow.
    pub order: Vec<usize>,
    /// The activity whose start decides the cost, if one does.
    pub sink: Option<usize>,
    /// Exact: no solution costs less.
    pub least_cost: Option<i64>,
}

impl Schedule {
    /// Whether a lag lets its second activity start only once the first has ended, in whichever modes.
    pub fn is_end_to_start(&self, lag: &Lag) -> bool {
        let possible =
            |activity: usize| self.activities[activity].modes.iter().enumerate().filter(|mode| mode.1.is_possible);
        possible(lag.from).all(|(from, mode)| possible(lag.to).all(|(to, _)| lag.time(from, to) >= mode.length))
    }
}

/// A task on a resource.
struct Item {
    resource: usize,
    position: usize,
    task: Task,
    demand: Var,
    /// The free variables that it reads, and the one or two of them that are times.
    variables: Vec<VarId>,
    times: SmallVec<[VarId; 2]>,
}

/// The times among what `task` reads, its start first. The other variables are added to `seeds`.
pub(super) fn times(
    model: &Expressions,
    partial: &Partial<'_>,
    (task, demand): (Task, Var),
    seeds: &mut BTreeMap<VarId, bool>,
) -> Option<(Vec<VarId>, SmallVec<[VarId; 2]>)> {
    let support = |uses: &[Use]| model.variables(MOST_OPERANDS, |show| uses.iter().copied().for_each(show));
    let width = |x: &VarId| model.declared()[x.index()].1.abs_diff(model.declared()[x.index()].0);
    let of_start = support(&[Use::Value(task.start.id())])?;
    let mut times: SmallVec<[VarId; 2]> = of_start.iter().copied().max_by_key(width).into_iter().collect();
    if let Some((duration, &start)) = partial.value(task.duration).zip(times.first())
        && let [(1, end), (-1, first)] | [(-1, first), (1, end)] = *duration.terms
        && first == start
    {
        times.push(end);
    }
    let deciding = support(&[Use::Atom(task.presence)])?;
    let all = support(&[
        Use::Value(task.start.id()),
        Use::Value(task.duration.id()),
        Use::Value(demand.id()),
        Use::Atom(task.presence),
    ])?;
    seeds
        .extend(all.iter().map(|&x| (x, times.contains(&x))).filter(|&(x, is_time)| !is_time || deciding.contains(&x)));
    Some((all, times))
}

pub(super) fn recognise(model: &Expressions, alarm: &Alarm) -> Option<(Schedule, Rest)> {
    let (mut resources, mut items, mut seeds, mut partial) =
        (Vec::new(), Vec::new(), BTreeMap::new(), Partial::new(model));
    let (one, mut is_time) = (Var::default().plus(1)?, vec![false; model.len()]);
    for global in &model.globals {
        let (resource, usages) = match global {
            Meaning::Machine(tasks, setups) if setups.as_ref().is_none_or(|setups| setups.longest < LARGE) => {
                (Resource::Machine(setups.clone()), tasks.iter().map(|&task| (task, one)).collect())
            }
            // A capacity that is a variable is taken at its greatest, and the engine lowers it to fit.
            Meaning::Resource(usages, capacity) => {
                (Resource::Shared(model.bounds(*capacity).1.min(LARGE)), usages.clone())
            }
            _ => continue,
        };
        for (position, (task, demand)) in usages.into_iter().enumerate() {
            let (variables, times) = times(model, &partial, (task, demand), &mut seeds)?;
            times.iter().for_each(|x| is_time[x.index()] = true);
            items.push(Item { resource: resources.len(), position, task, demand, variables, times });
        }
        resources.push(resource);
    }
    let is_limited = resources.iter().all(|resource| !matches!(resource, Resource::Shared(LARGE)));
    if items.len() < 4 || seeds.iter().any(|(x, &is_start)| is_time[x.index()] && !is_start) {
        return None;
    }
    let mut is_absorbed = vec![false; model.rows.len()];
    let choices = Choices::new(model, &seeds, &mut is_absorbed);
    let mut facts = facts::gather(model, &choices, &mut partial, &is_absorbed, alarm)?;
    for row in &facts {
        is_absorbed[row.row] = row.facts.iter().all(|fact| matches!(fact, Fact::Known(true)));
    }
    spread(&facts, &mut is_time);
    facts.retain(|row| row.times.iter().all(|x| is_time[x.index()]));

    let (mut drafts, owners) = group(&items, &facts, &choices, &is_time);
    let (mut fixed, mut between) = (Vec::new(), Vec::new());
    for item in &items {
        let start = item.times.first().map(|x| owners[x.index()]);
        match start.or_else(|| (!item.variables.is_empty()).then(|| Draft::add_to(&mut drafts))) {
            Some(owner) => drafts[owner].add_item(item, &choices),
            None => {
                partial.bind([]);
                fixed.extend(modes::usage(item, &partial, &[])?);
            }
        }
    }
    for row in &facts {
        let mut concerned: Vec<usize> = row.times.iter().map(|x| owners[x.index()]).collect();
        crate::sort::unstable(&mut concerned);
        concerned.dedup();
        match *concerned {
            [owner] if row.is_tie() => drafts[owner].add_row(row),
            [_] | [] => {}
            [a, b] => between.push((row, a, b)),
            _ => {}
        }
    }
    // The other rows on one activity bring it no further choice.
    let mut first_with = vec![usize::MAX; choices.all.len()];
    drafts
        .iter()
        .enumerate()
        .rev()
        .for_each(|(at, draft)| draft.choices.iter().for_each(|&choice| first_with[choice] = at));
    for row in facts.iter().filter(|row| !row.is_tie()) {
        let owner = row
            .times
            .first()
            .map(|x| owners[x.index()])
            .or_else(|| row.choices.first().map(|&choice| first_with[choice]));
        let is_own = |draft: &&mut Draft<'_>| row.choices.iter().all(|choice| draft.choices.contains(choice));
        let is_inside = row.times.iter().all(|x| Some(owners[x.index()]) == owner);
        owner
            .and_then(|owner| drafts.get_mut(owner))
            .filter(is_own)
            .filter(|_| is_inside)
            .into_iter()
            .for_each(|draft| draft.add_row(row));
    }
    let (mut activities, mut is_tied) = (Vec::new(), true);
    for draft in &drafts {
        if activities.len().is_multiple_of(64) && alarm.has_rung() {
            return None;
        }
        activities.push(draft.finish(model, &choices, &mut partial, &resources, &mut is_absorbed)?);
        is_tied &= draft.is_tied();
    }
    let (lags, order) = lags(&between, &activities, &choices, &mut is_absorbed)?;
    let sink =
        if let [(1.., x)] = *model.cost.terms { Some(owners[x.index()]).filter(|_| is_time[x.index()]) } else { None };
    let sink = sink.filter(|&sink| activities[sink].modes.len() == 1);

    let times = (0..model.len() as u32).map(VarId).filter(|x| is_time[x.index()] && choices.of(*x).is_none());
    let inputs: Vec<VarId> = choices.variables().chain(times).collect();
    let mut is_essential = vec![false; model.len()];
    items.iter().flat_map(|item| &item.variables).for_each(|x| is_essential[x.index()] = true);
    let essential = inputs.iter().copied().filter(|x| is_essential[x.index()]).collect();
    // The modes are all that there are unless options were left out, a time was taken at its earliest, or one is huge.
    let is_modest = |x: &VarId| (-LARGE / 2..LARGE / 2).contains(&model.bounds((*x).into()).0);
    let is_exact = choices.is_complete && is_tied && is_limited && inputs.iter().all(is_modest);
    let mut schedule =
        Schedule { activities, choices: choices.all, resources, fixed, lags, order, sink, least_cost: None };
    schedule.least_cost = sink.filter(|_| is_exact).and_then(|sink| {
        let (factor, x) = model.cost.terms[0];
        let offset = schedule.activities[sink].modes[0].members.iter().find(|member| member.0 == x && member.2)?.1;
        factor.checked_mul(schedule.least_end(sink)? + offset)?.checked_add(model.cost.constant)
    });
    Some((schedule, Rest { inputs, essential, is_absorbed, cost: model.cost.clone() }))
}

/// Makes a time of each variable that a difference leads to from one.
fn spread(facts: &[Facts], is_time: &mut [bool]) {
    let mut partition = Partition::new(is_time.len());
    for fact in facts.iter().flat_map(|row| &row.facts) {
        if let Fact::Difference { from, to, .. } = *fact {
            partition.join(from.index(), to.index());
        }
    }
    let roots: Vec<usize> = (0..is_time.len()).map(|x| partition.find(x)).collect();
    (0..is_time.len()).for_each(|x| is_time[roots[x]] |= is_time[x]);
    (0..is_time.len()).for_each(|x| is_time[x] = is_time[roots[x]]);
}

/// The activities with their times, and the activity of each time.
fn group<'a>(items: &[Item], facts: &[Facts], choices: &Choices, is_time: &[bool]) -> (Vec<Draft<'a>>, Vec<usize>) {
    let mut partition = Partition::new(is_time.len());
    items
        .iter()
        .flat_map(|item| item.times.windows(2))
        .for_each(|pair| partition.join(pair[0].index(), pair[1].index()));
    for fact in facts.iter().flat_map(|row| &row.facts) {
        if let Fact::Difference { from, to, is_exact: true, .. } = *fact {
            partition.join(from.index(), to.index());
        }
    }
    // Optional starts of which one is there are the alternatives of one step.
    for choice in &choices.all {
        let starts: Vec<usize> =
            choice.options[0].iter().map(|binding| binding.0.index()).filter(|&x| is_time[x]).collect();
        starts.windows(2).for_each(|pair| partition.join(pair[0], pair[1]));
    }
    let (mut drafts, mut owners) = (Vec::new(), vec![usize::MAX; is_time.len()]);
    for x in (0..is_time.len()).filter(|&x| is_time[x]) {
        let root = partition.find(x);
        owners[x] = if root == x { Draft::add_to(&mut drafts) } else { owners[root] };
        drafts[owners[x]].add_time(VarId(x as u32), choices);
    }
    (drafts, owners)
}

/// The lags that `rows` between two activities come to, and an order of the activities.
fn lags(
    rows: &[(&Facts, usize, usize)],
    activities: &[Activity],
    choices: &Choices,
    is_absorbed: &mut [bool],
) -> Option<(Vec<Lag>, Vec<usize>)> {
    let mut tables = BTreeMap::<(usize, usize), (Vec<i64>, Vec<usize>)>::new();
    for &(row, a, b) in rows {
        let table = |from: usize, to: usize| {
            Some(((from, to), modes::lag_table(row, &activities[from], &activities[to], choices)?))
        };
        let Some((pair, times)) = table(a, b).or_else(|| table(b, a)) else { continue };
        let (known, rows) = tables.entry(pair).or_insert_with(|| (vec![NONE; times.len()], Vec::new()));
        known.iter_mut().zip(times).for_each(|(known, time)| *known = time.max(*known));
        rows.push(row.row);
    }
    // A cycle is of lags with a limit on waiting. Those are left to the side rows.
    let order = sorted(activities.len(), tables.keys()).or_else(|| {
        tables.retain(|_, table| table.0.iter().all(|&time| time == NONE || time > 0));
        sorted(activities.len(), tables.keys())
    })?;
    let lag = |((from, to), (times, rows)): ((usize, usize), (Vec<i64>, Vec<usize>))| {
        rows.into_iter().for_each(|row| is_absorbed[row] = true);
        let width = activities[to].modes.len();
        let greatest: Vec<i64> = times.chunks(width).map(|row| row.iter().copied().fold(NONE, i64::max)).collect();
        if times
            .iter()
            .enumerate()
            .all(|(at, &time)| time == greatest[at / width] || !activities[to].modes[at % width].is_possible)
        {
            Lag { from, to, times: greatest, strides: [1, 0] }
        } else {
            Lag { from, to, times, strides: [width, 1] }
        }
    };
    Some((tables.into_iter().map(lag).collect(), order))
}

/// The nodes in an order that `arcs` allow, if there is one.
fn sorted<'a>(count: usize, arcs: impl Iterator<Item = &'a (usize, usize)>) -> Option<Vec<usize>> {
    let (mut successors, mut waiting) = (vec![Vec::new(); count], vec![0; count]);
    for &(from, to) in arcs {
        successors[from].push(to);
        waiting[to] += 1;
    }
    let (mut order, mut read): (Vec<usize>, _) = ((0..count).filter(|&node| waiting[node] == 0).collect(), 0);
    while let Some(&node) = order.get(read) {
        read += 1;
        for &to in &successors[node] {
            waiting[to] -= 1;
            order.extend((waiting[to] == 0).then_some(to));
        }
    }
    (order.len() == count).then_some(order)
}
