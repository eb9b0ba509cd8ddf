//! The data of a case, and everything else that a block names.

use std::cell::RefCell;
use std::collections::BTreeMap;

use csp_runtime::Automaton;

use crate::program::dice::Dice;
use crate::program::tree::{Block, Element};

pub const TWO: i32 = 2;
#[allow(non_upper_case_globals, dead_code)]
pub const one: i32 = 1;

/// What `it.next()` adds to the log. The marks of `tick` start at 1.
pub const NEXT: u32 = 0;

/// The transitions of `Data::automaton`, which starts in 0 and accepts in 0 and 1.
pub const TRANSITIONS: [(i32, i32, i32); 6] = [(0, 0, 0), (0, 1, 1), (0, 2, 2), (1, 0, 0), (1, 2, 1), (2, 1, 0)];

/// The assignments that a case aims at. It trades the time for a case against what one case tells.
const ASSIGNMENTS: usize = 100;

#[allow(dead_code)]
pub fn exceeds(a: u8, b: i32) -> bool {
    i32::from(a) > b
}

#[derive(Clone, Copy, Debug)]
pub struct Item<E> {
    pub weight: u32,
    pub kind: E,
    pub open: bool,
}

/// A variant is its position here, since each block has its own enum.
#[derive(Debug)]
pub struct Data {
    pub a: u8,
    pub b: u8,
    pub s: i8,
    pub z: u32,
    pub h: i32,
    pub j: i32,
    pub n: usize,
    pub k: usize,
    pub len: usize,
    pub yes: bool,
    pub no: bool,
    pub e: usize,
    pub f: usize,
    pub some: Option<u8>,
    pub w: Vec<u8>,
    pub v: [i32; 3],
    /// Its rows differ in length.
    pub m: Vec<Vec<i32>>,
    pub fees: BTreeMap<usize, u32>,
    pub rows: [[i32; 2]; 4],
    pub items: Vec<Item<usize>>,
    /// What `it` gives, over and over.
    pub stream: [i32; 5],
    pub on: Vec<bool>,
    pub domains: Vec<Vec<i128>>,
    pub log: RefCell<Vec<u32>>,
}

/// What blocks call. A small batch may leave some of it out.
#[allow(dead_code)]
impl Data {
    pub fn tick<T>(&self, mark: u32, value: T) -> T {
        self.log.borrow_mut().push(mark);
        value
    }

    pub fn stream(&self) -> impl Iterator<Item = i32> {
        self.stream.into_iter().cycle().map(|value| self.tick(NEXT, value))
    }

    pub fn automaton(&self) -> Automaton {
        Automaton::new(0, [0, 1], TRANSITIONS)
    }

    pub fn numbers(&self, domain: usize) -> Vec<i64> {
        self.domains[domain].iter().map(|&value| value as i64).collect()
    }

    pub fn truths(&self, domain: usize) -> Vec<bool> {
        self.variants(domain, [false, true])
    }

    pub fn variants<T: Copy, const N: usize>(&self, domain: usize, all: [T; N]) -> Vec<T> {
        self.domains[domain].iter().map(|&position| all[position as usize]).collect()
    }
}

impl Data {
    /// Data that turns on this switch, and sometimes another.
    pub fn draw(block: &Block, switch: usize, dice: &mut Dice) -> Self {
        let mut on = vec![false; block.switches.len()];
        on[switch] = true;
        on[dice.below(block.switches.len())] |= dice.one_in(4);
        let byte = |dice: &mut Dice| if dice.one_in(8) { dice.pick(&[128, 200, 255]) } else { dice.below(4) as u8 };
        let signed = |dice: &mut Dice| dice.within(-2, 3) as i32;
        let item = |dice: &mut Dice| Item { weight: dice.below(4) as u32, kind: dice.below(3), open: dice.one_in(2) };
        Self {
            a: byte(dice),
            b: byte(dice),
            s: if dice.one_in(8) { dice.pick(&[-128, 127]) } else { signed(dice) as i8 },
            z: dice.below(4) as u32,
            h: signed(dice),
            j: signed(dice),
            n: dice.below(4),
            k: dice.below(3),
            len: dice.pick(&[1, 2, 2, 2, 2, 2, 3, 3, 3, 3]),
            yes: dice.one_in(2),
            no: dice.one_in(2),
            e: dice.below(3),
            f: dice.below(3),
            some: (!dice.one_in(3)).then(|| byte(dice)),
            w: (0..2 + dice.below(2)).map(|_| byte(dice)).collect(),
            v: [(); 3].map(|()| signed(dice)),
            m: [3, 2].map(|length| (0..length).map(|_| signed(dice)).collect()).into(),
            fees: (0..3).map(|key| (key, dice.below(4) as u32)).collect(),
            rows: [(); 4].map(|()| [(); 2].map(|()| dice.below(3) as i32)),
            items: (0..2 + dice.below(2)).map(|_| item(dice)).collect(),
            stream: [(); 5].map(|()| signed(dice)),
            domains: domains(block, &on, dice),
            on,
            log: RefCell::default(),
        }
    }
}

/// One value for each domain, and more for those of the variables that the switches turn on.
fn domains(block: &Block, on: &[bool], dice: &mut Dice) -> Vec<Vec<i128>> {
    let mut sizes = vec![1_usize; block.domains.len()];
    let mut used: Vec<_> = block.switches.iter().zip(on).filter(|part| *part.1).flat_map(|part| part.0).collect();
    used.sort();
    used.dedup();
    let values = |element| match element {
        Element::Int(int) if int.is_signed => vec![0, 1, 2, -1, 3, -2],
        Element::Optional | Element::Part => vec![0, 1, 2, -1, -2],
        Element::Int(_) | Element::Set => vec![0, 1, 2, 3],
        Element::Enum => vec![0, 1, 2],
        Element::Bool => vec![0, 1],
    };
    for _ in 0..4 {
        dice.shuffle(&mut used);
        for &&domain in &used {
            sizes[domain] += 1;
            let assignments: usize =
                sizes.iter().zip(&block.domains).map(|(size, domain)| size.pow(domain.1)).product();
            if assignments > ASSIGNMENTS || sizes[domain] > values(block.domains[domain].0).len() {
                sizes[domain] -= 1;
            }
        }
    }
    let draw = |(&(element, _), size): (&(Element, u32), usize)| {
        let mut values = values(element);
        // Mostly those at the front, which are good indices.
        let reach = if dice.one_in(3) { values.len() } else { values.len().min(size.max(3)) };
        dice.shuffle(&mut values[..reach]);
        // `None` and the empty set count for one.
        values[..size - usize::from(matches!(element, Element::Optional | Element::Set))].to_vec()
    };
    block.domains.iter().zip(sizes).map(draw).collect()
}
