use csp_runtime::prelude::*;

csp! {
    enum Kleene { T, F, U }
    relation and3(x: Kleene, y: Kleene, z: Kleene) {
        (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U),
    }

    rule dead: and3(x, y, z), x in [T], x in [F] => z != U;
}

fn main() {}
