//! A formula's rules as straight-line code. It reads all bounds first, and works out each term once.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::plan::formula::{Formula, Pair, Rule, Term, Test};
use crate::plan::linear::Link;

/// The locals that are in scope, and the statements of the innermost block.
#[derive(Default)]
struct Code {
    terms: HashMap<Term, Ident>,
    tests: HashMap<Test, Ident>,
    statements: TokenStream,
    size: usize,
}

fn lo(x: usize) -> Ident {
    format_ident!("lo{x}")
}

fn hi(x: usize) -> Ident {
    format_ident!("hi{x}")
}

/// The functions of its `impl Formula`, and how many statements they have.
pub fn functions(formula: &Formula<'_>) -> (TokenStream, usize) {
    let (n, m, mut code) = (formula.variables.len(), formula.data.len(), Code::default());
    let bounds = (0..n).map(|x| [lo(x), hi(x)]).map(|[lo, hi]| quote!((#lo, #hi)));
    let parameters = quote!(bounds @ [#(#bounds),*]: [(i64, i64); #n], data: [i64; #m]);
    let is_sure = (formula.link != Link::Iff).then(|| {
        let body = code.block(|code| {
            let holds = code.test(&formula.holds);
            code.statements.extend(holds);
        });
        code.push(quote!(if Self::is_sure(scope.sight(), bounds, data) {
            return __csp::Ok(__csp::Status::Entailed);
        }));
        quote! {
            #[inline(always)]
            fn is_sure<D: __csp::Domains>(scope: __csp::formula::Sight<'_, D>, #parameters) -> bool { #body }
        }
    });
    if is_sure.is_none() {
        let holds = code.test(&formula.holds);
        code.push(quote!(if #holds { return scope.decide(true); }));
    }
    if formula.link != Link::Always {
        let undecided = code.block(|code| {
            let fails = code.test(&formula.fails);
            code.push(quote!(if #fails { return scope.decide(false); }));
            let off = code.block(|code| code.rules(&formula.negation));
            let status = if formula.link == Link::Iff { quote!(Open) } else { quote!(Entailed) };
            code.push(quote!(if scope.is_off() { #off return __csp::Ok(__csp::Status::#status); }));
        });
        code.push(quote!(if !scope.is_on() { #undecided return __csp::Ok(__csp::Status::Stable); }));
    }
    code.rules(&formula.rules);
    let (statements, status) = (code.statements, if formula.is_idempotent() { quote!(Stable) } else { quote!(Open) });
    let functions = quote! {
        #is_sure

        #[inline]
        fn apply<S: __csp::Store>(mut scope: __csp::formula::Scope<'_, S>, #parameters) -> __csp::Propagation {
            #statements
            __csp::Ok(__csp::Status::#status)
        }
    };
    (functions, code.size)
}

impl Code {
    fn push(&mut self, statement: TokenStream) {
        self.statements.extend(statement);
        self.size += 1;
    }

    fn bind(&mut self, value: TokenStream) -> Ident {
        let name = format_ident!("t{}", self.size);
        self.push(quote!(let #name = #value;));
        name
    }

    /// The statements that `write` adds, whose locals end with them.
    fn block(&mut self, write: impl FnOnce(&mut Self)) -> TokenStream {
        let (outer, locals) = (std::mem::take(&mut self.statements), (self.terms.clone(), self.tests.clone()));
        write(self);
        (self.terms, self.tests) = locals;
        std::mem::replace(&mut self.statements, outer)
    }

    fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            let statement = self.rule(rule);
            self.push(statement);
        }
    }

    fn rule(&mut self, rule: &Rule) -> TokenStream {
        match rule {
            Rule::When(test, rules) | Rule::Worth(test, rules) => {
                let (test, body) = (self.test(test), self.block(|code| code.rules(rules)));
                quote!(if #test { #body })
            }
            Rule::Fail => quote!(return scope.fail();),
            Rule::Entailed => quote!(return __csp::Ok(__csp::Status::Entailed);),
            Rule::AtLeast { x, scale, bound } | Rule::AtMost { x, scale, bound } => {
                let (scaled, bound) = (|end: Term| scale.clone().times(end), bound.clone());
                let (reached, value, sign, narrow) = match rule {
                    Rule::AtLeast { .. } => {
                        (scaled(Term::Lo(*x)), bound.clone().ceiling(scale.clone()), quote!(<), quote!(raise))
                    }
                    _ => (scaled(Term::Hi(*x)), bound.clone().floor(scale.clone()), quote!(>), quote!(lower)),
                };
                let (reached, bound) = (self.term(&reached), self.term(&bound));
                let body = self.block(|code| {
                    let value = code.term(&value);
                    code.statements.extend(quote!(scope.#narrow(#x, #value)?;));
                });
                quote!(if #reached #sign #bound { #body })
            }
            Rule::Remove(x, value) => {
                let value = self.term(value);
                quote!(scope.remove(#x, #value)?;)
            }
            Rule::Exclude(x, from, to) => {
                let (from, to) = (self.term(from), self.term(to));
                quote!(scope.exclude(#x, (#from, #to))?;)
            }
            Rule::Near(pair, distance) | Rule::At(pair, distance) => {
                let keep = if matches!(rule, Rule::Near(..)) { quote!(keep_near) } else { quote!(keep_at) };
                let (pair, distance) = (self.pair(pair), self.term(distance));
                quote!(scope.#keep(#pair, #distance)?;)
            }
        }
    }

    fn pair(&mut self, Pair(x, y, constant): &Pair) -> TokenStream {
        let constant = self.term(constant);
        quote!((#x, #y, #constant))
    }

    /// A `bool` that any operator may stand beside. One that reads the store is worked out only where it is reached.
    fn test(&mut self, test: &Test) -> TokenStream {
        if let Some(name) = self.tests.get(test) {
            return quote!(#name);
        }
        let mut compare = |term: &Term, symbol: TokenStream| {
            let term = self.term(term);
            quote!(#term #symbol 0)
        };
        let value = match test {
            Test::AtMost(term) => compare(term, quote!(<=)),
            Test::Zero(term) => compare(term, quote!(==)),
            Test::NotZero(term) => compare(term, quote!(!=)),
            Test::Fixed(x) => {
                let (lo, hi) = (lo(*x), hi(*x));
                quote!(#lo == #hi)
            }
            Test::Sparse(x) => return quote!(scope.is_sparse(#x)),
            Test::Lacks(x, value) => {
                let value = self.term(value);
                return quote!(scope.lacks(#x, #value));
            }
            Test::Misses(pair, distance) => {
                let (pair, distance) = (self.pair(pair), self.term(distance));
                return quote!(scope.misses(#pair, #distance));
            }
            Test::All(tests) | Test::Any(tests) => {
                let (is_all, members) = (matches!(test, Test::All(_)), tests.iter().map(|test| self.test(test)));
                match is_all {
                    _ if tests.is_empty() => return quote!(#is_all),
                    true => quote!(#(#members)&&*),
                    false => quote!(#(#members)||*),
                }
            }
        };
        let name = self.bind(value);
        self.tests.insert(test.clone(), name.clone());
        quote!(#name)
    }

    /// An `i64` that any operator may stand beside.
    fn term(&mut self, term: &Term) -> TokenStream {
        // Literals that are too large for this are in rules that no instance is admitted to.
        let number = |value: i128| Literal::i64_suffixed(value.clamp(-(1 << 62), 1 << 62) as i64);
        if let Some(name) = self.terms.get(term) {
            return quote!(#name);
        }
        let value = match term {
            Term::Sum(terms, literal) if terms.is_empty() => {
                let literal = number(*literal);
                return quote!((#literal));
            }
            Term::Datum(at) => return quote!(data[#at]),
            Term::Lo(x) | Term::Value(x) | Term::Hi(x) => {
                let name = if matches!(term, Term::Hi(_)) { hi(*x) } else { lo(*x) };
                return quote!(#name);
            }
            Term::Sum(terms, literal) => terms.iter().fold(self.term(&Term::from(*literal)), |sum, (a, term)| {
                let (size, term) = (number(a.saturating_abs()), self.term(term));
                let (sign, size) =
                    (if *a < 0 { quote!(-) } else { quote!(+) }, (a.unsigned_abs() != 1).then(|| quote!(#size *)));
                quote!(#sum #sign #size #term)
            }),
            Term::Max(terms) | Term::Min(terms) => {
                let pick = if matches!(term, Term::Max(_)) { quote!(max) } else { quote!(min) };
                let terms = terms.iter().map(|term| self.term(term));
                terms.reduce(|a, b| quote!(__csp::formula::#pick(#a, #b))).unwrap_or_default()
            }
            Term::Product(terms) | Term::Quotient(terms) | Term::Remainder(terms) => {
                let [a, b] = terms.each_ref().map(|term| self.term(term));
                match term {
                    Term::Product(_) => quote!(#a * #b),
                    Term::Quotient(_) => quote!(__csp::formula::floor(#a, #b)),
                    _ => quote!(__csp::formula::modulo(#a, #b)),
                }
            }
            Term::Root(term) => {
                let term = self.term(term);
                quote!(__csp::formula::root(#term))
            }
            Term::If(test, terms) => {
                let (test, [then, otherwise]) = (self.test(test), terms.each_ref().map(|term| self.term(term)));
                quote!(if #test { #then } else { #otherwise })
            }
            Term::Gap(pair) => {
                let pair = self.pair(pair);
                quote!(scope.gap(#pair))
            }
        };
        let name = self.bind(value);
        self.terms.insert(term.clone(), name.clone());
        quote!(#name)
    }
}
