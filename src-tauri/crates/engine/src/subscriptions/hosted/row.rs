//! Loading and saving a provider-run subscription with its link to the provider.

use chrono::TimeDelta;
use duebook_billing::{Change, InitialPayment, Message, Snapshot, Time, Watch, message};
use duebook_providers::{Remote, web_link};
use serde::de::DeserializeOwned;
use serde_json::Value;
use sqlx::{Row, SqliteConnection};

use super::{Driver, HostedStage, driver, initial};
use crate::accounts::{self, Account};
use crate::store::{self, Columns, Record, Scope, Write, json, target};
use crate::{Engine, Error, Result};

/// A provider-run subscription with all its iterations.
pub(crate) struct HostedSubscription {
    pub record: Record,
    pub account: Account,
    pub stage: HostedStage,
    pub provider_id: Option<String>,
    /// Terms that only this provider has. They must hold no secret.
    pub details: Value,
    pub entered_at: Time,
    pub(super) driver: &'static dyn Driver,
    pub(super) sync_at: Option<Time>,
    pub(super) revision: i64,
    first_date: Time,
    link: Option<String>,
    raw_status: Option<String>,
    synced_at: Option<Time>,
}

/// By id or reference. `None` if Duebook runs it.
pub(crate) async fn find(engine: &Engine, key: &str) -> Result<Option<HostedSubscription>> {
    let mut read = engine.read().await?;
    let id = target::find(&mut read, key).await?;
    HostedSubscription::load(&mut read, id, engine.now()).await
}

impl HostedSubscription {
    pub(crate) async fn load(
        connection: &mut SqliteConnection,
        id: i64,
        now: Time,
    ) -> Result<Option<Self>> {
        let query = sqlx::query(
            "SELECT h.*, s.created_at FROM hosted h JOIN subscriptions s ON s.id = h.subscription_id
             WHERE s.id = ?",
        );
        let Some(row) = query.bind(id).fetch_optional(&mut *connection).await? else {
            return Ok(None);
        };
        let record = store::load_one(connection, id, Scope::All, now).await?;
        Ok(Some(Self {
            account: accounts::with_id(connection, record.account_id).await?,
            driver: driver(record.provider).map_err(Error::refused)?,
            record,
            stage: row.parsed("stage")?,
            provider_id: row.try_get("provider_id")?,
            details: row.json("details")?,
            entered_at: row.time("created_at")?,
            sync_at: row.maybe_time("sync_at")?,
            revision: row.try_get("revision")?,
            first_date: row.time("first_date")?,
            link: row.try_get("link")?,
            raw_status: row.try_get("raw_status")?,
            synced_at: row.maybe_time("synced_at")?,
        }))
    }

    pub fn details<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(&self.details).map_err(Error::damaged)
    }

    /// Its id at the provider, which any request about it needs.
    pub fn linked_id(&self) -> Result<&str> {
        self.provider_id.as_deref().ok_or_else(|| {
            let provider = self.account.provider.title();
            Error::refused(message!(
                "{provider} has not confirmed this subscription.",
                provider = provider
            ))
        })
    }

    pub fn remote(&self, id: &str) -> Remote {
        let state = &self.record.state;
        let mut amounts_minor = vec![state.terms.amount_minor];
        for iteration in state.iterations.iter().rev() {
            if !amounts_minor.contains(&iteration.amount_minor) {
                amounts_minor.push(iteration.amount_minor);
            }
        }
        let (schedule, details) = (state.terms.schedule, self.details.clone());
        Remote { id: id.to_owned(), schedule, amounts_minor, details }
    }

    pub fn note(&mut self, note: Message) {
        self.record.state.changes.push(Change::Noted { note });
    }
}

/// One subscription, loaded for a change with the write transaction open. Never await the provider
/// while holding one.
pub(super) struct HostedEdit {
    pub write: Write,
    pub it: HostedSubscription,
    /// The initial payment, if the snapshot that was mirrored shows it as paid.
    initial: Option<InitialPayment>,
}

impl HostedEdit {
    /// Loads `before` afresh. Unless it is given a snapshot, it is synced at the next chance.
    pub async fn begin(engine: &Engine, before: &HostedSubscription) -> Result<Self> {
        Self::within(engine.write().await?, &before.record.ulid).await
    }

    pub(super) async fn within(mut write: Write, ulid: &str) -> Result<Self> {
        let (id, now) = (target::find(&mut write, ulid).await?, write.now);
        let it = HostedSubscription::load(&mut write, id, now).await?;
        let mut it = it.ok_or_else(|| Error::damaged("a link to the provider is missing"))?;
        it.sync_at = Some(now);
        Ok(Self { write, it, initial: None })
    }

    /// Attributes the changes so far to this person. Later ones are saved as Duebook's own.
    pub fn by(&mut self, operator: &str) {
        self.it.record.attribute(Some(operator));
    }

    pub fn mirror(&mut self, snapshot: &Snapshot) {
        let (it, now) = (&mut self.it, self.write.now);
        let watch = Watch { now, first_date: it.first_date, grace: it.driver.grace() };
        it.record.state.mirror(snapshot, watch);
        let link = snapshot.link.as_deref().and_then(web_link);
        it.link = link.or(it.link.take());
        it.raw_status = Some(snapshot.raw_status.clone());
        it.synced_at = Some(now);
        self.initial = snapshot.initial_payment.filter(|payment| payment.paid);
        it.sync_at = Some(it.record.state.next_sync_at(it.entered_at, now));
    }

    /// Records that the provider does not have the subscription, so it is not synced again.
    pub fn mark_absent(&mut self, why: Message) {
        self.it.note(why);
        let state = &mut self.it.record.state;
        state.follow_status(duebook_billing::SubscriptionStatus::Canceled, self.write.now);
        (state.problem, self.it.link) = (None, None);
        self.it.stage = HostedStage::Absent;
    }

    pub(super) fn sync_in(&mut self, wait: TimeDelta) {
        self.it.sync_at = Some(self.write.now + wait);
    }

    pub async fn commit(self) -> Result<()> {
        self.save().await?.commit().await
    }

    /// Returns its transaction, for the caller to commit.
    pub(super) async fn save(self) -> Result<Write> {
        let Self { mut write, mut it, initial } = self;
        if let Some(payment) = initial {
            initial::book(&mut write, &mut it.record, it.provider_id.as_deref(), payment).await?;
        }
        store::set_schedule(&mut write, it.record.id, &it.record.state.terms).await?;
        let sync_at = it.sync_at.filter(|_| it.stage != HostedStage::Absent);
        sqlx::query(
            "UPDATE hosted SET stage = ?2, provider_id = ?3, details = ?4, link = ?5, raw_status = ?6,
                               synced_at = ?7, sync_at = ?8, revision = revision + 1
             WHERE subscription_id = ?1",
        )
        .bind(it.record.id)
        .bind(it.stage.as_str())
        .bind(&it.provider_id)
        .bind(json(&it.details)?)
        .bind(&it.link)
        .bind(&it.raw_status)
        .bind(it.synced_at.map(|at| at.timestamp()))
        .bind(sync_at.map(|at| at.timestamp()))
        .execute(&mut *write)
        .await?;
        store::save(&mut write, &mut [it.record]).await?;
        Ok(write)
    }
}

/// The unit of a subscription's prices stays, to read a late report such as a returned payment.
pub(crate) async fn erase(write: &mut Write, payer: i64) -> Result<()> {
    let statement = "
        UPDATE hosted
        SET details = json_patch('{}', json_object('price_unit', details->>'price_unit')),
            link = NULL, revision = revision + 1
        WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?)";
    write.run_for(payer, statement).await
}
