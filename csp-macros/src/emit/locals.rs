//! What an expression has evaluated before it, and the references to that.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::evaluator::Evaluator;
use super::post::{Poster, scoped};
use crate::resolve::{Local, Shared};

pub fn piece(shared: &Shared) -> Ident {
    format_ident!("piece{}", shared.slot)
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
