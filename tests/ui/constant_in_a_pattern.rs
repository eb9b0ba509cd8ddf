#[allow(non_upper_case_globals)]
const limit: i32 = 2;

csp_runtime::csp! {
    model Limited {
        var x in 0..5;
        matches!(x, limit);
    }
}

fn main() {}
