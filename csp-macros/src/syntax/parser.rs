//! Parses expressions: Rust's grammar, with `in` and generators.

use proc_macro2::{Delimiter, Group, TokenTree};

use super::limits::{NESTING_LIMIT, too_deep};
use super::{Clause, Comparison, Cursor, Expr, ExprKind, Operator, Suffix};

/// Binary operators by precedence, loosest first. Comparisons come between `&&` and `|`.
const LEVELS: [&[(&str, Operator)]; 6] = [
    &[("||", Operator::Or)],
    &[("&&", Operator::And)],
    &[],
    &[
        ("|", Operator::Bitwise),
        ("^", Operator::Bitwise),
        ("&", Operator::Bitwise),
        ("<<", Operator::Bitwise),
        (">>", Operator::Bitwise),
    ],
    &[("+", Operator::Add), ("-", Operator::Sub)],
    &[("*", Operator::Mul), ("/", Operator::Div), ("%", Operator::Rem)],
];
const COMPARISON: usize = 2;
const BITWISE: usize = 3;
const PRODUCT: usize = 5;

/// What may end or continue an expression, which depends on what surrounds it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Free,
    /// Before a braced body, so that a name before `{` is no struct literal.
    BeforeBody,
    /// Between the `|`s of a splitting rule.
    BetweenBars,
}

impl Cursor {
    /// Takes an expression. It stops at `,`, `;`, `=>`, `for` and `if`.
    pub fn expr(&mut self) -> syn::Result<Expr> {
        self.expr_in(Context::Free)
    }

    pub fn expr_in(&mut self, context: Context) -> syn::Result<Expr> {
        self.nested(|this| this.range(0, context))
    }

    /// Takes the items of a list or the arguments of a call, up to the end.
    pub fn list(&mut self) -> syn::Result<Vec<Expr>> {
        self.separated(Self::list_item)
    }

    /// Takes an expression or a generator.
    pub fn list_item(&mut self) -> syn::Result<Expr> {
        let start = self.clone();
        let (element, clauses) = (self.expr()?, self.clauses()?);
        Ok(if clauses.is_empty() {
            element
        } else {
            self.node(&start, ExprKind::Generator(Box::new(element), clauses))
        })
    }

    /// Takes the loops and conditions of a generator, if any are next.
    pub(super) fn clauses(&mut self) -> syn::Result<Vec<Clause>> {
        let mut clauses = Vec::new();
        while self.at("for") || self.at("if") && !clauses.is_empty() {
            if clauses.len() == NESTING_LIMIT {
                return Err(too_deep(self.span()));
            }
            clauses.push(if self.eat("for") {
                Clause::For(Box::new(self.loop_pattern()?), self.expr()?)
            } else {
                self.eat("if");
                Clause::If(if self.at("let") { self.let_filter()? } else { self.expr()? })
            });
        }
        Ok(clauses)
    }

    /// Takes the `let` of a generator's `if let`, which is Rust's.
    fn let_filter(&mut self) -> syn::Result<Expr> {
        let start = self.clone();
        self.parse(syn::Expr::parse_without_eager_brace).map_err(super::plain::explained)?;
        Ok(self.node(&start, ExprKind::Rust))
    }

