//! Support shared by the whole-product tests.

mod paths;
mod terminal;
#[cfg(target_os = "linux")]
pub mod window;

pub use paths::{binary, repository};
pub use terminal::{Ran, Terminal};
