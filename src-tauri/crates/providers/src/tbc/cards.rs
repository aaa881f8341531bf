//! Saving a card through TBC's payment page, and deleting it.

use async_trait::async_trait;
use chrono::{Datelike, TimeDelta};
use serde::{Deserialize, Serialize};

use super::client::confirmed;
use super::wire::Details;
use super::{TbcClient, mapping};
use crate::json::{Amount, Many, Text};
use crate::{
    CardFacts, CardPage, CardPayment, CardPayments, CardRequest, Cards, Fault, Secret, web_link,
};

/// The longest that the bank advises.
const PAGE_MINUTES: u64 = 12;
/// Longer than any card lasts. The bank then keeps a card until its own expiry.
const SAVE_YEARS: i32 = 15;

/// The one method that is known to save a card.
const CARD_METHOD: u32 = 5;
/// The bank requires a page to return to, and a merchant need not have one.
const DEFAULT_RETURN_URL: &str = "https://tbcbank.ge";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Create<'a> {
    amount: Total,
    returnurl: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    callback_url: Option<&'a str>,
    expiration_minutes: u64,
    methods: [u32; 1],
    save_card: bool,
    /// `MMYY`.
    save_card_to_date: String,
    language: &'static str,
    pre_auth: bool,
    merchant_payment_id: &'a str,
    description: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    extra: Option<&'a str>,
    extra2: &'a str,
}

#[derive(Serialize)]
struct Total {
    currency: &'static str,
    total: Amount,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Created {
    pay_id: Text,
    links: Many<Link>,
    expiration_minutes: Text,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Link {
    uri: Text,
    rel: Text,
}

#[derive(Deserialize)]
struct Callback {
    #[serde(rename = "PaymentId")]
    payment_id: Text,
}

impl TbcClient {
    pub const MAX_DESCRIPTION_CHARS: usize = 30;

    /// The payment that a callback names. Anyone can send one, so it proves nothing.
    pub fn read_callback(body: &[u8]) -> Option<String> {
        let in_form = || url::form_urlencoded::parse(body).find(|(name, _)| name == "PaymentId");
        match serde_json::from_slice::<Callback>(body) {
            Ok(callback) => callback.payment_id.owned(),
            Err(_) => in_form().map(|(_, id)| id.into_owned()),
        }
    }

    /// A payment with its card. `None` if the bank does not know the id.
    pub async fn read_card_payment(&self, id: &str) -> Result<Option<CardPayment>, Fault> {
        let read = |details: &Details| {
            let card = &details.recurring_card;
            let facts = CardFacts::read(card.card_mask.get(), card.expiry_date.get());
            let card = card.rec_id.get().map(|token| (Secret::new(token), facts));
            Some(CardPayment { payment: mapping::payment(details)?.with_id(id)?, card })
        };
        self.read_as(id, read).await
    }
}

#[async_trait]
impl CardPayments for TbcClient {
    async fn read_card_payment(&self, id: &str) -> Result<Option<CardPayment>, Fault> {
        Self::read_card_payment(self, id).await
    }
}

/// The page is in Georgian or English. With no language chosen, the script of what the merchant
/// wrote says which the payer reads.
fn page_language(request: &CardRequest) -> &'static str {
    let georgian = |text: &str| text.chars().any(|it| ('\u{10a0}'..='\u{10ff}').contains(&it));
    let reads_georgian = match &request.payer_language {
        Some(language) => language == "ka",
        None => georgian(&request.payer_name) || georgian(&request.description),
    };
    if reads_georgian { "KA" } else { "EN" }
}

#[async_trait]
impl Cards for TbcClient {
    async fn open_page(&self, request: &CardRequest) -> Result<CardPage, Fault> {
        let money = request.money;
        let body = Create {
            amount: Total { currency: money.currency.as_str(), total: Amount(money.minor) },
            returnurl: request.return_url.as_deref().unwrap_or(DEFAULT_RETURN_URL),
            callback_url: request.notification_url.as_deref(),
            expiration_minutes: PAGE_MINUTES,
            methods: [CARD_METHOD],
            save_card: true,
            save_card_to_date: format!("12{:02}", ((self.clock)().year() + SAVE_YEARS) % 100),
            language: page_language(request),
            pre_auth: false,
            merchant_payment_id: &request.reference,
            description: request.description.chars().take(Self::MAX_DESCRIPTION_CHARS).collect(),
            extra: request.statement_text.as_deref(),
            extra2: &request.reference,
        };
        let reply = self.session.post(&["payments"], &body).await?;
        let created: Created = reply.json()?;
        let approval = created.links.0.iter().find(|link| link.rel.is("approval_url"));
        let link = approval.and_then(|link| web_link(link.uri.get()?));
        let (id, link) = created.pay_id.owned().zip(link).ok_or_else(|| reply.unreadable())?;
        let minutes = created.expiration_minutes.number().filter(|it| (1..=1440).contains(it));
        let lifetime = TimeDelta::minutes(minutes.unwrap_or(PAGE_MINUTES).cast_signed());
        // The reply also has a `recId`, left unread because no card stands behind it yet.
        Ok(CardPage { id, link, lifetime: Some(lifetime) })
    }

    async fn delete(&self, token: &Secret) -> Result<(), Fault> {
        let body = serde_json::Map::new();
        let path = ["payments", token.expose(), "delete"];
        let reply = self.session.post(&path, &body).await?.hiding([token]);
        if reply.status == 404 { Ok(()) } else { confirmed(&reply) }
    }
}
