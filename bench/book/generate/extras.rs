//! The smaller tables that screens list: refunds, one-off payments, sent mail and reviews.

use duebook_billing::Time;
use sqlx::SqliteConnection;

use crate::Result;

const STATEMENTS: &str = "
    INSERT INTO refunds (
        payment, number, account_id, payer_id, subscription_id, iteration, attempt, kind, status,
        amount_minor, currency, asked_after_minor, started_at, finished_at, sending, provider_id,
        unreviewed, checks)
    SELECT s.ulid || '-' || t.iteration || '-' || t.number, 1, s.account_id, s.payer_id, s.id,
           t.iteration, t.number, 'refund', 'done', 1000, s.currency, 0, t.finished_at,
           t.finished_at, 0, 'R' || t.provider_id, s.id % 1000 = 0, 0
    FROM subscriptions s CROSS JOIN attempts t
      ON t.subscription_id = s.id AND t.iteration = 1 + s.id % 23 AND t.status = 'correct'
    WHERE s.id % 10 = 0 ORDER BY t.finished_at;

    INSERT INTO payments (
        ulid, account_id, payer_id, purpose, method, description, amount_minor, currency, operator,
        created_at, deadline, status, finished_at, provider_id)
    SELECT substr(ulid, 1, 25) || 'U', account_id, payer_id, 'one_off', 'blik_link', 'Day ticket',
           2500, currency, 'marta', at, at + 900, 'correct', at, 'P' || ulid
    FROM (SELECT *, created_at + (?1 - created_at) * (id % 97) / 97 AS at FROM subscriptions)
    WHERE id % 6 = 0 AND currency = 'PLN' ORDER BY at;

    INSERT INTO outbox (
        ulid, occasion, kind, payer_id, subscription_id, status, changed_at, recipient, subject, body)
    SELECT s.ulid || t.iteration, concat_ws(':', 'failed_charge', s.ulid, t.iteration),
           'failed_charge', p.id, s.id, 'sent', t.finished_at, p.email, 'Your payment was declined',
           p.name || ', we could not collect your payment for ' || s.description || '.'
    FROM attempts t INDEXED BY attempts_unpaid
    CROSS JOIN subscriptions s ON s.id = t.subscription_id JOIN payers p ON p.id = s.payer_id
    WHERE t.status IN ('pending', 'unknown', 'failed') AND t.number = 1 AND t.status = 'failed'
    ORDER BY t.finished_at;

    INSERT INTO reviews (subscription_id, iteration, note, reviewed_by, reviewed_kind)
    SELECT subscription_id, number, 'Rang, no answer', 'tekla', attention FROM iterations
    WHERE attention IS NOT NULL AND subscription_id % 3 = 0";

pub async fn write(database: &mut SqliteConnection, now: Time) -> Result {
    sqlx::query(STATEMENTS).bind(now.timestamp()).execute(database).await?;
    Ok(())
}
