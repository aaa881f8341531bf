//! What becomes of a draft: it is linked to the provider's subscription, or given up.

use duebook_billing::{Change, Message, SubscriptionStatus, message};

use super::{Created, HostedEdit, HostedStage};
use crate::accounts::Account;
use crate::store::{self, Write};
use crate::{Error, Result};

/// Two accounts can hold the same credentials, so every account at the same address counts. A
/// draft that has no answer yet may be at the provider under its own id.
pub(super) async fn refuse_known(
    write: &mut Write,
    account: &Account,
    provider_id: &str,
    but: i64,
) -> Result<()> {
    let known: Option<String> = sqlx::query_scalar(
        "SELECT s.reference FROM subscriptions s JOIN accounts a ON a.id = s.account_id
         WHERE s.id IN (SELECT subscription_id FROM hosted WHERE provider_id = ?1
                        UNION ALL SELECT id FROM subscriptions WHERE ulid = ?1 AND status = 'draft')
           AND a.base_url = ?2 AND s.id != ?3",
    )
    .bind(provider_id)
    .bind(&account.base_url)
    .bind(but)
    .fetch_optional(&mut **write)
    .await?;
    known.map_or(Ok(()), |reference| {
        let message = message!(
            "Duebook already follows this subscription, as “{reference}”.",
            reference = reference
        );
        Err(Error::field("provider_id", message))
    })
}

impl HostedEdit {
    pub(super) async fn has_history(&mut self) -> Result<bool> {
        let query =
            sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM events WHERE subscription_id = ?)");
        Ok(query.bind(self.it.record.id).fetch_one(&mut *self.write).await?)
    }

    /// Writes the subscription's first event. Events cannot be deleted, so a draft has none until
    /// it is known to stay.
    pub(super) async fn announce(&mut self, operator: Option<&str>) -> Result<()> {
        if !self.has_history().await? {
            self.it.record.state.changes.push(Change::Created);
            self.it.record.attribute(operator);
        }
        Ok(())
    }

    pub(super) async fn link(&mut self, created: Created) -> Result<()> {
        let it = &mut self.it;
        refuse_known(&mut self.write, &it.account, &created.provider_id, it.record.id).await?;
        it.provider_id = Some(created.provider_id);
        it.stage = HostedStage::Linked;
        it.record.state.problem = None;
        match &created.snapshot {
            Some(snapshot) => self.mirror(snapshot),
            None => it.record.state.follow_status(SubscriptionStatus::Active, self.write.now),
        }
        Ok(())
    }

    /// Ends a draft that the provider never had, and frees its reference for another try.
    pub(super) async fn give_up(&mut self, why: Message) -> Result<()> {
        self.mark_absent(why);
        store::free_reference(&mut self.write, self.it.record.id).await
    }
}
