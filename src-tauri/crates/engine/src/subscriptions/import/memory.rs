//! The columns that a person matched, kept for each account. They apply only to a file with the
//! same headings, so that a column ignored in one kind of file is not lost from another.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;

use super::ImportField;
use crate::accounts::Account;
use crate::store::settings;
use crate::{Result, store};

const KINDS_OF_FILE_KEPT: usize = 20;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct RememberedColumns {
    pub headings: BTreeSet<String>,
    pub chosen: BTreeMap<String, Option<ImportField>>,
}

fn key(account: &Account) -> String {
    format!("import_columns/{}", account.ulid)
}

pub(super) async fn load(
    connection: &mut SqliteConnection,
    account: &Account,
) -> Result<Vec<RememberedColumns>> {
    let stored = settings::get_text(connection, &key(account)).await?;
    // A stored matching that cannot be read is ignored, so the person is asked again.
    Ok(stored.and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default())
}

pub(super) async fn keep(
    connection: &mut SqliteConnection,
    account: &Account,
    matched: &RememberedColumns,
) -> Result<()> {
    if matched.chosen.is_empty() {
        return Ok(());
    }
    let mut all = load(connection, account).await?;
    all.retain(|earlier| earlier.headings != matched.headings);
    all.insert(0, matched.clone());
    all.truncate(KINDS_OF_FILE_KEPT);
    settings::set_text(connection, &key(account), &store::json(&all)?).await
}
