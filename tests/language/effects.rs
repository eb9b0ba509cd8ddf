//! Each data expression is evaluated once, in source order.

use std::cell::RefCell;

/// Notes the order in which values are asked for.
#[derive(Default)]
struct Log(RefCell<Vec<u8>>);

impl Log {
    fn at<T>(&self, turn: u8, value: T) -> T {
        self.0.borrow_mut().push(turn);
        value
    }
}

#[derive(Clone, Copy)]
struct Van(i32);

impl Van {
    fn fee(self, rate: i32) -> i32 {
        self.0 * rate
    }

    fn takes(self, load: Load) -> bool {
        self.0 >= load.0
    }
}

struct Load(i32);

csp_runtime::csp! { enum Coin { Dime = 10, Penny = 1 } }

/// A test for each body: it has this many solutions, and asks for the turns `0..turns` in order.
macro_rules! in_order {
    ($l:ident; $($name:ident: $count:expr, $turns:expr => { $($body:tt)* })*) => {$(
        #[test]
        fn $name() {
            csp_runtime::csp! { model Case($l: &Log) { $($body)* } }
            let log = Log::default();
            let model = Case::new(&log).unwrap();
            assert_eq!(log.0.into_inner(), Vec::from_iter(0..$turns));
            assert_eq!(model.count(), Ok($count));
            assert!(model.solutions().all(|solution| model.check(&solution).is_ok()));
        }
    )*};
}

in_order! {
    l;
    lists: 1, 10 => {
        var x, y in 0..9;
        [x, y] == [l.at(0, 1), l.at(1, 2)];
        [x + l.at(2, 0)] != [l.at(3, 5)];
        [x + l.at(4, 0)] >= [l.at(5, 1)];
        [6 / x + l.at(6, 0)] < [l.at(7, 7)];
        sum(if l.at(8, true) { [x] } else { [y] }) == l.at(9, 1);
    }
    tuples: 3, 4 => { var x in 0..3; (l.at(0, 2), x * x + l.at(1, 0)) != (l.at(2, 3), l.at(3, 0)); }
    powers_and_distances: 1, 5 => {
        var x, y in 0..9;
        (x - l.at(0, 1)).pow(2) == 0;
        (x * y - l.at(1, 4)).pow(3) == 0;
        abs(x - l.at(2, 5) - y) != l.at(3, -1);
        l.at(4, 2) != abs(x - y);
    }
    swapped_operands: 1, 8 => {
        var x in 0..9;
        (x + l.at(0, 1)) * l.at(1, 2) == 6;
        max(x, l.at(2, 1)) == l.at(3, 2);
        l.at(4, [2, 3]).contains(&(x + l.at(5, 1)));
        [x, l.at(6, 9)].contains(&l.at(7, 2));
    }
    sets_with_ranges: 3, 4 => { var x in 0..9; var y in 7..8; x + l.at(0, 0) in [l.at(1, 0)..l.at(2, 2), y + l.at(3, 0)]; }
    subjects: 1, 5 => {
        var x in 0..9;
        match x * x - l.at(0, 4) { 0 => {} 1..=3 => false, n => n > 100 }
        2 == match (x + l.at(1, 0), l.at(2, Some(1))) { (0, _) => 0, (_, None) => 1, (n, _) => n };
        1 == match x / l.at(3, 1) { _ => 1 };
        match l.at(4, 2) { 0 => false, 1 => x == 1, _ => x == 2 };
    }
    subjects_on_data: 1, 3 => { var x in 0..9; 4 == match l.at(0, 2) { 0 => x, 1 => 7, 2 if l.at(1, false) => 0, _ => x + l.at(2, 1) }; }
    shared_domains_and_lengths: 16, 4 => {
        var a, b: [u8; l.at(0, 2)] in 0..l.at(1, 2);
        var c: [u8; l.at(2, 2)] = [a[0] + l.at(3, 1), b[0]];
    }
    look_ups: 1, 9 => {
        var x in 0..9;
        l.at(0, [[1, 2], [3, 4]])[x + l.at(1, 0)][l.at(2, 1)] == l.at(3, 4);
        [Van(1), Van(2)][x].fee(l.at(4, 3)) == 6;
        match l.at(5, ["a", "b"])[x + l.at(6, 0)] { "a" => false, "b" => {} _ => false }
        x + l.at(7, 0) in l.at(8, [0..1, 1..2])[x];
    }
    casts: 1, 2 => { var p: bool; var c: Coin in [Coin::Penny]; (if p { c } else { l.at(0, Coin::Dime) }) as u8 == l.at(1, 10); }
    filters: 1, 4 => { var q: [u8; 2] in 0..2; (0..2).filter(|&i| q[i] == l.at(2 * i, 1)).map(|i| l.at(2 * i + 1, 3)).sum::<i32>() == 6; }
}

counts! {
    an_iterator_is_advanced_once_for_each_item: 1 => {
        let mut it = [1, 2, 3, 4].into_iter();
        var x, y in 0..9;
        [x, y] == [it.next().unwrap(), it.next().unwrap()];
        (x + y - it.next().unwrap()).pow(2) == 0;
    }
    a_name_is_read_after_what_changes_it: 1 => { let mut k = 1; var x in 0..9; (x + { k += 1; 0 }) * k == 6; }
    an_argument_that_is_consumed_is_made_for_each_item: 1 => { var x in 0..2; [Van(1), Van(2)][x].takes(Load(2)); }
    a_disjunct_sees_a_shared_subject: 3 => {
        var x, y in 0..3;
        #[propagate(constructive)]
        match x * y { n => n == 4 || n == 2 };
    }
}
