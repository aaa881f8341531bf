//! What a subscription's page shows besides its timeline, and what its edit form starts from.

use chrono::{Datelike, NaiveDate};
use duebook_billing::{Cadence, Ending, Subscription, Unit, decimal_amount};
use duebook_providers::ipospays::{IposEnd, IposFrequency, SecCode};
use serde::Serialize;
use ts_rs::TS;

use super::driver::can_edit;
use super::schedule::next_day;
use super::{Details, IposScheduleInput, IposTermsInput};
use crate::base::availability::Availability;
use crate::store::target::Target;
use crate::{Engine, Result};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct IposView {
    pub tpn: String,
    /// The one that was asked for, or else the one that iPOSpays picks.
    pub sec_code: Option<SecCode>,
    pub edit: Availability,
    /// As they stand, starting on the next payment after today.
    pub terms: IposTermsInput,
}

fn schedule(state: &Subscription, today: NaiveDate) -> IposScheduleInput {
    let schedule = state.terms.schedule;
    let day_of = |at: duebook_billing::Time| at.with_timezone(&schedule.zone).date_naive();
    let expected = state.upcoming().map(|(_, at)| day_of(at)).find(|day| *day > today);
    let next = expected.or_else(|| next_day(schedule, today));
    let text = |day: Option<NaiveDate>| day.map(|it| it.to_string()).unwrap_or_default();
    let (end, end_value) = match state.terms.ending {
        Ending::Never => (IposEnd::Never, String::new()),
        Ending::After { count } => (IposEnd::Count, count.to_string()),
        Ending::OnDate { date } => (IposEnd::Date, date.to_string()),
    };
    let frequency = IposFrequency::of(schedule.cadence);
    let mut input = IposScheduleInput {
        recurring_frequency: frequency.map(|it| it.to_string()).unwrap_or_default(),
        start_date: text(next),
        end_criteria: end.to_string(),
        end_value,
        ..Default::default()
    };
    match schedule.cadence {
        Cadence::TwiceMonthly { first, second } => {
            (input.day_1, input.day_2) = (first.to_string(), second.to_string());
        }
        Cadence::TwiceYearly { first, second } => {
            let from = next.unwrap_or(today);
            [input.day_1, input.day_2] = [first, second].map(|it| {
                let mut dates = (from.year()..from.year() + 9)
                    .filter_map(|year| NaiveDate::from_ymd_opt(year, it.month, it.day));
                text(dates.find(|date| *date >= from))
            });
        }
        Cadence::Every { count, unit: Unit::Day } => input.custom_interval_days = count.to_string(),
        Cadence::Every { .. } | Cadence::LastDayOfMonth => {}
    }
    input
}

pub(super) async fn show(engine: &Engine, input: Target) -> Result<IposView> {
    let it = super::subscription(engine, &input.subscription).await?;
    let Details { customer_id, method, tpn, reference_id, plan, default_sec_code, .. } =
        it.details()?;
    let (state, asked) = (&it.record.state, plan.and_then(|plan| plan.sec_code));
    Ok(IposView {
        tpn,
        sec_code: asked.or(default_sec_code),
        edit: can_edit(&it).into(),
        terms: IposTermsInput {
            customer_id,
            method,
            sec_code: asked.map(|code| code.to_string()).unwrap_or_default(),
            amount: decimal_amount(state.terms.amount_minor),
            reference_id,
            schedule: schedule(state, super::today(engine, &it.account)),
        },
    })
}
