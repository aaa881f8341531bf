//! Exports of subscriptions, in the columns that an import reads.

use super::sheet::Sheet;
use crate::store::{self, Scope};
use crate::subscriptions::sheet_row::{SheetRow, columns};
use crate::subscriptions::{SubscriptionFilter, matching_ids};
use crate::{Engine, Result, accounts};

const BATCH: usize = 500;

pub(super) async fn write(
    engine: &Engine,
    filter: &SubscriptionFilter,
    full: bool,
    sheet: &mut Sheet,
) -> Result<()> {
    let (mut read, now) = (engine.read().await?, engine.now());
    if let Some(account) = &filter.account {
        accounts::named(&mut read, account).await?;
    }
    sheet.header(&columns());
    for ids in matching_ids(&mut read, filter).await?.chunks(BATCH) {
        let mut loaded = store::load(&mut read, ids, Scope::Live, now).await?;
        // A file that silently lacked a subscription would be worse than none.
        if let Some((_, error)) = loaded.unreadable.pop() {
            return Err(error);
        }
        if loaded
            .records
            .iter()
            .try_for_each(|record| sheet.add(&columns(), &SheetRow { record, full }))
            .is_break()
        {
            break;
        }
    }
    drop(read);
    if full && engine.store().is_writable() {
        let mut write = engine.write().await?;
        let note =
            duebook_billing::message!("Subscriptions were exported with their whole tokens.");
        write.note(Some(engine.operator()), note).await?;
        write.commit().await?;
    }
    Ok(())
}
