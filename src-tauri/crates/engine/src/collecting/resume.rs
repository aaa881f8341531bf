//! Letting a restored or copied database charge again. It stands above the guard because mail,
//! which obeys the guard, must give up its queue in the same transaction.

use crate::base::commands::commands;
use crate::messages::mail;
use crate::store::guard::{self, Guard};
use crate::{Engine, Result};

commands! {
    for Engine;
    resume_charging(()) -> () = resume;
}

async fn resume(engine: &Engine, (): ()) -> Result<()> {
    let mut write = engine.write().await?;
    Guard::inspect(engine, &mut write).await?;
    write.note(Some(engine.operator()), guard::resumed_note()).await?;
    mail::forget_past(&mut write).await?;
    guard::commit_resumed(write).await
}
