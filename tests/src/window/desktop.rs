//! A throwaway login session: its own screen, message bus, home folder and, if asked, keychain.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use tokio::sync::{Mutex, MutexGuard};

use super::process::Background;
use super::{Window, eventually};

/// Windows are heavy, so tests take turns.
static TURN: Mutex<()> = Mutex::const_new(());

/// A bus that starts no service by itself, so there is a keychain only if a test starts one.
const BUS_CONFIG: &str = r#"<busconfig>
  <type>session</type>
  <listen>unix:tmpdir=/tmp</listen>
  <policy context="default">
    <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
  </policy>
</busconfig>"#;

pub struct Desktop {
    // Fields drop in this order: the services end before their folder is removed.
    services: Vec<Background>,
    environment: BTreeMap<String, OsString>,
    home: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Desktop {
    /// A desktop with no keychain.
    pub async fn start() -> Self {
        let turn = TURN.lock().await;
        let home = TempDir::with_prefix("duebook-").expect("a temporary folder");
        let mut desktop =
            Self { services: Vec::new(), environment: BTreeMap::new(), home, _turn: turn };
        let home = desktop.home().to_owned();
        desktop.set_env("PATH", std::env::var_os("PATH").unwrap_or_default());
        desktop.set_env("HOME", &home);
        desktop.set_env("XDG_RUNTIME_DIR", &home);
        // The window takes its language from this, and tests find controls by their English words.
        desktop.set_env("LANG", "C.UTF-8");
        desktop.set_env("NO_AT_BRIDGE", "1");
        // There is no graphics card, and emulating one is slow.
        desktop.set_env("WEBKIT_DISABLE_COMPOSITING_MODE", "1");

        let mut screen = desktop.background("Xvfb");
        screen.args(["-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp"]);
        let (screen, display) = Background::start_and_read_address(screen.arg("-noreset"));
        desktop.set_env("DISPLAY", format!(":{display}"));

        let mut bus = desktop.background("dbus-daemon");
        bus.args(["--nofork", "--print-address", "--config-file"]);
        let (bus, address) =
            Background::start_and_read_address(bus.arg(desktop.write("bus.conf", BUS_CONFIG)));
        desktop.set_env("DBUS_SESSION_BUS_ADDRESS", address);
        desktop.services = vec![bus, screen];
        desktop
    }

    /// Starts and unlocks a real GNOME keyring.
    pub async fn start_keychain(&mut self) {
        let unlock = "printf test | gnome-keyring-daemon --foreground --unlock -c secrets";
        let keychain = Background::start(self.background("sh").args(["-c", unlock]));
        self.services.insert(0, keychain);
        eventually("the keychain", async || {
            let mut ask = self.command("dbus-send");
            ask.args(["--print-reply", "--dest=org.freedesktop.secrets"]);
            ask.args(["/org/freedesktop/secrets", "org.freedesktop.Secret.Service.ReadAlias"]);
            let reply = ask.arg("string:default").output().map_err(|error| error.to_string())?;
            let ready = String::from_utf8_lossy(&reply.stdout).contains("/collection/login");
            ready.then_some(()).ok_or_else(|| format!("{reply:?}"))
        })
        .await;
    }

    /// Starts `duebook` with these arguments, at 1024×700. Drop the window to quit it.
    pub async fn open(&self, arguments: &[&str]) -> Window<'_> {
        Window::open(self, arguments).await
    }

    /// Starts `duebook` with no driver attached.
    pub fn launch(&self, arguments: &[&str]) -> Background {
        Background::start(self.background("env").arg(crate::binary("duebook")).args(arguments))
    }

    pub(super) fn variable(&self, name: &str) -> &str {
        self.environment[name].to_str().expect("the session's variables are text")
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    /// Sets a variable for the programs started from now on.
    pub fn set_env(&mut self, name: &str, value: impl Into<OsString>) {
        self.environment.insert(name.to_owned(), value.into());
    }

    /// Writes a file into the home folder.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.home().join(name);
        fs::write(&path, contents).expect("the home folder is writable");
        path
    }

    /// A program that runs in this session, and so shares the window's data and keychain.
    pub fn command(&self, program: impl Into<OsString>) -> Command {
        let mut command = Command::new(program.into());
        command.env_clear().envs(&self.environment);
        command
    }

    pub(super) fn background(&self, program: &str) -> Command {
        let log = File::options().create(true).append(true).open(self.log());
        let log = log.expect("the home folder is writable");
        let mut command = Background::command(program);
        command.env_clear().envs(&self.environment);
        command.stdout(log.try_clone().expect("a second handle")).stderr(log);
        command
    }

    /// What the session's programs printed.
    pub(super) fn log(&self) -> PathBuf {
        self.home().join("session.log")
    }
}
