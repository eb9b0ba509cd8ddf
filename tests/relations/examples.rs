use std::collections::BTreeSet;

use csp_runtime::csp;

use crate::algebra::{Allen, composition};
use crate::atpg::confirmed_test;
use crate::circuit::Circuit;
use crate::logic::{Signal, and11};
use crate::timeline::Timeline;

#[test]
fn the_examples_hold_the_tables_of_the_data_files() {
    csp! {
        model Gate { var v: [Signal; 3]; and11(v[0], v[1], v[2]); }
        model Triangle { var v: [Allen; 3]; composition(v[0], v[1], v[2]); }
    }
    let rows = |text: &str| text.lines().map(|line| format!("[{}]", line.trim_matches(['(', ')', ',']))).collect();
    let gate: BTreeSet<_> = Gate::new().unwrap().solutions().map(|s| format!("{:?}", s.v)).collect();
    assert_eq!(gate, rows(include_str!("../../examples/data/relations/and11.txt")));
    let triangle: BTreeSet<_> = Triangle::new().unwrap().solutions().map(|s| format!("{:?}", s.v)).collect();
    assert_eq!(triangle, rows(include_str!("../../examples/data/relations/allen.txt")));
}

#[test]
fn simulation_confirms_each_test_pattern_and_each_untestable_fault() {
    let untestable = |circuit: Circuit| {
        let faults = circuit.faults().filter(|&fault| confirmed_test(&circuit, fault).unwrap().is_none());
        faults.map(|fault| (fault.wire, fault.stuck_at)).collect::<Vec<_>>()
    };
    assert_eq!(untestable(Circuit::adder()), []);
    assert_eq!(untestable(Circuit::multiplexer()), [(6, true)], "the consensus term can go unnoticed");
}

#[test]
fn allen_counts_the_ways_to_lay_out_intervals() {
    // Every layout of n intervals uses the first k points of time, for some k up to 2n.
    for n in 2..=4u32 {
        let points = 2 * n as usize;
        let intervals: Vec<u32> =
            (0..points).flat_map(|end| (0..end).map(move |start| 1 << start | 1 << end)).collect();
        let used =
            (0..n).fold(vec![0], |sets, _| sets.iter().flat_map(|s| intervals.iter().map(move |i| s | i)).collect());
        let layouts = used.iter().filter(|&&set: &&u32| (set + 1).is_power_of_two()).count();
        assert_eq!(Timeline::new(n as usize, &[]).unwrap().count(), Ok(layouts as u128));
    }
}

#[test]
fn allen_infers_and_refutes() {
    use Allen::{After, Before, During, Meets};
    let chain = Timeline::new(3, &[(0, &[During], 1), (1, &[Meets], 2)]).unwrap();
    assert_eq!(left!(chain.propagate().unwrap().lies[0][2]), [Before]);
    let cycle = Timeline::new(3, &[(0, &[Before], 1), (1, &[Before], 2), (0, &[After], 2)]).unwrap();
    assert!(cycle.propagate().is_none());
}
