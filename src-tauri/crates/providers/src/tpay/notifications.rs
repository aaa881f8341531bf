//! Reading Tpay's notifications. Only what names a thing to read again is taken from one, and the
//! card token, which no other call gives.

use std::collections::HashMap;

use async_trait::async_trait;
use duebook_billing::{Time, parse_decimal};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::TpayClient;
use crate::json::{Many, Text, or_default};
use crate::{
    Environment, Notification, Notifications, NotifiedStatus, Secret, Subject, Unverified,
};

/// The fields of every kind, as JSON has them.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Fields {
    id: Text,
    tr_id: Text,
    tr_crc: Text,
    tr_status: Text,
    tr_paid: Text,
    card_token: Text,
    event: Text,
    msg_value: Many<Alias>,
    r#type: Text,
    #[serde(deserialize_with = "or_default")]
    data: Data,
    #[serde(rename = "recurringId")]
    recurring_id: Text,
}

#[derive(Deserialize)]
struct Alias {
    value: Text,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Data {
    tokenization_id: Text,
    token: Text,
}

impl Notification {
    /// Takes a form or JSON, whichever the body is: sources disagree on which kind comes as which.
    pub fn read(body: &[u8]) -> Self {
        let json = serde_json::from_slice::<HashMap<String, IgnoredAny>>(body).is_ok();
        let fields = if json { serde_json::from_slice(body).ok() } else { from_form(body) };
        let fields: Fields = fields.unwrap_or_default();
        let subject = subject(&fields).unwrap_or(Subject::Other { json });
        let named = fields.tr_id.get().or(fields.event.get()).is_some();
        Self { merchant_id: named.then(|| fields.id.code().unwrap_or_default()), subject }
    }

    /// The content type and body of the only reply that ends Tpay's resending.
    pub fn acknowledgement(&self) -> (&'static str, &'static str) {
        match self.subject {
            Subject::Transaction { .. }
            | Subject::Test
            | Subject::Aliases(_)
            | Subject::Other { json: false } => ("text/plain", "TRUE"),
            Subject::Tokenization { .. }
            | Subject::TokenUpdate(_)
            | Subject::Recurring { .. }
            | Subject::Other { json: true } => ("application/json", r#"{"result":true}"#),
        }
    }
}

#[async_trait]
impl Notifications for TpayClient {
    async fn open(
        &self,
        environment: Environment,
        signature: Option<&str>,
        body: &[u8],
        now: Time,
    ) -> Result<Notification, Unverified> {
        self.verify_notification(environment, signature, body, now).await?;
        Ok(Notification::read(body))
    }

