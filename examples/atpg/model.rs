//! Finds an input on which a fault shows at an output.

use super::circuit::{Circuit, Fault};
use super::logic::{Signal, and11};

// ANCHOR: model
csp_runtime::csp! {
    relation not11(x: Signal, y: Signal) {
        (Zero, One), (One, Zero), (X, X), (E, NotE), (NotE, E),
        (G0, G1), (G1, G0), (F0, F1), (F1, F0), (D, NotD), (NotD, D),
    }

    /// A gate sees what its wire carries, but the path need not go on through every gate.
    relation branch(wire: Signal, pin: Signal) = pin == wire || wire == D && pin == E || wire == NotD && pin == NotE;

    /// The path starts where a wire is driven against the value that it is stuck at.
    relation stuck(at: bool, driven: Signal, wire: Signal) { (false, One, D), (true, Zero, NotD) }

    pub model Test(circuit: &Circuit, fault: Fault) {
        var driven: [Signal; circuit.wires()];
        var wire: [Signal; circuit.wires()];
        var pin: [[Signal; 2]; circuit.gates.len()];
        var and: [Signal; circuit.gates.len()];

        for i in 0..circuit.inputs {
            driven[i] in [Signal::Zero, Signal::One, Signal::X];
        }
        for (g, &[a, b]) in circuit.gates.iter().enumerate() {
            branch(wire[a], pin[g][0]);
            branch(wire[b], pin[g][1]);
            and11(pin[g][0], pin[g][1], and[g]);
            not11(and[g], driven[circuit.inputs + g]);
        }
        for i in 0..circuit.wires() {
            if i == fault.wire { stuck(fault.stuck_at, driven[i], wire[i]); } else { wire[i] == driven[i]; }
        }
        any(wire[o] in [Signal::D, Signal::NotD] for &o in &circuit.outputs);

        // `X` comes last of the three, so this leaves open the inputs that do not matter.
        search driven[..circuit.inputs] by input_order, max_value;
    }
}
// ANCHOR_END: model

/// A test for `fault` as a `0`, `1` or `x` for each input, or `None` if there is none. Either answer
/// is confirmed by simulating the good and the faulty circuit.
pub fn confirmed_test(circuit: &Circuit, fault: Fault) -> Result<Option<String>, Box<dyn std::error::Error>> {
    let mut inputs = 0..1 << circuit.inputs;
    let Some(test) = Test::new(circuit, fault)?.solve().solution() else {
        return match inputs.find(|&input| circuit.reveals(input, fault)) {
            Some(input) => Err(format!("the input {input:b} reveals {fault:?}, but the model has no solution").into()),
            None => Ok(None),
        };
    };
    let symbol = |signal: &Signal| match signal {
        Signal::Zero => '0',
        Signal::One => '1',
        _ => 'x',
    };
    let pattern: String = test.driven[..circuit.inputs].iter().map(symbol).collect();
    let matches = |input: u32| pattern.char_indices().all(|(i, c)| c == 'x' || (c == '1') == (input >> i & 1 == 1));
    match inputs.find(|&input| matches(input) && !circuit.reveals(input, fault)) {
        Some(input) => Err(format!("the input {input:b} matches {pattern}, but does not reveal {fault:?}").into()),
        None => Ok(Some(pattern)),
    }
}
