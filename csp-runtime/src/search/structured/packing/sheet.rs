//! Boxes on a sheet or in a container: annealing on the order in which they are placed.
//!
//! Where the cost is how far the boxes reach, the sheet is cut off just short of the best packing, and the search
//! lowers the volume that finds no place.

use super::placing::{self, Form, Place};
use crate::engine::Stopped;
use crate::search::structured::annealing::Annealing;
use crate::search::structured::referee::Score;
use crate::search::structured::{Referee, Search};
use crate::sort;
use crate::structure::{Boxes, Orientation};

/// The volume of a usual box, as a violation or as the cost of leaving it out.
const USUAL: f64 = 1000.0;
/// The first temperature of a round as a share of what a usual box costs, and the last as one of the first.
const HEAT: f64 = 0.05;
const COOLING: f64 = 0.2;
/// The steps of the first round, for each box.
const FIRST_ROUND: usize = 50;

pub struct Sheet<'a> {
    boxes: &'a Boxes,
    /// The model's axis for each of the placing.
    axes: [usize; 3],
    /// Whether the cost rises with how far the boxes reach along the first.
    is_strip: bool,
    /// For each box its orientations that are present, as they are and as forms, and one that is not.
    present: Vec<Vec<&'a Orientation>>,
    forms: Vec<Vec<Form>>,
    absent: Vec<Option<&'a Orientation>>,
    volumes: Vec<f64>,
    /// Where the strip starts and ends across, if every box may lie anywhere between.
    walls: Option<(i64, i64)>,
    order: Vec<usize>,
    /// Whether each is placed if it fits. One that may be absent need not be.
    is_wanted: Vec<bool>,
    places: Vec<Option<Place>>,
    annealing: Annealing,
}

impl<'a> Sheet<'a> {
    pub fn new(boxes: &'a Boxes, referee: &mut Referee<'_>) -> Result<Self, Stopped> {
        let present: Vec<Vec<&Orientation>> =
            boxes.items.iter().map(|all| all.iter().filter(|it| it.is_present).collect()).collect();
        let absent: Vec<_> = boxes.items.iter().map(|all| all.iter().find(|it| !it.is_present)).collect();
        // The cost with every box at one corner, or if it may be absent left out, or as far as it can go along an axis.
        let mut cost = |is_empty: bool, far: usize| {
            for (all, absent) in present.iter().zip(&absent) {
                let Some(orientation) = absent.filter(|_| is_empty).or(all.first().copied()).or(*absent) else {
                    continue;
                };
                write(
                    orientation,
                    [0, 1, 2].map(|axis| <[i64; 2]>::from(orientation.sides[axis].window)[usize::from(axis == far)]),
                    referee,
                );
            }
            referee.evaluator.evaluate().1
        };
        let (full, empty) = (cost(false, 3), cost(true, 3));
        let growth = (0..boxes.dimensions).rev().find(|&axis| cost(false, axis) > full);
        let first = growth.unwrap_or(boxes.dimensions - 1);
        let axes =
            if boxes.dimensions == 2 { [first, 1 - first, 2] } else { [first, (first + 1) % 3, (first + 2) % 3] };
        let form = |it: &&Orientation| Form {
            lengths: axes.map(|axis| it.sides[axis].length),
            windows: axes.map(|axis| it.sides[axis].window),
        };
        let forms: Vec<Vec<Form>> = present.iter().map(|all| all.iter().map(form).collect()).collect();
        let mut volumes: Vec<f64> = forms
            .iter()
            .map(|all| all.first().map_or(0.0, |form| form.lengths.iter().map(|&length| length as f64).product()))
            .collect();
        let unit = USUAL * volumes.len() as f64 / volumes.iter().sum::<f64>().max(1.0);
        volumes.iter_mut().for_each(|volume| *volume = (*volume * unit).max(1.0));
        let mut spans = forms
            .iter()
            .flatten()
            .map(|form| (form.windows[0].0, (form.windows[1].0, form.windows[1].1 + form.lengths[1])));
        let walls =
            spans.next().filter(|&first| boxes.dimensions == 2 && spans.all(|other| other == first)).map(|span| span.1);
        let (count, is_strip) = (forms.len(), growth.is_some() && empty == full);
        let mut order: Vec<usize> = (0..count).collect();
        let is_fixed =
            |item: usize| forms[item].iter().all(|form| form.windows.iter().all(|window| window.0 == window.1));
        sort::by_key(&mut order, |&item| (!is_fixed(item), absent[item].is_some(), !volumes[item].to_bits()));
        let usual = if empty == full { USUAL } else { (empty.abs_diff(full) as f64 / count as f64).max(1.0) };
        let annealing = Annealing::new(HEAT * usual, COOLING, FIRST_ROUND * count, Score::WORST);
        let mut this = Self {
            boxes,
            axes,
            is_strip,
            present,
            forms,
            absent,
            volumes,
            walls,
            order,
            is_wanted: vec![true; count],
            places: vec![None; count],
            annealing,
        };
        this.annealing.current = this.assess(f64::INFINITY, referee)?;
        Ok(this)
    }

