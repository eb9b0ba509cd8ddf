//! Global constraints, named ones, relations, `holds`, attributes, rules and search. `form` picks one statement.

use csp_runtime::Automaton;
use csp_runtime::propagator::{Domains, Failure, Propagator, Var};

mod elsewhere {
    csp_runtime::csp! {
        pub enum Size { S, M, L }
        pub constraint apart(a, b, gap) = abs(a - b) >= gap;
        pub constraint spread(days: [int], gap) = all(apart(days[i], days[j], gap) for i in 0..days.len() for j in 0..i);
        pub constraint fits(size: Size, on: bool, n) = !on || n <= match size { Size::S => 0, Size::M => 1, Size::L => 2 };
        pub relation adder(a: 0..=1, b: 0..=1, carry: 0..=1, s: 0..=1) = a + b == 2 * carry + s;
        pub constraint before(a, b) = a < b;
        rule chain: before(a, b), before(b, c) => before(a, c);
    }
}

use elsewhere::{Size, apart};

fn coprime(a: u32, b: u32) -> bool {
    if b == 0 { a == 1 } else { coprime(b, a % b) }
}

fn suits(size: Size, on: bool, n: i64) -> bool {
    on != (size as i64 == n)
}

/// The sum of the variables has this remainder by 2.
#[derive(Clone)]
struct Parity(Vec<Var>, i64);

impl Propagator for Parity {
    type Arguments = (Vec<Var>, i64);

    fn new((xs, rest): Self::Arguments) -> Result<Self, String> {
        Ok(Self(xs, rest))
    }

    fn holds(&self, value: impl Fn(Var) -> i64) -> bool {
        self.0.iter().map(|&x| value(x)).sum::<i64>().rem_euclid(2) == self.1
    }

    fn propagate(&mut self, _: &mut impl Domains) -> Result<(), Failure> {
        Ok(())
    }
}

