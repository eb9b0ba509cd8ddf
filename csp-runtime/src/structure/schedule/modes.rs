//! The modes of an activity: what each combination of its choices makes of its times, its usages and its lags.

use super::facts::{Fact, Facts};
use super::{Activity, Item, Mode, Resource, Usage};
use crate::store::{IntSet, VarId};
use crate::structure::choices::{Choices, MOST_OPTIONS};
use crate::structure::expressions::Expressions;
use crate::structure::partial::{Partial, Residue};
use crate::structure::{LARGE, NONE};

/// Each time of a mode with the set of times that it is tied to, and how far it is after the first of them. The
/// activity moves set 0.
type Placed = (VarId, usize, i64);

/// An activity whose modes are yet to be worked out.
#[derive(Default)]
pub struct Draft<'a> {
    pub choices: Vec<usize>,
    times: Vec<VarId>,
    items: Vec<&'a Item>,
    rows: Vec<&'a Facts>,
}

impl<'a> Draft<'a> {
    /// Adds an empty one, and gives its position.
    pub fn add_to(drafts: &mut Vec<Self>) -> usize {
        drafts.push(Self::default());
        drafts.len() - 1
    }

    fn add_choices(&mut self, choices: impl IntoIterator<Item = usize>) {
        for choice in choices {
            if !self.choices.contains(&choice) {
                self.choices.push(choice);
            }
        }
    }

    pub fn add_time(&mut self, x: VarId, choices: &Choices) {
        self.times.push(x);
        self.add_choices(choices.of(x));
    }

    pub fn add_item(&mut self, item: &'a Item, choices: &Choices) {
        self.items.push(item);
        self.add_choices(choices.among(&item.variables));
    }

    pub fn add_row(&mut self, row: &'a Facts) {
        self.rows.push(row);
        self.add_choices(row.choices.iter().copied());
    }

    /// Whether no row leaves one of its times free to be later than another.
    pub fn is_tied(&self) -> bool {
        !self
            .rows
            .iter()
            .flat_map(|row| &row.facts)
            .any(|fact| matches!(fact, Fact::Difference { is_exact: false, .. }))
    }

    /// `None` if it has too many modes or no possible one, or a task whose size they do not decide.
    pub fn finish(
        &self,
        model: &Expressions,
        choices: &Choices,
        partial: &mut Partial<'_>,
        resources: &[Resource],
        is_absorbed: &mut [bool],
    ) -> Option<Activity> {
        let count = Some(choices.combinations(&self.choices)).filter(|&count| count <= 4 * MOST_OPTIONS)?;
        self.rows.iter().for_each(|row| is_absorbed[row.row] = true);
        let mut modes = Vec::new();
        for combination in 0..count {
            partial.bind(choices.bindings(&self.choices, combination));
            let option = |choice| choices.options(&self.choices, combination).find(|it| it.0 == choice).map(|it| it.1);
            let facts: Vec<&Fact> = self.rows.iter().map(|row| row.at(choices, option)).collect::<Option<_>>()?;
            let placed = self.place(&facts, partial);
            let mut mode = mode(model, partial, &placed, &facts);
            for (row, fact) in self.rows.iter().zip(facts) {
                if let Fact::Difference { from, to, lag, is_exact } = *fact {
                    let [from, to] = [from, to].map(|x| placed.iter().find(|it| it.0 == x));
                    match from.zip(to).filter(|(from, to)| from.1 == to.1) {
                        Some((from, to)) => {
                            mode.is_possible &= from.2 + lag == to.2 || from.2 + lag < to.2 && !is_exact
                        }
                        None => is_absorbed[row.row] = false,
                    }
                }
            }
            for item in &self.items {
                mode.usages.extend(usage(item, partial, &placed)?);
            }
            let fits = |usage: &Usage| !matches!(resources[usage.resource], Resource::Shared(capacity) if usage.demand > capacity);
            mode.is_possible &= mode.usages.iter().all(fits);
            mode.length = mode.usages.iter().map(|usage| usage.offset + usage.duration).max().unwrap_or(0);
            modes.push(mode);
        }
        modes.iter().any(|mode| mode.is_possible).then(|| Activity { choices: self.choices.clone(), modes })
    }

