//! The SQL of each kind. Every one starts from an index that holds little else, so its cost
//! follows what waits and not the size of the book.

use super::kind::NeedKind;
use crate::money::refunds;

/// Where the items of one kind are. `?1` is the time.
pub(super) struct Source {
    /// What follows `FROM`. It ends in a `WHERE` clause that can be added to.
    pub rows: String,
    /// These three are the fields of a [`Position`](super::query::Position).
    pub since: &'static str,
    pub subscription: &'static str,
    pub other: &'static str,
    /// What `notified.txt` remembers it by, so a released key must not change.
    pub key: String,
    /// The payer's id.
    pub payer: &'static str,
}

const STOPPED: &str =
    "subscriptions s INDEXED BY subscriptions_with_problem WHERE s.problem IS NOT NULL";

const UNUSABLE: &str =
    "subscriptions s INDEXED BY subscriptions_with_warning WHERE s.warning_from = 0";

/// It depends on the instrument's other subscriptions, so a stored warning would go stale.
const REJECTED: &str = "
    instruments n INDEXED BY instruments_blocked
    CROSS JOIN subscriptions s INDEXED BY subscriptions_by_instrument ON s.instrument_id = n.id
    WHERE n.blocked AND s.status NOT IN ('canceled', 'finished')
      AND NOT EXISTS (
          SELECT 1 FROM iterations i INDEXED BY iterations_live
          WHERE i.subscription_id = s.id AND i.live = 1
            AND (i.attention = 'waiting' OR i.hold = 'instrument_unusable'
                 OR i.attention = 'unpaid' AND s.status = 'failed'))
      -- A provider goes on trying it, and may be paid after all.
      AND (s.runner = 'local' OR NOT EXISTS (
          SELECT 1 FROM attempts t
          WHERE t.subscription_id = s.id AND t.status = 'correct' AND t.started_at > (
              SELECT max(started_at) FROM attempts WHERE instrument_id = n.id
                -- The list repeats a partial index's condition, so that SQLite can use it.
                AND status IN ('pending', 'unknown', 'failed') AND status = 'failed')))";

const FORESEEN: &str = "
    subscriptions s INDEXED BY subscriptions_with_warning
    WHERE s.warning_from <= ?1 AND s.warning_from != 0";

/// `Subscription::waits_to_be_resumed`. The first test passes over most failed subscriptions
/// without reading their rows. One that has a date left wakes for it.
const RESUMABLE: &str = "
    listing l INDEXED BY listing_by_status CROSS JOIN subscriptions s ON s.id = l.id
    WHERE l.status = 'failed'
      AND l.id NOT IN (SELECT subscription_id FROM iterations INDEXED BY iterations_attention
                       WHERE attention = 'unpaid')
      AND s.runner = 'local'
      AND coalesce(
          (SELECT min(i.status != 'unpaid') FROM iterations i INDEXED BY iterations_live
           WHERE i.subscription_id = s.id AND i.live = 1
             AND i.status IN ('open', 'held', 'unpaid') AND i.resolution IS NULL),
          s.wake_at IS NOT NULL)";

const STRAY_PAYMENT: &str = "
    payments m INDEXED BY payments_with_surplus CROSS JOIN subscriptions s ON s.id = m.subscription_id
    WHERE m.surplus_minor > 0 AND NOT m.set_aside AND s.status IN ('canceled', 'finished')";

const DUPLICATE: &str = "
    possible_duplicates d CROSS JOIN repetitions r ON r.id = d.subscription_id
    WHERE NOT d.dismissed AND r.earlier_id IS NOT NULL";

const AWAITING_PAYERS: &str = "
    (SELECT count(DISTINCT payer_id) AS payers FROM subscriptions INDEXED BY subscriptions_awaiting
     WHERE status = 'awaiting_payer') WHERE payers > 0";

