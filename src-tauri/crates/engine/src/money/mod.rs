//! Money outside a subscription's own rules: one-off attempts, refunds, and the list of payments.

pub(crate) mod inquiry;
pub(crate) mod one_off;
pub(crate) mod payments;
pub(crate) mod provider_list;
pub(crate) mod refunds;
