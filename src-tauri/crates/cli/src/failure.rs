//! Why a command exits with status 1.

use std::fmt::Display;

use duebook_engine::{Error, FieldError};

pub type Outcome<T = ()> = Result<T, Failure>;

pub struct Failure {
    /// One line for each field, row or account at fault.
    pub details: Vec<String>,
    pub summary: String,
}

impl Failure {
    pub fn new(summary: impl Display) -> Self {
        Self { details: Vec::new(), summary: summary.to_string() }
    }

    pub fn with_details(self, details: impl IntoIterator<Item = String>) -> Self {
        Self { details: details.into_iter().collect(), ..self }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let detail = |FieldError { field, row, message }| match row {
            Some(row) => format!("row {row}, column {field}: {message}"),
            None => format!("{field}: {message}"),
        };
        Self::new(error.message).with_details(error.fields.into_iter().map(detail))
    }
}
