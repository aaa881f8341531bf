//! Subscriptions that share an instrument, and moving them to a new one together.

use duebook_billing::{Message, Money, message};
use serde::{Deserialize, Serialize};
use sqlx::Row;
use ts_rs::TS;

use super::{InstrumentChange, Target};
use crate::payers::instruments;
use crate::store::{self, Columns, Scope, target};
use crate::{Engine, Error, Result};

/// Another subscription that has not ended, and is charged to the same instrument.
#[derive(Clone, Debug, Serialize, TS)]
pub struct SharingSubscription {
    pub id: String,
    pub reference: String,
    pub name: String,
    pub amount: Money,
    /// Its payer has the same e-mail address.
    pub same_payer: bool,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct SharedInstrumentChange {
    #[serde(flatten)]
    pub change: InstrumentChange,
    /// The ids of those sharing its present instrument that move with it.
    pub also: Vec<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct InstrumentMove {
    #[serde(flatten)]
    pub subscription: SharingSubscription,
    /// Why it still has the old instrument.
    pub refusal: Option<Message>,
}

pub(super) async fn list(engine: &Engine, input: Target) -> Result<Vec<SharingSubscription>> {
    let mut read = engine.read().await?;
    let id = target::find(&mut read, &input.subscription).await?;
    let query = sqlx::query(
        "SELECT o.ulid, o.reference, o.amount_minor, o.currency, q.name, q.email = p.email AS same
         FROM subscriptions s JOIN payers p ON p.id = s.payer_id
         JOIN subscriptions o ON o.instrument_id = s.instrument_id JOIN payers q ON q.id = o.payer_id
         WHERE s.id = ? AND o.id != s.id AND o.status NOT IN ('canceled', 'finished')
         ORDER BY o.id",
    );
    let mut others = Vec::new();
    for row in query.bind(id).fetch_all(&mut *read).await? {
        others.push(SharingSubscription {
            id: row.try_get("ulid")?,
            reference: row.try_get("reference")?,
            name: row.try_get("name")?,
            amount: Money {
                minor: row.try_get("amount_minor")?,
                currency: row.parsed("currency")?,
            },
            same_payer: row.try_get("same")?,
        });
    }
    Ok(others)
}

pub(super) async fn replace(
    engine: &Engine,
    input: SharedInstrumentChange,
) -> Result<Vec<InstrumentMove>> {
    let SharedInstrumentChange { mut change, also } = input;
    let mut others = list(engine, Target { subscription: change.subscription.clone() }).await?;
    others.retain(|other| also.contains(&other.id));
    if also.iter().any(|id| others.iter().all(|other| other.id != *id)) {
        let message =
            message!("Only a subscription with the same payment method can move with it.");
        return Err(Error::field("also", message));
    }
    // A saved instrument is looked up once, as this payer's: the others may have other payers.
    let mut read = engine.read().await?;
    let id = target::find(&mut read, &change.subscription).await?;
    let record = store::load_one(&mut read, id, Scope::Live, engine.now()).await?;
    instruments::fill(&mut read, record.account_id, &record.payer_email, &mut change.instrument)
        .await?;
    drop(read);

    engine.replace_instrument(change.clone()).await?;
    let mut moves = Vec::new();
    for subscription in others {
        let change = InstrumentChange { subscription: subscription.id.clone(), ..change.clone() };
        let refusal = engine.replace_instrument(change).await.err();
        let refusal = refusal
            .map(|error| error.fields.into_iter().next().map_or(error.message, |it| it.message));
        moves.push(InstrumentMove { subscription, refusal });
    }
    Ok(moves)
}
