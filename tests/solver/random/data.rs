//! Random data for a random model, and every assignment that it allows.

use std::ops::RangeInclusive;

use super::evaluate::{Scope, Value};
use super::generate::Dice;
use super::tree::{Model, joined};

/// The most assignments that one case has.
const ASSIGNMENTS: usize = 160;
/// Each declared name, with how many variables it is.
const DECLARED: [(&str, usize); 8] = [("x", 1), ("y", 1), ("z", 1), ("q", 3), ("g", 4), ("p", 1), ("b", 2), ("c", 1)];
const LIMIT: i64 = 1 << 62;

#[derive(Debug)]
pub struct Data {
    pub k: i64,
    pub flag: bool,
    pub w: Vec<i64>,
    /// Its rows may differ in length.
    pub m: Vec<Vec<i64>>,
    pub rows: Vec<[i64; 2]>,
    /// What each name is declared with.
    pub domains: Vec<Vec<RangeInclusive<i64>>>,
    /// What each name is then restricted to.
    pub allowed: Vec<Vec<i64>>,
    /// Whether the definition applies, and then whether each group does.
    pub on: Vec<bool>,
}

/// How large the numbers of a case are.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    Small,
    /// Around and beyond one word of bits.
    Wide,
    NearTheLimit,
}

fn number(dice: &mut Dice, scale: Scale) -> i64 {
    let centres: &[i64] = match scale {
        Scale::Small => &[0],
        Scale::Wide => &[0, 0, 0, 0, 63, -64, 130, -1000],
        Scale::NearTheLimit => &[0, 0, 0, 0, 0, 0, 1 << 31, -1 << 31, LIMIT / 2, -LIMIT / 2, LIMIT, -LIMIT],
    };
    let offset = if dice.one_in(2) { dice.within(0, 2) } else { dice.within(-4, 4) };
    (dice.pick(centres) + offset).clamp(-LIMIT, LIMIT)
}

impl Data {
    pub fn draw(model: &Model, scale: Scale, dice: &mut Dice) -> Self {
        let mut numbers = |count: usize| (0..count).map(|_| number(dice, scale)).collect::<Vec<_>>();
        let (k, w, m) = (numbers(1)[0], numbers(3), vec![numbers(2), numbers(3)]);
        let rows = numbers(12).chunks(2).map(|row| [row[0], row[1]]).collect();
        let mut on = vec![false; model.groups.len() + 1];
        on[0] = dice.one_in(8);
        (0..dice.pick(&[1, 1, 2, 3])).for_each(|_| on[1 + dice.below(model.groups.len())] = true);
        let mut data = Self { k, flag: dice.one_in(2), w, m, rows, domains: Vec::new(), allowed: Vec::new(), on };
        data.draw_domains(model, scale, dice);
        data
    }

    /// Gives further values only to the names that matter.
    fn draw_domains(&mut self, model: &Model, scale: Scale, dice: &mut Dice) {
        let value = |name: usize, dice: &mut Dice| match DECLARED[name].0 {
            "p" | "b" => dice.within(0, 1),
            "c" => dice.within(0, 2),
            _ => number(dice, scale),
        };
        self.allowed = (0..DECLARED.len()).map(|name| vec![value(name, dice)]).collect();
        let text = self.statements(model);
        for _ in 0..40 {
            let name = dice.below(DECLARED.len());
            let extra = value(name, dice);
            let is_used = text.split(|c: char| !c.is_alphabetic()).any(|word| word == DECLARED[name].0);
            if is_used && !self.allowed[name].contains(&extra) {
                self.allowed[name].push(extra);
                if self.choices().map(Vec::len).product::<usize>() > ASSIGNMENTS {
                    self.allowed[name].pop();
                }
            }
        }
        let domain = |(name, values): (usize, &Vec<i64>)| match name < 4 && dice.one_in(3) {
            true => {
                let margin = if scale == Scale::Wide { dice.pick(&[0, 30, 1000]) } else { 0 };
                vec![values.iter().min().unwrap() - margin..=values.iter().max().unwrap() + margin]
            }
            false => values.iter().map(|&value| value..=value).collect(),
        };
        self.domains = self.allowed.iter().enumerate().map(domain).collect();
    }

    /// The text of what is switched on.
    pub fn statements(&self, model: &Model) -> String {
        let groups = model.groups.iter().zip(&self.on[1..]).filter(|group| *group.1).map(|group| joined(group.0, " "));
        let definition = self.on[0].then(|| format!("var v = {};", model.definition));
        let lines: Vec<_> = definition.into_iter().chain(groups).collect();
        format!("{}\noptimize {}; {:?}", lines.join("\n"), model.objective, model.search)
    }

    fn choices(&self) -> impl Iterator<Item = &Vec<i64>> {
        DECLARED.iter().zip(&self.allowed).flat_map(|(name, values)| std::iter::repeat_n(values, name.1))
    }

    /// Every assignment of the declared variables, in order.
    pub fn assignments(&self) -> Vec<Vec<i64>> {
        self.choices().fold(vec![Vec::new()], |prefixes, values| {
            prefixes
                .iter()
                .flat_map(|prefix| values.iter().map(move |&value| [prefix, &[value][..]].concat()))
                .collect()
        })
    }

    pub fn scope(&self, values: &[i64]) -> Scope {
        Scope(vec![
            ("rows", Value::grid(&self.rows)),
            ("m", Value::grid(&self.m)),
            ("w", Value::list(&self.w)),
            ("flag", Value::of(self.flag.into())),
            ("k", Value::of(self.k)),
            ("c", Value::of(values[13])),
            ("b", Value::list(&values[11..13])),
            ("p", Value::of(values[10])),
            ("g", Value::grid(&[&values[6..8], &values[8..10]])),
            ("q", Value::list(&values[3..6])),
            ("z", Value::of(values[2])),
            ("y", Value::of(values[1])),
            ("x", Value::of(values[0])),
        ])
    }
}
