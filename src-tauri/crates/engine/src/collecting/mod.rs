//! Getting the money in: the charging loop, mirroring and providers' notifications.

pub(crate) mod charging;
pub(crate) mod mirroring;
pub(crate) mod notifications;
pub(crate) mod resume;
