//! Letting a restored or copied database charge again. It stands above the guard because mail,
//! which obeys the guard, must give up its queue in the same transaction.

use duebook_billing::message;

use crate::commands::commands;
use crate::guard::Guard;
use crate::{Engine, Result, mail};

commands! {
    for Engine;
    resume_charging(()) -> () = resume;
}

async fn resume(engine: &Engine, (): ()) -> Result<()> {
    let mut write = engine.write().await?;
    let mut guard = Guard::inspect(engine, &mut write).await?;
    guard.resume(&mut write).await?;
    let note = message!("Charging was resumed after a restore or a copy.");
    write.note(Some(engine.operator()), note).await?;
    mail::forget_past(&mut write).await?;
    guard.commit_resumed(write).await
}
