//! From a list of the activities to a schedule: each in turn starts as early as its lags and its resources allow.

use smallvec::SmallVec;

use super::timeline::{Claim, NOBODY, Timeline};
use crate::engine::Stopped;
use crate::search::structured::Referee;
use crate::search::structured::referee::Score;
use crate::sort;
use crate::structure::{Lag, Mode, NONE, Schedule};

/// The violation of a mode that is not possible, against the root of the time by which an activity is late.
const IMPOSSIBLE: f64 = 100.0;
/// The activities between two looks at the limits.
const BETWEEN_LOOKS: usize = 256;

#[derive(Default)]
pub struct Candidate {
    /// Each comes after those that it has a lag from.
    pub list: Vec<u32>,
    pub options: Vec<usize>,
    /// By activity. The modes follow from the options, and the rest from decoding.
    pub modes: Vec<usize>,
    pub starts: Vec<i64>,
    /// The activity that keeps each from starting sooner, if one does, and whether by taking its machine.
    pub blockers: Vec<(u32, bool)>,
}

impl Candidate {
    pub fn copy(&mut self, other: &Self) {
        self.list.clone_from(&other.list);
        self.options.clone_from(&other.options);
        self.modes.clone_from(&other.modes);
        self.starts.clone_from(&other.starts);
        self.blockers.clone_from(&other.blockers);
    }

    /// Whether each activity's blocker comes before it in the list.
    pub fn has_blockers_first(&self) -> bool {
        let mut is_listed = vec![false; self.list.len()];
        self.list.iter().all(|&activity| {
            let is_after_blocker = is_listed.get(self.blockers[activity as usize].0 as usize) != Some(&false);
            is_listed[activity as usize] = true;
            is_after_blocker
        })
    }
}

pub struct Decoder<'a> {
    pub schedule: &'a Schedule,
    /// The lags into each activity, and those out of it.
    pub before: Vec<Vec<&'a Lag>>,
    pub after: Vec<Vec<&'a Lag>>,
    /// The activities that each choice is about.
    pub concerned: Vec<Vec<usize>>,
    /// Whether a schedule can be built from its end too.
    pub is_reversible: bool,
    timeline: Timeline<'a>,
    /// By activity and then by mode.
    claims: Vec<Vec<SmallVec<[Claim; 1]>>>,
    keys: Vec<(i64, u32, u32)>,
    is_listed: Vec<bool>,
}

impl<'a> Decoder<'a> {
    pub fn new(schedule: &'a Schedule) -> Self {
        let (count, timeline) = (schedule.activities.len(), Timeline::new(schedule));
        let (mut before, mut after, mut concerned) =
            (vec![Vec::new(); count], vec![Vec::new(); count], vec![Vec::new(); schedule.choices.len()]);
        for lag in &schedule.lags {
            before[lag.to].push(lag);
            after[lag.from].push(lag);
        }
        schedule
            .activities
            .iter()
            .enumerate()
            .for_each(|(at, it)| it.choices.iter().for_each(|&choice| concerned[choice].push(at)));
        let claims: Vec<Vec<_>> = schedule
            .activities
            .iter()
            .map(|it| it.modes.iter().map(|mode| timeline.claims(&mode.usages)).collect())
            .collect();
        let is_solid = |mode: &Mode| {
            mode.calendar.is_none()
                && mode.usages.iter().all(|usage| (usage.offset, usage.duration) == (0, mode.length))
        };
        let is_reversible = schedule.sink.is_some()
            && schedule.fixed.is_empty()
            && schedule.lags.iter().all(|lag| schedule.is_end_to_start(lag))
            && schedule.activities.iter().flat_map(|it| &it.modes).all(is_solid)
            && claims.iter().flatten().flatten().all(|claim| timeline.is_exact(claim));
        Self {
            schedule,
            before,
            after,
            concerned,
            is_reversible,
            timeline,
            claims,
            keys: Vec::new(),
            is_listed: vec![false; count],
        }
    }

