//! Valid blocks with a few tokens changed expand to Rust, with or without errors, and never panic.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

const BLOCKS: [&str; 7] = [
    "/// Queens.
    pub model Queens(n: usize) {
        var q: [usize; n] in 0..n;
        #[propagate(domain)] all_different(q[i] - i for i in 0..n - 1 if i != 2);
        search q[1..] by first_fail, min_value;
    }",
    "model Plan<'a>(w: &'a [Job]) {
        var a, b: u8 in [2, 3]; var p: bool; var g: [[i8; 2]; 2]; var cost: i64 = sum(g) + w[a].length * b;
        let (gap, k) = (abs(a - b), w.len() as i64);
        if p { gap / 2 in 1..=k || !(g[a][0] % b == 1); } else if let Some(x) = w.first() { a < x.0; }
        maximize if p { min(a, b) } else { -cost };
    }",
    "enum Colour { Red, Green }
    constraint near(a, xs: [int], c: Colour) = any(a - x <= 1 for x in xs) && c != Colour::Red;
    model Calls(k: Option<u8>) {
        var c: Colour; var q: [u8; 2]; var d: other::Day;
        for (i, x) in q.iter().enumerate() { match k { Some(0) => continue, _ => { near(x, [q[i], 3], c); } } }
        #[propagate(constructive)] other::open(d) || holds(is_prime(q[0]));
    }",
    "model Globals {
        var s: [u8; 2] in 0..4;
        table(s, [[0, 1], [2, 3]]); cumulative(s, [1, 2], s, 3); regular(s, &AUTOMATON); count(x > 0 for x in s) == 1;
    }",
    "enum Kleene { T, F, U }
    pub relation and3(x: Kleene, y: Kleene, z: Kleene) { (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U) }
    #[propagate(rules)] relation half(a: 0..=1, b: 0..=1, s: 0..=2) = a + b == s;
    rule not_true: and3(x, y, z), y in [U, F] => z != T;",
    "constraint before(a, b) = a < b;
    rule transitivity: x < y, y < z => x < z;
    rule chain: before(a, b), before(b, c) => before(a, c);
    split ends(x) => x == lo(x) | x == hi(x) | x > lo(x) && x < hi(x);
    model Order { var a, b in 0..3; before(a, b) || b < a; search [a, b] by input_order, ends; }",
    "#[propagate(rules)] pub constraint plus(x, y, z) = x + y == z;
    rule up: plus(x, y, z) => z in lo(x) + lo(y)..=hi(x) + hi(y);
    #[unproved] rule shift: x == y + 1 => x in intersection(dom(y) + 1, dom(x));",
];

const FOREIGN_TOKENS: &str = "r#type _ self Self fn 'a' \"text\" 1.5 0 4611686018427387904 99999999999999999999999999999999999999999 \
     true () [] {} ? @ $ ~ é";
const MUTANTS: usize = 60;

struct Mutator {
    state: u64,
    pool: Vec<TokenTree>,
}

fn all_tokens(tokens: TokenStream) -> Vec<TokenTree> {
    let with_inner = |token: TokenTree| {
        let inner = if let TokenTree::Group(group) = &token { all_tokens(group.stream()) } else { Vec::new() };
        std::iter::once(token).chain(inner)
    };
    tokens.into_iter().flat_map(with_inner).collect()
}

impl Mutator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    /// Changes the token that `countdown` reaches 0 on.
    fn mutate(&mut self, tokens: TokenStream, countdown: &mut isize) -> TokenStream {
        let mut mutated = Vec::new();
        for token in tokens {
            *countdown -= 1;
            let other = self.below(self.pool.len());
            let other = self.pool[other].clone();
            match (*countdown == 0).then(|| self.below(7)) {
                None => mutated.push(match token {
                    TokenTree::Group(group) => {
                        Group::new(group.delimiter(), self.mutate(group.stream(), countdown)).into()
                    }
                    token => token,
                }),
                Some(0) => {}
                Some(1) => mutated.extend([token.clone(), token]),
                Some(2) => mutated.extend([other, token]),
                Some(3) => mutated.insert(mutated.len().saturating_sub(1), token),
                Some(4) => {
                    let delimiter = [Delimiter::Parenthesis, Delimiter::Bracket, Delimiter::Brace][self.below(3)];
                    let inner = if let TokenTree::Group(group) = &token { group.stream() } else { token.into() };
                    mutated.push(Group::new(delimiter, inner).into());
                }
                Some(_) => mutated.push(other),
            }
        }
        mutated.into_iter().collect()
    }
}

#[test]
fn the_unchanged_blocks_are_valid() {
    for block in BLOCKS {
        assert_eq!(super::errors(block), [""; 0], "{block}");
    }
}

/// `CSP_MUTATION_SEED=n` makes other mutants.
#[test]
fn mutants_expand_to_rust() {
    let seed = std::env::var("CSP_MUTATION_SEED").map_or(0, |seed| seed.parse().unwrap());
    let mut failures = Vec::new();
    for block in BLOCKS {
        let pool = all_tokens(format!("{block} {FOREIGN_TOKENS}").parse().unwrap());
        let (mut mutator, block) = (Mutator { state: seed, pool }, block.parse::<TokenStream>().unwrap());
        let count = all_tokens(block.clone()).len();
        for index in 0..MUTANTS {
            let mutant = (0..=index % 4 / 3).fold(block.clone(), |tokens, _| {
                let mut countdown = 1 + mutator.below(count) as isize;
                mutator.mutate(tokens, &mut countdown)
            });
            if std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| super::expanded(mutant.clone()))).is_err() {
                failures.push(mutant.to_string());
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
