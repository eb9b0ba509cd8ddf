use csp_runtime::prelude::*;

csp! {
    enum Kleene { T, F, U }
    relation and3(x: Kleene, y: Kleene, z: Kleene) {
        (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U),
    }

    rule arity: and3(x, y), y in [U, F] => x != T;
    rule number: and3(x, y, z), y == 1 => z != F;
    rule variant: x < y => x != T;
    rule bound: x < y => y > lo(x + 1);
}

fn main() {}
