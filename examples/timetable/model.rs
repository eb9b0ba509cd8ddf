//! A school morning.

use csp_runtime::prelude::*;

/// A lesson, its class, and the subject of its teacher.
pub type Lesson = (&'static str, &'static str, &'static str);

pub const PERIODS: u32 = 4;

pub const LESSONS: [Lesson; 8] = [
    ("theory", "4a", "chemistry"),
    ("lab", "4a", "chemistry"),
    ("algebra", "4a", "maths"),
    ("swimming", "4a", "sport"),
    ("titration", "4b", "chemistry"),
    ("geometry", "4b", "maths"),
    ("athletics", "4b", "sport"),
    ("essay", "4b", "english"),
];

// ANCHOR: model
csp! {
    /// `away` lists the periods in which a teacher cannot teach.
    pub model Timetable(lessons: &[Lesson], away: &[(&str, u32)]) {
        var period: [u32; lessons.len()] in 1..=PERIODS;

        /// A class has one lesson at a time.
        for class in ["4a", "4b"] {
            all_different(period[i] for i in 0..lessons.len() if lessons[i].1 == class);
        }

        /// A teacher gives one lesson at a time.
        for teacher in ["chemistry", "maths", "sport", "english"] {
            all_different(period[i] for i in 0..lessons.len() if lessons[i].2 == teacher);
        }

        /// The teacher is away.
        for &(teacher, absent) in away {
            all(period[i] != absent for i in 0..lessons.len() if lessons[i].2 == teacher);
        }

        let (theory, lab, swimming) = (0, 1, 3);
        /// The lab comes straight after its theory.
        period[lab] == period[theory] + 1;
        /// The pool is free in the middle of the morning.
        period[swimming] in 2..=3;
    }
}
// ANCHOR_END: model

pub const AWAY: [(&str, u32); 4] = [("english", 1), ("chemistry", 4), ("maths", 2), ("sport", 3)];
