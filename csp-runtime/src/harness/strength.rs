//! Compares what plain search prunes with what the decomposition does, which a trace always has.

use super::case::Case;
use super::explore::Post;
use super::subject::{End, Subject};
use super::{Dice, Verdict};
use crate::engine::{Families, Mode, Purpose};
use crate::store::{Domains, IntSet, Var};

/// How many times both are narrowed from the root until one fails or all is fixed.
const DIVES: usize = 4;
/// The most decisions of a dive.
const DEPTH: usize = 12;

pub(super) fn check<F: Families>(case: &Case, seed: u64, post: Post<'_, F>) -> Verdict {
    let networks = [Purpose::Search, Purpose::Trace].map(|purpose| {
        let mut own = F::new(crate::lower::FIRST_OWN_FAMILY);
        let built =
            case.build(Mode { purpose, ..Mode::default() }, |builder, goal, xs| post(&mut own, builder, goal, xs));
        built.map(|builder| builder.finish(own))
    });
    let networks = match networks {
        [Ok(compiled), Ok(decomposed)] => [compiled, decomposed],
        [Err(_), Err(_)] => return Ok(()),
        _ => return Err("one mode refuses what another accepts".into()),
    };
    let mut dice = Dice::new(seed);
    (0..DIVES).try_for_each(|_| dive(case, networks.each_ref().map(Subject::<F>::new), &mut dice))
}

fn dive<F: Families>(case: &Case, mut subjects: [Subject<'_, F>; 2], dice: &mut Dice) -> Verdict {
    let domains =
        |subject: &Subject<'_, F>| case.ids().map(|x| Var::from(x).domain(&subject.store)).collect::<Vec<_>>();
    let show = |domains: &[IntSet]| format!("{:?}", domains.iter().map(IntSet::runs).collect::<Vec<_>>());
    for _ in 0..DEPTH {
        let before = domains(&subjects[0]);
        let [end, decomposed_end] = subjects.each_mut().map(Subject::propagate);
        if end != End::Fixpoint || decomposed_end == End::Stalled {
            break;
        }
        let [left, allowed] = subjects.each_ref().map(domains);
        if decomposed_end == End::Failed || left.iter().zip(&allowed).any(|(a, b)| a.intersection(b) != *a) {
            let allowed = if decomposed_end == End::Failed { "nothing".to_owned() } else { show(&allowed) };
            return Err(format!("of {} it leaves {}, but its decomposition {allowed}", show(&before), show(&left)));
        }
        let open: Vec<_> = case.ids().filter(|&x| !subjects[0].store.is_fixed(x)).collect();
        if open.is_empty() {
            break;
        }
        let x = dice.pick(&open);
        let ((lo, hi), store) = (subjects[0].store.bounds(x), &subjects[0].store);
        let value = store.next(x, dice.pick(&case.variables[x.index() - 1].samples)).unwrap_or(hi);
        let kept = match dice.index(5) {
            0 => IntSet::range(value, value),
            1 => IntSet::range(lo, value.min(hi - 1)),
            2 => IntSet::range(value.max(lo + 1), hi),
            _ => IntSet::from_runs([(lo, value - 1), (value + 1, hi)]),
        };
        for subject in &mut subjects {
            Var::from(x).keep(&mut subject.store, &kept, |_| {}).expect("a value is left");
        }
    }
    Ok(())
}
