//! iPOSpays' recurring card and ACH payments.

mod amounts;
mod auth;
mod client;
mod mapping;
mod options;
mod plan;
mod wire;

pub use amounts::IposUnit;
pub use client::{IposClient, SetupError};
pub use mapping::{Memory, Method, Report};
pub use options::IposOptions;
pub(crate) use options::{PRODUCTION, TEST};
pub use plan::{
    IposDay, IposEnd, IposFrequency, MAX_AMOUNT_MINOR, MAX_COUNT, Plan, Rhythm, SecCode, Subject,
    check_id, check_reference_id,
};
