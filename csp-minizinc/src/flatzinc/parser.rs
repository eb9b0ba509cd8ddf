//! From tokens to a [`File`], in one pass.

use std::collections::HashMap;

use super::lexer::{Lexer, Token};
use super::{Call, Error, File, Goal, Output, Set, Term, Value, Variable};

/// How deep annotations may nest. It keeps the recursion within the stack.
const DEEPEST: usize = 100;
/// The most variables that arrays without a value may declare, so that a short file cannot fill the memory.
const MOST_UNLISTED: usize = 1 << 22;

type Result<T> = std::result::Result<T, Error>;

pub fn parse(text: &str) -> Result<File<'_>> {
    let mut lexer = Lexer::new(text);
    let file = File {
        variables: Vec::new(),
        constraints: Vec::new(),
        outputs: Vec::new(),
        goal: Goal::Satisfy,
        search: Vec::new(),
        solve_line: 0,
    };
    Parser { token: lexer.next()?, lexer, names: HashMap::new(), unlisted: 0, file }.items()
}

/// The type of a declaration, or of an array's items.
enum Type {
    Bool,
    Int(Option<Set>),
    Float,
    Set,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    names: HashMap<&'a str, Value<'a>>,
    unlisted: usize,
    file: File<'a>,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<()> {
        self.token = self.lexer.next()?;
        Ok(())
    }

    fn error<T>(&self, message: impl Into<String>) -> Result<T> {
        Err(Error::new(self.lexer.line, message))
    }

    fn expected<T>(&self, what: impl std::fmt::Display) -> Result<T> {
        self.error(format!("expected {what}, found {}", self.token))
    }

    fn take(&mut self, token: Token<'_>) -> Result<bool> {
        let is_next = self.token == token;
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    fn expect(&mut self, token: Token<'_>) -> Result<()> {
        if self.take(token)? { Ok(()) } else { self.expected(token) }
    }

    fn word(&mut self) -> Result<&'a str> {
        let Token::Word(word) = self.token else { return self.expected("a name") };
        self.advance().map(|()| word)
    }

    fn int(&mut self) -> Result<i64> {
        let Token::Int(value) = self.token else { return self.expected("an integer") };
        self.advance().map(|()| value)
    }

    fn items(mut self) -> Result<File<'a>> {
        loop {
            let line = self.lexer.line;
            match self.token {
                Token::Word("predicate") => {
                    while !matches!(self.token, Token::Sign(b';') | Token::End) {
                        self.advance()?;
                    }
                }
                Token::Word("constraint") => self.constraint(line)?,
                Token::Word("solve") => return self.solve(line),
                Token::End => return self.error("the file ends without a solve item"),
                _ => self.declaration(line)?,
            }
            self.expect(Token::Sign(b';'))?;
        }
    }

    fn constraint(&mut self, line: usize) -> Result<()> {
        self.advance()?;
        let name = self.word()?;
        self.expect(Token::Sign(b'('))?;
        let arguments = self.values(b')', None)?;
        let annotations = self.annotations()?;
        self.file.constraints.push(Call { name, arguments, annotations, line });
        Ok(())
    }

    fn solve(mut self, line: usize) -> Result<File<'a>> {
        self.advance()?;
        (self.file.search, self.file.solve_line) = (self.annotations()?, line);
        let goal: Option<fn(Term) -> Goal> = match self.token {
            Token::Word("satisfy") => None,
            Token::Word("minimize") => Some(Goal::Minimize),
            Token::Word("maximize") => Some(Goal::Maximize),
            _ => return self.expected("`satisfy`, `minimize` or `maximize`"),
        };
        self.advance()?;
        if let Some(goal) = goal {
            let Value::Term(objective) = self.value(None)? else { return self.error("the objective is no integer") };
            self.file.goal = goal(objective);
        }
        self.expect(Token::Sign(b';'))?;
        self.expect(Token::End)?;
        Ok(self.file)
    }

    fn declaration(&mut self, line: usize) -> Result<()> {
        let length = if self.take(Token::Word("array"))? { Some(self.length()?) } else { None };
        let is_variable = self.take(Token::Word("var"))?;
        let kind = self.kind()?;
        self.expect(Token::Sign(b':'))?;
        let name = self.word()?;
        let annotations = self.annotations()?;
        let fail = |problem: &str| Err(Error::new(line, format!("`{name}` {problem}")));
        let value = if self.take(Token::Sign(b'='))? {
            let value = self.value(None)?;
            if !fits(&value, &kind, length) {
                return fail("has a value of another type or length");
            }
            self.restrict(&value, &kind, line);
            value
        } else {
            let domain = match &kind {
                _ if !is_variable => return fail("is a parameter without a value"),
                Type::Float => return fail("is a float variable, and csp has only integers and Booleans"),
                Type::Set => return fail("is a set variable: flatten with `--solver csp`, which makes it Booleans"),
                Type::Bool => Some(Set::BOOLEAN),
                Type::Int(domain) => domain.clone(),
            };
            self.unlisted = self.unlisted.saturating_add(length.unwrap_or(0));
            if self.unlisted > MOST_UNLISTED {
                return fail("is too long for an array that does not list its variables");
            }
            let is_introduced = annotations.iter().any(|note| matches!(note, Value::Call("var_is_introduced", _)));
            let mut declare = || {
                self.file.variables.push(Variable { name, domain: domain.clone(), is_introduced, line });
                Term::Variable(self.file.variables.len() - 1)
            };
            match length {
                Some(length) => Value::Terms((0..length).map(|_| declare()).collect()),
                None => Value::Term(declare()),
            }
        };
        for annotation in &annotations {
            let dimensions = match (annotation, length) {
                (Value::Call("output_var", _), None) => Some(Vec::new()),
                (Value::Call("output_array", arguments), Some(length)) => dimensions(arguments, length),
                (Value::Call("output_var" | "output_array", _), _) => None,
                _ => continue,
            };
            let Some(dimensions) = dimensions else { return fail("has an output annotation of another shape") };
            let is_bool = matches!(kind, Type::Bool);
            self.file.outputs.push(Output { name, value: value.clone(), is_bool, dimensions });
            break;
        }
        if self.names.insert(name, value).is_some() { fail("is declared twice") } else { Ok(()) }
    }

    /// Keeps the terms of an alias or an array within the domain that it declares.
    fn restrict(&mut self, value: &Value<'a>, kind: &Type, line: usize) {
        let domain = match kind {
            Type::Bool => &Set::BOOLEAN,
            Type::Int(Some(domain)) => domain,
            _ => return,
        };
        for &term in value.terms() {
            match term {
                Term::Variable(x) => {
                    let own = &mut self.file.variables[x].domain;
                    *own = Some(own.as_ref().map_or_else(|| domain.clone(), |own| own.intersection(domain)));
                }
                Term::Constant(value) if domain.contains(value) => {}
                Term::Constant(_) => {
                    let arguments = vec![Value::Term(term), Value::Set(domain.clone())];
                    self.file.constraints.push(Call { name: "set_in", arguments, annotations: Vec::new(), line });
                }
            }
        }
    }

    /// Reads `[1..n] of`.
    fn length(&mut self) -> Result<usize> {
        [Token::Sign(b'['), Token::Int(1), Token::DotDot].into_iter().try_for_each(|token| self.expect(token))?;
        let length = usize::try_from(self.int()?.max(0)).unwrap_or(usize::MAX);
        self.expect(Token::Sign(b']'))?;
        self.expect(Token::Word("of")).map(|()| length)
    }

    fn kind(&mut self) -> Result<Type> {
        let is_set = self.take(Token::Word("set"))?;
        if is_set {
            self.expect(Token::Word("of"))?;
        }
        let kind = match self.token {
            Token::Word("bool") => self.advance().map(|()| Type::Bool)?,
            Token::Word("int") => self.advance().map(|()| Type::Int(None))?,
            Token::Word("float") => self.advance().map(|()| Type::Float)?,
            Token::Int(_) | Token::Float(_) | Token::Sign(b'{') => match self.value(None)? {
                Value::Set(domain) => Type::Int(Some(domain)),
                Value::Other => Type::Float,
                _ => return self.expected(Token::DotDot),
            },
            _ => return self.expected("a type"),
        };
        Ok(if is_set { Type::Set } else { kind })
    }

    fn annotations(&mut self) -> Result<Vec<Value<'a>>> {
        let mut annotations = Vec::new();
        while self.take(Token::ColonColon)? {
            // A variable may have the name of an annotation, so the outermost is not looked up.
            let name = self.word()?;
            let annotation = self.annotation(name, 0)?;
            annotations.reserve_exact(1);
            annotations.push(annotation);
        }
        Ok(annotations)
    }

    fn annotation(&mut self, name: &'a str, depth: usize) -> Result<Value<'a>> {
        let arguments = if self.take(Token::Sign(b'('))? { self.values(b')', Some(depth + 1))? } else { Vec::new() };
        Ok(Value::Call(name, arguments))
    }

    /// Reads items with commas between them, and the sign that closes them.
    fn separated(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while !self.take(Token::Sign(close))? {
            item(self)?;
            if self.token != Token::Sign(close) && !self.take(Token::Sign(b','))? {
                return self.expected(format_args!("`,` or {}", Token::Sign(close)));
            }
        }
        Ok(())
    }

    fn values(&mut self, close: u8, depth: Option<usize>) -> Result<Vec<Value<'a>>> {
        let mut values = Vec::new();
        self.separated(close, |parser| parser.value(depth).map(|value| values.push(value)))?;
        Ok(values)
    }

    /// `depth` is how deep the value lies in an annotation, if it is in one.
    fn value(&mut self, depth: Option<usize>) -> Result<Value<'a>> {
        let (token, line) = (self.token, self.lexer.line);
        if depth.is_some_and(|depth| depth > DEEPEST) {
            return self.error(format!("an annotation nests more than {DEEPEST} deep"));
        }
        if matches!(token, Token::DotDot | Token::ColonColon | Token::End)
            || matches!(token, Token::Sign(sign) if sign != b'[' && sign != b'{')
        {
            return self.expected("a value");
        }
        self.advance()?;
        Ok(match token {
            Token::Int(_) | Token::Float(_) if self.take(Token::DotDot)? => {
                let range = match (token, self.token) {
                    (Token::Int(lo), Token::Int(hi)) => Value::Set(Set::Range(lo, hi)),
                    (_, Token::Int(_) | Token::Float(_)) => Value::Other,
                    _ => return self.expected("a number"),
                };
                self.advance().map(|()| range)?
            }
            Token::Int(value) => Value::Term(Term::Constant(value)),
            Token::Float(value) => Value::Float(value),
            Token::Word(word @ ("true" | "false")) => Value::Term(Term::Constant((word == "true").into())),
            Token::Word(name) => match (self.names.get(name).filter(|_| self.token != Token::Sign(b'(')), depth) {
                (Some(value), _) if self.token == Token::Sign(b'[') => self.item(name, &value.clone())?,
                (Some(value), _) => value.clone(),
                (None, Some(depth)) => self.annotation(name, depth)?,
                (None, None) => return Err(Error::new(line, format!("`{name}` is not declared"))),
            },
            Token::Sign(b'[') => self.array(depth)?,
            Token::Sign(_) => self.set()?,
            _ => Value::Other,
        })
    }

    /// Reads `[3]` after an array's name, which the first versions of FlatZinc allowed.
    fn item(&mut self, name: &str, array: &Value<'a>) -> Result<Value<'a>> {
        self.advance()?;
        let index = self.int()?;
        let item = usize::try_from(index).ok().and_then(|index| match array {
            Value::Terms(terms) => terms.get(index.checked_sub(1)?).copied().map(Value::Term),
            Value::List(values) => values.get(index.checked_sub(1)?).cloned(),
            _ => None,
        });
        let Some(item) = item else { return self.error(format!("`{name}` has no item {index}")) };
        self.expect(Token::Sign(b']')).map(|()| item)
    }

    fn array(&mut self, depth: Option<usize>) -> Result<Value<'a>> {
        let (mut terms, mut others) = (Vec::new(), Vec::new());
        self.separated(b']', |parser| {
            if depth.is_none() && parser.token == Token::Sign(b'[') {
                return parser.error("an array cannot hold an array");
            }
            match parser.value(depth.map(|depth| depth + 1))? {
                Value::Term(term) if others.is_empty() => terms.push(term),
                Value::Terms(_) | Value::List(_) if depth.is_none() => {
                    return parser.error("an array cannot hold an array");
                }
                other => others.extend(terms.drain(..).map(Value::Term).chain([other])),
            }
            Ok(())
        })?;
        Ok(if others.is_empty() { Value::Terms(terms.into()) } else { Value::List(others.into()) })
    }

    fn set(&mut self) -> Result<Value<'a>> {
        let (mut values, mut has_floats) = (Vec::new(), false);
        self.separated(b'}', |parser| {
            if matches!(parser.token, Token::Float(_)) {
                has_floats = true;
                return parser.advance();
            }
            parser.int().map(|value| values.push(value))
        })?;
        Ok(if has_floats { Value::Other } else { Value::Set(Set::of(values)) })
    }
}

