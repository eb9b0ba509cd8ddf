//! The example `product_rules`.

#[path = "../../examples/product_rules/formula.rs"]
mod formula;
#[path = "../../examples/product_rules/product.rs"]
mod product;

use product::Product;

const SAMPLE: &str = include_str!("../../examples/product_rules/server.rules");

#[test]
fn the_sample_has_two_prices_and_a_conflict() {
    for text in [SAMPLE.to_owned(), format!("\u{FEFF}{}", SAMPLE.replace('\n', "\r\n"))] {
        let product = Product::read(&text).unwrap();
        let solver = |at: usize| product.solver(&product.orders[at]).unwrap();
        let (office, studio) = (solver(0).solve().solution().unwrap(), solver(1).solve().solution().unwrap());
        assert_eq!(office.objective(), 300 + 80 + 2 * 60 + 3 * 90 + 110 + 130 + 40);
        assert_eq!(studio.objective(), 300 + 80 + 200 + 4 * 60 + 90 + 2 * 110 + 450);
        let expected = "case tower, processor basic, memory 2, disks 3, supplies 1, no graphics, raid, quiet";
        assert_eq!((&*product.orders[0].name, &*product.describe(&office)), ("Office", expected));
        let clash = [
            "line 14: Two processors need a rack",
            "line 15: One processor takes eight modules",
            "line 17: A rack is never quiet",
            "line 24: the wish `quiet`",
            "line 24: the wish `memory >= 12`",
        ];
        assert_eq!(crate::named(&solver(2).conflict().unwrap()), clash);
    }
}

#[test]
fn a_bad_line_gets_its_number_and_its_cause() {
    let deep = format!("rule: {}", "not (".repeat(10_000));
    for (line, cause) in [
        ("colour: red", "a line begins with"),
        ("switch n", "declared twice"),
        ("switch not", "cannot be a name"),
        ("number m: 3 to 1", "empty"),
        ("number m: 1 to many", "`many` is not a whole number"),
        ("choice d: a, b, a", "listed twice"),
        ("choice d: a,, b", "one word"),
        ("rule n > 1", "expected `:`"),
        ("rule: n + 1", "expected a condition"),
        ("rule: m > 1", "declares `m`"),
        ("rule: c is green", "one of red, blue, found `green`"),
        ("rule: c = 1", "`is` after"),
        ("rule: (n > 1", "expected `)`"),
        ("rule: if n > 1 n < 3", "expected `then`"),
        ("rule: n > 1 €", "found `€`"),
        ("order A: n > 1,", "there is no more"),
        ("rule: n * n * n * n > 1", "2^62"),
        ("order A: n * n * n * n > 1", "2^62"),
        ("price: n * n * n * n", "2^62"),
        (&deep, "nests more than"),
    ] {
        let error = Product::read(&format!("number n: 0 to 1000000\nchoice c: red, blue\n\n{line}\n")).unwrap_err();
        assert!(error.line == 4 && error.cause.contains(cause), "{line:.40}: {error}");
    }
    assert!(Product::read("# nothing\n").is_err());
}
