//! Just enough of Rust's syntax and name resolution to tell which file uses which.

use std::collections::{BTreeMap, BTreeSet};

/// A path, segment by segment.
pub type Name = Vec<String>;

/// Re-exports followed for one name: more than any real chain, and an end to glob imports that loop.
const MAX_HOPS: usize = 8;

/// A file, or a module written inside one.
#[derive(Default)]
struct Module {
    file: Name,
    /// The items declared here.
    items: BTreeSet<String>,
    /// What each `use` binds, and to which path. A glob binds `*`.
    bindings: Vec<(String, Name)>,
    /// Every path written here.
    paths: Vec<Name>,
}

pub struct Crate {
    modules: BTreeMap<Name, Module>,
}

impl Crate {
    pub fn new(files: &[(Name, String)]) -> Self {
        let mut all = Self { modules: BTreeMap::new() };
        for (file, text) in files {
            all.read(file, file, &mut tokens(text).as_slice());
        }
        all
    }

    /// Each file with each other file that defines a name it uses. Unit tests do not count.
    pub fn imports(&self) -> BTreeSet<(Name, Name)> {
        let mut found = BTreeSet::new();
        for (name, module) in self.modules.iter().filter(|(name, _)| !name.iter().any(|part| part == "tests"))
        {
            for (owner, _) in module.paths.iter().filter_map(|path| self.resolve(name, path, MAX_HOPS)) {
                found.insert((module.file.clone(), self.modules[&owner].file.clone()));
            }
        }
        found.retain(|(user, owner)| user != owner);
        found
    }

    /// Reads a module's tokens, up to the brace that closes it.
    fn read(&mut self, file: &Name, name: &Name, rest: &mut &[&str]) {
        let (mut module, mut depth) = (Module { file: file.clone(), ..Module::default() }, 0);
        loop {
            match **rest {
                [] => break,
                ["}", ..] if depth == 0 => break,
                ["mod", inner, "{", ..] => {
                    *rest = &rest[3..];
                    self.read(file, &[name, &[inner.to_owned()][..]].concat(), rest);
                }
                // A visibility names a module, but uses nothing of it.
                ["pub", "(", "in", ..] => {
                    *rest = &rest[rest.iter().position(|&token| token == ")").unwrap()..]
                }
                ["use", next, ..] if next != "<" => {
                    *rest = &rest[1..];
                    let bindings = tree(Vec::new(), rest);
                    module.paths.extend(bindings.iter().map(|(_, path)| path.clone()));
                    module.bindings.extend(bindings);
                }
                [first, "::", ..] if is_word(first) => {
                    module.paths.extend(tree(Vec::new(), rest).into_iter().map(|(_, path)| path));
                    continue;
                }
                ["struct" | "enum" | "trait" | "type" | "fn" | "const" | "static", item, ..]
                    if depth == 0 =>
                {
                    module.items.insert(item.to_owned());
                }
                ["{", ..] => depth += 1,
                ["}", ..] => depth -= 1,
                _ => {}
            }
            *rest = &rest[1..];
        }
        self.modules.insert(name.clone(), module);
    }

    /// The module of this crate that `path` leads to, and whether it names an item inside it.
    fn resolve(&self, from: &Name, path: &[String], hops: usize) -> Option<(Name, bool)> {
        let mut at = from.clone();
        for (index, segment) in path.iter().enumerate() {
            match segment.as_str() {
                "crate" => at.truncate(1),
                "super" => at.truncate(at.len() - 1),
                "self" | "*" => {}
                _ => match self.look_up(&at, segment, hops) {
                    Some((module, false)) => at = module,
                    Some(item) => return Some(item),
                    // Another crate's name; or, past the first segment, one that a macro declares.
                    None => return (index > 0).then_some((at, true)),
                },
            }
        }
        Some((at, false))
    }

    fn look_up(&self, at: &Name, word: &str, hops: usize) -> Option<(Name, bool)> {
        let (module, child, hops) =
            (&self.modules[at], [at, &[word.to_owned()][..]].concat(), hops.checked_sub(1)?);
        if self.modules.contains_key(&child) {
            return Some((child, false));
        }
        if module.items.contains(word) {
            return Some((at.clone(), true));
        }
        let bound = |name| {
            let paths = module.bindings.iter().filter(move |binding| binding.0 == name);
            paths.filter_map(|(_, path)| self.resolve(at, path, hops))
        };
        bound(word).next().or_else(|| bound("*").find_map(|(source, _)| self.look_up(&source, word, hops)))
    }
}

/// Reads a path, or the tree of them in a `use`: each with the name that it would bind.
fn tree(mut path: Name, rest: &mut &[&str]) -> Vec<(String, Name)> {
    while let [word, "::", ..] = **rest {
        path.push(word.to_owned());
        *rest = &rest[2..];
    }
    let (bound, last, length) = match **rest {
        ["{", ..] => {
            let mut branches = Vec::new();
            while rest[0] != "}" {
                *rest = &rest[1..];
                if rest[0] != "}" {
                    branches.extend(tree(path.clone(), rest));
                }
            }
            *rest = &rest[1..];
            return branches;
        }
        [last, "as", alias, ..] => (alias.to_owned(), last, 3),
        ["self", ..] => (path[path.len() - 1].clone(), "self", 1),
        [last, ..] => (last.to_owned(), last, 1),
        [] => return Vec::new(),
    };
    *rest = &rest[length..];
    path.push(last.to_owned());
    vec![(bound, path)]
}

fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphanumeric() || first == '_')
}

/// Words, `::` and single signs, without comments, strings and characters.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(first) = text.chars().next() {
        let past =
            |start: usize, end: &str| text[start..].find(end).map_or(text.len(), |at| start + at + end.len());
        let (length, is_code) = match text.as_bytes() {
            [b'/', b'/', ..] => (past(2, "\n"), false),
            [b'/', b'*', ..] => (past(2, "*/"), false),
            [b'r', b'"', ..] => (past(2, "\""), false),
            [b'r', b'#', b'"', ..] => (past(3, "\"#"), false),
            [b'"', inside @ ..] => {
                let mut escaped = false;
                let end = inside.iter().position(|&byte| {
                    let is_end = byte == b'"' && !escaped;
                    escaped = byte == b'\\' && !escaped;
                    is_end
                });
                (end.expect("a string has an end") + 2, false)
            }
            [b'\'', b'\\', ..] => (past(3, "'"), false),
            [b'\'', ..] if text.chars().nth(2) == Some('\'') => (past(1, "'"), false),
            [b':', b':', ..] => (2, true),
            _ if is_word(text) => {
                (text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()), true)
            }
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        found.extend(is_code.then_some(&text[..length]));
        text = &text[length..];
    }
    found
}
