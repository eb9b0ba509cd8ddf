//! Circuits of NAND gates, and their simulation.

/// Wires are numbered: first the inputs, then the output of each gate.
pub struct Circuit {
    pub inputs: usize,
    /// The two wires that each gate reads, which come before its own.
    pub gates: Vec<[usize; 2]>,
    pub outputs: Vec<usize>,
}

/// A wire that keeps one value, whatever drives it.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub wire: usize,
    pub stuck_at: bool,
}

impl Circuit {
    /// A multiplexer `s ? a : b` with the consensus term `a && b`, which guards against glitches
    /// and never changes the output. So some of its faults have no test.
    pub fn multiplexer() -> Self {
        let [s, a, b] = [0, 1, 2];
        let gates = vec![[s, s], [s, a], [3, b], [a, b], [4, 5], [7, 7], [8, 6]];
        Self { inputs: 3, gates, outputs: vec![9] }
    }

    /// A full adder of nine gates. Its outputs are the sum and the carry.
    pub fn adder() -> Self {
        let [a, b, carry] = [0, 1, 2];
        let gates = vec![[a, b], [a, 3], [b, 3], [4, 5], [6, carry], [6, 7], [carry, 7], [8, 9], [3, 7]];
        Self { inputs: 3, gates, outputs: vec![10, 11] }
    }

    pub fn wires(&self) -> usize {
        self.inputs + self.gates.len()
    }

    /// Every wire stuck at each value.
    pub fn faults(&self) -> impl Iterator<Item = Fault> {
        (0..self.wires()).flat_map(|wire| [false, true].map(|stuck_at| Fault { wire, stuck_at }))
    }

    /// Whether the good and the faulty circuit differ on an input, whose bit `i` drives wire `i`.
    pub fn reveals(&self, input: u32, fault: Fault) -> bool {
        self.simulate(input, None) != self.simulate(input, Some(fault))
    }

    fn simulate(&self, input: u32, fault: Option<Fault>) -> Vec<bool> {
        let mut values: Vec<bool> = Vec::new();
        for wire in 0..self.wires() {
            let driven = match wire.checked_sub(self.inputs) {
                None => input >> wire & 1 == 1,
                Some(gate) => !self.gates[gate].iter().all(|&source| values[source]),
            };
            values.push(fault.filter(|fault| fault.wire == wire).map_or(driven, |fault| fault.stuck_at));
        }
        self.outputs.iter().map(|&wire| values[wire]).collect()
    }
}
