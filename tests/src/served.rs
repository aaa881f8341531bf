//! A running `duebook-cli serve` or `duebook-cli sandbox`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

/// Killed when dropped.
pub struct Served {
    child: Child,
    pub url: String,
}

impl Served {
    /// Returns once the command has printed its address.
    pub fn start(command: &mut Command) -> Self {
        let command = command.stdout(Stdio::piped()).stderr(Stdio::inherit());
        let (mut child, mut url) = (command.spawn().expect("the program starts"), String::new());
        let read = BufReader::new(child.stdout.as_mut().expect("a pipe")).read_line(&mut url);
        let served = Self { child, url: url.trim().to_owned() };
        assert!(read.is_ok() && served.url.starts_with("http://127.0.0.1:"), "it printed {url:?}");
        served
    }

    /// Sends the signal, and returns the exit status.
    pub fn signal(mut self, name: &str) -> Option<i32> {
        let line = format!("kill -s {name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &line]).status().is_ok_and(|it| it.success()));
        self.child.wait().expect("the program ends").code()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
