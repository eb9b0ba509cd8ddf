//! A position in a list of tokens.

use std::fmt::Display;
use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};

/// Operators of more than one character, longest first.
const COMPOUND: [&str; 18] =
    ["<=>", "..=", "...", "..", "::", "==", "!=", "<=", ">=", "=>", "&&", "||", "<<", ">>", "->", "+=", "-=", "*="];

/// Reads the tokens of one level of brackets. A clone is a bookmark.
#[derive(Clone)]
pub struct Cursor {
    tokens: Rc<[TokenTree]>,
    position: usize,
    /// Where to point at the end.
    end: Span,
    /// How deep the parser is.
    pub depth: usize,
}

impl Cursor {
    pub fn new(tokens: TokenStream) -> Self {
        let tokens: Rc<[TokenTree]> = tokens.into_iter().collect();
        Self { end: tokens.last().map_or_else(Span::call_site, TokenTree::span), tokens, position: 0, depth: 0 }
    }

    pub fn inside(group: &Group, depth: usize) -> Self {
        Self { end: group.span_close(), depth, ..Self::new(group.stream()) }
    }

    pub fn is_empty(&self) -> bool {
        self.position == self.tokens.len()
    }

    pub fn peek(&self) -> Option<&TokenTree> {
        self.tokens.get(self.position)
    }

    /// A cursor `count` tokens further on.
    pub fn ahead(&self, count: usize) -> Self {
        Self { position: self.tokens.len().min(self.position + count), ..self.clone() }
    }

    /// A cursor one token back.
    pub fn behind(&self) -> Self {
        Self { position: self.position.saturating_sub(1), ..self.clone() }
    }

    pub fn advance(&mut self) -> Option<TokenTree> {
        let token = self.peek().cloned();
        self.position += usize::from(token.is_some());
        token
    }

    pub fn span(&self) -> Span {
        self.peek().map_or(self.end, TokenTree::span)
    }

    pub fn error(&self, message: impl Display) -> syn::Error {
        syn::Error::new(self.span(), message)
    }

    /// The tokens from the bookmark `start` to here.
    pub fn since(&self, start: &Self) -> TokenStream {
        self.tokens[start.position..self.position].iter().cloned().collect()
    }

    /// The operator that is next, whole: `<=` is not `<`.
    pub fn operator(&self) -> Option<String> {
        let mut text = String::new();
        for token in self.tokens[self.position..].iter().take(3) {
            let TokenTree::Punct(punct) = token else { break };
            text.push(punct.as_char());
            if punct.spacing() == Spacing::Alone {
                break;
            }
        }
        let compound = COMPOUND.into_iter().find(|compound| text.starts_with(compound));
        compound.or(text.get(..1)).map(str::to_owned)
    }

    /// Whether this keyword or operator is next.
    pub fn at(&self, word: &str) -> bool {
        match self.peek() {
            Some(TokenTree::Ident(ident)) => ident == word,
            Some(TokenTree::Punct(punct)) => {
                word.starts_with(punct.as_char()) && self.operator().is_some_and(|operator| operator == word)
            }
            _ => false,
        }
    }

