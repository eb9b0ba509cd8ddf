//! The compiler behind `csp!`. Depend on `csp-runtime`, which has the macro.
//!
//! Data flows one way: `syntax` knows tokens, `resolve` gives a typed tree, `check` finds the
//! remaining mistakes, `plan` decides what each statement becomes, and `emit` cannot fail.

mod check;
mod emit;
mod errors;
mod logic;
mod plan;
mod resolve;
mod syntax;
mod table;
#[cfg(test)]
mod tests;

use proc_macro2::TokenStream;

/// Compiles a block. The input is the path of the runtime crate, `;`, and the block's items.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut cursor = syntax::Cursor::new(input.into());
    let runtime = cursor.until(|cursor| cursor.at(";"));
    cursor.advance();
    expand(&runtime, cursor.until(|_| false)).into()
}

/// Lets variables take the variants of an enum, which must hold no data. The enum must be `Copy` and `Debug`.
///
/// If `csp-runtime` has another name in your `Cargo.toml`, add `#[finite(crate = name)]`.
#[proc_macro_derive(Finite, attributes(finite))]
pub fn derive_finite(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand_finite(input.into()).into()
}

fn expand_finite(input: TokenStream) -> TokenStream {
    let mut errors = errors::Errors::default();
    let Some((item, runtime)) = errors.keep(resolve::derived_enum(input)) else { return errors.into_tokens() };
    check::check_enum(&item, &mut errors);
    let stub = errors.len() > 0;
    let (rules, callees) = Default::default();
    let context = emit::Context { runtime: &runtime, stub, digest: 0, relations: &[], rules, callees };
    [errors.into_tokens(), emit::derive_finite(&item, &context)].into_iter().collect()
}

fn expand(runtime: &TokenStream, input: TokenStream) -> TokenStream {
    let mut errors = errors::Errors::default();
    let (foreign, own_items) = syntax::foreign_items(input.clone());
    let (answers, own_items) = syntax::cfg_answers(own_items);
    let digest = syntax::digest(own_items.clone());
    let configured = match resolve::configure(syntax::parse(own_items, &mut errors), &answers) {
        Ok(configured) => configured,
        Err(predicates) => return emit::ask_for_cfgs(&predicates, runtime, &input),
    };
    if let Some(path) = resolve::unknown_enum(&configured.items, &foreign) {
        return emit::ask_for_variants(path, runtime, &input);
    }
    let block = resolve::resolve(configured, (runtime, &foreign), &mut errors);
    if let Some(path) = &block.unknown_part {
        return emit::ask_for_variables(path, runtime, &input);
    }
    check::check_items(&block, &mut errors);
    let verdicts = check::rules::check_rules(&block.rules, &mut errors);
    let engines = errors.keep(plan::rules::plan_engines(&block)).unwrap_or_default();
    let relations: Vec<_> =
        block.relations.iter().map(|item| plan::relation::plan_relation(item, &mut errors)).collect();
    let stub = errors.len() > 0;
    let rules = if stub { Default::default() } else { emit::Rules::new(&block, engines, &verdicts) };
    let callees = plan::formula::callees(&block).into();
    let code = emit::emit(&block, &emit::Context { runtime, stub, digest, relations: &relations, rules, callees });
    [errors.into_tokens(), code].into_iter().collect()
}
