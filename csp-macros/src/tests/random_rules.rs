//! Random rules and splits over the whole syntax, as text. What the checker accepts must survive brute force over
//! real domains, by an evaluator that shares no code with it.

use std::collections::BTreeSet;
use std::rc::Rc;

/// The values of `x` and `y`, and their domains.
struct State<'a> {
    values: [i64; 2],
    domains: [&'a [i64]; 2],
}

/// Some syntax, and what it means.
struct Form<T> {
    text: String,
    meaning: Rc<dyn Fn(&State<'_>) -> T>,
}

fn form<T>(text: String, meaning: impl Fn(&State<'_>) -> T + 'static) -> Form<T> {
    Form { text, meaning: Rc::new(meaning) }
}

/// Both ends are included.
type Run = (i64, i64);
/// An undefined set has none.
type Runs = Vec<Run>;

const NAMES: [&str; 2] = ["x", "y"];
const FAR: i64 = 1 << 40;
const ITEMS: &str = "constraint near(a, b) = abs(a - b) <= 1;
    constraint ratio(a, b) = a / b >= 1;
    relation step(a: -1..=1, b: -1..=2) { (-1, 1 | 2), (0, 0), (1, _) }";

pub struct Generator {
    state: u64,
    /// The names whose values may be used, and those whose domains may be read.
    values: &'static [usize],
    domains: &'static [usize],
    /// How many leaves come before one that is off by one.
    until_slip: Option<usize>,
}

impl Generator {
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn pick(&mut self, names: &[usize]) -> Option<usize> {
        (!names.is_empty()).then(|| names[self.below(names.len())])
    }

    fn leaf(&mut self) -> Form<Option<i64>> {
        let (Form { text, meaning }, slips) = (self.plain_leaf(), self.until_slip == Some(0));
        self.until_slip = self.until_slip.and_then(|count| count.checked_sub(1));
        if slips { form(format!("({text} + 1)"), move |s| Some(meaning(s)? + 1)) } else { Form { text, meaning } }
    }

    /// A formula, and the same with one leaf off by one: a claim about the two is true, or only just false.
    fn twins(&mut self, depth: usize) -> [Form<bool>; 2] {
        let (slip, state) = (self.below(6), self.state);
        let first = self.formula(depth);
        (self.state, self.until_slip) = (state, Some(slip));
        let second = self.formula(depth);
        self.until_slip = None;
        [first, second]
    }

    fn plain_leaf(&mut self) -> Form<Option<i64>> {
        match (self.below(7), self.pick(self.values), self.pick(self.domains)) {
            (0..=3, Some(n), _) => form(NAMES[n].to_owned(), move |s| Some(s.values[n])),
            (4, _, Some(n)) => form(format!("lo({})", NAMES[n]), move |s| s.domains[n].first().copied()),
            (5, _, Some(n)) => form(format!("hi({})", NAMES[n]), move |s| s.domains[n].last().copied()),
            _ => {
                let value = self.below(5) as i64 - 2;
                form(format!("({value})"), move |_| Some(value))
            }
        }
    }

    fn term(&mut self, depth: usize) -> Form<Option<i64>> {
        if depth == 0 || self.below(3) == 0 {
            return self.leaf();
        }
        let (Form { text: a, meaning: f }, Form { text: b, meaning: g }) = (self.term(depth - 1), self.term(depth - 1));
        let (text, operation): (_, fn(i64, i64) -> Option<i64>) = match self.below(13) {
            0 => (format!("({a} + {b})"), i64::checked_add),
            1 => (format!("sum([{a}, {b}])"), i64::checked_add),
            2 => (format!("({a} - {b})"), i64::checked_sub),
            3 => (format!("({a} * {b})"), i64::checked_mul),
            4 => (format!("({a} / {b})"), i64::checked_div),
            5 => (format!("({a} % {b})"), i64::checked_rem),
            6 => (format!("min({a}, {b})"), |a, b| Some(a.min(b))),
            7 => (format!("max({a}, {b})"), |a, b| Some(a.max(b))),
            8 => return form(format!("abs({a})"), move |s| f(s).map(i64::abs)),
            9 => return form(format!("(-{a})"), move |s| f(s).map(|a| -a)),
            10 => {
                let Form { text, meaning } = self.formula(depth - 1);
                return form(format!("(0 + {text})"), move |s| Some(meaning(s).into()));
            }
            _ => {
                let Form { text, meaning } = self.formula(depth - 1);
                return form(
                    format!("(if {text} {{ {a} }} else {{ {b} }})"),
                    move |s| if meaning(s) { f(s) } else { g(s) },
                );
            }
        };
        form(text, move |s| operation(f(s)?, g(s)?))
    }

    fn set(&mut self, depth: usize, has_ranges: bool) -> Form<Runs> {
        let kind = self.below(if depth == 0 { 5 } else { 10 });
        if let (0 | 1, Some(n)) = (kind, self.pick(self.domains)) {
            return form(format!("dom({})", NAMES[n]), move |s| s.domains[n].iter().map(|&v| (v, v)).collect());
        } else if kind < 5 {
            let (Form { text: a, meaning: f }, Form { text: b, meaning: g }) = (self.term(depth), self.term(depth));
            let (text, runs): (_, fn(i64, i64) -> Runs) = match self.below(if has_ranges { 5 } else { 1 }) {
                0 | 1 => (format!("[{a}, {b}]"), |a, b| vec![(a, a), (b, b)]),
                2 => (format!("({a}..{b})"), |a, b| vec![(a, b - 1)]),
                3 => (format!("({a}..={b})"), |a, b| vec![(a, b)]),
                _ => return form(format!("({a}..)"), move |s| Vec::from_iter(f(s).map(|a| (a, FAR)))),
            };
            return form(text, move |s| f(s).zip(g(s)).map_or(Vec::new(), |(a, b)| runs(a, b)));
        }
        let Form { text: a, meaning: f } = self.set(depth - 1, has_ranges);
        let Form { text: b, meaning: g } = self.set(depth - 1, has_ranges && kind < 8);
        let (text, pair): (_, fn(Run, Run) -> Run) = match kind {
            5 => return form(format!("(-{a})"), move |s| f(s).into_iter().map(|(lo, hi)| (-hi, -lo)).collect()),
            6 => return form(format!("union({a}, {b})"), move |s| [f(s), g(s)].concat()),
            7 => (format!("intersection({a}, {b})"), |a, b| (a.0.max(b.0), a.1.min(b.1))),
            8 => (format!("({a} + {b})"), |a, b| (a.0 + b.0, a.1 + b.1)),
            _ => (format!("({a} - {b})"), |a, b| (a.0 - b.1, a.1 - b.0)),
        };
        let members = |runs: Runs| runs.into_iter().filter(|run| run.0 <= run.1);
        form(text, move |s| members(f(s)).flat_map(|a| members(g(s)).map(move |b| pair(a, b))).collect())
    }

    fn formula(&mut self, depth: usize) -> Form<bool> {
        let kind = self.below(if depth == 0 { 11 } else { 16 });
        if kind >= 11 {
            let Form { text: p, meaning: f } = self.formula(depth - 1);
            let Form { text: q, meaning: g } = self.formula(depth - 1);
            return match kind {
                11 => form(format!("(!{p})"), move |s| !f(s)),
                12 => form(format!("({p} && {q})"), move |s| f(s) && g(s)),
                13 => form(format!("({p} == {q})"), move |s| f(s) == g(s)),
                _ => form(format!("({p} || {q})"), move |s| f(s) || g(s)),
            };
        }
        let Form { text: a, meaning: f } = self.term(depth);
        if kind >= 7 {
            let Form { text, meaning } = self.set(depth, true);
            let is_in =
                move |s: &State<'_>| f(s).is_some_and(|a| meaning(s).iter().any(|run| run.0 <= a && a <= run.1));
            return form(format!("({a} in {text})"), is_in);
        }
        let Form { text: b, meaning: g } = self.term(depth);
        let (text, test) = Self::relation(kind, &a, &b);
        form(text, move |s| f(s).zip(g(s)).is_some_and(|(a, b)| test(a, b)))
    }

    fn relation(kind: usize, a: &str, b: &str) -> (String, fn(i64, i64) -> bool) {
        match kind {
            0 => (format!("({a} == {b})"), |a, b| a == b),
            1 => (format!("({a} != {b})"), |a, b| a != b),
            2 => (format!("({a} < {b})"), |a, b| a < b),
            3 => (format!("({a} >= {b})"), |a, b| a >= b),
            4 => (format!("near({a}, {b})"), |a, b| (a - b).abs() <= 1),
            5 => (format!("ratio({a}, {b})"), |a, b| b != 0 && a / b >= 1),
            _ => (format!("step({a}, {b})"), |a, b| matches!((a, b), (-1, 1 | 2) | (0, 0) | (1, -1..=2))),
        }
    }

    fn formula_over(&mut self, values: &'static [usize], domains: &'static [usize], depth: usize) -> Form<bool> {
        (self.values, self.domains) = (values, domains);
        self.formula(depth)
    }
}

/// Every domain within `-2..=2`, at the position of its bits.
fn domains() -> Vec<Vec<i64>> {
    (0..32).map(|bits| (-2..=2).filter(|value| bits >> (value + 2) & 1 == 1).collect()).collect()
}

fn states<'a>(values: [&'a [i64]; 2], domains: [&'a [i64]; 2]) -> impl Iterator<Item = State<'a>> {
    values[0].iter().flat_map(move |&x| values[1].iter().map(move |&y| State { values: [x, y], domains }))
}

fn is_accepted(item: &str) -> bool {
    super::errors(&format!("{ITEMS} {item}")).is_empty()
}

pub fn generator(seed: u64) -> Generator {
    let offset: u64 = std::env::var("CSP_RANDOM_SEED").map_or(0, |seed| seed.parse().unwrap());
    Generator { state: seed + (offset << 8), values: &[], domains: &[], until_slip: None }
}

#[test]
fn no_accepted_rule_loses_a_solution_or_says_less_of_smaller_domains() {
    let (mut random, all, mut accepted) = (generator(1), domains(), BTreeSet::new());
    for round in 0..300 {
        let (premise, present) = Generator::relation(random.below(7), "x", "y");
        // It reads a bound, and so must hold of all values.
        let mut condition = form("lo(x) <= hi(x)".to_owned(), |_| true);
        if round % 3 == 0 {
            let Form { text, meaning } = random.formula_over(&[0], &[0, 1], round % 2);
            condition = form(format!("{text} || lo(x) > hi(x)"), move |s| meaning(s));
        }
        let mut conclusion = random.formula_over(&[0, 1], &[0, 1], 1 + round % 2);
        if round % 5 < 2 {
            random.domains = &[1];
            let [Form { text: p, meaning: f }, Form { text: q, meaning: g }] = random.twins(1);
            conclusion = form(format!("{p} || !{q}"), move |s| f(s) || !g(s));
        }
        let rule = format!("rule r: {premise}, {} => {};", condition.text, conclusion.text);
        if !is_accepted(&rule) {
            continue;
        }
        let domains = |bits: [usize; 2]| bits.map(|bits| &all[bits][..]);
        let fires = |bits| states(domains(bits), domains(bits)).all(|s| (condition.meaning)(&s));
        for bits in (1..32).flat_map(|x| (1..32).map(move |y| [x, y])).filter(|&bits| fires(bits)) {
            let wide = domains(bits);
            for s in states(wide, wide).filter(|s| present(s.values[0], s.values[1])) {
                assert!((conclusion.meaning)(&s), "{rule} loses {:?} of {wide:?}", s.values);
            }
            let fewer = (0..5).flat_map(|bit| [[bits[0] & !(1 << bit), bits[1]], [bits[0], bits[1] & !(1 << bit)]]);
            for smaller in fewer.filter(|smaller| *smaller != bits && !smaller.contains(&0)) {
                let narrow = domains(smaller);
                assert!(fires(smaller), "{rule} fires on {wide:?}, and not on {narrow:?}");
                for s in states(narrow, narrow).filter(|s| (conclusion.meaning)(s)) {
                    let before = State { domains: wide, ..s };
                    assert!((conclusion.meaning)(&before), "{rule} says less of {narrow:?} than of {wide:?}");
                }
            }
        }
        accepted.insert(rule);
    }
    assert!(accepted.len() > 30, "{}", accepted.len());
    // The usual seed must reach every kind of form. Another may miss one by chance.
    let words = ["dom(", "if ", " in ", " / ", "union", "step("];
    for word in words.into_iter().filter(|_| std::env::var_os("CSP_RANDOM_SEED").is_none()) {
        assert!(accepted.iter().any(|rule| rule.split("=>").nth(1).unwrap().contains(word)), "none has `{word}`");
    }
}

#[test]
fn every_accepted_split_divides_every_domain() {
    let (mut random, all, mut accepted) = (generator(2), domains(), 0);
    for round in 0..200 {
        (random.values, random.domains) = (&[0], &[0]);
        let [first, Form { text, meaning }] = random.twins(usize::from(round % 4 == 0));
        let split = format!("split s(x) => {} | !{text};", first.text);
        if !is_accepted(&split) {
            continue;
        }
        accepted += 1;
        for domain in all.iter().filter(|domain| domain.len() > 1) {
            let sides: Vec<_> =
                states([domain, &[0]], [domain, &[0]]).map(|s| [(first.meaning)(&s), !meaning(&s)]).collect();
            assert!(sides.iter().all(|side| side[0] != side[1]), "{split} on {domain:?}");
            assert!(sides.iter().any(|side| *side != sides[0]), "{split} keeps {domain:?} whole");
        }
    }
    assert!(accepted > 3, "{accepted}");
}

#[test]
fn a_domain_inside_any_term_is_refused() {
    let test = "if y in dom(x) { y } else { x }";
    for conclusion in
        ["x in [T]", "x in T..", "x in ..=T", "x in union(dom(x), [T])", "x in dom(x) + [(T) - x]", "near(x, T)"]
    {
        let errors = super::errors(&format!("{ITEMS} rule r: x != y => {};", conclusion.replace('T', test)));
        assert!(
            matches!(&errors[..], [error] if error.contains("not monotonic in `dom(x)`")),
            "{conclusion}: {errors:?}"
        );
    }
}

#[test]
fn a_condition_must_keep_holding_between_the_bounds() {
    let errors = super::errors("rule r: x < y, x != lo(x) + 1 || x == hi(x) => x <= y;");
    assert!(matches!(&errors[..], [error] if error.contains("not monotonic in `lo(x)`")), "{errors:?}");
}
