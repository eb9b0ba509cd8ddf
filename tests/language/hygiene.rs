//! Blocks among the user's own names, and blocks that other macros write.

/// Items that shadow the prelude's and the language's.
#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
mod crowded {
    struct Result;
    struct Option;
    struct Vec;
    struct Box;
    struct String;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Model;
    struct S;
    struct V;
    trait Clone {}
    trait Default {}
    trait Iterator {}
    trait Debug {}
    mod core {}
    mod std {}

    fn min() -> i32 {
        7
    }

    fn data(n: usize) -> usize {
        n + 1
    }

    ::csp_runtime::csp! {
        pub enum Mode { Some, None, Ok }

        constraint near(goal, builder: [int]) = any(abs(goal - data) <= 1 for data in builder);

        pub model Crowded(list: usize, runs: &[u8]) {
            let (count, number) = (data(list), runs[0]);
            var model, objective, fields, cost in 0..count;
            var r#type: Mode;
            var sum: [u8; list] in runs;
            var truth = min(model, objective) + { min() };
            for condition in sum {
                if r#type == Mode::Some { near(condition, [fields, cost + number]); }
            }
            minimize objective - model;
        }
    }
}

#[test]
fn the_users_names_do_not_meet_the_generated_ones() {
    let best = crowded::Crowded::new(2, &[1, 2]).unwrap().solve().solution().unwrap();
    assert_eq!((best.model, best.objective, best.objective(), best.truth), (2, 0, -2, 7));
    assert!(best.to_string().contains("\ntype = "));
}

#[test]
fn every_kind_of_fragment_may_stand_in_a_block() {
    macro_rules! fragments {
        (
            #[$meta:meta] $vis:vis $name:ident<$life:lifetime>($w:ident: $data:ty), $x:ident: $ty:ty, $array:ty, $domain:expr,
            $sum:expr, $literal:literal, $path:path, $callee:path, $pattern:pat, $block:block, $op:tt, $statement:stmt,
            $condition:expr, $body:block, $item:item
        ) => {
            csp_runtime::csp! {
                $item

                #[$meta]
                $vis model $name<$life>($w: $data) {
                    $statement;
                    var $x: $ty in $domain;
                    var q: $array in $domain;
                    var side: Side;
                    2 * $sum $op $x * $literal + $block + 7;
                    side == $path;
                    $callee(q[0], q[1]);
                    for $pattern in $w $body
                    if $condition $body
                }
            }
        };
    }
    csp_runtime::csp! { constraint below(a, b) = a < b; }
    fragments! {
        #[doc = "Fragments."] pub(crate) Case<'a>(w: &'a [(u8, u8)]), x: u8, [u8; 2], 0..6,
        x + three, -1, Side::Left, below, &(_, _), { 1 + 1 }, >=, let three = 3, x > 0, { x != 4; },
        enum Side { Left, Right }
    }
    // 2 * (x + 3) >= 9 - x leaves x four values, and q has 15.
    assert_eq!(Case::new(&[]).unwrap().count(), Ok(60));
    macro_rules! bounded {
        ($x:ident, $sum:expr, $($constraint:expr),*) => {
            csp_runtime::csp! { model Bounded { var $x in 0..9; 2 * $sum == 10; $($constraint;)* } }
        };
    }
    bounded!(x, x + 3, x < 5 || x > 7, !(x == 0), all_different([x, 1]));
    assert_eq!(Bounded::new().unwrap().solutions().map(|solution| solution.x).collect::<Vec<_>>(), [2]);
}

#[test]
fn several_blocks_share_a_scope() {
    csp_runtime::csp! { enum Coin { Heads, Tails } model One { var coin: Coin; } }
    csp_runtime::csp! { constraint same(a: Coin, b: Coin) = a == b; }
    csp_runtime::csp! {}
    csp_runtime::csp! { model Two() { var a, b: Coin; !same(a, b); } model Three { var c: [Coin; 3]; } }
    let counts = [One::new().unwrap().count(), Two::new().unwrap().count(), Three::new().unwrap().count()];
    assert_eq!(counts, [Ok(2), Ok(2), Ok(8)]);
}

#[test]
fn attributes_and_visibility_mean_what_they_do_in_rust() {
    mod inner {
        csp_runtime::csp! {
            #[cfg(any())]
            pub model Chosen { var x: Missing; }

            #[cfg(all())]
            #[must_use]
            pub(super) model Chosen {
                /// The one variable.
                var x in 0..3;
                #[allow(clippy::all)]
                x > 0;
            }
        }
    }
    assert_eq!(inner::Chosen::new().unwrap().count(), Ok(2));
}
