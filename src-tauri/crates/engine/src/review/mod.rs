//! Looking at the books: Needs attention, reports, listings, exports, the event log and the check.

pub(crate) mod attention;
pub(crate) mod check;
pub(crate) mod event_log;
pub(crate) mod export;
pub(crate) mod listings;
pub(crate) mod reports;
