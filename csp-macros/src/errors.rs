//! Gathers every mistake in a block, each on its own tokens.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;

/// The mistakes found so far.
#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    pub fn push(&mut self, error: syn::Error) {
        self.0.push(error);
    }

    pub fn at(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(tokens, message));
    }

    /// The value, or `None` with the error noted.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// Drops all but the first error with this message.
    pub fn keep_first(&mut self, message: &str) {
        let mut seen = false;
        self.0.retain(|error| error.to_string() != message || !std::mem::replace(&mut seen, true));
    }

    pub fn into_first(self) -> Option<syn::Error> {
        self.0.into_iter().next()
    }

    pub fn append(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    /// Drops those after the first `count` that repeat an earlier one, as a closure's do at each of its calls.
    pub fn drop_repeated(&mut self, count: usize) {
        let key = |error: &syn::Error| (error.span().start(), error.to_string());
        let mut seen = std::collections::HashSet::new();
        let mut positions = 0..;
        self.0.retain(|error| (positions.next() < Some(count)) | seen.insert(key(error)));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The errors, in the order of the source.
    pub fn into_tokens(mut self) -> TokenStream {
        self.0.sort_by_key(|error| (error.span().start().line, error.span().start().column));
        self.0.iter().map(syn::Error::to_compile_error).collect()
    }
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored =
        candidates.into_iter().map(|candidate| (distance(&name.to_lowercase(), &candidate.to_lowercase()), candidate));
    scored
        .filter(|&(distance, candidate)| candidate != name && distance <= name.len().max(candidate.len()) / 3)
        .min_by_key(|entry| entry.0)
        .map(|entry| entry.1)
}

/// The candidate that is most like `name`, if any is at all: an abbreviation, or a slip of up to half its letters.
pub fn most_alike<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |word: &str| word.to_lowercase().replace('_', "");
    let name = letters(name);
    let score = |candidate: &'a str| {
        let other = letters(candidate);
        let overlaps = name.len().min(other.len()) > 3 && (name.contains(&other) || other.contains(&name));
        let distance = distance(&name, &other);
        (overlaps || distance <= name.len().min(other.len()) / 2).then_some((!overlaps, distance, candidate))
    };
    candidates.into_iter().filter_map(score).min().map(|entry| entry.2)
}

/// The end of a message: a suggestion, if a candidate is near.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    nearest(name, candidates).map_or_else(String::new, |candidate| format!("; did you mean `{candidate}`?"))
}

/// Edit distance, in which swapping two neighbours is one edit.
fn distance(a: &str, b: &str) -> usize {
    let (a, b): (Vec<char>, Vec<char>) = (a.chars().collect(), b.chars().collect());
    let mut table: Vec<Vec<usize>> = (0..=a.len()).map(|i| (i..=i + b.len()).collect()).collect();
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            table[i][j] =
                (table[i - 1][j].min(table[i][j - 1]) + 1).min(table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]));
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                table[i][j] = table[i][j].min(table[i - 2][j - 2] + 1);
            }
        }
    }
    table[a.len()][b.len()]
}

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
