//! What a charge of an instrument does.

use std::collections::{HashMap, VecDeque};

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::reply::{Delivery, ErrorFormat, Reply};

/// How long a waiting charge can be answered.
pub const ANSWER_TIME: TimeDelta = TimeDelta::hours(72);
/// The script that refunds follow. TBC releases a hold with its refund call.
pub const REFUND_SCRIPT: &str = "refund";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Decline {
    InsufficientFunds,
    Expired,
    Invalid,
    Stolen,
    PayerRefused,
    General,
    /// The provider's own code, sent as given.
    Code(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Behaviour {
    Pay,
    Decline(Decline),
    /// Stays pending until it is answered, or lapses after 72 hours.
    Wait,
    /// Takes the money at once and replies late.
    Delay {
        ms: u32,
    },
    /// 429.
    Throttle {
        retry_after_seconds: u32,
    },
    /// A 400 that is no decline.
    Refuse,
    /// 500, with no money taken.
    ErrorBeforeTaking,
    /// 500, with the money taken.
    ErrorAfterTaking,
    /// Takes the money and closes the connection.
    TakeAndDrop,
    /// Closes the connection with no money taken.
    DropWithoutTaking,
    /// Takes the money and replies 200 with half of the JSON.
    Garble,
}

/// What the payer's bank says to a charge that reaches it.
pub enum Verdict {
    Pay,
    Decline(Decline),
    Wait,
}

impl Behaviour {
    /// Acts out the behaviour around `charge`, the provider's own handling of a verdict.
    pub(crate) fn play(self, error: ErrorFormat, charge: impl FnOnce(Verdict) -> Reply) -> Reply {
        let broken = || error(500, "Internal server error");
        match self {
            Self::Pay => charge(Verdict::Pay),
            Self::Decline(decline) => charge(Verdict::Decline(decline)),
            Self::Wait => charge(Verdict::Wait),
            Self::Delay { ms } => Reply { delay_ms: ms, ..charge(Verdict::Pay) },
            Self::Throttle { retry_after_seconds } => Reply::throttled(error, retry_after_seconds),
            Self::Refuse => error(400, "The sandbox was told to refuse this request"),
            Self::ErrorBeforeTaking => broken(),
            Self::ErrorAfterTaking => {
                charge(Verdict::Pay);
                broken()
            }
            Self::TakeAndDrop => Reply { delivery: Delivery::Dropped, ..charge(Verdict::Pay) },
            Self::DropWithoutTaking => Reply::dropped(),
            Self::Garble => Reply { delivery: Delivery::Garbled, ..charge(Verdict::Pay) },
        }
    }
}

const NO_FUNDS: Behaviour = Behaviour::Decline(Decline::InsufficientFunds);

/// A word in an instrument's value, what it does, and to how many charges if not to all.
const WORDS: [(&str, Behaviour, Option<u32>); 8] = [
    ("no-funds", NO_FUNDS, None),
    ("fail-once", NO_FUNDS, Some(1)),
    ("fail-twice", NO_FUNDS, Some(2)),
    ("expired", Behaviour::Decline(Decline::Expired), None),
    ("stolen", Behaviour::Decline(Decline::Stolen), None),
    ("refuses", Behaviour::Decline(Decline::PayerRefused), None),
    ("lost-reply", Behaviour::TakeAndDrop, Some(1)),
    ("waits", Behaviour::Wait, None),
];

#[derive(Default, Serialize, Deserialize)]
pub struct Scripts {
    steps: HashMap<String, VecDeque<Behaviour>>,
    /// How often each instrument's word has acted.
    word_uses: HashMap<String, u32>,
}

impl Scripts {
    pub fn set(&mut self, instrument: &str, steps: Vec<Behaviour>) {
        self.steps.insert(instrument.to_owned(), steps.into());
    }

    pub fn next(&mut self, instrument: &str) -> Behaviour {
        if let Some(step) = self.steps.get_mut(instrument).and_then(VecDeque::pop_front) {
            return step;
        }
        let value = instrument.to_ascii_lowercase();
        let Some((_, behaviour, limit)) = WORDS.into_iter().find(|word| value.contains(word.0))
        else {
            return Behaviour::Pay;
        };
        let uses = self.word_uses.entry(instrument.to_owned()).or_default();
        *uses = uses.saturating_add(1);
        if limit.is_none_or(|limit| *uses <= limit) { behaviour } else { Behaviour::Pay }
    }
}
