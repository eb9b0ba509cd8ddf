//! How a block learns which of its `cfg`s hold.
//!
//! Only the compiler knows. So the block expands to a copy of itself for each answer, with that answer in front and
//! under the `cfg` that makes it true, and the one copy that is left is compiled again.

use proc_macro2::TokenStream;
use quote::quote;

/// More at once make more copies, and fewer take more of the compiler's recursion limit.
const ASKED_AT_ONCE: usize = 4;

/// Asks about the first of these predicates; `block` is the whole input of the macro.
pub fn ask_for_cfgs(predicates: &[TokenStream], runtime: &TokenStream, block: &TokenStream) -> TokenStream {
    let asked = &predicates[..predicates.len().min(ASKED_AT_ONCE)];
    let copy = |bits: usize| {
        let answers: Vec<bool> = (0..asked.len()).map(|position| bits >> position & 1 == 1).collect();
        let tests =
            asked.iter().zip(&answers).map(|(test, &holds)| if holds { quote!(#test) } else { quote!(not(#test)) });
        quote!(#[cfg(all(#(#tests),*))] #runtime::csp! { @ [#(#answers)*] #block })
    };
    (0..1 << asked.len()).map(copy).collect()
}
