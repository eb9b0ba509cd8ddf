use csp_runtime::prelude::*;

csp! {
    enum Kleene { T, F, U }
    relation and3(x: Kleene, y: Kleene, z: Kleene) {
        (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U),
    }

    constraint plus(x, y, z) = x + y == z;

    rule membership: and3(x, y, z), y in [U, F] => z == F;
    rule far: 2 * x == y => y != 2_000_000;
    rule tight: plus(x, y, z) => z >= lo(x) + lo(y), z < hi(x) + hi(y);
    rule hasty: x <= y, y <= x => false;
    #[unproved]
    rule product: x * y == z => z >= x;
}

fn main() {}
