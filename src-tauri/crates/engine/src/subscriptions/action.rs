//! One subscription, brought up to now and held for a person's change.

use duebook_billing::{Arrears, Change, Context, Currency, Message, Subscription};
use serde::Serialize;
use ts_rs::TS;

use crate::store::guard::Guard;
use crate::store::{self, Record, Scope, Write, target};
use crate::{Engine, Error, Result};

/// What a change did to a subscription's books, or would do in a dry run.
#[derive(Clone, Debug, Serialize, TS)]
pub struct LedgerOutcome {
    pub subscription: String,
    pub reference: String,
    pub currency: Currency,
    pub dry_run: bool,
    /// The change itself, and what the rules made of it.
    pub changes: Vec<Change>,
    /// Afterwards.
    pub balance: Arrears,
    /// It has failed, and the debt that failed it is settled, so it can be resumed.
    pub resumable: bool,
}

pub(super) struct Action {
    pub write: Write,
    pub record: Record,
}

impl Action {
    pub async fn begin(engine: &Engine, subscription: &str, scope: Scope<'_>) -> Result<Self> {
        let mut write = engine.write().await?;
        Guard::inspect(engine, &mut write).await?;
        let (id, now) = (target::find(&mut write, subscription).await?, write.now);
        let mut record = store::load_one(&mut write, id, scope, now).await?;
        record.advance(now);
        record.attribute(None);
        Ok(Self { write, record })
    }

    pub fn apply(
        &mut self,
        rule: impl FnOnce(&mut Subscription, &Context) -> Result<(), Message>,
    ) -> Result<()> {
        let context = self.record.context(self.write.now);
        rule(&mut self.record.state, &context).map_err(Error::refused)
    }

    pub async fn commit(self, engine: &Engine) -> Result<()> {
        self.finish(engine, false).await.map(drop)
    }

    /// A dry run saves too, so that it fails as the change would, and is then rolled back.
    pub async fn finish(self, engine: &Engine, dry_run: bool) -> Result<LedgerOutcome> {
        let (write, outcome) = self.save(engine, dry_run).await?;
        if !dry_run {
            write.commit().await?;
        }
        Ok(outcome)
    }

    /// Returns its transaction, for the caller to end.
    pub async fn save(self, engine: &Engine, dry_run: bool) -> Result<(Write, LedgerOutcome)> {
        let Self { mut write, mut record } = self;
        let earlier = record.events().count();
        record.attribute(Some(engine.operator()));
        record.advance(write.now);
        store::save(&mut write, std::slice::from_mut(&mut record)).await?;
        let outcome = LedgerOutcome {
            changes: record.events().skip(earlier).map(|(_, change)| change.clone()).collect(),
            balance: record.state.arrears(write.now),
            resumable: record.state.waits_to_be_resumed(),
            subscription: record.ulid,
            reference: record.reference,
            currency: record.currency,
            dry_run,
        };
        Ok((write, outcome))
    }
}

/// Applies a rule that needs only the live iterations.
pub(crate) async fn act(
    engine: &Engine,
    subscription: &str,
    rule: impl FnOnce(&mut Subscription, &Context) -> Result<(), Message>,
) -> Result<()> {
    let mut action = Action::begin(engine, subscription, Scope::Live).await?;
    action.apply(rule)?;
    action.commit(engine).await
}

/// Applies a rule to the whole of a subscription's books.
pub(super) async fn book(
    engine: &Engine,
    subscription: &str,
    dry_run: bool,
    rule: impl FnOnce(&mut Subscription, &Context) -> Result<(), Message>,
) -> Result<LedgerOutcome> {
    let mut action = Action::begin(engine, subscription, Scope::All).await?;
    action.apply(rule)?;
    action.finish(engine, dry_run).await
}
