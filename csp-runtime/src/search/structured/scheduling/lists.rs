//! Annealing on the list of the activities and on their modes. It takes any resources, calendars, cost and side rows.
//!
//! Most moves start from an activity that the cost or a broken row is about, and follow what keeps it from starting
//! sooner.

use std::collections::HashMap;

use super::decoder::{Candidate, Decoder};
use super::timeline::NOBODY;
use crate::engine::Stopped;
use crate::search::structured::annealing::Annealing;
use crate::search::structured::referee::Score;
use crate::search::structured::{Referee, Search};
use crate::sort;
use crate::store::VarId;

/// How many moves for the worse show the scale of the cost.
const SAMPLES: usize = 60;
/// The first temperature of a round as a share of their median, and the last as one of the first.
const HEAT: f64 = 0.3;
const COOLING: f64 = 0.1;
/// The steps of the first round, for each activity.
const FIRST_ROUND: usize = 20;
/// Of 100 moves, how many follow what delays the cost. The others are blind, and reach what those cannot.
const CRITICAL: usize = 70;
/// Of 100 moves, how many are followed by another before they are judged. Two can cross a ridge, but fail more often.
const ONE_MORE: usize = 20;

pub struct Lists<'a> {
    decoder: Decoder<'a>,
    current: Candidate,
    trial: Candidate,
    best: (Score, Candidate),
    /// Until there are enough of `rises`, it takes no move for the worse.
    annealing: Annealing,
    rises: Vec<i64>,
    steps: usize,
    activity_of: HashMap<VarId, usize>,
    /// Some activities that the score of the current schedule is about.
    culprits: Vec<usize>,
    /// Whether each schedule is shifted both ways, which pays where resources are shared.
    justifies: bool,
}

impl<'a> Lists<'a> {
    pub fn new(decoder: Decoder<'a>, current: Candidate, score: Score) -> Self {
        let (schedule, mut activity_of) = (decoder.schedule, HashMap::new());
        for (at, activity) in schedule.activities.iter().enumerate() {
            activity_of.extend(activity.modes.iter().flat_map(|mode| &mode.members).map(|member| (member.0, at)));
            activity_of.extend(
                activity
                    .choices
                    .iter()
                    .flat_map(|&choice| &schedule.choices[choice].options[0])
                    .map(|binding| (binding.0, at)),
            );
        }
        let (trial, mut best) = (Candidate::default(), (score, Candidate::default()));
        best.1.copy(&current);
        let justifies = decoder.is_reversible
            && schedule.resources.iter().any(|it| matches!(it, crate::structure::Resource::Shared(_)));
        let annealing = Annealing::new(1.0, 1.0, usize::MAX / 2, score);
        Self {
            decoder,
            current,
            trial,
            best,
            annealing,
            rises: Vec::new(),
            steps: 0,
            activity_of,
            culprits: Vec::new(),
            justifies,
        }
    }

    /// Finds the culprits of the current schedule, which the referee must hold.
    fn blame(&mut self, referee: &mut Referee<'_>) {
        const DRAWN: usize = 8;
        let is_late = |&activity: &usize| {
            let mode = self.decoder.mode(&self.current, activity);
            !mode.is_possible || self.current.starts[activity] > mode.deadline
        };
        self.culprits = (0..self.current.starts.len()).filter(is_late).collect();
        if self.culprits.is_empty() {
            let draws =
                if self.decoder.schedule.sink.is_some() && self.annealing.current.violation == 0 { 1 } else { DRAWN };
            let culprits = (0..draws).filter_map(|_| referee.evaluator.culprit(&mut referee.random));
            self.culprits.extend(culprits.filter_map(|x| self.activity_of.get(&x)));
        }
    }

    /// An activity on the chain that delays a culprit, with the one that takes its machine before it, if any.
    fn critical(&self, referee: &mut Referee<'_>) -> Option<(usize, Option<usize>)> {
        let (mut activity, mut drawn, mut seen) = (*self.culprits.get(referee.below(self.culprits.len()))?, None, 0);
        loop {
            let (blocker, is_rival) = self.current.blockers[activity];
            if is_rival || !self.decoder.schedule.activities[activity].choices.is_empty() || self.justifies {
                seen += 1;
                drawn = if referee.below(seen) == 0 {
                    Some((activity, is_rival.then_some(blocker as usize)))
                } else {
                    drawn
                };
            }
            if blocker == NOBODY {
                return drawn.or(Some((activity, None)));
            }
            activity = blocker as usize;
        }
    }

