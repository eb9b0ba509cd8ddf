//! Test pattern generation in the 11-valued logic: for each stuck-at fault of a circuit, an input
//! that tells the faulty circuit from the good one.

mod circuit;
mod logic;
mod model;

use circuit::Circuit;
use logic::and11;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("and11 has {} minimal rules, of which {} remain.", and11::minimal_rules().len(), and11::rules().len());
    for (name, circuit) in [("adder", Circuit::adder()), ("multiplexer", Circuit::multiplexer())] {
        println!("\n{name}");
        for fault in circuit.faults() {
            let test = model::confirmed_test(&circuit, fault)?;
            let test = test.as_deref().unwrap_or("no test exists");
            println!("  wire {:2} stuck at {}: {test}", fault.wire, u8::from(fault.stuck_at));
        }
    }
    println!("\nSimulation confirms every line.");
    Ok(())
}
