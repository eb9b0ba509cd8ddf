//! The source text of a block.

use std::fmt::{Display, Formatter, Result};

use super::tree::*;

fn joined(items: impl IntoIterator<Item = impl Display>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

fn cfg(is_on: bool) -> &'static str {
    if is_on { "#[cfg(all())]" } else { "#[cfg(any())]" }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match (self.is_outer, self.is_raw) {
            (true, _) => write!(f, "${}", self.text),
            (false, true) => write!(f, "r#{}", self.text),
            (false, false) => write!(f, "{}", self.text),
        }
    }
}

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Loose,
    Logic,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Expr {
    fn level(&self) -> Level {
        match self {
            Self::Match(_, written) if written.spelling == Spelling::Matches => Level::Atom,
            Self::Block(_) | Self::If(..) | Self::Match(..) | Self::Range(..) | Self::Cast { .. } => Level::Loose,
            Self::Connective(..) => Level::Logic,
            Self::Infix(_, "+" | "-", _) => Level::Sum,
            Self::Infix(_, "*" | "/" | "%", _) => Level::Product,
            Self::Infix(..) | Self::Optional(_, "==" | "!=", _) | Self::Set(_, "==" | "!=" | "in", _) => {
                Level::Comparison
            }
            Self::Prefix(..) | Self::Constant(_, ..0) => Level::Prefix,
            _ => Level::Atom,
        }
    }

    /// In parentheses, unless it binds more tightly than `level`.
    fn above(&self, level: Level) -> String {
        if self.level() > level { self.to_string() } else { format!("({self})") }
    }

    /// Where a `{` may follow, or a statement begins.
    fn head(&self) -> String {
        if matches!(self, Self::Range(..)) { self.to_string() } else { self.above(Level::Loose) }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let receiver = |expr: &Self| expr.above(Level::Prefix);
        match self {
            Self::Constant(text, _) => f.write_str(text),
            Self::Input(text) => f.write_str(text),
            Self::Switch(switch) => write!(f, "d.on[{switch}]"),
            Self::Domain(domain, Type::Int) => write!(f, "d.numbers({domain})"),
            Self::Domain(domain, Type::Bool) => write!(f, "d.truths({domain})"),
            Self::Domain(domain, Type::Enum) => write!(f, "d.variants({domain}, [E::A, E::B, E::C])"),
            Self::Data(name) | Self::Variable(name) => name.fmt(f),
            Self::Length(name) => write!(f, "{name}.len()"),
            Self::Tick(mark, value) if matches!(**value, Self::Input("d.w" | "d.v" | "d.m")) => {
                write!(f, "d.tick({mark}, &{value})")
            }
            Self::Tick(mark, value) => write!(f, "d.tick({mark}, {value})"),
            Self::Next => f.write_str("it.next().unwrap()"),
            Self::Block(value) => write!(f, "{{ {} }}", value.head()),
            Self::Wrapping(_, a, operation, b) => write!(f, "{}.wrapping_{operation}({b})", receiver(a)),
            Self::Prefix(operator, operand) => write!(f, "{operator}{}", receiver(operand)),
            Self::Infix(a, "in", set) if set.head().ends_with("..") => {
                write!(f, "({} in {set})", a.above(Level::Comparison))
            }
            Self::Infix(a, "in", set) => write!(f, "{} in {}", a.above(Level::Comparison), set.head()),
            Self::Infix(a, operator, b) => {
                let level = self.level();
                let left = if a.level() == level && level > Level::Comparison { a.to_string() } else { a.above(level) };
                write!(f, "{left} {operator} {}", b.above(level))
            }
            Self::Connective(operator, operands) => {
                f.write_str(&joined(operands.iter().map(|part| part.above(Level::Logic)), &format!(" {operator} ")))
            }
            Self::Call(name, arguments) => match &arguments[..] {
                [Self::Generator(item, clauses)] => write!(f, "{name}({} {})", item.head(), joined(clauses, " ")),
                _ => write!(f, "{name}({})", joined(arguments, ", ")),
            },
            Self::Method(set, "contains", value) => write!(f, "{}.contains(&{})", receiver(set), receiver(&value[0])),
            Self::Method(first, name, arguments) => {
                write!(f, "{}.{name}({})", receiver(first), joined(arguments, ", "))
            }
            Self::Cast { operand, to, .. } => write!(f, "{} as {}", receiver(operand), to.name),
            Self::If(_, parts) => {
                write!(f, "if {} {{ {} }} else {{ {} }}", parts[0].head(), parts[1].head(), parts[2].head())
            }
            Self::Match(_, written) => written.write(f, Self::head, false),
            Self::Index(array, steps) => write!(f, "{}{}", receiver(array), joined(steps, "")),
            Self::Range(start, end, is_closed) => {
                let dots = if *is_closed { "..=" } else { ".." };
                write!(f, "{}{dots}{}", start.above(Level::Comparison), end.above(Level::Comparison))
            }
            Self::List(items) => write!(f, "[{}]", joined(items, ", ")),
            Self::Tuple(parts) => write!(f, "({})", joined(parts, ", ")),
            Self::Generator(item, clauses) => write!(f, "[{} {}]", item.head(), joined(clauses, " ")),
            Self::Chain(chain) => chain.fmt(f),
            Self::Optional(a, operator @ ("==" | "!="), b) | Self::Set(a, operator @ ("==" | "!="), b) => {
                write!(f, "{a} {operator} {}", b[0])
            }
            Self::Optional(first, name, arguments) => write!(f, "{first}.{name}({})", joined(arguments, ", ")),
            Self::Set(set, "in", value) => write!(f, "{} in {set}", value[0].above(Level::Comparison)),
            Self::Set(set, name, arguments) => {
                write!(f, "{set}.{name}({})", joined(arguments.iter().map(|it| format!("&{}", receiver(it))), ""))
            }
            Self::Decided(name @ ("cumulative" | "no_overlap_with_setups"), item, clauses) => {
                let last = if *name == "cumulative" { "2" } else { "[[1, 0], [0, 2]]" };
                write!(f, "{name}(({} {}), {last})", item.head(), joined(clauses, " "))
            }
            Self::Decided(name, item, clauses) => write!(f, "{name}({} {})", item.head(), joined(clauses, " ")),
            Self::Apply(number, arguments) => write!(f, "closure{number}({})", joined(arguments, ", ")),
            Self::Penalty => f.write_str("penalty()"),
        }
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::At(index) => write!(f, "[{index}]"),
            Self::Key(key) => write!(f, "[&{}]", key.above(Level::Prefix)),
            Self::From(start) => write!(f, "[{}..]", start.above(Level::Comparison)),
            Self::Field(name, _) => write!(f, ".{name}"),
        }
    }
}

