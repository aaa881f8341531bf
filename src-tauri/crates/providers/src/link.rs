//! Addresses that a provider gives for a payer to open.

use url::Url;

use crate::Provider;

/// Tpay's limit for the addresses that it is given. No provider states one for its own.
const MAX_LINK_BYTES: usize = 3072;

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
