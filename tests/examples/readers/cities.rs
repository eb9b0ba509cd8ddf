use csp::instances::Cities;

use super::{assert_warns, refuses};

#[test]
fn every_matrix_layout_gives_the_same_distances() {
    let layouts = [
        ("FULL_MATRIX", "9999 1 2 3 1 9999 4 5 2 4 9999 6 3 5 6 9999"),
        ("FULL_MATRIX", "-1 1 2 3 1 inf 4 5 2 4 99999999999 6 3 5 6 -"),
        ("LOWER_DIAG_ROW", "-1 1 -1 2 4 -1 3 5 6 -1"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ];
    for (layout, numbers) in layouts {
        let cities =
            Cities::parse(&format!("DIMENSION : 4\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"));
        assert_eq!(cities.unwrap().distances, [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]], "{layout}");
    }
}

fn two_cities(metric: &str, points: &str) -> String {
    format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n{points}\nEOF")
}

#[test]
fn coordinates_are_measured_as_tsplib_does() {
    let distance = |metric, points| Cities::parse(&two_cities(metric, points)).unwrap().distances[0][1];
    for (metric, expected) in [("EUC_2D", 22), ("CEIL_2D", 23), ("MAN_2D", 30), ("MAX_2D", 20), ("ATT", 8)] {
        assert_eq!(distance(metric, "1 0 0\n2 1.0e1 -20"), expected, "{metric}");
    }
    for (metric, expected) in [("EUC_3D", 13), ("MAN_3D", 19), ("MAX_3D", 12), ("XRAY1", 1200), ("XRAY2", 1043)] {
        assert_eq!(distance(metric, "1 0 0 0\n2 3 -4 12"), expected, "{metric}");
    }
    assert_eq!(distance("XRAY1", "1 355 0 0\n2 2 1 1"), 700);
    // The value that the Python package tsplib95 gives.
    assert_eq!(distance("GEO", "1 48.30 -3.45\n2 -12.15 20.50"), 7185);
    refuses(
        Cities::parse,
        &[
            ("TYPE: CVRP", 1, "`CVRP`"),
            ("DIMENSION: 85900", 1, "from 1 to 2000"),
            (&two_cities("SPECIAL", ""), 2, "`SPECIAL`"),
            (&two_cities("EUC_3D", "1 0 0\n2 3 4"), 4, "the z coordinate"),
            (&two_cities("EUC_2D", "1 0 0 0\n2 3 4 5"), 4, "the 2 coordinates"),
            (&two_cities("MAN_3D", "1 -1e9 -1e9 -1e9\n2 1e9 1e9 1e9"), 5, "is over"),
            (&two_cities("EUC_2D", "1 0 0\n1 3 4"), 5, "twice"),
            (&two_cities("EUC_2D", "1 0 0\n2 NaN 4"), 5, "`NaN`"),
            (&two_cities("EUC_2D", "1 0 0"), 5, "city 2 of 2"),
            (&two_cities("EUC_2D", "1 0 0\n2 3 4\n3 1 1"), 6, "more data"),
        ],
    );
}

#[test]
fn only_what_cannot_change_the_problem_is_skipped() {
    let clean = two_cities("EUC_2D", "1 0 0\n2 3 4");
    let warnings = |text: &str| {
        let mut warnings = Vec::new();
        assert_eq!(Cities::read(text, &mut warnings).unwrap().distances, [[0, 5], [5, 0]], "{text}");
        warnings
    };
    for text in [
        format!("VEHICLES : 1\n{clean}"),
        clean.replace(':', ""),
        clean.replace("EUC_2D", "\"EUC_2D\""),
        clean.replace(':', " ="),
        clean.replace("EOF", "-1\nDEPOT_SECTION\n1\n-1\nTOUR_SECTION\n1 2 -1"),
        "DIMENSION: 2\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION: 5".into(),
    ] {
        assert_eq!(warnings(&text), []);
    }
    assert_warns(&warnings(&format!("BEST_KNOWN : 10\n{clean}")), 1, "`BEST_KNOWN : 10`");
    assert_warns(&warnings(&format!("{clean}\n{clean}")), 7, "after EOF");
    let triangle = "DIMENSION: 2\nEDGE_WEIGHT_FORMAT: UPPER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 5 7";
    assert_warns(&warnings(triangle), 4, "diagonal");
    refuses(
        Cities::parse,
        &[
            (&format!("VEHICLES : 2\n{clean}"), 1, "VEHICLES must be 1"),
            (&clean.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), 6, "`FIXED_EDGES_SECTION`"),
            (&triangle.replace('5', "-1"), 4, "from city 1 to 2"),
        ],
    );
}
