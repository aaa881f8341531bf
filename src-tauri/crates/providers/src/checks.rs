//! Limits on text that every provider needs.

use duebook_billing::{Message, message};

/// Card numbers are never handled, so one pasted in place of a token must not be stored.
pub fn refuse_card_number(value: &str) -> Result<(), Message> {
    let digits = value.chars().filter(|it| !it.is_whitespace() && *it != '-');
    let digits: Option<Vec<u32>> = digits.map(|it| it.to_digit(10)).collect();
    if digits.is_some_and(|digits| (13..=19).contains(&digits.len()) && passes_luhn(&digits)) {
        return Err(message!(
            "This looks like a card number. Enter the token that the provider gave for the card."
        ));
    }
    Ok(())
}

fn passes_luhn(digits: &[u32]) -> bool {
    let weighted = digits.iter().rev().enumerate().map(|(place, digit)| digit << (place % 2));
    weighted.map(|value| value / 10 + value % 10).sum::<u32>() % 10 == 0
}

/// The longest start of `text` that fits, ending between characters.
pub fn cut(text: &str, max_bytes: usize) -> &str {
    &text[..text.floor_char_boundary(max_bytes)]
}

pub fn no_ach() -> Message {
    message!("Only iPOSpays charges ACH tokens.")
}
