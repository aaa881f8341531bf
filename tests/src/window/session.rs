//! Starting the app under WebKitWebDriver, and photographing it.

use std::net::TcpListener;
use std::path::PathBuf;
use std::{fs, thread};

use fantoccini::{Client, ClientBuilder};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::json;

use super::process::Background;
use super::{Desktop, PATIENCE, eventually};
use crate::{binary, repository};

const SIZE: (u32, u32) = (1024, 700);

/// The running app. A test that fails leaves its picture in `target/screenshots`.
pub struct Window<'a> {
    pub(super) client: Client,
    desktop: &'a Desktop,
    driver_url: String,
    session: String,
    _driver: Background,
}

impl<'a> Window<'a> {
    pub(super) async fn open(desktop: &'a Desktop, arguments: &[&str]) -> Self {
        let free = TcpListener::bind("127.0.0.1:0").and_then(|listener| listener.local_addr());
        let port = free.expect("a free port").port();
        let mut driver = desktop.background("WebKitWebDriver");
        driver.args(["--host=127.0.0.1", &format!("--port={port}")]);
        let driver = Background::start(driver.env("TAURI_WEBVIEW_AUTOMATION", "true"));

        let driver_url = format!("http://127.0.0.1:{port}");
        let app = json!({ "binary": binary("duebook"), "args": arguments });
        let mut builder = ClientBuilder::new(HttpConnector::new());
        builder.capabilities([("webkitgtk:browserOptions".to_owned(), app)].into_iter().collect());
        let client = eventually("the window to open", async || {
            // The driver waits for ever for an app that has died.
            let connected = tokio::time::timeout(PATIENCE, builder.connect(&driver_url)).await;
            let log = || fs::read_to_string(desktop.log()).unwrap_or_default();
            connected.map_err(|_| log())?.map_err(|error| format!("{error}\n{}", log()))
        })
        .await;
        // Ending the session would kill the app; the signal sent on drop lets it shut down.
        client.persist().await.expect("the session is open");
        // The default of 30 seconds is too short for a month of the demo on a busy machine.
        let timeouts = fantoccini::wd::TimeoutConfiguration::new(Some(PATIENCE), None, None);
        client.update_timeouts(timeouts).await.expect("the time-out is set");
        let session = client.session_id().await.ok().flatten().expect("the session has an id");

        let window = Self { client, desktop, driver_url, session, _driver: driver };
        window.resize(SIZE.0, SIZE.1).await;
        window
    }

    async fn resize(&self, width: u32, height: u32) {
        self.client.set_window_size(width, height).await.expect("the window resizes");
        let resized = format!("return innerWidth === {width} && innerHeight === {height}");
        self.wait_until(&resized).await;
    }

    /// Saves `target/screenshots/NAME.png`, once nothing is loading or moving.
    pub async fn screenshot(&self, name: &str) {
        self.settle().await;
        save(name, &photograph(&self.client).await.expect("a screenshot"));
    }

    /// The test's own runtime is unwinding, so this joins the session from a new one.
    fn photograph_failure(&self, name: &str) -> Option<PathBuf> {
        let (url, session) = (self.driver_url.as_str(), self.session.as_str());
        let joined = async move {
            let client = Client::with_existing_session(url, session, HttpConnector::new());
            photograph(&client.await.ok()?).await
        };
        let png = thread::scope(|scope| {
            let run = || tokio::runtime::Runtime::new().ok()?.block_on(joined);
            scope.spawn(run).join().ok()?
        })?;
        Some(save(name, &png))
    }
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        if !thread::panicking() {
            return;
        }
        let test = thread::current().name().unwrap_or("test").replace("::", "-");
        if let Some(path) = self.photograph_failure(&format!("failed-{test}")) {
            eprintln!("The window at the failure: {}", path.display());
        }
        eprintln!("{}", fs::read_to_string(self.desktop.log()).unwrap_or_default());
    }
}

async fn photograph(client: &Client) -> Option<Vec<u8>> {
    // The driver waits for the next paint, which a still page never makes, so one pixel blinks.
    let blink = "const dot = document.body.appendChild(document.createElement('div'));
        dot.style = 'position: fixed; inset: 0; width: 1px; height: 1px; background: #8881';
        const timer = setInterval(() => (dot.hidden = !dot.hidden), 50);
        window.stopBlinking = () => (clearInterval(timer), dot.remove())";
    client.execute(blink, Vec::new()).await.ok()?;
    let png = tokio::time::timeout(PATIENCE, client.screenshot()).await.ok()?.ok();
    client.execute("window.stopBlinking()", Vec::new()).await.ok()?;
    png
}

fn save(name: &str, png: &[u8]) -> PathBuf {
    let folder = repository().join("target/screenshots");
    let path = folder.join(format!("{name}.png"));
    fs::create_dir_all(folder).and_then(|()| fs::write(&path, png)).expect("target/ is writable");
    path
}
