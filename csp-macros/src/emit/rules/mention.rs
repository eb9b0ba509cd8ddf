//! The code that tells an engine of each comparison and call as it is posted.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::known::{Rules, apply};
use crate::emit::families::Families;
use crate::logic::{Formula, Term};
use crate::plan::rules::{Mention, Program, Role};
use crate::resolve::{Expr, Fold, Kind, Local, Translate, foreign, spelling};

/// Makes a name of each variable and each piece of data, in the order of the tape.
#[derive(Default)]
struct Operands(Vec<TokenStream>);

impl Translate for Operands {
    fn leaf(&mut self, expr: &Expr) -> Option<Term> {
        self.0.push(match *expr.kind {
            _ if expr.is_data => quote!(__csp::Sum::number(&mut probe)),
            Kind::Place(_) => quote!(builder.operand(probe.reference())),
            _ => return None,
        });
        Some(Term::Name(self.0.len() - 1))
    }
}

/// Whether the tape holds just the operands of `expr`, and all of those are defined.
fn is_arithmetic(expr: &Expr) -> bool {
    let mut is_arithmetic = true;
    expr.walk(&mut |part| {
        is_arithmetic &= match *part.kind {
            _ if part.locals.iter().any(|local| matches!(local, Local::Named(..))) => false,
            _ if part.is_data => !part.is_partial,
            Kind::Place(_) => !part.is_partial,
            Kind::Sum(_) | Kind::Binary(..) | Kind::Abs(_) | Kind::Fold(Fold::Min | Fold::Max | Fold::Sum, _) => true,
            _ => false,
        }
    });
    is_arithmetic
}

/// A statement that links a constraint to an engine; `mark`, `goal`, `truth` and `operands` are in scope.
pub fn link(name: &Ident, program: &Program, constraint: &Formula) -> Option<TokenStream> {
    let mention = |Mention { predicate, arguments, role, truth }: Mention| {
        let arguments = arguments.iter().map(|sum| {
            let (parts, constant) = (
                sum.over_names().unwrap_or_default().into_iter().map(|(a, operand)| quote!((#a, #operand))),
                sum.constant,
            );
            quote!((&[#(#parts),*], #constant))
        });
        let decides = role == Role::Decided;
        quote!(__csp::rules::Mention { predicate: #predicate, arguments: &[#(#arguments),*], truth: #truth, decides: #decides })
    };
    let mentions: Vec<TokenStream> = program.mentions(constraint).into_iter().map(mention).collect();
    (!mentions.is_empty()).then(|| quote!(builder.mention::<#name>((mark, goal, truth), &operands, &[#(#mentions),*]);))
}

impl Rules {
    /// `posted`, which posts `expr`, and then what the rules need to know if that is a comparison.
    pub fn comparison(&self, expr: &Expr, posted: &TokenStream) -> Option<TokenStream> {
        let (engine, Kind::Compare(_, a, b)) = (self.whole()?, &*expr.kind) else { return None };
        let mut operands = Operands::default();
        let constraint = (is_arithmetic(a) && is_arithmetic(b)).then(|| operands.formula(expr))??;
        let (link, operands) = (
            link(&engine.0, &engine.1.program, Some(&constraint).filter(|constraint| !constraint.is_too_large())?)?,
            operands.0,
        );
        Some(quote!({
            let (mut probe, mark) = (data.clone(), builder.row_mark());
            let truth = #posted;
            let operands = [#(#operands),*];
            #link
            truth
        }))
    }

    /// `posted`, which posts a call with `arguments`, and then what the block's rules need to know.
    pub fn call(&self, path: &syn::Path, count: usize, posted: &TokenStream) -> Option<TokenStream> {
        let local = path.get_ident().map(spelling).and_then(|name| self.callees.get(&name));
        let callee = local.cloned().unwrap_or_else(|| foreign(path));
        // A constraint tells its own engine itself.
        let engine = self.whole().filter(|(_, engine)| engine.owner.as_ref() != Some(&callee.path.text))?;
        let link =
            link(&engine.0, &engine.1.program, &Formula::Call(callee.clone(), (0..count).map(Term::Name).collect()))?;
        let Some(known) = &self.known else { return Some(after_call(posted, &link)) };
        let (rules, position) = (&engine.0, known.iter().position(|known| *known == callee.path)?);
        Some(after_call(
            posted,
            &quote!(if #rules::callees()[#position] == ::core::any::TypeId::of::<#path>() { #link }),
        ))
    }

    /// `posted`, which is the body of the constraint or relation `name`, with the rules that it brings along.
    pub fn definition(&self, name: &Ident, count: usize, families: &mut Families, posted: TokenStream) -> TokenStream {
        let name = spelling(name);
        let own = self.engines.iter().find(|(_, engine)| engine.owner.as_ref() == Some(&name));
        let Some((engine, callee)) = own.zip(self.callees.get(&name)) else { return posted };
        let link =
            link(&engine.0, &engine.1.program, &Formula::Call(callee.clone(), (0..count).map(Term::Name).collect()));
        let (apply, posted) = (apply(&engine.0, families), after_call(&posted, &link.unwrap_or_default()));
        quote!({ #apply #posted })
    }
}

fn after_call(posted: &TokenStream, link: &TokenStream) -> TokenStream {
    quote!({
        let mark = builder.row_mark();
        let truth = #posted;
        if let __csp::Some(operands) = __csp::Sum::arguments(&arguments) { #link }
        truth
    })
}
