//! Support shared by the whole-product tests.

mod paths;
mod receiver;
mod served;
mod terminal;
#[cfg(target_os = "linux")]
pub mod window;

pub use paths::{binary, repository};
pub use receiver::Receiver;
pub use served::Served;
pub use terminal::{Ran, Terminal};

/// A client for plain HTTP on loopback, so it takes no proxy and loads no certificates.
pub fn http() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().tls_certs_only([]).build().expect("a client")
}
