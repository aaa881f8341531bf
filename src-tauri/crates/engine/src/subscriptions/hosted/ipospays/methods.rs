//! Choosing one of a customer's cards or bank accounts. Their tokens never leave the engine.

use duebook_billing::{InstrumentKind, message};
use duebook_providers::ipospays::{Method, SecCode, check_id};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use ts_rs::TS;

use super::client;
use crate::accounts::Account;
use crate::base::text;
use crate::payers::instruments::{self, GivenInstrument};
use crate::store::Write;
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct IposCustomer {
    pub account: String,
    /// From the iPOSpays portal.
    pub customer_id: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct IposMethod {
    /// Stands for the token in a form. It is a digest, so the token cannot be had from it.
    pub key: String,
    pub kind: InstrumentKind,
    pub masked: String,
    pub brand: Option<String>,
    /// The one that iPOSpays would pick comes first.
    pub sec_codes: Vec<SecCode>,
}

pub(super) fn key(method: &Method) -> String {
    text::hex(&Sha256::digest(method.token.expose())[..8])
}

fn masked(method: &Method) -> String {
    format!("•••• {}", method.last4)
}

async fn fetch(engine: &Engine, account: &Account, customer_id: &str) -> Result<Vec<Method>> {
    let wrong = |why| Error::field("customer_id", why);
    let methods = client(engine, account)?.methods(check_id(customer_id).map_err(wrong)?).await?;
    match methods {
        None => Err(wrong(message!("iPOSpays has no customer with this id."))),
        Some(methods) if methods.is_empty() => Err(wrong(message!(
            "This customer has no card or bank account. Add one in the iPOSpays portal."
        ))),
        Some(methods) => Ok(methods),
    }
}

pub(super) async fn list(engine: &Engine, input: IposCustomer) -> Result<Vec<IposMethod>> {
    let account = super::account(engine, &input.account).await?;
    let view = |method: Method| IposMethod {
        key: key(&method),
        kind: method.kind,
        masked: masked(&method),
        brand: method.brand,
        sec_codes: method.sec_codes,
    };
    Ok(fetch(engine, &account, &input.customer_id).await?.into_iter().map(view).collect())
}

/// Asks iPOSpays again, so that a card or bank account that has been removed meanwhile is not sent.
pub(super) async fn find(
    engine: &Engine,
    account: &Account,
    customer_id: &str,
    wanted: &str,
) -> Result<Method> {
    let methods = fetch(engine, account, customer_id).await?;
    methods.into_iter().find(|method| key(method) == wanted).ok_or_else(|| {
        Error::field("method", message!("Choose one of this customer's cards or bank accounts."))
    })
}

pub(super) fn instrument(method: &Method) -> GivenInstrument {
    GivenInstrument { kind: method.kind, value: method.token.clone(), blik_model: None }
}

/// Stores the last digits of the card or account number, to be shown in place of the token's.
pub(super) async fn describe(write: &mut Write, id: i64, method: &Method) -> Result<()> {
    let details = instruments::InstrumentDetails {
        card_brand: method.brand.clone(),
        card_mask: Some(masked(method)),
        ..Default::default()
    };
    instruments::set_details(write, id, details).await
}
