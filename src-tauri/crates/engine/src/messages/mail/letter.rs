//! One message as it goes over the wire: plain text only, so nothing in it can be markup.

use duebook_billing::{Message, Time, message};
use lettre::Address;
use lettre::message::header::{ContentType, HeaderName, HeaderValue};
use lettre::message::{Mailbox, SinglePart};
use serde::Serialize;
use ts_rs::TS;

use super::MailSettings;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct MailPreview {
    pub subject: String,
    pub body: String,
}

pub(super) struct Letter {
    pub id: String,
    pub name: String,
    pub address: String,
    pub text: MailPreview,
    pub at: Time,
}

pub(super) fn address(text: &str) -> Result<Address, Message> {
    text.parse().map_err(|_| message!("“{value}” is not an e-mail address.", value = text))
}

pub(super) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn mailbox(name: &str, email: &Address) -> Mailbox {
    Mailbox::new(Some(one_line(name)).filter(|name| !name.is_empty()), email.clone())
}

impl Letter {
    /// The sender, the recipient, and the message's bytes.
    pub fn encode(&self, settings: &MailSettings) -> Result<(Address, Address, Vec<u8>), Message> {
        let (from, to) = (address(&settings.from_address)?, address(&self.address)?);
        let unwritable = |cause: lettre::error::Error| {
            message!("The message cannot be written: {cause}.", cause = cause)
        };
        let envelope = lettre::address::Envelope::new(Some(from.clone()), vec![to.clone()]);
        let text = SinglePart::builder().header(ContentType::TEXT_PLAIN);
        let mut message = lettre::Message::builder()
            .envelope(envelope.map_err(unwritable)?)
            .from(mailbox(&settings.from_name, &from))
            .to(mailbox(&self.name, &to))
            .subject(&self.text.subject)
            .date(self.at.into())
            .message_id(Some(format!("<{}@{}>", self.id, from.domain())))
            .singlepart(text.body(self.text.body.clone()))
            .map_err(unwritable)?;
        // Keeps out-of-office replies from coming back (RFC 3834).
        let automatic = HeaderName::new_from_ascii_str("Auto-Submitted");
        message.headers_mut().insert_raw(HeaderValue::new(automatic, "auto-generated".to_owned()));
        Ok((from, to, message.formatted()))
    }
}
