//! The demo's accounts, and how they reach its sandbox.

use std::sync::Arc;

use duebook_providers::{
    ClientConfig, CredentialField, CredentialSource, Credentials, Fault, Provider, ProviderOptions,
    Secret,
};

use crate::accounts::AccountInput;
use crate::store::engine::Connector;

/// What the simulators accept, whichever the provider.
pub struct SandboxCredentials;

impl CredentialSource for SandboxCredentials {
    fn load(&self) -> Result<Credentials, Fault> {
        let fields = CredentialField::ALL.iter().map(|field| (*field, Secret::new("sandbox")));
        Ok(Credentials(fields.collect()))
    }
}

/// The made-up studio's branches.
const NAMES: [(Provider, &str); 4] = [
    (Provider::Tpay, "Studio Warsaw"),
    (Provider::Tbc, "Studio Tbilisi"),
    (Provider::Ipospays, "Studio Brooklyn"),
    (Provider::Fena, "Studio London"),
];

pub(super) fn name(provider: Provider) -> &'static str {
    NAMES.iter().find(|(it, _)| *it == provider).map_or(provider.title(), |(_, name)| name)
}

/// Empty for a provider with no simulator, whose requests the sandbox then refuses.
fn path(provider: Provider) -> &'static str {
    duebook_sandbox::Provider::named(provider.as_str()).map_or("", |it| it.base_path())
}

/// Its address has no port, because the sandbox gets a new one at each start.
pub(super) fn input(provider: Provider) -> AccountInput {
    AccountInput {
        base_url: Some(format!("http://127.0.0.1{}", path(provider))),
        secrets_env: Some("DEMO".to_owned()),
        ..AccountInput::new(name(provider), provider)
    }
}

/// Whatever address an account has, the demo talks only to its own sandbox.
pub(super) fn connector(origin: String) -> Connector {
    Arc::new(move |provider, mut config: ClientConfig| {
        config.base_url = format!("{origin}{}", path(provider));
        config.credentials = Arc::new(SandboxCredentials);
        if let ProviderOptions::Ipospays(options) = &mut config.options {
            options.auth_url.clear();
        }
        provider.client(config)
    })
}
