//! Generates the window's TypeScript types from the command table, and checks the committed ones.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use ts_rs::Config;

use super::command_table::ENGINE_COMMANDS;
use crate::Error;
use crate::base::typescript::Exporter;
use crate::subscriptions::hosted::PROVIDER_COMMANDS;

fn generate() -> BTreeMap<String, String> {
    let config = Config::new().with_large_int("number");
    let mut exporter =
        Exporter { config, files: BTreeMap::new(), imports: BTreeSet::new(), depth: 1 };
    exporter.add::<Error>();
    exporter.depth = 0;
    let engine = ENGINE_COMMANDS
        .iter()
        .chain(PROVIDER_COMMANDS)
        .copied()
        .flatten()
        .map(|it| (it.name, it.types));
    let host = crate::fronts::host::COMMANDS.iter().map(|it| (it.name, it.types));
    let mut commands = BTreeMap::new();
    for (name, types) in engine.chain(host) {
        let (input, output) = types(&mut exporter);
        let line = format!("  {name}: {{ input: {input}; output: {output} }};\n");
        assert!(commands.insert(name, line).is_none(), "two commands are both called {name}");
    }
    let import = |name| format!("import type {{ {name} }} from \"./{name}\";\n");
    let imports: String = exporter.imports.iter().map(import).collect();
    let commands: String = commands.into_values().collect();
    let text = format!(
        "// Generated from the engine's command table. Do not edit.\n{imports}\nexport type Commands = {{\n{commands}}};\n"
    );
    exporter.files.insert("Commands".to_owned(), text);
    exporter.files
}

#[test]
fn committed_types_are_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../ui/src/bindings");
    let generated = generate();
    if std::env::var_os("UPDATE_BINDINGS").is_some() {
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        for (name, text) in &generated {
            fs::write(folder.join(format!("{name}.ts")), text).unwrap();
        }
    }
    let committed: BTreeMap<_, _> = fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .map(|path| {
            let name = path.file_stem().unwrap().to_string_lossy().into_owned();
            (name, fs::read_to_string(&path).unwrap().replace("\r\n", "\n"))
        })
        .collect();
    let names = generated.keys().chain(committed.keys());
    let stale: BTreeSet<_> =
        names.filter(|name| generated.get(*name) != committed.get(*name)).collect();
    assert!(stale.is_empty(), "stale TypeScript types, run `make bindings`: {stale:?}");
}
