//! Checks and folding for what people enter.

use std::ops::RangeInclusive;

use duebook_billing::{Message, message};

/// Trimmed, or `None` if nothing was entered.
pub(crate) fn given(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

/// Trims `text` and checks its length. Line breaks and tabs are kept; other controls are refused.
pub(crate) fn optional(text: &str, max_chars: usize) -> Result<&str, Message> {
    let text = text.trim();
    if text.len() > max_chars && text.chars().nth(max_chars).is_some() {
        return Err(message!("Use at most {max} characters.", max = max_chars));
    }
    if text.chars().any(|c| c.is_control() && !matches!(c, '\n' | '\r' | '\t')) {
        return Err(message!("Remove the invisible control character."));
    }
    Ok(text)
}

pub(crate) fn required(text: &str, max_chars: usize) -> Result<&str, Message> {
    match optional(text, max_chars)? {
        "" => Err(message!("This is required.")),
        text => Ok(text),
    }
}

/// Required text that scripts and commands use as a key.
pub(crate) fn one_line(text: &str, max_chars: usize) -> Result<&str, Message> {
    let text = required(text, max_chars)?;
    if text.contains(char::is_control) {
        return Err(message!("Keep this on one line."));
    }
    Ok(text)
}

pub(crate) fn email(text: &str) -> Result<&str, Message> {
    let text = one_line(text, 254)?;
    let shaped = text.split_once('@').is_some_and(|(user, domain)| {
        !user.is_empty()
            && domain.contains('.')
            && !domain.split('.').any(str::is_empty)
            && !domain.contains('@')
    });
    if !shaped || text.contains(|c: char| c.is_whitespace() || "<>,;\"()\\".contains(c)) {
        return Err(message!("“{value}” is not an e-mail address.", value = text));
    }
    Ok(text)
}

/// Lower-case ASCII, so that `lukasz` finds `Łukasz`.
pub(crate) fn fold(text: &str) -> String {
    deunicode::deunicode(text).to_ascii_lowercase()
}

pub(crate) fn within(value: u32, range: RangeInclusive<u32>) -> Result<u32, Message> {
    range.contains(&value).then_some(value).ok_or_else(|| out_of(&range))
}

pub(crate) fn whole_number(text: &str, range: RangeInclusive<u32>) -> Result<u32, Message> {
    within(text.trim().parse().map_err(|_| out_of(&range))?, range)
}

fn out_of(range: &RangeInclusive<u32>) -> Message {
    message!("Give a whole number from {min} to {max}.", min = range.start(), max = range.end())
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// For JSON columns and files, and for passing a whole batch of rows as one parameter.
pub(crate) fn json(value: &(impl serde::Serialize + ?Sized)) -> crate::Result<String> {
    serde_json::to_string(value).map_err(crate::Error::damaged)
}
