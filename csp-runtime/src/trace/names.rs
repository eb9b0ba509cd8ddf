//! Variables and facts in the user's own words.

use std::collections::HashMap;

use super::{Values, Variable};
use crate::constraints::linear::propagator::Relation;
use crate::engine::{Gloss, Network};
use crate::model::tape::{Origin, Tape, Value, ValueType};
use crate::store::{Alarm, Atom, Claim, IntSet, Op, Var, VarId};

/// The most characters in the name of a subexpression, and the most ranges that a fact lists.
const LONGEST_NAME: usize = 72;
const MOST_RUNS: usize = 16;

/// How a variable of the store is spoken of.
#[derive(Clone)]
struct Name {
    text: String,
    /// The view of the variable that has the name.
    view: Var,
    value_type: ValueType,
    /// If it is optional, the number that stands for `None`.
    none: Option<i64>,
    /// The view's values at the start.
    domain: IntSet,
    /// For a Boolean subexpression, the text of its negation.
    denial: Option<String>,
    /// Whether it needs parentheses inside another expression.
    is_compound: bool,
}

pub(super) struct Names {
    names: Vec<Name>,
    pub variables: Vec<Variable>,
    /// For each variable of the store, the positions in `variables` of its views.
    views: Vec<Vec<(usize, Var)>>,
}

impl Names {
    /// `None` if the alarm rings first.
    #[inline]
    pub fn new(tape: &Tape, network: &Network, alarm: &Alarm) -> Option<Self> {
        let glosses = &network.glossary.variables;
        let mut this = Self { names: Vec::new(), variables: Vec::new(), views: vec![Vec::new(); glosses.len()] };
        let mut declared_names = HashMap::new();
        for ((declared, position), &x) in tape.outputs().zip(&network.outputs) {
            if alarm.has_rung() {
                return None;
            }
            let domain = declared.domain_at(position).cloned().unwrap_or_else(|| initial(network, x));
            let name = Name::new(declared.name_at(position), x, declared.value_type, domain);
            let name = Name { none: declared.none_at(position), ..name };
            this.add(&name, true);
            declared_names.entry(x.id()).or_insert(name);
        }
        let origins = tape.origins(glosses.iter().map(|entry| entry.0));
        let mut uses = HashMap::new();
        for (x, (instance, gloss)) in (0..).map(VarId).zip(glosses) {
            if alarm.has_rung() {
                return None;
            }
            let name = match (declared_names.remove(&x).filter(|_| x != VarId::ZERO), network.declared[x.index()]) {
                (Some(name), _) => name,
                (None, (lo, hi)) if lo == hi => Name::new(lo.to_string(), x.into(), i64::TYPE, IntSet::range(lo, hi)),
                (None, _) => {
                    let origin = origins.binary_search_by_key(instance, |entry| entry.0).ok().map(|at| &origins[at].1);
                    let mut name = this.auxiliary(network, x, gloss, origin);
                    // Generators and shortening can give different expressions one text.
                    let count = uses.entry(name.text.clone()).and_modify(|count| *count += 1).or_insert(1);
                    if *count > 1 {
                        name.number(*count);
                    }
                    this.add(&name, false);
                    name
                }
            };
            this.names.push(name);
        }
        Some(this)
    }

    #[inline]
    fn add(&mut self, name: &Name, is_declared: bool) {
        self.views[name.view.id().index()].push((self.variables.len(), name.view));
        let (domain, labels) = (Values(name.domain.clone()), name.value_type.labels);
        self.variables.push(Variable { name: name.text.clone(), is_declared, domain, labels, none: name.none });
    }

    /// Names `x` after its operands, which were all made before it.
    #[inline]
    fn auxiliary(&self, network: &Network, x: VarId, gloss: &Gloss, origin: Option<&Origin>) -> Name {
        let integer = |text: String, view, is_compound| Name {
            is_compound,
            ..Name::new(shortened(text), view, i64::TYPE, initial(network, view))
        };
        let boolean = |text, denial, view| Name {
            value_type: bool::TYPE,
            denial: Some(shortened(denial)),
            ..integer(text, view, true)
        };
        match gloss {
            Gloss::Unnamed => {
                let text = origin
                    .map_or_else(|| "auxiliary".to_owned(), |origin| format!("auxiliary of line {}", origin.line));
                integer(text, x.into(), true)
            }
            Gloss::Sum(terms, constant) => {
                let (terms, constant) = self.over_names(terms, *constant);
                integer(sum(terms, constant), x.into(), true)
            }
            Gloss::Comparison(terms, constant, relation) => {
                let [text, denial] = self.comparison(terms, *constant, *relation);
                boolean(text, denial, x.into())
            }
            Gloss::Any(atoms) => {
                let part = |atom: Atom| {
                    let text = self.atom(atom);
                    if text.contains("||") { format!("({text})") } else { text }
                };
                let text: Vec<_> = atoms.iter().take(LONGEST_NAME).map(|&atom| part(atom)).collect();
                let denial: Vec<_> = atoms.iter().take(LONGEST_NAME).map(|&atom| part(!atom)).collect();
                boolean(text.join(" || "), denial.join(" && "), x.into())
            }
            Gloss::Integer(view, text) => integer(instantiated(text, origin), *view, !text.ends_with([')', ']'])),
            Gloss::Boolean(truth, text) => {
                let text = instantiated(text, origin);
                let view = if truth.accepts(1) { x.into() } else { (-Var::from(x)).plus(1).unwrap_or(x.into()) };
                boolean(text.clone(), format!("!({text})"), view)
            }
        }
    }

