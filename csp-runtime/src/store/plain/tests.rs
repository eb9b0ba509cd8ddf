//! The plain store against a set for each variable, in every layout and with both kinds of history.

use super::Plain;
use crate::harness::Dice;
use crate::store::{Agenda, Cell, Events, Initial, IntSet, LIMIT, Step, Store, Subscription, Var, VarId, Watches};

/// One variable for each layout: words, bits and gaps, some of them at the limits.
const BOUNDS: [(i64, i64); 8] = [
    (-3, 4),
    (10, 73),
    (LIMIT - 40, LIMIT),
    (-30, 34),
    (-LIMIT, 300 - LIMIT),
    (-100, 5000),
    (0, 1_000_000_000),
    (-LIMIT, LIMIT),
];

/// A value at, near or between the ends of the runs of `set`.
fn near(dice: &mut Dice, set: &IntSet) -> i64 {
    let (lo, hi) = dice.pick(set.runs());
    let (inside, reach) = (dice.int(lo..=hi), dice.pick(&[0, 2, 70]));
    dice.pick(&[lo, hi, inside]) + dice.int(-reach..=reach)
}

fn store(dice: &mut Dice, cells: usize) -> (Plain, Vec<IntSet>) {
    let mut initial = Initial { cells: vec![0; cells], ..Initial::default() };
    for (lo, hi) in BOUNDS {
        let hole = dice.int(lo + 1..=hi - 2);
        initial.sets.push(IntSet::from_runs([(lo, hole - 1), (hole + 2, hi)]));
        initial.set_of.push(if dice.one_in(2) { initial.sets.len() as u32 } else { 0 });
        initial.bounds.push((lo, hi));
    }
    let ids = || (0..BOUNDS.len() as u32).map(VarId);
    let watches = Watches::new(
        BOUNDS.len(),
        ids().map(|var| Subscription { var, propagator: 0, events: Events::DOMAIN }).collect(),
    );
    (
        Plain::new(&initial, &initial.bounds, &watches, Agenda::new([1; Agenda::PRIORITIES])),
        ids().map(|x| initial.domain(x)).collect(),
    )
}

/// Narrows `x` at random, and gives the values that this keeps.
fn narrow(dice: &mut Dice, store: &mut Plain, x: Var, set: &IntSet) -> (Step, IntSet) {
    let (value, other) = (near(dice, set), near(dice, set));
    match dice.index(12) {
        0 => (x.fix(store, value, |_| {}), IntSet::range(value, value)),
        1 => (x.set_lo(store, value, |_| {}), IntSet::range(value, i64::MAX)),
        2 => (x.set_hi(store, value, |_| {}), IntSet::range(i64::MIN, value)),
        3..6 => (x.remove_range(store, value, other, |_| {}), IntSet::range(value, other).complement()),
        6..8 => {
            let mask = (0..4).fold(0, |mask, _| mask | 7 << dice.index(64));
            let gone: IntSet = (0..64).filter(|bit| mask >> bit & 1 == 1).map(|bit| value + bit).collect();
            (x.remove_window(store, value, mask, |_, _| {}), gone.complement())
        }
        _ => (x.remove(store, value, |_| {}), IntSet::range(value, value).complement()),
    }
}

fn compare(dice: &mut Dice, store: &Plain, x: Var, set: &IntSet) {
    assert_eq!(&x.domain(store), set);
    assert_eq!((Some(x.bounds(store)), x.size(store), x.is_fixed(store)), (set.bounds(), set.len(), set.len() == 1));
    let value = near(dice, set);
    assert_eq!(x.contains(store, value), set.contains(value));
    assert_eq!(x.next(store, value), set.intersection(&IntSet::range(value, i64::MAX)).iter().next());
    assert_eq!(x.previous(store, value), set.intersection(&IntSet::range(i64::MIN, value)).iter().next_back());
    assert_eq!(x.window(store, value), (0..64).fold(0, |word, bit| word | u64::from(set.contains(value + bit)) << bit));
}

