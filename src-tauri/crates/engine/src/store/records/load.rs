//! Loading any number of subscriptions with a statement for each table.

use std::collections::HashMap;

use chrono::TimeDelta;
use duebook_billing::{Ending, Schedule, Subscription, Terms, Time};
use sqlx::SqliteConnection;

use super::Record;
use super::instrument::{decline_window, instrument, instrument_columns};
use super::packed::{PackedRow, Select};
use super::payments::{self, payment_from, payments_among};
use super::record::{StateColumns, WakingColumns};
use super::timeline::{ATTEMPT_COLUMNS, ITERATION_COLUMNS, timeline};
use crate::store::columns::unreadable;
use crate::store::settings::DEFAULT_MAX_LATENESS_DAYS;
use crate::store::{Columns, json};
use crate::{Error, Result};

/// Which iterations to load. The payments that paid them, or have a surplus, come with them.
#[derive(Clone, Copy)]
pub(crate) enum Scope<'a> {
    Live,
    /// And the last paid one before any that is owed, which a balance needs.
    Balance,
    All,
    /// By subscription and number. For reading only: the rules need every live iteration.
    Only(&'a [(i64, i64)]),
}

#[derive(Default)]
pub(crate) struct Loaded {
    /// In the order asked for.
    pub records: Vec<Record>,
    /// Kept apart, so that one bad record stops only its own subscription.
    pub unreadable: Vec<(i64, Error)>,
}

#[rustfmt::skip]
const SUBSCRIPTION_COLUMNS: &[&str] = &[
    "lateness", "id", "ulid", "account_id", "account", "provider", "reference", "description",
    "account_zone", "payable_enrolments",
    "statement_text", "currency", "payer_id", "payer_name", "payer_email", "next_charge_at",
    "wake_at", "warning", "warning_from", "unreadable", "has_callback", "ends_on", "ends_after",
    "every", "anchor", "timezone", "last_number", "skipped", "status", "runner", "amount_minor",
    "retry_intervals", "keep_billing", "instrument_id", "pre_authorise", "first_position",
    "problem", "failures", "backoff_until", "doubt_until", "awaited_payment", "next_due_at",
    "declines", "kind", "instrument_status", "blocked", "expires_at", "value", "ambiguous",
    "alias_key", "no_delay", "blik_model", "frequency", "single_limit_minor", "total_limit_minor",
    "starts_at", "used_minor", "declining", "due_on_card", "card_wait", "charged_back",
    "has_surplus",
];

const SUBSCRIPTIONS: &str = concat!("
    SELECT s.*, a.name AS account, a.provider, p.name AS payer_name, p.email AS payer_email,
           a.timezone AS account_zone,
           (SELECT CAST(value AS INTEGER) FROM settings WHERE key = 'max_lateness_days') AS lateness,
           (SELECT max(iteration) FROM one_off_attempts
            WHERE subscription_id = s.id AND status IN ('pending', 'unknown')) AS awaited_payment,
           (SELECT json_group_array(json_array(iteration, provider_id)) || '' FROM one_off_attempts
            WHERE subscription_id = s.id AND payable AND +check_at NOT NULL AND iteration NOT NULL
              AND +provider_id NOT NULL HAVING count(*) > 0) AS payable_enrolments,
           EXISTS (SELECT 1 FROM payments INDEXED BY payments_with_surplus
                   WHERE subscription_id = s.id AND surplus_minor > 0) AS has_surplus,",
    instrument_columns!(),
    "
    FROM json_each(?1) wanted
    CROSS JOIN subscriptions s ON s.id = wanted.value
    JOIN accounts a ON a.id = s.account_id
    JOIN payers p ON p.id = s.payer_id
    LEFT JOIN instruments n ON n.id = s.instrument_id");

macro_rules! live_iterations {
    () => {
        "FROM json_each(?1) wanted CROSS JOIN iterations i INDEXED BY iterations_live
         ON i.subscription_id = wanted.value AND i.live = 1"
    };
}
const LIVE_ATTEMPTS: &str = concat!(
    "SELECT t.* ",
    live_iterations!(),
    " CROSS JOIN attempts t ON t.subscription_id = i.subscription_id AND t.iteration = i.number"
);
const LIVE_PAYMENTS: &str = payments_among!(
    "SELECT o.id FROM json_each(?1) wanted CROSS JOIN payments o INDEXED BY payments_with_surplus
     ON o.subscription_id = wanted.value AND o.surplus_minor > 0
     UNION ALL SELECT l.payment_id FROM json_each(?1) wanted
     CROSS JOIN iterations i INDEXED BY iterations_live ON i.subscription_id = wanted.value AND i.live = 1
     CROSS JOIN allocations l ON (l.subscription_id, l.iteration) = (i.subscription_id, i.number)"
);
const LIVE_AND_LAST_PAID: &str = concat!(
    "SELECT i.* ",
    live_iterations!(),
    " UNION ALL SELECT i.* FROM json_each(?1) wanted CROSS JOIN iterations i
      ON i.subscription_id = wanted.value AND NOT i.live AND i.number = (
          SELECT number FROM iterations WHERE subscription_id = wanted.value AND status = 'paid'
          AND number < coalesce((
              SELECT min(number) FROM iterations INDEXED BY iterations_live
              WHERE subscription_id = wanted.value AND live = 1
                AND status IN ('open', 'held', 'unpaid') AND resolution IS NULL), 1 << 32)
          ORDER BY number DESC LIMIT 1)"
);

impl Scope<'_> {
    /// For the iterations, the attempts and the payments.
    fn queries(self) -> [&'static str; 3] {
        match self {
            Self::Live => [concat!("SELECT i.* ", live_iterations!()), LIVE_ATTEMPTS, LIVE_PAYMENTS],
            Self::Balance => [LIVE_AND_LAST_PAID, LIVE_ATTEMPTS, LIVE_PAYMENTS],
            Self::Only(_) => [
                "SELECT i.* FROM jsonb_each(?) wanted CROSS JOIN iterations i
                 ON i.subscription_id = wanted.value->>0 AND i.number = wanted.value->>1",
                "SELECT t.* FROM jsonb_each(?) wanted CROSS JOIN attempts t
                 ON t.subscription_id = wanted.value->>0 AND t.iteration = wanted.value->>1",
                payments_among!(
                    "SELECT o.id FROM jsonb_each(?1) wanted CROSS JOIN payments o
                     ON o.subscription_id = wanted.value->>0 AND o.iteration = wanted.value->>1
                     UNION ALL SELECT l.payment_id FROM jsonb_each(?1) wanted CROSS JOIN allocations l
                     ON l.subscription_id = wanted.value->>0 AND l.iteration = wanted.value->>1"
                ),
            ],
            Self::All => [
                "SELECT * FROM iterations WHERE subscription_id IN (SELECT value FROM json_each(?))",
                "SELECT * FROM attempts WHERE subscription_id IN (SELECT value FROM json_each(?))",
                payments_among!(
                    "SELECT id FROM payments WHERE subscription_id IN (SELECT value FROM json_each(?))"
                ),
            ],
        }
    }
}

