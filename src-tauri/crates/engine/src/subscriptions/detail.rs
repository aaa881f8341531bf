//! One subscription's page: its terms, timeline and history.

use duebook_billing::{
    Arrears, Cadence, CancelDebt, Change, Ending, Message, RetryPolicy, Runner, Time,
};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::SqliteRow;
use sqlx::{QueryBuilder, Row};
use ts_rs::TS;

use super::{CardOptions, Instruments, IterationView, SubscriptionBrief, Target};
use crate::base::availability::Availability;
use crate::base::page::{self, Cursor};
use crate::payers::instruments::InstrumentView;
use crate::store::{self, Columns, Record, Scope, target};
use crate::subscriptions::hosted::{self, Action, HostedView};
use crate::waiting::kind::SubscriptionProblemKind;
use crate::waiting::problems::{self, SubscriptionProblem};
use crate::{Engine, Page, Result};

const UPCOMING_DATES: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct SubscriptionActions {
    pub cancel: Availability,
    pub pause: Availability,
    pub resume: Availability,
    pub skip_next: Availability,
    pub change_amount: Availability,
    pub replace_instrument: Availability,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct UpcomingDate {
    pub number: u32,
    pub due_at: Time,
    pub amount_minor: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct SubscriptionDetail {
    #[serde(flatten)]
    pub brief: SubscriptionBrief,
    pub payer: i64,
    /// For one that the provider runs.
    pub hosted: Option<HostedView>,
    pub amount_minor: i64,
    pub cadence: Cadence,
    /// The zone that its schedule keeps its hour in.
    pub schedule_timezone: String,
    pub ending: Ending,
    pub retry_policy: RetryPolicy,
    pub keep_billing: bool,
    /// `None` where the provider has none.
    pub card_options: Option<CardOptions>,
    pub instrument: Option<InstrumentView>,
    pub next_charge_at: Option<Time>,
    #[serde(flatten)]
    pub arrears: Arrears,
    /// What a cancel would find owed.
    pub cancel_debt: CancelDebt,
    /// It has failed, and the debt that failed it is settled.
    pub resumable: bool,
    /// Why the provider refuses it, and when it will be tried again.
    pub problem: Option<Message>,
    pub backoff_until: Option<Time>,
    /// Why a charge to come will not be made as things stand.
    pub warning: Option<Message>,
    /// What Needs attention lists for it besides those two.
    pub other_problems: Vec<SubscriptionProblem>,
    pub actions: SubscriptionActions,
    /// Soonest first.
    pub upcoming: Vec<UpcomingDate>,
    /// Newest first.
    pub iterations: Vec<IterationView>,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct History {
    pub subscription: String,
    #[ts(optional)]
    pub cursor: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[ts(rename = "HistoryEvent")]
pub struct Event {
    pub id: i64,
    pub at: Time,
    /// `None` when Duebook acted by itself.
    pub operator: Option<String>,
    pub change: Change,
}

impl SubscriptionDetail {
    /// Its warning and its other problems, in words.
    pub fn warnings(&self) -> impl Iterator<Item = &Message> {
        self.warning.iter().chain(self.other_problems.iter().map(|it| &it.problem))
    }
}

impl SubscriptionActions {
    fn of(record: &Record) -> Self {
        let state = &record.state;
        let offered = |action| hosted::offers(record, action).into();
        match state.runner {
            Runner::Local => Self {
                cancel: state.can_change().into(),
                pause: state.can_pause().into(),
                resume: state.can_resume().into(),
                skip_next: state.can_skip_next().into(),
                change_amount: state.can_change().into(),
                replace_instrument: state.can_replace_instrument().into(),
            },
            Runner::Provider => Self {
                cancel: offered(Action::Cancel),
                pause: offered(Action::Pause),
                resume: offered(Action::Resume),
                skip_next: offered(Action::SkipNext),
                change_amount: offered(Action::ChangeAmount),
                replace_instrument: offered(Action::ReplaceInstrument),
            },
        }
    }
}

impl Event {
    pub(crate) fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("id")?,
            at: row.time("at")?,
            operator: row.try_get("operator")?,
            change: row.json("change")?,
        })
    }
}

pub(super) async fn show(engine: &Engine, input: Target) -> Result<SubscriptionDetail> {
    let (mut read, now) = (engine.read().await?, engine.now());
    let id = target::find(&mut read, &input.subscription).await?;
    let mut record = store::load_one(&mut read, id, Scope::All, now).await?;
    // An action would first catch up in the same way, so the page and the action agree.
    record.advance(now);
    let instruments = Instruments::of(&mut read, std::slice::from_ref(&record)).await?;
    let (state, context) = (&record.state, record.context(now));
    let amount_minor = state.terms.amount_minor;
    let mut other_problems = problems::of(&mut read, &[id], now).await?;
    other_problems.retain(|it| {
        !matches!(
            it.kind,
            SubscriptionProblemKind::Stopped
                | SubscriptionProblemKind::Unusable
                | SubscriptionProblemKind::Foreseen
        )
    });
    Ok(SubscriptionDetail {
        brief: SubscriptionBrief::new(&record),
        payer: record.payer_id,
        hosted: hosted::view(&mut read, id).await?,
        amount_minor,
        cadence: state.terms.schedule.cadence,
        schedule_timezone: state.terms.schedule.zone.to_string(),
        ending: state.terms.ending,
        retry_policy: state.terms.retry_policy.clone(),
        keep_billing: state.terms.keep_billing,
        card_options: CardOptions::of(&record),
        instrument: instruments.get(state.instrument_id),
        next_charge_at: state.next_charge_at(),
        arrears: state.arrears(now),
        cancel_debt: state.cancel_debt(now),
        resumable: state.waits_to_be_resumed(),
        problem: state.problem.clone(),
        backoff_until: state.backoff_until,
        warning: record.warning(now).map(|warning| warning.message),
        other_problems,
        actions: SubscriptionActions::of(&record),
        upcoming: (state.upcoming().take(UPCOMING_DATES))
            .map(|(number, due_at)| UpcomingDate { number, due_at, amount_minor })
            .collect(),
        iterations: (state.iterations.iter().rev())
            .map(|iteration| IterationView::new(&record, iteration, &instruments, &context))
            .collect(),
    })
}

pub(super) async fn history(engine: &Engine, input: History) -> Result<Page<Event>> {
    let (mut read, cursor) = (engine.read().await?, Cursor::parse(input.cursor.as_deref())?);
    let id = target::find(&mut read, &input.subscription).await?;
    let select = |columns: &str| {
        let mut query = QueryBuilder::new(columns);
        query.push(" FROM events WHERE subscription_id = ").push_bind(id);
        query
    };
    let count = cursor.counted(&mut read, select("SELECT count(*)")).await?;
    let mut query = select("SELECT *");
    page::push_newest(&mut query, "id", cursor.after);
    page::newest(query.build().fetch_all(&mut *read).await?, count, Event::from_row)
}