fn fits(value: &Value<'_>, kind: &Type, length: Option<usize>) -> bool {
    match (value, length) {
        (Value::Terms(terms), Some(length)) => {
            terms.len() == length && terms.iter().all(|&term| fits(&Value::Term(term), kind, None))
        }
        (Value::List(values), Some(length)) => {
            values.len() == length && values.iter().all(|value| fits(value, kind, None))
        }
        (_, Some(_)) => false,
        (_, None) => matches!(
            (value, kind),
            (Value::Term(_), Type::Bool | Type::Int(_))
                | (Value::Float(_) | Value::Term(Term::Constant(_)), Type::Float)
                | (Value::Set(_), Type::Set)
        ),
    }
}

/// The index sets that `output_array` gives, if they have room for exactly `length` items.
fn dimensions(arguments: &[Value<'_>], length: usize) -> Option<Vec<(i64, i64)>> {
    let [Value::List(sets)] = arguments else { return None };
    let range = |set: &Value<'_>| if let &Value::Set(Set::Range(lo, hi)) = set { Some((lo, hi)) } else { None };
    let ranges: Vec<_> = sets.iter().map(range).collect::<Option<_>>()?;
    let sizes = ranges.iter().map(|&(lo, hi)| (i128::from(hi) - i128::from(lo) + 1).max(0));
    (sizes.fold(1, i128::saturating_mul) == length as i128).then_some(ranges)
}
