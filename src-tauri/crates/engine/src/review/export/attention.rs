//! Exports of the charges that need attention.

use duebook_billing::AttemptStatus;

use super::sheet::Sheet;
use crate::base::cell::{Cell, Column};
use crate::review::attention::{self, AttentionFilter, AttentionItem};
use crate::subscriptions::AttemptView;
use crate::{Engine, Result};

fn last_failure(item: &AttentionItem) -> Option<&AttemptView> {
    item.iteration.attempts.iter().rfind(|attempt| attempt.status == AttemptStatus::Failed)
}

const COLUMNS: &[Column<AttentionItem>] = &[
    ("reference", |it| Cell::text(&it.subscription.reference)),
    ("name", |it| Cell::text(&it.subscription.name)),
    ("email", |it| Cell::text(&it.subscription.email)),
    ("iteration", |it| Cell::Count(it.iteration.number.into())),
    ("due_at", |it| Cell::time(Some(it.iteration.due_at), it.subscription.timezone)),
    ("amount", |it| Cell::Amount(it.iteration.amount_minor)),
    ("currency", |it| Cell::text(it.subscription.currency)),
    ("attention", |it| Cell::text(it.kind)),
    ("hold", |it| Cell::maybe_text(it.iteration.hold)),
    ("reason", |it| Cell::maybe_text(last_failure(it).and_then(|attempt| attempt.reason))),
    ("attempts", |it| Cell::Count(it.iteration.attempts.len() as i64)),
    ("next_attempt_at", |it| Cell::time(it.iteration.next_attempt_at, it.subscription.timezone)),
    ("note", |it| Cell::text(&it.review.note)),
    ("reviewed_by", |it| Cell::maybe_text(it.review.reviewed_by.as_ref())),
    ("account", |it| Cell::text(&it.subscription.account)),
    ("timezone", |it| Cell::text(it.subscription.timezone)),
    ("owed", |it| Cell::Amount(it.iteration.owed_minor)),
    ("overpaid", |it| Cell::Amount(it.iteration.overpaid_minor)),
];

pub(super) async fn write(
    engine: &Engine,
    filter: AttentionFilter,
    sheet: &mut Sheet,
) -> Result<()> {
    sheet.header(COLUMNS);
    attention::each(engine, filter, |item| sheet.add(COLUMNS, &item)).await
}
