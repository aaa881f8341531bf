//! Support shared by the whole-product tests.

mod paths;
#[cfg(target_os = "linux")]
pub mod window;

pub use paths::{binary, repository};
