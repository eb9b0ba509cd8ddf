//! `rule` and `split` items, after their names.

use proc_macro2::{Delimiter, Ident};

use super::{Context, Cursor, Expr};

/// `: premise, premise => conclusion, conclusion;`, and whether it has `<=>` for the arrow.
pub(super) fn rule(cursor: &mut Cursor) -> syn::Result<(Vec<Expr>, Vec<Expr>, bool)> {
    cursor.expect(":")?;
    let premises = clauses(cursor, ",", Context::Free)?;
    let rewrites = cursor.eat("<=>");
    if !rewrites && !cursor.eat("=>") {
        return Err(cursor.error("expected `,` and another premise, or `=>` and the conclusions"));
    }
    let conclusions = clauses(cursor, ",", Context::Free)?;
    cursor.expect(";")?;
    Ok((premises, conclusions, rewrites))
}

/// `(x) => branch | branch;`
pub(super) fn split(cursor: &mut Cursor) -> syn::Result<(Ident, Vec<Expr>)> {
    let inside = cursor.enter(Delimiter::Parenthesis, "`(` and a name for the variable")?;
    let variable = inside.whole(|inside| inside.name("a name for the variable"))?;
    cursor.expect("=>")?;
    let branches = clauses(cursor, "|", Context::BetweenBars)?;
    cursor.expect(";")?;
    Ok((variable, branches))
}

fn clauses(cursor: &mut Cursor, separator: &str, context: Context) -> syn::Result<Vec<Expr>> {
    let mut clauses = vec![cursor.expr_in(context)?];
    while cursor.eat(separator) && !["=>", "<=>", ";"].iter().any(|end| cursor.at(end)) {
        clauses.push(cursor.expr_in(context)?);
    }
    Ok(clauses)
}
