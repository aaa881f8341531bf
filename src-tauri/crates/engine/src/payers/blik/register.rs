//! Adding an alias: by inviting its payer, or by taking over one that the provider already has.

use chrono::TimeDelta;
use duebook_billing::{
    AttemptStatus, BlikModel, InstrumentKind, InstrumentStatus, Mandate, Message, message,
};
use duebook_providers::{AliasState, BlikCode, BlikWay, Client, FaultKind, Invitation, Secret};
use serde::Deserialize;
use ts_rs::TS;
use ulid::Ulid;

use super::input::{DeviceInput, MandateInput};
use super::pay::{self, PaymentContext, Purchase};
use crate::accounts::Account;
use crate::base::error::Checks;
use crate::base::text::{self, given};
use crate::money::one_off::PaymentPurpose;
use crate::payers::instruments::{self, InstrumentDetails, NewInstrument};
use crate::store::{self, Scope, Write, target};
use crate::{Engine, Error, Result, payers};

/// Tpay publishes no limit, and a banking app has little room.
const MAX_LABEL_CHARS: usize = 50;
const FIRST_CHECK: TimeDelta = TimeDelta::seconds(5);

/// Not `Debug`, because of the code.
#[derive(Clone, Default, Deserialize, TS)]
#[serde(default)]
pub struct AliasRegistration {
    pub account: String,
    pub name: String,
    pub email: String,
    /// Its name in the payer's banking app.
    pub label: String,
    pub code: String,
    #[serde(flatten)]
    pub mandate: MandateInput,
    /// A first payment. A one-click alias needs one.
    pub amount: String,
    /// The first payment settles no iteration.
    pub separate_fee: bool,
    pub tax_id: String,
    /// The subscription that takes the mandate once it is approved.
    pub subscription: String,
    #[serde(flatten)]
    pub device: DeviceInput,
}

/// Not `Debug`, because of the alias.
#[derive(Clone, Default, Deserialize, TS)]
#[serde(default)]
pub struct AliasTracking {
    pub account: String,
    pub name: String,
    pub email: String,
    pub alias: String,
    #[serde(flatten)]
    pub mandate: MandateInput,
}

fn kind_of(mandate: Option<Mandate>) -> InstrumentKind {
    mandate.map_or(InstrumentKind::BlikUid, |_| InstrumentKind::BlikPayid)
}

pub(super) async fn register(engine: &Engine, input: AliasRegistration) -> Result<String> {
    let account = super::account(&mut *engine.read().await?, &input.account).await?;

    let mut checks = Checks::default();
    let payer = payers::check(&mut checks, account.provider, (&input.name, &input.email));
    let label = checks.at("label", text::one_line(&input.label, MAX_LABEL_CHARS));
    let mandate = input.mandate.check(account.timezone, Some(engine.now()), &mut checks);
    let purchase = match (given(&input.amount), mandate) {
        (None, Some(None)) => {
            checks.at("amount", Err(message!("A one-click alias is registered with a payment.")))
        }
        (None, _) => Some(None),
        (Some(amount), _) => {
            Purchase::check(amount, label.unwrap_or("BLIK"), &input.tax_id, &mut checks).map(Some)
        }
    };
    let (code, device) =
        (checks.at("code", BlikCode::parse(&input.code)), input.device.check(&mut checks));
    let all = || Some((payer?, label?.to_owned(), mandate?, purchase?, code?, device?));
    let ((name, email), label, mandate, purchase, code, device) = checks.finish(all())?;
    super::refuse_clock_ahead(engine, &account).await?;
    let mut write = engine.write().await?;

    let purpose = match mandate.is_some() && !input.separate_fee {
        true => PaymentPurpose::FirstCharge,
        false => PaymentPurpose::Fee,
    };
    let prepaid = purchase.is_some() && purpose == PaymentPurpose::FirstCharge;
    let subscription_id =
        target_subscription(&mut write, &account, &input, mandate, prepaid).await?;
    // Each mandate gets a new alias value, so that no value is registered twice.
    let value = Secret::new(format!("duebook_{}", Ulid::generate().to_string().to_lowercase()));
    let payer_id = payers::id(&mut write, name, email).await?;
    let new = NewInstrument {
        account_id: account.id,
        payer_id,
        kind: kind_of(mandate),
        value: value.clone(),
        blik_model: mandate.map(|it| it.model),
        status: InstrumentStatus::Pending,
        details: InstrumentDetails { label: Some(label.clone()), ..InstrumentDetails::default() },
        for_subscription: subscription_id,
    };
    let id = add(engine, &mut write, new, mandate, input.mandate.no_delay).await?;
    let invitation = Invitation { value, label, mandate };
    if let Some(purchase) = purchase {
        let context =
            PaymentContext { payer_id, instrument_id: Some(id), subscription_id, purpose };
        let way = BlikWay::Code { code, device, invitation: Some(invitation) };
        let (_, status) = pay::send(engine, write, &account, context, purchase, way).await?;
        if matches!(status, AttemptStatus::Failed | AttemptStatus::Canceled) {
            give_up(engine, id, super::upkeep::payment_failed()).await?;
        }
    } else {
        let client = engine.ability(&account, Client::blik)?;
        write.commit().await?;
        match client.register_alias(&code, &invitation).await {
            Err(fault) if fault.kind != FaultKind::Uncertain => {
                give_up(engine, id, fault.message).await?
            }
            // An invitation whose reply was lost may still have reached the payer. Polling will
            // show.
            _ => {}
        }
    }
    Ok(instruments::get(&mut *engine.read().await?, id).await?.public_id)
}

