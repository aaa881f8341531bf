//! Giving a subscription an instrument that the account already has.

use duebook_billing::{InstrumentKind, InstrumentStatus, message};
use sqlx::{Row, SqliteConnection};

use super::{GivenInstrument, InstrumentInput};
use crate::base::error::Checks;
use crate::money::one_off;
use crate::store::{self, Columns, Record, Write};
use crate::{Error, Result};

/// Turns `instrument_id` into the fields that it stands for, so the value never leaves the engine.
pub(crate) async fn fill(
    connection: &mut SqliteConnection,
    account_id: i64,
    payer_email: &str,
    input: &mut InstrumentInput,
) -> Result<()> {
    let Some(id) = input.instrument_id.take().filter(|id| !id.trim().is_empty()) else {
        return Ok(());
    };
    let refuse = |message| Err(Error::field("instrument_id", message));
    if !input.instrument.trim().is_empty() {
        return refuse(message!("Choose a saved instrument or enter a new one, not both."));
    }
    let query = sqlx::query(
        "SELECT n.*, p.email = ?3 AS theirs FROM instruments n JOIN payers p ON p.id = n.payer_id
         WHERE n.public_id = ?1 AND n.account_id = ?2",
    );
    let query = query.bind(id.trim()).bind(account_id).bind(payer_email.trim());
    let Some(row) = query.fetch_optional(connection).await? else {
        return refuse(message!("The account has no instrument with this id."));
    };
    if !row.try_get::<bool, _>("theirs")? {
        return refuse(message!("This instrument belongs to another payer."));
    }
    if row.parsed::<InstrumentKind>("kind")? == InstrumentKind::BlikUid {
        return refuse(message!("A one-click alias cannot pay for a subscription."));
    }
    if row.parsed::<InstrumentStatus>("status")? != InstrumentStatus::Active {
        return refuse(message!("This instrument is not active."));
    }
    input.instrument_type = row.try_get("kind")?;
    input.instrument = row.try_get("value")?;
    input.blik_model = row.try_get::<Option<String>, _>("blik_model")?.unwrap_or_default();
    Ok(())
}

/// Checks what a person has chosen or entered to replace the record's instrument.
pub(crate) async fn replacement(
    connection: &mut SqliteConnection,
    record: &Record,
    mut input: InstrumentInput,
) -> Result<GivenInstrument> {
    fill(connection, record.account_id, &record.payer_email, &mut input).await?;
    let mut checks = Checks::default();
    let checked = input.check(record.provider, &mut checks);
    checks.finish(checked)?.ok_or_else(|| Error::field("instrument", message!("This is required.")))
}

/// Replaces the record's instrument, with the payment taken at its enrolment if no subscription has it.
/// After an error the caller must not commit.
pub(crate) async fn assign(write: &mut Write, record: &mut Record, id: i64) -> Result<()> {
    let now = write.now;
    record.state.replace_instrument(id, now).map_err(Error::refused)?;
    record.instrument = store::load_instrument(write, id, now).await?;
    let refusal = one_off::take_up(write, std::slice::from_mut(record)).await?.pop();
    refusal.map_or(Ok(()), |(_, why)| Err(Error::field("instrument", why)))
}
