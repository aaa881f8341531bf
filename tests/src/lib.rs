//! Support shared by the whole-product tests.

mod paths;
mod served;
mod terminal;
#[cfg(target_os = "linux")]
pub mod window;

pub use paths::{binary, repository};
pub use served::{Receiver, Served};
pub use terminal::{Ran, Terminal};
