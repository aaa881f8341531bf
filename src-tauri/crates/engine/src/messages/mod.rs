//! What Duebook tells payers and shops.

pub(crate) mod callbacks;
pub(crate) mod mail;
