use super::*;

const SAMPLE: &str = r#"
% Every form of the grammar.
predicate csp_table(array [int] of var int: xs, array [int] of int: rows);
int: n = 0x1F;
float: f = -1.5e-3;
set of int: odd = {5, 1, 3};
array [1..3] of int: weights = [0o17, -2, 3];
array [1..2] of set of int: sets :: output_array([1..2]) = [1..2, {}];
var 1..9: x :: output_var :: mzn_path("a \"b\" % é");
var {1, 2, 7}: y :: var_is_introduced;
var int: z;
var bool: _b :: output_var;
var 2..20: alias = x;
array [1..4] of var int: all :: output_array([0..1, 1..2]) = [x, y, 4, z];
array [1..2] of var 0..3: old;
constraint int_lin_le_imp(weights, [x, y, z], n, _b) :: defines_var(_b);
constraint set_in(old[2], odd);
constraint int_times(x, y, z) :: defines_var(z);
constraint int_pow(old[1], y, z);
constraint array_var_int_element(y, all, old[1]);
constraint array_bool_xor_reif([_b, true], _b);
constraint bool_clause([_b], []);
constraint csp_table([x, y], [2, 1, 3, 2]);
constraint csp_all_different(old) :: domain;
constraint csp_regular_imp(old, [1, 0, 2, 2, 1, 1], 1, 1..2, _b);
constraint csp_inverse_reif(old, [x, y], 1, 0, _b);
constraint csp_circuit_imp([x, y], 1, _b);
constraint csp_cardinality_within(all, [1, 2], [0, 0], [2, 3]);
constraint csp_cumulative([x, y], old, [1, 2], 3);
solve :: seq_search([int_search(all, first_fail, indomain_min, complete), warm_start([x], [2])])
    :: restart_geometric(1.5, 10) maximize x;
"#;

#[test]
fn reads_every_form() {
    let file = parse(SAMPLE).unwrap();
    let domains: Vec<_> = file.variables.iter().map(|x| x.domain.clone()).collect();
    let (holes, small) = (Some(Set::of(vec![7, 1, 2])), Some(Set::Range(0, 3)));
    assert_eq!(domains, [Some(Set::Range(2, 9)), holes, None, Some(Set::BOOLEAN), small.clone(), small]);
    let terms = |terms: [Term; 3]| Value::Terms(terms.into());
    let (weights, xs) = (terms([15, -2, 3].map(Term::Constant)), terms([0, 1, 2].map(Term::Variable)));
    assert_eq!(file.constraints[0].arguments[..3], [weights, xs, Value::Term(Term::Constant(31))]);
    assert_eq!((file.constraints[0].line, file.goal), (16, Goal::Maximize(Term::Variable(0))));
    assert_eq!(
        crate::output::solution(&file.outputs, &[2, 1, 2, 7, 4, -14]),
        "sets = array1d(1..2, [1..2, {}]);\nx = 2;\n_b = true;\nall = array2d(0..1, 1..2, [2, 7, 4, -14]);\n----------\n"
    );
}

fn build(text: &str) -> Result<crate::translate::Translation, Error> {
    let options = crate::options::Options::default();
    crate::translate::translate(&crate::problem::Problem::new(parse(text)?)?, &options)
}

#[test]
fn a_mistake_is_told_with_its_line() {
    for (line, message) in [
        ("var float: f;", "`f` is a float variable"),
        ("var 0.0..1.0: f;", "`f` is a float variable"),
        ("var set of 1..3: s;", "`s` is a set variable"),
        ("var 1..3: x;", "`x` is declared twice"),
        ("var 1..3 y;", "expected `:`, found `y`"),
        ("var 1..99999999999999999999: y;", "does not fit in 64 bits"),
        ("var 1..5000000000000000000: y;", "`y` has values past"),
        ("array [1..3] of int: a = [1, 2];", "another type or length"),
        ("array [1..99999999999] of var bool: a;", "too long"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "another shape"),
        ("constraint int_eq(x, y);", "`y` is not declared"),
        ("constraint int_eq(x);", "`int_eq` needs an integer as argument 2"),
        ("constraint int_eq(x, x, x);", "takes 2 arguments, not 3"),
        ("constraint bool_not(x, true);", "needs a Boolean as argument 1"),
        ("constraint int_lin_eq([1, 2], [x], 0);", "needs 2 items in argument 2, not 1"),
        ("constraint csp_table([x, x], [1]);", "needs rows of 2"),
        ("constraint gecode_nooverlap(x);", "no constraint that csp knows"),
        ("constraint int2float(x, 1.0);", "about floats"),
        ("constraint int_eq(x, 1) :: note(\"open);", "does not end"),
        ("constraint int_eq(x, £);", "'£' has no meaning"),
        (&format!("constraint int_eq(x, 1) :: {}", "a([".repeat(9999)), "nests more than"),
    ] {
        let error = build(&format!("var 1..3: x;\n{line}\nsolve satisfy;")).err().expect(line);
        assert!(error.line == 2 && error.message.contains(message), "{line}: {error}");
    }
    assert_eq!(parse("var 1..3: x;\n\n").unwrap_err(), Error::new(1, "the file ends without a solve item"));
}

/// Damages the sample at random. What still reads is built and solved.
#[test]
fn no_damaged_file_panics() {
    const NUMBERS: &str = "0 1 -1 2 64 -70 4294967296 4611686018427387904 -9223372036854775808 9223372036854775807";
    const SIGNS: &str = "[ ] ( ) { } , ; : :: .. . = - \" \\ % é 0x 1e 1.5 infinity [] {} 3..1 var array";
    let rounds = std::env::var("CSP_FUZZ_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let pieces = SAMPLE.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b));
    let pieces: Vec<&str> = pieces.map(|piece| str::from_utf8(piece).unwrap()).collect();
    let (numbers, signs): (Vec<_>, Vec<_>) = (NUMBERS.split(' ').collect(), SIGNS.split(' ').collect());
    let mut built = 0;
    for _ in 0..rounds {
        let mut damaged = pieces.clone();
        for _ in 0..=below(3) {
            let at = below(damaged.len());
            match below(12) {
                0 => damaged[at] = "",
                1 => damaged[at] = pieces[below(pieces.len())],
                2 => damaged.insert(at, signs[below(signs.len())]),
                3 => damaged.truncate(at + 1),
                // Another number mostly leaves a file that reads, and so reaches the later stages.
                _ => {
                    let number = damaged[at..].iter_mut().find(|piece| piece.parse::<i64>().is_ok());
                    number.into_iter().for_each(|piece| *piece = numbers[below(numbers.len())]);
                }
            }
        }
        let text = damaged.concat();
        let result = std::panic::catch_unwind(|| build(&text).map(|it| _ = it.model.solver().node_limit(50).solve()));
        match result.unwrap_or_else(|_| panic!("{text}")) {
            Ok(()) => built += 1,
            Err(error) => assert!((1..=text.lines().count().max(1)).contains(&error.line), "{error}\n{text}"),
        }
    }
    assert!(built > rounds / 10, "only {built} files were built");
}
