//! The language and the solver API, through the macro.

/// A test for each model body: it has this many solutions, and every way to ask agrees.
macro_rules! counts {
    ($($name:ident: $count:expr => { $($body:tt)* })*) => {$(
        #[test]
        fn $name() {
            csp_runtime::csp! { model Case { $($body)* } }
            let (model, expected): (_, u128) = (Case::new().unwrap(), $count);
            assert_eq!(model.count(), Ok(expected));
            let listed: Vec<_> = model.solutions().take(5000).collect();
            assert_eq!(listed.len() as u128, expected.min(5000));
            assert_eq!(listed.iter().collect::<std::collections::BTreeSet<_>>().len(), listed.len());
            for solution in listed.iter().chain(&model.solve().solution()) {
                assert_eq!(model.check(solution), Ok(()));
            }
            assert_eq!(model.solve() == csp_runtime::Outcome::Infeasible, expected == 0);
        }
    )*};
}

mod adapters;
mod cases;
mod data;
mod effects;
mod exact;
mod expressions;
mod globals;
mod hand_written;
mod hygiene;
mod items;
mod limit;
mod look_ups;
mod matching;
mod methods;
mod mixed;
mod models;
mod names;
mod plain_rust;
mod search;
mod statements;
mod tour;