impl Display for Clause {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::For(pattern, items) | Self::Member(pattern, items) => write!(f, "for {pattern} in {}", items.head()),
            Self::If(condition) => write!(f, "if {}", condition.head()),
            Self::IfLet(pattern, value) => write!(f, "if let {pattern} = {}", value.above(Level::Logic)),
        }
    }
}

impl Display for Chain {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Self { source, pattern, filters, item, fold } = self;
        f.write_str(&source.above(Level::Prefix))?;
        filters.iter().try_for_each(|filter| write!(f, ".filter(|&{pattern}| {filter})"))?;
        let map = if matches!(item, Some(Expr::List(_))) { "flat_map" } else { "map" };
        match (item, *fold) {
            (None, _) => write!(f, ".{fold}()"),
            (Some(item), "all" | "any") => write!(f, ".{fold}(|{pattern}| {item})"),
            (Some(item), "sum") => write!(f, ".{map}(|{pattern}| {item}).sum::<i64>()"),
            (Some(item), _) => write!(f, ".{map}(|{pattern}| {item}).{fold}().unwrap()"),
        }
    }
}

impl<Body> Match<Body> {
    fn write(&self, f: &mut Formatter<'_>, body: impl Fn(&Body) -> String, is_statement: bool) -> Result {
        let Self { spelling, subject, arms } = self;
        let test = |arm: &Arm<Body>| match &arm.guard {
            Some(guard) => format!("{} if {}", arm.pattern, guard.head()),
            None => arm.pattern.to_string(),
        };
        match spelling {
            Spelling::Matches => write!(f, "matches!({subject}, {})", test(&arms[0])),
            Spelling::IfLet => {
                let (then, otherwise) = (body(&arms[0].body), body(&arms[1].body));
                write!(
                    f,
                    "if let {} = {} {{ {then} }} else {{ {otherwise} }}",
                    arms[0].pattern,
                    subject.above(Level::Logic)
                )
            }
            Spelling::Match => {
                let (open, close) = if is_statement { ("{ ", " }") } else { ("", "") };
                let arms = arms.iter().map(|arm| format!("{} => {open}{}{close}", test(arm), body(&arm.body)));
                write!(f, "match {} {{ {} }}", subject.head(), joined(arms, ", "))
            }
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Wild => f.write_str("_"),
            Self::Bind(name, None) => name.fmt(f),
            Self::Bind(name, Some(inner)) if matches!(**inner, Self::Or(_)) => write!(f, "{name} @ ({inner})"),
            Self::Bind(name, Some(inner)) => write!(f, "{name} @ {inner}"),
            Self::Values(text, ..) => f.write_str(text),
            Self::Typed(_, inner) => inner.fmt(f),
            Self::Or(cases) => f.write_str(&joined(cases, " | ")),
            Self::Tuple(parts) => write!(f, "({})", joined(parts, ", ")),
            Self::Option(Some(inner)) | Self::Optional(Some(inner)) => write!(f, "Some({inner})"),
            Self::Option(None) | Self::Optional(None) => f.write_str("None"),
        }
    }
}

