//! A rule's joins: one for each premise that a new fact can match, as nested loops over indexes.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::values::local;
use crate::logic::Sum;
use crate::plan::rules::{Derivation, Join, Pattern};

/// The code that looks for the matches in which `fact` is premise number `trigger`.
pub fn join_from(join: &Join, trigger: usize) -> TokenStream {
    let mut rest = join.premises.clone();
    let first = rest.remove(trigger);
    let parent = local("parent", 0);
    let body = unpack(join, &first, &parent, &[], |bound| extend(join, rest, bound, vec![parent.clone()]));
    quote! { { let #parent = fact; #body } }
}

fn term(name: usize) -> Ident {
    local("term", name)
}

/// Binds the names of `pattern` to the arguments of `fact`, and goes on if those that were bound agree,
/// and places in lists are as they must be.
fn unpack(
    join: &Join,
    pattern: &Pattern,
    fact: &Ident,
    bound: &[usize],
    body: impl FnOnce(Vec<usize>) -> TokenStream,
) -> TokenStream {
    let (earlier, mut bound, mut tests) = (bound, bound.to_vec(), Vec::new());
    let mut bind = |(position, &name): (usize, &usize)| {
        if !bound.contains(&name) {
            bound.push(name);
            return term(name);
        }
        let (again, first) = (local("again", position), term(name));
        tests.push(quote!(#again == #first));
        again
    };
    let binders: Vec<Ident> = pattern.names.iter().enumerate().map(&mut bind).collect();
    for &(a, b, is_ordered) in &join.places {
        let are_in = |names: &[usize]| names.contains(&a) && names.contains(&b);
        let (x, y) = (term(a), term(b));
        let test = if is_ordered { quote!(facts.precedes(#x, #y)) } else { quote!(#x != #y) };
        tests.extend((are_in(&bound) && !are_in(earlier)).then_some(test));
    }
    let body = body(bound);
    let body = if tests.is_empty() { body } else { quote!(if #(#tests)&&* { #body }) };
    quote! { let [#(#binders),*] = facts.arguments(#fact); #body }
}

/// Matches the remaining premises, the one with the fewest unbound names first.
fn extend(join: &Join, mut rest: Vec<Pattern>, bound: Vec<usize>, mut parents: Vec<Ident>) -> TokenStream {
    let known = |pattern: &Pattern| pattern.names.iter().position(|name| bound.contains(name));
    let unbound = |pattern: &Pattern| pattern.names.iter().filter(|name| !bound.contains(name)).count();
    let Some(next) = (0..rest.len()).min_by_key(|&index| (known(&rest[index]).is_none(), unbound(&rest[index]))) else {
        let derive = |predicate, tuple, duty| quote!(facts.derive(#predicate, #tuple, #duty, &[#(#parents),*]););
        return join.derivations.iter().map(|derivation| with_arguments(derivation, derive)).collect();
    };
    let pattern = rest.remove(next);
    let predicate = pattern.predicate;
    if rest.is_empty()
        && let Some(sides) = join
            .derivations
            .iter()
            .map(|derivation| pair_sides(&pattern, derivation, &bound))
            .collect::<Option<Vec<_>>>()
    {
        let duties = join.derivations.iter().map(duty);
        let parents = quote!(&[#(#parents),*]);
        return quote!(#(facts.derive_pairs(#sides, #duties, #parents);)*);
    }
    let fact = local("parent", parents.len());
    parents.push(fact.clone());
    if unbound(&pattern) == 0 {
        let (tuple, body) = (pattern.names.iter().copied().map(term), extend(join, rest, bound, parents));
        return quote!(if let __csp::Some(#fact) = facts.find(#predicate, &[#(#tuple),*]) { #body });
    }
    let cursor = match known(&pattern).map(|position| (position, term(pattern.names[position]))) {
        Some((position, key)) => quote!(facts.with(#predicate, #position, #key)),
        None => quote!(facts.all(#predicate)),
    };
    let body = unpack(join, &pattern, &fact, &bound, |bound| extend(join, rest, bound, parents));
    quote! {
        let mut cursor = #cursor;
        while let __csp::Some(#fact) = cursor.next(facts) { #body }
    }
}

/// If the last premise and the conclusion are pairs that share the one unbound name, their other sides.
fn pair_sides(premise: &Pattern, conclusion: &Derivation, bound: &[usize]) -> Option<TokenStream> {
    let side = |predicate: usize, names: &[usize]| {
        let (position, kept, free) = match *names {
            [a, b] if bound.contains(&a) && !bound.contains(&b) => (0usize, term(a), b),
            [a, b] if bound.contains(&b) && !bound.contains(&a) => (1, term(b), a),
            _ => return None,
        };
        Some((quote!(__csp::rules::Side { predicate: #predicate, position: #position, term: #kept }), free))
    };
    let names: Vec<usize> = conclusion.arguments.iter().map(plain_name).collect::<Option<_>>()?;
    let ((from, a), (to, b)) = (side(premise.predicate, &premise.names)?, side(conclusion.predicate, &names)?);
    (a == b).then(|| quote!(#from, #to))
}

fn plain_name(sum: &Sum) -> Option<usize> {
    match sum.over_names()?[..] {
        [(1, name)] if sum.constant == 0 => Some(name),
        _ => None,
    }
}

fn duty(derivation: &Derivation) -> TokenStream {
    if derivation.subsumed { quote!(__csp::rules::Duty::Subsumed) } else { quote!(__csp::rules::Duty::Narrow) }
}

/// Works out a derivation's arguments, and gives `derive` its predicate, tuple and duty.
pub fn with_arguments(
    derivation: &Derivation,
    derive: impl Fn(usize, TokenStream, TokenStream) -> TokenStream,
) -> TokenStream {
    let mut made = Vec::new();
    let mut argument = |(position, sum): (usize, &Sum)| {
        plain_name(sum).map(term).unwrap_or_else(|| {
            made.push((position, sum.clone()));
            local("made", position)
        })
    };
    let tuple: Vec<Ident> = derivation.arguments.iter().enumerate().map(&mut argument).collect();
    // The strength is worked out last, as it needs the other arguments.
    made.sort_by_key(|(position, _)| derivation.strongest != Some(*position));
    let predicate = derivation.predicate;
    made.into_iter().fold(derive(predicate, quote!(&[#(#tuple),*]), duty(derivation)), |body, (position, sum)| {
        let parts = sum.over_names().unwrap_or_default().into_iter().map(|(coefficient, name)| {
            let (coefficient, name) = (Literal::i128_suffixed(coefficient), term(name));
            quote!((#coefficient, #name))
        });
        let (made, constant) = (local("made", position), sum.constant);
        let term = if derivation.strongest == Some(position) {
            let key = tuple.iter().map(|argument| if *argument == made { quote!(0) } else { quote!(#argument) });
            quote!(stronger(#predicate, &[#(#key),*], &[#(#parts),*], #constant))
        } else {
            quote!(term(&[#(#parts),*], #constant))
        };
        quote!(if let __csp::Some(#made) = facts.#term { #body })
    })
}
