//! A person settles a subscription whose creation got no answer.

use duebook_billing::message;

use super::sync::read;
use super::{Created, CreationSettlement, HostedEdit, HostedStage, HostedSubscription};
use crate::base::text;
use crate::{Engine, Error, Result};

pub(super) async fn settle(engine: &Engine, input: CreationSettlement) -> Result<()> {
    let unconfirmed = |it: &HostedSubscription| match it.stage {
        HostedStage::Unconfirmed => Ok(()),
        _ => Err(Error::refused(message!("This subscription does not wait to be confirmed."))),
    };
    let draft = super::get(engine, &input.subscription).await?;
    if draft.stage == HostedStage::Absent && input.provider_id.is_none() {
        let mut edit = HostedEdit::begin(engine, &draft).await?;
        edit.it.record.state.problem = None;
        return edit.commit().await;
    }
    unconfirmed(&draft)?;
    let found = match &input.provider_id {
        Some(id) => Some(look_up(engine, &draft, id).await?),
        None => None,
    };
    let mut edit = HostedEdit::begin(engine, &draft).await?;
    unconfirmed(&edit.it)?;
    match found {
        Some(created) => {
            edit.it.note(message!(
                "A person found it at the provider, as {id}.",
                id = created.provider_id
            ));
            edit.by(engine.operator());
            edit.link(created).await?;
        }
        None => {
            edit.give_up(message!("A person confirmed that the provider does not have it."))
                .await?;
            edit.by(engine.operator());
        }
    }
    edit.commit().await
}

async fn look_up(engine: &Engine, draft: &HostedSubscription, id: &str) -> Result<Created> {
    let wrong = |why| Error::field("provider_id", why);
    let id = text::one_line(id, 128).map_err(wrong)?;
    let provider = draft.account.provider.title();
    let snapshot = read(engine, draft, id).await?.ok_or_else(|| {
        wrong(message!("{provider} has no subscription with this id.", provider = provider))
    })?;
    let terms = &draft.record.state.terms;
    if snapshot.amount_minor != Some(terms.amount_minor) {
        return Err(wrong(message!("The subscription with this id has another amount.")));
    }
    Ok(Created { provider_id: id.to_owned(), snapshot: Some(snapshot) })
}