/// The type of a `var`. The first length is the outermost.
fn array(element: Element, lengths: &[Expr]) -> String {
    let element = match element {
        Element::Int(int) => int.name,
        Element::Bool => "bool",
        Element::Enum => "E",
        Element::Optional => "Option<i8>",
        Element::Set => "BTreeSet<u8>",
        Element::Part => "Piece",
    };
    lengths.iter().rev().fold(element.to_owned(), |inner, length| format!("[{inner}; {length}]"))
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let body = |statements: &Vec<Self>| joined(statements, " ");
        match self {
            Self::Declare { names, element, layout, lengths, domain } => {
                let (names, whole, item) = (joined(names, ", "), array(*element, lengths), array(*element, &[]));
                let Some(domain) = domain else { return write!(f, "var {names}: {whole};") };
                match (layout, element) {
                    (_, Element::Part) => write!(f, "var {names}: [{item}({domain}); {}];", lengths[0]),
                    (Layout::Rectangle, _) => write!(f, "var {names}: {whole} in {domain};"),
                    (Layout::Each, _) => write!(f, "var {names}: {whole} in {domain} for _ in 0..{};", lengths[0]),
                    (Layout::Ragged, _) => {
                        write!(f, "var {names}: [[{item}; n] for n in [{}]] in {domain};", joined(lengths, ", "))
                    }
                    (Layout::Keyed, _) => write!(
                        f,
                        "var {names}: BTreeMap<usize, {item}> in (key, {domain}) for key in 0..{};",
                        lengths[0]
                    ),
                }
            }
            Self::Define { name, element, lengths, value } => {
                write!(f, "var {name}: {} = {value};", array(*element, lengths))
            }
            Self::Constraint(None, expr) => write!(f, "{};", expr.head()),
            Self::Constraint(Some(word), expr) => write!(f, "#[propagate({word})] {};", expr.head()),
            Self::Let(pattern, None, value) => write!(f, "let {pattern} = {value};"),
            Self::Let(pattern, Some(ty), value) => write!(f, "let {pattern}: {ty} = {value};"),
            Self::For(pattern, items, inner) | Self::ForMembers(pattern, items, inner) => {
                write!(f, "for {pattern} in {} {{ {} }}", items.head(), body(inner))
            }
            Self::If(condition, then, otherwise) => {
                write!(f, "if {} {{ {} }}", condition.head(), body(then))?;
                if otherwise.is_empty() { Ok(()) } else { write!(f, " else {{ {} }}", body(otherwise)) }
            }
            Self::Match(written) => written.write(f, body, true),
            Self::Group(inner) => write!(f, "{{ {} }}", body(inner)),
            Self::Break => f.write_str("break;"),
            Self::Continue => f.write_str("continue;"),
            Self::Cfg(is_on, inner) => write!(f, "{} {inner}", cfg(*is_on)),
            Self::Objective { maximize, value } => {
                write!(f, "{} {value};", if *maximize { "maximize" } else { "minimize" })
            }
            Self::Search(list, strategy) => write!(f, "search {list} by {strategy};"),
            Self::Closure(number, [variable, data], value) => {
                write!(f, "let closure{number} = |{variable}, {data}: i32| {};", value.head())
            }
            Self::Soft(None, inner) => write!(f, "#[soft] {inner}"),
            Self::Soft(Some(weight), inner) => write!(f, "#[soft({weight})] {inner}"),
            Self::Labelled(value, inner) => write!(f, "#[label(\"at {{}}\", {value})] {inner}"),
        }
    }
}

