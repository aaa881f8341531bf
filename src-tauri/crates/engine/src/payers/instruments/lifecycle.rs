//! Adding an instrument and changing it. Its subscriptions follow in the same transaction.

use duebook_billing::{
    BlikModel, Change, InstrumentKind, InstrumentStatus, Message, Time, message,
};
use duebook_providers::Secret;

use crate::Result;
use crate::store::guard::Decided;
use crate::store::{self, Record, Scope, Write};

/// Changes to an instrument's details. A field that is `None` stays as it was.
#[derive(Clone, Debug, Default)]
pub(crate) struct InstrumentDetails {
    pub label: Option<String>,
    pub card_brand: Option<String>,
    /// Safe to show, like `•••• 4242`.
    pub card_mask: Option<String>,
    /// The first moment at which it is no longer valid.
    pub expires_at: Option<Time>,
    /// The provider has just answered about it.
    pub refreshed: bool,
}

pub(crate) struct NewInstrument {
    pub account_id: i64,
    pub payer_id: i64,
    pub kind: InstrumentKind,
    pub value: Secret,
    pub blik_model: Option<BlikModel>,
    /// `Pending` or `Active`.
    pub status: InstrumentStatus,
    pub details: InstrumentDetails,
    /// The subscription that takes it as soon as it is active.
    pub for_subscription: Option<i64>,
}

/// Returns its id. A value that the account already has keeps its row and its payer.
pub(crate) async fn add(
    write: &mut Write,
    new: NewInstrument,
    operator: Option<&str>,
) -> Result<i64> {
    let id = sqlx::query_scalar(
        "INSERT INTO instruments (
             public_id, status, account_id, payer_id, kind, value, blik_model, for_subscription,
             created_at)
         VALUES (lower(hex(randomblob(12))), 'pending', ?, ?, ?, ?, ?, ?, ?)
         ON CONFLICT (account_id, kind, value) DO UPDATE SET
             for_subscription = excluded.for_subscription,
             blik_model = coalesce(excluded.blik_model, blik_model)
         RETURNING id",
    )
    .bind(new.account_id)
    .bind(new.payer_id)
    .bind(new.kind.as_str())
    .bind(new.value.expose())
    .bind(new.blik_model.map(BlikModel::as_str))
    .bind(new.for_subscription)
    .bind(write.now.timestamp())
    .fetch_one(&mut **write)
    .await?;
    set_details(write, id, new.details).await?;
    if new.status != InstrumentStatus::Pending {
        set_status(write, id, new.status, None, operator).await?;
    }
    Ok(id)
}

pub(crate) async fn set_details(
    write: &mut Write,
    id: i64,
    details: InstrumentDetails,
) -> Result<()> {
    sqlx::query(
        "UPDATE instruments
         SET label = coalesce(?, label), card_brand = coalesce(?, card_brand),
             card_mask = coalesce(?, card_mask), expires_at = coalesce(?, expires_at),
             refreshed_at = coalesce(?, refreshed_at)
         WHERE id = ?",
    )
    .bind(details.label)
    .bind(details.card_brand)
    .bind(details.card_mask)
    .bind(details.expires_at.map(|at| at.timestamp()))
    .bind(details.refreshed.then_some(write.now.timestamp()))
    .bind(id)
    .execute(&mut **write)
    .await?;
    if details.expires_at.is_some() {
        update_subscriptions(write, id, |_| {}).await?;
    }
    Ok(())
}

