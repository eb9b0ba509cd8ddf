use csp_runtime::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Day {
    Monday,
}

csp! {
    model M {
        var day: Day;
        var week: [Day; 7];
        day != week[0];
    }
}

fn main() {}
