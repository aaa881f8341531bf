//! One payment with its refunds, as it is loaded and saved with its events.

use duebook_billing::{
    Currency, Message, Money, Refund, RefundKind, RefundStatus, Time, message, returned_minor,
};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

use crate::accounts::{self, Account};
use crate::money::payments::{self, PaymentOrigin};
use crate::store::{self, Columns, Write, json, parse_attempt_reference};
use crate::{Error, ErrorCode, Result};

const ATTEMPT: &str = "
    SELECT c.name AS account, s.payer_id, p.name, s.id AS subscription_id, t.iteration,
           t.number AS attempt, t.finished_at, t.provider_id, s.currency, o.status,
           coalesce(o.amount_minor, t.amount_minor) AS amount_minor, o.subscription_id AS ledger
    FROM subscriptions s
    JOIN attempts t ON (t.subscription_id, t.iteration, t.number) = (s.id, ?2, ?3)
    LEFT JOIN payments o ON o.public_id = ?4
    JOIN accounts c ON c.id = s.account_id JOIN payers p ON p.id = s.payer_id
    WHERE s.ulid = ?1 AND ?1 || '-' || ?2 || '-' || ?3 = ?4";

const OTHER_PAYMENT: &str = "
    SELECT c.name AS account, m.payer_id, p.name, m.subscription_id, m.iteration, NULL AS attempt,
           m.finished_at, m.provider_id, m.amount_minor, m.currency, o.subscription_id AS ledger,
           iif(m.status = 'correct', o.status) AS status
    FROM one_off_attempts m JOIN accounts c ON c.id = m.account_id JOIN payers p ON p.id = m.payer_id
    LEFT JOIN payments o ON o.public_id = m.ulid WHERE m.ulid = ?";

const UPSERT: &str = "
    INSERT INTO refunds (
        payment, number, account_id, payer_id, subscription_id, iteration, attempt, currency, kind,
        amount_minor, asked_after_minor, started_at, status, finished_at, sending, provider_id,
        code, note, unreviewed, check_at, checks)
    SELECT ?1->>0, ?1->>1, ?1->>2, ?1->>3, ?1->>4, ?1->>5, ?1->>6, ?1->>7, ?1->>8, ?1->>9, ?1->>10,
           ?1->>11, ?1->>12, ?1->>13, ?1->>14, ?1->>15, ?1->>16, ?1->>17, ?1->>18, ?1->>19, ?1->>20
    WHERE true ON CONFLICT (payment, number) DO UPDATE SET
        status = excluded.status, finished_at = excluded.finished_at, sending = excluded.sending,
        provider_id = excluded.provider_id, code = excluded.code, note = excluded.note,
        unreviewed = excluded.unreviewed, check_at = excluded.check_at, checks = excluded.checks";

pub(super) struct RefundablePayment {
    pub payment: String,
    pub account: Account,
    pub payer_name: String,
    payer_id: i64,
    subscription_id: Option<i64>,
    /// The subscription in whose books the payment is.
    ledger: Option<i64>,
    iteration: Option<u32>,
    attempt: Option<u32>,
    /// `None` unless the money was taken.
    pub paid_at: Option<Time>,
    /// The payment's id at the provider.
    pub provider_id: Option<String>,
    pub paid_minor: i64,
    pub currency: Currency,
    /// Oldest first.
    pub refunds: Vec<Refund>,
    stored: Vec<Refund>,
}

pub(super) fn refund_from(row: &SqliteRow) -> sqlx::Result<Refund> {
    Ok(Refund {
        number: row.try_get("number")?,
        kind: row.parsed("kind")?,
        status: row.parsed("status")?,
        amount_minor: row.try_get("amount_minor")?,
        asked_after_minor: row.try_get("asked_after_minor")?,
        started_at: row.time("started_at")?,
        finished_at: row.maybe_time("finished_at")?,
        sending: row.try_get("sending")?,
        provider_id: row.try_get("provider_id")?,
        code: row.try_get("code")?,
        note: row.maybe_json("note")?,
        unreviewed: row.try_get("unreviewed")?,
        check_at: row.maybe_time("check_at")?,
        checks: row.try_get("checks")?,
    })
}

