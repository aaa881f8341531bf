//! The least of TBC's and Tpay's APIs that Duebook needs to charge, and to recover from a kill.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use hyper::{Method, Uri};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Clone, Copy, ValueEnum)]
pub enum Protocol {
    Tbc,
    Tpay,
}

impl Protocol {
    /// As `duebook-cli` and this program's own arguments spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tbc => "tbc",
            Self::Tpay => "tpay",
        }
    }

    pub fn currency(self) -> &'static str {
        match self {
            Self::Tbc => "GEL",
            Self::Tpay => "PLN",
        }
    }

    pub fn base_path(self) -> &'static str {
        match self {
            Self::Tbc => "/v1/tpay",
            Self::Tpay => "",
        }
    }

    pub fn requests_per_charge(self) -> usize {
        match self {
            Self::Tbc => 1,
            Self::Tpay => 2,
        }
    }
}

pub enum Reply {
    /// To one of the requests that make up a charge.
    Charging(String),
    /// To a login, a look-up or a cancel.
    Other(String),
}

/// What the provider has been asked to do. It accepts every charge.
#[derive(Default)]
pub struct Ledger {
    pub charges_by_card: HashMap<String, u32>,
    /// Tpay's, each with its position as its id.
    transactions: Vec<Transaction>,
}

struct Transaction {
    reference: String,
    status: &'static str,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TbcCharge {
    rec_id: String,
}

impl Ledger {
    pub fn answer(&mut self, method: &Method, uri: &Uri, body: &[u8]) -> Result<Reply> {
        let path: Vec<&str> = uri.path().split('/').skip(1).collect();
        Ok(match (method.as_str(), path.as_slice()) {
            ("POST", ["v1", "tpay", "access-token"] | ["oauth", "auth"]) => {
                Reply::Other(json!({"access_token": "bench", "expires_in": 7200}).to_string())
            }
            ("POST", ["v1", "tpay", "payments", "execution"]) => {
                Reply::Charging(self.execute(serde_json::from_slice(body)?))
            }
            ("POST", ["transactions"]) => Reply::Charging(self.create(body)?.to_string()),
            ("POST", ["transactions", id, "pay"]) => {
                Reply::Charging(self.pay(id.parse()?, body)?.to_string())
            }
            ("POST", ["transactions", id, "cancel"]) => {
                Reply::Other(self.cancel(id.parse()?)?.to_string())
            }
            ("GET", ["transactions", id]) => Reply::Other(self.read(id.parse()?)?.to_string()),
            ("GET", ["transactions"]) => Reply::Other(self.list(uri)?.to_string()),
            _ => bail!("no such route"),
        })
    }

    fn execute(&mut self, charge: TbcCharge) -> String {
        let times = self.charges_by_card.entry(charge.rec_id.clone()).or_default();
        *times += 1;
        let id = format_args!("pay-{}-{times}", charge.rec_id);
        format!(r#"{{"payId":"{id}","status":"Succeeded","amount":49.0,"currency":"GEL"}}"#)
    }

    fn create(&mut self, body: &[u8]) -> Result<Value> {
        let reference = text_at(body, "/hiddenDescription")?;
        self.transactions.push(Transaction { reference, status: "pending" });
        self.read(self.transactions.len() - 1)
    }

    fn pay(&mut self, id: usize, body: &[u8]) -> Result<Value> {
        let card = text_at(body, "/cardPaymentData/token")?;
        self.transactions.get_mut(id).context("no such transaction")?.status = "correct";
        *self.charges_by_card.entry(card).or_default() += 1;
        self.read(id)
    }

    fn cancel(&mut self, id: usize) -> Result<Value> {
        let transaction = self.transactions.get_mut(id).context("no such transaction")?;
        if transaction.status == "pending" {
            transaction.status = "canceled";
        }
        self.read(id)
    }

    fn read(&self, id: usize) -> Result<Value> {
        let Transaction { reference, status } =
            self.transactions.get(id).context("no such transaction")?;
        Ok(json!({
            "result": "success",
            "transactionId": id.to_string(),
            "hiddenDescription": reference,
            "status": status,
            "amount": 49.0,
        }))
    }

    /// Ignores `from`, which is earlier than any transaction of a run.
    fn list(&self, uri: &Uri) -> Result<Value> {
        let (page, limit) = (parameter(uri, "page")?, parameter(uri, "limit")?);
        let total = self.transactions.len();
        let ids = (0..total).skip(page.saturating_sub(1) * limit).take(limit);
        let rows = ids.map(|id| self.read(id)).collect::<Result<Vec<_>>>()?;
        Ok(json!({"result": "success", "total": total, "transactions": rows}))
    }
}

fn text_at(body: &[u8], pointer: &str) -> Result<String> {
    let body: Value = serde_json::from_slice(body)?;
    let text = body.pointer(pointer).and_then(Value::as_str);
    Ok(text.with_context(|| format!("no text at {pointer}"))?.to_owned())
}

fn parameter(uri: &Uri, name: &str) -> Result<usize> {
    let mut pairs = uri.query().unwrap_or_default().split('&');
    let value = pairs.find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
    Ok(value.with_context(|| format!("no parameter {name}"))?.parse()?)
}
