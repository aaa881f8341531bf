//! Dates, money, retry delays and mirroring. Other state changes are tested through the engine.
#![allow(clippy::unwrap_used)]

mod dates;
mod mirroring;
mod properties;
mod text;
