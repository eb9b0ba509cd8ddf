//! The code that tells an engine of the members of a global constraint.

use proc_macro2::TokenStream;
use quote::quote;

use super::known::Rules;
use crate::logic::{ListOf, Member};
use crate::resolve::Global;

impl Rules {
    /// `posted`, which posts `global` with a local for each parameter, and then what the rules need to know.
    pub fn global(&self, global: &Global, posted: &TokenStream) -> Option<TokenStream> {
        // The forms on ranges have names of their own in the runtime.
        let name = global.name.strip_suffix("_of").unwrap_or(global.name);
        let of = ListOf::ALL.into_iter().find(|of| of.name() == name)?;
        if of.width() == 1 {
            return self.values(of, &quote!(xs.iter().map(|&x| (x, __csp::Atom::TRUE))), posted);
        }
        let (rules, engine) = self.whole()?;
        let predicates = [false, true].map(|has_end| engine.program.member(Member { of, has_end }));
        predicates.iter().flatten().next()?;
        let predicates = predicates.map(|it| it.map_or_else(|| quote!(__csp::None), |it| quote!(__csp::Some(#it))));
        let (mention, arguments) = match (name == global.name, of) {
            (true, ListOf::NoOverlap) => (quote!(mention_tasks), quote!(&[&starts[..], &durations[..]], __csp::None)),
            (true, _) => {
                (quote!(mention_tasks), quote!(&[&starts[..], &durations[..], &demands[..]], __csp::Some(capacity)))
            }
            (false, ListOf::NoOverlap) => {
                (quote!(mention_ranges), quote!(&tasks, (__csp::Some(dimensions), __csp::None)))
            }
            (false, _) => (quote!(mention_ranges), quote!(&tasks, (__csp::None, __csp::Some(capacity)))),
        };
        Some(
            quote!({ let truth = #posted; builder.#mention::<#rules>((goal, truth), [#(#predicates),*], #arguments); truth }),
        )
    }

    /// The same for an `all_different` of the local `members`, which may not be there.
    pub fn different_members(&self, posted: &TokenStream) -> Option<TokenStream> {
        self.values(ListOf::AllDifferent, &quote!(members.iter().copied()), posted)
    }

    fn values(&self, of: ListOf, members: &TokenStream, posted: &TokenStream) -> Option<TokenStream> {
        let (rules, engine) = self.whole()?;
        let predicate = engine.program.member(Member { of, has_end: false })?;
        Some(
            quote!({ let truth = #posted; builder.mention_values::<#rules>((goal, truth), #predicate, #members); truth }),
        )
    }
}
