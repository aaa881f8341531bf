//! The desktop shell: one window in front of the engine.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod ipc;
#[cfg(debug_assertions)]
mod pages;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use duebook_engine::{Host, HostOptions};
use tauri::Manager;
use tauri::async_runtime::{block_on, spawn};

/// Collect recurring payments from your own computer.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// Open the demo: made-up payers, simulated providers and a clock that you move
    #[arg(long)]
    demo: bool,
    /// Keep the database, backups and logs in this folder
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
}

fn main() -> ExitCode {
    let Arguments { demo, data } = Arguments::parse();
    // The window comes first: where none can be opened, nothing is charged unseen.
    let app = tauri::Builder::default()
        .plugin(tauri_plugin_dialog::init())
        .invoke_handler(tauri::generate_handler![ipc::dispatch])
        .build(context());
    let app = match app {
        Ok(app) => app,
        Err(error) => {
            eprintln!("Duebook cannot open its window: {error}");
            return ExitCode::FAILURE;
        }
    };

    let host = block_on(Host::start(HostOptions { data_dir: data, demo }));
    app.manage(host.clone());
    spawn(ipc::announce_changes(app.handle().clone(), host.clone()));
    spawn(exit_on_signal(app.handle().clone()));
    app.run(move |_, event| {
        if matches!(event, tauri::RunEvent::Exit) {
            block_on(host.shut_down());
        }
    });
    ExitCode::SUCCESS
}

fn context() -> tauri::Context {
    #[cfg(debug_assertions)]
    return tauri::generate_context!(assets = pages::FromCheckout);
    #[cfg(not(debug_assertions))]
    return tauri::generate_context!();
}

/// Logging out or Ctrl+C ends the app as closing it does, so requests in flight are recorded.
async fn exit_on_signal(app: tauri::AppHandle) {
    #[cfg(unix)]
    let terminated = async {
        use tokio::signal::unix::{SignalKind, signal};
        signal(SignalKind::terminate()).ok()?.recv().await
    };
    #[cfg(not(unix))]
    let terminated = async { None::<()> };
    tokio::select! {
        Some(()) = terminated => app.exit(0),
        Ok(()) = tokio::signal::ctrl_c() => app.exit(0),
        else => {}
    }
}
