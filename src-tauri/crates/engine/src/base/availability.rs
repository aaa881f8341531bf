//! Whether an action is allowed now, and why not, so that the window needs no rules of its own.

use duebook_billing::Message;
use serde::Serialize;
use ts_rs::TS;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Availability {
    pub allowed: bool,
    pub why_not: Option<Message>,
}

impl<T> From<Result<T, Message>> for Availability {
    fn from(result: Result<T, Message>) -> Self {
        Self { allowed: result.is_ok(), why_not: result.err() }
    }
}
