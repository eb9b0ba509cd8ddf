//! Plans two weeks on a ward. Cover and wishes come first, and then an even share of the nights and of all shifts.

mod model;

use csp_runtime::prelude::*;
use model::{Nurse, Roster, Shift, rules};

const WEEKDAY: [usize; 3] = [2, 2, 1];
const WEEKEND: [usize; 3] = [2, 1, 1];

const NURSES: [Nurse; 8] = [
    Nurse { name: "A", leave: &[0, 1], wishes: &[12, 13] },
    Nurse { name: "B", leave: &[], wishes: &[5, 6] },
    Nurse { name: "C", leave: &[5, 6], wishes: &[] },
    Nurse { name: "D", leave: &[], wishes: &[5, 12] },
    Nurse { name: "E", leave: &[], wishes: &[5, 6, 7] },
    Nurse { name: "F", leave: &[9], wishes: &[5] },
    Nurse { name: "G", leave: &[], wishes: &[2, 3] },
    Nurse { name: "H", leave: &[13], wishes: &[] },
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let demand: Vec<_> = (0..14).map(|day| if day % 7 < 5 { WEEKDAY } else { WEEKEND }).collect();
    let model = Roster::new(&NURSES, &demand, &rules())?;
    let Outcome::Optimal(roster) = model.solve() else { return Err("no roster was found".into()) };

    println!("        {}", " M T W T F S S".repeat(2));
    for (nurse, plan) in NURSES.iter().zip(&roster.plans) {
        let letter = |shift: &Shift| match shift {
            Shift::Off => " .",
            Shift::Early => " E",
            Shift::Late => " L",
            Shift::Night => " N",
        };
        println!("nurse {} {}", nurse.name, plan.shift.iter().map(letter).collect::<String>());
    }
    println!("Nobody has more than {} shifts or {} nights, which is optimal.", roster.most_shifts, roster.most_nights);
    for broken in model.broken(&roster) {
        println!("Not met: {}.", broken.label().unwrap_or(broken.origin().text));
    }
    Ok(())
}
