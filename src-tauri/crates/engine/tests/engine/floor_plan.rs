//! The engine's layout: which floor may use which, and where a provider may be named.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use duebook_engine::Provider;

/// From the top.
const FLOORS: [&str; 12] = [
    "fronts",
    "review",
    "collecting",
    "subscriptions",
    "waiting",
    "messages",
    "payers",
    "money",
    "upkeep",
    "accounts",
    "store",
    "base",
];

struct Source {
    path: PathBuf,
    floor: usize,
    /// Without comments and unit tests.
    code: String,
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn sources() -> Vec<Source> {
    let read = |floor, path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code: Vec<&str> = lines.filter(|line| !line.trim().starts_with("//")).collect();
        Source { path, floor, code: code.join("\n") }
    };
    let floors = FLOORS.iter().map(|name| files_in(&root().join(name))).enumerate();
    floors.flat_map(|(floor, paths)| paths.into_iter().map(move |it| read(floor, it))).collect()
}

fn floor_named(name: &str) -> Option<usize> {
    FLOORS.iter().position(|it| *it == name)
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap()
}

/// In lower case, with `camelCase` and `snake_case` names taken apart.
fn words_of(code: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, next) in code.chars().zip(code.chars().skip(1)) {
        if letter.is_uppercase() && next.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.replace("iPO Spays", "ipospays").split_whitespace().map(str::to_lowercase).collect()
}

/// The first name of each path that follows `prefix`, also inside braces.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let names = |rest: &'a str| match rest.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').map(first_word).collect(),
        None => vec![first_word(rest)],
    };
    code.split(prefix).skip(1).flat_map(names).filter(|name| !name.is_empty()).collect()
}

/// The floor of each name at the crate's root. Those from other crates count as the lowest.
fn floors_of_root_names() -> BTreeMap<String, usize> {
    let mut floors: BTreeMap<_, _> = FLOORS.map(String::from).into_iter().zip(0..).collect();
    let text = fs::read_to_string(root().join("lib.rs")).unwrap();
    for path in text.lines().filter_map(|line| line.strip_prefix("pub use ")) {
        let floor = floor_named(first_word(path)).unwrap_or(FLOORS.len());
        let names = path.rsplit("::").next().unwrap().trim_start_matches('{').split(',');
        floors.extend(names.map(|name| (first_word(name).to_owned(), floor)));
    }
    floors
}

/// The commands and other methods that a file adds to `Engine`. Calling one needs no import.
fn engine_methods(code: &str) -> Vec<&str> {
    let blocks = |start| code.split(start).skip(1).map(|it| it.split("\n}").next().unwrap());
    let commands = blocks("for Engine;").flat_map(str::lines).filter(|it| it.contains(" -> "));
    let methods = blocks("\nimpl Engine {").flat_map(|block| names_after(block, " fn "));
    commands.map(first_word).chain(methods).collect()
}

#[test]
fn the_source_folder_holds_the_floors_that_the_architecture_draws() {
    let entries = fs::read_dir(root()).unwrap().map(|entry| entry.unwrap().file_name());
    let others: Vec<_> = entries.filter(|it| floor_named(it.to_str().unwrap()).is_none()).collect();
    assert_eq!(others, ["lib.rs"]);

    let page = fs::read_to_string(root().join("../../../../docs/architecture.md")).unwrap();
    let drawn = page.lines().filter_map(|line| line.split_once("/  ")).map(|(name, _)| name);
    assert_eq!(drawn.collect::<Vec<_>>(), FLOORS);
}

#[test]
fn no_floor_imports_from_one_above_it() {
    let (floors, mut upward) = (floors_of_root_names(), Vec::new());
    for Source { path, floor, code } in sources() {
        // A public path such as `crate::mail` has no floor, and would hide where its code is.
        let above = |name: &&str| floors.get(*name).is_none_or(|other| *other < floor);
        let names = names_after(&code, "crate::").into_iter().filter(above);
        upward.extend(names.map(|name| format!("{}: {name}", path.display())));
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn no_floor_calls_a_command_of_one_above_it() {
    let (sources, mut upward) = (sources(), Vec::new());
    let declared = sources
        .iter()
        .flat_map(|it| engine_methods(&it.code).into_iter().map(|method| (method, it.floor)));
    let declared: BTreeMap<&str, usize> = declared.collect();
    assert!(declared.contains_key("cancel_subscription") && declared.contains_key("dispatch"));
    for Source { path, floor, code } in &sources {
        let code: String = code.split_whitespace().collect();
        let called = ["engine.", "Engine::"].into_iter().flat_map(|it| names_after(&code, it));
        let above = called.filter(|name| declared.get(name).is_some_and(|other| other < floor));
        upward.extend(above.map(|name| format!("{}: {name}", path.display())));
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn a_provider_is_named_only_in_its_own_folder_and_the_demo() {
    let (hosted, mut named) = (root().join("subscriptions/hosted"), Vec::new());
    for Source { path, code, .. } in sources() {
        // The list of drivers is the one way into those folders.
        if path.starts_with(root().join("fronts/demo")) || path == hosted.join("mod.rs") {
            continue;
        }
        let words = words_of(&code);
        let foreign = Provider::ALL.iter().map(|it| it.as_str());
        for name in foreign.filter(|name| !path.starts_with(hosted.join(name))) {
            // Type names shorten iPOSpays to `Ipos`.
            let short = name.strip_suffix("pays").unwrap_or(name);
            if words.iter().any(|word| word == name || word == short) {
                named.push(format!("{}: {name}", path.display()));
            }
        }
        let in_own_folder = path.parent().and_then(Path::parent) == Some(&hosted);
        if code.contains(".client_as") && !in_own_folder {
            named.push(format!("{}: client_as", path.display()));
        }
    }
    assert!(named.is_empty(), "ask the client or the profile instead: {named:#?}");
}
