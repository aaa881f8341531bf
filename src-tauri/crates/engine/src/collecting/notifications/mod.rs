//! Providers' notifications. A notification is never taken as proof that money moved: it only makes
//! Duebook ask the provider sooner. Only a new card's token is taken from the message.

mod hints;
mod receive;

use chrono::TimeDelta;
use duebook_billing::{Message, Time, message, words};
use duebook_providers::{NotificationStyle, Provider};
use serde::{Deserialize, Serialize};
use sqlx::Row;
use ts_rs::TS;

pub(crate) use receive::routes;

use crate::accounts::listener::{merchant_id, notification_url, set_merchant_id};
use crate::base::commands::commands;
use crate::store::{Columns, Write};
use crate::{Engine, Error, Result, accounts};

/// Longer than Tpay goes on resending.
const BODY_LIFE: TimeDelta = TimeDelta::days(3);
const RECORD_LIFE: TimeDelta = TimeDelta::days(90);
const MAX_LISTED: u32 = 20;
const MAX_MERCHANT_DIGITS: usize = 20;

words! {
    pub enum NotificationKind {
        Transaction = "transaction",
        Test = "test",
        Alias = "alias",
        Tokenization = "tokenization",
        TokenUpdate = "token_update",
        Recurring = "recurring",
        Other = "other",
    }
}

/// An account whose provider can send notifications.
#[derive(Clone, Debug, Serialize, TS)]
pub struct NotificationAddress {
    pub account: String,
    pub provider: Provider,
    /// On the listener.
    pub path: String,
    /// To give to the provider. Absent without a public address.
    pub url: Option<String>,
    pub needs_merchant_id: bool,
    pub merchant_id: Option<String>,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct MerchantId {
    pub account: String,
    pub merchant_id: String,
}

/// It never has the body, which may hold a card token.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ReceivedNotification {
    pub id: i64,
    pub received_at: Time,
    pub account: String,
    pub kind: NotificationKind,
    pub outcome: Message,
    pub deliveries: u32,
}

commands! {
    for Engine;
    notification_addresses(()) -> Vec<NotificationAddress> = addresses;
    /// Sets the number by which Tpay's notifications name the merchant.
    save_merchant_id(MerchantId) -> () = save_merchant_id;
    /// The latest, newest first.
    list_notifications(()) -> Vec<ReceivedNotification> = list;
}

fn needs_merchant_id(provider: Provider) -> bool {
    matches!(provider.profile().notifications, NotificationStyle::Signed { .. })
}

async fn addresses(engine: &Engine, (): ()) -> Result<Vec<NotificationAddress>> {
    let (mut read, mut addresses) = (engine.read().await?, Vec::new());
    for account in accounts::all(&mut read).await? {
        if !matches!(account.provider.profile().notifications, NotificationStyle::NotSent) {
            addresses.push(NotificationAddress {
                provider: account.provider,
                path: format!("/notifications/{}", account.ulid),
                url: notification_url(&mut read, &account).await?,
                needs_merchant_id: needs_merchant_id(account.provider),
                merchant_id: merchant_id(&mut read, &account).await?,
                account: account.name,
            });
        }
    }
    Ok(addresses)
}

impl MerchantId {
    /// Returns the ID as it would be saved for an account at `provider`. An empty one removes it.
    pub fn checked(&self, provider: Provider) -> Result<&str> {
        let (id, wrong) = (self.merchant_id.trim(), |why| Err(Error::field("merchant_id", why)));
        if !needs_merchant_id(provider) && !id.is_empty() {
            return wrong(message!("{provider} has no merchant ID.", provider = provider.title()));
        }
        if id.len() > MAX_MERCHANT_DIGITS || !id.bytes().all(|byte| byte.is_ascii_digit()) {
            return wrong(message!(
                "The merchant ID is a number, shown in {provider}'s merchant panel.",
                provider = provider.title()
            ));
        }
        Ok(id)
    }
}

async fn save_merchant_id(engine: &Engine, input: MerchantId) -> Result<()> {
    let mut write = engine.write().await?;
    let account = accounts::named(&mut write, &input.account).await?;
    let id = input.checked(account.provider)?;
    set_merchant_id(&mut write, &account, id).await?;
    let note = message!("The merchant ID of {name} was changed.", name = account.name);
    write.note(Some(engine.operator()), note).await?;
    write.commit().await
}

async fn list(engine: &Engine, (): ()) -> Result<Vec<ReceivedNotification>> {
    let rows = sqlx::query(
        "SELECT n.id, received_at, a.name, kind, outcome, deliveries
         FROM notifications n JOIN accounts a ON a.id = account_id
         ORDER BY received_at DESC, n.id DESC LIMIT ?",
    );
    let rows = rows.bind(MAX_LISTED).fetch_all(&mut *engine.read().await?).await?;
    let read = |row: &sqlx::sqlite::SqliteRow| {
        Ok(ReceivedNotification {
            id: row.try_get("id")?,
            received_at: row.time("received_at")?,
            account: row.try_get("name")?,
            kind: row.parsed("kind")?,
            outcome: row.json("outcome")?,
            deliveries: row.try_get("deliveries")?,
        })
    };
    rows.iter().map(read).collect()
}

pub(crate) async fn prune(engine: Engine) -> Result<()> {
    let (bodies, records) =
        ((engine.now() - BODY_LIFE).timestamp(), (engine.now() - RECORD_LIFE).timestamp());
    let due =
        sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM notifications WHERE received_at < ?)");
    if !due.bind(bodies).fetch_one(&mut *engine.read().await?).await? {
        return Ok(());
    }
    let mut write = engine.write().await?;
    let pruning = sqlx::query(
        "DELETE FROM notifications WHERE received_at < ?2;
         UPDATE notifications SET body = NULL WHERE received_at < ?1 AND body IS NOT NULL",
    );
    pruning.bind(bodies).bind(records).execute(&mut *write).await?;
    write.commit().await
}

/// Erases every body when a payer is erased: nothing says whose one is, and none is read again.
pub(crate) async fn erase_bodies(write: &mut Write) -> Result<()> {
    let query = sqlx::query("UPDATE notifications SET body = NULL WHERE body IS NOT NULL");
    query.execute(&mut **write).await?;
    Ok(())
}
