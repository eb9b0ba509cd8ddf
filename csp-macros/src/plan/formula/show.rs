//! A formula's rules in the syntax of users' rules, for `PLAN`.

use super::Formula;
use super::term::{Pair, Rule, Term, Test};
use crate::plan::linear::Link;

/// Names that a rule gives a meaning of its own.
const RESERVED: [&str; 8] = ["lo", "hi", "dom", "abs", "min", "max", "sum", "union"];

struct Printer {
    variables: Vec<String>,
    data: Vec<String>,
    /// The premises and the conclusions of each rule.
    rules: Vec<(Vec<String>, Vec<String>)>,
}

/// A name for each text: itself if it is one, or else the first of `letters` that is free.
fn names(texts: &[String], letters: &str, taken: &mut Vec<String>) -> Vec<String> {
    let is_name = |text: &String| {
        text.starts_with(|c: char| c.is_ascii_lowercase())
            && text.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
            && !RESERVED.contains(&text.as_str())
    };
    let letters = letters.chars().map(String::from).chain((1..).map(|n| format!("{}{n}", &letters[..1])));
    let mut name = |text: &String| {
        let free = letters.clone().find(|letter| !taken.contains(letter)).filter(|_| !is_name(text));
        taken.extend(free.clone());
        free.unwrap_or_else(|| text.clone())
    };
    texts.iter().map(&mut name).collect()
}

impl Formula<'_> {
    /// The lines that tell of its propagator, which is called `name`.
    pub fn show(&self, name: &str) -> String {
        let texts = [&self.variables[..], &self.data[..]].concat();
        let mut taken = texts.clone();
        let (variables, data) = (names(&self.variables, "xyzuvw", &mut taken), names(&self.data, "kmn", &mut taken));
        let all = [&variables[..], &data[..]].concat();
        let (call, mut printer) =
            (format!("{name}({})", all.join(", ")), Printer { variables, data, rules: Vec::new() });
        let negation = format!("!{call}");
        printer.add(std::slice::from_ref(&call), &self.rules);
        printer.add(std::slice::from_ref(&negation), &self.negation);
        let verdicts = [(&self.fails, negation), (&self.holds, call.clone())];
        for (test, verdict) in verdicts.into_iter().take(if self.link == Link::Iff { 2 } else { 1 }) {
            printer.rules.extend((test.constant() != Some(false)).then(|| (printer.premises(test), vec![verdict])));
        }
        let meanings = all.iter().zip(&texts).filter(|(name, text)| name != text);
        let meanings: Vec<_> = meanings.map(|(name, text)| format!("{name} is `{text}`")).collect();
        let mut lines = format!(
            "one propagator, `{call}`{}{}",
            if meanings.is_empty() { "" } else { ", where " },
            meanings.join(", ")
        );
        for (number, (premises, conclusions)) in (1..).zip(&printer.rules) {
            lines += &format!("\n        rule {name}_{number}: {} => {};", premises.join(", "), conclusions.join(", "));
        }
        lines
    }
}

impl Printer {
    fn add(&mut self, premises: &[String], rules: &[Rule]) {
        for rule in rules {
            let conclusions = match rule {
                Rule::When(test, rules) => {
                    self.add(&[premises, &self.premises(test)].concat(), rules);
                    continue;
                }
                Rule::Worth(_, rules) => {
                    self.add(premises, rules);
                    continue;
                }
                Rule::Entailed => continue,
                Rule::Fail => vec!["false".to_owned()],
                Rule::AtLeast { x, scale, bound } => {
                    vec![format!("{} >= {}", self.scaled(scale, *x), self.term(bound))]
                }
                Rule::AtMost { x, scale, bound } => vec![format!("{} <= {}", self.scaled(scale, *x), self.term(bound))],
                Rule::Remove(x, value) => vec![format!("{} != {}", self.variables[*x], self.term(value))],
                Rule::Exclude(x, from, to) => {
                    let x = &self.variables[*x];
                    vec![format!("{x} < {} || {x} > {}", self.term(from), self.term(to))]
                }
                Rule::Near(pair, distance) | Rule::At(pair, distance) => {
                    let Pair(x, y, constant) = pair;
                    let partners = |x: usize, y: usize, shift: Term| {
                        let ends = [shift.clone() - distance.clone(), shift + distance.clone()];
                        let (x, y, [lo, hi]) =
                            (&self.variables[x], &self.variables[y], ends.map(|end| self.factor(&end)));
                        match rule {
                            Rule::Near(..) => format!("{x} in dom({y}) + ({lo}..={hi})"),
                            _ => format!("{x} in union(dom({y}) + {lo}, dom({y}) + {hi})"),
                        }
                    };
                    vec![partners(*x, *y, -constant.clone()), partners(*y, *x, constant.clone())]
                }
            };
            match self.rules.iter_mut().find(|rule| rule.0 == premises) {
                Some(rule) => rule.1.extend(conclusions),
                None => self.rules.push((premises.to_vec(), conclusions)),
            }
        }
    }

