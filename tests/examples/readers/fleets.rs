use csp::instances::Fleet;

use super::{assert_warns, refuses};
use crate::text;

const HEAD: &str = "DIMENSION: 3\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\n";
const DEMANDS: &str = "DEMAND_SECTION\n1 0\n2 5\n3 6\n";

#[test]
fn both_formats_give_the_same_fleet() {
    let solomon = Fleet::parse("TWO\n2 9\n0 0 0 0 0 99 0\n1 3 4 5 10 20.5 2\n2 1 1 6 0 50 2\n").unwrap();
    let windows = "SERVICE_TIME: 2\nTIME_WINDOW_SECTION\n3 0 50\n1 0 99\n2 10 20.5\n";
    assert_eq!(Fleet::parse(&format!("{HEAD}{DEMANDS}{windows}")).unwrap(), solomon);
    assert_eq!(solomon.distances, [[0, 50, 14], [50, 0, 36], [14, 36, 0]]);
    assert_eq!((solomon.stops[1].open, solomon.stops[1].close, solomon.stops[1].service), (100, 205, 20));
}

#[test]
fn the_depot_goes_first_and_is_copied_for_each_van() {
    let fleet = Fleet::parse(&format!("{HEAD}DEMAND_SECTION\n1 5\n2 0\n3 6\nDEPOT_SECTION\n2\n-1\n")).unwrap();
    assert_eq!(fleet.distances, [[0, 5, 4], [5, 0, 1], [4, 1, 0]]);
    assert_eq!(fleet.points, [[3.0, 4.0], [0.0, 0.0], [1.0, 1.0]]);
    let demands: Vec<i64> = fleet.with_depot_copies().stops.iter().map(|stop| stop.demand).collect();
    assert_eq!(demands, [0, 0, 5, 6]);
}

#[test]
fn what_would_change_the_routes_is_refused() {
    refuses(
        Fleet::parse,
        &[
            (&format!("{HEAD}DEMAND_SECTION\n1 0\n2 10\n3 6\n"), 10, "more than the capacity"),
            (&format!("{HEAD}DEMAND_SECTION\n1 1\n2 5\n3 6\n"), 9, "the depot has a demand"),
            (&format!("{HEAD}DEMAND_SECTION\n1 0\n2 5\n2 6\n"), 11, "listed twice"),
            (&format!("{HEAD}{DEMANDS}DEPOT_SECTION\n1\n2\n-1\n"), 14, "one depot"),
            (&format!("{HEAD}{DEMANDS}PRIZE_SECTION\n1 0\n"), 12, "not supported"),
            (&format!("DISTANCE: 40\n{HEAD}{DEMANDS}"), 1, "not supported"),
            ("2 9\n0 0 0 0 0 99 0\n1 3 4 5 30 20 2\n", 3, "closes before it opens"),
            ("2 9\n0 0 0 0 0 99 0\n2 3 4 5 10 20 2\n", 3, "the number of the stop"),
            ("2 9\n0 0 0 0 0 99 0\n1 3 4 5 10 20\n", 3, "the service time"),
        ],
    );
}

#[test]
fn a_note_at_the_end_gets_a_warning() {
    let mut warnings = Vec::new();
    Fleet::read(&(text("routing/bakery.txt") + "checked on Monday\n"), &mut warnings).unwrap();
    assert_warns(&warnings, 41, "Monday");
}
