//! The answers never depend on the number of threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use csp_runtime::CountError;
use csp_runtime::prelude::*;

use crate::{Queens, Ruler};

#[test]
fn counts_agree() {
    let queens = Queens::new(9).unwrap();
    for (threads, learning) in [(0, false), (2, false), (5, false), (2, true)] {
        let mut solver = queens.solver().threads(threads).learning(learning);
        assert_eq!(solver.count(), Ok(352));
        assert!(solver.stats().complete && solver.stats().nodes > 352);
    }
    assert_eq!(queens.solver().threads(3).assume(queens.vars().q[0].le(3)).count(), Ok(149));
}

#[test]
fn free_variables_are_still_multiplied_out() {
    csp! {
        model Loose {
            var free: [u8; 20] in 0..10;
            var x: [u8; 7] in 0..7;
            all_different(x);
        }
    }
    assert_eq!(Loose::new().unwrap().solver().threads(2).count(), Ok(5040 * 10_u128.pow(20)));
}

#[test]
fn optima_and_verdicts_agree() {
    for (threads, learning) in [(2, false), (3, false), (2, true), (5, true)] {
        let (ruler, mut lengths) = (Ruler::new(6, 40).unwrap(), Vec::new());
        let mut solver =
            ruler.solver().threads(threads).learning(learning).on_solution(|s| lengths.push(s.objective()));
        let Outcome::Optimal(best) = solver.solve() else { panic!("no optimum") };
        assert_eq!((best.objective(), solver.stats().bound, ruler.check(&best)), (17, Some(17), Ok(())));
        assert!(lengths.is_sorted_by(|a, b| a > b) && lengths.last() == Some(&17));

        assert_eq!(
            Ruler::new(5, 10).unwrap().solver().threads(threads).learning(learning).solve(),
            Outcome::Infeasible
        );
        let queens = Queens::new(12).unwrap();
        let Outcome::Feasible(board) = queens.solver().threads(threads).learning(learning).solve() else {
            panic!("no board")
        };
        assert_eq!(queens.check(&board), Ok(()));
    }
}

#[test]
fn limits_stop_every_thread() {
    let (queens, ruler) = (Queens::new(30).unwrap(), Ruler::new(14, 400).unwrap());
    let mut solver = queens.solver().threads(3).node_limit(9000);
    assert_eq!(solver.count(), Err(CountError::Stopped));
    assert!(solver.stats().nodes <= 9000 && !solver.stats().complete);
    assert_eq!(queens.solver().threads(3).time_limit(Duration::from_millis(50)).count(), Err(CountError::Stopped));
    for learning in [false, true] {
        let token = CancelToken::new();
        let outcome =
            ruler.solver().threads(2).learning(learning).cancel(&token).on_solution(|_| token.cancel()).solve();
        assert!(matches!(outcome, Outcome::Feasible(_)));
    }
}

#[test]
fn a_panic_in_a_callback_reaches_the_caller() {
    let ruler = Ruler::new(14, 400).unwrap();
    for learning in [false, true] {
        let mut solver = ruler.solver().threads(2).learning(learning).on_solution(|_| panic!("enough"));
        let panic = catch_unwind(AssertUnwindSafe(|| solver.solve())).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"enough"));
    }
}
