//! The items that are about whole subscriptions, in words.

use duebook_billing::{Message, Money, Time, message};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};
use ts_rs::TS;

use super::kind::{NeedKind, SubscriptionProblemKind};
use super::query::{self, Item, NeedCount, Position};
use crate::base::page::{Cursor, PAGE_LIMIT, PAGE_SIZE, cut};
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

/// The first page, for a caller that has counted already.
pub(crate) async fn first_page(
    connection: &mut SqliteConnection,
    counts: &[NeedCount],
    now: Time,
) -> Result<Page<SubscriptionProblem>> {
    let all = kinds();
    let counts = counts.iter().filter(|it| all.contains(&it.kind));
    let (kinds, counts): (Vec<_>, Vec<_>) = counts.map(|it| (it.kind, it.count)).unzip();
    page(connection, kinds, counts.iter().sum(), None, now).await
}

async fn page(
    connection: &mut SqliteConnection,
    mut kinds: Vec<NeedKind>,
    total: i64,
    after: Option<Item>,
    now: Time,
) -> Result<Page<SubscriptionProblem>> {
    kinds.retain(|kind| after.is_none_or(|last| section(last.kind) <= section(*kind)));
    kinds.sort_by_key(|kind| section(*kind));
    let mut items = Vec::new();
    for kinds in kinds.chunk_by(|a, b| section(*a) == section(*b)) {
        for &kind in kinds {
            let after = after.filter(|it| section(it.kind) == section(kind)).map(|it| it.position);
            items.extend(query::items(connection, kind, after, Some(PAGE_LIMIT), now).await?);
        }
        if items.len() > PAGE_SIZE {
            break;
        }
    }
    items.sort_by_key(list_order);
    let page = cut(&mut items, total.into(), |item| Ok(*item))?;
    Ok(page.with(describe(connection, &items).await?))
}

pub(crate) async fn list(
    engine: &Engine,
    filter: ProblemFilter,
) -> Result<Page<SubscriptionProblem>> {
    let Cursor { count, after } = Cursor::parse(filter.cursor.as_deref())?;
    let (mut read, now) = (engine.read().await?, engine.now());
    match count {
        Some(count) => page(&mut read, kinds(), count.total, after, now).await,
        None => {
            let counts = query::counts(&mut read, &kinds(), now).await?;
            first_page(&mut read, &counts, now).await
        }
    }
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
