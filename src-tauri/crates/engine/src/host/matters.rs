//! What waits for a person, and how a desktop notification words it.

use std::collections::{BTreeMap, BTreeSet};

use duebook_billing::{Attention, Message, message};

use crate::charging::ChargerState;
use crate::{Engine, Result, guard};

const NAMES_SHOWN: usize = 3;
const MAX_NAME_CHARS: usize = 40;

/// Topic, key and name of everything that waits. `?1` is the time.
const WAITING: &str = "
    SELECT i.attention, s.ulid || '-' || i.number, p.name
    FROM iterations i INDEXED BY iterations_attention
    CROSS JOIN subscriptions s ON s.id = i.subscription_id JOIN payers p ON p.id = s.payer_id
    WHERE i.attention IS NOT NULL
    UNION ALL
    SELECT 'account', ulid || '-' || (problem ->> 'kind'), name FROM accounts WHERE problem IS NOT NULL
    UNION ALL
    SELECT iif(s.problem IS NULL, 'warning', 'subscription'), s.ulid, p.name
    FROM subscriptions s JOIN payers p ON p.id = s.payer_id
    WHERE s.id IN (SELECT id FROM subscriptions WHERE problem IS NOT NULL
                   UNION ALL SELECT id FROM subscriptions WHERE warning_from <= ?1)
    UNION ALL
    SELECT 'refund', r.payment || '-' || r.number, p.name
    FROM refunds r JOIN payers p ON p.id = r.payer_id WHERE r.status = 'unknown' OR r.unreviewed
    UNION ALL
    SELECT 'subscription', m.ulid, p.name
    FROM payments m INDEXED BY payments_stray JOIN payers p ON p.id = m.payer_id
    WHERE m.purpose = 'first_charge' AND m.status = 'correct'
      AND m.subscription_id IS NOT NULL AND m.iteration IS NULL
    UNION ALL
    SELECT 'unknown', m.ulid, p.name
    FROM payments m JOIN payers p ON p.id = m.payer_id WHERE m.status = 'unknown'";

/// One line of a notification, the most urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    Stopped,
    Failing,
    Account,
    Charge(Attention),
    Subscription,
    Refund,
    Warning,
}

impl Topic {
    fn named(word: &str) -> Option<Self> {
        Some(match word {
            "account" => Self::Account,
            "subscription" => Self::Subscription,
            "refund" => Self::Refund,
            "warning" => Self::Warning,
            charge => Self::Charge(charge.parse().ok()?),
        })
    }

    fn line(self, names: &str) -> Message {
        match self {
            Self::Stopped => message!("Charging is stopped until you review a restore or a copy."),
            Self::Failing => failing(),
            Self::Account => message!("Account not working: {names}", names = names),
            Self::Subscription => message!("Cannot be charged: {names}", names = names),
            Self::Refund => message!("Refund or chargeback to review: {names}", names = names),
            Self::Warning => message!("Payment method to check: {names}", names = names),
            Self::Charge(kind) => charge_line(kind, names),
        }
    }
}

pub(super) fn failing() -> Message {
    message!("Nothing is being charged, because the records cannot be used.")
}

fn charge_line(kind: Attention, names: &str) -> Message {
    match kind {
        Attention::PaidTwice => message!("Paid twice: {names}", names = names),
        Attention::Unknown => message!("Result unknown: {names}", names = names),
        Attention::Reversed => message!("Payment taken back: {names}", names = names),
        Attention::Short => message!("Paid only in part: {names}", names = names),
        Attention::Unreported => message!("No word from the provider: {names}", names = names),
        Attention::ReservationEnding => {
            message!("Reservation about to lapse: {names}", names = names)
        }
        Attention::Reserved => message!("Reserved, to take or release: {names}", names = names),
        Attention::Held => message!("Held for your approval: {names}", names = names),
        Attention::Waiting => message!("Declined, with no retry planned: {names}", names = names),
        Attention::Unpaid => message!("Left unpaid: {names}", names = names),
        Attention::Retrying => message!("Declined, to be retried: {names}", names = names),
    }
}

pub(super) struct Matter {
    topic: Topic,
    /// The same for as long as it waits for the same reason. It holds no name.
    pub key: String,
    name: String,
}

pub(super) async fn waiting(
    engine: &Engine,
    charger: Option<&ChargerState>,
) -> Result<Vec<Matter>> {
    let mut read = engine.read().await?;
    let query = sqlx::query_as::<_, (String, String, String)>(WAITING);
    let rows = query.bind(engine.now().timestamp()).fetch_all(&mut *read).await?;
    let matter = |(word, id, name): (String, String, String)| {
        Some(Matter { topic: Topic::named(&word)?, key: format!("{word}:{id}"), name })
    };
    let mut matters: Vec<Matter> = rows.into_iter().filter_map(matter).collect();
    let whole = |topic, key: &str| Matter { topic, key: key.to_owned(), name: String::new() };
    if guard::is_stopped(&mut read).await? {
        matters.push(whole(Topic::Stopped, "stopped"));
    }
    if matches!(charger, Some(ChargerState::Failing { .. })) {
        matters.push(whole(Topic::Failing, "failing"));
    }
    Ok(matters)
}

/// `Ann, Bob, Cy +4`. A name can neither start a line of its own nor fill the notification.
fn list(names: &BTreeSet<&str>) -> String {
    let short = |name: &&str| {
        let mut short: String = name.chars().take(MAX_NAME_CHARS).collect();
        if short.len() < name.len() {
            short.push('…');
        }
        short.replace(|it: char| it.is_control() || it.is_whitespace(), " ")
    };
    let shown = names.iter().take(NAMES_SHOWN).map(short).collect::<Vec<_>>().join(", ");
    match names.len().saturating_sub(NAMES_SHOWN) {
        0 => shown,
        more => format!("{shown} +{more}"),
    }
}

pub(super) fn lines<'a>(news: impl Iterator<Item = &'a Matter>) -> Vec<Message> {
    let mut groups: BTreeMap<Topic, BTreeSet<&str>> = BTreeMap::new();
    for matter in news {
        groups.entry(matter.topic).or_default().insert(&matter.name);
    }
    groups.iter().map(|(topic, names)| topic.line(&list(names))).collect()
}