#[test]
fn agrees_with_sets() {
    for seed in 0..60 {
        let mut dice = Dice::new(seed);
        let (mut store, mut sets) = store(&mut dice, if seed % 2 == 0 { 1 } else { 2000 });
        assert_eq!(store.history.copies(), seed % 2 == 0);
        let mut saved = Vec::new();
        for step in 1..200 {
            if saved.is_empty() || dice.one_in(4) {
                saved.push((sets.clone(), store.cell(Cell(0))));
                store.save();
            }
            store.set_cell(Cell(0), step);
            let (index, sign) = (dice.index(sets.len()), dice.pick(&[1, -1]));
            let x = Var::from(VarId(index as u32));
            let (x, before) = (if sign < 0 { -x } else { x }, sets[index].map(|value| sign * value));
            let (result, kept) = narrow(&mut dice, &mut store, x, &before);
            let after = before.intersection(&kept);
            assert_eq!(result.is_err(), after.is_empty());
            if result.is_ok() {
                compare(&mut dice, &store, x, &after);
                assert_eq!(
                    store.agenda.next_turn(&[1, 0, 0, 0]).is_some(),
                    after != before,
                    "a change, and only that, wakes"
                );
                sets[index] = after.map(|value| sign * value);
            }
            if let Some((earlier, cell)) = saved.pop_if(|_| result.is_err() || dice.one_in(8)) {
                store.restore();
                sets = earlier;
                assert_eq!(store.cell(Cell(0)), cell);
                (0..).zip(&sets).for_each(|(x, set)| compare(&mut dice, &store, VarId(x).into(), set));
            }
        }
    }
}

/// Groups of views that must differ, among `count` variables of `width` values. Every third variable is in none.
fn linked(dice: &mut Dice, count: usize, width: i64) -> Initial {
    let mut initial = Initial { cells: vec![0; Agenda::FEW], ..Initial::default() };
    initial.bounds = (0..count).map(|_| dice.int(-2..=2)).map(|lo| (lo, lo + width - 1)).collect();
    initial.set_of = vec![0; count];
    let (first, reach) = (dice.index(count / 3), dice.pick(&[0, 3, 20]));
    for _ in 0..dice.pick(&[count / 2, 2 * count]) {
        let members = (first..count).filter(|x| x % 3 != 2 && dice.index(count) < 6).collect::<Vec<_>>();
        let view = |x: usize| Var::from(VarId(x as u32)).plus(dice.int(0..=reach).into()).expect("it is small");
        initial.disequalities.push(&members.into_iter().map(view).collect::<Vec<_>>());
    }
    initial
}

/// Removes the values of fixed members from the others, until that changes nothing; false if a set becomes empty.
fn exclude(initial: &Initial, sets: &mut [IntSet]) -> bool {
    loop {
        let before = sets.to_vec();
        for group in initial.disequalities.groups() {
            for (x, y) in group.iter().flat_map(|x| group.iter().map(move |y| (x, y))).filter(|(x, y)| x != y) {
                if let Some((value, _)) = sets[x.id().index()].bounds().filter(|(lo, hi)| lo == hi) {
                    let gone = y.inner(x.outer(value));
                    sets[y.id().index()] = sets[y.id().index()].intersection(&IntSet::range(gone, gone).complement());
                }
            }
        }
        if before == sets {
            return sets.iter().all(|set| !set.is_empty());
        }
    }
}

#[test]
fn disequalities_remove_and_wake_what_they_should() {
    for seed in 0..120 {
        let mut dice = Dice::new(seed);
        let (count, width) = (dice.pick(&[9, 16, 30, 45, 64, 90, 128, 140]), dice.pick(&[3, 5, 16, 17, 64]));
        let initial = linked(&mut dice, count, width);
        let events = dice.pick(&[Events::DOMAIN, Events::BOUNDS]);
        let listener = |x: usize| Subscription { var: VarId(x as u32), propagator: x as u32 % 64, events };
        let watches = Watches::new(count, (0..count).map(listener).collect());
        let mut store = Plain::new(&initial, &initial.bounds, &watches, Agenda::new([1; Agenda::PRIORITIES]));
        let mut sets: Vec<IntSet> = (0..count as u32).map(|x| initial.domain(VarId(x))).collect();
        for _ in 0..12 {
            let before = sets.clone();
            store.save();
            for _ in 0..dice.int(1..=3) {
                let x = dice.index(count);
                let value = dice.pick(&sets[x].iter().collect::<Vec<_>>());
                sets[x] = IntSet::range(value, value);
                store.fix(VarId(x as u32), value, |_| {}).expect("it is a member");
            }
            let is_open = exclude(&initial, &mut sets);
            assert_eq!(store.settle().is_ok(), is_open, "seed {seed}");
            if is_open {
                let has_changed = |&x: &usize| match events {
                    Events::DOMAIN => sets[x] != before[x],
                    _ => sets[x].bounds() != before[x].bounds(),
                };
                let woken = (0..count).filter(has_changed).fold(0, |woken, x| woken | 1 << (x % 64));
                assert_eq!(store.agenda.take_woken(0), woken, "seed {seed}");
            } else {
                store.restore();
                sets = before;
            }
            (0..).zip(&sets).for_each(|(x, set)| assert_eq!(&Var::from(VarId(x)).domain(&store), set, "seed {seed}"));
        }
    }
}
