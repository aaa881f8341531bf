//! Drives the real window through WebKitWebDriver, on a private desktop. Linux only.
//!
//! ```ignore
//! let desktop = Desktop::start().await;
//! let window = desktop.open(&["--demo"]).await;
//! window.click("New subscription").await;
//! window.fill("Amount", "49.00").await;
//! window.see("Next charges").await;
//! ```

mod audit;
mod desktop;
mod page;
mod panel;
mod process;
mod screen;
mod session;

use std::time::{Duration, Instant};

pub use desktop::Desktop;
pub use fantoccini::key::Key;
pub use panel::Panel;
pub use process::Background;
pub use session::Window;

/// Long, because building the demo on a busy machine is slow. Only a failing test waits it out.
const PATIENCE: Duration = Duration::from_secs(120);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Repeats `probe` until it succeeds, and panics with its last complaint if it never does.
pub async fn eventually<T>(what: &str, mut probe: impl AsyncFnMut() -> Result<T, String>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        match probe().await {
            Ok(found) => return found,
            Err(complaint) => assert!(Instant::now() < deadline, "waited for {what}: {complaint}"),
        }
        tokio::time::sleep(POLL_INTERVAL).await;
    }
}
