//! Payments, allocations and credit.

mod debts;
mod recording;
mod restoring;
mod surplus;
mod upgrade;

use duebook_engine::ledger::{ReceivedFilter, ReceivedPayment};
use duebook_engine::reports::ReportRequest;
use duebook_sandbox::Decline;
use serde_json::{Value, json};

use crate::support::{Shop, merged};

const JANUARY: &str = "2027-01-15 09:00";
const FEBRUARY: &str = "2027-02-15 09:00";
const MARCH: &str = "2027-03-15 09:00";

/// Subscription `a`, whose first charge of 49.00 has just been declined.
async fn declined(account: &str, fields: Value) -> Shop {
    let shop = Shop::open().await;
    shop.subscribe(account, "a", fields).await;
    shop.decline("a", Decline::InsufficientFunds, 1);
    shop.run_at(JANUARY).await;
    shop
}

impl Shop {
    /// Runs a command on subscription `a`.
    async fn on_a(&self, command: &str, fields: Value) -> Value {
        self.ask(command, merged(json!({"subscription": "a"}), &fields)).await
    }

    /// Returns the payment's id.
    async fn record(&self, amount: &str) -> Value {
        self.on_a("record_payment", json!({"amount": amount})).await["id"].take()
    }

    /// Owed, credit and overpaid.
    pub async fn balance(&self, reference: &str) -> [i64; 3] {
        self.assert_sound().await;
        let it = self.show(reference).await.arrears;
        [it.owed_minor, it.credit_minor, it.overpaid_minor]
    }

    /// Newest first.
    pub async fn payments(&self) -> Vec<ReceivedPayment> {
        self.engine.list_received(ReceivedFilter::default()).await.unwrap().items
    }

    /// The report's figures from the start of 2026 to this day.
    pub async fn figures<const N: usize>(&self, to: &str, names: [&str; N]) -> [i64; N] {
        let (from, to) = ("2026-01-01".parse().unwrap(), to.parse().unwrap());
        let report = self.engine.report(ReportRequest { from, to, account: None }).await.unwrap();
        let sum = |name| {
            report
                .currencies
                .iter()
                .map(|it| json!(it)[name]["amount_minor"].as_i64().unwrap())
                .sum()
        };
        names.map(sum)
    }
}
