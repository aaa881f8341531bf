//! What waits for a person. `kind` names it and `query` finds it; every count, list and alert
//! reads those two.

pub(crate) mod health;
pub(crate) mod kind;
pub(crate) mod problems;
pub(crate) mod query;
mod sources;