    /// An atom as a part of a name, spelled out even if a hole in the first domain decides it.
    #[inline]
    fn atom(&self, atom: Atom) -> String {
        let Name { text, view, value_type, .. } = &self.names[atom.var.index()];
        match (self.fact(atom.var, &atom.accepted()), atom.op) {
            (fact, Op::Eq | Op::Ne) if fact == "true" || fact == "false" => {
                format!("{text} {} {}", atom.op.symbol(), value_type.show(view.outer(atom.value).into()))
            }
            (fact, _) => fact,
        }
    }

    /// A weighted sum of the store's variables, as one of the views that have names.
    #[inline]
    fn over_names(&self, terms: &[(i128, VarId)], mut constant: i128) -> (Vec<(i128, String)>, i128) {
        let term = |&(a, x): &(i128, VarId)| {
            let Name { text, view, is_compound, .. } = &self.names[x.index()];
            let a = if view.is_negated() { -a } else { a };
            constant = constant.saturating_sub(a.saturating_mul(view.offset().into()));
            (a, if *is_compound { format!("({text})") } else { text.clone() })
        };
        (terms.iter().map(term).collect(), constant)
    }

    /// `sum relation 0` and its negation, with no negative term on either side.
    #[inline]
    fn comparison(&self, terms: &[(i128, VarId)], constant: i128, relation: Relation) -> [String; 2] {
        let (terms, constant) = self.over_names(terms, constant);
        let (left, mut right): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| term.0 > 0);
        right.iter_mut().for_each(|term| term.0 = -term.0);
        let (symbols, constant) = match relation {
            Relation::AtMost if constant == 1 => (["<", ">="], 0),
            Relation::AtMost => (["<=", ">"], constant),
            Relation::Equal => (["==", "!="], constant),
            Relation::NotEqual => (["!=", "=="], constant),
        };
        let on_the_left = left.is_empty() || constant > 0 && !right.is_empty();
        let (left, right) =
            if on_the_left { (sum(left, constant), sum(right, 0)) } else { (sum(left, 0), sum(right, -constant)) };
        symbols.map(|symbol| format!("{left} {symbol} {right}"))
    }

    /// `values` of `x`, as values of each of the trace's variables that is a view of it.
    #[inline]
    pub fn seen<'a>(&'a self, x: VarId, values: &'a IntSet) -> impl Iterator<Item = (usize, Values)> + 'a {
        self.views[x.index()].iter().map(|&(variable, view)| (variable, Values(values.map(|value| view.outer(value)))))
    }

    /// The fact that `x` is in `allowed`, as briefly as its first domain lets one say it.
    #[inline]
    pub fn fact(&self, x: VarId, allowed: &IntSet) -> String {
        let Name { text, view, value_type, domain, denial, .. } = &self.names[x.index()];
        let Some((least, greatest)) = domain.bounds() else { return "false".to_owned() };
        let is_range = value_type.labels.is_empty() && allowed.runs().len() == 1;
        let (from, to) = (view.inner(least), view.inner(greatest));
        let allowed = allowed.intersection(&IntSet::range(from.min(to), from.max(to))).map(|value| view.outer(value));
        let (kept, gone) = (domain.intersection(&allowed), domain.intersection(&allowed.complement()));
        if let Some(none) = self.names[x.index()].none.filter(|_| !kept.is_empty() && !gone.is_empty()) {
            return optional_fact(text, *value_type, none, (&kept, &gone));
        }
        let show = |value: i64| value_type.show(value.into());
        let is_integer = value_type.labels.is_empty();
        match (kept.runs(), gone.runs(), allowed.runs()) {
            ([], ..) => "false".to_owned(),
            (_, [], _) => "true".to_owned(),
            (&[(0, 0)], ..) if value_type.name == "bool" => denial.clone().unwrap_or_else(|| format!("!{text}")),
            _ if value_type.name == "bool" => text.clone(),
            (&[(lo, hi)], ..) if lo == hi => format!("{text} == {}", show(lo)),
            (_, &[(lo, hi)], _) if lo == hi && !is_range => format!("{text} != {}", show(lo)),
            (.., &[(lo, hi)]) if is_integer && hi == greatest => format!("{text} >= {lo}"),
            (.., &[(lo, hi)]) if is_integer && lo == least => format!("{text} <= {hi}"),
            (.., &[(lo, hi)]) if is_integer => format!("{text} in {lo}..={hi}"),
            _ if is_integer && gone.len() < kept.len() => format!("{text} not in {}", listed(*value_type, &gone)),
            _ => format!("{text} in {}", listed(*value_type, &kept)),
        }
    }

    /// A constraint that a rule matched or derived.
    #[inline]
    pub fn claim(&self, claim: &Claim) -> String {
        let argument = |x: Var| {
            let term = [(if x.is_negated() { -1 } else { 1 }, x.id())];
            let (terms, constant) = self.over_names(if x.id() == VarId::ZERO { &[] } else { &term }, x.offset().into());
            sum(terms, constant)
        };
        let mut pieces = claim.form.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
            let x = piece[..piece.len() - rest.len()].parse().ok().and_then(|n: usize| claim.arguments.get(n));
            let shown = x.map_or_else(String::new, |&x| argument(x));
            let binds_tighter = ["- ", "* ", "/ ", "% "].iter().any(|symbol| text.ends_with(symbol))
                || [" *", " /", " %"].iter().any(|symbol| rest.starts_with(symbol));
            text += &if binds_tighter && shown.contains(' ') { format!("({shown}){rest}") } else { shown + rest };
        }
        text
    }
}

