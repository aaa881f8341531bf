//! Following a subscription that was made elsewhere, by its id.

use duebook_billing::{RetryPolicy, Runner, Schedule, Terms, message, parse_moment};
use duebook_providers::{Client, Recurring};
use serde::Deserialize;
use serde_json::json;
use ts_rs::TS;

use super::{Details, tpay_account};
use crate::accounts::Account;
use crate::base::error::Checks;
use crate::base::text;
use crate::subscriptions::entry::Entry;
use crate::subscriptions::hosted::{self, NewHosted};
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct TpayAdoption {
    pub account: String,
    pub provider_id: String,
    /// By default its hidden description, or else its id.
    pub reference: String,
    /// Needed only before its first attempt, since Tpay does not tell its dates.
    pub first_charge: String,
}

pub(super) async fn adopt(engine: &Engine, input: TpayAdoption) -> Result<String> {
    let (account, _) = tpay_account(engine, &input.account).await?;
    let wrong = |why| Error::field("provider_id", why);
    let id = text::one_line(&input.provider_id, 64).map_err(wrong)?.to_ascii_uppercase();
    if ulid::Ulid::from_string(&id).is_err() {
        return Err(wrong(message!(
            "The id of a recurring payment at Tpay has 26 letters and digits."
        )));
    }
    let recurring = engine.ability(&account, Client::recurring_engine)?.read_recurring(&id).await?;
    let recurring = recurring.ok_or_else(|| {
        wrong(message!("Tpay has no recurring payment with this id in this account, or the account has no recurring engine."))
    })?;
    let entry = adopted_entry(&account, &input, &id, &recurring)?;
    let new = NewHosted { entry, details: json!(Details::default()) };
    hosted::adopt(engine, &account, new, &id, recurring.snapshot).await
}

fn adopted_entry(
    account: &Account,
    input: &TpayAdoption,
    id: &str,
    it: &Recurring,
) -> Result<Entry> {
    let (mut checks, zone) = (Checks::default(), account.timezone);
    let reference = match input.reference.trim() {
        "" => Ok(text::one_line(&it.hidden_description, 128).unwrap_or(id)),
        given => text::one_line(given, 128),
    };
    let reference = checks.at("reference", reference);
    let first =
        it.snapshot.executions.iter().filter(|it| it.iteration == Some(1)).map(|it| it.at).min();
    let anchor = match (first, input.first_charge.trim()) {
        (Some(at), _) => Ok(at.with_timezone(&zone).naive_local()),
        (None, "") => Err(message!(
            "Tpay has not charged it yet, and does not tell its dates. Enter the first one."
        )),
        (None, given) => parse_moment(given, zone),
    };
    let anchor = checks.at("first_charge", anchor);
    let terms = it.snapshot.amount_minor.zip(it.currency).zip(it.cadence);
    let unreadable = message!("Tpay's reply does not give its amount, currency and interval.");
    let terms = checks.at("provider_id", terms.ok_or(unreadable));
    let build = || {
        let ((amount_minor, currency), cadence) = terms?;
        let schedule = Schedule { cadence, anchor: anchor?, zone };
        Some(Entry {
            runner: Runner::Provider,
            reference: reference?.to_owned(),
            name: text::required(&it.payer_name, 255).unwrap_or(id).to_owned(),
            email: text::email(&it.payer_email).unwrap_or_default().to_owned(),
            description: text::optional(&it.description, 128).unwrap_or_default().to_owned(),
            currency,
            // Tpay does not tell its retry intervals. Attempts are mirrored whenever they come.
            terms: Terms {
                amount_minor,
                schedule,
                ending: it.ending,
                retry_policy: RetryPolicy::default(),
                keep_billing: false,
            },
            next_charge: None,
            instrument: None,
            card_options: Default::default(),
            unpaid: Vec::new(),
            credit_minor: 0,
        })
    };
    checks.finish(build())
}
