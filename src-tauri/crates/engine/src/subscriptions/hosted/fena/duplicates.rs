//! Keeping a payer from being given a second order for one subscription. Fena may take a reference
//! twice, and only its list, whose path is unconfirmed, says what it has.

use duebook_billing::{SubscriptionStatus, message};
use duebook_providers::fena::{Order, OrderTerms, Search};
use duebook_providers::{Client, FaultKind};
use sqlx::SqliteConnection;

use crate::accounts::Account;
use crate::store::guard;
use crate::{Engine, Error, Result};

/// With `checked`, a person has confirmed that Fena's dashboard shows no order for the same
/// subscription.
pub(super) async fn refuse(
    engine: &Engine,
    account: &Account,
    terms: &OrderTerms,
    checked: bool,
) -> Result<()> {
    let client = super::client(engine, account)?;
    let same_reference = |it: &Order| it.reference == terms.reference;
    let same_payer = |it: &Order| {
        it.snapshot.status != Some(SubscriptionStatus::Finished)
            && it.terms.as_ref().is_some_and(|it| it.email.eq_ignore_ascii_case(&terms.email))
    };
    let Search { found, failure } =
        client.search_readable(|it| same_reference(it) || same_payer(it)).await;
    if found.iter().any(same_reference) {
        let why =
            message!("Fena already has an order with this reference. Adopt it, or use another.");
        return Err(Error::field("reference", why));
    }
    if let Some(fault) = &failure {
        match fault.kind {
            FaultKind::Refused => {}
            // While Fena does not answer at all, a create would only end with an unknown result.
            FaultKind::Uncertain => _ = client.connect(true).await?,
            _ => return Err(fault.clone().into()),
        }
    }
    if checked {
        return Ok(());
    }
    let unsure = |why| Err(Error::field("checked_at_fena", why));
    let mut read = engine.read().await?;
    let restored = guard::was_ever_resumed(&mut read).await?;
    for order in found.iter().filter(|_| restored) {
        if !is_followed(&mut read, order).await? {
            return unsure(message!(
                "Fena has the order “{reference}” for this payer, which a restore may have removed from here. Adopt it, or confirm that this is another subscription.",
                reference = order.reference
            ));
        }
    }
    if failure.is_some() && (restored || was_unconfirmed(&mut read, account, terms).await?) {
        return unsure(message!(
            "Fena's list of orders cannot be read, and it may have this order from before a restore or from an earlier try. Look in Fena's dashboard, then confirm that it is not there."
        ));
    }
    Ok(())
}

async fn is_followed(connection: &mut SqliteConnection, order: &Order) -> Result<bool> {
    let query = sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM hosted WHERE provider_id = ?)");
    Ok(query.bind(&order.id).fetch_one(connection).await?)
}

/// Whether a create for this payer or reference got no answer. One that was given up has a suffix
/// on its reference.
async fn was_unconfirmed(
    connection: &mut SqliteConnection,
    account: &Account,
    terms: &OrderTerms,
) -> Result<bool> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (
             SELECT 1 FROM hosted h JOIN subscriptions s ON s.id = h.subscription_id
             JOIN payers p ON p.id = s.payer_id
             WHERE h.account_id = ? AND h.provider_id IS NULL
               AND (p.email = ? OR s.reference LIKE ? || ' #%'))",
    );
    Ok(query
        .bind(account.id)
        .bind(&terms.email)
        .bind(&terms.reference)
        .fetch_one(connection)
        .await?)
}