/// The subscription that the mandate is for. If the mandate cannot cover it, that is refused before
/// the payer is asked.
async fn target_subscription(
    write: &mut Write,
    account: &Account,
    input: &AliasRegistration,
    mandate: Option<Mandate>,
    prepaid: bool,
) -> Result<Option<i64>> {
    let Some(key) = given(&input.subscription) else { return Ok(None) };
    let (id, now) = (target::find(write, key).await?, write.now);
    let mut record = store::load_one(write, id, Scope::Live, now).await?;
    record.advance(now);
    let refuse = |why| Error::field("subscription", why);
    if mandate.is_none() {
        return Err(refuse(message!("A one-click alias cannot pay for a subscription.")));
    }
    let theirs = record.payer_email.eq_ignore_ascii_case(input.email.trim());
    if record.account_id != account.id || !theirs {
        return Err(refuse(message!("The subscription belongs to another account or payer.")));
    }
    let state = &mut record.state;
    state.can_replace_instrument().map_err(refuse)?;
    if prepaid {
        let amount = duebook_billing::parse_amount(&input.amount).map_err(refuse)?;
        state.await_payment(amount).map_err(refuse)?;
    }
    state.check_mandate(mandate, now).map_err(refuse)?;
    Ok(Some(id))
}

async fn add(
    engine: &Engine,
    write: &mut Write,
    new: NewInstrument,
    mandate: Option<Mandate>,
    no_delay: bool,
) -> Result<i64> {
    let check_at = (new.status == InstrumentStatus::Pending).then_some(write.now + FIRST_CHECK);
    let note = message!("BLIK alias {mask} was added.", mask = new.value.masked());
    let id = instruments::add(write, new, Some(engine.operator())).await?;
    let terms = mandate.unwrap_or(Mandate::new(BlikModel::M));
    instruments::set_mandate(write, id, terms, no_delay).await?;
    instruments::set_note(write, id, None).await?;
    instruments::plan_check(write, id, check_at).await?;
    write.note(Some(engine.operator()), note).await?;
    instruments::update_subscriptions(write, id, |_| {}).await?;
    Ok(id)
}

async fn give_up(engine: &Engine, id: i64, why: Message) -> Result<()> {
    let mut write = engine.write().await?;
    instruments::set_status(&mut write, id, InstrumentStatus::Removed, Some(why), None).await?;
    instruments::plan_check(&mut write, id, None).await?;
    write.commit().await
}

pub(super) async fn track(engine: &Engine, input: AliasTracking) -> Result<String> {
    let account = super::account(&mut *engine.read().await?, &input.account).await?;
    let mut checks = Checks::default();
    let payer = payers::check(&mut checks, account.provider, (&input.name, &input.email));
    let value = text::one_line(&input.alias, 255).and_then(|value| {
        account.provider.check_instrument(InstrumentKind::BlikPayid, value)?;
        Ok(Secret::new(value))
    });
    let value = checks.at("alias", value);
    let mandate = input.mandate.check(account.timezone, None, &mut checks);
    let (((name, email), value), mandate) = checks.finish(payer.zip(value).zip(mandate))?;
    let (kind, client) = (kind_of(mandate), engine.ability(&account, Client::blik)?);
    let AliasState::Active { label, expires_at } =
        client.read_alias(&value, super::alias_kind(kind)?).await?
    else {
        let message = message!(
            "{provider} has no active alias of this kind with this value.",
            provider = account.provider.title()
        );
        return Err(Error::field("alias", message));
    };
    let mandate = mandate.map(|it| Mandate { expires_at: expires_at.or(it.expires_at), ..it });
    let mut write = engine.write().await?;
    let new = NewInstrument {
        account_id: account.id,
        payer_id: payers::id(&mut write, name, email).await?,
        kind,
        value,
        blik_model: mandate.map(|it| it.model),
        status: InstrumentStatus::Active,
        details: InstrumentDetails {
            label,
            expires_at,
            refreshed: true,
            ..InstrumentDetails::default()
        },
        for_subscription: None,
    };
    let payer_id = new.payer_id;
    let id = add(engine, &mut write, new, mandate, input.mandate.no_delay).await?;
    let stored = instruments::get(&mut write, id).await?;
    if stored.payer_id != payer_id {
        return Err(Error::field("alias", message!("This instrument belongs to another payer.")));
    }
    write.commit().await.map(|()| stored.public_id)
}
