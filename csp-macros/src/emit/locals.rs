//! What an expression has evaluated before it, and the references to that.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::evaluate::{Evaluator, runs};
use super::post::{Poster, scoped};
use super::{bare, record, rust};
use crate::resolve::{Local, Shared};

fn piece(shared: &Shared) -> Ident {
    format_ident!("piece{}", shared.slot)
}

/// `body` after `locals`, in `new`.
pub fn after(locals: &[Local], body: TokenStream) -> TokenStream {
    if locals.is_empty() {
        return body;
    }
    let body = locals.iter().rfold(body, |body, local| match local {
        // A `match` keeps the temporaries of the place alive.
        Local::Borrowed(name, place) if place.is_data() => {
            let place = rust::place(place);
            quote!(match &#place { #name => { #body } })
        }
        _ => [bind(local), body].into_iter().collect(),
    });
    quote!(({ #body }))
}

/// The statements that bind a local which borrows nothing.
pub fn bind(local: &Local) -> TokenStream {
    let (name, value) = match local {
        Local::Number(name, value) => (name, bare(Evaluator::Data.int(value))),
        Local::Borrowed(name, place) => (name, rust::place(place)),
        Local::Set(name, set) => (name, runs(set)),
        // The fingerprint is that of a tape with the operand written at each use.
        Local::Shared(shared) => {
            let (piece, list) = (piece(shared), record::list(shared.list()));
            return quote!(let #piece = data.mark(); #list let #piece = data.mute(#piece););
        }
        Local::Unused(shared) => {
            let list = record::list(shared.list());
            return quote!(__csp::Recorder::discard(|data| { #list __csp::Ok(()) })?;);
        }
    };
    quote!(let #name = #value;)
}

/// A use of what is shared, in `new`.
pub fn echo(shared: &Shared) -> TokenStream {
    let piece = piece(shared);
    quote!(data.echo(#piece);)
}

/// Those that are on the tape.
pub fn shared(locals: &[Local]) -> impl Iterator<Item = &Shared> {
    locals.iter().filter_map(|local| if let Local::Shared(shared) = local { Some(&**shared) } else { None })
}

/// The statements that work out what is shared among `locals` for a solution.
pub fn evaluate(locals: &[Local]) -> TokenStream {
    let evaluate = |shared: &Shared| {
        let (slot, list) = (shared.slot, Evaluator::Solution.list(shared.list()));
        quote!(let list = #list; values.share(#slot, list);)
    };
    shared(locals).map(evaluate).collect()
}

impl Poster {
    /// The statements that post what is shared among `locals`.
    pub fn share(&mut self, locals: &[Local]) -> TokenStream {
        let post = |shared: &Shared| {
            let (slot, xs) = (shared.slot, self.vars(shared.list()));
            let xs = if shared.is_partial { scoped(&xs) } else { quote!((#xs, __csp::Atom::TRUE)) };
            quote!({ let (xs, defined) = #xs; builder.share(#slot, xs, defined); })
        };
        shared(locals).map(post).collect()
    }
}
