use csp_runtime::csp;

use crate::rules::Kleene as Truth;

mod colours {
    csp_runtime::csp! { pub(crate) enum Colour { Red, Green, Blue } }
}

mod by_glob {
    use csp_runtime::prelude::*;

    use super::colours::*;

    csp! { pub(crate) relation follows(a: Colour, b: Colour) { (Red, Green), (Green, Blue), (Blue, _) } }
}

#[test]
fn a_column_may_be_an_enum_of_another_block() {
    csp! {
        relation copy(x: Truth, y: Truth, z: Truth) { (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U) }
        relation lamp(on: crate::rules::Kleene, colour: colours::Colour) = (on == T) == (colour != Red);
        rule off: lamp(on, colour), on in [F, U] => colour == Red;

        model Lamps {
            var on: Truth;
            var a, b: colours::Colour;
            by_glob::follows(a, b);
            lamp(on, a);
        }
    }
    assert_eq!(copy::minimal_rules().to_string(), crate::rules::and3::minimal_rules().to_string());
    assert!(!lamp::rules().is_empty());
    assert_count!(Lamps::new(), 2 + 1 + 3);
}

#[test]
fn enums_of_one_name_in_different_scopes_stay_apart() {
    {
        csp! { pub enum Size { Small, Large } }
        csp! { relation any_size(size: Size) { (_) } model Sizes { var size: Size; any_size(size); } }
        assert_count!(Sizes::new(), 2);
    }
    csp! { pub enum Other { Only } }
    mod inner {
        csp_runtime::csp! { pub enum Size { Small, Medium, Large } }
    }
    csp! { relation big(size: inner::Size, other: Other) { (Large, Only) } model Big { var size: inner::Size; big(size, Other::Only); } }
    assert_eq!(Big::new().unwrap().solve().solution().unwrap().size, inner::Size::Large);
}

#[test]
fn relations_and_their_enums_cross_crates() {
    use kleene_logic::Kleene;
    csp! {
        relation not3(x: Kleene, y: kleene_logic::Kleene) { (T, F), (F, T), (U, U) }
        model ExcludedMiddle { var x, y, z: Kleene; not3(x, y); kleene_logic::or3(x, y, z); z != Kleene::T; }
    }
    assert_count!(ExcludedMiddle::new(), 1);
    assert_eq!(ExcludedMiddle::new().unwrap().solve().solution().unwrap().x, Kleene::U);
    assert_eq!(kleene_logic::or3::minimal_rules().len(), 18);
}

#[test]
fn a_relation_under_cfg_needs_its_enum_only_when_it_is_there() {
    csp! {
        #[cfg(false)]
        relation gone(x: nowhere::Missing) { (Anything) }
        #[cfg(test)]
        relation known(x: Truth) { (T | F) }
        model Known { var x: Truth; known(x); }
    }
    assert_count!(Known::new(), 2);
}