impl Source {
    pub fn of(kind: NeedKind) -> Self {
        match kind {
            NeedKind::PaidTwice
            | NeedKind::Unknown
            | NeedKind::Reversed
            | NeedKind::Short
            | NeedKind::Unreported
            | NeedKind::ReservationEnding
            | NeedKind::Reserved
            | NeedKind::Held
            | NeedKind::Waiting
            | NeedKind::Unpaid
            | NeedKind::Retrying => Self::charges(kind),
            // A subscription is listed with one reason why it is not charged: the first of these.
            NeedKind::Stopped => Self::subscriptions("subscription", STOPPED, &[]),
            NeedKind::Unusable => Self::subscriptions("subscription", UNUSABLE, &[STOPPED]),
            NeedKind::Rejected => {
                Self::subscriptions("subscription", REJECTED, &[STOPPED, UNUSABLE])
            }
            NeedKind::Foreseen => {
                // Asked of each one, since finding all the rejected ones is the slowest query here.
                let rows = format!(
                    "{FORESEEN} AND NOT EXISTS (
                         SELECT 1 FROM (SELECT n.id AS instrument, s.id FROM {REJECTED}) r
                         WHERE r.instrument = s.instrument_id AND r.id = s.id)"
                );
                Self::subscriptions("warning", &rows, &[STOPPED])
            }
            NeedKind::Resumable => {
                Self { subscription: "l.id", ..Self::subscriptions("resumable", RESUMABLE, &[]) }
            }
            NeedKind::StrayPayment => Self {
                other: "m.id",
                key: "'subscription:' || m.public_id".into(),
                ..Self::subscriptions("subscription", STRAY_PAYMENT, &[])
            },
            NeedKind::Duplicate => Self {
                subscription: "d.subscription_id",
                payer: "(SELECT payer_id FROM subscriptions WHERE id = r.id)",
                ..Self::rows(
                    DUPLICATE,
                    "r.earlier_id",
                    "'duplicate:' || (SELECT ulid FROM subscriptions WHERE id = r.id)",
                )
            },
            NeedKind::UnknownPayment => Self {
                payer: "m.payer_id",
                ..Self::rows(
                    "one_off_attempts m INDEXED BY one_offs_by_status WHERE m.status = 'unknown'",
                    "m.id",
                    "'unknown:' || m.ulid",
                )
            },
            NeedKind::Refund => Self {
                // The newest first, as in the list of refunds.
                since: "-r.id",
                payer: "r.payer_id",
                ..Self::rows(
                    &format!("refunds r INDEXED BY refunds_to_review WHERE {}", refunds::TO_REVIEW),
                    "r.id",
                    "'refund:' || r.payment || '-' || r.number",
                )
            },
            NeedKind::Account => {
                Self::rows("accounts a WHERE a.problem IS NOT NULL", "a.id", "'account:' || a.ulid")
            }
            NeedKind::AwaitingPayers => Self::rows(AWAITING_PAYERS, "payers", "'awaiting'"),
        }
    }

    fn rows(rows: &str, other: &'static str, key: &str) -> Self {
        let (rows, key) = (rows.to_owned(), key.to_owned());
        Self { rows, since: "0", subscription: "0", other, key, payer: "NULL" }
    }

    /// Saving an iteration stores what `Iteration::attention` says, in the kind's own word.
    fn charges(kind: NeedKind) -> Self {
        Self {
            rows: format!(
                "iterations i INDEXED BY iterations_attention WHERE i.attention = '{kind}'"
            ),
            since: "i.due_at",
            subscription: "i.subscription_id",
            other: "i.number",
            key: format!(
                "'{kind}:' || (SELECT ulid FROM subscriptions WHERE id = i.subscription_id)
                 || '-' || i.number"
            ),
            payer: "(SELECT payer_id FROM subscriptions WHERE id = i.subscription_id)",
        }
    }

    /// The subscriptions `s` in `rows` that are in none of `unless`.
    fn subscriptions(key_prefix: &str, rows: &str, unless: &[&str]) -> Self {
        let excluded = unless.iter().map(|it| format!(" AND +s.id NOT IN (SELECT s.id FROM {it})"));
        let rows = rows.to_owned() + &excluded.collect::<String>();
        let key = format!("'{key_prefix}:' || s.ulid");
        Self { subscription: "s.id", payer: "s.payer_id", ..Self::rows(&rows, "0", &key) }
    }
}
