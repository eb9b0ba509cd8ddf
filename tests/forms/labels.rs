//! Labels with data in them.

use csp_runtime::prelude::*;

csp! {
    model Week(names: &[String], off: &[(usize, usize)]) {
        var works: [[bool; 2]; names.len()];
        #[label("{} is off on day {d}", names[n])]
        for &(n, d) in off { !works[n][d]; }
        for (n, name) in names.iter().enumerate() {
            #[label("{name:?} works {{both}} days, at {:.1}", 1.25 * n as f64)]
            all(works[n]);
        }
    }
}

#[test]
fn a_conflict_fills_them_in() {
    let model = Week::new(&["Ada".to_owned(), "<Bo>".to_owned()], &[(1, 1)]).unwrap();
    let conflict = model.conflict().unwrap().to_string();
    assert!(conflict.contains("<Bo> is off on day 1"), "{conflict}");
    assert!(conflict.contains(r#""<Bo>" works {both} days, at 1.2"#), "{conflict}");
    let violation = model.check(&WeekSolution { works: vec![[true; 2]; 2] }).unwrap_err();
    assert_eq!(violation.origin().label(), Some("<Bo> is off on day 1"));
    assert!(!model.solver().trace().to_html().contains("<Bo>"));
}

#[test]
fn a_bad_index_in_one_is_an_error() {
    assert!(Week::new(&[], &[(0, 0)]).unwrap_err().to_string().contains("index 0 is out of range"));
}