    pub fn mode(&self, candidate: &Candidate, activity: usize) -> &'a Mode {
        &self.schedule.activities[activity].modes[candidate.modes[activity]]
    }

    pub fn choose(&self, candidate: &mut Candidate, choice: usize, option: usize) {
        candidate.options[choice] = option;
        for &activity in &self.concerned[choice] {
            let digit =
                |mode, &choice: &usize| mode * self.schedule.choices[choice].options.len() + candidate.options[choice];
            candidate.modes[activity] = self.schedule.activities[activity].choices.iter().rev().fold(0, digit);
        }
    }

    /// Makes the choices that give an activity this mode.
    pub fn choose_mode(&self, candidate: &mut Candidate, activity: usize, mut mode: usize) {
        for &choice in &self.schedule.activities[activity].choices {
            let count = self.schedule.choices[choice].options.len();
            self.choose(candidate, choice, mode % count);
            mode /= count;
        }
    }

    /// Sorts the list by `key`. Equals keep their order, or if `is_turned` the opposite.
    pub fn sort(&mut self, list: &mut [u32], is_turned: bool, key: impl Fn(usize) -> i64) {
        if is_turned {
            list.reverse();
        }
        self.keys.clear();
        self.keys.extend((0..).zip(&*list).map(|(place, &activity)| (key(activity as usize), place, activity)));
        sort::unstable_by_key(&mut self.keys, |entry| (entry.0, entry.1));
        list.iter_mut().zip(&self.keys).for_each(|(activity, entry)| *activity = entry.2);
        self.timeline.work += list.len() * (list.len().ilog2() as usize + 1);
    }

    /// Brings each activity's predecessors before it, and otherwise keeps the order.
    pub fn arrange(&mut self, list: &mut Vec<u32>) {
        let (wanted, mut path) = (std::mem::replace(list, Vec::with_capacity(list.len())), Vec::new());
        self.is_listed.fill(false);
        for activity in wanted {
            path.extend((!self.is_listed[activity as usize]).then_some((activity as usize, 0)));
            while let Some((activity, read)) = path.pop() {
                if let Some(skipped) = self.before[activity][read..].iter().position(|lag| !self.is_listed[lag.from]) {
                    path.extend([(activity, read + skipped + 1), (self.before[activity][read + skipped].from, 0)]);
                } else {
                    self.is_listed[activity] = true;
                    list.push(activity as u32);
                }
            }
        }
        self.timeline.work += 2 * list.len() + self.schedule.lags.len();
    }

    /// The first start from `start` on with room for an activity in a mode.
    #[inline]
    fn fit(&mut self, (activity, mode): (usize, usize), mut start: i64, blocker: &mut u32) -> i64 {
        let (claims, calendar) =
            (&self.claims[activity][mode], &self.schedule.activities[activity].modes[mode].calendar);
        if let ([claim], None) = (&claims[..], calendar)
            && self.timeline.is_exact(claim)
        {
            return self.timeline.earliest(claim, start, blocker);
        }
        loop {
            let allowed =
                calendar.as_ref().and_then(|calendar| calendar.run_from(start)).map_or(start, |run| run.0.max(start));
            start = claims.iter().fold(allowed, |start, claim| self.timeline.earliest(claim, start, blocker));
            if start == allowed {
                return start;
            }
        }
    }

    /// The start of an activity in a mode, and its blocker, once those before it in the list have theirs.
    #[inline]
    fn start(&mut self, candidate: &Candidate, activity: usize, mode: usize) -> (i64, (u32, bool)) {
        let (mut ready, mut cause) = (self.schedule.activities[activity].modes[mode].release, NOBODY);
        for lag in &self.before[activity] {
            let time = candidate.starts[lag.from] + lag.time(candidate.modes[lag.from], mode);
            (ready, cause) = if time > ready { (time, lag.from as u32) } else { (ready, cause) };
        }
        let mut blocker = NOBODY;
        let start = self.fit((activity, mode), ready, &mut blocker);
        (start, if blocker == NOBODY { (cause, false) } else { (blocker, true) })
    }

    #[inline]
    fn place(&mut self, candidate: &mut Candidate, activity: usize) {
        let mode = candidate.modes[activity];
        (candidate.starts[activity], candidate.blockers[activity]) = self.start(candidate, activity, mode);
        self.claims[activity][mode]
            .iter()
            .for_each(|claim| self.timeline.book(claim, candidate.starts[activity], activity as u32));
    }

    fn charge(&mut self, activities: usize, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        referee.spend(std::mem::take(&mut self.timeline.work) + 4 * activities)
    }

    /// Works out the starts. Those of the first `known` of the list are right already.
    pub fn decode(
        &mut self,
        candidate: &mut Candidate,
        known: usize,
        referee: &mut Referee<'_>,
    ) -> Result<(), Stopped> {
        self.timeline.clear();
        for &activity in &candidate.list[..known] {
            let claims = &self.claims[activity as usize][candidate.modes[activity as usize]];
            claims.iter().for_each(|claim| self.timeline.book(claim, candidate.starts[activity as usize], activity));
        }
        for first in (known..candidate.list.len()).step_by(BETWEEN_LOOKS) {
            let places = first..candidate.list.len().min(first + BETWEEN_LOOKS);
            places.clone().for_each(|place| self.place(candidate, candidate.list[place] as usize));
            self.charge(places.len(), referee)?;
        }
        Ok(())
    }

    /// Shifts each activity as late as it can go and then as early, which closes gaps and never makes a schedule longer
    /// (Valls, Ballestín and Quintanilla, 2005).
    pub fn justify(&mut self, candidate: &mut Candidate, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let Candidate { list, modes, starts, .. } = candidate;
        let activities = &self.schedule.activities;
        let length = |activity: usize| activities[activity].modes[modes[activity]].length;
        self.sort(list, true, |activity| -starts[activity] - length(activity));
        self.timeline.clear();
        // From here on `starts` has how long before the end each activity ends.
        for part in list.chunks(BETWEEN_LOOKS) {
            for activity in part.iter().map(|&activity| activity as usize) {
                let needs = self.after[activity]
                    .iter()
                    .map(|lag| starts[lag.to] + length(lag.to) + lag.time(modes[activity], modes[lag.to]));
                let ready = needs.max().map_or(0, |need| need - length(activity));
                starts[activity] = self.fit((activity, modes[activity]), ready, &mut 0);
                self.claims[activity][modes[activity]]
                    .iter()
                    .for_each(|claim| self.timeline.book(claim, starts[activity], NOBODY));
            }
            self.charge(part.len(), referee)?;
        }
        self.sort(list, true, |activity| -starts[activity] - length(activity));
        self.decode(candidate, 0, referee)
    }

    /// A first schedule: the activities by their latest starts, each in the mode in which it ends first. `noise` is by
    /// what share of their spread those starts are blurred.
    pub fn construct(&mut self, noise: f64, referee: &mut Referee<'_>) -> Result<Candidate, Stopped> {
        let (schedule, count) = (self.schedule, self.schedule.activities.len());
        let (options, blockers) = (vec![0; schedule.choices.len()], vec![(NOBODY, false); count]);
        let list = schedule.order.iter().map(|&activity| activity as u32).collect();
        let mut candidate = Candidate { list, options, modes: vec![0; count], starts: vec![0; count], blockers };
        let possible =
            |activity: usize| schedule.activities[activity].modes.iter().enumerate().filter(|mode| mode.1.is_possible);
        let shortest: Vec<usize> = (0..count)
            .map(|activity| possible(activity).min_by_key(|mode| mode.1.length).map_or(0, |mode| mode.0))
            .collect();
        let mut latest = vec![0; count];
        for &activity in schedule.order.iter().rev() {
            let mode = &schedule.activities[activity].modes[shortest[activity]];
            // A makespan or a lateness is best at its least.
            let own =
                if self.after[activity].is_empty() && mode.usages.is_empty() { mode.release } else { mode.deadline };
            let limits = self.after[activity]
                .iter()
                .map(|lag| latest[lag.to] - lag.time(shortest[activity], shortest[lag.to]).max(NONE / 2));
            latest[activity] = limits.fold(own, i64::min);
        }
        let spread = latest.iter().max().zip(latest.iter().min()).map_or(0, |(most, least)| most - least) as f64;
        latest.iter_mut().for_each(|time| *time += (noise * spread * referee.random.unit()) as i64);
        (0..count)
            .filter(|&activity| {
                self.after[activity].is_empty() && possible(activity).all(|mode| mode.1.usages.is_empty())
            })
            .for_each(|activity| latest[activity] = i64::MAX);
        self.sort(&mut candidate.list, false, |activity| latest[activity]);
        self.arrange(&mut candidate.list);
        self.timeline.clear();
        let mut is_chosen = vec![false; schedule.choices.len()];
        for place in 0..count {
            let activity = candidate.list[place] as usize;
            let is_fresh = |&choice: &usize| !std::mem::replace(&mut is_chosen[choice], true);
            if schedule.activities[activity].choices.iter().copied().filter(is_fresh).count()
                == schedule.activities[activity].choices.len()
            {
                // A long mode also keeps others waiting.
                let mut price = |&(at, mode): &(usize, &Mode)| self.start(&candidate, activity, at).0 + 2 * mode.length;
                let best = possible(activity).min_by_key(&mut price).map_or(0, |mode| mode.0);
                self.choose_mode(&mut candidate, activity, best);
            }
            self.place(&mut candidate, activity);
            self.charge(1, referee)?;
        }
        if self.is_reversible {
            self.justify(&mut candidate, referee)?;
        }
        Ok(candidate)
    }

    /// Sets the variables of a schedule, and gives its score.
    pub fn assess(&self, candidate: &Candidate, ceiling: f64, referee: &mut Referee<'_>) -> Result<Score, Stopped> {
        for (choice, &option) in self.schedule.choices.iter().zip(&candidate.options) {
            choice.options[option]
                .iter()
                .filter(|binding| binding.1 == binding.2)
                .for_each(|&(x, value, _)| referee.set(x, value));
        }
        let mut violation = 0.0;
        for (activity, &start) in candidate.starts.iter().enumerate() {
            let mode = self.mode(candidate, activity);
            mode.members
                .iter()
                .for_each(|&(x, offset, moves)| referee.set(x, if moves { start + offset } else { offset }));
            if !mode.is_possible || start > mode.deadline && !mode.members.is_empty() {
                violation += if mode.is_possible { ((start - mode.deadline) as f64).sqrt() } else { IMPOSSIBLE };
            }
        }
        referee.spend(2 * (candidate.starts.len() + candidate.options.len()))?;
        referee.assess(Score { violation: (16.0 * violation) as i64, cost: 0 }, ceiling)
    }

    /// Makes `candidate` the schedule that `values` are, with its list in the order of the starts.
    pub fn read(&mut self, values: &[i64], candidate: &mut Candidate) {
        for (at, choice) in self.schedule.choices.iter().enumerate() {
            let is_taken = |option: &Vec<_>| {
                option
                    .iter()
                    .all(|&(x, lo, hi): &(crate::store::VarId, i64, i64)| (lo..=hi).contains(&values[x.index()]))
            };
            self.choose(candidate, at, choice.options.iter().position(is_taken).unwrap_or(0));
        }
        for activity in 0..candidate.starts.len() {
            let mode = self.mode(candidate, activity);
            let start = mode
                .members
                .iter()
                .find(|member| member.2)
                .map(|&(x, offset, _)| values[x.index()].saturating_sub(offset));
            candidate.starts[activity] =
                if mode.usages.is_empty() && self.after[activity].is_empty() { i64::MAX } else { start.unwrap_or(0) };
        }
        self.sort(&mut candidate.list, false, |activity| candidate.starts[activity]);
        self.arrange(&mut candidate.list);
    }
}
