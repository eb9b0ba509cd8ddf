//! A roster that covers every shift and gives every nurse a humane sequence of them.

use csp_runtime::prelude::*;

csp! {
    /// What a nurse does on one day.
    pub enum Shift { Off, Early, Late, Night }

    /// `demand[d]` is how many nurses the early, late and night shifts of day `d` need.
    pub model Roster(nurses: usize, demand: &[[usize; 3]], leave: &[(usize, usize)], rules: &Automaton) {
        let days = demand.len();
        var shift: [[Shift; days]; nurses];

        for day in 0..days {
            /// Every shift is covered.
            cardinality([shift[n][day] for n in 0..nurses], [Shift::Early, Shift::Late, Shift::Night], demand[day]);
        }
        for n in 0..nurses {
            /// Each nurse's days follow the rules.
            regular(shift[n], rules);
        }
        for &(n, day) in leave {
            /// Leave is granted.
            shift[n][day] == Shift::Off;
        }

        var most_nights: usize = max(count(shift[n][day] == Shift::Night for day in 0..days) for n in 0..nurses);
        var most_shifts: usize = max(count(shift[n][day] != Shift::Off for day in 0..days) for n in 0..nurses);
        // The largest share is at least the average.
        most_nights * nurses >= sum(need[2] for need in demand);
        most_shifts * nurses >= sum(need[s] for need in demand for s in 0..3);
        minimize most_nights + most_shifts;
    }
}

/// Between two days off, shifts only get later, there are at most four, and at most two are nights.
pub fn rules() -> Automaton {
    // A state is the length of the stretch so far, its last shift, and its nights.
    let state = |length: u32, last: Shift, nights: u32| 100 * length + 10 * last as u32 + nights;
    let shifts = [Shift::Off, Shift::Early, Shift::Late, Shift::Night];
    let rested = state(0, Shift::Off, 0);
    let (mut pending, mut states, mut transitions) = (vec![(0, Shift::Off, 0)], Vec::new(), Vec::new());
    while let Some((length, last, nights)) = pending.pop() {
        let from = state(length, last, nights);
        if states.contains(&from) {
            continue;
        }
        states.push(from);
        transitions.push((from, Shift::Off, rested));
        for next in shifts.into_iter().filter(|&next| next != Shift::Off && next >= last) {
            let nights = nights + u32::from(next == Shift::Night);
            if length < 4 && nights <= 2 {
                transitions.push((from, next, state(length + 1, next, nights)));
                pending.push((length + 1, next, nights));
            }
        }
    }
    Automaton::new(rested, states, transitions)
}
