//! Monthly recurring revenue, as the movements that add up to it.

use std::collections::HashMap;

use duebook_billing::{Cadence, SubscriptionStatus, Time, Unit, words};
use sqlx::Row;
use sqlx::sqlite::SqliteRow;

use super::fact::Fact;
use crate::Result;
use crate::store::{Columns, Write, json};

words! {
    pub enum Movement {
        New = "new",
        Expansion = "expansion",
        /// Active again after a pause or a failure.
        Resumed = "resumed",
        Contraction = "contraction",
        Paused = "paused",
        Finished = "finished",
        /// Voluntary churn.
        Canceled = "canceled",
        /// Failed-payment churn.
        Failed = "failed",
    }
}

impl Movement {
    /// What it does to the number of active subscriptions.
    pub(super) fn subscriptions(self) -> i64 {
        match self {
            Self::New | Self::Resumed => 1,
            Self::Expansion | Self::Contraction => 0,
            Self::Paused | Self::Finished | Self::Canceled | Self::Failed => -1,
        }
    }
}

/// One that was entered past the first date of its schedule was paying before it came here. Any
/// other is a trial until its first payment.
const PAYING_SINCE: &str = "
    SELECT s.id, iif(s.first_position > 0, 0, (
        SELECT min(at) FROM (
            SELECT started_at AS at FROM attempts WHERE subscription_id = s.id AND status = 'correct'
            UNION ALL SELECT closed_at FROM iterations WHERE subscription_id = s.id AND status = 'paid'
        ))) AS since
    FROM json_each(?) wanted CROSS JOIN subscriptions s ON s.id = wanted.value";

struct State {
    at: Time,
    status: SubscriptionStatus,
    monthly_minor: i64,
}

/// A twelfth of a year's charges, to the nearest minor unit.
fn monthly(amount_minor: i64, cadence: Cadence) -> i64 {
    let (a_year, every) = match cadence {
        Cadence::Every { count, unit: Unit::Day } => (365, count),
        Cadence::Every { count, unit: Unit::Week } => (52, count),
        Cadence::Every { count, unit: Unit::Month } => (12, count),
        Cadence::Every { count, unit: Unit::Year } => (1, count),
        Cadence::LastDayOfMonth => (12, 1),
        Cadence::TwiceMonthly { .. } => (24, 1),
        Cadence::TwiceYearly { .. } => (2, 1),
    };
    let months = 12 * i64::from(every);
    (amount_minor.saturating_mul(a_year) + months / 2) / months
}

fn state(row: &SqliteRow) -> sqlx::Result<State> {
    let monthly_minor = monthly(row.try_get("amount_minor")?, row.parsed("every")?);
    Ok(State { at: row.time("at")?, status: row.parsed("status")?, monthly_minor })
}

pub(super) async fn movements(write: &mut Write, ids: &[i64]) -> Result<HashMap<i64, Vec<Fact>>> {
    let query = "SELECT * FROM subscription_states
                 WHERE subscription_id IN (SELECT value FROM json_each(?)) ORDER BY subscription_id, id";
    let mut states = HashMap::<i64, Vec<State>>::new();
    for row in sqlx::query(query).bind(json(ids)?).fetch_all(&mut **write).await? {
        // A state that was damaged and then repaired is passed over.
        states.entry(row.try_get("subscription_id")?).or_default().extend(state(&row).ok());
    }
    let mut movements = HashMap::new();
    for row in sqlx::query(PAYING_SINCE).bind(json(ids)?).fetch_all(&mut **write).await? {
        let id: i64 = row.try_get("id")?;
        if let (Ok(Some(since)), Some(states)) = (row.maybe_time("since"), states.remove(&id)) {
            movements.insert(id, replay(&starting_at(since, states)));
        }
    }
    Ok(movements)
}

/// The states from `since` on, beginning with the one that held then.
fn starting_at(since: Time, mut states: Vec<State>) -> Vec<State> {
    let earlier = states.iter().take_while(|state| state.at < since).count();
    states.drain(..earlier.saturating_sub(1));
    if let Some(first) = states.first_mut() {
        first.at = first.at.max(since);
    }
    states
}

fn replay(states: &[State]) -> Vec<Fact> {
    use SubscriptionStatus::{Active, AwaitingPayer, Canceled, Draft, Failed, Finished, Paused};
    let mut facts: Vec<Fact> = Vec::new();
    for (index, now) in states.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| &states[index]);
        let was = before.map_or(0, |before| before.monthly_minor);
        let movements = match (before.map_or(Draft, |before| before.status), now.status) {
            (Active, Active) if now.monthly_minor > was => {
                vec![(Movement::Expansion, now.monthly_minor - was)]
            }
            (Active, Active) if now.monthly_minor < was => {
                vec![(Movement::Contraction, now.monthly_minor - was)]
            }
            (Active, Paused | AwaitingPayer | Draft) => vec![(Movement::Paused, -was)],
            (Active, Finished) => vec![(Movement::Finished, -was)],
            (Active, Canceled) => vec![(Movement::Canceled, -was)],
            (Active, Failed) => vec![(Movement::Failed, -was)],
            // Leaving during a pause is churn too, so the pause is ended first.
            (Paused, Canceled) if !facts.is_empty() => {
                vec![(Movement::Resumed, was), (Movement::Canceled, -was)]
            }
            (Active, Active) => Vec::new(),
            (_, Active) if facts.is_empty() => vec![(Movement::New, now.monthly_minor)],
            (_, Active) => vec![(Movement::Resumed, now.monthly_minor)],
            (_, Draft | AwaitingPayer | Paused | Finished | Failed | Canceled) => Vec::new(),
        };
        for (movement, amount) in movements {
            facts.push(Fact::new("revenue", movement, now.at, amount).serial(facts.len() as i64));
        }
    }
    facts
}
