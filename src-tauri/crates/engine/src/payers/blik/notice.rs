//! Telling a person, before they enter an amount, that its payer will have to confirm each charge.

use duebook_billing::{BlikModel, Message, message, parse_amount};
use serde::Deserialize;
use ts_rs::TS;

use crate::base::text::given;
use crate::payers::instruments;
use crate::store::{self, Scope, target};
use crate::{Engine, Result};

/// What is left empty is the subscription's own.
#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct MandateQuestion {
    pub subscription: String,
    pub instrument_id: String,
    pub amount: String,
}

pub(super) async fn notice(engine: &Engine, input: MandateQuestion) -> Result<Option<Message>> {
    let (mut read, now) = (engine.read().await?, engine.now());
    let (mut instrument, mut present_minor) = (None, None);
    if let Some(key) = given(&input.subscription) {
        let id = target::find(&mut read, key).await?;
        let record = store::load_one(&mut read, id, Scope::Live, now).await?;
        (instrument, present_minor) = (record.instrument, Some(record.state.terms.amount_minor));
    }
    if let Some(key) = given(&input.instrument_id) {
        let id = instruments::find(&mut read, key).await?.id;
        instrument = store::load_instrument(&mut read, id, now).await?;
    }
    let amount = given(&input.amount).map_or(present_minor, |text| parse_amount(text).ok());
    let mandate = instrument.and_then(|it| it.facts.mandate);
    let Some((mandate, amount)) = mandate.zip(amount) else { return Ok(None) };
    // An imported mandate does not say what its amount is, but a changed one is likely to differ.
    let unknown = mandate.model == BlikModel::A && mandate.single_limit_minor.is_none();
    if unknown && present_minor.is_some_and(|present| present != amount) {
        return Ok(Some(message!(
            "The BLIK mandate is for one fixed amount. The payer must confirm each charge of any other in their banking app, within 72 hours."
        )));
    }
    Ok(mandate.confirmation_notice(amount))
}
