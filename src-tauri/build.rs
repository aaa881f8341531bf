use std::path::Path;

use tauri_build::{AppManifest, Attributes};

fn main() {
    if !Path::new("../ui/dist/index.html").exists() {
        println!("cargo::error=The window's pages are missing from ui/dist. Run `make ui` first.");
        return;
    }
    // Only a release build embeds the pages; see src/pages.rs.
    if std::env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none() {
        println!("cargo::rerun-if-changed=../ui/dist");
    }
    // Declaring the command puts it under the capability file's control.
    let manifest = AppManifest::new().commands(&["dispatch"]);
    if let Err(error) = tauri_build::try_build(Attributes::new().app_manifest(manifest)) {
        println!("cargo::error={error:#}");
    }
}
