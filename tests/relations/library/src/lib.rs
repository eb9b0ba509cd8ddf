//! Kleene's three-valued logic, for use in other crates.

csp_runtime::csp! {
    pub enum Kleene { T, F, U }

    #[propagate(rules)]
    pub relation or3(x: Kleene, y: Kleene, z: Kleene) { (F, F, F), (T, _, T), (_, T, T), (U, F | U, U), (F, U, U) }

    pub model Gate {
        var inputs: [Kleene; 2];
        var output: Kleene;
        or3(inputs[0], inputs[1], output);
    }

    rule not_false: or3(x, y, z), y in [T, U] => z != F;
}
