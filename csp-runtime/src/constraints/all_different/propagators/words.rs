//! The matching where all values fit one word, so that a set of them is a word too.
//!
//! A matched value leads to every value of its variable. A variable can take a value that leads
//! back to its own, or on to a free one.

use super::domain::FEWEST_OPEN;
use crate::engine::{Propagation, Status};
use crate::store::{Bits, Domains, Store, Var, Why};

/// An open variable.
#[derive(Clone, Copy, Debug, Default)]
struct Row {
    x: Var,
    values: u64,
    /// The bit of its value in the matching.
    matched: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Words {
    /// The value of bit 0.
    base: i64,
    /// Whether each variable is a word of the plain store with that base, and so needs no shifting.
    is_aligned: bool,
    rows: Box<[Row]>,
}

impl Words {
    pub(super) fn new(len: usize, base: i64, is_aligned: bool) -> Self {
        Self { base, is_aligned, rows: vec![Row::default(); len].into() }
    }

    #[inline]
    pub(super) fn narrow<S: Store>(&mut self, store: &mut S, xs: &[Var]) -> Propagation {
        let (base, mut open) = (self.base, 0);
        let aligned = store.as_plain().filter(|_| self.is_aligned);
        for &x in xs {
            let values = aligned.map_or_else(|| x.window(store, base), |store| store.bits(x.id()));
            (self.rows[open].x, self.rows[open].values) = (x, values);
            open += usize::from(values & values.wrapping_sub(1) != 0);
        }
        if open < FEWEST_OPEN {
            return Ok(Status::Entailed);
        }
        let rows = &mut self.rows[..open];
        if has_no_hall_set(rows) { Ok(Status::Stable) } else { Self::prune(store, rows, base) }
    }

    #[inline(never)]
    fn prune<S: Store>(store: &mut S, rows: &mut [Row], base: i64) -> Propagation {
        rows.iter_mut().for_each(|row| row.matched = 0);
        let (mut taken, mut all) = (0, 0);
        for index in 0..rows.len() {
            all |= rows[index].values;
            let free = rows[index].values & !taken;
            rows[index].matched = lowest(free);
            taken |= lowest(free);
            let mut seen = 0;
            if free == 0 && !augment(rows, index, &mut taken, &mut seen) {
                return store.fail(|why| {
                    blame_hall_set(why, rows, seen, base);
                    confined(why, rows[index].x, seen, base);
                });
            }
        }
        let loose = if all == taken { 0 } else { leading_to(rows, all & !taken, all) };
        let mut rest = all & !loose;
        while rest != 0 {
            // What a value leads to is a Hall set, whose values no other variable can take.
            let (start, hall) = (lowest(rest), led_to(rows, lowest(rest), all));
            if hall != all {
                for row in rows.iter().filter(|row| row.matched & hall == 0 && row.values & hall != 0) {
                    row.x.remove_window(store, base, hall, |why, value| {
                        blame_hall_set(why, rows, led_to(rows, 1 << (value - base), all), base);
                    })?;
                }
            }
            rest &= !(hall & leading_to(rows, start, hall));
        }
        Ok(Status::Stable)
    }
}

/// Whether there are so few rows that trying their subsets shows that there is nothing to do.
#[inline]
fn has_no_hall_set(rows: &[Row]) -> bool {
    let exceeds = |size: usize, set: u64| (0..size).fold(set, |set, _| set & set.wrapping_sub(1)) != 0;
    let pairs = |a: u64, b: u64, c: u64| exceeds(2, a | b) & exceeds(2, a | c) & exceeds(2, b | c);
    match rows {
        [a, b, c] => pairs(a.values, b.values, c.values),
        [a, b, c, d] => {
            let [a, b, c, d] = [a.values, b.values, c.values, d.values];
            let triples = [a | b | c, a | b | d, a | c | d, b | c | d].into_iter().all(|set| exceeds(3, set));
            triples && pairs(a, b, c) && [a, b, c].into_iter().all(|values| exceeds(2, values | d))
        }
        _ => false,
    }
}

#[inline]
fn lowest(word: u64) -> u64 {
    word & word.wrapping_neg()
}

/// Matches row `index` by moving others on. `seen` gathers the values that were tried, so the
/// recursion is at most 64 deep.
fn augment(rows: &mut [Row], index: usize, taken: &mut u64, seen: &mut u64) -> bool {
    let free = lowest(rows[index].values & !*taken);
    if free != 0 {
        (rows[index].matched, *taken) = (free, *taken | free);
        return true;
    }
    let wanted = rows[index].values & !*seen;
    *seen |= wanted;
    for other in 0..rows.len() {
        let value = rows[other].matched & wanted;
        if value != 0 && augment(rows, other, taken, seen) {
            rows[index].matched = value;
            return true;
        }
    }
    false
}

/// Grows `set` by `more` of each row, until that adds nothing or it covers `enough`.
#[inline]
fn closure(rows: &[Row], mut set: u64, enough: u64, more: impl Fn(&Row, u64) -> u64) -> u64 {
    loop {
        let before = set;
        set = rows.iter().fold(set, |set, row| set | more(row, set));
        if set == before || enough & !set == 0 {
            return set;
        }
    }
}

/// The values that `from` leads to.
#[inline]
fn led_to(rows: &[Row], from: u64, all: u64) -> u64 {
    closure(rows, from, all, |row, set| if row.matched & set != 0 { row.values } else { 0 })
}

/// The values that lead to `to`; at least those among `wanted`.
#[inline]
fn leading_to(rows: &[Row], to: u64, wanted: u64) -> u64 {
    closure(rows, to, wanted, |row, set| if row.values & set != 0 { row.matched } else { 0 })
}

/// Because the variables that are matched in `hall` have no other values.
fn blame_hall_set<D: Domains>(why: &mut Why<'_, D>, rows: &[Row], hall: u64, base: i64) {
    rows.iter().filter(|row| row.matched & hall != 0).for_each(|row| confined(why, row.x, hall, base));
}

/// Because `x` has no value outside `set`.
fn confined<D: Domains>(why: &mut Why<'_, D>, x: Var, set: u64, base: i64) {
    let (first, last) = (set.trailing_zeros(), set.ilog2());
    why.atoms([x.ge(base + i64::from(first)), x.le(base + i64::from(last))]);
    why.atoms(Bits(!set & crate::store::range_mask(first, last)).map(|bit| x.ne(base + i64::from(bit))));
}
