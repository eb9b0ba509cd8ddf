//! The ranges of a wide domain that have a variable, indexed so that a question reads few of them.

use std::collections::BTreeMap;

use crate::store::{Bits, VarId};

/// A range, and the variable that is true if the value is in it.
pub(super) type Range = (i64, i64, VarId);

/// Ranges of two or more values. Those from different branches may overlap, so they are kept in
/// classes by length: within a class, one that holds a value starts not far below it.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranges {
    /// By class, first value and last value.
    truths: BTreeMap<(u32, i64, i64), VarId>,
    /// A bit for each class that has had a member.
    classes: u64,
}

fn class(lo: i64, hi: i64) -> u32 {
    hi.abs_diff(lo).ilog2()
}

/// The least first value of a range of this class that reaches `value`.
fn reach(class: u32, value: i64) -> i64 {
    value.saturating_sub_unsigned(u64::MAX >> (63 - class))
}

impl Ranges {
    pub fn len(&self) -> usize {
        self.truths.len()
    }

    pub fn is_empty(&self) -> bool {
        self.truths.is_empty()
    }

    pub fn get(&self, lo: i64, hi: i64) -> Option<VarId> {
        self.truths.get(&(class(lo, hi), lo, hi)).copied()
    }

    pub fn insert(&mut self, (lo, hi, truth): Range) {
        self.classes |= 1 << class(lo, hi);
        self.truths.insert((class(lo, hi), lo, hi), truth);
    }

    pub fn retain(&mut self, mut keep: impl FnMut(VarId) -> bool) {
        self.truths.retain(|_, truth| keep(*truth));
    }

    /// Those of a class that start in `from..=to`, in order.
    fn starting(&self, class: u32, from: i64, to: i64) -> impl DoubleEndedIterator<Item = Range> {
        self.truths.range((class, from, i64::MIN)..=(class, to, i64::MAX)).map(|(key, &truth)| (key.1, key.2, truth))
    }

    /// Those that hold `value`.
    pub fn around(&self, value: i64) -> impl Iterator<Item = Range> {
        let near = Bits(self.classes).flat_map(move |class| self.starting(class, reach(class, value), value));
        near.filter(move |range| value <= range.1)
    }

    /// Narrows `lo..=hi` to what lies between the removed ranges on either side of `value`, which none of them holds.
    pub fn between(&self, (mut lo, mut hi): (i64, i64), value: i64, is_removed: impl Fn(VarId) -> bool) -> (i64, i64) {
        for class in Bits(self.classes) {
            hi = self.starting(class, value, hi).find(|range| is_removed(range.2)).map_or(hi, |range| range.0 - 1);
            for (from, to, truth) in self.starting(class, i64::MIN, value).rev() {
                if from < reach(class, lo) {
                    break;
                }
                if to >= lo && is_removed(truth) {
                    lo = to + 1;
                }
            }
        }
        (lo, hi)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Dice;

    #[test]
    fn questions_agree_with_a_scan() {
        for seed in 0..100 {
            let (mut dice, mut ranges, mut all) = (Dice::new(seed), Ranges::default(), Vec::new());
            for truth in (0..12).map(VarId) {
                let (lo, longest) = (dice.int(-40..=40), dice.pick(&[2, 6, 30]));
                let hi = lo + dice.int(1..=longest);
                if ranges.get(lo, hi).is_none() {
                    ranges.insert((lo, hi, truth));
                    all.push((lo, hi, truth));
                }
            }
            let is_removed = |truth: VarId| truth.0.is_multiple_of(3);
            let is_gone =
                |value: &i64| all.iter().any(|range| is_removed(range.2) && (range.0..=range.1).contains(value));
            for value in -35..=35 {
                let mut found: Vec<Range> = ranges.around(value).collect();
                found.sort_by_key(|range| range.2);
                assert!(found.iter().eq(all.iter().filter(|range| (range.0..=range.1).contains(&value))));
                if !is_gone(&value) {
                    let (below, above) = ((-35..value).rfind(is_gone), (value..=35).find(is_gone));
                    let run = (below.map_or(-35, |gone| gone + 1), above.map_or(35, |gone| gone - 1));
                    assert_eq!(ranges.between((-35, 35), value, is_removed), run);
                }
            }
        }
    }
}
