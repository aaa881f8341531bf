//! Dates, money, the ledger, retry delays and mirroring. Other state changes are tested through the engine.
#![allow(clippy::unwrap_used)]

mod dates;
mod ledger;
mod mirroring;
mod properties;
mod text;
