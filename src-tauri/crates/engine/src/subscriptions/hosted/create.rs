//! Creating a subscription at its provider, or adopting one that is there already.

use chrono::TimeDelta;
use duebook_billing::{Message, Runner, Snapshot, message};
use serde_json::Value;

use super::draft::refuse_known;
use super::sync::sync_soon;
use super::{CreateError, Created, HostedEdit, HostedSubscription};
use crate::accounts::Account;
use crate::payers::{self, instruments};
use crate::store::guard::{self, Guard};
use crate::store::{self, Write, json};
use crate::subscriptions::entry::{Entered, Entry, enter};
use crate::{Engine, Error, Result};

/// A create takes at most two logins and two requests, each with the account's time-out.
const TIMEOUTS_A_CREATE: i64 = 5;

pub(super) struct NewHosted {
    /// Its dates are expected from `next_charge` on, or else from the schedule's first.
    pub entry: Entry,
    /// Becomes [`HostedSubscription::details`].
    pub details: Value,
}

/// Commits a draft, then has the provider's driver send it. Returns the id, also when the reply is
/// lost and it stays a draft. Entering the same details again sends nothing.
pub(super) async fn create(engine: &Engine, account: &Account, new: NewHosted) -> Result<String> {
    let mut write = engine.write().await?;
    let guard = Guard::inspect(engine, &mut write).await?;
    // A restore may have lost this very subscription, while the provider still runs it.
    if guard.stopped() {
        return write.commit().await.and(Err(guard::stopped_error()));
    }
    let newest = NewestIds::find(&mut write).await?;
    let ulid = match insert(&guard, engine, &mut write, account, new, false).await? {
        Inserted::Before(ulid) => return Ok(ulid),
        Inserted::Now(ulid) => ulid,
    };
    let mut edit = HostedEdit::within(write, &ulid).await?;
    // No sync starts while the create may be on its way. After a crash, that sync treats the reply
    // as lost.
    edit.sync_in(TimeDelta::seconds(i64::from(account.timeout_seconds) * TIMEOUTS_A_CREATE));
    guard.commit_handover(edit.save().await?).await?;

    let draft = super::get(engine, &ulid).await?;
    let result = draft.driver.create(engine, &draft).await;
    let mut edit = HostedEdit::begin(engine, &draft).await?;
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
pub(super) async fn adopt(
    engine: &Engine,
    account: &Account,
    new: NewHosted,
    provider_id: &str,
    snapshot: Snapshot,
) -> Result<String> {
    let mut write = engine.write().await?;
    let guard = Guard::inspect(engine, &mut write).await?;
    refuse_known(&mut write, account, provider_id, 0).await?;
    let Inserted::Now(ulid) = insert(&guard, engine, &mut write, account, new, true).await? else {
        return Err(reference_taken());
    };
    let mut edit = HostedEdit::within(write, &ulid).await?;
    edit.announce(Some(engine.operator())).await?;
    let provider = account.provider.title();
    edit.it.note(message!(
        "Adopted from {provider}, where its id is {id}.",
        provider = provider,
        id = provider_id
    ));
    edit.by(engine.operator());
    edit.link(Created { provider_id: provider_id.to_owned(), snapshot: Some(snapshot) }).await?;
    guard.commit_handover(edit.save().await?).await.map(|()| ulid)
}

enum Inserted {
    Now(String),
    Before(String),
}

async fn insert(
    guard: &Guard,
    engine: &Engine,
    write: &mut Write,
    account: &Account,
    new: NewHosted,
    adopted: bool,
) -> Result<Inserted> {
    account.require(Runner::Provider)?;
    let entry = Entry { runner: Runner::Provider, ..new.entry };
    let ulid = match enter(guard, engine, write, account, &[entry], None).await?.remove(0) {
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

pub(super) fn reference_taken() -> Error {
    Error::field(
        "reference",
        message!("The account already has a subscription with this reference."),
    )
}

/// The newest payer and instrument before a draft was entered.
struct NewestIds {
    payer: i64,
    instrument: i64,
}

impl NewestIds {
    async fn find(write: &mut Write) -> Result<Self> {
        let query = "SELECT (SELECT coalesce(max(id), 0) FROM payers),
                            (SELECT coalesce(max(id), 0) FROM instruments)";
        let (payer, instrument) = sqlx::query_as(query).fetch_one(&mut **write).await?;
        Ok(Self { payer, instrument })
    }

    /// Takes back a refused draft with what was entered for it, so that the form can be corrected.
    async fn remove(self, mut edit: HostedEdit, why: Message) -> Result<()> {
        if edit.has_history().await? {
            edit.give_up(why).await?;
            return edit.commit().await;
        }
        let HostedEdit { mut write, it: HostedSubscription { record, .. }, .. } = edit;
        write.run_for(record.id, "DELETE FROM hosted WHERE subscription_id = ?").await?;
        store::delete_draft(&mut write, record.id).await?;
        if let Some(id) = record.state.instrument_id.filter(|id| *id > self.instrument) {
            instruments::delete_if_unused(&mut write, id).await?;
        }
        if record.payer_id > self.payer {
            payers::delete_if_unused(&mut write, record.payer_id).await?;
        }
        write.commit().await
    }
}
