//! The one table of the engine's commands, by which the window calls them by name.

use duebook_billing::message;
use serde_json::Value;

use crate::base::commands::{Command, find};
use crate::subscriptions::hosted::PROVIDER_COMMANDS;
use crate::{Engine, Error, ErrorCode, Result};

pub(super) const ENGINE_COMMANDS: &[&[Command<Engine>]] = &[
    crate::accounts::COMMANDS,
    crate::fronts::api::COMMANDS,
    crate::fronts::erasure::COMMANDS,
    crate::review::attention::COMMANDS,
    crate::upkeep::backups::COMMANDS,
    crate::payers::blik::COMMANDS,
    crate::messages::callbacks::COMMANDS,
    crate::review::check::COMMANDS,
    crate::payers::cards::COMMANDS,
    crate::review::event_log::COMMANDS,
    crate::review::export::COMMANDS,
    crate::store::guard::COMMANDS,
    crate::waiting::health::COMMANDS,
    crate::subscriptions::hosted::COMMANDS,
    crate::subscriptions::import::COMMANDS,
    crate::payers::instruments::COMMANDS,
    crate::money::one_off::COMMANDS,
    crate::money::payments::COMMANDS,
    crate::accounts::listener::COMMANDS,
    crate::messages::mail::COMMANDS,
    crate::collecting::notifications::COMMANDS,
    crate::payers::COMMANDS,
    crate::money::refunds::COMMANDS,
    crate::subscriptions::reservations::COMMANDS,
    crate::review::reports::COMMANDS,
    crate::collecting::resume::COMMANDS,
    crate::store::settings::COMMANDS,
    crate::subscriptions::COMMANDS,
];

impl Engine {
    /// Runs a command by name, as the window does.
    pub async fn dispatch(&self, name: &str, input: Value) -> Result<Value> {
        let command = find(ENGINE_COMMANDS, name)
            .or_else(|| find(PROVIDER_COMMANDS, name))
            .ok_or_else(|| {
                Error::new(
                    ErrorCode::NotFound,
                    message!("There is no command {name}.", name = name),
                )
            })?;
        (command.call)(self, input).await
    }
}
