//! A payer's balance: that of all their subscriptions.

use std::collections::{BTreeMap, HashMap};

use chrono::NaiveDate;
use duebook_billing::{Currency, Time};
use serde::Serialize;
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

use crate::Result;
use crate::store::{Columns, arrears_of, json};

/// In one currency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
pub struct PayerBalance {
    pub currency: Currency,
    pub owed_minor: i64,
    pub credit_minor: i64,
    /// The earliest of their running subscriptions' or, if all have ended, the latest.
    pub paid_until: Option<NaiveDate>,
}

/// By payer.
pub(super) async fn of(
    connection: &mut SqliteConnection,
    payers: &[i64],
    now: Time,
) -> Result<HashMap<i64, Vec<PayerBalance>>> {
    let query = sqlx::query(
        "SELECT id, payer_id, currency, status NOT IN ('canceled', 'finished') AS running
         FROM subscriptions WHERE payer_id IN (SELECT value FROM json_each(?)) ORDER BY running",
    );
    let rows = query.bind(json(payers)?).fetch_all(&mut *connection).await?;
    let ids = rows.iter().map(|row| row.try_get("id")).collect::<sqlx::Result<Vec<i64>>>()?;
    let arrears = arrears_of(connection, &ids, now).await?;
    // With whether a running subscription has been counted yet.
    let mut sums = BTreeMap::<(i64, Currency), (PayerBalance, bool)>::new();
    for (row, arrears) in
        rows.iter().zip(&ids).filter_map(|(row, id)| Some((row, arrears.get(id)?)))
    {
        let (currency, running) = (row.parsed("currency")?, row.flag("running")?);
        let none = PayerBalance { currency, owed_minor: 0, credit_minor: 0, paid_until: None };
        let (sum, any_running) =
            sums.entry((row.try_get("payer_id")?, currency)).or_insert((none, false));
        sum.owed_minor += arrears.owed_minor;
        sum.credit_minor += arrears.credit_minor;
        // One that has neither paid nor owed anything yet has no say.
        if arrears.paid_until.is_some() || arrears.owed_minor > 0 {
            sum.paid_until = match (running, std::mem::replace(any_running, running)) {
                (false, _) => sum.paid_until.max(arrears.paid_until),
                (true, false) => arrears.paid_until,
                (true, true) => sum.paid_until.min(arrears.paid_until),
            };
        }
    }
    let mut balances = HashMap::<i64, Vec<PayerBalance>>::new();
    for ((payer, _), (balance, _)) in sums {
        balances.entry(payer).or_default().push(balance);
    }
    Ok(balances)
}
