//! A digest of a block's tokens, which stored subproblems hold; it must never change.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// FNV-1a of the tokens. Layout and doc comments do not count.
pub fn digest(tokens: TokenStream) -> u64 {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    let mut add = |text: &str| {
        hash = text.bytes().chain([0]).fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
    };
    let mut open = vec![tokens.into_iter()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) => {
                let is_doc = matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc");
                if !(is_doc && group.delimiter() == Delimiter::Bracket) {
                    add("(");
                    open.push(group.stream().into_iter());
                }
            }
            Some(TokenTree::Punct(punct)) if punct.as_char() == '#' => {}
            Some(token) => add(&token.to_string()),
            None => {
                open.pop();
                add(")");
            }
        }
    }
    hash
}
