//! No two modules of `src` import each other, directly or round a longer cycle.
//!
//! A module imports the one that defines a name it uses, however the name is re-exported. A folder
//! counts as one module among its siblings.

mod imports;

use imports::{Crate, Name};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A line for each import that is part of a cycle, given each file's module and text.
fn cycles(files: &[(Name, String)]) -> Vec<String> {
    let mut edges = BTreeMap::new();
    for (user, owner) in Crate::new(files).imports() {
        let shared = user.iter().zip(&owner).take_while(|(a, b)| a == b).count();
        let [from, to] = [&user, &owner].map(|name| name[..name.len().min(shared + 1)].join("::"));
        edges.entry((from, to)).or_insert(format!("{} imports {}", user.join("::"), owner.join("::")));
    }
    let leads_back = |from: &String, to: &String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![to]);
        while let Some(module) = pending.pop() {
            if seen.insert(module) {
                pending.extend(edges.keys().filter(|edge| edge.0 == *module).map(|edge| &edge.1));
            }
        }
        seen.contains(from)
    };
    edges.iter().filter(|((from, to), _)| leads_back(from, to)).map(|(_, line)| line.clone()).collect()
}

/// Adds the files of the module `name`, whose folder this is.
fn read(folder: &Path, name: &[String], files: &mut Vec<(Name, String)>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let child = [name, &[stem.to_owned()]].concat();
        if path.is_dir() && stem != "bin" {
            read(&path, &child, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let module = if ["lib", "main", "mod"].contains(&stem) { name.to_vec() } else { child };
            files.push((module, std::fs::read_to_string(&path).unwrap()));
        }
    }
}

#[test]
fn no_two_modules_import_each_other() {
    let mut found = Vec::new();
    for (folder, root) in [("src", "library"), ("src/bin/tracefit", "command")] {
        let mut files = Vec::new();
        read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &[root.to_owned()], &mut files);
        assert!(
            Crate::new(&files).imports().len() > files.len(),
            "the imports in {folder} were not understood"
        );
        found.extend(cycles(&files));
    }
    assert!(found.is_empty(), "these imports form cycles:\n{}", found.join("\n"));
}

#[test]
fn a_cycle_is_found_however_it_is_written() {
    let count = |text: &str| {
        let files = [
            ("root", "pub use a::api::*; pub use b::B as Renamed;"),
            ("root a", "pub(crate) mod api { pub use super::inner::{A, Other}; }"),
            ("root a inner", "use crate::Renamed; pub struct A; pub struct Other;"),
            ("root a beside", "pub fn f() {}"),
            ("root b", &format!("pub struct B; {text}")),
            ("root c", "use super::a::inner::A; pub struct C;"),
        ];
        cycles(&files.map(|(name, text)| (name.split(' ').map(String::from).collect(), text.to_owned())))
            .len()
    };
    for (text, imports_in_cycles) in [
        ("use crate::A;", 2),
        ("use super::{a::{inner::{self, Other}}};", 2),
        ("use crate::a::inner::*;", 2),
        ("fn g<'a>(_: &'a str) { let _ = '\"'; crate::a::beside::f() }", 2),
        ("use crate::c::C;", 3),
        ("use std::fmt; // crate::A\n const S: &str = \"\\\" crate::A\";", 0),
        ("pub(in crate::a) fn g() {}", 0),
        ("#[cfg(test)] mod tests { use crate::A; }", 0),
    ] {
        assert_eq!(count(text), imports_in_cycles, "{text}");
    }
}
