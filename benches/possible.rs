//! What a configurator waits for after each click: `cargo bench --bench possible`.

use std::time::{Duration, Instant};

use csp::dice::Dice;
use csp_runtime::prelude::*;
use csp_runtime::{Assumption, Solution, Solver, Variable};

const OPTIONS: usize = 300;
const CLICKS: usize = 10;

/// Random rules between options, which come in groups of five.
struct Catalogue {
    needs: Vec<[usize; 3]>,
    clashes: Vec<[usize; 2]>,
    price: Vec<i64>,
    watts: Vec<i64>,
}

impl Catalogue {
    fn new(count: usize, dice: &mut Dice) -> Self {
        let mut option = || dice.index(count);
        let needs = (0..count / 2).map(|_| [(); 3].map(|()| option())).collect();
        let clashes = (0..count).map(|_| [(); 2].map(|()| option())).collect();
        let [price, watts] = [50, 20].map(|most| dice.list(count, 1, most));
        Self { needs, clashes, price, watts }
    }
}

csp! {
    model Switches(rules: &Catalogue) {
        var on: [bool; rules.price.len()];
        for group in on.chunks(5) { count(group) <= 1; }
        for &[a, b, c] in &rules.needs { if on[a] { on[b] || on[c]; } }
        for &[a, b] in &rules.clashes { !(on[a] && on[b]); }
        sum(rules.price[i] for i in 0..on.len() if on[i]) <= 3 * on.len();
    }

    model Features(rules: &Catalogue) {
        var choice: [usize; rules.price.len() / 5] in 0..5;
        let on = |option: usize| choice[option / 5] == option % 5;
        for &[a, b, c] in &rules.needs { if on(a) { on(b) || on(c); } }
        for &[a, b] in &rules.clashes { !(on(a) && on(b)); }
        sum(rules.watts[5 * i..][choice[i]] for i in 0..choice.len()) <= 10 * choice.len();
    }

    model Priced(rules: &Catalogue) {
        var switches: Switches(rules);
        var price: u32 = sum(rules.price[i] for i in 0..rules.price.len() if switches.on[i]);
    }
}

/// Clicks on options that are open, and gives the longest wait for `possible` and for a `solve` for each option.
fn session<S: Solution>(
    solver: impl Fn() -> Solver<S>,
    options: &[Assumption],
    is_open: impl Fn(&S::Domains, usize) -> bool,
) -> [Duration; 2] {
    let (mut clicks, mut dice, mut longest) = (Vec::new(), Dice(1), [Duration::ZERO; 2]);
    for _ in 0..CLICKS {
        let (clicked, began) = (|| solver().assume_all(clicks.iter().copied()), Instant::now());
        let domains = clicked().possible().unwrap().expect("each click was open");
        let (together, began) = (began.elapsed(), Instant::now());
        let open: Vec<_> =
            (0..options.len()).filter(|&at| clicked().assume(options[at]).solve().solution().is_some()).collect();
        longest = [longest[0].max(together), longest[1].max(began.elapsed())];
        assert!((0..options.len()).all(|at| is_open(&domains, at) == open.contains(&at)));
        clicks.push(options[open[dice.index(open.len())]]);
    }
    longest
}

fn main() -> Result<(), ModelError> {
    let row = |name: &str, [together, apart]: [Duration; 2]| println!("| {name} | {together:.1?} | {apart:.1?} |");
    let chosen = |on: &[Variable<bool>]| on.iter().map(|on| on.eq(true)).collect::<Vec<_>>();
    println!("| Model | `possible` | A `solve` for each option |\n|---|--:|--:|");
    let rules = Catalogue::new(OPTIONS, &mut Dice(0));
    let model = Switches::new(&rules)?;
    row("Switches", session(|| model.solver(), &chosen(&model.vars().on), |open, at| open.on[at].contains(true)));

    let model = Features::new(&rules)?;
    let options: Vec<_> =
        model.vars().choice.iter().flat_map(|&choice| (0..5).map(move |value| choice.eq(value))).collect();
    row(
        "60 choices of one in five",
        session(|| model.solver(), &options, |open, at| open.choice[at / 5].contains(at % 5)),
    );

    let model = Priced::new(&rules)?;
    row(
        "Switches, and each of some 900 total prices",
        session(|| model.solver(), &chosen(&model.vars().switches.on), |open, at| open.switches.on[at].contains(true)),
    );
    Ok(())
}
