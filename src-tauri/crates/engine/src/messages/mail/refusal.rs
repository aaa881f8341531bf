//! Whether a server's refusal is about the sender, and so would meet every other message too.
//! Services report a quota or a refused sender at any step, under many codes.

/// Words that blame the sender, whatever the code: Exchange reports its own user's full mailbox
/// with a recipient's code.
const NAMES_SENDER: [&str; 3] = ["sender", "sending", "submission"];
/// Enhanced codes (RFC 3463), less their class: a bad address, a full mailbox, too large a message.
const MESSAGE_CODES: [&str; 9] = ["1.1", "1.2", "1.3", "1.6", "1.10", "2.1", "2.2", "2.3", "3.4"];
const MESSAGE_WORDS: [&str; 3] = ["mailbox", "inbox", "size"];
/// The server is closing, or wants a login.
const SENDER_REPLIES: [u16; 7] = [421, 432, 454, 530, 534, 535, 538];
/// A bad sender, Exchange's daily limit, congestion, and too many recipients though there is one.
const SENDER_CODES: [&str; 5] = ["1.7", "1.8", "1.90", "4.5", "5.3"];
const SENDER_WORDS: [&str; 11] = [
    "quota",
    "limit",
    "too many",
    "throttl",
    "relay",
    "authenticat",
    "not verified",
    "from address",
    "send as",
    "suspended",
    "nadawc",
];

pub(super) fn is_about_sender(reply_code: u16, text: &str) -> bool {
    let text = text.to_lowercase();
    // An address that the server repeats may hold any word.
    let words: Vec<&str> = text.split_whitespace().filter(|it| !it.contains('@')).collect();
    let (code, text) = (words.iter().find_map(|it| enhanced_code(it)), words.join(" "));
    let says = |phrases: &[&str]| phrases.iter().any(|it| text.contains(it));
    match code {
        _ if SENDER_REPLIES.contains(&reply_code) || says(&NAMES_SENDER) => true,
        Some(code) if MESSAGE_CODES.contains(&code) => false,
        Some(code) if SENDER_CODES.contains(&code) || is_about_permission(code) => true,
        _ => says(&SENDER_WORDS) && !says(&MESSAGE_WORDS),
    }
}

/// `7.1` for `5.7.1`.
fn enhanced_code(word: &str) -> Option<&str> {
    let code = word.strip_prefix("4.").or_else(|| word.strip_prefix("5."))?;
    let (subject, detail) = code.split_once('.')?;
    (subject.parse::<u16>().is_ok() && detail.parse::<u16>().is_ok()).then_some(code)
}

/// `7.0` and `7.1` also serve for spam and for a blocked recipient, so their words must decide.
fn is_about_permission(code: &str) -> bool {
    code.starts_with("7.") && !["7.0", "7.1"].contains(&code)
}