    /// Takes this keyword or operator, if it is next.
    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.at(word);
        if found {
            self.position += if matches!(self.peek(), Some(TokenTree::Ident(_))) { 1 } else { word.len() };
        }
        found
    }

    pub fn expect(&mut self, word: &str) -> syn::Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.error(format_args!("expected `{word}`"))) }
    }

    pub fn expect_end(&self) -> syn::Result<()> {
        self.peek()
            .map_or(Ok(()), |token| Err(self.error(format_args!("unexpected `{}`", super::text(token.clone().into())))))
    }

    /// Takes a name; `what` says what it is for.
    pub fn name(&mut self, what: &str) -> syn::Result<Ident> {
        let name = self.peek().and_then(|token| syn::parse2(token.clone().into()).ok());
        let name = name.ok_or_else(|| self.error(format_args!("expected {what}")))?;
        self.position += 1;
        Ok(name)
    }

    pub fn at_group(&self, delimiter: Delimiter) -> bool {
        matches!(self.peek(), Some(TokenTree::Group(group)) if unwrapped(group).delimiter() == delimiter)
    }

    /// Takes a group with these brackets, if one is next.
    pub fn group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let Some(TokenTree::Group(group)) = self.peek() else { return None };
        let group = Some(unwrapped(group)).filter(|group| group.delimiter() == delimiter)?;
        self.position += 1;
        Some(group)
    }

    /// Takes a group with these brackets, and gives a cursor inside it.
    pub fn enter(&mut self, delimiter: Delimiter, what: &str) -> syn::Result<Self> {
        let group = self.group(delimiter).ok_or_else(|| self.error(format_args!("expected {what}")))?;
        Ok(Self::inside(&group, self.depth))
    }

    /// Takes the tokens before the first place where `stop` says so.
    pub fn until(&mut self, stop: impl Fn(&Self) -> bool) -> TokenStream {
        let start = self.clone();
        while !self.is_empty() && !stop(self) {
            self.position += self.operator().map_or(1, |operator| operator.len());
        }
        self.since(&start)
    }

    /// Takes the same tokens as [`Self::until`], and gives a cursor over them alone.
    pub fn part(&mut self, stop: impl Fn(&Self) -> bool) -> Self {
        let tokens = self.until(stop);
        Self { end: self.span(), depth: self.depth, ..Self::new(tokens) }
    }

    /// Enters the invisible brackets around a statement or an item from `macro_rules!`, if it has
    /// one of these keywords and no operator continues it.
    pub fn fragment(&mut self, keywords: &[&str]) -> Option<Self> {
        let Some(TokenTree::Group(group)) = self.peek() else { return None };
        let has_keyword =
            |token| matches!(token, TokenTree::Ident(word) if keywords.iter().any(|keyword| word == keyword));
        let is_whole = self.ahead(1).operator().is_none_or(|next| next == ";" || next == "#");
        let is_fragment =
            group.delimiter() == Delimiter::None && is_whole && group.stream().into_iter().any(has_keyword);
        let inside = is_fragment.then(|| Self::inside(group, self.depth))?;
        self.position += 1;
        Some(inside)
    }

    /// Takes as many tokens as a `syn` parser wants, up to the next `;`.
    pub fn parse<T>(&mut self, parser: impl FnOnce(ParseStream<'_>) -> syn::Result<T>) -> syn::Result<T> {
        let mut end = self.clone();
        let tokens = end.until(|cursor| cursor.at(";") || cursor.position - self.position > super::limits::CHAIN_LIMIT);
        let both = |input: ParseStream<'_>| Ok((parser(input)?, input.parse::<TokenStream>()?));
        // At the end of its input, `syn` would point at the whole block.
        let located =
            |error: syn::Error| if error.to_string().starts_with("unexpected end") { end.error(error) } else { error };
        let (value, rest) = both.parse2(tokens).map_err(located)?;
        self.position = end.position.saturating_sub(rest.into_iter().count()).max(self.position);
        Ok(value)
    }

    /// Takes items with commas between them, up to the end.
    pub fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> syn::Result<T>) -> syn::Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_empty() {
            items.push(item(self)?);
            if !self.is_empty() {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// Takes outer attributes, doc comments among them.
    pub fn attributes(&mut self) -> syn::Result<Vec<syn::Attribute>> {
        let start = self.clone();
        while self.at("#") && self.ahead(1).at_group(Delimiter::Bracket) {
            self.position += 2;
        }
        syn::Attribute::parse_outer.parse2(self.since(&start))
    }

    /// After an error, goes past the next `;`, or past a braced body that nothing continues.
    pub fn recover(&mut self) {
        while !self.is_empty() && !self.eat(";") {
            let body = self.at_group(Delimiter::Brace);
            self.position += 1;
            if body
                && (self.at("#")
                    || matches!(self.peek(), Some(TokenTree::Ident(word)) if word != "else" && word != "in"))
            {
                break;
            }
        }
    }
}

/// A group without the invisible brackets that `macro_rules!` puts around a block.
fn unwrapped(group: &Group) -> Group {
    let mut tokens = group.stream().into_iter();
    match (group.delimiter(), tokens.next(), tokens.next()) {
        (Delimiter::None, Some(TokenTree::Group(inner)), None) if inner.delimiter() == Delimiter::Brace => inner,
        _ => group.clone(),
    }
}
