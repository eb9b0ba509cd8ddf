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

/// The statements that work out those of `locals` that are on the tape, for a solution.
pub fn evaluate(locals: &[Local]) -> TokenStream {
    let evaluate = |local: &Local| {
        let list = Evaluator::Solution.list(local.list().filter(|_| local.is_posted())?);
        Some(match local {
            Local::Shared(shared) => {
                let slot = shared.slot;
                quote!(let items = #list; values.share(#slot, items);)
            }
            _ => quote!(let items = #list; values.name_temporaries(items, data);),
        })
    };
    locals.iter().filter_map(evaluate).collect()
}

impl Poster {
    /// The statements that post those of `locals` that are on the tape.
    pub fn share(&mut self, locals: &[Local]) -> TokenStream {
        let post = |local: &Local| match local {
            Local::Shared(shared) => {
                let (slot, xs) = (shared.slot, self.vars(shared.list()));
                let xs = if shared.is_partial { scoped(&xs) } else { quote!((#xs, __csp::Atom::TRUE)) };
                quote!({ let (xs, defined) = #xs; builder.share(#slot, xs, defined); })
            }
            Local::Named(_, list) => {
                let push = |value: TokenStream| quote!(named.push(#value););
                let number = push(quote!((builder.constant(number)?, __csp::Atom::TRUE)));
                let items = self.each(list, &mut |this, expr| push(this.partial(expr)), &|x| push(scoped(&x)), &number);
                quote!({ let mut named = __csp::Vec::new(); #items builder.name_temporaries(named, data); })
            }
            _ => TokenStream::new(),
        };
        locals.iter().map(post).collect()
    }
}
