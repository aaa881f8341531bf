//! The window's two links to the engine: commands in, and word of changes out.

use std::sync::Arc;
use std::time::Duration;

use duebook_engine::{Error, Host};
use serde_json::Value;
use tauri::{AppHandle, Emitter, State};

/// A busy engine refreshes the window no more often than this.
const CHANGE_INTERVAL: Duration = Duration::from_millis(250);

#[tauri::command]
pub async fn dispatch(
    host: State<'_, Arc<Host>>,
    name: String,
    input: Value,
) -> Result<Value, Error> {
    host.dispatch(&name, input).await
}

pub async fn announce_changes(app: AppHandle, host: Arc<Host>) {
    let mut changes = host.changes();
    while changes.changed().await.is_ok() {
        if let Err(error) = app.emit("changed", ()) {
            tracing::warn!(%error, "the window was not told of a change");
        }
        tokio::time::sleep(CHANGE_INTERVAL).await;
    }
}
