//! The engine through its commands, with SQLite on disk and HTTP to the sandbox.
#![allow(clippy::unwrap_used)]

mod actions;
mod api;
mod background;
mod backlog;
mod backups;
mod blik;
mod cards;
mod continuous;
mod desk;
mod entering;
mod export;
mod fena;
mod hosted;
mod import;
mod ipospays;
mod lateness;
mod listener;
mod listening;
mod lists;
mod mail;
mod mishaps;
mod notifications;
mod outages;
mod payers;
mod prompt;
mod refunds;
mod reports;
mod reservations;
mod restores;
mod retries;
mod sending;
mod simulation;
mod storage;
mod support;
mod upgrades;
