//! Turns each Rust listing of the README and the book into a doctest, so that `cargo test` needs no mdBook.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// A module for each Rust listing in these pages and folders, named after its page and line.
pub fn doctests(roots: &[&str]) -> io::Result<String> {
    let mut open: Vec<PathBuf> = roots.iter().map(PathBuf::from).collect();
    let mut modules = String::new();
    while let Some(path) = open.pop() {
        watch(&path);
        if path.is_dir() {
            open.extend(
                fs::read_dir(&path)?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<Vec<_>, _>>()?,
            );
        } else if path.extension().is_some_and(|extension| extension == "md") {
            modules += &page(&path, &fs::read_to_string(&path)?);
        }
    }
    Ok(modules)
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

fn page(path: &Path, text: &str) -> String {
    let name = path.with_extension("").to_string_lossy().to_lowercase().replace(|c: char| !c.is_alphanumeric(), "_");
    let (mut modules, mut lines) = (String::new(), text.lines().zip(1..));
    while let Some((line, number)) = lines.next() {
        let Some(info) = line.trim_start().strip_prefix("```") else { continue };
        let (indent, info) = (&line[..line.len() - line.trim_start().len()], info.trim_start_matches('`'));
        let fence = line.trim_start().trim_end_matches(info);
        let body = lines.by_ref().map(|line| line.0).take_while(|line| line.trim() != fence);
        let body: Result<String, String> = body
            .map(|line| expanded(path, line.strip_prefix(indent).unwrap_or(line)))
            .collect::<Vec<_>>()
            .into_iter()
            .collect();
        let tags: Vec<&str> = info.split([',', ' ']).filter(|tag| !tag.is_empty()).collect();
        // A fault in a page fails its doctest, not the build.
        let failing = |message: &str| format!("```\ncompile_error!({message:?});\n```");
        let doc = match body {
            Err(message) => failing(&message),
            Ok(_) if tags.first() != Some(&"rust") => continue,
            Ok(_) if tags.contains(&"ignore") => failing("every Rust listing is tested; remove `ignore`"),
            Ok(body) => {
                let known = tags.iter().filter(|tag| ["compile_fail", "no_run", "should_panic"].contains(tag));
                format!("````rust{}\n{body}````", known.map(|tag| format!(",{tag}")).collect::<String>())
            }
        };
        modules += &format!("#[doc = {doc:?}]\nmod {name}_line_{number} {{}}\n");
    }
    modules
}

/// The line, or what it includes. As in mdBook, `rustdoc_include` tests the whole file.
fn expanded(page: &Path, line: &str) -> Result<String, String> {
    let directive = line.split_once("{{#").and_then(|(before, rest)| Some((before, rest.split_once("}}")?)));
    let Some((before, (directive, after))) = directive else { return Ok(format!("{line}\n")) };
    let (keyword, argument) = directive.split_once(' ').unwrap_or((directive, ""));
    let (file, part) = argument.trim().split_once(':').unwrap_or((argument.trim(), ""));
    let path = page.with_file_name(file);
    watch(&path);
    let text = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let part = if keyword == "rustdoc_include" { "" } else { part };
    let lines = select(&text, part).ok_or_else(|| format!("{} has no part `{part}`", path.display()))?;
    Ok(format!("{before}{}{after}\n", lines.join("\n")))
}

/// The lines that `part` names: all, an anchor's, one by its number, or `first:last`.
fn select<'a>(text: &'a str, part: &str) -> Option<Vec<&'a str>> {
    if part.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        let marks = |line: &str, marker| line.split_once(marker).is_some_and(|(_, name)| name.trim() == part);
        let mut lines = text.lines();
        lines.find(|line| marks(line, "ANCHOR:"))?;
        let inside = lines.take_while(|line| !marks(line, "ANCHOR_END:"));
        return Some(inside.filter(|line| !line.contains("ANCHOR:") && !line.contains("ANCHOR_END:")).collect());
    }
    let (first, last) = part.split_once(':').unwrap_or((part, part));
    let number = |text: &str, missing| if text.is_empty() { Some(missing) } else { text.parse().ok() };
    Some(text.lines().take(number(last, usize::MAX)?).skip(number(first, 1)?.saturating_sub(1)).collect())
}
