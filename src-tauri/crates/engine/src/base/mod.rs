//! What every floor uses: errors, the clock, text, files, pages and the declaring of commands.

pub(crate) mod availability;
pub(crate) mod cell;
pub(crate) mod clock;
pub(crate) mod commands;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod formulas;
pub(crate) mod page;
pub(crate) mod text;
#[cfg(test)]
pub(crate) mod typescript;
