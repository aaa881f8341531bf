//! The one error that commands return: a code for callers to branch on, and words for people.

use std::path::Path;
use std::{fmt, io};

use duebook_billing::{Message, message, words};
use duebook_providers::Fault;
use serde::Serialize;
use ts_rs::TS;

pub type Result<T, E = Error> = std::result::Result<T, E>;

words! {
    pub enum ErrorCode {
        /// The input is wrong; `fields` says where.
        Invalid = "invalid",
        NotFound = "not_found",
        /// The input is fine, but the action is not allowed now.
        Refused = "refused",
        Provider = "provider",
        NoKeychain = "no_keychain",
        /// Another process holds the database or is charging from it.
        Busy = "busy",
        /// Charging waits for a person after a restore or a copy.
        Restored = "restored",
        Damaged = "damaged",
        /// The database was written by a newer Duebook.
        Newer = "newer",
        Storage = "storage",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct FieldError {
    /// The input field, or the column of an imported file.
    pub field: String,
    /// The row of an imported file, counting the header.
    pub row: Option<u64>,
    pub message: Message,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[ts(rename = "CommandError")]
pub struct Error {
    pub code: ErrorCode,
    pub message: Message,
    pub fields: Vec<FieldError>,
}

impl Error {
    pub fn new(code: ErrorCode, message: Message) -> Self {
        Self { code, message, fields: Vec::new() }
    }

    pub(crate) fn refused(message: Message) -> Self {
        Self::new(ErrorCode::Refused, message)
    }

    pub(crate) fn field(field: &str, message: Message) -> Self {
        Self::invalid(vec![FieldError { field: field.to_owned(), row: None, message }])
    }

    pub(crate) fn invalid(fields: Vec<FieldError>) -> Self {
        Self { code: ErrorCode::Invalid, message: message!("Nothing was saved."), fields }
    }

    pub(crate) fn file(path: &Path, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::StorageFull {
            return disk_full();
        }
        let message = message!("Cannot use {path}: {cause}.", path = path.display(), cause = error);
        Self::new(ErrorCode::Storage, message)
    }

    pub(crate) fn damaged(cause: impl fmt::Display) -> Self {
        let message =
            message!("The database is damaged ({cause}). Restore a backup.", cause = cause);
        Self::new(ErrorCode::Damaged, message)
    }

    pub(crate) fn locked() -> Self {
        let message =
            message!("The database is locked by another program. Close it and try again.");
        Self::new(ErrorCode::Busy, message)
    }
}

pub(crate) fn crashed(error: tokio::task::JoinError) -> Error {
    let message = message!("Charging stopped unexpectedly: {cause}.", cause = error);
    Error::new(ErrorCode::Storage, message)
}

fn disk_full() -> Error {
    let message = message!("The disk is full. Nothing is charged until it can be recorded.");
    Error::new(ErrorCode::Storage, message)
}

/// Collects every field's error, so that a form can show them all at once.
#[derive(Default)]
pub(crate) struct Checks(Vec<FieldError>);

impl Checks {
    pub fn at<T>(&mut self, field: &str, result: Result<T, Message>) -> Option<T> {
        let failed =
            |message| self.0.push(FieldError { field: field.to_owned(), row: None, message });
        result.map_err(failed).ok()
    }

    /// `value` is built from the checked fields, so it is `None` only if one of them failed.
    pub fn finish<T>(self, value: Option<T>) -> Result<T> {
        value.filter(|_| self.0.is_empty()).ok_or_else(|| Error::invalid(self.0))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for FieldError { field, row, message } in &self.fields {
            match row {
                Some(row) => writeln!(f, "row {row}, column {field}: {message}")?,
                None => writeln!(f, "{field}: {message}")?,
            }
        }
        self.message.fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::new(ErrorCode::Provider, fault.message)
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        const BUSY: i32 = 5;
        const LOCKED: i32 = 6;
        const CORRUPT: i32 = 11;
        const FULL: i32 = 13;
        const NOT_A_DATABASE: i32 = 26;
        let database = error.as_database_error();
        let extended = database.and_then(|error| error.code()?.parse::<i32>().ok());
        match (extended.map(|code| code & 0xff), &error) {
            (Some(BUSY | LOCKED), _) | (_, sqlx::Error::PoolTimedOut) => Self::locked(),
            (Some(CORRUPT | NOT_A_DATABASE), sqlx::Error::Database(cause)) => {
                Self::damaged(cause.message())
            }
            (Some(FULL), _) => disk_full(),
            (_, sqlx::Error::ColumnDecode { index, source }) => Self::new(
                ErrorCode::Damaged,
                message!(
                    "The stored {column} cannot be read: {cause}",
                    column = index,
                    cause = source
                ),
            ),
            _ => Self::new(
                ErrorCode::Storage,
                message!("The database cannot be read or written: {cause}.", cause = error),
            ),
        }
    }
}
