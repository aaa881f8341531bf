//! What waits for a person, and how a desktop notification words it.

use std::collections::{BTreeMap, BTreeSet};

use duebook_billing::{Attention, Message, message};

use crate::waiting::problems::{
    self, SubscriptionProblem, SubscriptionProblemKind, awaiting_payers_title,
};
use crate::{Engine, Result};

const NAMES_SHOWN: usize = 3;
const MAX_NAME_CHARS: usize = 40;

/// Topic, key and name of the charges, refunds and payments that wait.
const WAITING: &str = "
    SELECT i.attention, s.ulid || '-' || i.number, p.name
    FROM iterations i INDEXED BY iterations_attention
    CROSS JOIN subscriptions s ON s.id = i.subscription_id JOIN payers p ON p.id = s.payer_id
    WHERE i.attention IS NOT NULL
    UNION ALL
    SELECT 'refund', r.payment || '-' || r.number, p.name
    FROM refunds r JOIN payers p ON p.id = r.payer_id WHERE r.status = 'unknown' OR r.unreviewed
    UNION ALL
    SELECT 'unknown', m.ulid, p.name
    FROM one_off_attempts m JOIN payers p ON p.id = m.payer_id WHERE m.status = 'unknown'";

/// One line of a notification, the most urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    Charge(Attention),
    Subscription,
    Refund,
    StrayPayment,
    Duplicate,
    Warning,
    AwaitingPayers(i64),
}

impl Topic {
    fn named(word: &str) -> Option<Self> {
        Some(match word {
            "refund" => Self::Refund,
            charge => Self::Charge(charge.parse().ok()?),
        })
    }

    fn line(self, names: &str) -> Message {
        match self {
            Self::Subscription => message!("Cannot be charged: {names}", names = names),
            Self::Refund => message!("Refund or chargeback to review: {names}", names = names),
            Self::Warning => message!("Payment method to check: {names}", names = names),
            Self::StrayPayment => message!("Paid after the end: {names}", names = names),
            Self::Duplicate => message!("May have been entered twice: {names}", names = names),
            Self::AwaitingPayers(count) => awaiting_payers_title(count),
            Self::Charge(kind) => charge_line(kind, names),
        }
    }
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

impl From<SubscriptionProblem> for Matter {
    fn from(it: SubscriptionProblem) -> Self {
        let (topic, word) = match it.kind {
            SubscriptionProblemKind::Stopped
            | SubscriptionProblemKind::Unusable
            | SubscriptionProblemKind::Rejected => (Topic::Subscription, "subscription"),
            SubscriptionProblemKind::Foreseen => (Topic::Warning, "warning"),
            SubscriptionProblemKind::StrayPayment => (Topic::StrayPayment, "subscription"),
            SubscriptionProblemKind::Duplicate => (Topic::Duplicate, "duplicate"),
        };
        Self { topic, key: format!("{word}:{}", it.payment.unwrap_or(it.id)), name: it.name }
    }
}

pub(super) async fn waiting(engine: &Engine) -> Result<Vec<Matter>> {
    let mut read = engine.read().await?;
    let query = sqlx::query_as::<_, (String, String, String)>(WAITING);
    let rows = query.fetch_all(&mut *read).await?;
    let matter = |(word, id, name): (String, String, String)| {
        Some(Matter { topic: Topic::named(&word)?, key: format!("{word}:{id}"), name })
    };
    let mut matters: Vec<Matter> = rows.into_iter().filter_map(matter).collect();
    matters.extend(problems::all(&mut read, engine.now()).await?.into_iter().map(Matter::from));
    let awaiting = problems::awaiting_payers(&mut read).await?;
    if awaiting > 0 {
        let topic = Topic::AwaitingPayers(awaiting);
        matters.push(Matter { topic, key: "awaiting".to_owned(), name: String::new() });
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
