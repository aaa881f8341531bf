//! Background programs that cannot outlive their test.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

/// Ends its whole process group when its input closes, which also happens if the test is killed.
const SUPERVISOR: &str = r#""$@" & exec >&-; read -r _; kill -TERM 0"#;
const GRACE: Duration = Duration::from_secs(30);

/// A program and everything it starts. Dropping it ends them and waits until they are gone.
pub struct Background(Child);

impl Background {
    /// The command to which the caller adds arguments and environment before [`Self::start`].
    pub(super) fn command(program: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", SUPERVISOR, "sh", program]).process_group(0).stdin(Stdio::piped());
        command
    }

    pub(super) fn start(command: &mut Command) -> Self {
        Self(command.spawn().expect("sh starts"))
    }

    /// Starts a server that prints its address once it is ready.
    pub(super) fn start_and_read_address(command: &mut Command) -> (Self, String) {
        let mut server = Self::start(command.stdout(Stdio::piped()));
        let output = server.0.stdout.take().expect("its output is piped");
        let mut address = String::new();
        BufReader::new(output).read_line(&mut address).expect("its output is text");
        assert!(!address.is_empty(), "{command:?} did not start; `make test` installs it");
        (server, address.trim().to_owned())
    }

    fn survivors(&self) -> bool {
        let group = self.0.id().to_string();
        let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
        processes.filter_map(|entry| fs::read_to_string(entry.path().join("stat")).ok()).any(
            |stat| {
                let after_name = stat.rsplit(") ").next().unwrap_or_default();
                let fields: Vec<_> = after_name.split(' ').take(3).collect();
                matches!(fields[..], [state, _, its_group] if state != "Z" && its_group == group)
            },
        )
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        // Waiting closes the supervisor's input first.
        let _ = self.0.wait();
        let deadline = Instant::now() + GRACE;
        while self.survivors() {
            if Instant::now() > deadline {
                let kill = format!("kill -KILL -{}", self.0.id());
                let _ = Command::new("sh").args(["-c", &kill]).status();
                break;
            }
            thread::sleep(Duration::from_millis(50));
        }
    }
}
