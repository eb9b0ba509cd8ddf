//! Large rules are proved or refused with a clear message, and never take the compiler down.

/// The errors of these items beside a model, on a stack of the size that the compiler has.
fn compile(items: String) -> Vec<String> {
    let expand = move || {
        let text =
            crate::expand(&quote::quote!(csp_runtime), format!("{items} model M {{}}").parse().unwrap()).to_string();
        assert!(text.len() < 30_000_000, "{} bytes", text.len());
        text.split("compile_error ! { \"").skip(1).map(|rest| rest.split('"').next().unwrap().to_owned()).collect()
    };
    std::thread::Builder::new().stack_size(8 << 20).spawn(expand).unwrap().join().unwrap()
}

fn assert_refused(items: String, reason: &str) {
    let errors = compile(items);
    assert!(!errors.is_empty() && errors.iter().all(|error| error.contains(reason)), "{errors:?}");
}

/// `pattern` for each of `count` names, which stand where it has `#`.
fn each(count: usize, pattern: &str, separator: &str) -> String {
    (0..count).map(|n| pattern.replace('#', &format!("x{n}"))).collect::<Vec<_>>().join(separator)
}

fn nested(depth: usize, pattern: &str, core: &str) -> String {
    (0..depth).fold(core.to_owned(), |inner, _| pattern.replace('#', &inner))
}

#[test]
fn linear_rules_on_the_bounds_of_many_names_are_proved() {
    let (names, sum) = (each(14, "#", ", "), each(14, "#", " + "));
    let total = format!("#[propagate(rules)] constraint total({names}, t) = {sum} == t; rule r: total({names}, t)");
    let (least, most) = (each(14, "lo(#)", " + "), each(14, "hi(#)", " + "));
    assert_eq!(compile(format!("{total} => t >= {least}, t <= {most};")), [""; 0]);
    assert_eq!(compile(format!("{total}, {sum} <= lo(t) => t >= {sum};")), [""; 0]);
    assert_refused(format!("{total}, {sum} <= lo(t) => t > {least};"), "counterexample");
}

#[test]
fn a_condition_with_too_many_cases_needs_unproved() {
    let (names, sum) = (each(14, "#", ", "), each(14, "#", " + "));
    let head = format!("constraint c({names}, t) = {sum} >= t;");
    let rule = format!(
        "rule r: c({names}, t), abs({}) <= lo(t) => {} <= 2 * t;",
        each(14, "#", " - "),
        each(14, "hi(#) - lo(#)", " + ")
    );
    assert_refused(format!("{head} {rule}"), "#[unproved]");
    assert_eq!(compile(format!("{head} #[unproved] {rule}")), [""; 0]);
}

#[test]
fn many_hard_claims_share_one_budget() {
    let pairs = (0..11).flat_map(|j| (0..j).map(move |i| format!("x{i} != x{j}")));
    let pigeons = format!(
        "constraint c({}) = {} && {};",
        each(11, "#", ", "),
        each(11, "# >= 0 && # < 10", " && "),
        Vec::from_iter(pairs).join(" && ")
    );
    let conclusions = Vec::from_iter((0..32).map(|n| format!("x0 + x1 != {n}"))).join(", ");
    assert_refused(format!("{pigeons} rule r: c({}) => {conclusions};", each(11, "#", ", ")), "#[unproved]");
}

#[test]
fn forms_that_multiply_when_spelt_out_are_refused() {
    let table = "relation t(a: 0..8, b: 0..8) { (_, _) }";
    let addends =
        format!("x in [if # {{ 1 }} else {{ 0 }}] + [{}]", Vec::from_iter((0..20).map(|n| n.to_string())).join(", "));
    for conclusion in [
        nested(6, "t(if # { x } else { y }, y)", "x < y"),
        nested(4, &addends, "x < y"),
        nested(7, "(if # { x / y } else { y / x }) < x", "x < y"),
        format!("{} >= 0", nested(20, "abs(# - y)", "x")),
    ] {
        assert_refused(format!("{table} #[unproved] rule r: x < y => {conclusion};"), "too large");
    }
    let body = nested(8, &format!("all_different([count([#]), {}])", "a, ".repeat(40)), "a > 0");
    assert_refused(format!("constraint c(a) = {body}; rule r: c(a) => a > 0;"), "cannot see into `c`");
}

#[test]
fn premises_that_make_too_much_code_are_refused() {
    assert_refused(format!("rule r: {} => x0 <= y;", each(76, "# < y", " && ")), "too large");
    let powers = each(100, "# * # * # * #", " + ");
    assert_refused(format!("#[unproved] rule r: {} >= y => {powers} >= 0;", each(100, "#", " + ")), "too large");
    let ways = vec![format!("({})", each(60, "# < y", " || ")); 3].join(" && ");
    assert_refused(format!("#[unproved] rule r: {ways} => y >= y;"), "more than 64 ways");
}
