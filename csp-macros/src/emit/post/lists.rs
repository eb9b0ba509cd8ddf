//! Posting the items of a list.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Poster, scoped};
use crate::emit::families::Link;
use crate::resolve::{Expr, Guarded, Item, List};

impl Poster {
    /// Runs through a list: `one` posts an expression, `var` takes a `Var`, and `number` uses the
    /// local of that name.
    pub fn each(
        &mut self,
        list: &List,
        one: &mut dyn FnMut(&mut Self, &Expr) -> TokenStream,
        var: &dyn Fn(TokenStream) -> TokenStream,
        number: &TokenStream,
    ) -> TokenStream {
        self.each_member(list, one, var, number, &|_, _| unreachable!("only a list of members has conditions"))
    }

    /// The same, where `guarded` posts items that may not be there.
    fn each_member(
        &mut self,
        list: &List,
        one: &mut dyn FnMut(&mut Self, &Expr) -> TokenStream,
        var: &dyn Fn(TokenStream) -> TokenStream,
        number: &TokenStream,
        guarded: &dyn Fn(&mut Self, &Guarded) -> TokenStream,
    ) -> TokenStream {
        let numbers = quote!(for number in data.numbers() { #number });
        if list.is_numbers() {
            return numbers;
        }
        let mut item = |item: &Item| match item {
            Item::One(expr) => one(self, expr),
            Item::Many(place, _) if !place.is_data() => {
                let body = var(quote!(builder.var(x)));
                quote!(for x in data.references() { #body })
            }
            Item::Shared(shared) => {
                let (slot, body) = (shared.slot, var(quote!(x)));
                quote!(for x in builder.shared(#slot) { #body })
            }
            Item::Local(_) => TokenStream::new(),
            Item::Many(..) | Item::Range(..) | Item::Set(_) => numbers.clone(),
            Item::Guarded(items) => guarded(self, items),
            Item::Generator(_, inner) => {
                let inner = self.each_member(inner, one, var, number, guarded);
                quote!(while data.flag() { #inner })
            }
        };
        list.items.iter().map(&mut item).collect()
    }

    /// A `Vec` of each item's `Var`, with the `Atom` that tells whether it is there.
    pub(super) fn members(&mut self, list: &List) -> TokenStream {
        let push = |x: TokenStream| quote!(members.push((#x, __csp::Atom::TRUE)););
        let guarded = |this: &mut Self, Guarded { locals, guard, list }: &Guarded| {
            let (shared, guard, inner) = (this.share(locals), this.reified(guard), scoped(&this.members(list)));
            quote!({ #shared let (guard, inner) = (#guard, #inner); members.extend(builder.guarded(guard, inner)); })
        };
        let number = push(quote!(builder.constant(number)?));
        let items = self.each_member(list, &mut |this, expr| push(this.var(expr)), &push, &number, &guarded);
        quote!({ let mut members = __csp::Vec::new(); #items members })
    }

    /// A `Vec<Var>`.
    pub fn vars(&mut self, list: &List) -> TokenStream {
        if let [Item::Many(place, _)] = list.items.as_slice()
            && !place.is_data()
        {
            return quote!(builder.vars(data));
        }
        let push = |x: TokenStream| quote!(xs.push(#x););
        let items =
            self.each(list, &mut |this, expr| push(this.var(expr)), &push, &push(quote!(builder.constant(number)?)));
        quote!({ let mut xs = __csp::Vec::new(); #items xs })
    }

    /// A `Vec<Atom>`: each item reified, or with another `link` posted towards `goal`.
    pub(super) fn atoms(&mut self, list: &List, link: Link) -> TokenStream {
        let push = |atom: TokenStream| quote!(atoms.push(#atom););
        let mut one = |this: &mut Self, expr: &Expr| {
            push(if link == Link::Iff { this.reified(expr) } else { this.truth(expr, link) })
        };
        let items = self.each(
            list,
            &mut one,
            &|_| push(quote!(builder.atom(x))),
            &push(quote!(__csp::Atom::constant(number != 0))),
        );
        quote!({ let mut atoms = __csp::Vec::new(); #items atoms })
    }
}
