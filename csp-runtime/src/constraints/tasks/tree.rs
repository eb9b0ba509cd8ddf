//! Vilím's Θ and Θ-Λ trees: how early a changing set of tasks can be complete, in logarithmic time.
//!
//! The leaves are the tasks in order of earliest start.

/// Earlier than any time, whatever work is added to it.
const NEVER: i64 = -(1 << 62);

/// What a tree knows of the tasks below a node.
pub(crate) trait Summary: Copy {
    /// No tasks.
    const EMPTY: Self;

    /// These tasks and `later`, none of which can start before one of these.
    fn then(self, later: Self) -> Self;
}

/// A set of tasks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Theta {
    /// Their total work.
    pub work: i64,
    /// When they are complete at the earliest.
    pub end: i64,
}

impl Theta {
    pub fn task(start: i64, work: i64) -> Self {
        Self { work, end: start + work }
    }

    fn max(self, other: Self) -> Self {
        Self { work: self.work.max(other.work), end: self.end.max(other.end) }
    }
}

impl Summary for Theta {
    const EMPTY: Self = Self { work: 0, end: NEVER };

    #[inline]
    fn then(self, later: Self) -> Self {
        Self { work: self.work + later.work, end: later.end.max(self.end + later.work) }
    }
}

/// A set of tasks, and candidates of which at most one joins it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ThetaLambda {
    pub set: Theta,
    /// The most work and the latest end that one more candidate can give.
    pub extended: Theta,
}

impl ThetaLambda {
    pub fn member(task: Theta) -> Self {
        Self { set: task, extended: task }
    }

    pub fn candidate(task: Theta) -> Self {
        Self { set: Theta::EMPTY, extended: task }
    }
}

impl Summary for ThetaLambda {
    const EMPTY: Self = Self { set: Theta::EMPTY, extended: Theta::EMPTY };

    #[inline]
    fn then(self, later: Self) -> Self {
        Self {
            set: self.set.then(later.set),
            extended: self.extended.then(later.set).max(self.set.then(later.extended)),
        }
    }
}

/// A complete binary tree in an array, with its root at 1.
#[derive(Clone, Debug)]
pub(crate) struct Tree<N> {
    nodes: Box<[N]>,
    first_leaf: usize,
}

impl<N: Summary> Tree<N> {
    /// A tree with room for this many tasks.
    pub fn new(tasks: usize) -> Self {
        Self { nodes: vec![N::EMPTY; 2 * tasks.next_power_of_two()].into(), first_leaf: 1 }
    }

    /// Makes it an empty tree, no higher than `leaves` need.
    pub fn clear(&mut self, leaves: usize) {
        self.first_leaf = leaves.next_power_of_two();
        self.nodes[..2 * self.first_leaf].fill(N::EMPTY);
    }

    /// Makes it the tree of `leaves`, in linear time.
    pub fn fill(&mut self, leaves: impl ExactSizeIterator<Item = N>) {
        self.first_leaf = leaves.len().next_power_of_two();
        let (used, spare) = self.nodes[self.first_leaf..2 * self.first_leaf].split_at_mut(leaves.len());
        used.iter_mut().zip(leaves).for_each(|(node, leaf)| *node = leaf);
        spare.fill(N::EMPTY);
        for node in (1..self.first_leaf).rev() {
            self.nodes[node] = self.nodes[2 * node].then(self.nodes[2 * node + 1]);
        }
    }

    pub fn root(&self) -> N {
        self.nodes[1]
    }

    #[inline]
    pub fn set(&mut self, leaf: usize, value: N) {
        let mut node = self.first_leaf + leaf;
        self.nodes[node] = value;
        while node > 1 {
            let pair = &self.nodes[node & !1..][..2];
            node /= 2;
            self.nodes[node] = pair[0].then(pair[1]);
        }
    }

    /// What the root would be if `leaf` were empty.
    #[inline]
    pub fn without(&self, leaf: usize) -> N {
        let (mut node, mut before, mut after) = (self.first_leaf + leaf, N::EMPTY, N::EMPTY);
        while node > 1 {
            let sibling = self.nodes[node ^ 1];
            if node % 2 == 0 {
                after = after.then(sibling);
            } else {
                before = sibling.then(before);
            }
            node /= 2;
        }
        before.then(after)
    }
}

impl Tree<ThetaLambda> {
    /// The candidate that gives the root its extended end, which must be later than that of the set.
    pub fn critical_candidate(&self) -> usize {
        let (mut node, mut by_work) = (1, false);
        while node < self.first_leaf {
            let (extended, left, right) = (self.nodes[node].extended, self.nodes[2 * node], self.nodes[2 * node + 1]);
            let is_right = if by_work {
                extended.work == left.set.work + right.extended.work
            } else if extended.end == right.extended.end {
                true
            } else {
                by_work = extended.end == left.set.end + right.extended.work;
                by_work
            };
            node = 2 * node + usize::from(is_right);
        }
        node - self.first_leaf
    }
}
