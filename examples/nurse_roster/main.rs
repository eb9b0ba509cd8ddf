//! Plans two weeks on a ward, and shares out the shifts and the nights as evenly as they can be.

mod model;

use csp_runtime::prelude::*;
use model::{Roster, Shift, rules};

const NURSES: usize = 8;
const WEEKDAY: [usize; 3] = [2, 2, 1];
const WEEKEND: [usize; 3] = [2, 1, 1];
/// A nurse and a day.
const LEAVE: [(usize, usize); 6] = [(0, 0), (0, 1), (2, 5), (2, 6), (5, 9), (7, 13)];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let demand: Vec<_> = (0..14).map(|day| if day % 7 < 5 { WEEKDAY } else { WEEKEND }).collect();
    let model = Roster::new(NURSES, &demand, &LEAVE, &rules())?;
    let Outcome::Optimal(roster) = model.solve() else { return Err("no roster was found".into()) };
    model.check(&roster)?;

    println!("        {}", " M T W T F S S".repeat(2));
    for (nurse, shifts) in roster.shift.iter().enumerate() {
        let letter = |shift: &Shift| match shift {
            Shift::Off => " .",
            Shift::Early => " E",
            Shift::Late => " L",
            Shift::Night => " N",
        };
        println!("nurse {nurse} {}", shifts.iter().map(letter).collect::<String>());
    }
    println!("Nobody has more than {} shifts or {} nights, which is optimal.", roster.most_shifts, roster.most_nights);
    Ok(())
}
