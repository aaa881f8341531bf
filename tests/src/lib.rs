//! Support shared by the whole-product tests.

mod paths;

pub use paths::{binary, repository};
