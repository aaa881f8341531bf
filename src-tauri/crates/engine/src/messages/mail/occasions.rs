//! What there is to write to payers about at this moment. One query both finds new mail and tells
//! whether queued mail is still true.

use chrono::TimeDelta;
use chrono_tz::Tz;
use duebook_billing::{Money, Reason, Time};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, SqliteConnection};

use super::settings::SavedMailSettings;
use super::{MailKind, MailLanguage};
use crate::Result;
use crate::store::Columns;

/// News that is older than this, because the computer was off, is not sent.
const MAX_AGE: TimeDelta = TimeDelta::days(7);

/// `?1` is the time now. A failure counts only on the present instrument, so a new card ends one
/// occasion and its first decline is another.
macro_rules! occasions {
    ($filter:literal) => {
        concat!(
            "SELECT o.*, p.name, p.email, p.language, s.reference,
                    coalesce(s.timezone, 'UTC') AS timezone FROM (
    SELECT iif(i.status = 'unpaid', 'last_retry', 'failed_charge') AS kind,
           concat_ws(':', s.ulid, i.number, s.instrument_id) AS about,
           s.payer_id, s.id AS subscription_id,
           iif(i.status != 'unpaid', t.finished_at, iif(s.runner = 'local', i.closed_at,
               (SELECT max(finished_at) FROM attempts
                WHERE (subscription_id, iteration) = (s.id, i.number)))) AS at,
           i.requested_at IS NOT NULL OR EXISTS (
               SELECT 1 FROM attempts WHERE (subscription_id, iteration) = (s.id, i.number)
                                        AND status IN ('pending', 'unknown')) AS busy,
           s.description, i.amount_minor - i.paid_minor AS amount_minor, s.currency,
           i.due_at AS date, t.reason,
           NULL AS card, NULL AS link
    FROM iterations i JOIN subscriptions s ON s.id = i.subscription_id
    JOIN attempts t ON (t.subscription_id, t.iteration) = (s.id, i.number) AND t.number = (
        SELECT min(number) FROM attempts
        WHERE (subscription_id, iteration) = (s.id, i.number) AND status = 'failed'
          AND reason IS NOT 'internal error'
          AND (instrument_id IS NULL OR instrument_id = s.instrument_id))
    WHERE i.attention IS NOT NULL AND i.attention IN ('retrying', 'waiting', 'unpaid', 'unknown')
      AND i.status IN ('open', 'unpaid') AND i.resolution IS NULL
      AND s.status IN ('active', 'failed', 'finished') AND NOT i.doubted AND t.trigger != 'found'
      AND t.finished_at >= s.created_at
    UNION ALL
    SELECT 'expiring_card', concat_ws(':', s.payer_id, n.public_id, n.expires_at), s.payer_id, s.id,
           ?1, 0, s.description, s.amount_minor, s.currency, n.expires_at, NULL,
           concat_ws(' ', n.card_brand, n.card_mask), NULL
    FROM subscriptions s JOIN instruments n ON n.id = s.instrument_id
    WHERE s.warning_from <= ?1 AND s.status = 'active' AND n.kind = 'card_token'
      AND n.status = 'active' AND n.expires_at <= s.next_charge_at
    UNION ALL
    SELECT 'link', e.ulid, e.payer_id, e.subscription_id, e.created_at, 0,
           coalesce(s.description, m.description, ''), NULL, NULL, NULL, NULL, NULL, e.link
    FROM card_enrolments e LEFT JOIN subscriptions s ON s.id = e.subscription_id
    LEFT JOIN one_off_attempts m ON m.id = e.payment_id
    WHERE e.status = 'waiting' AND e.token IS NULL AND (e.expires_at IS NULL OR e.expires_at > ?1)
      AND (s.id IS NULL OR s.status NOT IN ('canceled', 'finished'))
      AND m.status IS NOT 'correct'
    UNION ALL
    SELECT 'link', m.ulid, m.payer_id, m.subscription_id, m.created_at, 0, m.description,
           NULL, NULL, NULL, NULL, NULL, m.link
    FROM one_off_attempts m LEFT JOIN subscriptions s ON s.id = m.subscription_id
    WHERE m.check_at IS NOT NULL AND m.method = 'blik_link' AND m.status = 'pending'
      AND m.link IS NOT NULL AND m.deadline > ?1
      AND (s.id IS NULL OR s.status NOT IN ('canceled', 'finished'))
    UNION ALL
    SELECT 'link', s.ulid, s.payer_id, s.id,
           (SELECT min(at) FROM subscription_states
            WHERE subscription_id = s.id AND status = 'awaiting_payer'),
           0, s.description, NULL, NULL, NULL, NULL, NULL, h.link
    FROM hosted h JOIN subscriptions s ON s.id = h.subscription_id
    WHERE h.link IS NOT NULL AND NOT h.adopted AND s.status = 'awaiting_payer'
      AND NOT EXISTS (SELECT 1 FROM one_off_attempts WHERE ulid = s.ulid || '-initial')
            ) o JOIN payers p ON p.id = o.payer_id
            LEFT JOIN subscriptions s ON s.id = o.subscription_id
            WHERE p.email != '' AND o.at IS NOT NULL ",
            $filter
        )
    };
}

