//! Subscriptions: entering them, looking at them and acting on them.

mod actions;
mod card_options;
mod create;
mod detail;
mod entry;
mod finding;
mod list;
mod views;

use duebook_billing::message;
use serde::Deserialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

pub use actions::{AmountChange, InstrumentChange, IterationTarget, RetryTarget, Settlement};
pub(crate) use actions::{act, cancel_unless_ended};
pub use card_options::{CardOptions, CardOptionsInput};
pub(crate) use create::{Entered, conflict, enter, start};
pub use detail::{Event, History, SubscriptionActions, SubscriptionDetail, UpcomingDate};
pub(crate) use entry::Entry;
pub use entry::{ScheduleInput, SchedulePreview, SubscriptionInput};
pub(crate) use finding::matching_ids;
pub use finding::{SubscriptionFilter, SubscriptionSort};
pub use list::{Mark, SubscriptionRow};
pub(crate) use views::Instruments;
pub use views::{AttemptView, IterationActions, IterationView, SubscriptionBrief};

use crate::commands::commands;
pub use crate::instruments::InstrumentInput;
use crate::{Engine, Error, ErrorCode, Page, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct Target {
    /// An id or a reference.
    pub subscription: String,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct NewSubscription {
    pub account: String,
    #[serde(flatten)]
    pub input: SubscriptionInput,
}

commands! {
    for Engine;
    /// Returns the id. Entering the same details again returns the same subscription.
    create_subscription(NewSubscription) -> String = create::create;
    /// The first dates that a new subscription would be charged on.
    preview_schedule(SchedulePreview) -> Vec<duebook_billing::Time> = entry::preview;
    list_subscriptions(SubscriptionFilter) -> Page<SubscriptionRow> = list::list;
    show_subscription(Target) -> SubscriptionDetail = detail::show;
    /// Its events, newest first.
    subscription_history(History) -> Page<Event> = detail::history;
    cancel_subscription(Target) -> () = actions::cancel;
    pause_subscription(Target) -> () = actions::pause;
    resume_subscription(Target) -> () = actions::resume;
    /// Skips the next date, which `iteration` must name.
    skip_next_date(IterationTarget) -> () = actions::skip_next;
    change_amount(AmountChange) -> () = actions::change_amount;
    replace_instrument(InstrumentChange) -> () = actions::replace_instrument;
    /// Asks for a manual retry, which the charger sends next.
    retry(RetryTarget) -> () = actions::retry;
    approve_iteration(IterationTarget) -> () = actions::approve;
    skip_iteration(IterationTarget) -> () = actions::skip;
    write_off(IterationTarget) -> () = actions::write_off;
    mark_paid_elsewhere(IterationTarget) -> () = actions::paid_elsewhere;
    /// Takes an iteration that was paid twice out of Needs attention.
    mark_overpayment_handled(IterationTarget) -> () = actions::overpayment_handled;
    /// Settles an unknown attempt as charged or not charged.
    settle_attempt(Settlement) -> () = actions::settle;
}

/// Finds a subscription by its id, or by a reference that only one account has.
pub(crate) async fn find(connection: &mut SqliteConnection, key: &str) -> Result<i64> {
    let found: Vec<(i64, String)> =
        sqlx::query_as("SELECT id, ulid FROM subscriptions WHERE ulid = ?1 OR reference = ?1")
            .bind(key)
            .fetch_all(connection)
            .await?;
    match (found.iter().find(|(_, ulid)| ulid == key), &found[..]) {
        (Some((id, _)), _) | (None, [(id, _)]) => Ok(*id),
        (None, []) => Err(Error::new(
            ErrorCode::NotFound,
            message!("No subscription has the id or reference “{key}”.", key = key),
        )),
        (None, _) => Err(Error::refused(message!(
            "Several accounts have the reference “{key}”. Use one of these ids: {ids}.",
            key = key,
            ids = found.iter().map(|(_, ulid)| ulid.as_str()).collect::<Vec<_>>().join(", "),
        ))),
    }
}
