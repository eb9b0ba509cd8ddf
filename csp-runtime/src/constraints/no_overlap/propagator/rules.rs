//! The filtering rules, after Vilím, "Global Constraints in Scheduling" (2007). Each takes `O(n log n)`.

use super::timeline::{Timeline, Window};
use crate::constraints::tasks::tree::{Summary, Theta, ThetaLambda, Tree};

/// A filtering rule.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    DetectablePrecedences,
    /// Includes overload checking.
    EdgeFinding,
    /// On a mirrored timeline, not-first.
    NotLast,
}

/// What a rule found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Deduction {
    /// The tasks that are due by `deadline` cannot all be complete by then.
    Overload { deadline: i64 },
    /// The tasks that must start before `task` can end are not complete before `start`.
    Preceded { task: usize, start: i64 },
    /// `task` comes after all that are due by `deadline`, and they are not complete before `start`.
    Last { task: usize, deadline: i64, start: i64 },
    /// `task` cannot come after all that must start by `end`, so it ends by then.
    NotLast { task: usize, end: i64 },
}

/// The rules' working memory.
#[derive(Clone, Debug)]
pub(super) struct Finder {
    theta: Tree<Theta>,
    lambda: Tree<ThetaLambda>,
    deductions: Vec<Deduction>,
}

fn leaf(window: Window) -> Theta {
    Theta::task(window.est, window.duration)
}

impl Finder {
    pub fn new(tasks: usize) -> Self {
        Self { theta: Tree::new(tasks), lambda: Tree::new(tasks), deductions: Vec::new() }
    }

    /// What `rule` deduces; each deduction narrows the timeline's windows.
    pub fn find(&mut self, rule: Rule, timeline: &Timeline) -> &[Deduction] {
        self.deductions.clear();
        match rule {
            Rule::DetectablePrecedences => self.detectable_precedences(timeline),
            Rule::EdgeFinding => self.edge_finding(timeline),
            Rule::NotLast => self.not_last(timeline),
        }
        &self.deductions
    }

    fn detectable_precedences(&mut self, Timeline { windows, contenders, rank, .. }: &Timeline) {
        self.theta.clear(contenders.len());
        let mut waiting = contenders.by_lst.as_slice();
        for &task in &contenders.by_ect {
            let own = windows[task];
            while let [other, ref rest @ ..] = *waiting
                && windows[other].lst() < own.ect()
            {
                self.theta.set(rank[other], leaf(windows[other]));
                waiting = rest;
            }
            let in_tree = own.lst() < own.ect();
            let start = if in_tree { self.theta.without(rank[task]) } else { self.theta.root() }.end;
            if start > own.est {
                self.deductions.push(Deduction::Preceded { task, start });
            }
        }
    }

    fn not_last(&mut self, Timeline { windows, contenders, rank, .. }: &Timeline) {
        self.theta.clear(contenders.len());
        let (by_lst, mut added) = (contenders.by_lst.as_slice(), 0);
        for &task in &contenders.by_lct {
            let own = windows[task];
            while let Some(&other) = by_lst.get(added)
                && windows[other].lst() < own.lct
            {
                self.theta.set(rank[other], leaf(windows[other]));
                added += 1;
            }
            if self.theta.root().end > own.lst() && self.theta.without(rank[task]).end > own.lst() {
                let latest = if by_lst[added - 1] == task { by_lst[added - 2] } else { by_lst[added - 1] };
                self.deductions.push(Deduction::NotLast { task, end: windows[latest].lst() });
            }
        }
    }

    fn edge_finding(&mut self, Timeline { windows, contenders, rank, .. }: &Timeline) {
        let tree = &mut self.lambda;
        tree.fill(contenders.by_est.iter().map(|&task| ThetaLambda::member(leaf(windows[task]))));
        for &latest in contenders.by_lct.iter().rev() {
            let (deadline, start) = (windows[latest].lct, tree.root().set.end);
            if start > deadline {
                self.deductions.clear();
                return self.deductions.push(Deduction::Overload { deadline });
            }
            while tree.root().extended.end > deadline {
                let candidate = tree.critical_candidate();
                let task = contenders.by_est[candidate];
                if start > windows[task].est {
                    self.deductions.push(Deduction::Last { task, deadline, start });
                }
                tree.set(candidate, ThetaLambda::EMPTY);
            }
            tree.set(rank[latest], ThetaLambda::candidate(leaf(windows[latest])));
        }
    }
}
