//! Covers of knapsack rows: items that do not all fit. The other items are lifted as Balas (1975) does.

use super::{Point, Shifted, sides};
use crate::search::relaxation::pool::Row;
use crate::sort;

pub fn covers(row: &Row, point: &mut Point<'_>) {
    if row.terms.len() < 3 || row.terms.iter().all(|term| term.1.abs() == row.terms[0].1.abs()) {
        return;
    }
    for (sign, mut capacity) in sides(row) {
        let weighed = row.terms.iter().map(|&(column, a)| (column, sign * i128::from(a)));
        let items = weighed.map(|term| point.shift(term, term.1 < 0, &mut capacity));
        let mut items: Vec<Shifted> = items.filter(|item| item.width == 1).collect();
        point.work += 30 * items.len();
        sort::by(&mut items, |a, b| (1.0 - a.value) / (a.a as f64) < (1.0 - b.value) / (b.a as f64));
        let mut excess = -capacity;
        let Some(last) = items.iter().position(|item| {
            excess += item.a;
            excess > 0
        }) else {
            continue;
        };
        let mut is_in = vec![false; items.len()];
        for at in (0..=last).rev() {
            is_in[at] = items[at].a >= excess;
            excess -= if is_in[at] { 0 } else { items[at].a };
        }
        let mut heaviest: Vec<i128> = items.iter().zip(&is_in).filter(|item| *item.1).map(|item| item.0.a).collect();
        sort::unstable_by_key(&mut heaviest, |weight| -weight);
        (1..heaviest.len()).for_each(|at| heaviest[at] += heaviest[at - 1]);
        let (mut cut, mut bound) = (Vec::new(), heaviest.len() as i128 - 1);
        let lifted = |item: &Shifted, is_in| {
            if is_in { 1 } else { heaviest.partition_point(|&weight| weight <= item.a) as i128 }
        };
        if items
            .iter()
            .zip(is_in)
            .try_for_each(|(item, is_in)| item.add_to(lifted(item, is_in), &mut cut, &mut bound))
            .is_some()
        {
            point.offer(cut, bound);
        }
    }
}
