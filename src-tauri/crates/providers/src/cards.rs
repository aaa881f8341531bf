//! Saving a card through a provider's own page, so that its number never passes through Duebook.

use async_trait::async_trait;
use chrono::{Months, NaiveDate, TimeDelta};
use duebook_billing::Money;

use crate::{Fault, Payment, Secret};

#[derive(Clone, Debug)]
pub struct CardRequest {
    /// ASCII, at most 52 characters.
    pub reference: String,
    /// Taken when the card is saved. Zero saves it without a payment.
    pub money: Money,
    /// Shown on the page.
    pub description: String,
    /// TBC: shown on the merchant's account statement.
    pub statement_text: Option<String>,
    pub payer_name: String,
    pub payer_email: String,
    /// The two-letter code of the language that was chosen for the payer, if one was.
    pub payer_language: Option<String>,
    pub notification_url: Option<String>,
    /// Where the payer's browser goes afterwards.
    pub return_url: Option<String>,
}

#[derive(Clone, Debug)]
pub struct CardPage {
    /// The provider's id for the payment or the tokenization.
    pub id: String,
    pub link: String,
    pub lifetime: Option<TimeDelta>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CardFacts {
    pub last_four: Option<String>,
    /// The last day on which it works.
    pub expires_on: Option<NaiveDate>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenStatus {
    Active,
    Suspended,
    Deleted,
    Unrecognised(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub status: TokenStatus,
    pub card: CardFacts,
}

#[derive(Clone, Debug)]
pub struct CardPayment {
    pub payment: Payment,
    /// Absent unless a card was saved or charged.
    pub card: Option<(Secret, CardFacts)>,
}

#[async_trait]
pub trait Cards: Send + Sync {
    /// Moves no money: a page whose reply is lost has a link that nobody knows.
    async fn open_page(&self, request: &CardRequest) -> Result<CardPage, Fault>;

    /// A card that the provider does not know counts as deleted.
    async fn delete(&self, token: &Secret) -> Result<(), Fault>;
}

/// For a provider that describes a saved card by its token.
#[async_trait]
pub trait CardTokens: Send + Sync {
    /// `None` if the provider does not know the token.
    async fn read_token(&self, token: &Secret) -> Result<Option<Token>, Fault>;
}

/// For a provider that describes a saved card only inside a payment made with it.
#[async_trait]
pub trait CardPayments: Send + Sync {
    /// Takes the id of a [`CardPage`] or of a charge. `None` if the provider does not know it.
    async fn read_card_payment(&self, id: &str) -> Result<Option<CardPayment>, Fault>;
}

impl CardFacts {
    /// Takes a mask of any shape, and an expiry as `MMYY` or an ISO date.
    pub(crate) fn read(mask: Option<&str>, expiry: Option<&str>) -> Self {
        let last_four = mask.map(str::trim).and_then(|mask| mask.get(mask.len().checked_sub(4)?..));
        Self {
            last_four: last_four.filter(|tail| all_digits(tail)).map(str::to_owned),
            expires_on: expiry.and_then(|expiry| end_of_month(expiry.trim())),
        }
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A card works to the end of its month, whichever day a provider writes.
fn end_of_month(text: &str) -> Option<NaiveDate> {
    let month = match text.len() {
        4 if all_digits(text) => format!("20{}-{}", &text[2..], &text[..2]),
        _ => text.get(..7)?.to_owned(),
    };
    let first = NaiveDate::parse_from_str(&format!("{month}-01"), "%Y-%m-%d").ok()?;
    first.checked_add_months(Months::new(1))?.pred_opt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_masks_and_expiries_of_every_known_shape() {
        for (mask, expiry, last_four, last_day) in [
            ("400000******0002", "0228", Some("0002"), Some("2028-02-29")),
            ("4***********1234", "2030-05-01", Some("1234"), Some("2030-05-31")),
            ("1234", "1299", Some("1234"), Some("2099-12-31")),
            ("4000****", "1330", None, None),
            ("żółć1", "ż1ż1ż1ż", None, None),
            ("", "", None, None),
        ] {
            let facts = CardFacts::read(Some(mask), Some(expiry));
            assert_eq!(facts.last_four.as_deref(), last_four);
            assert_eq!(facts.expires_on.map(|day| day.to_string()).as_deref(), last_day);
        }
    }
}
