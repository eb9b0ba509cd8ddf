//! The tree of an expression. Each node keeps its tokens, for errors and for use as plain Rust.

use proc_macro2::{Group, TokenStream};
use quote::ToTokens;

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub tokens: TokenStream,
}

#[derive(Clone)]
pub enum ExprKind {
    Int(i128),
    Bool(bool),
    Path(syn::Path),
    /// Rust that the language gives no meaning of its own: a block, a cast, a string, a tuple.
    Rust,
    Neg(Box<Expr>),
    Not(Box<Expr>),
    /// `&e` or `*e`.
    Indirect(Box<Expr>),
    /// Operators of one precedence, applied from the left; each comes with its tokens.
    Chain(Box<Expr>, Vec<(Operator, TokenStream, Expr)>),
    /// With the tokens of a lone `=`, if that is what was written for `==`.
    Compare(Comparison, Box<Expr>, Box<Expr>, Option<TokenStream>),
    In(Box<Expr>, Box<Expr>),
    Range {
        start: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
        inclusive: bool,
    },
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Postfix(Box<Expr>, Vec<Suffix>),
    Array(Vec<Expr>),
    Generator(Box<Expr>, Vec<Clause>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    /// `|`, `^`, `&`, `<<` or `>>`, which only data has.
    Bitwise,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone)]
pub enum Suffix {
    Index(Expr),
    /// The arguments are parsed only once it is known that they are not plain Rust.
    Call(Group),
    /// A field, a method call or `?`.
    Member(TokenStream),
}

/// A part of a generator after its element.
#[derive(Clone)]
pub enum Clause {
    For(Box<syn::Pat>, Expr),
    If(Expr),
}

impl ToTokens for Expr {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

impl Expr {
    /// Its name, if it is nothing more.
    pub fn name(&self) -> Option<&syn::Ident> {
        if let ExprKind::Path(path) = &self.kind { path.get_ident() } else { None }
    }

    /// Whether it is `*name`, which may reach a value through the user's own `Deref`.
    pub fn is_dereference(&self) -> bool {
        matches!(&self.kind, ExprKind::Indirect(inner) if inner.name().is_some() && !self.tokens.to_string().contains('&'))
    }

    /// Whether only the language's grammar has it, as with a generator or `in`.
    pub fn is_not_rust(&self) -> bool {
        super::rust(&self.tokens).is_err()
    }

    /// Its parts, if it is a tuple.
    pub fn tuple(&self) -> Option<Vec<Self>> {
        let mut cursor = super::Cursor::new(self.tokens.clone());
        let group = cursor.group(proc_macro2::Delimiter::Parenthesis).filter(|_| cursor.is_empty())?;
        super::Cursor::inside(&group, 0).list().ok().filter(|parts| parts.len() > 1)
    }
}

impl Comparison {
    pub const ALL: [Self; 6] = [Self::Eq, Self::Ne, Self::Lt, Self::Le, Self::Gt, Self::Ge];

    pub fn symbol(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    /// The one that holds exactly where this does not.
    pub fn negated(self) -> Self {
        [Self::Ne, Self::Eq, Self::Ge, Self::Gt, Self::Le, Self::Lt][self as usize]
    }
}