/// Why no attempt has this id.
async fn not_at_a_provider(connection: &mut SqliteConnection, payment: &str) -> Error {
    match payments::find(connection, payment).await {
        Ok(it) if it.source == PaymentOrigin::Person => Error::refused(message!(
            "A person recorded this payment, so no provider can refund it. Give the money back yourself, then undo the payment or mark its credit as handled."
        )),
        Err(error) if error.code != ErrorCode::NotFound => error,
        _ => {
            let message = message!("No attempt or payment has the id “{id}”.", id = payment);
            Error::new(ErrorCode::NotFound, message)
        }
    }
}

impl RefundablePayment {
    /// The payment's id at the provider, if it can be asked about refunds.
    pub fn askable(&self) -> Result<&str, Message> {
        self.account.provider.check_refunds()?;
        self.paid_at.ok_or_else(|| message!("Only money that was taken can be refunded."))?;
        self.provider_id.as_deref().ok_or_else(|| {
            message!("The provider's id of this payment is not known. Refund it in the provider's portal.")
        })
    }

    pub async fn load(connection: &mut SqliteConnection, payment: &str) -> Result<Self> {
        let query = match parse_attempt_reference(payment) {
            Some((ulid, iteration, attempt)) => {
                sqlx::query(ATTEMPT).bind(ulid).bind(iteration).bind(attempt)
            }
            None => sqlx::query(OTHER_PAYMENT),
        };
        let Some(row) = query.bind(payment).fetch_optional(&mut *connection).await? else {
            return Err(not_at_a_provider(connection, payment).await);
        };
        let refunds = sqlx::query("SELECT * FROM refunds WHERE payment = ? ORDER BY number");
        let refunds = refunds.bind(payment).fetch_all(&mut *connection).await?;
        let refunds = refunds.iter().map(refund_from).collect::<sqlx::Result<Vec<_>>>()?;
        let correct = row.try_get::<Option<&str>, _>("status")? == Some("received");
        Ok(Self {
            payment: payment.to_owned(),
            account: accounts::named(connection, row.try_get("account")?).await?,
            payer_name: row.try_get("name")?,
            payer_id: row.try_get("payer_id")?,
            subscription_id: row.try_get("subscription_id")?,
            ledger: row.try_get("ledger")?,
            iteration: row.try_get("iteration")?,
            attempt: row.try_get("attempt")?,
            paid_at: row.maybe_time("finished_at")?.filter(|_| correct),
            provider_id: row.try_get("provider_id")?,
            paid_minor: row.try_get("amount_minor")?,
            currency: row.parsed("currency")?,
            stored: refunds.clone(),
            refunds,
        })
    }

    pub fn money(&self, minor: i64) -> Money {
        Money { minor, currency: self.currency }
    }

    pub fn returned_minor(&self) -> i64 {
        returned_minor(&self.refunds)
    }

    pub fn refund_mut(&mut self, number: u32) -> Result<&mut Refund> {
        let refund = self.refunds.iter_mut().find(|refund| refund.number == number);
        refund.ok_or_else(|| super::no_such_refund(number))
    }

    /// Writes what has changed since the load or the last save, with its events.
    pub async fn save(&mut self, write: &mut Write, operator: Option<&str>) -> Result<()> {
        // The refunds that are new or have failed since the load, which the subscription's ledger
        // must follow.
        let mut turned = Vec::new();
        for (index, refund) in self.refunds.iter().enumerate() {
            let stored = self.stored.get(index);
            if stored == Some(refund) {
                continue;
            }
            sqlx::query(UPSERT).bind(self.row(refund)?).execute(&mut **write).await?;
            if stands(refund) != stored.is_some_and(stands) {
                turned.push(refund.clone());
            }
            if let Some(note) = self.news(refund, stored) {
                write.note_on(self.subscription_id, operator, note).await?;
            }
        }
        self.stored = self.refunds.clone();
        match self.ledger.filter(|_| !turned.is_empty()) {
            Some(id) => tell_subscription(write, id, &self.payment, &turned).await,
            None => Ok(()),
        }
    }