/// Flags or clears its subscriptions at once. `why` is shown beside the status. Repeating a
/// status adds no event.
pub(crate) async fn set_status(
    write: &mut Write,
    id: i64,
    status: InstrumentStatus,
    why: Option<Message>,
    operator: Option<&str>,
) -> Result<()> {
    let before = super::get(write, id).await?;
    if before.status != status {
        sqlx::query("UPDATE instruments SET status = ?, note = ? WHERE id = ?")
            .bind(status.as_str())
            .bind(why.as_ref().map(store::json).transpose()?)
            .bind(id)
            .execute(&mut **write)
            .await?;
        // Only a person's removal is kept for a restore. The provider would report its own again.
        if status == InstrumentStatus::Removed && operator.is_some() {
            let decided = Decided::RemovedInstrument { removed_instrument: before.public_id };
            write.decisions.add(write.now, operator, decided);
        }
        let tail = super::view::token_tail(before.kind, &before.value);
        let name = tail.map_or_else(|| before.value.masked(), |tail| format!("(token …{tail})"));
        let note = status_note(status, &name);
        write.note(operator, note.clone()).await?;
        update_subscriptions(write, id, |record| {
            record.state.changes.push(Change::Noted { note: note.clone() });
            record.attribute(operator);
        })
        .await?;
    }
    if status == InstrumentStatus::Active {
        hand_over(write, id, operator).await?;
    }
    Ok(())
}

/// Replaces the text that is shown beside the status.
pub(crate) async fn set_note(write: &mut Write, id: i64, note: Option<&Message>) -> Result<()> {
    let query = sqlx::query("UPDATE instruments SET note = ? WHERE id = ?");
    query.bind(note.map(store::json).transpose()?).bind(id).execute(&mut **write).await?;
    Ok(())
}

/// Sets when a chore next asks the provider about the instrument, if ever.
pub(crate) async fn plan_check(write: &mut Write, id: i64, at: Option<Time>) -> Result<()> {
    let query = sqlx::query("UPDATE instruments SET check_at = ? WHERE id = ?");
    query.bind(at.map(|at| at.timestamp())).bind(id).execute(&mut **write).await?;
    Ok(())
}

pub(crate) async fn check_soon(write: &mut Write, id: i64) -> Result<()> {
    let now = write.now;
    plan_check(write, id, Some(now)).await
}

fn status_note(status: InstrumentStatus, masked: &str) -> Message {
    match status {
        InstrumentStatus::Pending => message!("Instrument {mask} awaits its payer.", mask = masked),
        InstrumentStatus::Active => message!("Instrument {mask} became active.", mask = masked),
        InstrumentStatus::Expired => message!("Instrument {mask} expired.", mask = masked),
        InstrumentStatus::Removed => message!("Instrument {mask} was removed.", mask = masked),
    }
}

/// Changes the running subscriptions that use the instrument, and derives their warnings anew.
pub(crate) async fn update_subscriptions(
    write: &mut Write,
    id: i64,
    change: impl FnMut(&mut Record),
) -> Result<()> {
    let users = sqlx::query_scalar(
        "SELECT id FROM subscriptions
         WHERE instrument_id = ? AND status NOT IN ('canceled', 'finished')",
    );
    let (ids, now): (Vec<i64>, _) = (users.bind(id).fetch_all(&mut **write).await?, write.now);
    let mut loaded = store::load(write, &ids, Scope::Live, now).await?;
    loaded.records.iter_mut().for_each(change);
    store::save(write, &mut loaded.records).await?;
    store::stop_unreadable(write, loaded.unreadable).await
}

/// Gives the instrument to the subscription that it was enrolled for.
async fn hand_over(write: &mut Write, id: i64, operator: Option<&str>) -> Result<()> {
    let query = sqlx::query_scalar(
        "SELECT for_subscription FROM instruments WHERE id = ?1;
         UPDATE instruments SET for_subscription = NULL WHERE id = ?1",
    );
    let targets: Vec<Option<i64>> = query.bind(id).fetch_all(&mut **write).await?;
    let (Some(&Some(subscription)), now) = (targets.first(), write.now) else { return Ok(()) };
    let mut record = store::load_one(write, subscription, Scope::Live, now).await?;
    record.advance(now);
    record.attribute(None);
    // The subscription may have ended meanwhile. The instrument is kept all the same.
    if record.state.replace_instrument(id, now).is_ok() {
        record.instrument = store::load_instrument(write, id, now).await?;
        record.attribute(operator);
    }
    store::save(write, &mut [record]).await
}
