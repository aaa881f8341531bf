//! The desktop shell: one window and a tray icon in front of the engine.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod ipc;
mod login_entry;
#[cfg(debug_assertions)]
mod pages;
mod shell;
#[cfg_attr(target_os = "linux", path = "system/linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "system/other.rs")]
mod system;
mod tray;
mod window;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use duebook_engine::{Alerts, ErrorCode, Host, HostOptions, Instance, Options, Summons};
use tauri::async_runtime::{block_on, spawn};
use tauri::{App, Manager, RunEvent, WindowEvent};

use shell::Shell;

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
    /// Start in the tray, if there is one, with the window closed
    #[arg(long, conflicts_with = "demo")]
    hidden: bool,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let instance = match block_on(claim(&arguments)) {
        Ok(Some(instance)) => Some(Arc::new(instance)),
        Ok(None) => return ExitCode::SUCCESS,
        Err(error) if error.code == ErrorCode::Busy => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
        // The window will say what is wrong with the folder.
        Err(_) => None,
    };
    let mut context = context();
    for window in &mut context.config_mut().app.windows {
        window.visible = !arguments.hidden;
    }
    // The window comes first: where none can be opened, nothing is charged unseen.
    let app = tauri::Builder::default()
        .plugin(tauri_plugin_dialog::init())
        .invoke_handler(tauri::generate_handler![ipc::dispatch])
        .build(context);
    match app {
        Ok(app) => run(app, arguments, instance),
        Err(error) => {
            eprintln!("Duebook cannot open its window: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

async fn claim(arguments: &Arguments) -> duebook_engine::Result<Option<Instance>> {
    let summons = if arguments.demo { Summons::ShowDemo } else { Summons::Show };
    let folder = Options::for_user(arguments.data.clone())?.data_dir;
    Instance::claim(&folder, (!arguments.hidden).then_some(summons)).await
}

fn run(app: App, Arguments { demo, data, hidden }: Arguments, instance: Option<Arc<Instance>>) {
    let shell = Shell::new(app.handle().clone(), data.as_deref());
    let host = block_on(Host::start(HostOptions { data_dir: data, demo }));
    host.attach(Arc::new(shell));
    app.manage(host.clone());
    spawn(ipc::announce_changes(app.handle().clone(), host.clone()));
    spawn(exit_on_signal(app.handle().clone()));
    let mut answering = None;
    app.run(move |app, event| match event {
        RunEvent::Ready => {
            answering = instance.clone().map(|it| spawn(window::answer_summons(app.clone(), it)));
            spawn(Alerts::watch(host.clone()));
            if hidden {
                spawn(window::show_unless_in_tray(app.clone(), host.clone()));
            }
        }
        RunEvent::WindowEvent { event: WindowEvent::CloseRequested { api, .. }, .. } => {
            api.prevent_close();
            let host = host.clone();
            spawn(async move { host.close_window().await });
        }
        #[cfg(target_os = "macos")]
        RunEvent::Reopen { .. } => window::show(app),
        RunEvent::Exit => {
            // A launch from now on waits, and takes this one's place.
            if let Some(answering) = answering.take() {
                answering.abort();
            }
            block_on(host.shut_down());
        }
        _ => {}
    });
}

fn context() -> tauri::Context {
    #[cfg(debug_assertions)]
    return tauri::generate_context!(assets = pages::FromCheckout);
    #[cfg(not(debug_assertions))]
    return tauri::generate_context!();
}

/// Logging out or Ctrl+C ends the app with no question, once requests in flight are recorded.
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
