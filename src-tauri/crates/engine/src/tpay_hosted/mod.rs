//! Subscriptions run by Tpay's recurring engine: entering a new one, and adopting one by its id.

mod driver;

use duebook_billing::{
    BlikModel, Ending, Message, RetryPolicy, Runner, Schedule, Terms, Time, message, parse_moment,
};
use duebook_providers::{NewRecurring, PayerDetails, Recurring, TpayClient};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub(crate) use driver::TpayDriver;

use crate::accounts::{self, Account};
use crate::commands::commands;
use crate::error::Checks;
use crate::hosted::{self, NewHosted};
use crate::subscriptions::{Entry, SubscriptionInput};
use crate::{Engine, Error, ProviderOptions, Result, instruments, listener, text};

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

/// Kept with the subscription, so that a create can be repeated word for word.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Details {
    payer: PayerDetails,
    no_delay: bool,
    callback_url: String,
}

commands! {
    for Engine;
    /// Has Tpay's engine run a new subscription. Returns its id.
    create_tpay_subscription(NewTpaySubscription) -> String = create;
    /// Starts mirroring one that Tpay's engine runs already. Returns its id here.
    adopt_tpay_subscription(TpayAdoption) -> String = adopt;
}

/// The account, with its callback address: its own setting, or else the listener's.
async fn tpay_account(engine: &Engine, name: &str) -> Result<(Account, String)> {
    let account = accounts::named(&mut *engine.read().await?, name).await?;
    let ProviderOptions::Tpay(options) = account.options.clone() else {
        return Err(Error::field("account", message!("This is not a Tpay account.")));
    };
    let listening = listener::notification_url(&mut *engine.read().await?, &account).await?;
    let given = Some(options.callback_url).filter(|address| !address.is_empty());
    Ok((account, given.or(listening).unwrap_or_default()))
}

async fn create(engine: &Engine, new: NewTpaySubscription) -> Result<String> {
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
    hosted::create(
        engine,
        &account,
        NewHosted { entry, details: crate::commands::encode(details)? },
    )
    .await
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

async fn adopt(engine: &Engine, input: TpayAdoption) -> Result<String> {
    let (account, _) = tpay_account(engine, &input.account).await?;
    let wrong = |why| Error::field("provider_id", why);
    let id = text::one_line(&input.provider_id, 64).map_err(wrong)?.to_ascii_uppercase();
    if ulid::Ulid::from_string(&id).is_err() {
        return Err(wrong(message!(
            "The id of a recurring payment at Tpay has 26 letters and digits."
        )));
    }
    let recurring = engine.client_as::<TpayClient>(&account)?.read_recurring(&id).await?;
    let recurring = recurring.ok_or_else(|| {
        wrong(message!("Tpay has no recurring payment with this id in this account, or the account has no recurring engine."))
    })?;
    let entry = adopted_entry(&account, &input, &id, &recurring)?;
    let new = NewHosted { entry, details: crate::commands::encode(Details::default())? };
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
            // Its own intervals are not told. Attempts are mirrored whenever they come.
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
        })
    };
    checks.finish(build())
}
