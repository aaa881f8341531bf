//! What an iteration's amount is made of, and the days that it pays for.

use chrono::{NaiveDate, NaiveTime};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Schedule, Time, words};

words! {
    pub enum LineKind { Price = "price", Discount = "discount" }
}

/// A discount is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct ChargeLine {
    pub kind: LineKind,
    pub amount_minor: i64,
}

/// Both days are included, and are in the schedule's zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[ts(rename = "BillingPeriod")]
pub struct Period {
    pub start: NaiveDate,
    pub end: NaiveDate,
}

impl ChargeLine {
    pub fn price(amount_minor: i64) -> Self {
        Self { kind: LineKind::Price, amount_minor }
    }
}

impl Schedule {
    /// From a due date to the day before the next one.
    pub fn period_from(&self, due_at: Time) -> Period {
        let local = due_at.with_timezone(&self.zone).naive_local();
        // A provider's history can begin before the anchor.
        let schedule = Self { anchor: self.anchor.min(local), ..*self };
        let end = || {
            let tomorrow = local.date().succ_opt()?.and_time(NaiveTime::MIN);
            schedule.local(schedule.position_from(tomorrow))?.date().pred_opt()
        };
        Period { start: local.date(), end: end().unwrap_or(local.date()) }
    }
}
