//! Duebook's billing rules. Nothing here reads a clock or does I/O: callers pass the time in.

mod attempt;
mod card;
mod change;
mod instrument;
mod iteration;
mod line;
mod mandate;
mod message;
mod money;
mod payment;
mod refund;
mod reservation;
mod retry;
mod schedule;
mod snapshot;
mod subscription;
mod time;
mod vocabulary;

pub use attempt::{Attempt, Decline, Finding, Outcome, Transition};
pub use card::{CARD_DECLINE_WINDOW, CardHistory, CardRoom, CardTry, CardWait, CardWaitReason};
pub use change::Change;
pub use instrument::Instrument;
pub use iteration::Iteration;
pub use line::{ChargeLine, LineKind, Period};
pub use mandate::{Frequency, Mandate};
pub use message::Message;
pub use money::{Currency, Money, decimal_amount, parse_amount, parse_decimal};
pub use payment::{Allocation, GivenBack, PaidBy, Payment, PaymentSource, PaymentStatus};
pub use refund::{Refund, RefundKind, RefundStatus, Returned, ReturnedItem, returned_minor};
pub use reservation::{Delivery, Order, PreAuthorise, Reservation, Stage, Standing};
pub use retry::{Delay, DelayUnit, MAX_RETRIES, RetryPolicy};
pub use schedule::{Cadence, Ending, Schedule, Unit};
pub use snapshot::{Execution, ExecutionResult, InitialPayment, Snapshot, Watch};
pub use subscription::{
    Arrears, CancelDebt, Context, Found, LIST_LAG, LedgerSums, RecordedPayment, Step, Subscription,
    Terms, Warning,
};
pub use time::{Time, back_off, due_time, local_time, parse_moment, parse_zone};
pub use vocabulary::*;
