//! Imports point downward only: to an earlier stage, and never in a circle of files.
//!
//! A file depends on the file that defines each item that it names by a path, whatever re-exports lie between.
//! A call of a method is no import, so a walk that recurses over several files is an `impl` of a type below them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit_mut::{self, VisitMut};

/// Each may use only those before it.
const STAGES: [&str; 8] = ["errors", "table", "syntax", "logic", "resolve", "check", "plan", "emit"];

type Module = Vec<String>;

#[derive(Default)]
struct Source {
    defined: BTreeSet<String>,
    /// The path behind each name that a `use` brings in.
    imported: BTreeMap<String, Vec<String>>,
    globs: Vec<Vec<String>>,
    /// The paths in its code, and in each `use` that is no re-export.
    paths: Vec<Vec<String>>,
}

impl Source {
    fn import(&mut self, mut path: Vec<String>, tree: &syn::UseTree, is_private: bool) {
        let (name, alias) = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_private);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree, is_private));
            }
            syn::UseTree::Glob(_) => return self.globs.push(path),
            syn::UseTree::Name(name) => (&name.ident, None),
            syn::UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        path.extend((name != "self").then(|| name.to_string()));
        self.paths.extend(is_private.then(|| path.clone()));
        self.imported.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }
}

impl VisitMut for Source {
    fn visit_item_mut(&mut self, item: &mut syn::Item) {
        match item {
            syn::Item::Use(item) => self.import(Vec::new(), &item.tree, matches!(item.vis, syn::Visibility::Inherited)),
            // Inline modules are tests.
            syn::Item::Mod(_) => return,
            syn::Item::Const(syn::ItemConst { ident, .. })
            | syn::Item::Enum(syn::ItemEnum { ident, .. })
            | syn::Item::Fn(syn::ItemFn { sig: syn::Signature { ident, .. }, .. })
            | syn::Item::Static(syn::ItemStatic { ident, .. })
            | syn::Item::Struct(syn::ItemStruct { ident, .. })
            | syn::Item::Trait(syn::ItemTrait { ident, .. })
            | syn::Item::Type(syn::ItemType { ident, .. }) => _ = self.defined.insert(ident.to_string()),
            _ => {}
        }
        visit_mut::visit_item_mut(self, item);
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        // A lone name in lower case may be a local.
        if path.get_ident().is_none_or(|name| name.to_string().starts_with(char::is_uppercase)) {
            self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit_mut::visit_path_mut(self, path);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let arguments =
            call.parse_body_with(syn::punctuated::Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated);
        if !call.path.segments.iter().any(|segment| segment.ident.to_string().contains("quote")) {
            arguments.into_iter().flatten().for_each(|mut argument| self.visit_expr_mut(&mut argument));
        }
    }

    fn visit_visibility_mut(&mut self, _: &mut syn::Visibility) {}
}

#[derive(Default)]
struct Sources(BTreeMap<Module, Source>);

impl Sources {
    fn add(&mut self, module: Module, text: &str) {
        self.0.entry(module).or_default().visit_file_mut(&mut syn::parse_file(text).unwrap());
    }

    fn read(&mut self, folder: &Path, parent: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let module = match name.as_str() {
                "tests" => continue,
                "lib" | "mod" => parent.to_vec(),
                _ => [parent, &[name]].concat(),
            };
            if path.is_dir() { self.read(&path, &module) } else { self.add(module, &fs::read_to_string(path).unwrap()) }
        }
    }

    /// The file that defines what `path` names in `module`, unless that is outside the crate.
    fn definer(&self, module: &[String], path: &[String]) -> Option<Module> {
        let Some((first, rest)) = path.split_first() else { return Some(module.to_vec()) };
        let (source, child) = (&self.0[module], [module, std::slice::from_ref(first)].concat());
        let through = |start: &[String], rest: &[String]| self.definer(module, &[start, rest].concat());
        match first.as_str() {
            "crate" => self.definer(&[], rest),
            "super" => self.definer(&module[..module.len() - 1], rest),
            "self" => self.definer(module, rest),
            // A function may have the name of a module.
            _ if self.0.contains_key(&child) && !rest.is_empty() => self.definer(&child, rest),
            _ if source.defined.contains(first) => Some(module.to_vec()),
            // As in `use quote::quote`.
            _ if source.imported.get(first).is_some_and(|path| path[0] == *first) && !self.0.contains_key(&child) => {
                None
            }
            _ if source.imported.contains_key(first) => through(&source.imported[first], rest),
            _ if self.0.contains_key(&child) => Some(child),
            _ => {
                let globs = source.globs.iter().filter(|glob| glob[0] != *first);
                globs.filter_map(|glob| through(glob, &[])).find(|other| self.0[other].defined.contains(first))
            }
        }
    }

    fn dependencies(&self, module: &Module) -> BTreeSet<Module> {
        let definers = self.0[module].paths.iter().filter_map(|path| self.definer(module, path));
        definers.filter(|other| other != module).collect()
    }

    fn faults(&self) -> Vec<String> {
        let graph: BTreeMap<_, _> = self.0.keys().map(|module| (module, self.dependencies(module))).collect();
        let stage = |module: &Module| module.first().map_or(STAGES.len(), |name| rank(name));
        let mut faults = Vec::new();
        for (from, to) in graph.iter().flat_map(|(from, all)| all.iter().map(move |to| (*from, to))) {
            let (mut reached, mut open) = (BTreeSet::new(), vec![to]);
            while let Some(module) = open.pop() {
                open.extend(graph[module].iter().filter(|next| reached.insert(*next)));
            }
            let import = format!("{} imports {}", from.join("::"), to.join("::"));
            if stage(to) > stage(from) {
                faults.push(format!("{import}, of a later stage"));
            } else if reached.contains(from) {
                faults.push(format!("{import}, in a circle"));
            }
        }
        faults
    }
}

fn rank(stage: &str) -> usize {
    STAGES.iter().position(|name| *name == stage).unwrap_or_else(|| panic!("`{stage}` is not among the stages"))
}

#[test]
fn imports_point_downward() {
    let mut sources = Sources::default();
    sources.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
    let faults = sources.faults();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn circles_and_upward_imports_are_found_through_re_exports() {
    let mut sources = Sources::default();
    for (module, text) in [
        ("", ""),
        ("plan", "pub use a::*; pub use b::g;"),
        ("plan a", "use super::g; pub struct A;"),
        ("plan b", "pub fn g() { vec![crate::plan::A]; }"),
        ("syntax", "use crate::plan; fn f() { plan::g() }"),
    ] {
        sources.add(module.split_whitespace().map(str::to_owned).collect(), text);
    }
    let expected = [
        "plan::a imports plan::b, in a circle",
        "plan::b imports plan::a, in a circle",
        "syntax imports plan, of a later stage",
        "syntax imports plan::b, of a later stage",
    ];
    assert_eq!(sources.faults(), expected);
}
