//! The shape of the source: small folders, and no cycle of imports.
//!
//! A module and those under it count as one part, so they may use each other. Of two parts side by
//! side, at most one may lead to the other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::repository;

const MOST_FILES: usize = 15;

/// From the root of its crate, such as `["lower", "claim"]`.
type ItemPath = Vec<String>;

/// Each folder with the root of a crate.
fn roots() -> Vec<PathBuf> {
    let crates = fs::read_dir(repository().join("server")).unwrap();
    let sources = crates.map(|entry| entry.unwrap().path().join("src")).filter(|it| it.is_dir());
    sources.chain([repository().join("tests/e2e")]).collect()
}

/// The text of each module.
fn modules(root: &Path) -> BTreeMap<ItemPath, String> {
    let mut modules = BTreeMap::new();
    for file in WalkDir::new(root).into_iter().map(|entry| entry.unwrap().into_path()) {
        if file.extension().is_some_and(|ending| ending == "rs") {
            let stem = file.strip_prefix(root).unwrap().with_extension("");
            let mut path = Vec::from_iter(stem.iter().map(|name| name.to_str().unwrap().into()));
            if path == ["lib"] || path == ["main"] {
                path.clear();
            }
            modules.insert(path, fs::read_to_string(file).unwrap());
        }
    }
    modules
}

/// The words and signs of a module, without its comments and its tests.
fn tokens(text: &str) -> Vec<&str> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    for mut rest in code.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let length = if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Reads a path such as `super::a::{b, c::d}` that starts in `module`.
fn read_paths(tokens: &mut &[&str], mut module: ItemPath, found: &mut Vec<ItemPath>) {
    loop {
        match *tokens.split_off_first().unwrap() {
            "crate" => module.clear(),
            "super" => _ = module.pop(),
            "self" => {}
            "{" => {
                while tokens[0] != "}" {
                    read_paths(tokens, module.clone(), found);
                    while !matches!(tokens[0], "," | "}") {
                        tokens.split_off_first();
                    }
                    *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                tokens.split_off_first();
                return;
            }
            name => module.push(name.into()),
        }
        let Some(rest) = tokens.strip_prefix(&["::"]) else { return found.push(module) };
        *tokens = rest;
    }
}

/// All that a module imports, or names by a path from `crate` or `super`.
fn imports(module: &ItemPath, text: &str) -> Vec<ItemPath> {
    let (tokens, mut found) = (tokens(text), Vec::new());
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        if matches!(rest, ["crate" | "super", "::", ..])
            || rest.split_off_first() == Some(&"use") && matches!(rest, [_, "::", ..])
        {
            read_paths(&mut rest, module.clone(), &mut found);
        }
    }
    found
}

/// The module that defines an item, behind any re-exports.
fn home(item: &[String], imports: &BTreeMap<ItemPath, Vec<ItemPath>>) -> ItemPath {
    let depth = (0..=item.len()).rfind(|&depth| imports.contains_key(&item[..depth])).unwrap();
    let (module, rest) = item.split_at(depth);
    let is_origin = |path: &&ItemPath| path.last() == rest.first() && path[..] != item[..=depth];
    match imports[module].iter().filter(|_| !rest.is_empty()).find(is_origin) {
        Some(origin) => home(&[origin, &rest[1..]].concat(), imports),
        None => module.to_vec(),
    }
}

/// Whether a module is compiled only for tests, which may use anything.
fn is_test(module: &[String], modules: &BTreeMap<ItemPath, String>) -> bool {
    let Some((name, parent)) = module.split_last() else { return false };
    let declaration = format!("mod {name};");
    let mut marked = modules[parent].split("#[cfg(test)]\n").skip(1);
    marked.any(|rest| rest.lines().next().is_some_and(|line| line.ends_with(&declaration)))
        || is_test(parent, modules)
}

/// The imports that lie on a cycle.
fn cycles(modules: &BTreeMap<ItemPath, String>) -> Vec<String> {
    let proper = modules.iter().filter(|(path, _)| !is_test(path, modules));
    let imports =
        BTreeMap::from_iter(proper.map(|(path, text)| (path.clone(), imports(path, text))));
    let mut edges = BTreeSet::new();
    for (from, items) in &imports {
        for to in items.iter().map(|item| home(item, &imports)) {
            if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                edges.insert((from[..=fork].join("::"), to[..=fork].join("::")));
            }
        }
    }
    let leads = |from: &String, to: &String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(part) = pending.pop() {
            let next = edges.iter().filter(|edge| edge.0 == *part).map(|edge| &edge.1);
            pending.extend(next.filter(|&next| seen.insert(next)));
        }
        seen.contains(to)
    };
    let cyclic = edges.iter().filter(|(from, to)| leads(to, from));
    cyclic.map(|(from, to)| format!("{from} -> {to}")).collect()
}

#[test]
fn no_folder_is_overfull() {
    let mut overfull = Vec::new();
    for root in roots() {
        let mut sizes = BTreeMap::<ItemPath, usize>::new();
        for mut path in modules(&root).into_keys() {
            path.pop();
            *sizes.entry(path).or_default() += 1;
        }
        sizes.retain(|_, size| *size > MOST_FILES);
        overfull.extend(sizes.keys().map(|folder| root.join(folder.join("/"))));
    }
    assert!(overfull.is_empty(), "more than {MOST_FILES} files in {overfull:#?}");
}

#[test]
fn no_imports_form_a_cycle() {
    let mut found = Vec::from_iter(roots().into_iter().map(|root| (cycles(&modules(&root)), root)));
    found.retain(|(cycles, _)| !cycles.is_empty());
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_cycle_is_found_behind_a_re_export_and_a_child() {
    let with = |last: &str| {
        let files: [(&[&str], &str); 5] = [
            (&[], "pub use b::B;"),
            (&["a"], "use inner::Inner; pub struct A;"),
            (&["a", "inner"], "use std::fmt; use crate::{B as Own, a::{self, A}};"),
            (&["b"], "fn f() { super::c::g() }"),
            (&["c"], last),
        ];
        let owned = |path: &[&str]| path.iter().map(|name| name.to_string()).collect();
        cycles(&files.map(|(path, text)| (owned(path), text.into())).into())
    };
    assert_eq!(with("// use crate::a::A;"), [""; 0]);
    assert_eq!(with("use crate::a::A;"), ["a -> b", "b -> c", "c -> a"]);
}