    fn scaled(&self, scale: &Term, x: usize) -> String {
        let x = &self.variables[x];
        if scale.literal() == Some(1) { x.clone() } else { format!("{} * {x}", self.term(scale)) }
    }

    fn premises(&self, test: &Test) -> Vec<String> {
        match test {
            Test::All(tests) => tests.iter().flat_map(|test| self.premises(test)).collect(),
            _ => vec![self.test(test)],
        }
    }

    fn test(&self, test: &Test) -> String {
        let member = |test: &Test| match test {
            Test::Any(_) => format!("({})", self.test(test)),
            _ => self.test(test),
        };
        match test {
            Test::AtMost(excess) => match excess.clone().parts().1 {
                ..=-2 | 1 => self.comparison(excess.clone() - 1, "<", ">"),
                _ => self.comparison(excess.clone(), "<=", ">="),
            },
            Test::Zero(excess) => self.comparison(excess.clone(), "==", "=="),
            Test::NotZero(excess) => self.comparison(excess.clone(), "!=", "!="),
            Test::Fixed(x) => format!("lo({0}) == hi({0})", self.variables[*x]),
            Test::Sparse(x) => format!("{0} in [lo({0}), hi({0})]", self.variables[*x]),
            Test::Lacks(x, value) => format!("{} != {}", self.variables[*x], self.term(value)),
            Test::Misses(pair, distance) => format!("{} != {}", self.distance(pair), self.term(distance)),
            Test::All(tests) => tests.iter().map(member).collect::<Vec<_>>().join(" && "),
            Test::Any(tests) => tests.iter().map(|test| self.test(test)).collect::<Vec<_>>().join(" || "),
        }
    }

    /// `excess symbol 0`, with the negative terms on the other side.
    fn comparison(&self, excess: Term, symbol: &str, mirrored: &str) -> String {
        let (terms, _) = excess.clone().parts();
        let left = Term::Sum(terms.into_iter().filter(|term| term.0 > 0).collect(), 0);
        match left.clone() - excess {
            right if left.literal().is_some() => {
                let literal = Term::from(right.clone().parts().1);
                format!("{} {mirrored} {}", self.term(&(right - literal.clone())), self.term(&-literal))
            }
            right => format!("{} {symbol} {}", self.term(&left), self.term(&right)),
        }
    }

    fn distance(&self, Pair(x, y, constant): &Pair) -> String {
        let shift = if constant.literal() == Some(0) { String::new() } else { format!(" + {}", self.factor(constant)) };
        format!("abs({} - {}{shift})", self.variables[*x], self.variables[*y])
    }

    /// A term that any operator may stand beside.
    fn factor(&self, term: &Term) -> String {
        match term {
            Term::Sum(..) if term.literal().is_some_and(|literal| literal >= 0) => self.term(term),
            Term::Sum(..) | Term::Product(_) | Term::Remainder(_) | Term::If(..) => format!("({})", self.term(term)),
            _ => self.term(term),
        }
    }

    fn term(&self, term: &Term) -> String {
        let list = |terms: &[Term]| terms.iter().map(|term| self.term(term)).collect::<Vec<_>>().join(", ");
        match term {
            Term::Sum(terms, literal) => {
                let multiple = |(a, term): &(i128, Term)| match (a.unsigned_abs(), term) {
                    (1, Term::Product(_) | Term::Remainder(_)) => (*a < 0, self.term(term)),
                    (1, _) => (*a < 0, self.factor(term)),
                    (size, _) => (*a < 0, format!("{size} * {}", self.factor(term))),
                };
                let mut parts: Vec<_> = terms.iter().map(multiple).collect();
                parts.extend(
                    (*literal != 0 || parts.is_empty()).then(|| (*literal < 0, literal.unsigned_abs().to_string())),
                );
                let first = parts.iter().position(|part| !part.0).unwrap_or(0);
                parts[..=first].rotate_right(1);
                let sign = |at: usize, is_minus: bool| [["", "-"], [" + ", " - "]][at.min(1)][usize::from(is_minus)];
                parts.iter().enumerate().flat_map(|(at, (is_minus, text))| [sign(at, *is_minus), text]).collect()
            }
            Term::Datum(at) => self.data[*at].clone(),
            Term::Lo(x) | Term::Value(x) => format!("lo({})", self.variables[*x]),
            Term::Hi(x) => format!("hi({})", self.variables[*x]),
            Term::Max(terms) => format!("max({})", list(terms)),
            Term::Min(terms) => format!("min({})", list(terms)),
            Term::Product(terms) => format!("{} * {}", self.factor(&terms[0]), self.factor(&terms[1])),
            Term::Quotient(terms) => format!("floor({} / {})", self.factor(&terms[0]), self.factor(&terms[1])),
            Term::Remainder(terms) => format!("{} % {}", self.factor(&terms[0]), self.factor(&terms[1])),
            Term::Root(term) => format!("floor(sqrt({}))", self.term(term)),
            Term::If(test, terms) => {
                format!("if {} {{ {} }} else {{ {} }}", self.test(test), self.term(&terms[0]), self.term(&terms[1]))
            }
            Term::Gap(pair) => format!("lo({})", self.distance(pair)),
        }
    }
}
