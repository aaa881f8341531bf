//! Asking providers what has gone back: about our own unsettled refunds, and, within a small
//! budget, about recent payments, to notice refunds and chargebacks made elsewhere.

use std::time::{Duration, Instant};

use chrono::TimeDelta;
use duebook_billing::Time;
use duebook_providers::{ListedRefund, RefundLists, Refunder};
use sqlx::SqliteConnection;

use super::ask::check;
use super::{PaidTarget, send};
use crate::accounts::{self, Account};
use crate::store::{json, settings};
use crate::{Engine, ErrorCode, Result};

const MAX_DUE_CHECKS: i64 = 100;
const SURVEY_EVERY: TimeDelta = TimeDelta::hours(1);
/// Payments read in a survey, for each hour since the last one, and at most.
const READS_AN_HOUR: i64 = 20;
const MAX_READS: i64 = 60;
/// No more reads are started after this long, so that a slow provider cannot hold up a pass.
const MAX_READING_TIME: Duration = Duration::from_secs(20);
/// A payment is read again whenever its age has doubled, between these ages.
const FIRST_READ_AGE: TimeDelta = TimeDelta::days(1);
const LAST_READ_AGE: TimeDelta = TimeDelta::days(180);
/// How far back the account's list of refunds is read.
const LISTED_FOR: TimeDelta = TimeDelta::days(35);

/// Adds `recent`: account ?1's payments since ?2, with when each was last known to be whole.
macro_rules! with_recent {
    ($select:literal) => {
        concat!(
            "WITH recent AS NOT MATERIALIZED (
                 SELECT public_id AS payment, provider_id, received_at AS paid_at, amount_minor,
                        coalesce(c.checked_at, received_at) AS seen_at
                 FROM payments LEFT JOIN refund_checks c ON c.payment = public_id
                 WHERE account_id = ?1 AND received_at >= ?2 AND status = 'received'
                   AND provider_id IS NOT NULL) ",
            $select
        )
    };
}

pub(super) async fn check_now(engine: &Engine, input: PaidTarget) -> Result<()> {
    send::recover(engine).await?;
    check(engine, &input.payment).await.map(drop)
}

/// The charger's chore. A provider's trouble is only logged: charging reports it already.
pub(crate) async fn watch(engine: Engine) -> Result<()> {
    send::recover(&engine).await?;
    check_due(&engine).await?;
    let accounts = accounts::all(&mut *engine.read().await?).await?;
    for account in accounts {
        if account.problem.is_none() && account.provider.check_refunds().is_ok() {
            match survey(&engine, &account).await {
                Err(error) if error.code == ErrorCode::Provider => {
                    tracing::warn!(account = account.name, %error, "refunds could not be read");
                }
                other => other?,
            }
        }
    }
    Ok(())
}

async fn check_due(engine: &Engine) -> Result<()> {
    let query = sqlx::query_scalar(
        "SELECT payment FROM (
             SELECT payment, check_at AS at FROM refunds
             WHERE check_at <= ?1 AND account_id NOT IN (SELECT value FROM json_each(?3))
             UNION ALL SELECT payment, wanted_at FROM refund_checks WHERE wanted_at <= ?1)
         GROUP BY payment ORDER BY min(at) LIMIT ?2",
    );
    let (now, accounts) = (engine.now(), engine.list_accounts(()).await?);
    let waiting = accounts.iter().filter(|it| it.backs_off(now));
    let waiting = json(&waiting.map(|it| it.id).collect::<Vec<_>>())?;
    let query = query.bind(now.timestamp()).bind(MAX_DUE_CHECKS).bind(waiting);
    let due: Vec<String> = query.fetch_all(&mut *engine.read().await?).await?;
    let began = Instant::now();
    for payment in due.iter().take_while(|_| began.elapsed() < MAX_READING_TIME) {
        match check(engine, payment).await.map_err(|error| (error.code, error)) {
            Ok(_) | Err((ErrorCode::Provider, _)) => {}
            Err((ErrorCode::NotFound | ErrorCode::Refused, _)) => {
                forget_hint(engine, payment).await?
            }
            Err((_, error)) => return Err(error),
        }
    }
    Ok(())
}

async fn forget_hint(engine: &Engine, payment: &str) -> Result<()> {
    let mut write = engine.write().await?;
    let query = sqlx::query("UPDATE refund_checks SET wanted_at = NULL WHERE payment = ?");
    query.bind(payment).execute(&mut *write).await?;
    write.commit().await
}

struct RefundSearch<'a> {
    engine: &'a Engine,
    account_id: i64,
    now: Time,
    reads: i64,
    began: Instant,
}