impl Display for Constraint {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let parameters = self.parameters.iter().map(|(name, ty, is_list)| match (ty, is_list) {
            (_, true) => format!("{name}: [int]"),
            (Type::Int, _) if matches!(self.body, Body::Relation(_)) => format!("{name}: {COLUMN:?}"),
            (Type::Int, _) => name.to_string(),
            (Type::Bool, _) => format!("{name}: bool"),
            (Type::Enum, _) => format!("{name}: E"),
        });
        let (attribute, name, parameters) =
            (self.cfg.map(cfg).unwrap_or_default(), &self.name, joined(parameters, ", "));
        match &self.body {
            Body::Constraint(body) => write!(f, "{attribute} constraint {name}({parameters}) = {body};"),
            Body::Relation(body) => write!(f, "{attribute} relation {name}({parameters}) = {body};"),
            Body::Function(body) => write!(f, "{attribute} function {name}({parameters}) = {};", body.head()),
            Body::Statements(body) => write!(
                f,
                "{attribute} constraint {name}({parameters}, d: &Data, items: &[Item<E>]) {{ let (e, f) = (VARIANTS[d.e], VARIANTS[d.f]); {} }}",
                joined(body, " ")
            ),
        }
    }
}

impl Display for Block {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if !self.outer_names.is_empty() {
            let parameters = joined(self.outer_names.iter().map(|name| format!("${name}:ident")), " ");
            writeln!(f, "macro_rules! block {{ ({parameters}) => {{")?;
        }
        let variants = VARIANTS.iter().zip(self.discriminants).map(|(name, value)| format!("{name} = {value}"));
        let attribute = if self.has_twin_enum { cfg(true) } else { "" };
        let item = format!("{attribute} enum E {{ {} }}", joined(variants, ", "));
        if self.has_derived_enum {
            writeln!(
                f,
                "#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Eq, Ord, csp_runtime::Finite)] {item}\ncsp_runtime::csp! {{"
            )?;
        } else {
            writeln!(f, "csp_runtime::csp! {{\n{item}")?;
        }
        if self.has_twin_enum {
            writeln!(f, "{} enum E {{ C, B, A }}", cfg(false))?;
        }
        writeln!(f, "{PIECE}")?;
        writeln!(f, "{}", joined(&self.constraints, "\n"))?;
        if self.has_foreign_items {
            writeln!(f, "}}\ncsp_runtime::csp! {{")?;
        }
        writeln!(f, "model Model(d: &Data, e: E, f: E, items: &[Item<E>]) {{")?;
        if self.has_iterator {
            writeln!(f, "let mut it = d.stream();")?;
        }
        writeln!(f, "{} const THREE: i8 = 0; {} const THREE: i8 = 3;", cfg(false), cfg(true))?;
        writeln!(f, "{}\n}}\n}}", joined(&self.statements, "\n"))?;
        if self.outer_names.is_empty() { Ok(()) } else { writeln!(f, "}} }}\nblock!({});", self.outer_names.join(" ")) }
    }
}