csp_runtime::csp! {
    pub model Globals(form: &str, n: usize, w: &[u32], rows: &[[u8; 2]], word: &Automaton) {
        var q, r: [usize; n] in 0..n;
        var x in 0..=n;
        var p: bool;
        match form {
            "all_different" => { all_different(q); all_different([r[0] + n, w[x], (r[i] + i for i in 1..n)]); }
            "all_different_by_value" => { #[propagate(value)] all_different([q, [x]]); }
            "all_different_by_bounds" => { #[propagate(bounds)] all_different([q, [x]]); }
            "all_different_by_domain" => { #[propagate(domain)] all_different([q[0] * 2, q[1] * 2, r[0] * 2, x + n - 3]); }
            "all_different_reified" => p == all_different([q[0] + n, w[x], r[0] + 1]),
            "shared_table" => for i in 0..n { table([q[i], r[i]], rows); !table([r[i], x + n - 3], rows) || p; },
            "written_table" => table([x + n, p, w[q[0]]], [[3, true, 2], [4, false, 1], [n + 2, true, w[2]]]),
            "increasing" => increasing([q, [x + n - 3]]) && !increasing(r),
            "lex_le" => { lex_le(q, r); p == lex_le([w[x], r[0] + n], [n, q[1] + n, 0]); }
            "cardinality" => cardinality([q, r], [0, n - 1, x], [x, w[0], q[0] + 1]),
            "cardinality_by_value" => { #[propagate(value)] cardinality(q, 0..n, r); }
            "inverse" => inverse(q, r) && q[0] + n != x + 3,
            "inverse_by_value" => { #[propagate(value)] inverse(q, r); }
            "circuit" => { circuit(q); if p { circuit(r); } else { !circuit(r); } }
            "shared_automaton" => { regular(q, word); regular([r, [x + n - 3]], word) == p; }
            "no_overlap" => { no_overlap(q, [1, w[1], x]); p || no_overlap((r[i] * n for i in 0..n), w); }
            "cumulative" => { cumulative(q, w, [1, r[0], w[1]], x); p == cumulative(r, w, w, n + 1); }
            _ => false,
        }
    }
}

csp_runtime::csp! {
    pub enum Kleene { T, F, U }

    constraint divides(a, b) = b % a == 0;
    constraint near(a, b, most) = (a - b).pow(2) <= most && !divides(2, a.abs_diff(b) + most);
    constraint heavy(xs: &[int], on: [bool], least) = sum(xs[i] * on[i] for i in 0..on.len()) >= least;
    relation and3(x: Kleene, y: Kleene, z: Kleene) { (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U) }
    #[propagate(rules)]
    relation step(a: 0..=3, up: bool, b: 0..=3) { (0, true, 1..), (1..3, true, 3), (2 | 3, false, 0..2) }
    #[propagate(all_rules)]
    relation odd(a: 0..=3, b: 0..=3) = (a + b) % 2 == 1;

    pub model Calls(form: &str, n: i32, w: &[i32]) {
        var x, y, z in 0..=n + 1;
        var p: bool;
        var size: Size;
        var k: [Kleene; 2];
        match form {
            "named" => divides(x + n - 2, w[y] + z) && !divides(n, z),
            "named_nested" => near(x + n, w[y], n + 1) || p && near(z, n, 1),
            "named_with_lists" => heavy([x + n, w[y], n], [p, z > n, true], w[2] + n),
            "foreign" => apart(x + n, w[y], n) && elsewhere::fits(size, p, z - n + 1) && apart(n, 9, w[0]),
            "foreign_with_a_list" => elsewhere::spread([x, y + n, w[z]], n) != p,
            "foreign_with_a_rule" => { elsewhere::before(x, y); elsewhere::before(y, z); p || elsewhere::before(z, x + n); }
            "relation" => and3(k[0], k[1], Kleene::U) && !and3(k[1], k[1], k[0]) || x > n,
            "relation_by_rules" => { step(x, p, y); step(y, z > n, w[x] - 1); }
            "relation_by_all_rules" => { odd(x, y); odd(y + n - 2, z) == p; }
            "foreign_relation" => elsewhere::adder(x, y, z, n - 1) || elsewhere::adder(x - n, p, 0, z),
            "holds" => holds(coprime(x, y)) && !holds(coprime(z + n, w[2])),
            "holds_with_types" => holds(suits(size, p, x)) == holds(suits(Size::M, true, y - n)),
            "own_propagator" => Parity([x, y + n, w[z]], n - 1) && (p || !Parity([x, z], 0)),
            "constructive" => { #[propagate(constructive)] x - y == n + 1 || y - x == n + 1 && z < w[0]; }
            "constructive_any" => { #[propagate(constructive)] any(x == v && y + n > v + 2 for v in w); }
            "constructive_copies" => { #[propagate(constructive)] abs(x - y - n) == 5 || (x + n, y) == (5, w[1]); }
            "split" => { #[propagate(split)] x + n <= y || y + w[1] <= z || (x, p) == (n, true); }
            "domain" => { #[propagate(domain)] (x + n) * y == w[z] * 2; }
            "domain_with_copies" => { #[propagate(domain)] (x - n).pow(2) + (y + n).abs_diff(w[z]) == 4; }
            "bounds" => { #[propagate(bounds)] for i in 0..2 { if p { x + w[i] != y * n; } else { all_different([x, y, z + i]); } } }
            _ => false,
        }
    }
}

const GAP: i32 = 1;

csp_runtime::csp! {
    #[propagate(rules)]
    constraint plus(x, y, z) = x + y == z;
    #[propagate(rules)]
    constraint same(x, y) = x == y;
    #[propagate(rules)]
    constraint implies(p: Size, q: bool) = p == Size::S || q;
    constraint ahead(a, b, d) = a + d <= b;
    constraint square(a, b) = a * a == b;

    rule up: plus(x, y, z) => z in lo(x) + lo(y)..=hi(x) + hi(y);
    rule down: plus(x, y, z) => x in lo(z) - hi(y)..=hi(z) - lo(y), y in dom(z) - (lo(x)..=hi(x));
    rule holes: same(x, y) => x in dom(y), y in intersection(dom(x), union(dom(x) + 1, dom(x)));
    rule fires: implies(p, q), p in [Size::M, Size::L] => q == true;
    rule transitivity: x < y, y < z => x < z;
    rule apart: ahead(a, b, d), d >= 1 => a != b, !ahead(b, a, 0);
    rule gap: ahead(a, b, GAP), lo(a) == hi(a) => b >= lo(a) + GAP;
    rule clash: ahead(a, b, 1), ahead(b, a, 1) => false;
    rule either: x != y => x < y || y < x;
    #[unproved]
    rule sign: square(a, b) => b >= 0;
    split ends(x) => x == lo(x) | x == hi(x) | x > lo(x) && x < hi(x);

    pub model Rules(form: &str, n: i32, w: &[i32]) {
        var x, y, z in -1..=n + 2;
        var size: Size;
        var p: bool;
        match form {
            "reduction" => { plus(x + n, y, z); same(y, w[x]) || p; implies(size, p); size != Size::S || z > n; }
            "holes" => { same(x, y + n); y in [-1, w[1]]; }
            "derivation" => { x < y; y < z; z < x + n || p; x + n != z; }
            "calls" => { ahead(x, y, 1); ahead(y, x, 1) || ahead(y, z, n); square(x - n, z); }
            _ => false,
        }
        search z by input_order, ends;
    }
}

csp_runtime::csp! {
    pub model Search(form: &str, n: usize) {
        var q: [usize; n] in 0..n;
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
        match form {
            "default" => { search q; }
            "first_fail" => { search q[n / 2..] by first_fail, max_value; }
            "smallest" => { search q[1], q[n - 1] by smallest, bisect; search q by largest, each_value; }
            "dom_wdeg" => { search q.iter().rev() by dom_wdeg; }
            "random" => { search q[..2] by random, random_value; search (q[i] for i in 2..n) by input_order, random_split; }
            _ => false,
        }
        maximize (q[0] + n).abs_diff(q[q[1]]) * n - q[2];
    }
}
