//! Rust's own forms, taken apart only once it is known that they hold a variable.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::parse_quote;

use super::{Context, Cursor, Expr, ExprKind, Suffix};

/// `receiver.name(arguments)`.
#[derive(Clone)]
pub struct Method {
    pub receiver: Expr,
    pub name: Ident,
    pub arguments: Group,
}

/// `|pattern| body`.
pub struct Closure {
    pub pattern: syn::Pat,
    pub body: Expr,
}

/// `let pattern = value && guard`.
pub struct LetCondition {
    pub pattern: syn::Pat,
    pub value: Expr,
    pub guard: Option<Expr>,
}

/// A `match`, a `matches!` or an `if let`, as an expression.
pub struct Match {
    pub value: Expr,
    pub arms: Vec<Arm<Expr>>,
}

#[derive(Clone)]
pub struct Arm<Body> {
    pub pattern: syn::Pat,
    pub guard: Option<Expr>,
    pub body: Body,
}

impl<Body> Arm<Body> {
    /// The two arms of an `if let`.
    pub fn either(pattern: syn::Pat, guard: Option<Expr>, then: Body, otherwise: Body) -> Vec<Self> {
        vec![Self { pattern, guard, body: then }, Self { pattern: parse_quote!(_), guard: None, body: otherwise }]
    }
}

impl Suffix {
    /// The name of a field or a method.
    pub fn member(&self) -> Option<Ident> {
        let Self::Member(tokens) = self else { return None };
        Cursor::new(tokens.clone()).ahead(1).name("").ok()
    }

    pub fn is_any_of(&self, names: &[&str]) -> bool {
        self.member().is_some_and(|member| names.iter().any(|name| member == name))
    }
}

impl Expr {
    /// A cursor on its tokens, inside any parentheses.
    fn opened(&self) -> Cursor {
        let mut cursor = Cursor::new(self.tokens.clone());
        while let Some(TokenTree::Group(group)) = cursor.peek()
            && matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
            && cursor.ahead(1).is_empty()
        {
            cursor = Cursor::inside(group, 0);
        }
        cursor
    }

    /// Itself, without any `&` or `*` before it.
    pub fn direct(&self) -> &Self {
        if let ExprKind::Indirect(inner) = &self.kind { inner.direct() } else { self }
    }

    /// The method call that it ends in.
    pub fn method(&self) -> Option<Method> {
        let ExprKind::Postfix(root, suffixes) = &self.kind else { return None };
        let (last @ Suffix::Member(member), before) = suffixes.split_last()? else { return None };
        let Some(TokenTree::Group(arguments)) = member.clone().into_iter().last() else { return None };
        let mut tokens: Vec<TokenTree> = self.opened().until(|_| false).into_iter().collect();
        tokens.truncate(tokens.len().checked_sub(member.clone().into_iter().count())?);
        let receiver = match before {
            [] => (**root).clone(),
            _ => Self { kind: ExprKind::Postfix(root.clone(), before.to_vec()), tokens: tokens.into_iter().collect() },
        };
        Some(Method { receiver, name: last.member()?, arguments })
    }

    /// The operand and the type of the cast that it is.
    pub fn cast(&self) -> Option<(Self, TokenStream)> {
        let mut tokens: Vec<TokenTree> = self.opened().until(|_| false).into_iter().collect();
        let keyword = tokens.iter().rposition(|token| matches!(token, TokenTree::Ident(word) if word == "as"))?;
        let ty: TokenStream = tokens.split_off(keyword).into_iter().skip(1).collect();
        let is_cast = matches!(self.kind, ExprKind::Rust) && syn::parse2::<syn::Type>(ty.clone()).is_ok();
        Some((Cursor::new(tokens.into_iter().collect()).whole(Cursor::expr).ok().filter(|_| is_cast)?, ty))
    }

    /// The name of the macro that it calls.
    pub fn macro_name(&self) -> Option<Ident> {
        let mut cursor = self.opened();
        cursor.name("").ok().filter(|_| cursor.eat("!") && cursor.ahead(1).is_empty())
    }

    /// The name of the macro that it calls, if that never returns.
    pub fn panic(&self) -> Option<Ident> {
        self.macro_name().filter(|name| ["panic", "unreachable", "todo", "unimplemented"].iter().any(|it| name == it))
    }

    /// Its parts, if it is a condition that begins with `let`.
    pub fn let_condition(&self) -> Option<LetCondition> {
        self.opened().whole(Cursor::let_condition).ok()
    }

    /// Its arms, if it is a `match`, a `matches!` or an `if let`.
    pub fn matching(&self) -> Option<syn::Result<Match>> {
        let mut cursor = self.opened();
        if !matches!(self.kind, ExprKind::Rust) || self.cast().is_some() {
            None
        } else if cursor.eat("match") {
            Some(cursor.whole(Cursor::match_arms))
        } else if cursor.eat("if") {
            Some(cursor.whole(Cursor::if_let))
        } else if cursor.eat("matches") && cursor.eat("!") {
            Some(cursor.enter(Delimiter::Parenthesis, "`(`").and_then(|inside| inside.whole(Cursor::matches)))
        } else {
            None
        }
    }
}

