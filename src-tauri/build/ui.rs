//! Builds the UI with npm in a copy, because a build script must leave its sources as they are.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

/// The pages show the app's icon.
const SOURCES: [&str; 2] = ["ui", "icons"];
const NOT_SOURCES: [&str; 2] = ["node_modules", "dist"];
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

/// Returns the folder of built pages, which is inside `out_dir`.
pub fn build(checkout: &Path, out_dir: &Path) -> Result<PathBuf, String> {
    let (copy, pages) = (out_dir.join("ui-sources"), out_dir.join("pages"));
    remove(&copy)?;
    remove(&pages)?;
    for folder in SOURCES {
        copy_sources(&checkout.join(folder), &copy.join(folder))
            .map_err(|error| format!("{folder}/ cannot be copied to {copy:?}: {error}"))?;
    }
    let ui = copy.join("ui");
    npm(&ui, &["ci", "--include=dev", "--ignore-scripts", "--prefer-offline"])?;
    npm(&ui, &["run", "build"])?;
    fs::rename(ui.join("dist"), &pages).map_err(|error| format!("{pages:?}: {error}"))?;
    remove(&copy)?;
    Ok(pages)
}

fn remove(folder: &Path) -> Result<(), String> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(format!("{folder:?} cannot be removed: {error}"))
        }
        _ => Ok(()),
    }
}

fn copy_sources(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        if NOT_SOURCES.iter().any(|other| name == *other) {
            continue;
        }
        let (from, to) = (from.join(&name), to.join(&name));
        println!("cargo::rerun-if-changed={}", from.display());
        if from.is_dir() {
            copy_sources(&from, &to)?;
        } else {
            fs::copy(from, to)?;
        }
    }
    Ok(())
}

fn npm(folder: &Path, arguments: &[&str]) -> Result<(), String> {
    // NODE_ENV=development would bring React's slow build.
    let ran = Command::new(NPM).args(arguments).current_dir(folder).env_remove("NODE_ENV").output();
    let output = ran.map_err(|error| {
        format!(
            "Duebook's window is built with npm, which could not be started: {error}.\n\
             Install Node 20.19 or newer, with npm, and try again. duebook-cli needs neither."
        )
    })?;
    if output.status.success() {
        return Ok(());
    }
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    Err(format!("`npm {}` failed for the window's pages:\n{stdout}{stderr}", arguments.join(" ")))
}