    fn row(&self, refund: &Refund) -> Result<String> {
        let seconds = |time: Option<Time>| time.map(|time| time.timestamp());
        json(&serde_json::json!([
            self.payment,
            refund.number,
            self.account.id,
            self.payer_id,
            self.subscription_id,
            self.iteration,
            self.attempt,
            self.currency,
            refund.kind,
            refund.amount_minor,
            refund.asked_after_minor,
            refund.started_at.timestamp(),
            refund.status,
            seconds(refund.finished_at),
            refund.sending,
            refund.provider_id,
            refund.code,
            refund.note,
            refund.unreviewed,
            seconds(refund.check_at),
            refund.checks,
        ]))
    }

    fn news(&self, refund: &Refund, stored: Option<&Refund>) -> Option<Message> {
        use RefundKind::{Chargeback, Refund};
        use RefundStatus::{Done, Failed, Pending, Unknown};
        let (amount, name) = (self.money(refund.amount_minor), &self.payer_name);
        macro_rules! say {
            ($template:literal) => {
                Some(message!($template, amount = amount, name = name))
            };
        }
        if let Some(stored) = stored.filter(|stored| stored.status == refund.status) {
            let reviewed = stored.unreviewed && !refund.unreviewed;
            return say!("The return of {amount} to {name} was reviewed.").filter(|_| reviewed);
        }
        match (refund.kind, refund.status) {
            (Chargeback, Pending | Unknown) => say!("{name} disputed {amount} with their bank."),
            (Chargeback, Done) => say!("{amount} went back to {name} by chargeback."),
            (Chargeback, Failed) => say!("The chargeback of {amount} by {name} was withdrawn."),
            (Refund, Pending | Done) if stored.is_none() && !refund.sending => {
                say!("A refund of {amount} to {name} was made outside Duebook.")
            }
            (Refund, Pending) if stored.is_none() => say!("Asked to refund {amount} to {name}."),
            (Refund, Pending) => say!("The provider accepted the refund of {amount} to {name}."),
            (Refund, Done) => say!("{amount} was refunded to {name}."),
            (Refund, Failed) => say!("The refund of {amount} to {name} was not made."),
            (Refund, Unknown) => say!("It is not known whether {amount} was refunded to {name}."),
        }
    }
}

fn stands(refund: &Refund) -> bool {
    refund.status != RefundStatus::Failed
}

/// What a subscription's books call a refund.
fn refund_name(payment: &str, refund: &Refund) -> String {
    format!("{payment}#{}", refund.number)
}

/// The name and amount of each of a payment's refunds that has not failed.
pub(crate) async fn standing(write: &mut Write, payment: &str) -> Result<Vec<(String, i64)>> {
    let refunds = RefundablePayment::load(write, payment).await?.refunds.into_iter().filter(stands);
    Ok(refunds.map(|it| (refund_name(payment, &it), it.amount_minor)).collect())
}

/// A subscription that cannot be read is not charged, and must not keep a refund from its record.
async fn tell_subscription(
    write: &mut Write,
    id: i64,
    payment: &str,
    turned: &[Refund],
) -> Result<()> {
    let now = write.now;
    let Some(mut record) = store::load_fullest(write, id, now).await? else { return Ok(()) };
    let source = record.payment_with_id(payment).map(|it| it.source.clone());
    for refund in turned {
        let name = refund_name(payment, refund);
        match &source {
            _ if !stands(refund) => record.state.take_back(&name, now),
            Some(source) => record.state.give_back(source, &name, refund.amount_minor),
            None => {}
        }
        if refund.kind == RefundKind::Chargeback && stands(refund) {
            record.state.record_chargeback();
        }
    }
    store::save(write, &mut [record]).await
}

/// Whether a payer has a refund or chargeback with no result yet.
pub(crate) async fn any_unsettled(connection: &mut SqliteConnection, payer: i64) -> Result<bool> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (SELECT 1 FROM refunds WHERE payer_id = ? AND status IN ('pending', 'unknown'))",
    );
    Ok(query.bind(payer).fetch_one(connection).await?)
}

pub(crate) async fn erase(write: &mut Write, payer: i64) -> Result<()> {
    let statement = "UPDATE refunds SET note = NULL WHERE payer_id = ?";
    write.run_for(payer, statement).await
}
