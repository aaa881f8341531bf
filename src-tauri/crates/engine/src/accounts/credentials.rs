//! Fetching an account's credentials, each time a client needs them.

use duebook_billing::message;
use duebook_providers::{CredentialField, CredentialSource, Credentials, Fault, FaultKind, Secret};

use super::{Account, keychain};

impl CredentialSource for Account {
    fn load(&self) -> Result<Credentials, Fault> {
        let Some(prefix) = &self.secrets_env else { return from_keychain(&self.ulid) };
        let read = |&field: &CredentialField| {
            let variable =
                |it: CredentialField| format!("{prefix}_{}", it.as_str().to_ascii_uppercase());
            let value = |it| std::env::var(variable(it)).ok().filter(|it| !it.trim().is_empty());
            let Some(value) = value(field).or_else(|| value(field.alias()?)) else {
                let message =
                    message!("The environment variable {name} is not set.", name = variable(field));
                return Err(Fault::new(FaultKind::Credentials, message));
            };
            Ok((field, Secret::new(value.trim())))
        };
        self.provider
            .credential_fields()
            .iter()
            .map(read)
            .collect::<Result<_, _>>()
            .map(Credentials)
    }
}

fn from_keychain(key: &str) -> Result<Credentials, Fault> {
    let fields =
        keychain::read(key).map_err(|error| Fault::new(FaultKind::Unavailable, error.message))?;
    if fields.is_empty() {
        let message = message!(
            "This computer's keychain has no credentials for the account. Enter them again."
        );
        return Err(Fault::new(FaultKind::Credentials, message));
    }
    Ok(Credentials(fields.into_iter().map(|(field, value)| (field, Secret::new(value))).collect()))
}
