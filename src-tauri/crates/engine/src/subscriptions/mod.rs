//! Subscriptions: creating them, looking at them and acting on them.

mod actions;
mod arrears;
mod create;
mod detail;
pub(crate) mod entry;
mod finding;
pub(crate) mod hosted;
pub(crate) mod import;
mod list;
pub(crate) mod reservations;
mod sharing;
pub(crate) mod sheet_row;
mod views;

use serde::Deserialize;
use ts_rs::TS;

pub use actions::{AmountChange, InstrumentChange, IterationTarget, RetryTarget, Settlement};
pub(crate) use actions::{act, cancel_unless_ended};
pub(crate) use arrears::arrears_of;
pub use detail::{Event, History, SubscriptionActions, SubscriptionDetail, UpcomingDate};
pub(crate) use finding::matching_ids;
pub use finding::{SubscriptionFilter, SubscriptionSort};
pub use list::{Mark, SubscriptionRow};
pub use sharing::{InstrumentMove, SharedInstrumentChange, SharingSubscription};
pub(crate) use views::Instruments;
pub use views::{AttemptView, IterationActions, IterationView, SubscriptionBrief};

use crate::base::commands::commands;
pub use crate::payers::instruments::InstrumentInput;
pub use crate::store::target::Target;
pub use crate::subscriptions::entry::{
    CardOptions, CardOptionsInput, ScheduleInput, SchedulePreview, SubscriptionInput,
};
use crate::{Engine, Page};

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
    sharing_instrument(Target) -> Vec<SharingSubscription> = sharing::list;
    /// Replaces it on one subscription and then on each of `also`, and says what became of those.
    replace_shared_instrument(SharedInstrumentChange) -> Vec<InstrumentMove> = sharing::replace;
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
