//! One-off BLIK payments.

use chrono::TimeDelta;
use duebook_billing::{
    AttemptStatus, Currency, InstrumentKind, InstrumentStatus, Money, message, parse_amount, words,
};
use duebook_providers::{BlikCode, BlikOrder, BlikWay, Client, PaymentState};
use serde::Deserialize;
use ts_rs::TS;

use super::input::{self, DeviceInput};
use crate::accounts::Account;
use crate::base::error::Checks;
use crate::base::text;
use crate::money::one_off::{self, NewPayment, PaymentMethod, PaymentPurpose, Sent};
use crate::store::Write;
use crate::{Engine, Error, Result, payers};

/// A code lives two minutes, and the bank's prompt little longer.
const PROMPT_TIME: TimeDelta = TimeDelta::minutes(10);
const LINK_TIME: TimeDelta = TimeDelta::days(7);

words! {
    pub enum BlikPaymentWay { Code = "code", Link = "link" }
}

/// Not `Debug`, because of the code.
#[derive(Clone, Deserialize, TS)]
pub struct BlikPayment {
    pub account: String,
    pub name: String,
    pub email: String,
    pub amount: String,
    pub description: String,
    #[serde(default)]
    pub tax_id: String,
    pub way: BlikPaymentWay,
    #[serde(default)]
    pub code: String,
    #[serde(flatten)]
    pub device: DeviceInput,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct OneClickPayment {
    pub instrument: String,
    pub amount: String,
    pub description: String,
    #[serde(default)]
    pub tax_id: String,
    #[serde(flatten)]
    pub device: DeviceInput,
}

/// What is paid for.
pub(super) struct Purchase {
    amount_minor: i64,
    description: String,
    tax_id: Option<String>,
}

/// Whom a payment belongs to, and what it settles.
#[derive(Clone, Copy)]
pub(super) struct PaymentContext {
    pub payer_id: i64,
    pub instrument_id: Option<i64>,
    pub subscription_id: Option<i64>,
    pub purpose: PaymentPurpose,
}

impl Purchase {
    pub fn check(amount: &str, about: &str, tax_id: &str, checks: &mut Checks) -> Option<Self> {
        let amount = checks.at("amount", text::required(amount, 64).and_then(parse_amount));
        let description = checks.at("description", text::required(about, 128));
        let tax_id = checks.at("tax_id", input::tax_id(tax_id));
        Some(Self { amount_minor: amount?, description: description?.to_owned(), tax_id: tax_id? })
    }
}

impl PaymentContext {
    fn one_off(payer_id: i64, instrument_id: Option<i64>) -> Self {
        Self { payer_id, instrument_id, subscription_id: None, purpose: PaymentPurpose::OneOff }
    }
}

pub(super) async fn start(engine: &Engine, input: BlikPayment) -> Result<String> {
    let account = super::account(&mut *engine.read().await?, &input.account).await?;
    let mut checks = Checks::default();
    let payer = payers::check(&mut checks, account.provider, (&input.name, &input.email));
    let purchase = Purchase::check(&input.amount, &input.description, &input.tax_id, &mut checks);
    let way = match input.way {
        BlikPaymentWay::Link => Some(BlikWay::Link),
        BlikPaymentWay::Code => {
            let code = checks.at("code", BlikCode::parse(&input.code));
            let both = code.zip(input.device.check(&mut checks));
            both.map(|(code, device)| BlikWay::Code { code, device, invitation: None })
        }
    };
    let (((name, email), purchase), way) = checks.finish(payer.zip(purchase).zip(way))?;
    super::refuse_clock_ahead(engine, &account).await?;
    let mut write = engine.write().await?;

    let context = PaymentContext::one_off(payers::id(&mut write, name, email).await?, None);
    Ok(send(engine, write, &account, context, purchase, way).await?.0)
}

pub(super) async fn one_click(engine: &Engine, input: OneClickPayment) -> Result<String> {
    let (alias, account) = super::find(engine, &input.instrument).await?;
    if (alias.kind, alias.status) != (InstrumentKind::BlikUid, InstrumentStatus::Active) {
        return Err(Error::refused(message!("This is not an active one-click alias.")));
    }
    let mut checks = Checks::default();
    let purchase = Purchase::check(&input.amount, &input.description, &input.tax_id, &mut checks);
    let device = input.device.check(&mut checks);
    let (purchase, device) = checks.finish(purchase.zip(device))?;
    super::refuse_clock_ahead(engine, &account).await?;
    let mut write = engine.write().await?;
    let key = sqlx::query_scalar("SELECT alias_key FROM instruments WHERE id = ?");
    let key = key.bind(alias.id).fetch_one(&mut *write).await?;
    let way = BlikWay::OneClick { alias: alias.value, key, device };
    let context = PaymentContext::one_off(alias.payer_id, Some(alias.id));
    let (payment, status) = send(engine, write, &account, context, purchase, way).await?;
    if status == AttemptStatus::Failed {
        let mut write = engine.write().await?;
        crate::payers::instruments::check_soon(&mut write, alias.id).await?;
        write.commit().await?;
    }
    Ok(payment)
}

/// Commits the payment with whatever else `write` holds, sends it once and records the reply.
pub(super) async fn send(
    engine: &Engine,
    mut write: Write,
    account: &Account,
    context: PaymentContext,
    purchase: Purchase,
    way: BlikWay,
) -> Result<(String, AttemptStatus)> {
    let client = engine.ability(account, Client::blik)?;
    let (Purchase { amount_minor, description, tax_id }, PaymentContext { payer_id, .. }) =
        (purchase, context);
    let (method, valid_for) = match way {
        BlikWay::Link => (PaymentMethod::BlikLink, LINK_TIME),
        BlikWay::Code { .. } => (PaymentMethod::BlikCode, PROMPT_TIME),
        BlikWay::OneClick { .. } => (PaymentMethod::BlikAlias, PROMPT_TIME),
    };
    let payer = sqlx::query_as("SELECT name, email FROM payers WHERE id = ?").bind(payer_id);
    let (payer_name, payer_email) = payer.fetch_one(&mut *write).await?;
    let new = NewPayment {
        payer_id,
        instrument_id: context.instrument_id,
        subscription_id: context.subscription_id,
        purpose: context.purpose,
        method,
        money: Money { minor: amount_minor, currency: Currency::Pln },
        description: description.clone(),
        tax_id: tax_id.clone(),
        valid_for,
    };
    let unsent = one_off::add(engine, &mut write, account, new).await?;
    let (id, reference) = (unsent.id, unsent.reference.clone());
    unsent.commit(write).await?;
    let order =
        BlikOrder { reference, amount_minor, description, payer_name, payer_email, tax_id, way };
    let reply = client.pay_by_blik(&order).await.map(|(payment, link)| Sent { payment, link });
    let state = reply.as_ref().map(|sent| sent.payment.state.clone()).ok();
    let status = one_off::record(engine, id, reply).await?;
    if let (Some(PaymentState::Ambiguous(choices)), Some(alias)) = (state, context.instrument_id) {
        let mut write = engine.write().await?;
        crate::payers::instruments::store_alternatives(&mut write, alias, &choices).await?;
        write.commit().await?;
    }
    Ok((order.reference, status))
}
