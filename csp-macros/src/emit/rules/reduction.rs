//! The propagator of a constraint with `#[propagate(rules)]`.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::magnitude::magnitudes;
use super::narrow::{moves_one_bound, reads_variables, reduce};
use super::values::{Intervals, bounds, var};
use crate::emit::families::Link;
use crate::emit::post::Poster;
use crate::logic::{Formula, Term};
use crate::plan::rules::{Reduction, reductions};
use crate::resolve::{Block, Constraint, spelling};

/// Adds the constraint's family, and gives the expression that posts one call.
pub fn by_rules(item: &Constraint, block: &Block, poster: &mut Poster) -> Option<TokenStream> {
    let name = &item.head.name;
    let callee = block.rules.callees.get(&spelling(name))?;
    let reductions = reductions(callee, &Vec::from_iter(&block.rules.rules));
    let count = item.parameters.len();
    let (vars, bounds): (Vec<_>, Vec<_>) = (0..count).map(|name| (var(name), bounds(name))).collect();
    let (steps, events) =
        (reduce(&reductions, &TokenStream::new(), true), (0..count).map(|name| events(&reductions, name)));
    let meaning = Formula::Call(callee.clone(), (0..count).map(Term::Name).collect()).unfolded();
    let [may_hold, may_fail] =
        [meaning.clone(), meaning.clone().negated()].map(|side| Intervals::default().may_hold(&side.normalized()));
    let only_bounds = reductions.iter().all(|reduction| {
        let on_bounds = |formula: &Formula| moves_one_bound(formula) && formula.uses().dom.is_empty();
        reduction.conditions.iter().chain(reduction.conclusion.conjuncts()).all(on_bounds)
    });
    let rules: Vec<&String> = reductions.iter().flat_map(|reduction| &reduction.rule).collect();
    let count = Literal::usize_unsuffixed(count);
    poster.families.items.extend(quote! {
        impl __csp::rules::Reductions<#count> for #name {
            const ONLY_BOUNDS: bool = #only_bounds;
            const RULES: &'static [&'static str] = &[#(#rules),*];

            fn events() -> [__csp::Events; #count] {
                [#(#events),*]
            }

            #[inline]
            fn reduce<__Store: __csp::Store>([#(#vars),*]: [__csp::Var; #count], [#(mut #bounds),*]: [(i64, i64); #count], store: &mut __Store, score: __csp::rules::Score<'_>)
                -> ::core::result::Result<[(i64, i64); #count], __csp::Failure>
            {
                #steps
                __csp::Ok([#(#bounds),*])
            }

            #[inline]
            fn truth([#(#bounds),*]: [(i64, i64); #count]) -> ::core::option::Option<bool> {
                if !#may_fail { __csp::Some(true) } else if !#may_hold { __csp::Some(false) } else { __csp::None }
            }
        }
    });
    poster.families.add(&format_ident!("reductions"), quote!(__csp::rules::ByRules<#name, #count>));
    let evaluate = quote!(<#name as __csp::Definition>::holds);
    let Some(magnitudes) = magnitudes(&meaning) else {
        let body = poster.truth(&item.body, Link::Always);
        return Some(quote!({ #(builder.count_rule(#rules, 0);)* builder.by_rules::<#name, #count, __Families>(
            (families, |families| &mut families.reductions),
            goal,
            arguments,
            data,
            (|families, goal, data, builder| __csp::Ok(#body), #evaluate),
        )? }));
    };
    Some(quote!({
        #(builder.count_rule(#rules, 0);)*
        __csp::rules::Magnitude::admit(&[#(#magnitudes),*])?;
        let propagator = __csp::rules::ByRules::new(arguments, data, #evaluate)?;
        builder.post_in(&mut families.reductions, goal, propagator)
    }))
}

/// The changes to a parameter after which the rules may do more.
fn events(reductions: &[Reduction], name: usize) -> TokenStream {
    let (mut lo, mut hi, mut any) = (false, false, false);
    for reduction in reductions {
        let conditions = reduction.conditions.iter().map(|condition| (condition, true));
        let conclusions =
            reduction.conclusion.conjuncts().into_iter().map(|conclusion| (conclusion, reads_variables(conclusion)));
        for (formula, reads_variables) in conditions.chain(conclusions) {
            let uses = formula.uses();
            lo |= uses.lo.contains(&name);
            hi |= uses.hi.contains(&name);
            any |= uses.dom.contains(&name) || (reads_variables && uses.values.contains(&name));
        }
    }
    let wanted = [(lo, "LO"), (hi, "HI"), (any, "DOMAIN")]
        .into_iter()
        .filter(|event| event.0)
        .map(|event| format_ident!("{}", event.1));
    quote!(__csp::Events::FIXED #(| __csp::Events::#wanted)*)
}