/// `ids` must be distinct.
pub(crate) async fn load(
    connection: &mut SqliteConnection,
    ids: &[i64],
    scope: Scope<'_>,
    now: Time,
) -> Result<Loaded> {
    let mut loaded = load_each(connection, ids, scope, now).await?;
    super::warnings::count_sharers(connection, &mut loaded.records, now).await?;
    Ok(loaded)
}

/// Loads records without counting the other subscriptions on their mandates.
pub(super) async fn load_each(
    connection: &mut SqliteConnection,
    ids: &[i64],
    scope: Scope<'_>,
    now: Time,
) -> Result<Loaded> {
    let mut loaded = Loaded::default();
    if ids.is_empty() {
        return Ok(loaded);
    }
    let (wanted, window) = (json(ids)?, decline_window(now));
    let select = Select { names: SUBSCRIPTION_COLUMNS, sql: SUBSCRIPTIONS };
    let rows = grouped(select.fetch(connection, &wanted, window).await?, "id")?;
    let wanted = if let Scope::Only(iterations) = scope { json(iterations)? } else { wanted };
    let [iterations, attempts, payments] = scope.queries();
    let mut fetch = async |names, sql, needed: bool| match needed {
        true => grouped(
            Select { names, sql }.fetch(connection, &wanted, window).await?,
            "subscription_id",
        ),
        false => Ok(HashMap::new()),
    };
    let iterations = fetch(ITERATION_COLUMNS, iterations, true).await?;
    let attempts = fetch(ATTEMPT_COLUMNS, attempts, !iterations.is_empty()).await?;
    let any = |rows: &HashMap<i64, Vec<PackedRow>>, column| {
        rows.values().flatten().any(|row| row.flag(column).unwrap_or(true))
    };
    let has_payments = !matches!(scope, Scope::Live)
        || any(&rows, "has_surplus")
        || any(&iterations, "paid_minor");
    let payments = fetch(payments::COLUMNS, payments, has_payments).await?;
    for &id in ids {
        let Some(row) = rows.get(&id).and_then(|rows| rows.first()) else { continue };
        let parts = [&iterations, &attempts, &payments]
            .map(|rows| rows.get(&id).map_or(&[][..], Vec::as_slice));
        match subscription(row, parts).and_then(|state| record(row, state, now)) {
            Ok(record) => loaded.records.push(record),
            Err(error) => loaded.unreadable.push((id, error.into())),
        }
    }
    Ok(loaded)
}

pub(crate) async fn load_one(
    connection: &mut SqliteConnection,
    id: i64,
    scope: Scope<'_>,
    now: Time,
) -> Result<Record> {
    let Loaded { mut records, mut unreadable } = load(connection, &[id], scope, now).await?;
    records.pop().ok_or_else(|| {
        unreadable.pop().map_or_else(|| Error::damaged("a payer is missing"), |(_, error)| error)
    })
}

