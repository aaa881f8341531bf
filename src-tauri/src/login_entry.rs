//! What the system is to run at login.

use std::path::{self, Path, PathBuf};
use std::{env, io};

use sha2::{Digest, Sha256};

pub struct LoginEntry {
    /// Each data folder has its own.
    pub name: String,
    pub program: String,
    pub arguments: Vec<String>,
}

impl LoginEntry {
    pub fn new(data: Option<&Path>) -> io::Result<Self> {
        let text = |path: PathBuf| {
            let plain = path.to_str().filter(|text| !text.contains(char::is_control));
            let unfit = || io::Error::other(format!("{path:?} cannot be written in a command"));
            plain.map(str::to_owned).ok_or_else(unfit)
        };
        let (mut name, mut arguments) = ("Duebook".to_owned(), vec!["--hidden".to_owned()]);
        if let Some(data) = data {
            let folder = text(path::absolute(data)?.components().collect())?;
            name.push('-');
            name.extend(Sha256::digest(&folder).iter().take(4).map(|byte| format!("{byte:02x}")));
            arguments.extend(["--data".to_owned(), folder]);
        }
        Ok(Self { name, program: text(env::current_exe()?)?, arguments })
    }
}
