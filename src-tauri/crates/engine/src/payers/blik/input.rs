//! Checking what the BLIK forms share. Every field is text as entered; an empty one is not given.

use std::net::{IpAddr, Ipv4Addr};

use chrono::NaiveTime;
use chrono_tz::Tz;
use duebook_billing::{
    BlikModel, Mandate, Message, Time, local_time, message, parse_amount, parse_moment,
};
use duebook_providers::Device;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::base::error::Checks;
use crate::base::text::{self, given};
use crate::{Engine, Result};

const LAST_SECOND: NaiveTime = NaiveTime::from_hms_opt(23, 59, 59).expect("it is a time of day");

/// The device on which the payer types the code. An empty field means this one's.
#[derive(Clone, Debug, Default, Serialize, Deserialize, TS)]
#[serde(default)]
pub struct DeviceInput {
    pub ip: String,
    pub user_agent: String,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct MandateInput {
    /// `A`, `M` or `O`. Empty for a one-click alias, which has no terms.
    pub model: String,
    /// Like `1M`. Models A and M.
    pub frequency: String,
    /// Model A.
    pub single_limit: String,
    pub total_limit: String,
    /// The first day on which it may be charged. Models A and O.
    pub starts_on: String,
    /// The last one.
    pub ends_on: String,
    /// Model A: fail at once rather than let the bank wait for the payer. Model O always does.
    pub no_delay: bool,
}

pub(super) async fn this_device(_: &Engine, (): ()) -> Result<DeviceInput> {
    Ok(DeviceInput { ip: own_address().to_string(), user_agent: own_user_agent() })
}

/// Read from the network interfaces. Behind a router it is not the public address, which only
/// another host could tell.
fn own_address() -> IpAddr {
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
    let outward = interfaces.iter().filter(|it| !it.is_loopback() && !it.is_link_local());
    outward.map(|it| it.ip()).min_by_key(IpAddr::is_ipv6).unwrap_or(Ipv4Addr::LOCALHOST.into())
}

fn own_user_agent() -> String {
    format!("Duebook/{} ({})", env!("CARGO_PKG_VERSION"), std::env::consts::OS)
}

impl DeviceInput {
    pub(super) fn check(&self, checks: &mut Checks) -> Option<Device> {
        let ip = given(&self.ip).map_or_else(|| Ok(own_address()), str::parse);
        let ip = checks.at("ip", ip.map_err(|_| message!("Give an IPv4 or IPv6 address.")));
        let agent = given(&self.user_agent).map_or_else(own_user_agent, str::to_owned);
        let agent = checks.at("user_agent", text::one_line(&agent, 2000));
        Some(Device::new(ip?, agent?))
    }
}

pub(super) fn tax_id(text: &str) -> Result<Option<String>, Message> {
    let Some(text) = given(text) else { return Ok(None) };
    if text::one_line(text, 32)?.len() < 3 {
        return Err(message!("A tax id has at least three characters."));
    }
    Ok(Some(text.to_owned()))
}

impl MandateInput {
    /// The inner `None` is for a one-click alias. A new mandate needs all of model A's terms; those
    /// of an old one may be unknown.
    pub(super) fn check(
        &self,
        zone: Tz,
        new_at: Option<Time>,
        checks: &mut Checks,
    ) -> Option<Option<Mandate>> {
        use BlikModel::{A, M, O};
        let model = checks.at("model", given(&self.model).map(str::parse).transpose())?;
        let needed = new_at.is_some() && model == Some(A);
        let mut term = |field, text, models: &[BlikModel]| {
            let allowed = model.is_some_and(|model| models.contains(&model));
            let text = match given(text) {
                None if needed => Err(message!("Model A needs this.")),
                Some(_) if !allowed => Err(message!("This kind of alias has no such term.")),
                text => Ok(text),
            };
            checks.at(field, text).flatten()
        };
        let frequency = term("frequency", &self.frequency, &[A, M]).map(str::parse);
        let single = term("single_limit", &self.single_limit, &[A]).map(parse_amount);
        let total = term("total_limit", &self.total_limit, &[A]).map(parse_amount);
        term("no_delay", if self.no_delay || needed { "yes" } else { "" }, &[A, O]);
        let day =
            |text, time| Ok(local_time(parse_moment(text, zone)?.date().and_time(time), zone));
        let start = term("starts_on", &self.starts_on, &[A, O]).map(|it| day(it, NaiveTime::MIN));
        let end = term("ends_on", &self.ends_on, &[A, M, O]).map(|it| day(it, LAST_SECOND));
        let mandate = Mandate {
            frequency: checks.at("frequency", frequency.transpose()).flatten(),
            single_limit_minor: checks.at("single_limit", single.transpose()).flatten(),
            total_limit_minor: checks.at("total_limit", total.transpose()).flatten(),
            starts_at: checks.at("starts_on", start.transpose()).flatten(),
            expires_at: checks.at("ends_on", end.transpose()).flatten(),
            ..Mandate::new(model.unwrap_or(M))
        };
        check_together(&mandate, new_at, checks);
        Some(model.map(|_| mandate))
    }
}

fn check_together(mandate: &Mandate, new_at: Option<Time>, checks: &mut Checks) {
    let mut refuse = |field, message| checks.at::<()>(field, Err(message));
    let limits = mandate.single_limit_minor.zip(mandate.total_limit_minor);
    if new_at.is_some() && limits.is_some_and(|(single, total)| total < single) {
        refuse("total_limit", message!("The total limit is below the limit of one charge."));
    }
    match mandate.expires_at {
        Some(end) if new_at.is_some_and(|now| end <= now) => {
            refuse("ends_on", message!("This day has passed."));
        }
        Some(end) if mandate.starts_at.is_some_and(|start| end < start) => {
            refuse("ends_on", message!("The last day is before the first."));
        }
        _ => {}
    }
}
