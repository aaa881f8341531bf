//! Following a subscription that was made elsewhere. A person supplies what iPOSpays does not say.

use duebook_billing::{Cadence, Message, Schedule, due_time, message};
use duebook_providers::Remote;
use duebook_providers::ipospays::{Memory, Report, check_id};
use serde::Deserialize;
use serde_json::{Value, json};
use ts_rs::TS;

use super::{Details, IposPayer, IposScheduleInput, client, input};
use crate::base::error::Checks;
use crate::base::text;
use crate::subscriptions::hosted::{self, NewHosted};
use crate::{Engine, Error, Result};

/// Every field is text as entered; an empty one is not given.
#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct IposAdoption {
    pub account: String,
    pub provider_id: String,
    /// Without a reference it is known by its id at iPOSpays.
    #[serde(flatten)]
    pub payer: IposPayer,
    /// In dollars. Needed where the reply could be in cents or dollars.
    pub amount: String,
    /// Needed for one that is charged twice a month or twice a year.
    pub day_1: String,
    pub day_2: String,
    /// Needed for one with a custom interval.
    pub custom_interval_days: String,
}

fn price(report: &Report, stated: Option<i64>) -> Result<i64, Message> {
    match (report.snapshot.amount_minor, stated) {
        (Some(minor), None) => Ok(minor),
        (Some(minor), Some(stated)) if minor == stated => Ok(minor),
        (None, None) => Err(message!(
            "iPOSpays gives its amount as “{amount}”, which could be cents or dollars. Enter the amount that the portal shows.",
            amount = report.raw_amount
        )),
        (_, Some(_)) => Err(message!(
            "This does not agree with iPOSpays, which gives its amount as “{amount}”.",
            amount = report.raw_amount
        )),
    }
}

pub(super) async fn adopt(engine: &Engine, adoption: IposAdoption) -> Result<String> {
    let IposAdoption {
        account,
        provider_id,
        mut payer,
        amount,
        day_1,
        day_2,
        custom_interval_days,
    } = adoption;
    let wrong = |why| Error::field("provider_id", why);
    let account = super::account(engine, &account).await?;
    let id = check_id(&provider_id).map_err(wrong)?;
    let stated = text::given(&amount).map(input::amount).transpose();
    let stated = stated.map_err(|why| Error::field("amount", why))?;

    // The real schedule is not known yet. This first read uses only the zone.
    let (anchor, zone) = (due_time(super::today(engine, &account)), account.timezone);
    let remote = Remote {
        id: id.to_owned(),
        schedule: Schedule { cadence: Cadence::LastDayOfMonth, anchor, zone },
        amounts_minor: stated.into_iter().collect(),
        details: Value::Null,
    };
    let client = client(engine, &account)?;
    let missing =
        || wrong(message!("{provider} has no subscription with this id.", provider = "iPOSpays"));
    let report = client.read(&remote).await?.ok_or_else(missing)?;
    let known = report.frequency.zip(report.snapshot.ending).filter(|_| report.in_dollars);
    let (frequency, ending) = known.ok_or_else(|| {
        wrong(message!("Its currency or schedule is not one that Duebook knows."))
    })?;

    let mut checks = Checks::default();
    let amount_minor = checks.at("amount", price(&report, stated));
    let days = IposScheduleInput { day_1, day_2, custom_interval_days, ..Default::default() };
    // With no payment to come, the last one starts the schedule, and so also ends it.
    let last = report.snapshot.executions.iter().map(|it| it.at).max();
    let next = report.snapshot.next_at.or(last).map(|at| at.with_timezone(&zone).naive_local());
    let schedule = (days.cadence(frequency, &mut checks)).map(|cadence| Schedule {
        cadence,
        anchor: next.unwrap_or(anchor),
        zone,
    });
    if payer.reference.trim().is_empty() {
        id.clone_into(&mut payer.reference);
    }
    let terms = amount_minor.zip(schedule).map(|(minor, schedule)| (minor, schedule, ending));
    let entry = payer.check(terms, &mut checks);
    let entry = checks.finish(entry)?;

    let (minor, schedule) = (entry.terms.amount_minor, entry.terms.schedule);
    let memory = Memory { price_unit: report.unit_of(minor) };
    let Report { tpn, reference_id, .. } = report;
    let details = json!(Details { tpn, reference_id, memory, ..Details::default() });
    let remote =
        Remote { schedule, amounts_minor: vec![minor], details: details.clone(), ..remote };
    let snapshot = client.read(&remote).await?.ok_or_else(missing)?.snapshot;
    hosted::adopt(engine, &account, NewHosted { entry, details }, id, snapshot).await
}
