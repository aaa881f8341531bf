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
        let message = match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                message!("The disk is full, so {path} cannot be written.", path = path.display())
            }
            io::ErrorKind::ReadOnlyFilesystem => return Self::read_only(path),
            _ => message!("Cannot use {path}: {cause}.", path = path.display(), cause = error),
        };
        Self::new(ErrorCode::Storage, message)
    }

    /// Like [`Self::file`], for a file or folder that was to be written.
    pub(crate) fn writing(path: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::PermissionDenied => Self::read_only(path),
            _ => Self::file(path, error),
        }
    }

    pub(crate) fn read_only(path: &Path) -> Self {
        let message = message!(
            "{path} is read-only for this user, so nothing can be saved there.",
            path = path.display()
        );
        Self::new(ErrorCode::Storage, message)
    }

    pub(crate) fn cut_short() -> Self {
        let message =
            message!("The database is damaged: the end of its file is missing. Restore a backup.");
        Self::new(ErrorCode::Damaged, message)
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
    let message = message!("The work stopped unexpectedly: {cause}.", cause = error);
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

/// What one of SQLite's extended result codes means to a person. Its low byte is the primary code.
fn from_sqlite(code: i32, said: &str) -> Option<Error> {
    const PERM: i32 = 3;
    const BUSY: i32 = 5;
    const LOCKED: i32 = 6;
    const NOMEM: i32 = 7;
    const READONLY: i32 = 8;
    const IOERR: i32 = 10;
    const CORRUPT: i32 = 11;
    const FULL: i32 = 13;
    const CANTOPEN: i32 = 14;
    const PROTOCOL: i32 = 15;
    const NOT_A_DATABASE: i32 = 26;
    const IOERR_SHORT_READ: i32 = 522;
    let message = match code & 0xff {
        _ if code == IOERR_SHORT_READ => return Some(Error::cut_short()),
        BUSY | LOCKED | PROTOCOL => return Some(Error::locked()),
        CORRUPT | NOT_A_DATABASE => return Some(Error::damaged(said)),
        FULL => message!("The disk is full, so nothing can be saved on it."),
        IOERR => message!(
            "The disk did not carry out a read or a write. It may be full, disconnected or failing."
        ),
        READONLY | PERM => message!(
            "The database or its folder is read-only for this user, so nothing can be saved there."
        ),
        CANTOPEN => message!(
            "A file of the database cannot be opened. Its folder may be missing or read-only, or its disk may be full."
        ),
        NOMEM => message!("This computer has run out of memory."),
        _ => return None,
    };
    Some(Error::new(ErrorCode::Storage, message))
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        let explained = error
            .as_database_error()
            .and_then(|cause| from_sqlite(cause.code()?.parse().ok()?, cause.message()));
        explained.unwrap_or_else(|| match &error {
            sqlx::Error::PoolTimedOut => Self::locked(),
            sqlx::Error::ColumnDecode { index, source } => Self::new(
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
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sqlites_codes_for_a_bad_disk_are_put_into_words() {
        for (code, words) in [
            (4874, "may be full"),
            (778, "may be full"),
            (1544, "is read-only"),
            (522, "the end of its file is missing"),
            (14, "cannot be opened"),
        ] {
            let said = from_sqlite(code, "").unwrap().to_string();
            assert!(said.contains(words), "{code}: {said}");
        }
    }
}
