//! All money that arrived, as the Payments screen and scripts see it.

use std::ops::ControlFlow;

use chrono_tz::Tz;
use duebook_billing::{
    Allocation, Currency, GivenBack, PaidBy, PaymentStatus, Time, decimal_amount, message, words,
};
use futures_util::TryStreamExt;
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row, Sqlite, SqliteConnection};
use ts_rs::TS;

use super::one_off::PaymentTarget;
use crate::base::commands::commands;
use crate::base::page::{Count, Cursor, PAGE_LIMIT, cut};
use crate::base::text::given;
use crate::store::search::{Matches, Search};
use crate::store::{Columns, Read, target};
use crate::{Engine, Error, ErrorCode, Page, Result, accounts};

words! {
    /// Who told of a payment.
    pub enum PaymentOrigin {
        /// A charge on the schedule, sent by Duebook or by the provider that runs it.
        Attempt = "attempt",
        /// A one-off payment, or one taken at enrolment.
        OneOff = "one_off",
        Person = "person",
    }
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct ReceivedFilter {
    /// The start of the provider's id, the payment's whole id, or words of the payer's name or
    /// address, the reference or the description.
    pub search: Option<String>,
    pub account: Option<String>,
    pub payer: Option<i64>,
    /// An id or a reference.
    pub subscription: Option<String>,
    pub status: Option<PaymentStatus>,
    /// Only those that a person recorded.
    pub recorded: Option<bool>,
    pub cursor: Option<String>,
}

/// Scripts depend on these field names.
#[derive(Clone, Debug, Serialize, TS)]
pub struct ReceivedPayment {
    /// For an attempt's payment, the attempt's id.
    pub id: String,
    /// The subscription's id and reference. A one-off payment has neither.
    pub subscription: Option<String>,
    pub reference: Option<String>,
    pub status: PaymentStatus,
    pub payer: i64,
    pub name: String,
    pub amount_minor: i64,
    /// The same amount, like `49.00`.
    pub amount: String,
    pub currency: Currency,
    pub method: PaidBy,
    pub received_at: Time,
    pub account: String,
    #[ts(type = "string")]
    pub account_timezone: Tz,
    pub source: PaymentOrigin,
    /// The iteration that it was meant for.
    pub iteration: Option<u32>,
    pub provider_id: Option<String>,
    pub note: Option<String>,
    /// These five parts add up to its amount, while it is `received`.
    pub allocations: Vec<Allocation>,
    pub credit_minor: i64,
    pub set_aside_minor: i64,
    /// A fee, or a surplus that a person settled outside Duebook.
    pub handled_minor: i64,
    pub given_back_minor: i64,
    /// Its refunds and chargebacks that have not failed.
    pub refunded_minor: i64,
}

commands! {
    for Engine;
    /// All money that arrived, newest first.
    list_received(ReceivedFilter) -> Page<ReceivedPayment> = list;
    show_received(PaymentTarget) -> ReceivedPayment = show;
}

const SELECT: &str = "
    SELECT m.*, a.name AS account, a.timezone, p.name, s.ulid, s.reference,
           (SELECT json_group_array(json_object('iteration', iteration, 'amount_minor', amount_minor))
            FROM allocations WHERE payment_id = m.id) AS allocations,
           (SELECT coalesce(sum(amount_minor), 0) FROM refunds
            WHERE payment = m.public_id AND status != 'failed') AS refunded_minor
    FROM payments m CROSS JOIN accounts a ON a.id = m.account_id
    CROSS JOIN payers p ON p.id = m.payer_id LEFT JOIN subscriptions s ON s.id = m.subscription_id";

/// A filter with its names looked up.
struct Matching {
    filter: ReceivedFilter,
    account_id: Option<i64>,
    subscription_id: Option<i64>,
    search: Search,
    /// The payments that the search matches, unless they are too many to count.
    found: Option<Matches>,
}

impl Matching {
    async fn new(read: &mut Read, filter: ReceivedFilter) -> Result<Self> {
        let account_id = match &filter.account {
            Some(name) => Some(accounts::named(read, name).await?.id),
            None => None,
        };
        let subscription_id = match &filter.subscription {
            Some(key) => Some(target::find(read, key).await?),
            None => None,
        };
        let search = Search::new(filter.search.as_deref())?;
        let found = match filter.search.as_deref().and_then(given) {
            Some(text) => Some(look_up(read, text, &search).await?).filter(Matches::is_whole),
            None => None,
        };
        Ok(Self { filter, account_id, subscription_id, search, found })
    }

    /// Adds the `WHERE` clause on the payments `m`.
    fn push(&self, query: &mut QueryBuilder<Sqlite>) {
        query.push(" WHERE true");
        if let Some(id) = self.account_id {
            query.push(" AND m.account_id = ").push_bind(id);
        }
        if let Some(id) = self.subscription_id {
            query.push(" AND m.subscription_id = ").push_bind(id);
        }
        if let Some(status) = self.filter.status {
            query.push(" AND m.status = ").push_bind(status.as_str());
        }
        if self.filter.recorded == Some(true) {
            query.push(" AND m.source != 'attempt' AND m.source = 'person'");
        }
        if let Some(payer) = self.filter.payer {
            query.push(
                " AND m.id IN (SELECT o.id FROM subscriptions t CROSS JOIN payments o
                               ON o.subscription_id = t.id WHERE t.payer_id = ",
            );
            query.push_bind(payer).push(
                " UNION ALL SELECT id FROM payments INDEXED BY payments_apart
                  WHERE subscription_id IS NULL AND payer_id = ",
            );
            query.push_bind(payer).push(")");
        }
        match (&self.found, self.filter.search.as_deref().and_then(given)) {
            (Some(found), _) => {
                query
                    .push(" AND m.id IN (SELECT value FROM json_each(")
                    .push_bind(&found.ids)
                    .push("))");
            }
            // So many match that a page of them is soon met, going back in time.
            (None, Some(text)) => {
                push_provider_id(query.push(" AND ("), "+m.provider_id", text);
                query.push(" OR EXISTS (SELECT 1 FROM listing WHERE id = m.subscription_id");
                self.search.push(query, "words");
                query.push(") OR m.subscription_id IS NULL AND EXISTS (SELECT 1 FROM payers WHERE id = m.payer_id");
                self.search.push(query, "search_text");
                query.push("))");
            }
            (None, None) => {}
        }
    }

    async fn count(&self, read: &mut Read) -> Result<Count> {
        let only_searched =
            self.account_id.or(self.subscription_id).or(self.filter.payer).is_none()
                && (self.filter.status, self.filter.recorded) == (None, None);
        if only_searched && !self.search.is_empty() && self.found.is_none() {
            return Ok(Matches::TOO_MANY);
        }
        let select =
            |query: &mut QueryBuilder<Sqlite>| self.push(query.push("SELECT id FROM payments m"));
        Ok(Matches::find(read, select).await?.count())
    }
}

/// An id that is typed in small letters is also looked for in capitals.
fn push_provider_id(query: &mut QueryBuilder<Sqlite>, column: &str, text: &str) {
    for (joint, start) in [("(", text.to_owned()), (" OR ", text.to_uppercase())] {
        query.push(format_args!("{joint}{column} BETWEEN ")).push_bind(&start);
        query.push(" AND ").push_bind(format!("{start}{}", char::MAX));
    }
    query.push(")");
}

async fn look_up(read: &mut Read, text: &str, search: &Search) -> Result<Matches> {
    let among = search.indexed(read).await?;
    let select = |query: &mut QueryBuilder<Sqlite>| {
        query.push("SELECT id FROM payments WHERE public_id = ").push_bind(text);
        push_provider_id(
            query.push(" UNION ALL SELECT id FROM payments WHERE "),
            "provider_id",
            text,
        );
        query.push(" UNION ALL SELECT m.id FROM listing l CROSS JOIN payments m ON m.subscription_id = l.id WHERE true");
        if let Some(among) = among.as_ref().filter(|it| it.is_whole()) {
            query
                .push(" AND l.id IN (SELECT value FROM json_each(")
                .push_bind(&among.ids)
                .push("))");
        }
        search.push(query, "l.words");
        query.push(
            " UNION ALL SELECT m.id FROM payments m INDEXED BY payments_apart
              CROSS JOIN payers p ON p.id = m.payer_id WHERE m.subscription_id IS NULL",
        );
        search.push(query, "p.search_text");
    };
    Matches::find(read, select).await
}

async fn list(engine: &Engine, filter: ReceivedFilter) -> Result<Page<ReceivedPayment>> {
    let Cursor::<(i64, i64)> { count, after } = Cursor::parse(filter.cursor.as_deref())?;
    let mut read = engine.read().await?;
    let matching = Matching::new(&mut read, filter).await?;
    let count = match count {
        Some(count) => count,
        None => matching.count(&mut read).await?,
    };
    let mut query = QueryBuilder::new(SELECT);
    matching.push(query.push(" WHERE m.id IN (SELECT id FROM payments m"));
    if let Some((at, id)) = after {
        query
            .push(" AND (m.received_at, m.id) < (")
            .push_bind(at)
            .push(", ")
            .push_bind(id)
            .push(")");
    }
    let newest = "ORDER BY m.received_at DESC, m.id DESC";
    query.push(format_args!(" {newest} LIMIT {PAGE_LIMIT}) {newest}"));
    let mut rows = query.build().fetch_all(&mut *read).await?;
    let place =
        |row: &SqliteRow| Ok::<(i64, i64), _>((row.try_get("received_at")?, row.try_get("id")?));
    let page = cut(&mut rows, count, place)?;
    Ok(page.with(rows.iter().map(from_row).collect::<sqlx::Result<_>>()?))
}

async fn show(engine: &Engine, input: PaymentTarget) -> Result<ReceivedPayment> {
    find(&mut *engine.read().await?, &input.payment).await
}

pub(crate) async fn find(connection: &mut SqliteConnection, id: &str) -> Result<ReceivedPayment> {
    let mut query = QueryBuilder::new(SELECT);
    query.push(" WHERE m.public_id = ").push_bind(id.trim());
    let row = query.build().fetch_optional(connection).await?.ok_or_else(|| {
        Error::new(ErrorCode::NotFound, message!("No payment has the id “{id}”.", id = id))
    })?;
    Ok(from_row(&row)?)
}

impl Engine {
    /// Calls `visit` for every payment, oldest first, until it breaks.
    pub async fn each_payment(
        &self,
        filter: ReceivedFilter,
        mut visit: impl FnMut(ReceivedPayment) -> ControlFlow<()>,
    ) -> Result<()> {
        let (mut read, mut query) = (self.read().await?, QueryBuilder::new(SELECT));
        Matching::new(&mut read, filter).await?.push(&mut query);
        let mut rows = query.push(" ORDER BY m.received_at, m.id").build().fetch(&mut *read);
        while let Some(row) = rows.try_next().await? {
            if visit(from_row(&row)?).is_break() {
                break;
            }
        }
        Ok(())
    }
}

fn from_row(row: &SqliteRow) -> sqlx::Result<ReceivedPayment> {
    let (amount_minor, surplus_minor) = (row.number("amount_minor")?, row.number("surplus_minor")?);
    let set_aside_minor = if row.flag("set_aside")? { surplus_minor } else { 0 };
    let given_back: Vec<GivenBack> = row.maybe_json("given_back")?.unwrap_or_default();
    Ok(ReceivedPayment {
        id: row.try_get("public_id")?,
        subscription: row.try_get("ulid")?,
        reference: row.try_get("reference")?,
        status: row.parsed("status")?,
        payer: row.try_get("payer_id")?,
        name: row.try_get("name")?,
        amount_minor,
        amount: decimal_amount(amount_minor),
        currency: row.parsed("currency")?,
        method: row.parsed("method")?,
        received_at: row.time("received_at")?,
        account: row.try_get("account")?,
        account_timezone: row.parsed("timezone")?,
        source: row.parsed("source")?,
        iteration: row.try_get("iteration")?,
        provider_id: row.try_get("provider_id")?,
        note: row.try_get("note")?,
        allocations: row.json("allocations")?,
        credit_minor: surplus_minor - set_aside_minor,
        set_aside_minor,
        handled_minor: row.number("handled_minor")?,
        given_back_minor: given_back.iter().map(|it| it.amount_minor).sum(),
        refunded_minor: row.try_get("refunded_minor")?,
    })
}
