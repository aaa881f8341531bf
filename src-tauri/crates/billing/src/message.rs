//! Text for people that the window can translate.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Longer values are cut, so that a hostile cell or reply cannot flood a screen.
const MAX_VALUE_CHARS: usize = 300;

/// An English template with `{name}` gaps, and their values. The template is the translation key.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Message {
    pub template: String,
    pub values: BTreeMap<String, String>,
}

/// Builds a [`Message`]: `message!("At most {max} retries.", max = 30)`.
#[macro_export]
macro_rules! message {
    ($template:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::Message::new($template, [$((stringify!($name), $value.to_string())),*])
    };
}

impl Message {
    pub fn new<const N: usize>(template: &str, values: [(&str, String); N]) -> Self {
        let values = values.into_iter().map(|(name, value)| (name.to_owned(), shorten(value)));
        Self { template: template.to_owned(), values: values.collect() }
    }
}

fn shorten(mut value: String) -> String {
    if let Some((end, _)) = value.char_indices().nth(MAX_VALUE_CHARS) {
        value.truncate(end);
        value.push('…');
    }
    value
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One walk over the template, so braces inside a value stay text.
        for piece in self.template.split_inclusive('}') {
            let gap = piece.strip_suffix('}').and_then(|open| open.rsplit_once('{'));
            match gap.and_then(|(text, name)| Some((text, self.values.get(name)?))) {
                Some((text, value)) => write!(f, "{text}{value}")?,
                None => f.write_str(piece)?,
            }
        }
        Ok(())
    }
}

impl std::error::Error for Message {}
