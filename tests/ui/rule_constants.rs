use csp_runtime::csp;

mod other {
    csp_runtime::csp! { pub constraint at_most(a, b) = a <= b; }
}

#[allow(non_upper_case_globals)]
const limit: i32 = 2;
const HIGH: i32 = 9;

csp! {
    enum Level { HIGH, LOW }

    #[unproved]
    rule lower_case: other::at_most(x, limit) => x <= 2;
    #[unproved]
    rule variant: other::at_most(HIGH, x) => x >= 9;
}

fn main() {}
