//! The folders of `src/` are layers, and imports run only down them.

use std::fs;
use std::path::{Path, PathBuf};

/// From the top, as in `docs/architecture.md`.
const LAYERS: [&str; 14] = [
    "python",
    "cli",
    "web",
    "check",
    "render",
    "catalogue",
    "tree",
    "solve",
    "methods",
    "parse",
    "solution",
    "paper",
    "family",
    "runtime",
];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    match path.is_dir() {
        true => entries(&path).flat_map(rust_files).collect(),
        false => Vec::from_iter(path.extension().is_some_and(|end| end == "rs").then_some(path)),
    }
}

/// What is wrong with the paths in a file, which is named from `src/`. Comments may link anywhere,
/// and a unit test may import from above.
fn faults(file: &Path, text: &str) -> Vec<String> {
    let rank = |name: &str| LAYERS.iter().position(|&layer| layer == name);
    let own = rank(file.iter().next().unwrap().to_str().unwrap()).unwrap();
    let file_depth = file.iter().count() - usize::from(file.ends_with("mod.rs"));
    let (mut depth, mut is_test, mut faults) = (file_depth, file.ends_with("tests.rs"), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        if line.starts_with("mod ") && line.ends_with('{') {
            (depth, is_test) = (file_depth + 1, line == "mod tests {");
        } else if line == "}" && depth > file_depth {
            (depth, is_test) = (file_depth, file.ends_with("tests.rs"));
        }
        if line.trim_start().starts_with("//") {
            continue;
        }
        let mut report = |what| faults.push(format!("{}:{number}: {what}", file.display()));
        if line.contains(&"super::".repeat(depth)) {
            report("through the root");
        }
        for path in line.split("crate::").skip(1) {
            match rank(path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()) {
                None => report("through the root"),
                Some(other) if other < own && !is_test => report("upward"),
                Some(_) => {}
            }
        }
    }
    faults
}

#[test]
fn the_source_has_just_the_layers_and_its_two_roots() {
    let names = entries(&source()).map(|path| path.file_name().unwrap().to_owned());
    let mut found = Vec::from_iter(names.filter(|name| !name.to_string_lossy().starts_with('.')));
    let mut expected = [&LAYERS[..], &["lib.rs", "main.rs"]].concat();
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
}

#[test]
fn imports_run_down_the_layers_and_never_through_the_root() {
    let source = source();
    let of_file = |file: PathBuf| {
        faults(file.strip_prefix(&source).unwrap(), &fs::read_to_string(&file).unwrap())
    };
    let files = LAYERS.iter().flat_map(|layer| rust_files(source.join(layer)));
    let all = Vec::from_iter(files.flat_map(of_file));
    assert!(all.is_empty(), "{all:#?}");
}

#[test]
fn each_kind_of_bad_import_is_noticed() {
    let of = |text| faults(Path::new("paper/moves.rs"), text);
    assert_eq!(of("use crate::solve::Filter;"), ["paper/moves.rs:1: upward"]);
    for text in ["use crate::K;", "use crate::{Error, K};", "let k: super::super::K;"] {
        assert_eq!(of(text), ["paper/moves.rs:1: through the root"]);
    }
    assert_eq!(of("mod tests {\n    use crate::solve::Filter;\n}\nuse crate::cli::run;").len(), 1);
    assert!(of("/// [`crate::K`]\nuse crate::family::K;\nuse super::array::Row;").is_empty());
}