impl Name {
    #[inline]
    fn new(text: String, view: Var, value_type: ValueType, domain: IntSet) -> Self {
        Self { text, view, value_type, domain, none: None, denial: None, is_compound: false }
    }

    /// Tells it from earlier variables with the same text.
    #[inline]
    fn number(&mut self, count: usize) {
        let is_compound = std::mem::take(&mut self.is_compound);
        for text in [Some(&mut self.text), self.denial.as_mut()].into_iter().flatten() {
            *text = if is_compound { format!("({text})#{count}") } else { format!("{text}#{count}") };
        }
    }
}

#[inline]
fn initial(network: &Network, x: Var) -> IntSet {
    network.initial.domain(x.id()).map(|value| x.outer(value))
}

#[inline]
fn sum(terms: Vec<(i128, String)>, constant: i128) -> String {
    let constant = (constant != 0 || terms.is_empty()).then(|| (constant < 0, constant.unsigned_abs().to_string()));
    let scaled = |(a, name): (i128, String)| (a < 0, if a.abs() == 1 { name } else { format!("{} * {name}", a.abs()) });
    let mut text = String::new();
    for (index, (is_negative, part)) in terms.into_iter().map(scaled).chain(constant).enumerate() {
        text += [["", "-"], [" + ", " - "]][index.min(1)][usize::from(is_negative)];
        text += &part;
    }
    text
}

/// A set, or the start of a long one.
#[inline]
/// That an optional variable has one of the values `kept`, and so none of those that are `gone`.
fn optional_fact(text: &str, value_type: ValueType, none: i64, (kept, gone): (&IntSet, &IntSet)) -> String {
    let show = |value: i64| value_type.show_maybe((value != none).then_some(value.into()), true);
    match (kept.runs(), gone.runs()) {
        (&[(lo, hi)], _) if lo == hi => format!("{text} == {}", show(lo)),
        (_, &[(lo, hi)]) if lo == hi => format!("{text} != {}", show(lo)),
        _ if kept.contains(none) => format!("{text} not in Some({})", listed(value_type, gone)),
        _ => format!("{text} in Some({})", listed(value_type, kept)),
    }
}

fn listed(value_type: ValueType, set: &IntSet) -> String {
    let text = value_type.show_set(&IntSet::from_runs(set.runs().iter().copied().take(MOST_RUNS)));
    if set.runs().len() > MOST_RUNS { text.replace('}', ", ..}") } else { text }
}

#[inline]
fn shortened(mut text: String) -> String {
    if let Some((cut, _)) = text.char_indices().nth(LONGEST_NAME) {
        text.truncate(cut);
        text += " ..";
    }
    text
}

/// Source text, with the numbers that the loops around it have reached in place of their names.
#[inline]
fn instantiated(text: &str, origin: Option<&Origin>) -> String {
    let loop_values = origin.map_or(&[][..], |origin| &origin.loop_values);
    let is_boundary = |c: char| !c.is_alphanumeric() && c != '_';
    let mut result = String::new();
    for piece in text.split_inclusive(is_boundary) {
        let word = piece.trim_end_matches(is_boundary);
        let is_field = result.ends_with('.') && !result.ends_with("..");
        let is_rebound = || text.contains(&format!("for {word} "));
        let value = loop_values.iter().rfind(|entry| entry.0 == word).map(|entry| entry.1.as_str());
        result += value.filter(|value| value.parse::<i128>().is_ok() && !is_field && !is_rebound()).unwrap_or(word);
        result += &piece[word.len()..];
    }
    result
}