    fn acknowledgement(&self, notification: &Notification) -> (&'static str, &'static str) {
        notification.acknowledgement()
    }
}

/// An alias comes as `msg_value[value]`, `msg_value[0][value]`, or JSON inside `msg_value`.
fn from_form(body: &[u8]) -> Option<Fields> {
    let (mut flat, mut aliases) = (serde_json::Map::new(), Vec::new());
    for (name, value) in url::form_urlencoded::parse(body) {
        if name == "msg_value" {
            aliases.extend(serde_json::from_str(&value).map_or(Vec::new(), |it: Many<_>| it.0));
        } else if name.starts_with("msg_value[") && name.ends_with("[value]") {
            aliases.push(serde_json::json!({ "value": value }));
        } else {
            flat.insert(name.into_owned(), value.into());
        }
    }
    flat.insert("msg_value".to_owned(), aliases.into());
    serde_json::from_str(&serde_json::to_string(&flat).ok()?).ok()
}

fn subject(fields: &Fields) -> Option<Subject> {
    if let Some(title) = fields.tr_id.code() {
        return Some(if is_test_title(&title) { Subject::Test } else { transaction(fields) });
    }
    if fields.event.get().is_some() {
        let values = fields.msg_value.0.iter().filter_map(|alias| alias.value.get());
        return Some(Subject::Aliases(values.map(Secret::new).collect()));
    }
    if let Some(id) = fields.recurring_id.code() {
        return Some(Subject::Recurring { id });
    }
    let data = &fields.data;
    let token = Secret::new(data.token.get()?);
    if fields.r#type.is("token_update") {
        return Some(Subject::TokenUpdate(token));
    }
    Some(Subject::Tokenization { id: data.tokenization_id.code()?, token })
}

fn transaction(fields: &Fields) -> Subject {
    let status = match &fields.tr_status {
        status if status.is("true") || status.is("paid") => NotifiedStatus::Paid,
        status if status.is("chargeback") => NotifiedStatus::Chargeback,
        _ => NotifiedStatus::Other,
    };
    Subject::Transaction {
        reference: fields.tr_crc.owned().unwrap_or_default(),
        status,
        paid_minor: fields.tr_paid.get().and_then(|text| parse_decimal(text).ok()),
        card: fields.card_token.get().map(Secret::new),
    }
}

/// Like `TR-1AB-TST123X`.
fn is_test_title(title: &str) -> bool {
    let number = title.strip_prefix("TR-").and_then(|rest| rest.split_once("-TST"));
    let number = number.and_then(|(_, end)| end.strip_suffix('X'));
    number.is_some_and(|it| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn subject_of(body: &str) -> Subject {
        Notification::read(body.as_bytes()).subject
    }

    #[test]
    fn an_alias_is_read_from_a_form_or_json_as_an_object_or_an_array() {
        for body in [
            "id=1&event=ALIAS_REGISTER&msg_value%5Bvalue%5D=m+1&msg_value%5Btype%5D=PAYID",
            "id=1&event=ALIAS_UPDATE&msg_value[0][value]=m%201&msg_value[0][type]=UID",
            r#"id=1&event=ALIAS_EXPIRED&msg_value={"value":"m 1"}"#,
            r#"{"id":"1","event":"ALIAS_UNREGISTER","msg_value":{"value":"m 1","type":"PAYID"}}"#,
            r#"{"id":1,"event":"ALIAS_REGISTER","msg_value":[{"value":"m 1","type":"UID"}]}"#,
        ] {
            let read = Notification::read(body.as_bytes());
            assert_eq!(read.subject, Subject::Aliases(vec![Secret::new("m 1")]), "{body}");
            assert_eq!(
                (read.merchant_id.as_deref(), read.acknowledgement().1),
                (Some("1"), "TRUE")
            );
        }
    }

    #[test]
    fn a_status_is_read_in_any_case_and_an_unknown_one_is_not_paid() {
        use NotifiedStatus::{Chargeback, Other, Paid};
        for (word, expected) in [
            ("TRUE", Paid),
            ("true", Paid),
            ("PAID", Paid),
            ("chargeback", Chargeback),
            ("FALSE", Other),
        ] {
            let read = subject_of(&format!("id=1&tr_id=TR-1&tr_paid=8.20&tr_status={word}"));
            let Subject::Transaction { status, paid_minor, .. } = read else { panic!("{read:?}") };
            assert_eq!((status, paid_minor), (expected, Some(820)));
        }
    }

    #[test]
    fn only_a_test_title_is_a_test() {
        assert_eq!(subject_of("id=1&tr_id=TR-4G8-TST0042X"), Subject::Test);
        assert_ne!(subject_of("id=1&tr_id=TR-4G8-TSTA2X"), Subject::Test);
    }

    #[test]
    fn anything_else_is_no_use_and_no_panic() {
        let deep = format!(r#"{{"data":{}{}}}"#, "[".repeat(5_000), "]".repeat(5_000));
        for body in ["", "[1]", "%ff=%", r#"{"type":"tokenization","data":null}"#, &deep] {
            assert!(matches!(subject_of(body), Subject::Other { .. }), "{body}");
        }
    }
}