    /// Places the boxes in their order, and gives the score.
    fn assess(&mut self, ceiling: f64, referee: &mut Referee<'_>) -> Result<Score, Stopped> {
        let order: Vec<usize> = self.order.iter().copied().filter(|&item| self.is_wanted[item]).collect();
        loop {
            self.places.fill(None);
            referee.spend(
                match self.walls {
                    Some(walls) => placing::by_skyline(&self.forms, &order, walls, &mut self.places),
                    None => placing::by_corners(&self.forms, &order, &mut self.places),
                } + 10 * order.len(),
            )?;
            let is_lost = |&item: &usize| self.places[item].is_none() && self.absent[item].is_none();
            let lost = (0..self.places.len()).filter(is_lost).map(|item| self.volumes[item]).sum::<f64>() as i64;
            let has_options = self.absent.iter().any(Option::is_some);
            if lost > 0 && (self.is_strip || !has_options) {
                return Ok(Score { violation: 0, cost: lost });
            }
            for (item, place) in self.places.iter().enumerate() {
                let mut corner = [0; 3];
                let orientation = place.map(|(form, at)| {
                    (0..3).for_each(|axis| corner[self.axes[axis]] = at[axis]);
                    self.present[item][form]
                });
                orientation
                    .or(self.absent[item])
                    .into_iter()
                    .for_each(|orientation| write(orientation, corner, referee));
            }
            let score = referee.assess(Score { violation: lost, cost: 0 }, ceiling)?;
            if !self.is_strip && has_options {
                return Ok(score);
            } else if score.violation > 0 || !self.is_strip {
                // The cost that is annealed here is the volume without a place.
                return Ok(Score { cost: 0, ..score });
            }
            let reach = |(item, place): (usize, &Option<Place>)| {
                place.map(|(form, at)| at[0] + self.forms[item][form].lengths[0])
            };
            let Some(reach) = self.places.iter().enumerate().filter_map(reach).max() else { return Ok(score) };
            self.cut(reach);
            self.annealing.current = Score::WORST;
        }
    }

    /// Lets no box reach as far as `reach` any more.
    fn cut(&mut self, reach: i64) {
        self.forms
            .iter_mut()
            .flatten()
            .for_each(|form| form.windows[0].1 = form.windows[0].1.min(reach - 1 - form.lengths[0]));
    }
}

fn write(orientation: &Orientation, corner: [i64; 3], referee: &mut Referee<'_>) {
    for (side, at) in orientation.sides.iter().zip(corner) {
        referee.set(side.variable, if orientation.is_present { at } else { side.window.0 } - side.offset);
    }
    orientation
        .bindings
        .iter()
        .filter(|binding| binding.1 == binding.2)
        .for_each(|&(x, value, _)| referee.set(x, value));
}

impl Search for Sheet<'_> {
    fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let (count, order) = (self.order.len(), self.order.clone());
        let (from, to) = (referee.below(count), referee.below(count));
        let (item, kind) = (self.order[from], referee.below(8));
        let (is_toggled, is_turned) =
            (kind == 0 && self.absent[item].is_some(), kind == 1 && self.forms[item].len() > 1);
        let change = |this: &mut Self| {
            this.is_wanted[item] ^= is_toggled;
            if is_turned {
                this.forms[item].reverse();
                this.present[item].reverse();
            }
        };
        change(self);
        match kind {
            _ if is_toggled || is_turned => {}
            2 | 3 if from < to => self.order[from..=to].rotate_left(1),
            2 | 3 => self.order[to..=from].rotate_right(1),
            _ => self.order.swap(from, to),
        }
        let ceiling = self.annealing.ceiling(&mut referee.random);
        let score = self.assess(ceiling, referee)?;
        let is_cut = self.annealing.current == Score::WORST;
        if !self.annealing.accepts(score, if is_cut { f64::INFINITY } else { ceiling }) {
            self.order = order;
            change(self);
        }
        self.annealing.advance();
        Ok(())
    }

    fn adopt(&mut self, values: &[i64], referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let reach = |all: &Vec<Orientation>| {
            let taken =
                all.iter().find(|it| it.bindings.iter().all(|&(x, lo, hi)| (lo..=hi).contains(&values[x.index()])));
            taken
                .filter(|it| it.is_present)
                .map(|it| it.sides[self.axes[0]])
                .map(|side| values[side.variable.index()] + side.offset + side.length)
        };
        if let Some(reach) = self.boxes.items.iter().filter_map(reach).max().filter(|_| self.is_strip) {
            self.cut(reach);
            self.annealing.current = self.assess(f64::INFINITY, referee)?;
        }
        Ok(())
    }
}
