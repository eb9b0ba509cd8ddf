//! A school morning.

use std::collections::BTreeSet;

use csp_runtime::prelude::*;

pub struct Lesson {
    pub name: &'static str,
    pub class: &'static str,
    /// By the subject.
    pub teacher: &'static str,
}

pub const PERIODS: u32 = 4;

pub const LESSONS: [Lesson; 8] = [
    Lesson { name: "theory", class: "4a", teacher: "chemistry" },
    Lesson { name: "lab", class: "4a", teacher: "chemistry" },
    Lesson { name: "algebra", class: "4a", teacher: "maths" },
    Lesson { name: "swimming", class: "4a", teacher: "sport" },
    Lesson { name: "titration", class: "4b", teacher: "chemistry" },
    Lesson { name: "geometry", class: "4b", teacher: "maths" },
    Lesson { name: "athletics", class: "4b", teacher: "sport" },
    Lesson { name: "essay", class: "4b", teacher: "english" },
];

// ANCHOR: model
csp! {
    /// `away` lists the periods in which a teacher cannot teach.
    pub model Timetable(lessons: &[Lesson], away: &[(&str, u32)]) {
        var period: BTreeMap<&'static str, u32> in (lesson.name, 1..=PERIODS) for lesson in lessons;

        #[label("class {class} has one lesson at a time")]
        for class in BTreeSet::from_iter(lessons.iter().map(|lesson| lesson.class)) {
            all_different(period[lesson.name] for lesson in lessons if lesson.class == class);
        }

        #[label("the {teacher} teacher gives one lesson at a time")]
        for teacher in BTreeSet::from_iter(lessons.iter().map(|lesson| lesson.teacher)) {
            all_different(period[lesson.name] for lesson in lessons if lesson.teacher == teacher);
        }

        #[label("the {teacher} teacher is away in period {absent}")]
        for &(teacher, absent) in away {
            all(period[lesson.name] != absent for lesson in lessons if lesson.teacher == teacher);
        }

        /// The lab comes straight after its theory.
        period["lab"] == period["theory"] + 1;
        /// The pool is free in the middle of the morning.
        period["swimming"] in 2..=3;
    }
}
// ANCHOR_END: model

pub const AWAY: [(&str, u32); 4] = [("english", 1), ("chemistry", 4), ("maths", 2), ("sport", 3)];
