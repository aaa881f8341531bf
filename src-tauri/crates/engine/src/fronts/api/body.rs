//! Reading a request's JSON, with errors that name the field and never quote its value.

use axum::http::StatusCode;
use duebook_billing::{Message, message};
use serde::de::DeserializeOwned;

use super::failure::Failure;
use crate::Error;

/// The deepest request has four levels.
const MAX_DEPTH: usize = 8;

pub(super) fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Failure> {
    let refuse = |why| Failure::new(StatusCode::BAD_REQUEST, why);
    let malformed = |cause: &serde_json::Error| {
        refuse(message!("The body is not JSON: {cause}.", cause = cause))
    };
    if is_too_deep(body) {
        return Err(refuse(message!("The body is nested over {max} deep.", max = MAX_DEPTH)));
    }
    if !body.trim_ascii_start().starts_with(b"{") {
        return Err(refuse(message!("The body must be a JSON object.")));
    }
    let mut reader = serde_json::Deserializer::from_slice(body);
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        if !error.inner().is_data() {
            return malformed(error.inner());
        }
        let (field, why) = explain(&error.path().to_string(), &error.inner().to_string());
        Error::field(&field, why).into()
    })?;
    reader.end().map_err(|error| malformed(&error))?;
    Ok(value)
}

/// Serde tells its errors apart only in words.
fn explain(path: &str, cause: &str) -> (String, Message) {
    let named = |lead: &str| {
        let (name, _) = cause.strip_prefix(lead)?.split_once('`')?;
        Some(if path == "." { name.to_owned() } else { format!("{path}.{name}") })
    };
    if let Some(field) = named("missing field `") {
        return (field, message!("This is required."));
    }
    if let Some(field) = named("duplicate field `") {
        return (field, message!("This is given twice."));
    }
    if cause.starts_with("unknown field") {
        return (path.to_owned(), message!("Duebook does not know this field."));
    }
    let cause = cause.rsplit_once(" at line ").map_or(cause, |(cause, _)| cause);
    let expected = match cause.rsplit_once(", expected ").map_or("", |(_, expected)| expected) {
        "u32" => "a whole number above zero",
        other if other.starts_with("struct ") => "an object",
        "" => "another type",
        other => other,
    };
    (path.to_owned(), message!("Expected {expected}.", expected = expected))
}

/// Counts also inside fields that are otherwise ignored.
fn is_too_deep(body: &[u8]) -> bool {
    let (mut depth, mut in_text, mut bytes) = (0_usize, false, body.iter());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_text = !in_text,
            b'\\' if in_text => _ = bytes.next(),
            b'{' | b'[' if !in_text => depth += 1,
            b'}' | b']' if !in_text => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_DEPTH {
            return true;
        }
    }
    false
}
