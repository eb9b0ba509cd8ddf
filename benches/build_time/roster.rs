//! A model of fifty statements, for timing a rebuild.

use csp_runtime::prelude::*;

csp! {
    enum Shift { Off, Early, Late, Night }

    model Roster(nurses: usize, days: usize, demand: &[[u32; 3]], wage: &[u32], leave: &[(usize, usize)]) {
        var shift: [[Shift; days]; nurses];
        var hours: [u32; nurses] in 0..=60;
        var nights: [u32; nurses] in 0..=4;
        var leader: [usize; days] in 0..nurses;
        var ward: [usize; nurses] in 0..3;
        var trainee: [bool; nurses];
        var course: [u32; nurses] in 0..40;
        var agency: [u32; days] in 0..=3;
        var budget, reserve in 0..=20_000;
        var spread: i64 = max(hours) - min(hours);
        var wages: i64 = sum(wage[n] * hours[n] for n in 0..nurses);

        for d in 0..days {
            count(shift[n][d] == Shift::Early for n in 0..nurses) + agency[d] >= demand[d][0];
            count(shift[n][d] == Shift::Late for n in 0..nurses) >= demand[d][1];
            count(shift[n][d] == Shift::Night for n in 0..nurses) == demand[d][2];
            shift[leader[d]][d] != Shift::Off;
            !trainee[leader[d]];
            wage[leader[d]] >= 20;
            d == 0 || leader[d - 1] != leader[d];
            d == 0 || agency[d - 1] + agency[d] <= 4;
        }
        for n in 0..nurses {
            hours[n] == 8 * count(shift[n][d] != Shift::Off for d in 0..days);
            nights[n] == count(s == Shift::Night for s in shift[n]);
            hours[n] + 4 * nights[n] <= 56;
            any(s == Shift::Off for s in shift[n]);
            course[n] % 8 != 7;
            course[n] / 8 < days;
            if trainee[n] {
                nights[n] == 0;
                hours[n] + course[n] <= 64;
                ward[n] in [0, 2];
            } else {
                hours[n] >= 16;
            }
            for d in 1..days {
                shift[n][d - 1] != Shift::Night || shift[n][d] in [Shift::Night, Shift::Off];
                !(shift[n][d - 1] == Shift::Late && shift[n][d] == Shift::Early);
            }
            for m in 0..n {
                abs(hours[n] - hours[m]) <= 24;
                ward[n] != ward[m] || !trainee[n] || !trainee[m];
                nights[n] - nights[m] <= 3;
            }
        }
        for &(n, d) in leave {
            shift[n][d] == Shift::Off;
        }
        all_different(leader[..3]);
        increasing(ward);
        lex_le(shift[0], shift[1]);
        no_overlap(course, [2 + trainee[n] for n in 0..nurses]);
        table([ward[0], ward[1]], [[0, 0], [0, 1], [1, 2]]);
        sum(trainee) >= 1;
        wages + 300 * sum(agency) + reserve <= budget;
        10 * reserve >= budget;
        reserve <= 2 * budget - 500;
        hours[0] * nights[0] <= 120;
        course[0] + 2 * course[1] <= 3 * course[2] + 5;
        (if trainee[0] { course[0] } else { hours[0] }) >= 8;
        minimize budget + 50 * spread;
        search shift by first_fail, max_value;
    }
}

fn main() -> Result<(), ModelError> {
    let roster = Roster::new(6, 5, &[[1, 1, 1]; 5], &[20, 22, 18, 25, 21, 19], &[(0, 2)])?;
    println!("{:?}", roster.solver().node_limit(1000).solve());
    Ok(())
}
