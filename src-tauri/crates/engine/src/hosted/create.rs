//! Creating a subscription at its provider, or adopting one that is there already.

use chrono::TimeDelta;
use duebook_billing::{Change, Message, Runner, Snapshot, SubscriptionStatus, message};
use serde_json::Value;

use super::sync::{read, sync_soon};
use super::{CreateError, Created, CreationSettlement, Edit, HostedStage, Mirrored};
use crate::accounts::Account;
use crate::store::{Write, json};
use crate::subscriptions::{Entered, Entry, enter};
use crate::{Engine, Error, Result, guard, text};

/// A create is at most two logins and two requests, each with the account's time-out.
const TIMEOUTS_A_CREATE: i64 = 5;

pub(crate) struct NewHosted {
    /// Its dates are expected from `next_charge` on, or else from the schedule's first.
    pub entry: Entry,
    /// Becomes [`Mirrored::details`].
    pub details: Value,
}

/// Commits a draft, then has the provider's driver send it. Returns the id, also when the reply is
/// lost and it stays a draft. Entering the same details again sends nothing.
pub(crate) async fn create(engine: &Engine, account: &Account, new: NewHosted) -> Result<String> {
    // It may be one that a restore has lost, and that the provider still runs.
    if guard::inspect(engine).await? {
        return Err(guard::stopped_error());
    }
    let mut write = engine.write().await?;
    let newest = Newest::find(&mut write).await?;
    let ulid = match insert(engine, &mut write, account, new, false).await? {
        Inserted::Before(ulid) => return Ok(ulid),
        Inserted::Now(ulid) => ulid,
    };
    let mut edit = Edit::within(write, &ulid).await?;
    // Until then the request may be on its way. After it, a crash counts as a lost reply.
    edit.sync_in(TimeDelta::seconds(i64::from(account.timeout_seconds) * TIMEOUTS_A_CREATE));
    edit.commit().await?;
    guard::note_handover(engine).await?;

    let draft = super::get(engine, &ulid).await?;
    let result = draft.driver.create(engine, &draft).await;
    let mut edit = Edit::begin(engine, &draft).await?;
    match result {
        Err(CreateError::Refused(error)) => {
            newest.remove(edit, error.message.clone()).await?;
            return Err(error);
        }
        Ok(created) => {
            edit.announce(Some(engine.operator())).await?;
            edit.link(created).await?;
        }
        Err(CreateError::Lost(why)) => {
            edit.announce(Some(engine.operator())).await?;
            edit.it.note(why);
            edit.it.record.state.problem = Some(message!(
                "{provider} did not confirm this subscription. Do not enter it again: Duebook is finding out whether it was created.",
                provider = account.provider.title()
            ));
        }
    }
    edit.commit().await?;
    sync_soon(engine, &ulid).await;
    Ok(ulid)
}

/// Starts mirroring a subscription that the caller has just read from the provider.
pub(crate) async fn adopt(
    engine: &Engine,
    account: &Account,
    new: NewHosted,
    provider_id: &str,
    snapshot: Snapshot,
) -> Result<String> {
    let mut write = engine.write().await?;
    refuse_known(&mut write, account, provider_id, 0).await?;
    let Inserted::Now(ulid) = insert(engine, &mut write, account, new, true).await? else {
        return Err(reference_taken());
    };
    let mut edit = Edit::within(write, &ulid).await?;
    edit.announce(Some(engine.operator())).await?;
    let provider = account.provider.title();
    edit.it.note(message!(
        "Adopted from {provider}, where its id is {id}.",
        provider = provider,
        id = provider_id
    ));
    edit.by(engine.operator());
    edit.link(Created { provider_id: provider_id.to_owned(), snapshot: Some(snapshot) }).await?;
    edit.commit().await?;
    guard::note_handover(engine).await.map(|()| ulid)
}

pub(super) async fn settle(engine: &Engine, input: CreationSettlement) -> Result<()> {
    let unconfirmed = |it: &Mirrored| match it.stage {
        HostedStage::Unconfirmed => Ok(()),
        _ => Err(Error::refused(message!("This subscription does not wait to be confirmed."))),
    };
    let draft = super::get(engine, &input.subscription).await?;
    if draft.stage == HostedStage::Absent && input.provider_id.is_none() {
        let mut edit = Edit::begin(engine, &draft).await?;
        edit.it.record.state.problem = None;
        return edit.commit().await;
    }
    unconfirmed(&draft)?;
    let found = match &input.provider_id {
        Some(id) => Some(look_up(engine, &draft, id).await?),
        None => None,
    };
    let mut edit = Edit::begin(engine, &draft).await?;
    unconfirmed(&edit.it)?;
    match found {
        Some(created) => {
            edit.it.note(message!(
                "A person found it at the provider, as {id}.",
                id = created.provider_id
            ));
            edit.by(engine.operator());
            edit.link(created).await?;
        }
        None => {
            edit.give_up(message!("A person confirmed that the provider does not have it."))
                .await?;
            edit.by(engine.operator());
        }
    }
    edit.commit().await
}

async fn look_up(engine: &Engine, draft: &Mirrored, id: &str) -> Result<Created> {
    let wrong = |why| Error::field("provider_id", why);
    let id = text::one_line(id, 128).map_err(wrong)?;
    let provider = draft.account.provider.title();
    let snapshot = read(engine, draft, id).await?.ok_or_else(|| {
        wrong(message!("{provider} has no subscription with this id.", provider = provider))
    })?;
    let terms = &draft.record.state.terms;
    if snapshot.amount_minor != Some(terms.amount_minor) {
        return Err(wrong(message!("The subscription with this id has another amount.")));
    }
    Ok(Created { provider_id: id.to_owned(), snapshot: Some(snapshot) })
}

