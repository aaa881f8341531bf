//! Creating one subscription that Duebook runs.

use duebook_billing::Runner;

use super::NewSubscription;
use crate::payers::instruments;
use crate::store::guard::Guard;
use crate::subscriptions::entry::{Entered, enter};
use crate::{Engine, Error, Result, accounts};

pub(super) async fn create(engine: &Engine, mut new: NewSubscription) -> Result<String> {
    let mut write = engine.write().await?;
    let account = accounts::named(&mut write, &new.account).await?;
    account.require(Runner::Local)?;
    instruments::fill(&mut write, account.id, &new.input.email, &mut new.input.instrument).await?;
    let entry = new.input.check(&account)?;
    let guard = Guard::inspect(engine, &mut write).await?;
    match enter(&guard, engine, &mut write, &account, &[entry], None).await?.remove(0) {
        Entered::Created(id) | Entered::Unchanged(id) => write.commit().await.map(|()| id),
        Entered::Refused { field, message } => Err(Error::field(field, message)),
    }
}
