//! Asking for secrets, which as arguments would reach the shell's history and the process list.

use std::collections::BTreeMap;
use std::io::{self, BufRead, IsTerminal, Read};

use duebook_engine::{CredentialField, Engine, Provider};

use crate::failure::{Failure, Outcome};

const MAX_PIPED_BYTES: u64 = 4096;

/// An account's credentials, for the keychain. Nobody is made to type what cannot be kept.
pub async fn ask(
    engine: &Engine,
    provider: Provider,
) -> Outcome<BTreeMap<CredentialField, String>> {
    let fields = provider.credential_fields();
    let mut obstacles = Vec::new();
    if !io::stdin().is_terminal() {
        obstacles
            .push("There is no terminal on which to ask for the keychain's credentials.".into());
    } else if let Some(problem) = engine.keychain_problem(()).await? {
        obstacles.push(problem.to_string());
    }
    if !obstacles.is_empty() {
        let variable = |field: &CredentialField| format!("PREFIX_{field}").to_ascii_uppercase();
        let variables = fields.iter().map(variable).collect::<Vec<_>>().join(", ");
        let offer = format!("Nothing was saved. Use --secrets-env PREFIX, and set {variables}.");
        return Err(Failure::new(offer).with_details(obstacles));
    }
    let prompt = |&field: &CredentialField| {
        let label = format!("{} {}", provider.title(), field.as_str().replace('_', " "));
        Ok((field, secret(&label)?))
    };
    fields.iter().map(prompt).collect()
}

/// One line: typed without echo, or else read from what is piped in.
pub fn secret(label: &str) -> Outcome<String> {
    let line = if io::stdin().is_terminal() {
        rpassword::prompt_password(format!("{label} (not shown): "))
    } else {
        let mut line = String::new();
        io::stdin().lock().take(MAX_PIPED_BYTES).read_line(&mut line).map(|_| line)
    };
    line.map_err(|error| Failure::new(format_args!("{label} cannot be read: {error}.")))
}
