//! What the database already has of one batch of rows.

use std::collections::{HashMap, HashSet};

use duebook_billing::{SubscriptionStatus, Time};
use sqlx::{Row as _, SqliteConnection};

use super::ImportField as F;
use super::look_alikes::LookAlikes;
use super::table::Row;
use crate::Result;
use crate::store::{self, Columns, Record, Scope};

pub(super) struct KnownSubscription {
    pub reference: String,
    /// The digest of the details that the subscription was entered with.
    pub digest: String,
    pub status: SubscriptionStatus,
    pub timezone: String,
}

pub(super) struct StoredRows {
    /// By id. `None` for one that cannot be read.
    pub ids: HashMap<String, Option<Record>>,
    /// By reference: the rows' own, and those that they look like.
    pub references: HashMap<String, KnownSubscription>,
    pub instruments: HashSet<String>,
}

impl StoredRows {
    pub async fn load(
        connection: &mut SqliteConnection,
        account_id: i64,
        rows: &[Row<'_>],
        look_alikes: &LookAlikes,
        now: Time,
    ) -> Result<Self> {
        let column = |field| {
            let cells = rows.iter().map(|row| row.text(field)).filter(|text| !text.is_empty());
            cells.collect::<HashSet<&str>>()
        };
        let (ids, mut references, tokens) =
            (column(F::Id), column(F::Reference), column(F::Instrument));
        if look_alikes.any_stored() {
            references.extend(rows.iter().filter_map(|row| Some(&*look_alikes.of(row)?.reference)));
        }
        let instruments: Vec<String> = sqlx::query_scalar(
            "SELECT n.value FROM json_each(?1) wanted CROSS JOIN instruments n
             ON n.account_id = ?2 AND n.kind IN ('card_token', 'blik_payid') AND n.value = wanted.value",
        )
        .bind(store::json(&tokens)?)
        .bind(account_id)
        .fetch_all(&mut *connection)
        .await?;
        Ok(Self {
            ids: by_id(connection, store::json(&ids)?, now).await?,
            references: by_reference(connection, account_id, store::json(&references)?).await?,
            instruments: instruments.into_iter().collect(),
        })
    }
}

async fn by_id(
    connection: &mut SqliteConnection,
    ulids: String,
    now: Time,
) -> Result<HashMap<String, Option<Record>>> {
    let found: Vec<(i64, String)> = sqlx::query_as(
        "SELECT s.id, ulid FROM json_each(?) wanted CROSS JOIN subscriptions s ON ulid = wanted.value",
    )
    .bind(ulids)
    .fetch_all(&mut *connection)
    .await?;
    let ids: Vec<i64> = found.iter().map(|(id, _)| *id).collect();
    let records = store::load(connection, &ids, Scope::Only(&[]), now).await?.records;
    let mut all: HashMap<_, _> = found.into_iter().map(|(_, ulid)| (ulid, None)).collect();
    all.extend(records.into_iter().map(|record| (record.ulid.clone(), Some(record))));
    Ok(all)
}

async fn by_reference(
    connection: &mut SqliteConnection,
    account_id: i64,
    references: String,
) -> Result<HashMap<String, KnownSubscription>> {
    let query = sqlx::query(
        "SELECT reference, entry_digest, status, timezone FROM json_each(?1) wanted
         CROSS JOIN subscriptions ON reference = wanted.value AND account_id = ?2",
    );
    let mut all = HashMap::new();
    for row in query.bind(references).bind(account_id).fetch_all(connection).await? {
        let known = KnownSubscription {
            reference: row.try_get("reference")?,
            digest: row.try_get("entry_digest")?,
            // One damaged record must not stop an import. `check` names it.
            status: row.parsed("status").unwrap_or(SubscriptionStatus::Active),
            timezone: row.try_get("timezone")?,
        };
        all.insert(known.reference.clone(), known);
    }
    Ok(all)
}
