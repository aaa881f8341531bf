//! English and Polish words for rhythms, statuses and the like.

use duebook_billing::{Cadence, Message, Unit, message};

use super::LeftOut;
use crate::base::text::fold;

/// Lower-case ASCII words with one space between them.
pub(super) fn plain(text: &str) -> String {
    let text = fold(text);
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// Whether the text is a placeholder for an empty cell.
pub(super) fn is_nothing(text: &str) -> bool {
    let words = ["", "-", "–", "—", "n/a", "na", "nan", "null", "\\n", "none", "brak"];
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(super) fn yes_or_no(text: &str) -> Result<bool, Message> {
    match fold(text).as_str() {
        "yes" | "y" | "true" | "1" | "tak" | "t" | "prawda" => Ok(true),
        "no" | "n" | "false" | "0" | "nie" | "falsz" => Ok(false),
        _ if is_nothing(text) => Ok(false),
        _ => Err(message!("Write yes or no.")),
    }
}

pub(super) fn instrument_type(text: &str) -> &str {
    match plain(text).as_str() {
        "card" | "card token" | "recid" | "karta" | "token karty" | "karta platnicza" => {
            "card_token"
        }
        "blik" | "blik payid" | "payid" | "alias blik" => "blik_payid",
        _ => text,
    }
}

/// "Biweekly" and "bimonthly" are left out: each has two meanings.
pub(super) fn rhythm(text: &str) -> Result<Cadence, Message> {
    text.parse().or_else(|refusal| in_words(&fold(text)).map_or(Err(refusal), |it| it.parse()))
}

fn in_words(text: &str) -> Option<String> {
    let filler = |word: &&str| {
        ["every", "each", "per", "once", "a", "the", "co", "raz", "na", "w"].contains(word)
    };
    let text = text.trim_end_matches('.').replace("semi-", "semi").replace("half-", "half");
    // Only leading ones: "3 a month" is not "3 months".
    let words: Vec<&str> = text.split_whitespace().skip_while(filler).collect();
    let (count, (times, unit)) = match words[..] {
        ["last", "day", "of", "month"]
        | ["last", "day", "of", "the", "month"]
        | ["ostatni" | "ostatniego", "dzien" | "dnia", "miesiaca"] => {
            return Some(Cadence::LastDayOfMonth.to_string());
        }
        [one, "i", other, "miesiaca"] | [one, "i", other, "dzien" | "dnia", "miesiaca"] => {
            return Some(format!("{one} and {other} of month"));
        }
        ["pol", "roku"] | ["half", "year"] => (6, (1, Unit::Month)),
        [word] => (1, adverb(word).or_else(|| period(word))?),
        [count, word] => (number(count)?, period(word)?),
        _ => return None,
    };
    Some(Cadence::Every { count: count.checked_mul(times)?, unit }.to_string())
}

fn number(word: &str) -> Option<u32> {
    match word {
        "one" | "jeden" => Some(1),
        "two" | "other" | "dwa" | "drugi" => Some(2),
        "three" | "trzy" => Some(3),
        "four" | "cztery" => Some(4),
        "six" | "szesc" => Some(6),
        digits => digits.parse().ok(),
    }
}

fn period(word: &str) -> Option<(u32, Unit)> {
    Some(match word {
        "day" | "days" | "dzien" | "dni" => (1, Unit::Day),
        "week" | "weeks" | "tydzien" | "tygodnie" | "tygodni" | "tygodniu" | "tyg" => {
            (1, Unit::Week)
        }
        "fortnight" => (2, Unit::Week),
        "month" | "months" | "miesiac" | "miesiace" | "miesiecy" | "miesiacu" | "mies" | "m-c" => {
            (1, Unit::Month)
        }
        "quarter" | "quarters" | "kwartal" | "kwartaly" | "kwartale" => (3, Unit::Month),
        "polrocze" => (6, Unit::Month),
        "year" | "years" | "rok" | "roku" | "lata" | "lat" => (1, Unit::Year),
        _ => return None,
    })
}

fn adverb(word: &str) -> Option<(u32, Unit)> {
    let stem = ["nie", "ny", "na", "ne"].iter().find_map(|ending| word.strip_suffix(ending));
    Some(match stem.unwrap_or(word) {
        "daily" | "codzien" | "dzien" => (1, Unit::Day),
        "weekly" | "tygodniowo" | "tygodniowy" | "tygodniowa" | "cotygodniowo" => (1, Unit::Week),
        "fortnightly" => (2, Unit::Week),
        "monthly" | "miesiecz" | "comiesiecz" => (1, Unit::Month),
        "quarterly" | "kwartal" => (3, Unit::Month),
        "semiannual" | "semiannually" | "halfyearly" | "polrocz" => (6, Unit::Month),
        "yearly" | "annual" | "annually" | "rocz" | "corocz" => (1, Unit::Year),
        _ => return None,
    })
}

/// What a row's status asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ImportedStatus {
    Running,
    Trial,
    Paused,
    /// Stopped by a failed payment or by a person: the word does not say which.
    OnHold,
    /// Its last period is unpaid.
    Behind,
    /// The payer has yet to give an instrument, so any that the row names is not charged.
    AwaitingPayer,
    Out(LeftOut),
}

impl ImportedStatus {
    /// A person decides when it is charged again.
    pub fn is_paused(self) -> bool {
        matches!(self, Self::Paused | Self::OnHold | Self::Behind)
    }
}

pub(super) fn status(text: &str) -> Result<ImportedStatus, Message> {
    let words = plain(text);
    Ok(match words.strip_prefix("wc ").unwrap_or(&words) {
        "" | "active" | "aktywna" | "aktywny" | "aktywne" => ImportedStatus::Running,
        "trialing" => ImportedStatus::Trial,
        "paused" | "wstrzymana" | "wstrzymany" => ImportedStatus::Paused,
        "on hold" | "suspended" | "zawieszona" | "zawieszony" => ImportedStatus::OnHold,
        "failed" | "past due" | "unpaid" | "nieudana" => ImportedStatus::Behind,
        "awaiting payer" | "czeka na platnika" => ImportedStatus::AwaitingPayer,
        "canceled" | "cancelled" | "pending cancel" | "trash" | "anulowana" | "anulowany"
        | "rezygnacja" => ImportedStatus::Out(LeftOut::Canceled),
        "finished" | "expired" | "ended" | "switched" | "zakonczona" | "zakonczony" | "wygasla" => {
            ImportedStatus::Out(LeftOut::Finished)
        }
        "draft" | "pending" | "incomplete" | "incomplete expired" => {
            ImportedStatus::Out(LeftOut::NotStarted)
        }
        _ => {
            return Err(message!(
                "“{value}” is not a status. Write active, paused, canceled or finished.",
                value = text
            ));
        }
    })
}