async fn survey(engine: &Engine, account: &Account) -> Result<()> {
    let (key, now) = (format!("refunds_surveyed_at_{}", account.ulid), engine.now());
    let quiet_key = format!("refunds_unneeded_at_{}", account.ulid);
    let mut read = engine.read().await?;
    let last = settings::get(&mut read, &key).await?;
    let quiet = settings::get(&mut read, &quiet_key).await?;
    drop(read);
    let hours_since = |then: Option<i64>| {
        then.map_or(i64::MAX, |then| (now.timestamp() - then).abs() / SURVEY_EVERY.num_seconds())
    };
    let hours = hours_since(last);
    if hours == 0 || hours_since(quiet) == 0 {
        return Ok(());
    }
    let reads = hours.saturating_mul(READS_AN_HOUR).min(MAX_READS);
    let survey = RefundSearch { engine, account_id: account.id, now, reads, began: Instant::now() };
    let any = with_recent!("SELECT payment FROM recent WHERE paid_at <= ?3 LIMIT 1");
    let needed = !survey.select(any, [(now - SURVEY_EVERY).timestamp()]).await?.is_empty();
    // Finding that there is no payment takes a scan of the account's attempts, so that result is
    // also kept for an hour.
    let mut write = engine.write().await?;
    settings::set(&mut write, if needed { &key } else { &quiet_key }, now.timestamp()).await?;
    write.commit_quietly().await?;
    if !needed {
        return Ok(());
    }
    let client = engine.client(account)?;
    let listed = match client.refunder().and_then(Refunder::lists) {
        Some(lists) => survey.follow_lists(lists).await,
        None => Ok(()),
    };
    survey.read_in_turn().await.and(listed)
}

impl RefundSearch<'_> {
    async fn select<T>(
        &self,
        query: &'static str,
        values: impl IntoIterator<Item = T>,
    ) -> Result<Vec<String>>
    where
        T: for<'q> sqlx::Encode<'q, sqlx::Sqlite> + sqlx::Type<sqlx::Sqlite>,
    {
        let since = (self.now - LAST_READ_AGE).timestamp();
        let query = sqlx::query_scalar(query).bind(self.account_id).bind(since);
        let query = values.into_iter().fold(query, |query, value| query.bind(value));
        Ok(query.fetch_all(&mut *self.engine.read().await?).await?)
    }

    /// Returns the ids of the payment's refunds.
    async fn read(&self, payment: &str) -> Result<Vec<String>> {
        if self.began.elapsed() > MAX_READING_TIME {
            return Ok(Vec::new());
        }
        match check(self.engine, payment).await {
            Err(error) if error.code == ErrorCode::NotFound => Ok(Vec::new()),
            other => Ok(other?.items.into_iter().map(|item| item.id).collect()),
        }
    }

    /// A listed refund does not name its payment. The provider can say which payments were
    /// refunded in one piece; for the rest, those not read since are read, newest first.
    async fn follow_lists(&self, lists: &dyn RefundLists) -> Result<()> {
        let listed = lists.refunds(self.now - LISTED_FOR).await?;
        let mut unknown_refunds =
            unknown_refunds(&mut *self.engine.read().await?, self.account_id, listed).await?;
        let made_at = |it: &ListedRefund| it.created_at.unwrap_or(self.now - FIRST_READ_AGE);
        let (Some(latest), Some(smallest)) = (
            unknown_refunds.iter().map(made_at).max(),
            unknown_refunds.iter().map(|it| it.amount_minor).min(),
        ) else {
            return Ok(());
        };
        let whole = with_recent!(
            "SELECT payment FROM recent WHERE provider_id IN (SELECT value FROM json_each(?3))
               AND payment NOT IN (SELECT payment FROM refunds)"
        );
        let ids = lists.refunded_payments(self.now - LAST_READ_AGE).await?;
        let mut suspects = self.select(whole, [json(&ids)?]).await?;
        let unread = with_recent!(
            "SELECT payment FROM recent WHERE seen_at <= ?3 AND amount_minor >= ?4
             ORDER BY paid_at DESC LIMIT ?5"
        );
        suspects.extend(self.select(unread, [latest.timestamp(), smallest, self.reads]).await?);
        for payment in suspects.iter().take(self.reads as usize) {
            let found = self.read(payment).await?;
            unknown_refunds.retain(|it| !found.contains(&it.id));
            if unknown_refunds.is_empty() {
                break;
            }
        }
        Ok(())
    }

    async fn read_in_turn(&self) -> Result<()> {
        let due = with_recent!(
            "SELECT payment FROM recent WHERE ?3 - seen_at >= max(?4, seen_at - paid_at)
             ORDER BY seen_at LIMIT ?5"
        );
        let values = [self.now.timestamp(), FIRST_READ_AGE.num_seconds(), self.reads];
        for payment in self.select(due, values).await? {
            self.read(&payment).await?;
        }
        Ok(())
    }
}

/// The listed refunds that this database does not have.
async fn unknown_refunds(
    connection: &mut SqliteConnection,
    account_id: i64,
    mut listed: Vec<ListedRefund>,
) -> Result<Vec<ListedRefund>> {
    let ids: Vec<&str> = listed.iter().map(|it| it.id.as_str()).collect();
    let known = sqlx::query_scalar(
        "SELECT provider_id FROM refunds
         WHERE account_id = ? AND provider_id IN (SELECT value FROM json_each(?))",
    );
    let known: Vec<String> = known.bind(account_id).bind(json(&ids)?).fetch_all(connection).await?;
    listed.retain(|it| !known.contains(&it.id));
    Ok(listed)
}
