//! Erasing a former payer's personal data. Amounts, dates, references and providers' ids stay.
//! It is on the top floor because it asks the owner of a table on nearly every other.

use duebook_billing::message;

use super::api;
use crate::base::commands::commands;
use crate::collecting::notifications;
use crate::messages::mail;
use crate::money::{one_off, refunds};
use crate::payers::{self, PayerTarget, cards, instruments};
use crate::store::{self, Write, guard};
use crate::subscriptions::hosted;
use crate::{Engine, Error, ErrorCode, Result};

commands! {
    for Engine;
    /// Removes their personal data and keeps the amounts. It can be repeated, but not undone.
    erase_payer(PayerTarget) -> () = erase_payer;
}

async fn erase_payer(engine: &Engine, PayerTarget { payer }: PayerTarget) -> Result<()> {
    let mut write = engine.write().await?;
    if !payers::is_erased(&mut write, payer).await? {
        payers::may_erase(&mut write, payer).await?.map_err(Error::refused)?;
        sqlx::query("PRAGMA secure_delete = ON").execute(&mut *write).await?;
        erase_everywhere(&mut write, payer).await?;
        let note = message!("The payer's personal data was erased.");
        write.note_on_payer(payer, engine.operator(), note).await?;
    }
    write.commit().await?;
    engine.store().scrub().await.map_err(|error| {
        let message = message!(
            "The data is erased, but traces may remain in the database file. Erase again to remove them. {cause}",
            cause = error.message
        );
        Error::new(ErrorCode::Storage, message)
    })
}

async fn erase_everywhere(write: &mut Write, payer: i64) -> Result<()> {
    // The events need the payer's names, and the rest need the payer to be marked as erased.
    store::erase_name_from_events(write, payer).await?;
    payers::erase(write, payer).await?;

    store::erase_records(write, payer).await?;
    instruments::erase(write, payer).await?;
    cards::erase(write, payer).await?;
    one_off::erase(write, payer).await?;
    refunds::erase(write, payer).await?;
    hosted::erase(write, payer).await?;
    mail::erase(write, payer).await?;
    api::erase(write, payer).await?;
    notifications::erase_bodies(write).await?;
    // Last, because the guard's mark is a file, which no rollback restores.
    guard::erase_texts(write, payer).await
}
