//! The tray, notifications and start at login, as freedesktop.org specifies them.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};
use std::time::Duration;
use std::{fs, io, iter, panic, thread};

use tauri::AppHandle;
use zbus::blocking::{Connection, Proxy, connection};
use zbus::zvariant::Value;

use crate::login_entry::LoginEntry;
use crate::window::{self, Subject};

const BUS_TIMEOUT: Duration = Duration::from_secs(5);
const WATCHER: &str = "org.kde.StatusNotifierWatcher";
const NOTIFICATIONS: &str = "org.freedesktop.Notifications";

/// The binding panics when it cannot load the library, so that is tried here first, and once.
static HAS_INDICATOR_LIBRARY: LazyLock<bool> = LazyLock::new(|| {
    panic::catch_unwind(|| {
        LazyLock::force(&libappindicator_sys::LIB);
    })
    .is_ok()
});

pub struct System {
    app: AppHandle,
    bus: OnceLock<Connection>,
    /// The ids of our notifications, since every program hears of every click.
    shown: Arc<Mutex<HashSet<u32>>>,
}

impl System {
    pub fn new(app: AppHandle) -> Self {
        Self { app, bus: OnceLock::new(), shown: Arc::default() }
    }

    fn bus(&self) -> zbus::Result<&Connection> {
        if let Some(bus) = self.bus.get() {
            return Ok(bus);
        }
        let bus = connection::Builder::session()?.method_timeout(BUS_TIMEOUT).build()?;
        Ok(self.bus.get_or_init(|| {
            let (bus_for_clicks, app, shown) = (bus.clone(), self.app.clone(), self.shown.clone());
            thread::spawn(move || follow_clicks(&bus_for_clicks, &app, &shown));
            bus
        }))
    }

    pub fn has_tray(&self) -> bool {
        let has_host = || {
            let watcher = Proxy::new(self.bus()?, WATCHER, "/StatusNotifierWatcher", WATCHER)?;
            watcher.get_property::<bool>("IsStatusNotifierHostRegistered")
        };
        has_host().unwrap_or(false) && *HAS_INDICATOR_LIBRARY
    }

    pub fn notify(&self, title: &str, body: &str) -> Result<(), String> {
        self.send(title, body).map_err(|error| error.to_string())
    }

    fn send(&self, title: &str, body: &str) -> zbus::Result<()> {
        let service = notifications(self.bus()?)?;
        let abilities: Vec<String> = service.call("GetCapabilities", &())?;
        let body = if abilities.iter().any(|ability| ability == "body-markup") {
            body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
        } else {
            body.to_owned()
        };
        let hints = HashMap::from([("desktop-entry", Value::from("Duebook"))]);
        let (replaces, actions, lasts_as_usual) = (0_u32, vec!["default", "Duebook"], -1_i32);
        let notification =
            ("Duebook", replaces, "duebook", title, body, actions, hints, lasts_as_usual);
        let id: u32 = service.call("Notify", &notification)?;
        if let Ok(mut shown) = self.shown.lock() {
            shown.insert(id);
        }
        Ok(())
    }
}

fn notifications(bus: &Connection) -> zbus::Result<Proxy<'static>> {
    Proxy::new(bus, NOTIFICATIONS, "/org/freedesktop/Notifications", NOTIFICATIONS)
}

fn follow_clicks(
    bus: &Connection,
    app: &AppHandle,
    shown: &Mutex<HashSet<u32>>,
) -> zbus::Result<()> {
    for signal in notifications(bus)?.receive_signal("ActionInvoked")? {
        let Ok((id, _)) = signal.body().deserialize::<(u32, String)>() else { continue };
        if shown.lock().is_ok_and(|mut shown| shown.remove(&id)) {
            window::show_about(app, Subject::Attention);
        }
    }
    Ok(())
}

fn autostart_folder() -> io::Result<PathBuf> {
    Ok(dirs::config_dir().ok_or(io::ErrorKind::NotFound)?.join("autostart"))
}

/// Each word is quoted for the command line, and its backslashes again for the file's format.
fn exec_line(entry: &LoginEntry) -> String {
    let quote = |word: &String| {
        let escaped = word.replace('\\', r"\\\\").replace('%', "%%");
        let escaped = escaped.replace('"', r#"\\""#).replace('`', r"\\`").replace('$', r"\\$");
        format!("\"{escaped}\"")
    };
    let words: Vec<String> =
        iter::once(&entry.program).chain(&entry.arguments).map(quote).collect();
    format!("Exec={}", words.join(" "))
}

/// False too if the desktop's own settings turned the entry off, or it names a program elsewhere.
pub fn starts_at_login(entry: &LoginEntry) -> bool {
    let file = autostart_folder().map(|folder| folder.join(format!("{}.desktop", entry.name)));
    let text = file.and_then(fs::read_to_string).unwrap_or_default();
    let has = |wanted: &str| text.lines().any(|line| line.trim() == wanted);
    has(&exec_line(entry)) && !has("Hidden=true") && !has("X-GNOME-Autostart-enabled=false")
}

pub fn set_starts_at_login(entry: &LoginEntry, wanted: bool) -> Result<(), String> {
    let folder = autostart_folder().map_err(|error| error.to_string())?;
    let file = folder.join(format!("{}.desktop", entry.name));
    let done = if wanted {
        let exec = exec_line(entry);
        let text =
            format!("[Desktop Entry]\nType=Application\nName=Duebook\nIcon=duebook\n{exec}\n");
        fs::create_dir_all(&folder).and_then(|()| fs::write(&file, text))
    } else if file.exists() {
        fs::remove_file(&file)
    } else {
        Ok(())
    };
    done.map_err(|error| format!("{}: {error}", file.display()))
}
