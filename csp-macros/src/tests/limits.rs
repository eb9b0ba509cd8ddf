//! Deep and long input is compiled or refused, and never overflows the stack.

use crate::syntax::NESTING_LIMIT;

/// The expansion of a model with this body, on a stack of the size that the compiler has.
fn expansion(body: String) -> String {
    let block = format!("enum E {{ A, B }} model M(w: &[u8]) {{ var x in 0..9; var p: bool; var q: [u8; 3]; {body} }}");
    let expand = move || crate::expand(&quote::quote!(csp_runtime), block.parse().unwrap()).to_string();
    std::thread::Builder::new().stack_size(8 << 20).spawn(expand).unwrap().join().unwrap()
}

fn errors(body: String) -> Vec<String> {
    let text = expansion(body);
    text.split("compile_error ! { \"").skip(1).map(|rest| rest.split('"').next().unwrap().to_owned()).collect()
}

/// What goes before and after a core, once for each level, and what ends the statement.
const NESTS: [(&str, &str, &str, &str); 12] = [
    ("(", "x", ")", " == 1;"),
    ("-", "x", "", " == 1;"),
    ("!", "p", "", ";"),
    ("abs(", "x", ")", " == 1;"),
    ("q[", "x", "]", " == 1;"),
    ("w[", "0", "]", " == x;"),
    ("sum([", "x", "])", " == 1;"),
    ("x * ", "x", "", " == 1;"),
    ("p || !(", "p", ")", ";"),
    ("if p { ", "x == 1;", " }", ""),
    ("if x == 1 { p; } else ", "{ p; }", "", ""),
    ("for _ in 0..1 { ", "p;", " }", ""),
];

#[test]
fn nesting_is_compiled_up_to_the_limit_and_refused_past_it() {
    for (open, core, close, end) in NESTS {
        let nested = |depth: usize| errors(format!("{}{core}{}{end}", open.repeat(depth), close.repeat(depth)));
        let levels = open.matches(['(', '[', '!']).count().max(1);
        assert_eq!(nested((NESTING_LIMIT - 2) / levels), [""; 0], "{open}");
        for depth in [NESTING_LIMIT + 3, 1000] {
            let errors = nested(depth);
            assert!(errors.len() == 1 && errors[0].contains("nested more than 64"), "{open}: {errors:?}");
        }
    }
}

#[test]
fn long_chains_and_lists_compile() {
    for (link, end) in [("x + ", "x == 1;"), ("p || ", "p;"), ("x < w[0] && ", "p;"), ("x != u8::MAX;", "")] {
        assert_eq!(errors(link.repeat(1000) + end), [""; 0], "{link}");
    }
    assert_eq!(errors(format!("all_different([{}]);", "x, u8::MAX, ".repeat(1000))), [""; 0]);
}

/// Forms that use an operand more than once: what goes before and after it.
const REPEATS: [(&str, &str); 13] = [
    ("(", ").pow(9)"),
    ("([", "] == [x])"),
    ("([6 / ", "] < [x])"),
    ("((", ", 1 / x) != (x, 1))"),
    ("(match ", " { 0 => 1, 1 => 2, 2 => 3, _ => 0 })"),
    ("(match ", " { n => n + n })"),
    ("(match w[", "] { 0 => 1, n => n })"),
    ("(abs(x - w[", "]) != 2)"),
    ("(", " in [0..2, x, 1 / x])"),
    ("(x in w[", "])"),
    ("(", " in w[x])"),
    ("((if 0 < ", " { E::A } else { E::B }) as u8)"),
    ("w[x][", "]"),
];

#[test]
fn forms_that_repeat_an_operand_expand_to_little_more_when_nested() {
    for (open, close) in REPEATS {
        let nested = |depth: usize| expansion(format!("1 == {}x{};", open.repeat(depth), close.repeat(depth)));
        let (shallow, deep) = (nested(10), nested(20));
        assert!(!deep.contains("compile_error"), "{open}");
        assert!(deep.len() < 4 * shallow.len(), "{open}: {} bytes, and {}", shallow.len(), deep.len());
    }
    assert_eq!(errors(format!("let h = {}1{};", "max(1, ".repeat(40), ")".repeat(40))), [""; 0]);
}

#[test]
fn long_chains_of_plain_rust_are_refused() {
    for link in ["1 + ", "|a| ", "a = ", "return ", "if a {} else "] {
        let errors = errors(format!("x == {{ {} {{ 1 }} }};", link.repeat(10_000)));
        assert!(errors.len() == 1 && errors[0].contains("too long"), "{link}: {errors:?}");
    }
    assert_eq!(errors(format!("let a: {}u8 = 1;", "Vec<".repeat(10_000))).len(), 1);
}
