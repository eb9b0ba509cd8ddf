use csp::instances::Strip;

use super::refuses;

#[test]
fn pieces_may_be_numbered_and_the_strip_may_have_a_height() {
    for form in ["2\n5\n3 4\n5 1\n", "2\n5 9\n3 4\n5 1\n", "2\n5\n0 3 4\n1 5 1\n", "2\n5 -1\n1 3 4\n2 5 1\n"] {
        assert_eq!(Strip::parse(form), Ok(Strip { width: 5, pieces: vec![(3, 4), (5, 1)] }), "{form}");
    }
}

#[test]
fn mistakes_are_named() {
    refuses(
        Strip::parse,
        &[
            ("1\n5\n6 1\n", 3, "the width of piece 1"),
            ("1\n5\n2 0\n", 3, "the height of piece 1"),
            ("1\n5\n2 1\n2 1\n", 4, "more than 1 pieces"),
            ("2\n5\n2 1\n2 1 7\n", 4, "the size of piece 2"),
        ],
    );
}
