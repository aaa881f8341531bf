//! The demo's payer at a provider's card page.

use std::net::Ipv4Addr;

use duebook_billing::message;
use duebook_sandbox::{MERCHANT_ID, Signing};
use serde::Deserialize;
use ts_rs::TS;

use super::Demo;
use crate::accounts::listener::ListenerSettings;
use crate::collecting::notifications::MerchantId;
use crate::payers::cards;
use crate::payers::cards::EnrolmentTarget;
use crate::{Engine, Error, Listener, Result};

const PUBLIC_URL: &str = "https://demo.made-up.example";

#[derive(Clone, Debug, Deserialize, TS)]
pub struct DemoCardEntry {
    pub enrolment: String,
    /// Whether the payer's bank accepts the card.
    pub accepted: bool,
}

/// Does the set-up that saving a card at Tpay needs, with an address that is never used.
pub(super) async fn prepare(engine: &Engine) -> Result<()> {
    let settings = engine.listener_settings(()).await?;
    engine
        .save_listener_settings(ListenerSettings { public_url: PUBLIC_URL.into(), ..settings })
        .await?;
    for address in engine.notification_addresses(()).await? {
        if address.needs_merchant_id {
            let id = MerchantId { account: address.account, merchant_id: MERCHANT_ID.into() };
            engine.save_merchant_id(id).await?;
        }
    }
    Ok(())
}

impl Demo {
    /// The notification is really signed and sent, to a listener that lives only for it.
    pub async fn enter_card(&self, entry: DemoCardEntry) -> Result<()> {
        let (engine, sandbox) = (&self.engine, &self.world.sandbox);
        let target = EnrolmentTarget { enrolment: entry.enrolment };
        let enrolment = engine.show_card_enrolment(target).await?;
        let filled = enrolment.link.and_then(|link| sandbox.fill_card_page(&link, entry.accepted));
        let filled = filled.ok_or_else(|| Error::refused(message!("The page is closed.")))?;
        let mut addresses = engine.notification_addresses(()).await?.into_iter();
        let address = addresses.find(|address| address.account == enrolment.account);
        let Some((notification, address)) = filled.notification.zip(address) else {
            return Err(Error::refused(message!(
                "The card was declined. Tpay's page lets the payer try another, so the link still waits."
            )));
        };
        let listener = Listener::start(engine, (Ipv4Addr::LOCALHOST, 0).into()).await?;
        let url = format!("http://{}{}", listener.address(), address.path);
        let sent = sandbox.notify(&url, &notification, Signing::Production).await;
        listener.stop().await;
        sent.map_err(|error| Error::file(&self.world.folder, &error))?;
        cards::poll_due(engine.clone()).await?;
        self.world.save()
    }
}
