//! Opening a data folder and keeping it well: backups, health and the log.

pub(crate) mod backups;
pub(crate) mod health;
pub(crate) mod logging;
mod opening;
