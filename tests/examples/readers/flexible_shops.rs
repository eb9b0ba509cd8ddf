use csp::instances::FlexibleShop;

use super::refuses;

#[test]
fn machines_count_from_0_or_1_and_a_step_may_have_its_own_line() {
    let shop = FlexibleShop::parse("2 2 1.33\n2 2 1 3 2 4 1 2 5\n1 1 1 6\n").unwrap();
    assert_eq!((shop.on(0), shop.on(1)), (vec![(0, 0, 3), (2, 0, 6)], vec![(0, 1, 4), (1, 0, 5)]));
    assert_eq!(shop.horizon(), 15);
    for form in ["2 2\n2 2 0 3 1 4 1 1 5\n1 1 0 6\n", "2 2\n2\n2 1 3 2 4\n1 2 5\n1\n1 1 6\n"] {
        assert_eq!(FlexibleShop::parse(form).unwrap(), shop, "{form}");
    }
}

#[test]
fn mistakes_are_named() {
    refuses(
        FlexibleShop::parse,
        &[
            ("1 2\n1 1 3 5\n", 2, "a machine of step 1 of job 1"),
            ("1 2\n1 2 0 5 2 5\n", 2, "a machine 0 and a machine 2"),
            ("1 2\n1 0\n", 2, "the number of ways"),
            ("1 2\n1 1 1 -5\n", 2, "a duration"),
            ("1 2\n1 1 1 5 7\n", 2, "the last step"),
            ("1 2\n1 1 1 5\n1 1 1 5\n", 3, "more than 1 jobs"),
        ],
    );
}
