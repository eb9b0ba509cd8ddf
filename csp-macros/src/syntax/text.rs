//! Tokens as the user wrote them, on one line.

use proc_macro2::{Delimiter, LineColumn, Spacing, Span, TokenStream, TokenTree};

/// How many characters of a statement are kept for messages.
const LONGEST: usize = 160;

/// The text of `tokens`, cut short if it is long.
pub fn text(tokens: TokenStream) -> String {
    let mut printer = Printer { text: String::new(), end: None, glued: true };
    printer.stream(tokens);
    match printer.text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{} ..", &printer.text[..cut]),
        None => printer.text,
    }
}

struct Printer {
    text: String,
    /// Where the last token ended.
    end: Option<LineColumn>,
    /// Whether the last token takes no space after it.
    glued: bool,
}

impl Printer {
    fn word(&mut self, word: &str, span: Span, glued: bool) {
        let touches = self.end == Some(span.start()) && span.start() != span.end();
        if !self.glued && !touches && !matches!(word, "," | ";" | "." | ")" | "]") {
            self.text.push(' ');
        }
        self.text.push_str(word);
        (self.end, self.glued) = (Some(span.end()), glued);
    }

    fn stream(&mut self, tokens: TokenStream) {
        for token in tokens {
            match &token {
                _ if self.text.len() > 4 * LONGEST => return,
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::None => {
                            self.stream(group.stream());
                            continue;
                        }
                    };
                    self.word(open, group.span_open(), open != "{");
                    self.stream(group.stream());
                    self.word(close, group.span_close(), false);
                }
                TokenTree::Punct(punct) => self.word(
                    &punct.to_string(),
                    punct.span(),
                    punct.spacing() == Spacing::Joint && punct.as_char() != ',',
                ),
                _ => self.word(&token.to_string(), token.span(), false),
            }
        }
    }
}
