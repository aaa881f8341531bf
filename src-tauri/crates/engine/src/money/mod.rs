//! Money that arrives or goes back outside the charging loop.

pub(crate) mod payments;
pub(crate) mod refunds;