    /// Takes the pattern after `for`, and the `in` after it.
    pub(super) fn loop_pattern(&mut self) -> syn::Result<syn::Pat> {
        let pattern = self.parse(syn::Pat::parse_single)?;
        self.expect("in")?;
        Ok(pattern)
    }

    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> syn::Result<T>) -> syn::Result<T> {
        if self.depth > NESTING_LIMIT {
            return Err(too_deep(self.span()));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn node(&self, start: &Self, kind: ExprKind) -> Expr {
        Expr { kind, tokens: self.since(start) }
    }

    fn range(&mut self, level: usize, context: Context) -> syn::Result<Expr> {
        let bookmark = self.clone();
        let start = if self.at("..") || self.at("..=") { None } else { Some(self.binary(level, context)?) };
        let inclusive = self.eat("..=");
        if !inclusive && !self.eat("..") {
            return start.ok_or_else(|| self.error("expected an expression"));
        }
        let ended = self.is_empty()
            || [",", ";", "=>", "<=>", "for", "by", "||", "&&", "|"].iter().any(|word| self.at(word))
            || self.at_filter()
            || context == Context::BeforeBody
                && self.at_group(Delimiter::Brace)
                && !self.ahead(1).at_group(Delimiter::Brace);
        let end = if ended && !inclusive { None } else { Some(Box::new(self.binary(level, context)?)) };
        Ok(self.node(&bookmark, ExprKind::Range { start: start.map(Box::new), end, inclusive }))
    }

    /// Whether a generator's `if` is next, which unlike an expression's has no `else`.
    fn at_filter(&self) -> bool {
        self.at("if") && {
            let mut end = self.clone();
            end.until(|cursor| [",", ";", "for", "else"].iter().any(|word| cursor.at(word)));
            !end.at("else")
        }
    }

    fn binary(&mut self, level: usize, context: Context) -> syn::Result<Expr> {
        if level == COMPARISON {
            return self.comparison(context);
        } else if level == LEVELS.len() {
            return self.cast(context);
        }
        let start = self.clone();
        let first = self.binary(level + 1, context)?;
        let mut rest = Vec::new();
        while let Some(&(symbol, operator)) =
            LEVELS[level].iter().find(|entry| self.at(entry.0) && (entry.0 != "|" || context != Context::BetweenBars))
        {
            if level == PRODUCT && self.depth + rest.len() > NESTING_LIMIT {
                return Err(too_deep(self.span()));
            }
            let before = self.clone();
            self.eat(symbol);
            rest.push((operator, self.since(&before), self.binary(level + 1, context)?));
        }
        Ok(if rest.is_empty() { first } else { self.node(&start, ExprKind::Chain(Box::new(first), rest)) })
    }

    pub(super) fn comparison(&mut self, context: Context) -> syn::Result<Expr> {
        let start = self.clone();
        let left = self.binary(BITWISE, context)?;
        let before = self.clone();
        let kind = if self.eat("in") {
            ExprKind::In(Box::new(left), Box::new(self.range(BITWISE, context)?))
        } else if let Some(comparison) = Comparison::ALL.into_iter().find(|comparison| self.eat(comparison.symbol())) {
            ExprKind::Compare(comparison, Box::new(left), Box::new(self.binary(BITWISE, context)?), None)
        } else if self.eat("=") {
            let equals = self.since(&before);
            ExprKind::Compare(Comparison::Eq, Box::new(left), Box::new(self.binary(BITWISE, context)?), Some(equals))
        } else {
            return Ok(left);
        };
        if Comparison::ALL.iter().any(|comparison| self.at(comparison.symbol())) {
            return Err(self.error("comparisons cannot be chained; join them with `&&`, or add parentheses"));
        }
        Ok(self.node(&start, kind))
    }

    fn cast(&mut self, context: Context) -> syn::Result<Expr> {
        let start = self.clone();
        let mut expr = self.unary(context)?;
        while self.eat("as") {
            // A lone name, so that `as i64 < 3` needs no parentheses.
            match self.peek() {
                Some(TokenTree::Ident(_)) if !self.ahead(1).at("::") => _ = self.advance(),
                _ => _ = self.parse(syn::Type::without_plus)?,
            }
            expr = self.node(&start, ExprKind::Rust);
        }
        Ok(expr)
    }

    fn unary(&mut self, context: Context) -> syn::Result<Expr> {
        let start = self.clone();
        let wrap = match ["-", "!", "&", "*"].into_iter().find(|symbol| self.eat(symbol)) {
            Some("-") => ExprKind::Neg,
            Some("!") => ExprKind::Not,
            Some(_) => ExprKind::Indirect,
            None => return self.postfix(context),
        };
        let operand = self.nested(|this| this.unary(context))?;
        Ok(self.node(&start, wrap(Box::new(operand))))
    }

    fn postfix(&mut self, context: Context) -> syn::Result<Expr> {
        let start = self.clone();
        let root = self.primary(context)?;
        let mut suffixes = Vec::new();
        loop {
            let before = self.clone();
            suffixes.push(if suffixes.len() > NESTING_LIMIT {
                return Err(too_deep(self.span()));
            } else if let Some(group) = self.group(Delimiter::Bracket) {
                Suffix::Index(Self::inside(&group, self.depth).whole(Self::expr)?)
            } else if let Some(group) = self.group(Delimiter::Parenthesis) {
                Suffix::Call(group)
            } else if self.eat(".") {
                self.advance().ok_or_else(|| before.error("expected a field or a method after `.`"))?;
                if self.at("::") {
                    self.parse(syn::AngleBracketedGenericArguments::parse_turbofish)?;
                }
                self.group(Delimiter::Parenthesis);
                Suffix::Member(self.since(&before))
            } else if self.eat("?") {
                Suffix::Member(self.since(&before))
            } else {
                break;
            });
        }
        Ok(if suffixes.is_empty() { root } else { self.node(&start, ExprKind::Postfix(Box::new(root), suffixes)) })
    }

    /// Parses all that is left.
    pub fn whole<T>(mut self, parse: impl FnOnce(&mut Self) -> syn::Result<T>) -> syn::Result<T> {
        let value = parse(&mut self)?;
        self.expect_end().map(|()| value)
    }

    fn primary(&mut self, context: Context) -> syn::Result<Expr> {
        let start = self.clone();
        let kind = match self.peek().cloned() {
            Some(TokenTree::Literal(literal)) => {
                self.advance();
                match syn::Lit::new(literal) {
                    syn::Lit::Int(int) if !int.suffix().starts_with('f') => ExprKind::Int(int.base10_parse()?),
                    _ => ExprKind::Rust,
                }
            }
            Some(TokenTree::Group(group)) => {
                self.advance();
                self.bracketed(&group)?
            }
            _ if self.eat("true") => ExprKind::Bool(true),
            _ if self.eat("false") => ExprKind::Bool(false),
            _ if self.at("if") && !self.ahead(1).at("let") => return self.conditional(),
            _ if ["if", "match", "unsafe", "const", "loop"].iter().any(|word| self.at(word)) => {
                if let Err(error) = self.parse(syn::Expr::parse_with_earlier_boundary_rule) {
                    // Its arms may have the language's own forms.
                    match () {
                        () if self.eat("match") => self.match_arms()?,
                        () if self.eat("if") => self.if_let()?,
                        () => return Err(error),
                    };
                }
                ExprKind::Rust
            }
            Some(TokenTree::Ident(_)) => self.path(context)?,
            _ if self.at("::") || self.at("<") => self.path(context)?,
            _ => return Err(self.error("expected an expression")),
        };
        Ok(self.node(&start, kind))
    }

    fn path(&mut self, context: Context) -> syn::Result<ExprKind> {
        let kind = if self.at("::") || self.at("<") || self.ahead(1).at("::") {
            let path: syn::ExprPath = self.parse(|input| input.parse())?;
            if path.qself.is_some() { ExprKind::Rust } else { ExprKind::Path(path.path) }
        } else {
            ExprKind::Path(self.name("an expression")?.into())
        };
        let is_macro = self.at("!") && matches!(self.ahead(1).peek(), Some(TokenTree::Group(_)));
        if is_macro || context == Context::Free && self.at_group(Delimiter::Brace) {
            let list = self.ahead(1).group(Delimiter::Bracket);
            *self = self.ahead(1 + usize::from(is_macro));
            return match (kind, list) {
                (ExprKind::Path(path), Some(list)) if is_macro && path.is_ident("vec") => self.bracketed(&list),
                _ => Ok(ExprKind::Rust),
            };
        }
        Ok(kind)
    }

    fn bracketed(&self, group: &Group) -> syn::Result<ExprKind> {
        let mut inside = Self::inside(group, self.depth);
        let parsed = match group.delimiter() {
            Delimiter::Brace => return Ok(ExprKind::Rust),
            Delimiter::Bracket => inside.list().map(ExprKind::Array),
            _ => inside.whole(|inside| {
                let first = inside.list_item()?;
                if inside.eat(",") { inside.list().map(|_| ExprKind::Rust) } else { Ok(first.kind) }
            }),
        };
        // `[0; n]` and closures are Rust's.
        parsed.or_else(|error| {
            let is_rust = !error.to_string().contains("nested more")
                && super::rust(&TokenTree::from(group.clone()).into()).is_ok();
            if is_rust { Ok(ExprKind::Rust) } else { Err(error) }
        })
    }

    fn conditional(&mut self) -> syn::Result<Expr> {
        let start = self.clone();
        self.expect("if")?;
        let condition = self.expr_in(Context::BeforeBody)?;
        let then = self.branch()?;
        if !self.eat("else") {
            return Err(syn::Error::new_spanned(self.since(&start), "an `if` inside an expression needs an `else`"));
        }
        let otherwise = self.else_branch()?;
        Ok(self.node(&start, ExprKind::If(Box::new(condition), Box::new(then), Box::new(otherwise))))
    }

    /// Takes what follows an `else`.
    pub(super) fn else_branch(&mut self) -> syn::Result<Expr> {
        if self.at("if") { self.nested(|this| this.primary(Context::Free)) } else { self.branch() }
    }

    /// A branch of an `if`: one expression, or else a Rust block.
    pub(super) fn branch(&mut self) -> syn::Result<Expr> {
        let start = self.clone();
        let inside = self.enter(Delimiter::Brace, "`{`")?;
        let has_statements = inside.clone().whole(|cursor| Ok(cursor.until(|cursor| cursor.at(";")))).is_err();
        if has_statements { Ok(self.node(&start, ExprKind::Rust)) } else { inside.whole(Self::expr) }
    }
}
