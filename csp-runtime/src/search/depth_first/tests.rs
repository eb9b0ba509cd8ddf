//! Plain search with the help of learning against plain search alone, on small random models.

use super::{Assistant, Dfs, Summon, minimize};
use crate::engine::{Budget, Keeps, Mode, Order, Split};
use crate::harness::Dice;
use crate::harness::samples::{self, Flavour, Sample, for_each};
use crate::search::{Assignment, Start};

const BATCHES: &[(Flavour, u64)] =
    &[(Flavour::Mixed, 60), (Flavour::Linear, 20), (Flavour::Packing, 40), (Flavour::Tour, 10)];

/// One that is looked at after every node, so that search is paused all the time.
fn watchful() -> Budget {
    let mut budget = Budget::default();
    budget.variables = 1 << 30;
    budget
}

/// With a `search` statement whose order does not depend on failures.
fn stated(sample: &Sample) -> Start {
    let (mut builder, mut dice) = (sample.build(Mode::default()).unwrap(), Dice::new(sample.seed()));
    let order = dice.pick(&[Order::InputOrder, Order::FirstFail, Order::Smallest]);
    let split = dice.pick(&[Split::MinValue, Split::MaxValue, Split::Bisect, Split::EachValue]);
    builder.search(builder.model.directives.decisions.clone(), order, split);
    samples::start(builder, 0)
}

/// Calls `run` alone and with help, which must give the same. Tells whether the help has saved nodes.
fn compare<T: PartialEq + std::fmt::Debug>(
    sample: &Sample,
    run: impl Fn(Option<Summon<'_>>, &mut Budget) -> T,
) -> bool {
    let (mut alone, mut helped) = (Budget::default(), watchful());
    assert_eq!(run(None, &mut alone), run(Some(&|_| Ok(sample.start(Keeps::Solutions))), &mut helped));
    helped.failures < alone.failures
}

#[test]
fn help_changes_neither_the_solutions_nor_their_order() {
    let mut savings = 0;
    for_each(BATCHES, |sample| {
        let start = stated(sample);
        savings += usize::from(compare(sample, |summon, budget| {
            let (mut search, mut assistant) =
                (Dfs::new(&start, Order::FirstFail).unwrap(), Assistant::new(&start.network));
            let mut found = Vec::new();
            while match summon {
                Some(summon) => assistant.step::<false>(&mut search, summon, budget).unwrap(),
                None => search.next(budget).unwrap(),
            } {
                found.push(Assignment::default());
                search.read(found.last_mut().unwrap());
            }
            found
        }));
    });
    assert!(savings > 3, "the help paid only {savings} times");
}

#[test]
fn help_changes_no_count() {
    for_each(BATCHES, |sample| {
        let start = samples::start(sample.build(Mode::default()).unwrap(), 0);
        let (mut search, mut assistant) = (Dfs::new(&start, Order::DomWdeg).unwrap(), Assistant::new(&start.network));
        let (summon, mut budget) = (|_: &Budget| Ok(sample.start(Keeps::Solutions)), watchful());
        let count = search.count(|search| assistant.step::<true>(search, &summon, &mut budget));
        assert_eq!(count, Ok(Some(sample.solutions().len() as u128)));
    });
}

#[test]
fn help_changes_none_of_the_ever_better_solutions() {
    let mut savings = 0;
    for_each(BATCHES, |sample| {
        let start = stated(sample);
        savings += usize::from(compare(sample, |summon, budget| {
            let mut found = Vec::new();
            minimize(&start, summon, budget, &mut None, &mut |solution, _| found.push(solution.clone())).unwrap();
            found
        }));
    });
    assert!(savings > 3, "the help paid only {savings} times");
}
