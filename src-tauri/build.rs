//! Prepares the window's pages, then runs Tauri's own build step.

#[path = "build/ui.rs"]
mod ui;

use std::env;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tauri_build::{AppManifest, Attributes};

fn main() {
    if let Err(error) = prepare_pages().and_then(|()| prepare_tauri()) {
        for line in error.lines() {
            println!("cargo::error={line}");
        }
    }
}

/// A debug build reads ui/dist as it runs (see src/pages.rs). A release build embeds pages that it
/// has built itself, so they are never stale and `cargo install` needs no step before it.
fn prepare_pages() -> Result<(), String> {
    if env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_some() {
        let missing = "The window's pages are missing from ui/dist. Run `make ui` first.";
        return Path::new("../ui/dist/index.html").exists().then_some(()).ok_or(missing.into());
    }
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo did not set OUT_DIR.")?);
    let pages = ui::build(Path::new(".."), &out_dir)?;
    let pages = pages.to_str().ok_or_else(|| format!("{pages:?} is not a UTF-8 path."))?;
    // Tauri's command line passes its own overrides in the same variable.
    let mut config: Value = match env::var("TAURI_CONFIG") {
        Ok(text) => {
            serde_json::from_str(&text).map_err(|error| format!("TAURI_CONFIG: {error}"))?
        }
        Err(_) => json!({}),
    };
    // A list, because a lone `C:\…` would be read as a URL.
    config["build"]["frontendDist"] = json!([pages]);
    println!("cargo::rustc-env=TAURI_CONFIG={config}");
    Ok(())
}

fn prepare_tauri() -> Result<(), String> {
    // Declaring the command puts it under the capability file's control.
    let manifest = AppManifest::new().commands(&["dispatch"]);
    tauri_build::try_build(Attributes::new().app_manifest(manifest))
        .map_err(|error| format!("{error:#}"))
}