    /// Ties the open times together, from the start of a task that runs. An end that is only bounded is taken at its
    /// earliest.
    fn place(&self, facts: &[&Fact], partial: &Partial<'_>) -> Vec<Placed> {
        let runs = |item: &&&Item| {
            matches!(partial.atom(item.task.presence), Residue::Known(true))
                && partial
                    .value(item.task.duration)
                    .and_then(|duration| duration.value())
                    .is_none_or(|duration| duration > 0)
        };
        let starts = self.items.iter().filter(runs).filter_map(|item| item.times.first());
        let (mut placed, mut sets) = (Vec::<Placed>::new(), 0..);
        for &root in starts.chain(&self.times).filter(|&&x| partial.bounds(x).0 < partial.bounds(x).1) {
            if placed.iter().any(|it| it.0 == root) {
                continue;
            }
            let (set, mut read) = (sets.next().unwrap_or(0), placed.len());
            placed.push((root, set, 0));
            while let Some(&(x, _, offset)) = placed.get(read) {
                read += 1;
                for wants_exact in [true, false] {
                    for fact in facts {
                        let (other, offset) = match **fact {
                            Fact::Difference { from, to, lag, is_exact } if from == x && is_exact == wants_exact => {
                                (to, offset + lag)
                            }
                            Fact::Difference { from, to, lag, is_exact: true } if to == x => (from, offset - lag),
                            _ => continue,
                        };
                        if placed.iter().all(|it| it.0 != other) {
                            placed.push((other, set, offset));
                        }
                    }
                }
            }
        }
        placed
    }
}

/// A mode with its window and its members.
fn mode(model: &Expressions, partial: &Partial<'_>, placed: &[Placed], facts: &[&Fact]) -> Mode {
    let mut mode =
        Mode { is_possible: !facts.iter().any(|fact| matches!(fact, Fact::Known(false))), ..Mode::default() };
    for set in placed.chunk_by(|a, b| a.1 == b.1) {
        let mut starts = IntSet::range(-LARGE, LARGE);
        for &(x, _, offset) in set {
            let (lo, hi) = partial.bounds(x);
            let mut allowed = model.domains.domain(x).intersection(&IntSet::range(lo.max(-LARGE), hi.min(LARGE)));
            for fact in facts {
                if let Fact::Within(y, within) = fact
                    && *y == x
                {
                    allowed = allowed.intersection(within);
                }
            }
            starts = starts.intersection(&allowed.map(|time| time - offset));
        }
        let ((release, deadline), moves) = (starts.bounds().unwrap_or_default(), set[0].1 == 0);
        mode.is_possible &= !starts.is_empty();
        mode.members
            .extend(set.iter().map(|&(x, _, offset)| (x, if moves { offset } else { release + offset }, moves)));
        if moves {
            (mode.release, mode.deadline, mode.calendar) =
                (release, deadline, (starts.runs().len() > 1).then_some(starts));
        }
    }
    mode
}

/// What `item` takes under the present bindings, if anything. `None` if they do not decide that.
pub fn usage(item: &Item, partial: &Partial<'_>, placed: &[Placed]) -> Option<Option<Usage>> {
    let Residue::Known(is_present) = partial.atom(item.task.presence) else { return None };
    // A number, and how often the activity's start is in it.
    let parts = |x| {
        let sum = partial.value(x)?;
        let add = |(number, starts): (i64, i64), &(a, x): &(i64, VarId)| {
            let offset = placed.iter().find(|it| it.0 == x && it.1 == 0)?.2;
            Some((number.checked_add(a.checked_mul(offset)?)?, starts.checked_add(a)?))
        };
        sum.terms.iter().try_fold((sum.constant, 0), add).filter(|parts| parts.0.abs() < LARGE)
    };
    let number = |x| parts(x).filter(|parts| parts.1 == 0).map(|parts| parts.0);
    if !is_present || number(item.demand)? <= 0 || number(item.task.duration)? <= 0 {
        return Some(None);
    }
    let (offset, _) = parts(item.task.start).filter(|parts| parts.1 == i64::from(!placed.is_empty()))?;
    let (duration, demand) = (number(item.task.duration)?, number(item.demand)?);
    Some(Some(Usage { resource: item.resource, position: item.position, offset, duration, demand }))
}

/// The lag that `row` asks for, by the modes of `from` and then those of `to`. `None` if it says anything else.
pub fn lag_table(row: &Facts, from: &Activity, to: &Activity, choices: &Choices) -> Option<Vec<i64>> {
    let offset =
        |mode: &Mode, x: VarId| mode.members.iter().find(|member| member.0 == x && member.2).map(|member| member.1);
    let mut times = Vec::with_capacity(from.modes.len() * to.modes.len());
    for (a, first) in from.modes.iter().enumerate() {
        for (b, second) in to.modes.iter().enumerate() {
            let options = || choices.options(&from.choices, a).chain(choices.options(&to.choices, b));
            let is_consistent = options().all(|it| options().all(|other| other.0 != it.0 || other.1 == it.1));
            times.push(match *row.at(choices, |choice| options().find(|it| it.0 == choice).map(|it| it.1))? {
                _ if !is_consistent || !first.is_possible || !second.is_possible => NONE,
                Fact::Known(true) => NONE,
                Fact::Difference { from, to, lag, is_exact: false } => offset(first, from)? + lag - offset(second, to)?,
                _ => return None,
            });
        }
    }
    Some(times)
}
