//! A model's own `use` and `fn` items, under which a name may mean something else than around the block.
//!
//! The macro reads a call by the block's definition of its name. In such a model the compiler confirms that reading.

use super::spelling;
use crate::syntax::{self, StatementKind};

#[derive(Default)]
pub struct Imports {
    /// Whether there is a `use`.
    pub any: bool,
    /// The names that those spell out.
    pub named: Vec<String>,
    functions: Vec<String>,
}

impl Imports {
    pub fn of(body: &[syntax::Statement]) -> Self {
        let mut imports = Self::default();
        for statement in body {
            let StatementKind::Item(item) = &statement.kind else { continue };
            match syn::parse2(quote::quote!(#item)) {
                Ok(syn::Item::Use(item)) => imports.add(&item.tree),
                Ok(syn::Item::Fn(item)) => imports.functions.push(spelling(&item.sig.ident)),
                _ => {}
            }
        }
        imports
    }

    fn add(&mut self, tree: &syn::UseTree) {
        self.any = true;
        match tree {
            syn::UseTree::Path(path) => self.add(&path.tree),
            syn::UseTree::Name(syn::UseName { ident: name })
            | syn::UseTree::Rename(syn::UseRename { rename: name, .. }) => self.named.push(spelling(name)),
            syn::UseTree::Glob(_) => {}
            syn::UseTree::Group(group) => group.items.iter().for_each(|tree| self.add(tree)),
        }
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.functions.iter().any(|function| function == name)
    }
}
