//! The items that are about whole subscriptions, in words.

use duebook_billing::{Message, Money, Time, message};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

use super::kind::{NeedKind, SubscriptionProblemKind};
use super::query::{self, Item, NeedCount, Position};
use crate::base::page::{Count, Cursor, PAGE_LIMIT, cut};
use crate::store::{Columns, json};
use crate::{Engine, Error, Page, Result};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct SubscriptionProblem {
    pub kind: SubscriptionProblemKind,
    /// The subscription's.
    pub id: String,
    pub reference: String,
    pub name: String,
    pub problem: Message,
    /// The id of the subscription that a duplicate repeats.
    pub repeats: Option<String>,
    /// The id of a stray payment, and what is left of it.
    pub payment: Option<String>,
    pub credit: Option<Money>,
    /// A person recorded that payment, so no provider can refund it.
    pub recorded: bool,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct ProblemFilter {
    pub cursor: Option<String>,
}

/// The parts of the list of problems, each in the order of its subscriptions.
const SECTIONS: [&[NeedKind]; 4] = [
    &[NeedKind::Stopped, NeedKind::Unusable, NeedKind::Rejected, NeedKind::Foreseen],
    &[NeedKind::Resumable],
    &[NeedKind::StrayPayment],
    &[NeedKind::Duplicate],
];

fn kinds() -> Vec<NeedKind> {
    SubscriptionProblemKind::ALL.iter().map(|kind| NeedKind::from(*kind)).collect()
}

/// A kind that no section names comes last.
fn section(kind: NeedKind) -> usize {
    SECTIONS.iter().position(|it| it.contains(&kind)).unwrap_or(SECTIONS.len())
}

pub(crate) fn list_order(item: &Item) -> (usize, Position) {
    (section(item.kind), item.position)
}

const DETAILS: &str = "
    SELECT f.value->>0 AS kind, s.ulid, s.reference, p.name, coalesce(s.problem, s.warning) AS stored,
           m.public_id AS payment, m.surplus_minor, m.currency, m.source IS 'person' AS recorded,
           o.ulid AS repeats, o.reference AS repeated_reference
    FROM json_each(?) f CROSS JOIN subscriptions s ON s.id = f.value->>1
    JOIN payers p ON p.id = s.payer_id
    LEFT JOIN payments m ON f.value->>0 = 'stray_payment' AND m.id = f.value->>2
    LEFT JOIN subscriptions o ON f.value->>0 = 'duplicate' AND o.id = f.value->>2
    ORDER BY f.key";

fn problem(row: &SqliteRow) -> sqlx::Result<SubscriptionProblem> {
    let (kind, mut credit) = (row.parsed("kind")?, None);
    let problem = match kind {
        SubscriptionProblemKind::Stopped
        | SubscriptionProblemKind::Unusable
        | SubscriptionProblemKind::Foreseen => {
            row.json("stored").unwrap_or_else(|error| Error::from(error).message)
        }
        SubscriptionProblemKind::Rejected => message!(
            "The bank has rejected this payment method as expired, invalid or blocked. Replace it to go on charging."
        ),
        SubscriptionProblemKind::Resumable => message!(
            "It failed over a debt that is now settled. Nothing is charged until you resume it; if the payer has left, cancel it."
        ),
        SubscriptionProblemKind::StrayPayment => {
            let (minor, currency) = (row.try_get("surplus_minor")?, row.parsed("currency")?);
            message!(
                "{amount} of a payment is left over, and the subscription has ended. Give it back, or mark it as handled.",
                amount = *credit.insert(Money { minor, currency })
            )
        }
        SubscriptionProblemKind::Duplicate => repeats(row.try_get("repeated_reference")?),
    };
    Ok(SubscriptionProblem {
        kind,
        id: row.try_get("ulid")?,
        reference: row.try_get("reference")?,
        name: row.try_get("name")?,
        problem,
        repeats: row.try_get("repeats")?,
        payment: row.try_get("payment")?,
        credit,
        recorded: row.try_get("recorded")?,
    })
}

/// In the order given.
pub(crate) async fn describe(
    connection: &mut SqliteConnection,
    items: &[Item],
) -> Result<Vec<SubscriptionProblem>> {
    if items.is_empty() {
        return Ok(Vec::new());
    }
    let keys: Vec<_> =
        items.iter().map(|it| (it.kind, it.position.subscription, it.position.other)).collect();
    let rows = sqlx::query(DETAILS).bind(json(&keys)?).fetch_all(connection).await?;
    Ok(rows.iter().map(problem).collect::<sqlx::Result<_>>()?)
}

pub(crate) async fn of(
    connection: &mut SqliteConnection,
    subscriptions: &[i64],
    now: Time,
) -> Result<Vec<SubscriptionProblem>> {
    let mut items = query::items_about(connection, &kinds(), subscriptions, now).await?;
    items.sort_by_key(list_order);
    describe(connection, &items).await
}

/// With the counts of the kinds that have any.
pub(crate) async fn first_page(
    connection: &mut SqliteConnection,
    now: Time,
) -> Result<(Vec<NeedCount>, Page<SubscriptionProblem>)> {
    let (mut counts, mut items) = (Vec::new(), Vec::new());
    for kind in kinds() {
        let (count, first) = query::first_items(connection, kind, PAGE_LIMIT, now).await?;
        counts.extend((count.count > 0).then_some(count));
        items.extend(first);
    }
    let total: i64 = counts.iter().map(|it| it.count).sum();
    Ok((counts, page_of(connection, items, total.into()).await?))
}

/// `items` are the next [`PAGE_LIMIT`] of each kind.
async fn page_of(
    connection: &mut SqliteConnection,
    mut items: Vec<Item>,
    count: Count,
) -> Result<Page<SubscriptionProblem>> {
    items.sort_by_key(list_order);
    let page = cut(&mut items, count, |item| Ok(*item))?;
    Ok(page.with(describe(connection, &items).await?))
}

pub(crate) async fn list(
    engine: &Engine,
    filter: ProblemFilter,
) -> Result<Page<SubscriptionProblem>> {
    let Cursor::<Item> { count, after } = Cursor::parse(filter.cursor.as_deref())?;
    let (mut read, now, mut items) = (engine.read().await?, engine.now(), Vec::new());
    let Some((count, last)) = count.zip(after) else {
        return Ok(first_page(&mut read, now).await?.1);
    };
    for kind in kinds().into_iter().filter(|kind| section(*kind) >= section(last.kind)) {
        let after = (section(kind) == section(last.kind)).then_some(last.position);
        items.extend(query::items(&mut read, kind, after, Some(PAGE_LIMIT), now).await?);
    }
    page_of(&mut read, items, count).await
}

pub fn awaiting_payers_title(count: i64) -> Message {
    match count {
        1 => message!("1 payer cannot be charged yet"),
        _ => message!("{count} payers cannot be charged yet", count = count),
    }
}

impl Engine {
    /// The whole of [`Self::list_problems`], from one consistent view.
    pub async fn all_problems(&self) -> Result<Vec<SubscriptionProblem>> {
        let (mut read, mut items) = (self.read().await?, Vec::new());
        for kind in kinds() {
            items.extend(query::items(&mut read, kind, None, None, self.now()).await?);
        }
        items.sort_by_key(list_order);
        describe(&mut read, &items).await
    }
}

pub(crate) fn repeats(reference: &str) -> Message {
    message!(
        "“{reference}” has the same payer or payment method, amount and rhythm. Both are charged, so cancel one if it was entered twice.",
        reference = reference
    )
}
