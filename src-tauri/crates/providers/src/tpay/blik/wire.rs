//! The requests and replies of BLIK payments and aliases.

use chrono_tz::Europe::Warsaw;
use duebook_billing::{BlikModel, Mandate, Time};
use serde::{Deserialize, Serialize};

use crate::checks::cut;
use crate::json::{Amount, Many, Text};
use crate::tpay::limits::{MAX_DESCRIPTION_BYTES, MAX_NAME_BYTES};
use crate::tpay::mapping::BLIK_GROUP;
use crate::{AliasKind, BlikCode, BlikOrder, BlikWay, Invitation};

const MAX_ALIAS_DESCRIPTION_BYTES: usize = 105;
const TAX_ID_CHARS: std::ops::RangeInclusive<usize> = 3..=255;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Order<'a> {
    amount: Amount,
    currency: &'static str,
    description: &'a str,
    hidden_description: &'a str,
    payer: Payer<'a>,
    pay: Pay<'a>,
}

#[derive(Serialize)]
pub struct Registration<'a> {
    description: &'a str,
    lang: &'static str,
    pay: Pay<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Payer<'a> {
    email: &'a str,
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    tax_id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ip: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    user_agent: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Pay<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    group_id: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blik_payment_data: Option<Data<'a>>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    blik_token: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    refuse_no_pay_id: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    aliases: Option<Alias<'a>>,
}

#[derive(Default, Serialize)]
struct Alias<'a> {
    value: &'a str,
    r#type: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    autopayment: Option<Autopayment>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Autopayment {
    model: BlikModel,
    #[serde(skip_serializing_if = "Option::is_none")]
    frequency: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    single_limit_amount: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    total_limit_amount: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    currency: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    init_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expiration_date: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Created {
    pub transaction_payment_url: Text,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct AliasList {
    /// Required: a reply without it must not pass for a lost alias.
    pub is_active: bool,
    #[serde(default)]
    pub aliases: Many<Listed>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Listed {
    pub alias_type: Text,
    pub is_active: Option<bool>,
    pub expires_at: Text,
    pub label: Text,
    pub events: Many<Event>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Event {
    pub r#type: Text,
}

pub fn order(order: &BlikOrder) -> Order<'_> {
    let (device, data) = match &order.way {
        BlikWay::Link => (None, None),
        BlikWay::Code { code, device, invitation } => {
            // Without this flag, a bank that has no mandates takes the payment and registers no
            // alias.
            let refuse_no_pay_id = invitation.as_ref().and_then(|it| it.mandate).map(|_| true);
            (Some(device), Some(Data { refuse_no_pay_id, ..coded(code, invitation.as_ref()) }))
        }
        BlikWay::OneClick { alias, key, device } => {
            let (value, r#type) = (alias.expose(), AliasKind::Uid.as_str());
            let aliases = Some(Alias { value, r#type, key: key.as_deref(), ..Alias::default() });
            (Some(device), Some(Data { aliases, ..Data::default() }))
        }
    };
    Order {
        amount: Amount(order.amount_minor),
        currency: "PLN",
        description: cut(&order.description, MAX_DESCRIPTION_BYTES),
        hidden_description: &order.reference,
        payer: Payer {
            email: order.payer_email.trim(),
            name: cut(order.payer_name.trim(), MAX_NAME_BYTES),
            tax_id: order.tax_id.as_deref().filter(|it| TAX_ID_CHARS.contains(&it.chars().count())),
            ip: device.map(|it| it.ip.as_str()),
            user_agent: device.map(|it| it.user_agent.as_str()).filter(|it| !it.is_empty()),
        },
        pay: Pay { group_id: Some(BLIK_GROUP), blik_payment_data: data },
    }
}

pub fn registration<'a>(code: &'a BlikCode, invitation: &'a Invitation) -> Registration<'a> {
    Registration {
        description: cut(&invitation.label, MAX_ALIAS_DESCRIPTION_BYTES),
        lang: "pl",
        pay: Pay { group_id: None, blik_payment_data: Some(coded(code, Some(invitation))) },
    }
}

fn coded<'a>(code: &'a BlikCode, invitation: Option<&'a Invitation>) -> Data<'a> {
    let aliases = invitation.map(|it| Alias {
        value: it.value.expose(),
        r#type: it.mandate.map_or(AliasKind::Uid, |_| AliasKind::Payid).as_str(),
        key: None,
        label: Some(&it.label),
        autopayment: it.mandate.map(autopayment),
    });
    Data { blik_token: Some(code.0.expose()), refuse_no_pay_id: None, aliases }
}

fn autopayment(mandate: Mandate) -> Autopayment {
    let local = |at: Time| at.with_timezone(&Warsaw).format("%Y-%m-%d %H:%M:%S").to_string();
    Autopayment {
        model: mandate.model,
        frequency: mandate.frequency.map(|it| it.to_string()),
        single_limit_amount: mandate.single_limit_minor.map(Amount),
        total_limit_amount: mandate.total_limit_minor.map(Amount),
        currency: (mandate.model == BlikModel::A).then_some("PLN"),
        init_date: mandate.starts_at.map(local),
        expiration_date: mandate.expires_at.map(local),
    }
}
