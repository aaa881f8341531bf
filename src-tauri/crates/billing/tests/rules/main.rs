//! Dates, money and retry delays. The state changes are tested through the engine.
#![allow(clippy::unwrap_used)]

mod dates;
mod properties;
mod text;
