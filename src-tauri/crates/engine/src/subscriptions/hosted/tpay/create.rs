//! Entering a new subscription, within what Tpay's engine can do.

use duebook_billing::{BlikModel, Ending, Message, Terms, Time, message};
use duebook_providers::{NewRecurring, PayerDetails};
use serde::Deserialize;
use serde_json::json;
use ts_rs::TS;

use super::{Details, tpay_account};
use crate::base::error::Checks;
use crate::payers::instruments;
use crate::subscriptions::entry::{Entry, SubscriptionInput};
use crate::subscriptions::hosted::{self, NewHosted};
use crate::{Engine, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct NewTpaySubscription {
    pub account: String,
    #[serde(flatten)]
    pub input: SubscriptionInput,
    #[serde(flatten)]
    pub payer: PayerDetails,
    /// BLIK model A: decline at once rather than wait for the payer.
    #[serde(default)]
    pub no_delay: bool,
}

pub(super) async fn create(engine: &Engine, new: NewTpaySubscription) -> Result<String> {
    let NewTpaySubscription { account, mut input, payer, no_delay } = new;
    let (account, callback_url) = tpay_account(engine, &account).await?;
    let (email, instrument) = (&input.email, &mut input.instrument);
    instruments::fill(&mut *engine.read().await?, account.id, email, instrument).await?;
    let entry = input.check(&account)?;
    let details = Details { payer, no_delay, callback_url };
    let mut checks = Checks::default();
    for (field, why) in limits(&entry, &details, engine.now()) {
        checks.at::<()>(field, Err(why));
    }
    checks.finish(Some(()))?;
    hosted::create(engine, &account, NewHosted { entry, details: json!(details) }).await
}

/// What the local runner could do and Tpay's engine cannot, by field.
fn limits(entry: &Entry, details: &Details, now: Time) -> Vec<(&'static str, Message)> {
    let Terms { schedule, ending, retry_policy, keep_billing, .. } = &entry.terms;
    let model = entry.instrument.as_ref().and_then(|it| it.blik_model);
    let rules = [
        (
            "instrument",
            entry.instrument.is_none(),
            message!("Tpay's engine needs a card token or BLIK alias from the start."),
        ),
        (
            "first_charge",
            schedule.due_at(0).is_none_or(|at| at <= now),
            message!("For Tpay's engine, the first charge must be in the future."),
        ),
        (
            "next_charge",
            entry.next_charge.is_some(),
            message!("Tpay's engine starts with the first charge. Leave this empty."),
        ),
        (
            "end_date",
            matches!(ending, Ending::OnDate { .. }),
            message!("Tpay's engine has no end date. Give a number of charges."),
        ),
        (
            "keep_billing",
            *keep_billing,
            message!("Tpay decides what happens when its retries run out."),
        ),
        (
            "no_delay",
            details.no_delay && !matches!(model, Some(BlikModel::A | BlikModel::O)),
            message!("Only BLIK models A and O can be charged without delay."),
        ),
        (
            "callback_url",
            details.callback_url.is_empty(),
            message!(
                "Tpay's engine needs a callback address. Set one in the account's settings: any page of yours will do."
            ),
        ),
    ];
    let mut wrong: Vec<_> =
        rules.into_iter().filter(|it| it.1).map(|(field, _, why)| (field, why)).collect();
    wrong.extend(NewRecurring::check_cadence(schedule.cadence).err().map(|why| ("every", why)));
    wrong.extend(
        NewRecurring::check_retry_policy(retry_policy).err().map(|why| ("retry_intervals", why)),
    );
    wrong.extend(details.payer.check());
    wrong
}
