//! The engine's layout: which floor may use which, who writes each table, and where a provider
//! may be named.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use duebook_engine::Provider;
use sqlx::{Connection, SqliteConnection};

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

const RECORDS: &str = "store/records/";
/// No code writes such a table: the schema's own triggers do.
const TRIGGERS: &str = "(triggers)";

/// Each table with the one folder or file that writes it. A folder's subfolders are not included.
const OWNERS: &[(&str, &str)] = &[
    ("accounts", "accounts/"),
    ("allocations", RECORDS),
    ("api_subscriptions", "fronts/api/"),
    ("api_tokens", "fronts/api/"),
    ("attempts", RECORDS),
    ("callbacks", "messages/callbacks/"),
    ("card_enrolments", "payers/cards/"),
    ("events", RECORDS),
    ("fact_totals", TRIGGERS),
    ("facts", "review/reports/"),
    ("forecast_ends", "review/reports/"),
    ("guard", "store/guard/"),
    ("hosted", "subscriptions/hosted/"),
    ("instruments", "payers/instruments/"),
    ("iterations", RECORDS),
    ("listing", TRIGGERS),
    ("listing_search", RECORDS),
    ("mail_templates", "messages/mail/"),
    ("notifications", "collecting/notifications/"),
    ("one_off_attempts", "money/one_off/"),
    ("outbox", "messages/mail/"),
    ("payers", "payers/"),
    ("payments", RECORDS),
    ("possible_duplicates", "review/attention/"),
    ("refund_checks", "money/refunds/"),
    ("refunds", "money/refunds/"),
    ("report_queue", "review/reports/"),
    ("reviews", "review/attention/"),
    ("settings", "store/settings.rs"),
    ("subscription_states", TRIGGERS),
    ("subscriptions", RECORDS),
];

/// Where the store writes a higher floor's table, because the write must share its transaction
/// and the store cannot call upwards.
const WRITTEN_FROM_BELOW: &[(&str, &str)] = &[
    // The result of an attempt queues its callback.
    ("callbacks", "store/records/save.rs"),
    // It also blocks an instrument, and counts towards its mandate and its cap on declines.
    ("instruments", "store/records/save.rs"),
    ("instruments", "store/records/cards.rs"),
    // After a restore, a person's removal of an instrument is made again.
    ("instruments", "store/guard/reconcile.rs"),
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

/// The name that follows each use of one of these SQL keywords.
fn tables_after(code: &str, keywords: &[&str]) -> Vec<String> {
    let words = code.split(|it: char| it.is_whitespace() || it == '"' || it == '(');
    let code = format!(" {} ", words.filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" "));
    let after = |keyword: &&str| {
        let rests: Vec<_> = code.split(&format!(" {keyword} ")).skip(1).collect();
        rests.into_iter().map(|rest| first_word(rest).to_owned()).collect::<Vec<_>>()
    };
    keywords.iter().flat_map(after).collect()
}

fn is_in(path: &Path, place: &str) -> bool {
    let place = root().join(place);
    path == place || path.parent() == Some(&place)
}

#[tokio::test]
async fn every_table_has_an_owner() {
    let mut database = SqliteConnection::connect("sqlite::memory:").await.unwrap();
    let mut migrations = files_in(&root().join("../migrations"));
    migrations.sort();
    for path in migrations {
        let script = sqlx::AssertSqlSafe(fs::read_to_string(path).unwrap());
        sqlx::raw_sql(script).execute(&mut database).await.unwrap();
    }
    let tables = sqlx::query_scalar(
        "SELECT name FROM pragma_table_list
         WHERE schema = 'main' AND type IN ('table', 'virtual') AND name NOT GLOB 'sqlite_*'
         ORDER BY name",
    );
    let tables: Vec<String> = tables.fetch_all(&mut database).await.unwrap();
    assert_eq!(tables, OWNERS.iter().map(|(table, _)| *table).collect::<Vec<_>>());
}

#[test]
fn only_its_owner_writes_a_table() {
    let (mut trespasses, mut unused) = (Vec::new(), [OWNERS, WRITTEN_FROM_BELOW].concat());
    for Source { path, code, .. } in sources() {
        // `DO UPDATE` is the end of an upsert, which has named its table already.
        let code = code.replace("DO UPDATE", "");
        for table in tables_after(&code, &["INTO", "UPDATE", "DELETE FROM"]) {
            let allows = |(name, place): &(&str, &str)| *name == table && is_in(&path, place);
            unused.retain(|it| !allows(it));
            // `VACUUM INTO ?` names no table.
            if !table.is_empty() && !OWNERS.iter().chain(WRITTEN_FROM_BELOW).any(allows) {
                trespasses.push(format!("{}: {table}", path.display()));
            }
        }
    }
    assert!(trespasses.is_empty(), "ask the table's owner instead: {trespasses:#?}");
    unused.retain(|(_, place)| *place != TRIGGERS);
    assert!(unused.is_empty(), "these write nothing: {unused:?}");
}

#[test]
fn features_ask_the_owners_about_money() {
    let money = ["payments", "allocations", "one_off_attempts", "refunds"];
    // Lists, reports and the queries for what needs a person or a message may join any table.
    let readers =
        ["store", "money", "review", "waiting", "messages/mail/occasions.rs", "fronts/demo"];
    let (readers, mut asking) = (readers.map(|it| root().join(it)), Vec::new());
    for Source { path, code, .. } in sources() {
        if !path.ends_with("list.rs") && !readers.iter().any(|it| path.starts_with(it)) {
            let read = tables_after(&code, &["FROM", "JOIN"]).into_iter();
            let read = read.filter(|table| money.contains(&table.as_str()));
            asking.extend(read.map(|table| format!("{}: {table}", path.display())));
        }
    }
    assert!(asking.is_empty(), "{asking:#?}");
}
