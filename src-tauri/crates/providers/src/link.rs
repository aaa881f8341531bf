//! Which addresses are safe: for credentials to be sent to, and for a payer to open.

use duebook_billing::{Message, message};
use url::{Host, Url};

use crate::Provider;

/// Tpay's limit for the addresses that it is given. No provider states one for its own.
const MAX_LINK_BYTES: usize = 3072;

impl Provider {
    /// Returns the address without a trailing slash, if it is safe to send credentials to.
    pub fn check_base_url(text: &str) -> Result<String, Message> {
        let url = Url::parse(text.trim())
            .map_err(|_| message!("Write the whole address, starting with https://."))?;
        if url.scheme() != "https" && !(url.scheme() == "http" && Self::is_loopback(url.as_str())) {
            return Err(message!("The address must use HTTPS, unless it is on this computer."));
        }
        let signed_in = !url.username().is_empty() || url.password().is_some();
        if signed_in || url.query().is_some() || url.fragment().is_some() {
            return Err(message!(
                "The address must have no user name, password, query or fragment."
            ));
        }
        Ok(url.as_str().trim_end_matches('/').to_owned())
    }

    pub fn is_loopback(base_url: &str) -> bool {
        Url::parse(base_url).is_ok_and(|url| match url.host() {
            Some(Host::Domain(name)) => name == "localhost",
            Some(Host::Ipv4(address)) => address.is_loopback(),
            Some(Host::Ipv6(address)) => address.is_loopback(),
            None => false,
        })
    }
}

/// A link is shown, copied and opened in a browser, so it must be a web page and nothing else.
pub fn web_link(text: &str) -> Option<String> {
    let url = Url::parse(text).ok()?;
    let secure = url.scheme() == "https" || url.scheme() == "http" && Provider::is_loopback(text);
    let plain = text.len() <= MAX_LINK_BYTES && !text.contains(char::is_control);
    (secure && plain).then(|| url.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_web_pages_are_links() {
        assert!(web_link("https://pay.example/p1").is_some());
        assert!(web_link("http://127.0.0.1:8787/p1").is_some());
        for text in [
            "javascript:alert(1)",
            "file:///etc/passwd",
            "ftp://localhost/p1",
            "http://pay.example/",
            "https://pay.example/p\n1",
            &format!("https://pay.example/{}", "p".repeat(MAX_LINK_BYTES)),
            "p1",
        ] {
            assert_eq!(web_link(text), None, "{text}");
        }
    }
}
