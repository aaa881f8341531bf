//! Subscriptions: creating them, looking at them and acting on them.

mod action;
mod actions;
mod create;
mod debts;
mod detail;
pub(crate) mod entry;
mod finding;
pub(crate) mod hosted;
pub(crate) mod import;
mod list;
mod recording;
pub(crate) mod reservations;
mod sharing;
pub(crate) mod sheet_row;
mod views;

use serde::Deserialize;
use ts_rs::TS;

pub(crate) use crate::store::arrears_of;
pub use action::LedgerOutcome;
pub(crate) use action::act;
pub use actions::{AmountChange, InstrumentChange, IterationTarget, RetryTarget, Settlement};
pub(crate) use debts::cancel_unless_ended;
pub use debts::{Cancellation, Note, OverpaymentDecision, PriceChange, WriteOff, WriteOffUndo};
pub use detail::{Event, History, SubscriptionActions, SubscriptionDetail, UpcomingDate};
pub(crate) use finding::matching_ids;
pub use finding::{SubscriptionFilter, SubscriptionSort};
pub use list::{Mark, SubscriptionRow};
pub(crate) use recording::MAX_NOTE_CHARS;
pub use recording::{PaymentDecision, PaymentEntry, PaymentOutcome, RecordedMethod};
pub use sharing::{InstrumentMove, SharedInstrumentChange, SharingSubscription};
pub(crate) use views::Instruments;
pub use views::{
    AttemptView, IterationActions, IterationPayment, IterationView, SubscriptionBrief,
};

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
    cancel_subscription(Target) -> () = debts::cancel;
    /// Cancels, and forgives or keeps what is owed.
    cancel_with_debt(Cancellation) -> LedgerOutcome = debts::cancel_with_debt;
    pause_subscription(Target) -> () = actions::pause;
    resume_subscription(Target) -> () = actions::resume;
    /// Skips the next date, which `iteration` must name.
    skip_next_date(IterationTarget) -> () = actions::skip_next;
    change_amount(AmountChange) -> () = debts::change_amount;
    /// Changes the price, and on request also that of what is owed.
    change_price(PriceChange) -> LedgerOutcome = debts::change_price;
    replace_instrument(InstrumentChange) -> () = actions::replace_instrument;
    sharing_instrument(Target) -> Vec<SharingSubscription> = sharing::list;
    /// Replaces it on one subscription and then on each of `also`, and says what became of those.
    replace_shared_instrument(SharedInstrumentChange) -> Vec<InstrumentMove> = sharing::replace;
    /// Asks for a manual retry, which the charger sends next.
    retry(RetryTarget) -> () = actions::retry;
    approve_iteration(IterationTarget) -> () = actions::approve;
    skip_iteration(IterationTarget) -> () = actions::skip;
    write_off(IterationTarget) -> () = debts::write_off;
    /// Writes off with a reason.
    write_off_debt(WriteOff) -> LedgerOutcome = debts::write_off_debt;
    /// Makes an iteration that was written off or forgiven owed again. It is not charged by itself.
    undo_write_off(WriteOffUndo) -> LedgerOutcome = debts::undo_write_off;
    /// Records a transfer or cash, in part or in advance.
    record_payment(PaymentEntry) -> PaymentOutcome = recording::record;
    /// What the payment paid is owed again, and is not charged by itself.
    undo_payment(PaymentDecision) -> PaymentOutcome = recording::undo;
    /// What is left of the payment as credit was settled outside Duebook, and pays nothing.
    mark_credit_handled(PaymentDecision) -> PaymentOutcome = recording::handle_credit;
    /// The note of any iteration, which stays on the timeline.
    save_note(Note) -> () = debts::save_note;
    mark_paid_elsewhere(IterationTarget) -> () = debts::paid_elsewhere;
    /// Takes an iteration that was paid twice out of Needs attention.
    mark_overpayment_handled(IterationTarget) -> () = debts::overpayment_handled;
    /// The same, or keeps what was paid too much as credit.
    settle_overpayment(OverpaymentDecision) -> LedgerOutcome = debts::settle_overpayment;
    /// Settles an unknown attempt as charged or not charged.
    settle_attempt(Settlement) -> () = actions::settle;
}
