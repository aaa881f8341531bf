//! Pre-authorisation and the statement text: the setting, and a person's orders.

use duebook_billing::{
    Attempt, Change, Context, Message, Order, PreAuthorise, Subscription, Time, message,
    parse_amount,
};
use duebook_providers::Provider;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::commands::commands;
use crate::error::Checks;
use crate::store::{self, Scope};
use crate::subscriptions::{self, Availability, IterationTarget, act};
use crate::{Engine, Error, Result};

/// As typed. An empty field means the default; in a change, one left out stays as it is.
#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
#[ts(optional_fields)]
pub struct CardOptionsInput {
    /// `no`, `automatic` or `manual`.
    pub pre_authorise: Option<String>,
    pub statement_text: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct CardOptions {
    pub pre_authorise: PreAuthorise,
    /// Shown on the account statement. May be empty.
    pub statement_text: String,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct CardOptionsChange {
    pub subscription: String,
    #[serde(flatten)]
    pub options: CardOptionsInput,
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct Completion {
    pub subscription: String,
    pub iteration: u32,
    /// By default, all that is reserved.
    #[ts(optional)]
    pub amount: Option<String>,
}

/// Money that is reserved on the payer's card and not taken yet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ReservationView {
    pub amount_minor: i64,
    pub until: Time,
    /// The order that is under way.
    pub order: Option<Order>,
    /// Why the last order was not carried out.
    pub problem: Option<Message>,
    /// Completing it, and releasing it.
    pub settle: Availability,
}

commands! {
    for Engine;
    /// Applies to later attempts.
    change_card_options(CardOptionsChange) -> () = change;
    /// Asks to take reserved money, which the charger does next. The rest is released.
    complete_reservation(Completion) -> () = complete;
    /// Asks to let reserved money go, which skips the iteration.
    release_reservation(IterationTarget) -> () = release;
}

impl CardOptionsInput {
    pub(crate) fn check(&self, provider: Provider, checks: &mut Checks) -> Option<CardOptions> {
        let offered = |used: bool| match used && !provider.has_card_options() {
            true => Err(message!("{provider} does not offer this.", provider = provider.title())),
            false => Ok(()),
        };
        let pre_authorise = match self.pre_authorise.as_deref().unwrap_or_default().trim() {
            "" => Ok(PreAuthorise::No),
            text => text.parse(),
        };
        let pre_authorise =
            pre_authorise.and_then(|it| offered(it != PreAuthorise::No).map(|()| it));
        let pre_authorise = checks.at("pre_authorise", pre_authorise);
        let text = self.statement_text.as_deref().unwrap_or_default().trim();
        let fits = offered(!text.is_empty()).and_then(|()| Provider::check_statement(text));
        checks.at("statement_text", fits)?;
        Some(CardOptions { pre_authorise: pre_authorise?, statement_text: text.to_owned() })
    }
}

impl Default for CardOptions {
    fn default() -> Self {
        Self { pre_authorise: PreAuthorise::No, statement_text: String::new() }
    }
}

impl CardOptions {
    pub(crate) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// `None` where the provider has no such options.
    pub(crate) fn of(record: &store::Record) -> Option<Self> {
        record.provider.has_card_options().then(|| Self {
            pre_authorise: record.state.pre_authorise,
            statement_text: record.statement_text.clone(),
        })
    }

    pub(crate) async fn save(&self, write: &mut store::Write, ulid: &str) -> Result<()> {
        sqlx::query(
            "UPDATE subscriptions SET pre_authorise = ?, statement_text = ? WHERE ulid = ?",
        )
        .bind(self.pre_authorise.as_str())
        .bind(&self.statement_text)
        .bind(ulid)
        .execute(&mut **write)
        .await?;
        Ok(())
    }
}

impl ReservationView {
    pub(crate) fn of(state: &Subscription, iteration: u32, context: &Context) -> Option<Self> {
        let attempts = &state.iteration(iteration)?.attempts;
        attempts.iter().find_map(|attempt: &Attempt| {
            let reservation = attempt.reserved()?;
            Some(Self {
                amount_minor: reservation.amount_minor,
                until: attempt.reserved_until(),
                order: reservation.order.map(|(order, _)| order),
                problem: reservation.problem.clone(),
                settle: state.can_order(iteration, context.now).into(),
            })
        })
    }
}

async fn change(engine: &Engine, input: CardOptionsChange) -> Result<()> {
    let mut write = engine.write().await?;
    let (id, now) = (subscriptions::find(&mut write, &input.subscription).await?, write.now);
    let mut record = store::load_one(&mut write, id, Scope::Live, now).await?;
    record.state.can_change().map_err(Error::refused)?;
    let mut checks = Checks::default();
    let CardOptionsInput { mut pre_authorise, mut statement_text } = input.options;
    pre_authorise.get_or_insert_with(|| record.state.pre_authorise.to_string());
    statement_text.get_or_insert_with(|| record.statement_text.clone());
    let options =
        CardOptionsInput { pre_authorise, statement_text }.check(record.provider, &mut checks);
    let options = checks.finish(options)?;
    options.save(&mut write, &record.ulid).await?;
    let changes = &mut record.state.changes;
    if options.pre_authorise != record.state.pre_authorise {
        let note = match options.pre_authorise {
            PreAuthorise::No => message!("Charges now take the money at once."),
            PreAuthorise::Automatic => message!("Charges now reserve the money, then take it."),
            PreAuthorise::Manual => {
                message!("Charges now reserve the money and wait for a person.")
            }
        };
        changes.push(Change::Noted { note });
    }
    if options.statement_text != record.statement_text {
        let note = message!("The statement text is now “{text}”.", text = options.statement_text);
        changes.push(Change::Noted { note });
    }
    record.attribute(Some(engine.operator()));
    store::save(&mut write, &mut [record]).await?;
    write.commit().await
}

async fn complete(engine: &Engine, input: Completion) -> Result<()> {
    let amount = input.amount.as_deref().map(parse_amount).transpose();
    let amount = amount.map_err(|why| Error::field("amount", why))?;
    act(engine, &input.subscription, |it, context| {
        let reserved = it.can_order(input.iteration, context.now)?.reserved();
        let amount_minor = amount.or(reserved.map(|it| it.amount_minor)).unwrap_or_default();
        it.order(input.iteration, Order::Complete { amount_minor }, context.now)
    })
    .await
}

async fn release(engine: &Engine, input: IterationTarget) -> Result<()> {
    act(engine, &input.subscription, |it, context| {
        it.order(input.iteration, Order::Release, context.now)
    })
    .await
}
