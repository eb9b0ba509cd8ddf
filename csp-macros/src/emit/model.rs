//! A model: its struct, `new`, and the two readings of its statements.

use std::fmt::Write;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::post::Poster;
use super::solution::Types;
use super::statement::{Reading, Statements};
use super::tokens::{cfgs, documented};
use super::{Context, declare, description, imports, parts, types};
use crate::resolve::{Block, Model};

/// `constraints` are the lines of its plan that tell of the block's named constraints.
pub fn emit(model: &Model, block: &Block, constraints: &str, context: &Context<'_>) -> TokenStream {
    let (name, visibility, runtime) = (&model.head.name, &model.head.visibility, context.runtime);
    let mut statements = Statements { model, poster: Poster::new(context), readings: Vec::new(), guards: 0 };
    if model.has_imports {
        // A name may then mean another constraint than the block's.
        statements.poster.callees = Default::default();
    }
    let body = if context.stub { TokenStream::new() } else { statements.block(&model.body) };
    let assertions = (!context.stub).then(|| [types::assertions(&model.assertions), imports::confirm_types(model)]);
    let assertions: TokenStream = assertions.into_iter().flatten().collect();
    let Statements { poster: Poster { mut families, .. }, mut readings, .. } = statements;
    readings.sort_by_key(|reading| reading.site);

    let rules = context.rules.apply(&mut families);
    let fields: Vec<_> = parts::models(model).map(|part| families.part(&part)).collect();
    let types = Types::new(model, block);
    let (structs, conversions) = (types.structs(context), types.conversions());
    let (source, dispatch, api) = (
        source(model, context.digest),
        dispatch(model, &readings, &fields, &rules, &families.finish()),
        api(model, &types, context),
    );
    let relations: String = context.relations.iter().map(|relation| &*relation.summary).collect();
    let plan = plan(model, &readings) + constraints + &relations + &context.rules.plan;
    let (new, items) = (new(model, &body, context), (!context.stub).then_some(&model.items));
    let (part, collections) = (parts::part(model, &types), declare::use_collections(model));
    let ((answer, named_types), solution) = (description::describe(model, block), &types.solution);
    let attributes = documented(&model.head.attributes, &format!(" The model `{name}`, with its data."));
    let scope = context.scope(
        &model.head,
        &quote! {
            #items
            #assertions
            #source
            #families
            #dispatch
            #conversions
            #collections
            #part
            #named_types

            #[diagnostic::do_not_recommend]
            impl __csp::ModelExt for #name {
                type Solution = #solution;

                fn __model(&self) -> &__csp::Model {
                    &self.model
                }
            }

            impl #name {
                /// What each statement was compiled to.
                #visibility const PLAN: &'static str = #plan;

                #new
                #api
            }
        },
    );
    quote! {
        #attributes
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        #[allow(dead_code)]
        #visibility struct #name {
            model: #runtime::__private::Model,
        }

        #structs
        #scope
        #answer
    }
}

