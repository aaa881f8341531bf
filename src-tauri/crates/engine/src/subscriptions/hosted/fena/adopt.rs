//! The orders at Fena, and following one that was made elsewhere.

use std::collections::HashMap;

use chrono::NaiveDate;
use duebook_billing::{Cadence, SubscriptionStatus, message};
use duebook_providers::fena::{Order, OrderTerms};
use serde::{Deserialize, Serialize};
use serde_json::json;
use ts_rs::TS;

use super::{Details, client, input};
use crate::base::text;
use crate::subscriptions::hosted::{self, NewHosted};
use crate::{Engine, Error, Result, store};

const MAX_NAME_CHARS: usize = 255;

#[derive(Clone, Debug, Deserialize, TS)]
pub struct FenaListing {
    pub account: String,
    /// From 1.
    pub page: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct FenaOrderRow {
    pub provider_id: String,
    pub reference: String,
    pub name: String,
    pub amount_minor: Option<i64>,
    pub cadence: Option<Cadence>,
    pub first_date: Option<NaiveDate>,
    /// `None` for one that Duebook does not know.
    pub status: Option<SubscriptionStatus>,
    pub raw_status: String,
    /// Its id here, if it is followed already.
    pub subscription: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct FenaPage {
    pub rows: Vec<FenaOrderRow>,
    pub total: Option<u64>,
    pub has_next: bool,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct FenaAdoption {
    pub account: String,
    pub provider_id: String,
}

/// Fena's text, made fit to store and show.
fn tidy(text: &str) -> String {
    let chars = text.trim().chars().take(MAX_NAME_CHARS);
    chars.map(|it| if it.is_control() { ' ' } else { it }).collect()
}

pub(super) async fn list(engine: &Engine, input: FenaListing) -> Result<FenaPage> {
    let account = super::account(engine, &input.account).await?;
    let number = text::within(input.page, 1..=100_000).map_err(|why| Error::field("page", why))?;
    let page = client(engine, &account)?.list(number).await?;
    let ids: Vec<&str> = page.orders.iter().map(|it| it.id.as_str()).collect();
    let followed: Vec<(String, String)> = sqlx::query_as(
        "SELECT h.provider_id, s.ulid FROM hosted h JOIN subscriptions s ON s.id = h.subscription_id
         WHERE h.account_id = ? AND h.provider_id IN (SELECT value FROM json_each(?))",
    )
    .bind(account.id)
    .bind(store::json(&ids)?)
    .fetch_all(&mut *engine.read().await?)
    .await?;
    let mut followed: HashMap<_, _> = followed.into_iter().collect();
    let row = |Order { id, reference, terms, snapshot, .. }| FenaOrderRow {
        subscription: followed.remove(&id),
        provider_id: id,
        reference,
        name: terms.map(|it| tidy(&it.name)).unwrap_or_default(),
        amount_minor: snapshot.amount_minor,
        cadence: snapshot.cadence,
        first_date: snapshot.first_date,
        status: snapshot.status,
        raw_status: snapshot.raw_status,
    };
    let rows = page.orders.into_iter().map(row).collect();
    Ok(FenaPage { rows, total: page.total, has_next: page.has_next })
}

pub(super) async fn adopt(engine: &Engine, input: FenaAdoption) -> Result<String> {
    let wrong = |why| Error::field("provider_id", why);
    let account = super::account(engine, &input.account).await?;
    let id = text::one_line(&input.provider_id, 128).map_err(wrong)?;
    let order = client(engine, &account)?.read(id, account.timezone).await?;
    let order = order.ok_or_else(|| {
        wrong(message!("{provider} has no subscription with this id.", provider = "Fena"))
    })?;
    let terms = order.terms.ok_or_else(|| {
        wrong(message!("This order's amount, currency or schedule is not one that Duebook knows."))
    })?;
    let details = json!(Details { initial_minor: terms.initial_minor, draft: false });
    // Fena neither requires a payer's name nor keeps references unique.
    let taken: bool = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM subscriptions WHERE account_id = ? AND reference = ?)",
    )
    .bind(account.id)
    .bind(&terms.reference)
    .fetch_one(&mut *engine.read().await?)
    .await?;
    let usable = !taken && !terms.reference.is_empty();
    let reference =
        if usable { terms.reference.clone() } else { format!("{} {id}", terms.reference) };
    let reference = reference.trim().to_owned();
    let name = Some(tidy(&terms.name)).filter(|it| !it.is_empty()).unwrap_or(reference.clone());
    let email = text::email(&terms.email).unwrap_or_default().to_owned();
    let entry = input::entry(&account, &OrderTerms { reference, name, email, ..terms }, "")?;
    hosted::adopt(engine, &account, NewHosted { entry, details }, id, order.snapshot).await
}
