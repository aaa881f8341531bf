//! Checking a subscription as it was typed. Fields keep iPOSpays' names, so its refusals find them.

use chrono::NaiveDate;
use duebook_billing::{
    Currency, Ending, Message, Runner, Schedule, Terms, decimal_amount, message, parse_amount,
};
use duebook_providers::ipospays::{MAX_AMOUNT_MINOR, Plan, check_id, check_reference_id};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::IposScheduleInput;
use crate::accounts::Account;
use crate::base::error::Checks;
use crate::base::text;
use crate::subscriptions::entry::Entry;

/// Every field is text as entered; an empty one is not given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
pub struct IposTermsInput {
    pub customer_id: String,
    /// A key from `list_ipospays_methods`.
    pub method: String,
    /// For a bank account: `PPD`, `WEB`, `CCD` or `TEL`. Without one, iPOSpays picks in that order.
    pub sec_code: String,
    /// In dollars, like `49.00`.
    pub amount: String,
    /// What the portal shows: up to 12 letters and digits.
    pub reference_id: String,
    #[serde(flatten)]
    pub schedule: IposScheduleInput,
}

/// What only Duebook keeps.
#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct IposPayer {
    /// The merchant's own, unique in the account.
    pub reference: String,
    pub name: String,
    pub email: String,
    pub description: String,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct NewIposSubscription {
    pub account: String,
    #[serde(flatten)]
    pub payer: IposPayer,
    #[serde(flatten)]
    pub terms: IposTermsInput,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct IposEdit {
    pub subscription: String,
    /// Replaces all the terms.
    #[serde(flatten)]
    pub terms: IposTermsInput,
}

pub(super) fn amount(text: &str) -> Result<i64, Message> {
    match text::required(text, 64).and_then(parse_amount)? {
        minor if minor > MAX_AMOUNT_MINOR => Err(message!(
            "The amount must be at most {max}.",
            max = decimal_amount(MAX_AMOUNT_MINOR)
        )),
        minor => Ok(minor),
    }
}

impl IposTermsInput {
    pub(super) fn check(
        &self,
        account: &Account,
        (tpn, today): (&str, NaiveDate),
        checks: &mut Checks,
    ) -> Option<(Plan, Schedule)> {
        checks.at("customer_id", check_id(&self.customer_id));
        checks.at("method", text::required(&self.method, 64));
        let code = text::given(&self.sec_code).map(str::parse);
        let sec_code = checks.at("sec_code", code.transpose());
        let amount_minor = checks.at("amount", amount(&self.amount));
        let reference_id = checks.at("reference_id", check_reference_id(&self.reference_id));
        let calendar = self.schedule.check(today, account.timezone, checks)?;
        let plan = Plan {
            tpn: tpn.to_owned(),
            amount_minor: amount_minor?,
            frequency: calendar.frequency,
            rhythm: calendar.rhythm,
            ending: calendar.ending,
            sec_code: sec_code?,
            reference_id: reference_id?.to_owned(),
        };
        Some((plan, calendar.schedule))
    }
}

impl IposPayer {
    /// `terms` is `None` if a field of theirs is wrong. The entry has no instrument yet.
    pub(super) fn check(
        &self,
        terms: Option<(i64, Schedule, Ending)>,
        checks: &mut Checks,
    ) -> Option<Entry> {
        let reference = checks.at("reference", text::one_line(&self.reference, 128));
        let name = checks.at("name", text::one_line(&self.name, 255));
        let email = checks.at("email", text::email(&self.email));
        let description = checks.at("description", text::optional(&self.description, 128));
        let (amount_minor, schedule, ending) = terms?;
        // iPOSpays documents no retries.
        let retry_policy = "none".parse().ok()?;
        Some(Entry {
            runner: Runner::Provider,
            reference: reference?.to_owned(),
            name: name?.to_owned(),
            email: email?.to_owned(),
            description: description?.to_owned(),
            currency: Currency::Usd,
            terms: Terms { amount_minor, schedule, ending, retry_policy, keep_billing: true },
            next_charge: None,
            instrument: None,
            card_options: Default::default(),
            unpaid: Vec::new(),
            credit_minor: 0,
        })
    }
}