/// With every iteration or, if an old one is damaged, with the live ones. `None` if those are too.
pub(crate) async fn load_fullest(
    connection: &mut SqliteConnection,
    id: i64,
    now: Time,
) -> Result<Option<Record>> {
    for scope in [Scope::All, Scope::Live] {
        if let Some(record) = load(connection, &[id], scope, now).await?.records.pop() {
            return Ok(Some(record));
        }
    }
    Ok(None)
}

fn grouped(rows: Vec<PackedRow>, by: &str) -> Result<HashMap<i64, Vec<PackedRow>>> {
    let mut groups = HashMap::<i64, Vec<PackedRow>>::new();
    for row in rows {
        groups.entry(row.number(by)?).or_default().push(row);
    }
    Ok(groups)
}

fn record(row: &PackedRow, state: Subscription, now: Time) -> sqlx::Result<Record> {
    let lateness: Option<u32> = row.maybe_number("lateness")?;
    Ok(Record {
        id: row.number("id")?,
        ulid: row.parsed("ulid")?,
        account_id: row.number("account_id")?,
        account: row.parsed("account")?,
        account_zone: row.parsed("account_zone")?,
        provider: row.parsed("provider")?,
        reference: row.parsed("reference")?,
        description: row.parsed("description")?,
        statement_text: row.parsed("statement_text")?,
        payable_enrolments: row.maybe_json("payable_enrolments")?.unwrap_or_default(),
        currency: row.parsed("currency")?,
        payer_id: row.number("payer_id")?,
        payer_name: row.parsed("payer_name")?,
        payer_email: row.parsed("payer_email")?,
        instrument: instrument(row, Some(row.number("id")?), now)?,
        max_lateness: TimeDelta::days(lateness.unwrap_or(DEFAULT_MAX_LATENESS_DAYS).into()),
        waking: WakingColumns {
            last_number: state.last_number,
            next_charge_at: row.maybe_number("next_charge_at")?,
            wake_at: row.maybe_number("wake_at")?,
        },
        columns: StateColumns {
            warning: row.maybe_parsed("warning")?,
            warning_from: row.maybe_number("warning_from")?,
            unreadable: row.flag("unreadable")?,
            ..StateColumns::without_warning(&state)
        },
        stored_iterations: state.iterations.clone(),
        stored_payments: state.payments.clone(),
        state,
        has_callback: row.flag("has_callback")?,
        shared_limit: None,
        events: Vec::new(),
    })
}

fn subscription(
    row: &PackedRow,
    [iterations, attempts, payments]: [&[PackedRow]; 3],
) -> sqlx::Result<Subscription> {
    let ending = match (row.maybe_parsed("ends_on")?, row.maybe_number("ends_after")?) {
        (Some(date), _) => Ending::OnDate { date },
        (None, Some(count)) => Ending::After { count },
        (None, None) => Ending::Never,
    };
    let schedule = Schedule {
        cadence: row.parsed("every")?,
        anchor: row.parsed("anchor")?,
        zone: row.parsed("timezone")?,
    };
    let iterations = timeline(iterations, attempts, &schedule)?;
    let (ulid, mut payments): (String, _) = (row.parsed("ulid")?, Vec::from_iter(payments));
    payments.sort_by_key(|row| row.number::<i64>("id").ok());
    let payments = payments.into_iter().map(|row| payment_from(row, &ulid));
    let (last_number, skipped) = (row.number("last_number")?, row.number("skipped")?);
    if skipped > last_number || iterations.last().is_some_and(|it| it.number > last_number) {
        return Err(unreadable("last_number", "it disagrees with the iterations"));
    }
    let was_unreadable = row.flag("unreadable")?;
    Ok(Subscription {
        status: row.parsed("status")?,
        runner: row.parsed("runner")?,
        terms: Terms {
            amount_minor: row.number("amount_minor")?,
            schedule,
            ending,
            retry_policy: row.parsed("retry_intervals")?,
            keep_billing: row.flag("keep_billing")?,
        },
        instrument_id: row.maybe_number("instrument_id")?,
        pre_authorise: row.parsed("pre_authorise")?,
        first_position: row.number("first_position")?,
        last_number,
        skipped,
        problem: row.maybe_json("problem")?.filter(|_| !was_unreadable),
        failures: row.number("failures")?,
        backoff_until: row.maybe_time("backoff_until")?,
        card_wait: row.maybe_json("card_wait")?,
        doubt_until: row.maybe_time("doubt_until")?,
        awaited_payment: row.maybe_number("awaited_payment")?,
        next_due_at: row.maybe_time("next_due_at")?,
        charged_back: row.flag("charged_back")?,
        iterations,
        payments: payments.collect::<sqlx::Result<_>>()?,
        changes: Vec::new(),
    })
}
