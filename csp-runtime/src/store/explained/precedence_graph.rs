//! Differences, `condition -> x + gap <= y`: precedences, and the two orders of a pair of tasks.
//!
//! Each is two arcs between sides, one that pushes `y` up and one that pushes `x` down. Its reasons
//! follow from the bound that is asked about, so nothing is recorded but the arc.

use super::{Cause, Explained, Lists, Literal, NONE, Past, Side};
use crate::store::{Atom, Op, Step, Var, VarId};

/// `condition -> to >= from + gap`.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    from: Side,
    to: Side,
    gap: i32,
    condition: Side,
    threshold: i32,
}

impl Difference {
    /// `condition -> x + gap <= y`, if the condition is a bound and the numbers are small enough.
    pub(crate) fn new(condition: Atom, x: Var, gap: i128, y: Var) -> Option<Self> {
        let condition = matches!(condition.op, Op::Ge | Op::Le).then(|| Literal::of_bound(condition))?;
        Some(Self {
            from: Side::of(x),
            to: Side::of(y),
            gap: gap.checked_add((x.offset() - y.offset()).into())?.try_into().ok()?,
            condition: condition.side,
            threshold: condition.bound.try_into().ok()?,
        })
    }

    #[inline]
    pub(crate) fn condition(self) -> Literal {
        self.condition.at_least(self.threshold.into())
    }

    pub(crate) fn is_conditional(self) -> bool {
        self.condition() != Literal::TRUE
    }

    /// The earlier variable and the later one.
    pub(crate) fn ends(self) -> [VarId; 2] {
        [self.from.var(), self.to.var()]
    }

    fn mirrored(self) -> Self {
        Self { from: self.to.opposite(), to: self.from.opposite(), ..self }
    }

    /// Whether it moves a bound or refutes its condition, when its earlier side is at `from`. Most
    /// arcs do neither, for reasons that are hard to predict, so they are tested without branches.
    #[inline]
    fn acts(&self, bounds: &[i64], from: i64) -> bool {
        let pair = |side: Side| (bounds[side.index()], -bounds[side.opposite().index()]);
        let (pushed, threshold) = (from + i64::from(self.gap), i64::from(self.threshold));
        let ((lo, hi), (least, greatest)) = (pair(self.to), pair(self.condition));
        (pushed > lo) & (least >= threshold) | (pushed > hi) & (greatest >= threshold)
    }

    /// Why `to >= bound`.
    #[inline]
    pub(super) fn reason(self, bound: i64) -> [Literal; 2] {
        [self.from.at_least(bound - i64::from(self.gap)), self.condition()]
    }

    /// Why the condition is false. The slack goes to `from`, which is the bound that has just moved.
    #[inline]
    pub(super) fn refutation(self, past: &Past<'_>) -> [Literal; 2] {
        let ceiling = self.to.opposite().at_least(past.bound(self.to.opposite()));
        [self.from.at_least((!ceiling).bound - i64::from(self.gap)), ceiling]
    }
}

#[derive(Debug)]
pub(super) struct Graph {
    /// The arcs from each side.
    arcs: Lists<Difference>,
    /// The arcs whose condition is on each side.
    enabled: Lists<u32>,
}

impl Graph {
    pub fn new(differences: &[Difference]) -> Self {
        let both = differences.iter().flat_map(|&difference| [difference, difference.mirrored()]);
        let arcs = Lists::new(both.map(|arc| (arc.from.index(), arc)).collect());
        let conditional = arcs.items.iter().zip(0..).filter(|(arc, _)| arc.is_conditional());
        Self { enabled: Lists::new(conditional.map(|(arc, index)| (arc.condition.index(), index)).collect()), arcs }
    }

    pub fn len(&self) -> usize {
        self.arcs.items.len()
    }

    #[inline]
    pub fn arc(&self, index: u32) -> Difference {
        self.arcs.items[index as usize]
    }
}

impl Explained {
    /// How many arcs there are, two for each difference.
    pub(crate) fn arc_count(&self) -> usize {
        self.structure.graph.len()
    }

    /// Each difference whose condition holds: that condition, and `from + gap <= to`.
    pub(crate) fn differences(&self) -> impl Iterator<Item = (Atom, Side, i64, Side)> {
        // Of an arc and its mirror, one has the sides in this order.
        let arcs = self.structure.graph.arcs.items.iter().filter(|arc| arc.from <= arc.to.opposite());
        let arcs = arcs.filter(|arc| self.holds(arc.condition()));
        arcs.map(|arc| (arc.condition().bound_atom(), arc.from, arc.gap.into(), arc.to))
    }

