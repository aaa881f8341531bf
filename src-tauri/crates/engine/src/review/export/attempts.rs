//! Exports of attempts.

use std::collections::HashMap;
use std::ops::ControlFlow;

use chrono::NaiveDate;
use chrono_tz::Tz;
use duebook_billing::AttemptStatus;
use serde::Deserialize;
use ts_rs::TS;

use super::sheet::Sheet;
use crate::base::cell::{Cell, Column};
use crate::review::listings::{AttemptLine, LedgerFilter};
use crate::{Engine, Result};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[ts(optional_fields)]
pub struct AttemptFilter {
    pub account: Option<String>,
    pub status: Option<AttemptStatus>,
    /// The first and last day on which they were sent, in their account's zone.
    pub from: Option<NaiveDate>,
    pub to: Option<NaiveDate>,
}

const COLUMNS: &[Column<(AttemptLine, Tz)>] = &[
    ("id", |(it, _)| Cell::text(&it.id)),
    ("reference", |(it, _)| Cell::text(&it.reference)),
    ("name", |(it, _)| Cell::text(&it.name)),
    ("iteration", |(it, _)| Cell::Count(it.iteration.into())),
    ("number", |(it, _)| Cell::Count(it.number.into())),
    ("started_at", |(it, zone)| Cell::time(it.started_at, *zone)),
    ("amount", |(it, _)| Cell::Amount(it.amount_minor)),
    ("currency", |(it, _)| Cell::text(&it.currency)),
    ("status", |(it, _)| Cell::text(&it.status)),
    ("reason", |(it, _)| Cell::maybe_text(it.reason.as_ref())),
    ("code", |(it, _)| Cell::maybe_text(it.code.as_ref())),
    ("trigger", |(it, _)| Cell::text(&it.trigger)),
    ("instrument", |(it, _)| Cell::maybe_text(it.instrument.as_ref())),
    ("provider_id", |(it, _)| Cell::maybe_text(it.provider_id.as_ref())),
    ("account", |(it, _)| Cell::text(&it.account)),
    ("timezone", |(_, zone)| Cell::text(zone)),
];

pub(super) async fn write(engine: &Engine, filter: AttemptFilter, sheet: &mut Sheet) -> Result<()> {
    if let Some((from, to)) = filter.from.zip(filter.to) {
        crate::review::reports::check_period(from, to)?;
    }
    let accounts = engine.list_accounts(()).await?;
    let zones: HashMap<String, Tz> =
        accounts.into_iter().map(|it| (it.name, it.timezone)).collect();
    let days = filter.from.unwrap_or(NaiveDate::MIN)..=filter.to.unwrap_or(NaiveDate::MAX);
    let status = filter.status.map(|status| status.to_string());
    let filter = LedgerFilter { status, account: filter.account, subscription: None };
    sheet.header(COLUMNS);
    let visit = |line: AttemptLine| {
        let zone = zones.get(&line.account).copied().unwrap_or(Tz::UTC);
        match line.started_at.is_none_or(|at| days.contains(&at.with_timezone(&zone).date_naive()))
        {
            true => sheet.add(COLUMNS, &(line, zone)),
            false => ControlFlow::Continue(()),
        }
    };
    engine.each_attempt(&filter, visit).await
}
