//! iPOSpays' recurring card and ACH payments.

mod amounts;
mod auth;
mod client;
mod mapping;
mod options;
mod plan;
mod profile;
mod wire;

pub use amounts::IposUnit;
pub use client::{IposClient, SetupError};
pub use mapping::{Memory, Method, Report};
pub use options::IposOptions;
pub use plan::{
    IposDay, IposEnd, IposFrequency, MAX_AMOUNT_MINOR, MAX_COUNT, Plan, Rhythm, SecCode, Subject,
    check_id, check_reference_id,
};
pub(crate) use profile::PROFILE;