impl Method {
    pub fn is_any_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name == name)
    }

    /// Its one argument, which must be a closure of one parameter, or the name of one.
    pub fn closure(&self) -> syn::Result<Closure> {
        Self::closure_at(Cursor::inside(&self.arguments, 0))
    }

    /// Its two arguments, a value and such a closure.
    pub fn value_and_closure(&self) -> syn::Result<(Expr, Closure)> {
        let mut cursor = Cursor::inside(&self.arguments, 0);
        let value = cursor.expr()?;
        cursor.expect(",")?;
        Ok((value, Self::closure_at(cursor)?))
    }

    fn closure_at(mut cursor: Cursor) -> syn::Result<Closure> {
        if let Ok(name) = cursor.clone().whole(|cursor| cursor.name("")) {
            let item = Ident::new("__argument", name.span());
            let body = Cursor::new(quote::quote_spanned!(name.span()=> #name(#item))).whole(Cursor::expr)?;
            return Ok(Closure { pattern: parse_quote!(#item), body });
        }
        cursor.eat("move");
        if !cursor.eat("|") {
            return Err(cursor.error("expected a closure that is written here, such as `|x| x + 1`"));
        }
        let pattern = cursor.parse(syn::Pat::parse_single)?;
        if cursor.at(":") {
            cursor.until(|cursor| cursor.at("|"));
        }
        cursor.expect("|")?;
        let body = cursor.body()?;
        cursor.eat(",");
        cursor.expect_end().map(|()| Closure { pattern, body })
    }
}

impl Cursor {
    /// Takes the body of an arm or a closure.
    fn body(&mut self) -> syn::Result<Expr> {
        if self.at_group(Delimiter::Brace) { self.branch() } else { self.expr() }
    }

    /// Takes an arm's pattern and guard.
    pub(super) fn arm_head(&mut self) -> syn::Result<(syn::Pat, Option<Expr>)> {
        let pattern = self.parse(syn::Pat::parse_multi_with_leading_vert)?;
        Ok((pattern, self.eat("if").then(|| self.expr()).transpose()?))
    }

    /// Takes what follows `match`.
    pub(super) fn match_arms(&mut self) -> syn::Result<Match> {
        let value = self.expr_in(Context::BeforeBody)?;
        let (mut inside, mut arms) = (self.enter(Delimiter::Brace, "`{`")?, Vec::new());
        while !inside.is_empty() {
            let (pattern, guard) = inside.arm_head()?;
            inside.expect("=>")?;
            arms.push(Arm { pattern, guard, body: inside.body()? });
            inside.eat(",");
        }
        Ok(Match { value, arms })
    }

    pub(super) fn let_condition(&mut self) -> syn::Result<LetCondition> {
        self.expect("let")?;
        let pattern = self.parse(syn::Pat::parse_multi_with_leading_vert)?;
        self.expect("=")?;
        let value = self.comparison(Context::BeforeBody)?;
        let (mut patterns, mut values) = (vec![pattern], vec![value]);
        // A chain of `let`s is one on a tuple, unless a later value needs an earlier name.
        let mut ahead = self.clone();
        while ahead.eat("&&") && ahead.eat("let") {
            let pattern = ahead.parse(syn::Pat::parse_multi_with_leading_vert)?;
            let value = ahead.expect("=").and_then(|()| ahead.comparison(Context::BeforeBody))?;
            let bound = words(quote!(#(#patterns)*));
            if words(value.tokens.clone())
                .iter()
                .any(|word| !word.starts_with(char::is_uppercase) && bound.contains(word))
            {
                break;
            }
            patterns.push(pattern);
            values.push(value);
            *self = ahead.clone();
        }
        let (pattern, value) = match values.len() {
            1 => (patterns.remove(0), values.remove(0)),
            _ => (parse_quote!((#(#patterns),*)), Expr { kind: ExprKind::Rust, tokens: quote!((#(#values),*)) }),
        };
        let guard = self.eat("&&").then(|| self.expr_in(Context::BeforeBody)).transpose()?;
        Ok(LetCondition { pattern, value, guard })
    }

    /// Takes what follows the `if` of an `if let`.
    pub(super) fn if_let(&mut self) -> syn::Result<Match> {
        let (LetCondition { pattern, value, guard }, then) = (self.let_condition()?, self.branch()?);
        self.expect("else")?;
        Ok(Match { value, arms: Arm::either(pattern, guard, then, self.else_branch()?) })
    }

    /// Takes the arguments of `matches!`.
    fn matches(&mut self) -> syn::Result<Match> {
        let value = self.expr()?;
        self.expect(",")?;
        let (pattern, guard) = self.arm_head()?;
        self.eat(",");
        let truth = |truth| Expr { kind: ExprKind::Bool(truth), tokens: value.tokens.clone() };
        Ok(Match { arms: Arm::either(pattern, guard, truth(true), truth(false)), value })
    }
}

/// The names among `tokens`, at any depth.
fn words(tokens: TokenStream) -> Vec<String> {
    let of = |token| match token {
        TokenTree::Group(group) => words(group.stream()),
        TokenTree::Ident(name) => vec![syn::ext::IdentExt::unraw(&name).to_string()],
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(of).collect()
}
