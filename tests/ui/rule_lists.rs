use csp_runtime::prelude::*;

csp! {
    rule unordered: all_different([x, y, ..]) => x < y;
}

csp! {
    rule forgets_empty_tasks: no_overlap([a..a + d, b..b + e, ..]), a <= b, d > 0 => a + d <= b;
}

csp! {
    rule whole: all_different([x, y]) => x != y;
    rule negated: !increasing([x, y, ..]) => x > y;
    rule no_task: no_overlap([a, b, ..]) => a != b;
    rule uneven: no_overlap([a, b, ..], [d, ..]) => a != b;
    rule bound: increasing([x, lo(x), ..]) => x <= lo(x);
    rule long: increasing([a, b, c, d, e, f, g, ..]) => a <= g;
}

fn main() {}
