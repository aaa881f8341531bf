//! Lists are handed out a page at a time.

use duebook_billing::message;
use serde::Serialize;
use ts_rs::TS;

use crate::{Error, Result};

pub(crate) const PAGE_SIZE: i64 = 100;

#[derive(Clone, Debug, Serialize, TS)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// How many rows match, on all pages.
    pub total: i64,
    /// Opaque. Pass it as `cursor` to get the next page.
    pub next: Option<String>,
}

impl<T> Page<T> {
    pub(crate) fn at(offset: i64, items: Vec<T>, total: i64) -> Self {
        let end = offset + PAGE_SIZE;
        Self { items, total, next: (end < total).then(|| end.to_string()) }
    }
}

pub(crate) fn offset(cursor: Option<&str>) -> Result<i64> {
    let offset = cursor.map_or(Ok(0), str::parse::<u32>);
    offset
        .map(i64::from)
        .map_err(|_| Error::field("cursor", message!("This is not a page cursor.")))
}
