//! The number of different values, by bounds (Beldiceanu, 2001; Bessiere and others, 2006).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::constraints::decided::Member;
use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::sort;
use crate::store::{Domains, Events, IntSet, Step, Store, Var, Why};

/// The bounds of a member at the start of a run.
#[derive(Clone, Copy, Debug)]
struct Span {
    lo: i64,
    hi: i64,
    member: usize,
    is_there: bool,
}

/// `result` is how many values the members that are there have. A run takes `O(n log n)`.
#[derive(Clone, Debug)]
pub struct Values {
    members: Box<[Member]>,
    result: Var,
}

impl Values {
    pub(crate) fn new(members: Vec<Member>, result: Var) -> Self {
        Self { members: members.into(), result }
    }

    /// Those that may be there, by their greatest values.
    fn spans(&self, domains: &impl Domains) -> Vec<Span> {
        let span = |(member, &(x, is_there)): (usize, &Member)| {
            let (lo, hi) = x.bounds(domains);
            (!domains.is_false(is_there)).then(|| Span { lo, hi, member, is_there: domains.is_true(is_there) })
        };
        let mut spans: Vec<Span> = self.members.iter().enumerate().filter_map(span).collect();
        sort::unstable_by_key(&mut spans, |span| (span.hi, Reverse(span.lo)));
        spans
    }

    fn name<D: Domains>(&self, spans: &[Span], why: &mut Why<'_, D>) {
        for span in spans {
            let (x, is_there) = self.members[span.member];
            why.atoms([x.ge(span.lo), x.le(span.hi), is_there]);
        }
    }

    /// Names what limits the values from above: every bound, and who is not there.
    fn name_all<D: Domains>(&self, spans: &[Span], why: &mut Why<'_, D>) {
        spans.iter().for_each(|span| {
            why.atoms([self.members[span.member].0.ge(span.lo), self.members[span.member].0.le(span.hi)])
        });
        let domains = why.domains();
        why.atoms(self.members.iter().map(|member| !member.1).filter(|&is_absent| domains.is_true(is_absent)));
    }

    /// Members whose bounds do not meet have a value each. If those are all that there may be, no value lies between.
    fn at_least<S: Store>(&self, spans: &[Span], store: &mut S) -> Step {
        let apart = apart(spans);
        let count = apart.len() as i64;
        self.result.set_lo(store, count, |why| self.name(&apart, why))?;
        if self.result.hi(store) > count {
            return Ok(());
        }
        let taken = IntSet::from_runs(apart.iter().map(|span| (span.lo, span.hi)));
        let because = |why: &mut Why<'_, S>| {
            why.atom(self.result.le(count));
            self.name(&apart, why);
        };
        for span in spans {
            let (x, is_there) = self.members[span.member];
            if span.is_there {
                x.keep(store, &taken, |why| {
                    because(why);
                    why.atom(is_there);
                })?;
            } else if taken.run_from(span.lo).is_none_or(|run| run.0 > span.hi) {
                store.assert(!is_there, |why| {
                    because(why);
                    why.atoms([x.ge(span.lo), x.le(span.hi)]);
                })?;
            }
        }
        Ok(())
    }

    /// There are no more values than a matching has. If every open member must bring a new one, none takes an old one.
    fn at_most<S: Store>(&self, spans: &[Span], store: &mut S) -> Step {
        self.result.set_hi(store, matching(spans), |why| self.name_all(spans, why))?;
        let (mut settled, open): (Vec<Span>, Vec<Span>) =
            spans.iter().partition(|span| span.is_there && span.lo == span.hi);
        settled.dedup_by_key(|span| span.lo);
        let most = (settled.len() + open.len()) as i64;
        if self.result.lo(store) < most {
            return Ok(());
        }
        let because = |why: &mut Why<'_, S>| {
            why.atom(self.result.ge(most));
            self.name_all(spans, why);
        };
        for span in open {
            let (x, is_there) = self.members[span.member];
            store.assert(is_there, because)?;
            let within = settled[settled.partition_point(|other| other.lo < span.lo)..]
                .iter()
                .take_while(|other| other.lo <= span.hi);
            within.into_iter().try_for_each(|other| x.remove(store, other.lo, because))?;
        }
        Ok(())
    }
}

/// As many of those that are there as have bounds that do not meet.
fn apart(spans: &[Span]) -> Vec<Span> {
    let mut apart: Vec<Span> = Vec::new();
    spans.iter().for_each(|&span| {
        apart.extend((span.is_there && apart.last().is_none_or(|last| last.hi < span.lo)).then_some(span))
    });
    apart
}

/// How many can have values of their own: each value in turn goes to the one that can wait least.
fn matching(spans: &[Span]) -> i64 {
    let mut rest: Vec<(i64, i64)> = spans.iter().map(|span| (span.lo, span.hi)).collect();
    sort::unstable_by_key(&mut rest, |span| Reverse(span.0));
    let (mut waiting, mut value, mut count) = (BinaryHeap::new(), i64::MIN, 0);
    loop {
        while let Some((lo, hi)) = rest.pop_if(|span| span.0 <= value || waiting.is_empty()) {
            value = value.max(lo);
            waiting.push(Reverse(hi));
        }
        let Some(Reverse(hi)) = waiting.pop() else { return count };
        (value, count) = if hi >= value { (value + 1, count + 1) } else { (value, count) };
    }
}

impl Propagator for Values {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        for &(x, is_there) in &self.members {
            on.on(x, Events::BOUNDS);
            on.on_decided(is_there);
        }
        on.on(self.result, Events::BOUNDS);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let spans = self.spans(store);
        self.at_least(&spans, store)?;
        self.at_most(&spans, store)?;
        Ok(Status::Open)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        apart(&self.spans(domains)).len() as i64 == self.result.lo(domains)
    }
}
