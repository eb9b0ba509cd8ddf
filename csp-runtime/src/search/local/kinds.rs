//! The kinds of neighbourhood, and which is tried next: a bandit on their success for their work.

use super::layers::Layer;
use super::parts::Part;
use crate::engine::Network;
use crate::random::Random;
use crate::search::learning::Answer;

/// The least and the most work of a search with the relaxation, whose simplex has no conflicts to count: from 30 ms or
/// so to a third of a second.
const RELAXED_TRIAL: u64 = 10_000_000;
const MOST_RELAXED_WORK: u64 = 100_000_000;

/// What the variables that are not free keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    Values,
    /// Times may move earlier.
    Deadlines,
    /// Times may move as long as the tasks stay in their order.
    Orders,
}

/// How the free ones are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Guided,
    /// The terms of the objective are made as small as they can be, before anything else.
    Greedy,
    Relaxed,
}

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub layer: usize,
    pub part: Part,
    pub keep: Keep,
    pub style: Style,
    /// How many variables it frees: more after a neighbourhood is exhausted, fewer after one is not.
    pub size: f64,
    /// Its recent rate of success, and the work that it has lately taken.
    success: f64,
    work: f64,
    tries: u32,
}

pub struct Kinds {
    pub all: Vec<Kind>,
    /// The work and the successes of those without the relaxation, and of those with it.
    totals: [(u64, u64); 2],
}

impl Kinds {
    pub fn new(network: &Network, layers: &[Layer], has_graph: bool) -> Self {
        let has_terms = network.linearization.cost.as_ref().is_some_and(|cost| cost.terms.len() > 1);
        let mut parts = vec![Part::Scattered, Part::Declared, Part::Valued];
        parts.extend([Part::Connected, Part::Constrained].into_iter().filter(|_| has_graph));
        parts.extend((has_graph && has_terms).then_some(Part::Costly));
        let (differences, mut kinds) = (&network.initial.differences, Vec::new());
        for (at, layer) in layers.iter().enumerate() {
            let mut keeps = vec![Keep::Values];
            if at == 0 || layer.has_switches() {
                keeps.extend((!differences.is_empty()).then_some(Keep::Deadlines));
                keeps.extend(differences.iter().any(|it| it.is_conditional()).then_some(Keep::Orders));
            }
            let size = (layer.variables.len() as f64 / 4.0).clamp(2.0, 60.0);
            let kind = |part, keep, style| {
                let success = if keep == Keep::Orders || at > 0 { 0.5 } else { 0.1 };
                Kind { layer: at, part, keep, style, size, success, work: 0.0, tries: 0 }
            };
            for (&keep, &part) in keeps.iter().flat_map(|keep| parts.iter().map(move |part| (keep, part))) {
                kinds.push(kind(part, keep, Style::Guided));
                kinds.extend((!network.cost_terms.is_empty()).then_some(kind(part, keep, Style::Greedy)));
                kinds.extend((keep == Keep::Values).then_some(kind(part, keep, Style::Relaxed)));
            }
            kinds.extend([Style::Guided, Style::Relaxed].map(|style| kind(Part::Disputed, Keep::Values, style)));
        }
        if !network.cost_terms.is_empty() {
            // A greedy start from nothing is often far better than the first solution.
            let size = 2.0 * layers[0].variables.len() as f64;
            kinds.insert(0, Kind { style: Style::Greedy, size, success: 0.0, ..kinds[0] });
        }
        Self { all: kinds, totals: [(0, 0); 2] }
    }

    /// The work that the next search with the relaxation may take. One such is worth dozens of the others, so they
    /// share the work as they have the successes.
    pub fn relaxed_allowance(&self) -> u64 {
        let [(plain, plain_successes), (relaxed, successes)] = self.totals;
        let share = ((1 + 4 * successes) as f64 / (2 + plain_successes) as f64).clamp(0.125, 8.0);
        let earned = ((plain as f64 * share) as u64 + RELAXED_TRIAL).saturating_sub(relaxed);
        if earned == 0 { 0 } else { (earned + relaxed / 4).clamp(RELAXED_TRIAL, MOST_RELAXED_WORK) }
    }

    /// The number of a kind that `is_allowed`, in proportion to its success for its work, though each keeps a chance.
    pub fn draw(&self, is_allowed: impl Fn(&Kind) -> bool, random: &mut Random) -> usize {
        let tried = self.all.iter().filter(|kind| kind.tries > 0);
        let usual = tried.clone().map(|kind| kind.work).sum::<f64>() / tried.count() as f64;
        if usual.is_nan() {
            return 0;
        }
        let weight = |kind: &Kind| {
            let haste = if kind.tries == 0 { 1.0 } else { (usual / kind.work).clamp(0.05, 2.0) };
            if is_allowed(kind) { 1 + ((1.0 + kind.success * 200.0) * haste * 100.0) as u64 } else { 0 }
        };
        let mut ticket = random.below(self.all.iter().map(weight).sum());
        self.all
            .iter()
            .position(|kind| ticket.checked_sub(weight(kind)).map(|rest| ticket = rest).is_none())
            .unwrap_or(0)
    }

    /// Takes note of a search for a better solution. Its layer has `most` variables.
    pub fn note(&mut self, at: usize, answer: Answer, work: u64, most: usize) {
        let kind = &mut self.all[at];
        let total = &mut self.totals[usize::from(kind.style == Style::Relaxed)];
        *total = (total.0 + work, total.1 + u64::from(answer == Answer::Solution));
        kind.tries += 1;
        kind.success += (f64::from(answer == Answer::Solution) - kind.success) / 16.0;
        kind.work += (work as f64 - kind.work) / f64::from(kind.tries.min(8));
        // Large steps at first, since each kind gets few tries.
        let step = 1.0 + (1.0 / f64::from(kind.tries + 1).sqrt()).max(0.1);
        kind.size = match answer {
            Answer::Solution => kind.size,
            Answer::Refuted => (kind.size * step).min(most as f64),
            Answer::Undecided => (kind.size / (step * 1.05)).max(2.0),
        };
    }
}