/// What a template is filled with.
pub(super) struct TemplateValues {
    pub name: String,
    pub reference: String,
    pub description: String,
    pub amount: Option<Money>,
    /// The charge's due date, or the card's expiry.
    pub date: Option<Time>,
    pub zone: Tz,
    pub reason: Option<Reason>,
    pub card: String,
    pub link: String,
}

pub(super) struct Occasion {
    /// Identifies the occasion, so that it is mailed about once.
    pub key: String,
    pub kind: MailKind,
    pub payer_id: i64,
    pub subscription_id: Option<i64>,
    pub email: String,
    pub language: Option<MailLanguage>,
    /// An attempt is under way, and its result may make the message untrue.
    pub busy: bool,
    pub facts: TemplateValues,
    at: Time,
}

/// The present occasions of the kinds of mail that are on, for one payer or for all.
pub(super) async fn current(
    connection: &mut SqliteConnection,
    stored: &SavedMailSettings,
    payer: Option<i64>,
    now: Time,
) -> Result<Vec<Occasion>> {
    let query = match payer {
        Some(id) => sqlx::query(occasions!("AND o.payer_id = ?2")).bind(now.timestamp()).bind(id),
        None => sqlx::query(occasions!("AND o.at >= ?2 ORDER BY o.at"))
            .bind(now.timestamp())
            .bind((now - MAX_AGE).timestamp()),
    };
    let rows = query.fetch_all(connection).await?;
    let is_news = |it: &Occasion| {
        stored.since.get(&it.kind).is_some_and(|since| it.at >= (*since).max(now - MAX_AGE))
    };
    // A record that cannot be read is reported by the charger, and must not stop other mail.
    Ok(rows.iter().filter_map(|row| occasion(row).ok()).filter(is_news).collect())
}

fn occasion(row: &SqliteRow) -> sqlx::Result<Occasion> {
    let text = |column| row.try_get::<Option<String>, _>(column).map(Option::unwrap_or_default);
    let kind: MailKind = row.parsed("kind")?;
    let amount = row.try_get::<Option<i64>, _>("amount_minor")?.zip(row.maybe_parsed("currency")?);
    Ok(Occasion {
        key: format!("{kind}:{}", text("about")?),
        kind,
        payer_id: row.try_get("payer_id")?,
        subscription_id: row.try_get("subscription_id")?,
        email: text("email")?,
        language: row.maybe_parsed("language")?,
        busy: row.try_get("busy")?,
        at: row.time("at")?,
        facts: TemplateValues {
            name: text("name")?,
            reference: text("reference")?,
            description: text("description")?,
            amount: amount.map(|(minor, currency)| Money { minor, currency }),
            date: row.maybe_time("date")?,
            zone: row.parsed("timezone")?,
            reason: row.maybe_parsed("reason")?,
            card: text("card")?,
            link: text("link")?,
        },
    })
}