/// `new`, and the function that records the model: by itself, or as a part.
fn new(model: &Model, body: &TokenStream, context: &Context<'_>) -> TokenStream {
    let (visibility, runtime, generics, parameters) =
        (&model.head.visibility, context.runtime, &model.generics, &model.parameters);
    let (bounds, (recorded, storage)) = (&generics.where_clause, parts::recorded(model, context.stub));
    let (mut own, mut passed) = (Vec::new(), Vec::new());
    for (position, syn::PatType { attrs, pat, ty, .. }) in parameters.iter().enumerate() {
        let name = match &**pat {
            syn::Pat::Ident(it) if it.subpat.is_none() && !context.stub => it.ident.clone(),
            _ => format_ident!("argument{position}"),
        };
        let cfgs = cfgs(attrs);
        own.push(quote!(#(#attrs)* #name: #ty));
        passed.push(quote!(#cfgs #name));
    }
    let named = generics.params.iter().filter_map(|parameter| match parameter {
        syn::GenericParam::Type(it) => Some(&it.ident),
        syn::GenericParam::Const(it) => Some(&it.ident),
        syn::GenericParam::Lifetime(_) => None,
    });
    quote! {
        /// Builds the model for this data, which is borrowed only during the call.
        ///
        /// # Errors
        ///
        /// If the data does not suit the model, as when an index is out of range.
        #visibility fn new #generics(#(#own),*) -> ::core::result::Result<Self, #runtime::ModelError> #bounds {
            let model = __csp::Model::new::<__Families>(&__SOURCE, |data| {
                Self::__record::<#(#named),*>(data, #(#passed),*).map(::core::mem::drop)
            })?;
            __csp::Ok(Self { model })
        }

        #[doc(hidden)]
        #visibility fn __record #generics(data: &mut __csp::Recorder, #(#parameters),*) -> __csp::Result<#recorded> #bounds {
            #body
            __csp::Ok(#storage)
        }
    }
}

fn source(model: &Model, digest: u64) -> TokenStream {
    let name = model.head.name.to_string();
    let sites = model.sites.iter().map(|site| {
        let (line, text, label) = (Literal::usize_unsuffixed(site.span.start().line), &site.text, &site.label);
        let (file, names) = (site.span.file(), site.names.iter().map(ToString::to_string));
        let pieces = &site.pieces;
        quote!(__csp::Site { file: #file, line: #line, text: #text, label: #label, names: &[#(#names),*], pieces: &[#(#pieces),*] })
    });
    let (firsts, parts) = ((0..model.parts.len()).map(|part| parts::first_site(model, part)), parts::models(model));
    quote! {
        static __SOURCE: __csp::Source = __csp::Source {
            name: #name,
            digest: #digest,
            sites: &[#(#sites),*],
            parts: &[#((#firsts, <#parts as __csp::Part>::SOURCE)),*],
        };
    }
}

/// A function for each reading, which keeps every function small for the optimiser. `fields` have the families of the
/// parts.
fn dispatch(
    model: &Model,
    readings: &[Reading],
    fields: &[Ident],
    rules: &TokenStream,
    finish: &TokenStream,
) -> TokenStream {
    let range = |part| (parts::first_site(model, part), parts::first_site(model, part + 1));
    let ((firsts, ends), parts): ((Vec<_>, Vec<_>), _) = ((0..fields.len()).map(range).unzip(), parts::models(model));
    let sites: Vec<_> = readings.iter().map(|reading| Literal::usize_unsuffixed(reading.site)).collect();
    let named =
        |prefix: &str| readings.iter().map(|reading| format_ident!("__{prefix}{}", reading.site)).collect::<Vec<_>>();
    let optimises = model.objective.is_some();
    let (posts, checks) = (named("post"), named("holds"));
    let (post, holds) = (readings.iter().map(|reading| &reading.post), readings.iter().map(|reading| &reading.holds));
    quote! {
        #(
            #[inline(never)]
            fn #posts(families: &mut __Families, goal: __csp::Goal, data: &mut __csp::Reader<'_>, builder: &mut __csp::Builder) -> __csp::Result<()> {
                #post
                __csp::Ok(())
            }

            #[cold]
            fn #checks(data: &mut __csp::Reader<'_>, values: &mut __csp::Values) -> __csp::Result<bool> {
                __csp::Ok(#holds)
            }
        )*

        impl __csp::Statements for __Families {
            const OPTIMISES: bool = #optimises;

            fn post(&mut self, site: u32, goal: __csp::Goal, data: &mut __csp::Reader<'_>, builder: &mut __csp::Builder) -> __csp::Result<()> {
                let families = self;
                #rules
                match site {
                    #(#sites => #posts(families, goal, data, builder),)*
                    #(_ if site < #ends => __csp::Statements::post(&mut families.#fields, site - (#firsts), goal, data, builder),)*
                    _ => ::core::unreachable!(),
                }
            }

            fn finish(&mut self, builder: &mut __csp::Builder) -> __csp::Result<()> {
                let families = self;
                #finish
                __csp::Ok(())
            }

            fn holds(site: u32, data: &mut __csp::Reader<'_>, values: &mut __csp::Values) -> __csp::Result<bool> {
                match site {
                    #(#sites => #checks(data, values),)*
                    #(_ if site < #ends => <<#parts as __csp::Part>::Statements as __csp::Statements>::holds(site - (#firsts), data, values),)*
                    _ => ::core::unreachable!(),
                }
            }
        }
    }
}

fn plan(model: &Model, readings: &[Reading]) -> String {
    let mut plan = format!("model {}\n", model.head.name);
    for reading in readings {
        let site = &model.sites[reading.site];
        let _ = writeln!(plan, "  line {}: {}", site.span.start().line, site.text);
        let fallback = ["no propagator".to_owned()];
        for note in if reading.notes.is_empty() { &fallback[..] } else { &reading.notes } {
            let _ = writeln!(plan, "    - {note}");
        }
    }
    plan
}

fn api(model: &Model, types: &Types<'_>, context: &Context<'_>) -> TokenStream {
    let (visibility, runtime) = (&model.head.visibility, context.runtime);
    let Types { solution, domains, vars, .. } = types;
    let handles = types.read(vars, None);
    quote! {
        /// A solver for this model, which takes options and keeps statistics.
        #visibility fn solver(&self) -> #runtime::Solver<#solution> {
            #runtime::Solver::new(&self.model)
        }

        /// Finds a solution; with an objective, the best.
        #visibility fn solve(&self) -> #runtime::Outcome<#solution> {
            self.solver().solve()
        }

        /// Every solution, each once, found as it is asked for. The objective is ignored.
        #visibility fn solutions(&self) -> #runtime::Solutions<#solution> {
            self.solver().solutions()
        }

        /// The number of solutions. The objective is ignored.
        ///
        /// # Errors
        ///
        /// If the number does not fit.
        #visibility fn count(&self) -> ::core::result::Result<u128, #runtime::CountError> {
            self.solver().count()
        }

        /// The domains once propagation has done all it can without search; `None` if it fails.
        #visibility fn propagate(&self) -> ::core::option::Option<#domains> {
            self.solver().propagate()
        }

        /// If there is no solution: a minimal set of constraints that clash.
        #visibility fn conflict(&self) -> ::core::option::Option<#runtime::Conflict> {
            self.solver().conflict()
        }

        /// Checks a solution by plain evaluation.
        ///
        /// # Errors
        ///
        /// The first domain or constraint that it breaks.
        #visibility fn check(&self, solution: &#solution) -> ::core::result::Result<(), #runtime::Violation> {
            self.model.check_solution(solution)
        }

        /// Handles on the variables, for assumptions.
        #visibility fn vars(&self) -> #vars {
            let fields = &mut self.model.variables();
            #handles
        }
    }
}
