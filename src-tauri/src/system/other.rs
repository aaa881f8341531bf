//! The tray, notifications and start at login on Windows and macOS.

use auto_launch::{AutoLaunch, AutoLaunchBuilder, MacOSLaunchMode, WindowsEnableMode};
use tauri::AppHandle;

use crate::login_entry::LoginEntry;

pub struct System {
    /// Both systems show a notification in the name of an installed app.
    identifier: String,
}

impl System {
    pub fn new(app: AppHandle) -> Self {
        Self { identifier: app.config().identifier.clone() }
    }

    pub fn has_tray(&self) -> bool {
        true
    }

    pub fn notify(&self, title: &str, body: &str) -> Result<(), String> {
        let mut notification = notify_rust::Notification::new();
        #[cfg(windows)]
        notification.app_id(&self.identifier);
        // Only the first call can succeed, and only it is needed.
        #[cfg(target_os = "macos")]
        let _ = notify_rust::set_application(&self.identifier);
        notification.summary(title).body(body).show().map(drop).map_err(|error| error.to_string())
    }
}

fn launcher(entry: &LoginEntry) -> auto_launch::Result<AutoLaunch> {
    // The library puts each word as it is into a command line, or into a property list.
    let escape = |word: &String| {
        if cfg!(windows) {
            format!("\"{word}{}\"", if word.ends_with('\\') { "\\" } else { "" })
        } else {
            word.replace('&', "&amp;").replace('<', "&lt;")
        }
    };
    AutoLaunchBuilder::new()
        .set_app_name(&entry.name)
        .set_app_path(&escape(&entry.program))
        .set_args(&entry.arguments.iter().map(escape).collect::<Vec<_>>())
        .set_macos_launch_mode(MacOSLaunchMode::LaunchAgent)
        .set_windows_enable_mode(WindowsEnableMode::CurrentUser)
        .build()
}

pub fn starts_at_login(entry: &LoginEntry) -> bool {
    launcher(entry).and_then(|launcher| launcher.is_enabled()).unwrap_or(false)
}

pub fn set_starts_at_login(entry: &LoginEntry, wanted: bool) -> Result<(), String> {
    let set = |launcher: AutoLaunch| if wanted { launcher.enable() } else { launcher.disable() };
    launcher(entry).and_then(set).map_err(|error| error.to_string())
}
