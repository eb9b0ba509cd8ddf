//! The models of the timetable and the configurator.

#[path = "../../examples/configurator/model.rs"]
mod configurator;
#[path = "../../examples/timetable/model.rs"]
mod timetable;

use configurator::{Bicycle, Drive, Frame};
use csp_runtime::ConflictMember;
use timetable::{AWAY, LESSONS, Timetable};

#[test]
fn the_timetable_names_the_absences_that_matter() {
    let conflict = Timetable::new(&LESSONS, &AWAY).unwrap().conflict().unwrap();
    let absences = conflict.iter().filter_map(|member| match member {
        ConflictMember::Statement(origin) => origin.label().filter(|label| label.contains("away")),
        _ => None,
    });
    let expected = ["the chemistry teacher is away in period 4", "the sport teacher is away in period 3"];
    assert_eq!(absences.collect::<Vec<_>>(), expected, "{conflict}");
}

#[test]
fn the_configurator_closes_the_choices_that_a_belt_rules_out() {
    let bicycle = Bicycle::new().unwrap();
    let mut solver = bicycle.solver().assume(bicycle.vars().drive.eq(Drive::Belt));
    assert_eq!(solver.propagate().unwrap().frame.to_string(), "{City, Cargo}");
    assert_eq!(solver.assume(bicycle.vars().frame.eq(Frame::Touring)).conflict().unwrap().len(), 4);
}
