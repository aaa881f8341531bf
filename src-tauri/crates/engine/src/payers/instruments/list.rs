//! Instruments as screens show them: with their terms and uses, and never their values.

use chrono_tz::Tz;
use duebook_billing::{InstrumentStatus, Mandate, Message, SubscriptionStatus, Time};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use sqlx::{QueryBuilder, Row, Sqlite, SqliteConnection};
use ts_rs::TS;

use super::{InstrumentTarget, InstrumentView};
use crate::base::page::{Cursor, cut, push_newest};
use crate::money::one_off::{self, PaymentRow};
use crate::payers::PayerBrief;
use crate::store::search::{Matches, Search};
use crate::store::{self, Columns};
use crate::{Engine, Error, Page, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct InstrumentFilter {
    pub account: Option<String>,
    pub payer: Option<i64>,
    /// The payer's whole address.
    pub email: Option<String>,
    /// Only BLIK aliases, or only the others.
    pub blik: Option<bool>,
    pub status: Option<InstrumentStatus>,
    /// Every word must be in the payer's name or address.
    pub search: Option<String>,
    pub cursor: Option<String>,
}

/// A subscription that has the instrument now.
#[derive(Clone, Debug, Serialize, Deserialize, TS)]
pub struct InstrumentUse {
    pub id: String,
    pub reference: String,
    pub status: SubscriptionStatus,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct InstrumentRow {
    pub id: String,
    #[serde(flatten)]
    pub view: InstrumentView,
    pub account: String,
    pub provider: Provider,
    #[ts(type = "string")]
    pub timezone: Tz,
    pub payer: PayerBrief,
    /// Why it has its status.
    pub note: Option<Message>,
    pub created_at: Time,
    pub refreshed_at: Option<Time>,
    pub mandate: Option<Mandate>,
    pub no_delay: bool,
    /// The names to choose from, by position, while an alias is not unique.
    pub alternatives: Vec<String>,
    pub subscriptions: Vec<InstrumentUse>,
    /// Taken while it was enrolled.
    pub payment: Option<PaymentRow>,
}

impl InstrumentFilter {
    /// Adds the conditions on the instrument `n`.
    fn push(&self, query: &mut QueryBuilder<Sqlite>) {
        if let Some(account) = &self.account {
            query.push(" AND +n.account_id = (SELECT id FROM accounts WHERE name = ");
            query.push_bind(account).push(")");
        }
        if let Some(payer) = self.payer {
            query.push(" AND n.payer_id = ").push_bind(payer);
        }
        if let Some(email) = &self.email {
            query.push(" AND n.payer_id IN (SELECT id FROM payers WHERE email = ");
            query.push_bind(email.trim()).push(")");
        }
        if let Some(blik) = self.blik {
            let not = if blik { "" } else { "NOT" };
            query.push(format_args!(" AND n.kind {not} BETWEEN 'blik_payid' AND 'blik_uid'"));
        }
        if let Some(status) = self.status {
            query.push(" AND n.status = ").push_bind(status.as_str());
        }
    }
}

pub(super) async fn list(engine: &Engine, filter: InstrumentFilter) -> Result<Page<InstrumentRow>> {
    let search = Search::new(filter.search.as_deref())?;
    let (mut read, cursor) = (engine.read().await?, Cursor::parse(filter.cursor.as_deref())?);
    let mut query = QueryBuilder::new("SELECT n.id FROM instruments n");
    let count = if search.is_empty() {
        filter.push(query.push(" WHERE true"));
        let mut count = QueryBuilder::new("SELECT count(*) FROM instruments n WHERE true");
        filter.push(&mut count);
        cursor.counted(&mut read, count).await?
    } else {
        let select = |query: &mut QueryBuilder<Sqlite>| {
            query.push(
                "SELECT n.id FROM payers p INDEXED BY payers_by_name
                 CROSS JOIN instruments n ON n.payer_id = p.id WHERE p.erased_at IS NULL",
            );
            search.push(query, "p.search_text");
            filter.push(query);
        };
        let found = Matches::find(&mut read, select).await?;
        if found.is_few() {
            query.push(" WHERE n.id IN (SELECT value FROM json_each(");
            query.push_bind(&found.ids).push("))");
        } else {
            filter.push(query.push(" CROSS JOIN payers p ON p.id = n.payer_id WHERE true"));
            search.push(&mut query, "p.search_text");
        }
        cursor.count.unwrap_or(found.count())
    };
    push_newest(&mut query, "n.id", cursor.after);
    let mut ids: Vec<i64> = query.build_query_scalar().fetch_all(&mut *read).await?;
    let page = cut(&mut ids, count, |id| Ok(*id))?;
    Ok(page.with(rows(&mut read, &ids).await?))
}

pub(super) async fn show(engine: &Engine, input: InstrumentTarget) -> Result<InstrumentRow> {
    let mut read = engine.read().await?;
    let id = super::find(&mut read, &input.instrument).await?.id;
    rows(&mut read, &[id]).await?.pop().ok_or_else(|| Error::damaged("a payer is missing"))
}

async fn rows(connection: &mut SqliteConnection, ids: &[i64]) -> Result<Vec<InstrumentRow>> {
    let query = sqlx::query(concat!(
        "SELECT n.*, a.name AS account, a.provider, a.timezone, p.name AS payer_name,
                p.email AS payer_email,",
        store::mandate_use!(),
        ",      (SELECT json_group_array(json_object('id', ulid, 'reference', reference,
                                                     'status', status) ORDER BY id)
                 FROM subscriptions WHERE instrument_id = n.id) AS uses,
                (SELECT max(id) FROM one_off_attempts
                 WHERE instrument_id = n.id AND purpose != 'one_off') AS payment
         FROM json_each(?) wanted CROSS JOIN instruments n ON n.id = wanted.value
         JOIN accounts a ON a.id = n.account_id JOIN payers p ON p.id = n.payer_id
         ORDER BY wanted.key"
    ));
    let mut rows = Vec::new();
    for row in query.bind(store::json(ids)?).fetch_all(&mut *connection).await? {
        let payment = match row.try_get("payment")? {
            Some(id) => Some(one_off::row(connection, id).await?),
            None => None,
        };
        let alternatives: Vec<(String, String)> =
            row.maybe_json("alternatives")?.unwrap_or_default();
        rows.push(InstrumentRow {
            id: row.try_get("public_id")?,
            view: InstrumentView::from_row(&row)?,
            account: row.try_get("account")?,
            provider: row.parsed("provider")?,
            timezone: row.parsed("timezone")?,
            payer: PayerBrief::from_row(&row)?,
            note: row.maybe_json("note")?,
            created_at: row.time("created_at")?,
            refreshed_at: row.maybe_time("refreshed_at")?,
            mandate: store::mandate(&row)?,
            no_delay: row.try_get("no_delay")?,
            alternatives: alternatives.into_iter().map(|(name, _)| name).collect(),
            subscriptions: row.json("uses")?,
            payment,
        });
    }
    Ok(rows)
}
