//! A roster that covers the shifts, gives every nurse a humane sequence of them, and grants what wishes it can.

use csp_runtime::prelude::*;

// ANCHOR: model
pub struct Nurse {
    pub name: &'static str,
    /// Days that must be free, and days that should be.
    pub leave: &'static [usize],
    pub wishes: &'static [usize],
}

csp! {
    /// What a nurse does on one day.
    pub enum Shift { Off, Early, Late, Night }

    /// The days of one nurse.
    pub model Plan(nurse: &Nurse, days: usize, rules: &Automaton) {
        var shift: [Shift; days];
        var nights: usize = count(today == Shift::Night for today in shift);
        var worked: usize = count(today != Shift::Off for today in shift);

        #[label("{} gets enough rest", nurse.name)]
        regular(shift, rules);

        #[label("{} is on leave on day {day}", nurse.name)]
        for &day in nurse.leave { shift[day] == Shift::Off; }

        #[soft]
        #[label("{} would like day {day} off", nurse.name)]
        for &day in nurse.wishes { shift[day] == Shift::Off; }
    }

    /// `demand[d]` is how many nurses the early, late and night shifts of day `d` need.
    pub model Roster(nurses: &[Nurse], demand: &[[usize; 3]], rules: &Automaton) {
        var plans: [Plan(nurse, demand.len(), rules) for nurse in nurses];

        for (day, needs) in demand.iter().enumerate() {
            for (kind, needed) in [Shift::Early, Shift::Late, Shift::Night].into_iter().zip(needs) {
                #[soft(10)]
                #[label("the {kind:?} shift of day {day} has {needed} on duty")]
                count(plan.shift[day] == kind for plan in plans) == needed;
            }
        }

        var most_nights: usize = max(plan.nights for plan in plans);
        var most_shifts: usize = max(plan.worked for plan in plans);
        minimize (penalty(), most_nights, most_shifts);
    }
}
// ANCHOR_END: model

/// Between two days off, shifts only get later, there are at most four, and at most two are nights.
pub fn rules() -> Automaton {
    // A state is the length of the stretch so far, its last shift, and its nights.
    let state = |length: u32, last: Shift, nights: u32| 100 * length + 10 * last as u32 + nights;
    let rested = state(0, Shift::Off, 0);
    let (mut pending, mut states, mut transitions) = (vec![(0, Shift::Off, 0)], Vec::new(), Vec::new());
    while let Some((length, last, nights)) = pending.pop() {
        let from = state(length, last, nights);
        if states.contains(&from) {
            continue;
        }
        states.push(from);
        transitions.push((from, Shift::Off, rested));
        for next in Shift::ALL.iter().copied().filter(|&next| next != Shift::Off && next >= last) {
            let nights = nights + u32::from(next == Shift::Night);
            if length < 4 && nights <= 2 {
                transitions.push((from, next, state(length + 1, next, nights)));
                pending.push((length + 1, next, nights));
            }
        }
    }
    Automaton::new(rested, states, transitions)
}
