//! Items of every kind in one list, each with its details.

use duebook_billing::Time;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::queue::{self, AttentionItem};
use crate::accounts::{self, Account};
use crate::base::page::{Cursor, PAGE_LIMIT, PAGE_SIZE, cut};
use crate::money::one_off::{self, PaymentRow};
use crate::money::refunds::{self, RefundView};
use crate::store::Read;
use crate::waiting::kind::{NeedKind, Subject};
use crate::waiting::problems::{self, SubscriptionProblem};
use crate::waiting::query::{self, Item};
use crate::{Engine, Page, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct NeedFilter {
    /// By default, all.
    pub kinds: Option<Vec<NeedKind>>,
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct Need {
    pub kind: NeedKind,
    pub details: NeedDetails,
}

#[derive(Clone, Debug, Serialize, TS)]
#[serde(tag = "about", content = "item", rename_all = "snake_case")]
pub enum NeedDetails {
    Account(Box<Account>),
    Subscription(Box<SubscriptionProblem>),
    /// How many they are.
    AwaitingPayers(i64),
    Refund(Box<RefundView>),
    Payment(Box<PaymentRow>),
    Charge(Box<AttentionItem>),
}

pub(super) async fn accounts(read: &mut Read, items: &[Item]) -> Result<Vec<Account>> {
    let mut accounts = accounts::all(read).await?;
    accounts.retain(|account| items.iter().any(|it| it.position.other == account.id));
    Ok(accounts)
}

/// The details of items of one kind.
async fn details(
    read: &mut Read,
    kind: NeedKind,
    items: &[Item],
    now: Time,
) -> Result<Vec<NeedDetails>> {
    fn boxed<T>(all: Vec<T>, variant: fn(Box<T>) -> NeedDetails) -> Vec<NeedDetails> {
        all.into_iter().map(Box::new).map(variant).collect()
    }
    let others: Vec<i64> = items.iter().map(|it| it.position.other).collect();
    Ok(match kind.subject() {
        Subject::Account => boxed(accounts(read, items).await?, NeedDetails::Account),
        Subject::Subscription => {
            boxed(problems::describe(read, items).await?, NeedDetails::Subscription)
        }
        Subject::AwaitingPayers => others.into_iter().map(NeedDetails::AwaitingPayers).collect(),
        Subject::Refund => {
            let mut views = Vec::new();
            for id in others {
                views.push(refunds::view_by_row(read, id).await?);
            }
            boxed(views, NeedDetails::Refund)
        }
        Subject::Payment => {
            let mut rows = Vec::new();
            for id in others {
                rows.push(one_off::row(read, id).await?);
            }
            boxed(rows, NeedDetails::Payment)
        }
        Subject::Charge => {
            let keys: Vec<_> =
                items.iter().map(|it| it.position.subscription).zip(others).collect();
            boxed(queue::describe(read, &keys, now).await?, NeedDetails::Charge)
        }
    })
}

async fn describe(read: &mut Read, items: &[Item], now: Time) -> Result<Vec<Need>> {
    let mut needs = Vec::new();
    for run in items.chunk_by(|a, b| a.kind == b.kind) {
        for batch in run.chunks(PAGE_SIZE) {
            let kind = batch[0].kind;
            let details = details(read, kind, batch, now).await?;
            needs.extend(details.into_iter().map(|details| Need { kind, details }));
        }
    }
    Ok(needs)
}

pub(super) async fn list(engine: &Engine, filter: NeedFilter) -> Result<Page<Need>> {
    let Cursor::<Item> { count, after } = Cursor::parse(filter.cursor.as_deref())?;
    let (mut read, now) = (engine.read().await?, engine.now());
    let mut kinds = NeedKind::ALL.to_vec();
    kinds.retain(|kind| filter.kinds.as_ref().is_none_or(|wanted| wanted.contains(kind)));
    kinds.retain(|kind| after.is_none_or(|last| last.kind <= *kind));
    let total = match count {
        Some(count) => count.total,
        None => {
            let counts = query::counts(&mut read, &kinds, now).await?;
            kinds = counts.iter().map(|it| it.kind).collect();
            counts.iter().map(|it| it.count).sum()
        }
    };
    let mut items = Vec::new();
    for kind in kinds {
        let after = after.filter(|last| last.kind == kind).map(|last| last.position);
        let limit = Some(PAGE_LIMIT - items.len() as i64);
        items.extend(query::items(&mut read, kind, after, limit, now).await?);
        if items.len() > PAGE_SIZE {
            break;
        }
    }
    let page = cut(&mut items, total.into(), |item| Ok(*item))?;
    Ok(page.with(describe(&mut read, &items, now).await?))
}

impl Engine {
    /// The whole of [`Self::list_needs`] from one consistent view, grouped by what the items are
    /// about: accounts, subscriptions, awaiting payers, refunds, payments and then charges.
    pub async fn all_needs(&self) -> Result<Vec<Need>> {
        let (mut read, now, mut items) = (self.read().await?, self.now(), Vec::new());
        for &kind in NeedKind::ALL {
            items.extend(query::items(&mut read, kind, None, None, now).await?);
        }
        items.sort_by_key(|it| {
            let subject = it.kind.subject();
            (subject, (subject == Subject::Subscription).then(|| problems::list_order(it)))
        });
        describe(&mut read, &items, now).await
    }
}
