//! The answers that a block has been given in front of its items, when it has asked what it cannot see.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

use super::Cursor;

/// An enum of another block.
#[derive(Clone)]
pub struct ForeignEnum {
    /// Its path, as this block writes it.
    pub path: syn::Path,
    pub variants: Vec<Ident>,
}

/// A model of another block.
pub struct ForeignModel {
    pub path: syn::Path,
    /// What it has told of its variables.
    pub description: TokenStream,
}

#[derive(Default)]
pub struct Foreign {
    pub enums: Vec<ForeignEnum>,
    pub models: Vec<ForeignModel>,
}

/// Splits off each `@ (path) { variants }` of an enum and `@ (path) [ description ]` of a model.
pub fn foreign_items(tokens: TokenStream) -> (Foreign, TokenStream) {
    let (mut cursor, mut foreign) = (Cursor::new(tokens), Foreign::default());
    let mut answer = |cursor: &mut Cursor| {
        cursor.eat("@").then_some(())?;
        let path = syn::parse2(cursor.group(Delimiter::Parenthesis)?.stream()).ok()?;
        if let Some(description) = cursor.group(Delimiter::Bracket) {
            foreign.models.push(ForeignModel { path, description: description.stream() });
            return Some(());
        }
        let variants = cursor.group(Delimiter::Brace)?.stream().into_iter();
        let variants = variants.filter_map(|token| if let TokenTree::Ident(name) = token { Some(name) } else { None });
        foreign.enums.push(ForeignEnum { path, variants: variants.collect() });
        Some(())
    };
    let mut ahead = cursor.clone();
    while answer(&mut ahead).is_some() {
        cursor = ahead.clone();
    }
    (foreign, cursor.until(|_| false))
}

/// Splits off the `@ [true false]` that answer questions about `cfg`s, and gives the answers in the order asked.
pub fn cfg_answers(tokens: TokenStream) -> (Vec<bool>, TokenStream) {
    let (mut cursor, mut answers) = (Cursor::new(tokens), Vec::new());
    loop {
        let mut ahead = cursor.clone();
        let Some(group) = ahead.eat("@").then(|| ahead.group(Delimiter::Bracket)).flatten() else {
            return (answers, cursor.until(|_| false));
        };
        answers.splice(0..0, group.stream().into_iter().map(|answer| answer.to_string() == "true"));
        cursor = ahead;
    }
}
