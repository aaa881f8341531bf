//! What waits for a person.

pub(crate) mod health;
pub(crate) mod problems;