    /// Changes the trial, and gives the first place in its list that may start at another time.
    fn perturb(&mut self, referee: &mut Referee<'_>) -> usize {
        let count = self.trial.list.len();
        let critical = (referee.below(100) < CRITICAL && !self.justifies).then(|| self.critical(referee)).flatten();
        let (activity, mut rival) = critical.unwrap_or_else(|| (referee.below(count), None));
        let place_of = |list: &[u32], activity: usize| list.iter().position(|&it| it as usize == activity).unwrap_or(0);
        let (place, choices) =
            (place_of(&self.trial.list, activity), &self.decoder.schedule.activities[activity].choices);
        if !choices.is_empty() && referee.below(2) == 0 {
            let choice = choices[referee.below(choices.len())];
            let options = self.decoder.schedule.choices[choice].options.len();
            let option = (self.trial.options[choice] + 1 + referee.below(options.max(2) - 1)) % options;
            self.decoder.choose(&mut self.trial, choice, option);
            return self.decoder.concerned[choice]
                .iter()
                .map(|&other| place_of(&self.trial.list, other))
                .min()
                .unwrap_or(0);
        }
        // It may pass more of those that wait for the machine in a row.
        while let Some((earlier, true)) =
            rival.map(|rival| self.current.blockers[rival]).filter(|_| referee.below(3) == 0)
        {
            rival = Some(earlier as usize);
        }
        let list = &mut self.trial.list;
        let (from, to) = match rival.map(|rival| place_of(list, rival)) {
            Some(ahead) if referee.below(3) > 0 => (place, ahead),
            Some(ahead) => (ahead, place),
            None if referee.below(8) == 0 => (place, referee.below(count)),
            None => {
                // Anywhere between its last predecessor and its first successor.
                let is_tied = |other: &u32| {
                    self.decoder.before[activity].iter().any(|lag| lag.from == *other as usize)
                        || self.decoder.after[activity].iter().any(|lag| lag.to == *other as usize)
                };
                let first = list[..place].iter().rposition(is_tied).map_or(0, |at| at + 1);
                let last = list[place + 1..].iter().position(is_tied).map_or(count - 1, |at| place + at);
                (place, first + referee.below(last + 1 - first))
            }
        };
        if from < to {
            self.postpone(from, to);
        } else {
            list[to..=from].rotate_right(1);
        }
        from.min(to)
    }

    /// Moves the activity at `from` in the trial's list behind the one at `to`, with those between that must follow it.
    fn postpone(&mut self, from: usize, to: usize) {
        let (list, mut held) = (&mut self.trial.list, Vec::new());
        for place in from..=to {
            let activity = list[place];
            if place == from
                || self.decoder.before[activity as usize].iter().any(|lag| held.contains(&(lag.from as u32)))
            {
                held.push(activity);
            } else {
                list[place - held.len()] = activity;
            }
        }
        list[to + 1 - held.len()..=to].copy_from_slice(&held);
    }

    fn calibrate(&mut self, rise: i64) {
        self.rises.extend((rise > 0).then_some(rise));
        if self.rises.len() == SAMPLES || self.steps == 20 * SAMPLES {
            sort::unstable(&mut self.rises);
            let usual = self.rises.get(self.rises.len() / 2).map_or(1.0, |&rise| rise as f64);
            self.annealing =
                Annealing::new(HEAT * usual, COOLING, FIRST_ROUND * self.current.list.len(), self.annealing.current);
            self.steps = usize::MAX;
        }
    }

    /// Makes the trial the current schedule.
    fn accept(&mut self, referee: &mut Referee<'_>) {
        std::mem::swap(&mut self.current, &mut self.trial);
        if self.annealing.current < self.best.0 {
            self.best.0 = self.annealing.current;
            self.best.1.copy(&self.current);
        }
        if !self.justifies {
            self.blame(referee);
        }
    }
}

impl Search for Lists<'_> {
    fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        self.trial.copy(&self.current);
        let mut known = self.perturb(referee);
        while referee.below(100) < ONE_MORE {
            known = known.min(self.perturb(referee));
        }
        self.decoder.arrange(&mut self.trial.list);
        let same = self.trial.list.iter().zip(&self.current.list).take_while(|(a, b)| a == b).count();
        self.decoder.decode(&mut self.trial, known.min(same), referee)?;
        let is_same = self.trial.starts == self.current.starts && self.trial.modes == self.current.modes;
        if self.justifies && !is_same {
            self.decoder.justify(&mut self.trial, referee)?;
        }
        let is_calibrating = self.steps != usize::MAX;
        let ceiling = if is_calibrating { self.annealing.level() } else { self.annealing.ceiling(&mut referee.random) };
        if is_same {
            // The blockers go with the list, since equal starts may have other causes in another order.
            std::mem::swap(&mut self.current, &mut self.trial);
        } else {
            let (score, before) = (self.decoder.assess(&self.trial, ceiling, referee)?, self.annealing.current.cost);
            if self.annealing.accepts(score, ceiling) {
                self.accept(referee);
            }
            if is_calibrating {
                self.steps += 1;
                self.calibrate(score.cost - before);
            }
        }
        if self.annealing.advance() && self.best.0 < self.annealing.current {
            self.trial.copy(&self.best.1);
            self.annealing.current = self.decoder.assess(&self.trial, f64::INFINITY, referee)?;
            self.accept(referee);
        }
        debug_assert!(self.current.has_blockers_first(), "a chain of blockers could go round for ever");
        referee.spend(3 * self.trial.list.len())
    }

    fn adopt(&mut self, values: &[i64], referee: &mut Referee<'_>) -> Result<(), Stopped> {
        self.trial.copy(&self.current);
        self.decoder.read(values, &mut self.trial);
        self.decoder.decode(&mut self.trial, 0, referee)?;
        let score = self.decoder.assess(&self.trial, f64::INFINITY, referee)?;
        if score < self.best.0 {
            self.best.0 = score;
            self.best.1.copy(&self.trial);
        }
        Ok(())
    }
}
