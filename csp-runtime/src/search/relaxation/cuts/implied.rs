//! Implied bounds: what propagation draws from a column with two values, as rows.

use super::Point;

/// `literal` puts `sign * column` at `least` or above.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Implication {
    pub column: u32,
    pub sign: i8,
    /// No two literals of a group hold together, so they share a row.
    pub group: u64,
    /// As in [`Conflicts`](super::Conflicts).
    pub literal: u32,
    pub least: i64,
}

/// `implications` are in order.
pub fn implied_bounds(implications: &[Implication], point: &mut Point<'_>) {
    point.work += 8 * implications.len();
    for group in implications.chunk_by(|a, b| (a.column, a.sign, a.group) == (b.column, b.sign, b.group)) {
        // The column is as far from its bound as the literal that holds, if any, takes it.
        let (mut cut, mut bound) = (Vec::new(), 0);
        let own = point.shift((group[0].column, 0), group[0].sign < 0, &mut 0);
        let rise = |it: &Implication| i128::from(it.least) - i128::from(it.sign) * own.origin;
        let premises = group.iter().map(|it| (rise(it), point.shift((it.literal / 2, 0), it.literal % 2 == 1, &mut 0)));
        let premises = premises.filter(|(rise, premise)| *rise > 0 && premise.width == 1);
        if premises.clone().map(|(rise, premise)| rise as f64 * premise.value).sum::<f64>() > own.value + 1e-3
            && premises.chain([(-1, own)]).try_for_each(|(a, term)| term.add_to(a, &mut cut, &mut bound)).is_some()
        {
            point.offer(cut, bound);
        }
    }
}