enum Inserted {
    Now(String),
    Before(String),
}

async fn insert(
    engine: &Engine,
    write: &mut Write,
    account: &Account,
    new: NewHosted,
    adopted: bool,
) -> Result<Inserted> {
    account.require(Runner::Provider)?;
    let entry = Entry { runner: Runner::Provider, ..new.entry };
    let ulid = match enter(engine, write, account, &[entry]).await?.remove(0) {
        Entered::Created(ulid) => ulid,
        Entered::Refused { field, message } => return Err(Error::field(field, message)),
        Entered::Unchanged(ulid) => {
            let runner =
                sqlx::query_scalar("SELECT runner = 'provider' FROM subscriptions WHERE ulid = ?");
            let hosted: bool = runner.bind(&ulid).fetch_one(&mut **write).await?;
            return if hosted { Ok(Inserted::Before(ulid)) } else { Err(reference_taken()) };
        }
    };
    sqlx::query(
        "INSERT INTO hosted (subscription_id, account_id, stage, adopted, details, first_date)
         SELECT id, account_id, 'creating', ?, ?, next_due_at FROM subscriptions WHERE ulid = ?",
    )
    .bind(adopted)
    .bind(json(&new.details)?)
    .bind(&ulid)
    .execute(&mut **write)
    .await?;
    Ok(Inserted::Now(ulid))
}

fn reference_taken() -> Error {
    Error::field(
        "reference",
        message!("The account already has a subscription with this reference."),
    )
}

/// Two accounts can hold the same credentials, so every account at the same address counts. A
/// draft that has no answer yet may be at the provider under its own id.
async fn refuse_known(
    write: &mut Write,
    account: &Account,
    provider_id: &str,
    but: i64,
) -> Result<()> {
    let known: Option<String> = sqlx::query_scalar(
        "SELECT s.reference FROM subscriptions s JOIN accounts a ON a.id = s.account_id
         WHERE s.id IN (SELECT subscription_id FROM hosted WHERE provider_id = ?1
                        UNION SELECT id FROM subscriptions WHERE ulid = ?1 AND status = 'draft')
           AND a.base_url = ?2 AND s.id != ?3",
    )
    .bind(provider_id)
    .bind(&account.base_url)
    .bind(but)
    .fetch_optional(&mut **write)
    .await?;
    known.map_or(Ok(()), |reference| {
        let message = message!(
            "Duebook already follows this subscription, as “{reference}”.",
            reference = reference
        );
        Err(Error::field("provider_id", message))
    })
}

impl Edit {
    async fn has_history(&mut self) -> Result<bool> {
        let query =
            sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM events WHERE subscription_id = ?)");
        Ok(query.bind(self.it.record.id).fetch_one(&mut *self.write).await?)
    }

    /// Opens its history. Events are for ever, so a draft has none until it is known to stay.
    pub(super) async fn announce(&mut self, operator: Option<&str>) -> Result<()> {
        if !self.has_history().await? {
            self.it.record.state.changes.push(Change::Created);
            self.it.record.attribute(operator);
        }
        Ok(())
    }

    pub(super) async fn link(&mut self, created: Created) -> Result<()> {
        let it = &mut self.it;
        refuse_known(&mut self.write, &it.account, &created.provider_id, it.record.id).await?;
        it.provider_id = Some(created.provider_id);
        it.stage = HostedStage::Linked;
        it.record.state.problem = None;
        match &created.snapshot {
            Some(snapshot) => self.mirror(snapshot),
            None => it.record.state.follow_status(SubscriptionStatus::Active, self.write.now),
        }
        Ok(())
    }

    /// Ends a draft that the provider never had, and frees its reference for another try.
    pub(super) async fn give_up(&mut self, why: Message) -> Result<()> {
        self.mark_absent(why);
        sqlx::query("UPDATE subscriptions SET reference = reference || ' #' || substr(ulid, -6) WHERE id = ?")
            .bind(self.it.record.id)
            .execute(&mut *self.write)
            .await?;
        Ok(())
    }
}

/// The newest payer and instrument before a draft was entered.
struct Newest {
    payer: i64,
    instrument: i64,
}

impl Newest {
    async fn find(write: &mut Write) -> Result<Self> {
        let query = "SELECT (SELECT coalesce(max(id), 0) FROM payers),
                            (SELECT coalesce(max(id), 0) FROM instruments)";
        let (payer, instrument) = sqlx::query_as(query).fetch_one(&mut **write).await?;
        Ok(Self { payer, instrument })
    }

    /// Takes back a refused draft with what was entered for it, so that the form can be corrected.
    async fn remove(self, mut edit: Edit, why: Message) -> Result<()> {
        if edit.has_history().await? {
            edit.give_up(why).await?;
            return edit.commit().await;
        }
        let Edit { mut write, it: Mirrored { record, .. }, .. } = edit;
        sqlx::query("DELETE FROM hosted WHERE subscription_id = ?1; DELETE FROM subscriptions WHERE id = ?1")
            .bind(record.id)
            .execute(&mut *write)
            .await?;
        for (statement, id) in [
            (
                "DELETE FROM instruments WHERE id = ?",
                record.state.instrument_id.filter(|id| *id > self.instrument),
            ),
            (
                "DELETE FROM payers WHERE id = ?",
                Some(record.payer_id).filter(|id| *id > self.payer),
            ),
        ] {
            match sqlx::query(statement).bind(id).execute(&mut *write).await {
                // Something else has come to use it meanwhile.
                Err(sqlx::Error::Database(error)) if error.is_foreign_key_violation() => {}
                other => _ = other?,
            }
        }
        write.commit().await
    }
}
