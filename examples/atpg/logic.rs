//! The 11-valued logic of test pattern generation.

csp_runtime::csp! {
    /// What a wire carries in the good circuit and in the faulty one, each 0, 1 or unknown (x).
    pub enum Signal {
        /// 0 and 0.
        Zero,
        /// 1 and 1.
        One,
        /// x and x.
        X,
        /// 1 and 0.
        E,
        /// 0 and 1.
        NotE,
        /// 0 and x.
        G0,
        /// 1 and x.
        G1,
        /// x and 0.
        F0,
        /// x and 1.
        F1,
        /// `E`, on the path that takes the fault to an output.
        D,
        /// `NotE`, on that path.
        NotD,
    }
}

/// Declares the AND gate under a name and attributes, so that its propagators can be compared.
macro_rules! and_gate {
    ($(#[$($attribute:tt)*])* $name:ident) => {
        csp_runtime::csp! {
            /// At most one input is on the path, and then the output is on it too.
            $(#[$($attribute)*])*
            pub relation $name(x: Signal, y: Signal, z: Signal) {
                (Zero, Zero | One | X | E | NotE | G0 | G1 | F0 | F1, Zero),
                (One, Zero, Zero), (One, One, One), (One, X, X), (One, E, E), (One, NotE, NotE), (One, G0, G0),
                (One, G1, G1), (One, F0, F0), (One, F1, F1), (One, D, D), (One, NotD, NotD),
                (X, Zero, Zero), (X, One | X | G1 | F1, X), (X, NotE | G0, G0), (X, E | F0, F0),
                (E, Zero | NotE | G0, Zero), (E, One | E | G1, E), (E, X | F0 | F1, F0), (E, D, D),
                (NotE, Zero | E | F0, Zero), (NotE, One | NotE | F1, NotE), (NotE, X | G0 | G1, G0),
                (NotE, NotD, NotD),
                (G0, Zero | E | F0, Zero), (G0, One | X | NotE | G0 | G1 | F1, G0),
                (G1, Zero, Zero), (G1, X | F1, X), (G1, E, E), (G1, NotE | G0, G0), (G1, One | G1, G1), (G1, F0, F0),
                (G1, D, D),
                (F0, Zero | NotE | G0, Zero), (F0, One | X | E | G1 | F0 | F1, F0),
                (F1, Zero, Zero), (F1, X | G1, X), (F1, NotE, NotE), (F1, G0, G0), (F1, E | F0, F0),
                (F1, One | F1, F1), (F1, NotD, NotD),
                (D, One | E | G1, D),
                (NotD, One | NotE | F1, NotD),
            }
        }
    };
}

and_gate!(and11);