    /// Applies an arc that [acts](Difference::acts).
    fn fire_arc(&mut self, arc: Difference, index: u32, from: i64) -> Step {
        if self.holds(arc.condition()) {
            self.imply(arc.to.at_least(from + i64::from(arc.gap)), Cause::Arc(index))
        } else {
            self.imply(!arc.condition(), Cause::Refuted(index))
        }
    }

    #[inline]
    fn apply_arc(&mut self, arc: Difference, index: u32) -> Step {
        let from = self.bound(arc.from);
        if arc.acts(&self.bounds, from) { self.fire_arc(arc, index, from) } else { Ok(()) }
    }

    /// Applies every arc, upwards and downwards, so that a long chain settles whichever way it points.
    pub(super) fn sweep_arcs(&mut self, graph: &Graph) -> Step {
        let all = 0..graph.arcs.items.len() as u32;
        all.clone().chain(all.rev()).try_for_each(|index| self.apply_arc(graph.arc(index), index))
    }

    /// Applies the arcs from each side after those that push it (Goldberg and Radzik). In the order of
    /// the trail, a chain whose bounds have all moved takes a round for each link.
    #[cold]
    pub(super) fn sweep_in_order(&mut self, graph: &Graph) -> Step {
        let (mut seen, mut path, mut finished) = (vec![false; self.bounds.len()], Vec::new(), Vec::new());
        let pushes = |arc: &Difference| {
            self.holds(arc.condition()) && self.bound(arc.from) + i64::from(arc.gap) >= self.bound(arc.to)
        };
        let mut enter = |side: Side| {
            (!std::mem::replace(&mut seen[side.index()], true)).then(|| (side, graph.arcs.of(side.index()).iter()))
        };
        for arc in &graph.arcs.items {
            path.extend(enter(arc.from));
            while let Some((side, arcs)) = path.last_mut() {
                if let Some(arc) = arcs.find(|arc| pushes(arc)) {
                    path.extend(enter(arc.to));
                } else {
                    finished.push(*side);
                    path.pop();
                }
            }
        }
        finished.into_iter().rev().try_for_each(|side| self.apply_arcs(graph, side))
    }

    /// Applies the arcs from `side`.
    #[inline]
    pub(super) fn apply_arcs(&mut self, graph: &Graph, side: Side) -> Step {
        let (mut rest, from) = (graph.arcs.span(side.index()), self.bound(side));
        self.work += rest.len() / 2;
        while let Some(skipped) = graph.arcs.items[rest.clone()].iter().position(|arc| arc.acts(&self.bounds, from)) {
            let index = rest.start + skipped;
            self.fire_arc(graph.arcs.items[index], index as u32, from)?;
            rest.start = index + 1;
        }
        Ok(())
    }

    /// Applies the arcs whose condition became true when `side` went from `old` to `bound`.
    #[inline]
    pub(super) fn enable_arcs(&mut self, graph: &Graph, side: Side, old: i64, bound: i64) -> Step {
        for &index in graph.enabled.of(side.index()) {
            let arc = graph.arc(index);
            if old < arc.threshold.into() && bound >= arc.threshold.into() {
                self.apply_arc(arc, index)?;
            }
        }
        Ok(())
    }

    /// Fails if the arcs that led to the entry at `position` go round in a cycle. They would raise
    /// its bounds a lap at a time until a domain is empty, however wide that is.
    #[cold]
    pub(super) fn refute_cycle(&mut self, graph: &Graph, mut position: usize) -> Step {
        let start = self.given.len();
        // Brent's method: the mark moves up to the walker after 1, 2, 4, .. steps.
        let (mut mark, mut length, mut stride) = (self.trail[position].side, 0, 1);
        while let Cause::Arc(index) = self.trail[position].cause {
            let arc = graph.arc(index);
            let [source, condition] = arc.reason(self.trail[position].bound);
            self.given.push(condition);
            length += i64::from(arc.gap);
            if arc.from == mark && length > 0 {
                return self.refuse(Atom::FALSE, self.given_since(start, NONE));
            }
            if self.given.len() - start == stride {
                self.given.truncate(start);
                (mark, length, stride) = (arc.from, 0, stride * 2);
            }
            let Some(earlier) = self.position(source) else { break };
            position = earlier;
        }
        self.given.truncate(start);
        Ok(())
    }
}
