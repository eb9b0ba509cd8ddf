//! The format string of a `#[label(..)]`.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;

use super::Cursor;

pub struct Label {
    pub format: syn::LitStr,
    /// The text before, between and after its placeholders.
    pub pieces: Vec<String>,
    /// For each placeholder, the position of its argument and what follows its `:`.
    pub placeholders: Vec<(usize, String)>,
    /// Those that are written out, and then the names that it captures.
    pub arguments: Vec<TokenStream>,
}

const EXPECTED: &str = "expected a format string, as in `#[label(\"{name} is off on day {d}\")]`";

pub fn label(attribute: &syn::Attribute) -> syn::Result<Label> {
    let list = attribute.meta.require_list().map_err(|_| syn::Error::new_spanned(attribute, EXPECTED))?;
    let mut cursor = Cursor::new(list.tokens.clone());
    let format: syn::LitStr =
        cursor.parse(|input| input.parse()).map_err(|_| syn::Error::new_spanned(attribute, EXPECTED))?;
    if !cursor.is_empty() {
        cursor.expect(",")?;
    }
    let mut arguments = cursor.separated(|cursor| {
        let name = cursor.ahead(1).at("=").then(|| cursor.name("a name")).transpose()?;
        _ = name.is_some() && cursor.eat("=");
        Ok((name, cursor.parse(|input| input.parse::<syn::Expr>())?.into_token_stream()))
    })?;
    let (written, mistake) = (arguments.len(), |message: &str| syn::Error::new(format.span(), message));
    let (pieces, insides) = split(&format.value()).map_err(mistake)?;
    let (mut placeholders, mut next) = (Vec::new(), 0..);
    for inside in insides {
        let (name, spec) = inside.split_once(':').map_or((&*inside, ""), |(name, spec)| (name, spec));
        if spec.contains(['$', '*']) {
            return Err(mistake("a width or a precision in a label must be a number"));
        }
        let position = match name.trim() {
            name if name.starts_with(|first: char| !first.is_ascii_digit()) => {
                let mut name: Ident = syn::parse_str(name).map_err(|_| {
                    mistake(
                        "a placeholder takes only a name; pass anything else as an argument, as in `\"{}\", job.name`",
                    )
                })?;
                name.set_span(format.span());
                let known = arguments.iter().position(|it| it.0.as_ref().is_some_and(|it| it.unraw() == name.unraw()));
                arguments.extend(known.is_none().then(|| (Some(name.clone()), name.into_token_stream())));
                known.unwrap_or(arguments.len() - 1)
            }
            number => if number.is_empty() { next.next() } else { number.parse().ok() }
                .filter(|&position| position < written)
                .ok_or_else(|| mistake("this label has a placeholder without an argument"))?,
        };
        placeholders.push((position, spec.to_owned()));
    }
    match (0..written).find(|&position| placeholders.iter().all(|placeholder| placeholder.0 != position)) {
        Some(unused) => Err(syn::Error::new_spanned(&arguments[unused].1, "the label never uses this argument")),
        None => Ok(Label { format, pieces, placeholders, arguments: arguments.into_iter().map(|it| it.1).collect() }),
    }
}

/// The text outside the braces of a format string, and that inside them.
fn split(format: &str) -> Result<(Vec<String>, Vec<String>), &'static str> {
    let (mut pieces, mut insides, mut piece, mut rest) = (Vec::new(), Vec::new(), String::new(), format);
    while let Some(at) = rest.find(['{', '}']) {
        piece.push_str(&rest[..at]);
        let (brace, after) = rest[at..].split_at(1);
        if let Some(after) = after.strip_prefix(brace) {
            piece.push_str(brace);
            rest = after;
            continue;
        }
        let (inside, after) = after
            .split_once('}')
            .filter(|_| brace == "{")
            .ok_or("this label has a brace without its partner; write `{{` or `}}` for the character")?;
        pieces.push(std::mem::take(&mut piece));
        insides.push(inside.to_owned());
        rest = after;
    }
    pieces.push(piece + rest);
    Ok((pieces, insides))
}
