//! Creating and editing, which are one call at iPOSpays.

use duebook_billing::{InstrumentKind, message};
use duebook_providers::ProviderOptions;
use duebook_providers::ipospays::{Memory, Method, Plan, SetupError, Subject};
use serde_json::json;

use super::driver::{at_fields, can_edit};
use super::{Details, IposEdit, IposTermsInput, NewIposSubscription, client, methods, today};
use crate::accounts::Account;
use crate::base::error::Checks;
use crate::payers::instruments;
use crate::subscriptions::hosted::{self, HostedEdit, HostedSubscription, NewHosted};
use crate::{Engine, Error, ErrorCode, Result, store};

fn account_tpn(account: &Account) -> Result<&str> {
    match &account.options {
        ProviderOptions::Ipospays(options) if !options.tpn.is_empty() => Ok(&options.tpn),
        _ => Err(Error::refused(message!(
            "Enter the TPN in the settings of {account} first.",
            account = account.name
        ))),
    }
}

/// The chosen card or bank account, and what is to be stored about it and the plan.
async fn choose(
    engine: &Engine,
    account: &Account,
    terms: &IposTermsInput,
    plan: &Plan,
) -> Result<(Method, Details)> {
    let customer_id = terms.customer_id.trim();
    let method = methods::find(engine, account, customer_id, terms.method.trim()).await?;
    if plan.sec_code.is_some() && method.kind != InstrumentKind::AchToken {
        return Err(Error::field("sec_code", message!("Only a bank account has an SEC code.")));
    }
    let details = Details {
        customer_id: customer_id.to_owned(),
        method: methods::key(&method),
        tpn: plan.tpn.clone(),
        reference_id: plan.reference_id.clone(),
        plan: Some(plan.clone()),
        default_sec_code: method.sec_codes.first().copied(),
        memory: Memory::default(),
    };
    Ok((method, details))
}

pub(super) async fn create(engine: &Engine, new: NewIposSubscription) -> Result<String> {
    let (account, mut checks) = (super::account(engine, &new.account).await?, Checks::default());
    let given = (account_tpn(&account)?, today(engine, &account));
    let planned = new.terms.check(&account, given, &mut checks);
    let terms = planned.as_ref().map(|(plan, dates)| (plan.amount_minor, *dates, plan.ending));
    let entry = new.payer.check(terms, &mut checks);
    let ((plan, _), mut entry) = checks.finish(planned.zip(entry))?;
    let (method, details) = choose(engine, &account, &new.terms, &plan).await?;
    entry.instrument = Some(methods::instrument(&method));
    let id = hosted::create(engine, &account, NewHosted { entry, details: json!(details) }).await?;

    let it = hosted::get(engine, &id).await?;
    let stored: Details = it.details()?;
    if stored.plan != details.plan {
        return Err(hosted::reference_taken());
    }
    if let Some(instrument) = it.record.state.instrument_id {
        let mut write = engine.write().await?;
        methods::describe(&mut write, instrument, &method).await?;
        write.commit().await?;
    }
    if stored.memory.price_unit.is_none() {
        learn_unit(engine, &it, plan.amount_minor).await?;
    }
    Ok(id)
}

/// Reads back a price that has just been set, since only then is its unit certain.
async fn learn_unit(engine: &Engine, it: &HostedSubscription, amount_minor: i64) -> Result<()> {
    let Some(id) = &it.provider_id else { return Ok(()) };
    // If this read fails, the unit of later amounts is still found by comparing them with known
    // ones.
    let Ok(Some(report)) = client(engine, &it.account)?.read(&it.remote(id)).await else {
        return Ok(());
    };
    let Some(unit) = report.unit_of(amount_minor) else { return Ok(()) };
    let mut edit = HostedEdit::begin(engine, it).await?;
    let memory = Memory { price_unit: Some(unit) };
    edit.it.details = json!(Details { memory, ..edit.it.details()? });
    edit.commit().await
}

pub(super) async fn edit(engine: &Engine, input: IposEdit) -> Result<()> {
    let it = super::subscription(engine, &input.subscription).await?;
    let (before, mut checks) = (it.details::<Details>()?, Checks::default());
    let tpn = if before.tpn.is_empty() { account_tpn(&it.account)? } else { &before.tpn };
    let planned = input.terms.check(&it.account, (tpn, today(engine, &it.account)), &mut checks);
    let (plan, schedule) = checks.finish(planned)?;
    let (method, details) = choose(engine, &it.account, &input.terms, &plan).await?;
    // Payments made so far belong to the old terms, and it may have been canceled in the portal.
    hosted::sync(engine, &it).await?;
    let it = hosted::get(engine, &it.record.ulid).await?;
    can_edit(&it).map_err(Error::refused)?;

    let subscription_id = it.linked_id()?;
    let (client, subject) = (client(engine, &it.account)?, Subject::Existing { subscription_id });
    let sent = match client.set_up(subject, &plan, (method.kind, &method.token)).await {
        Ok(id) if id == subscription_id => Ok(()),
        Ok(id) => return Err(answered_with_other_id(engine, &it, &id).await?),
        Err(SetupError::Invalid(violations)) => return Err(at_fields(violations)),
        Err(SetupError::Fault(fault)) => Err(fault),
    };
    let mut edit = HostedEdit::begin(engine, &it).await?;
    if sent.is_ok() {
        let now = edit.write.now;
        edit.it.note(message!("The subscription was edited at iPOSpays."));
        edit.it.record.state.follow_edit(plan.amount_minor, schedule, plan.ending, now);
        edit.it.details = json!(Details { memory: before.memory, ..details });
        follow_method(&mut edit, &method).await?;
    }
    hosted::finish(engine, edit, sent).await?;
    learn_unit(engine, &it, plan.amount_minor).await
}

async fn follow_method(edit: &mut HostedEdit, method: &Method) -> Result<()> {
    let (write, record) = (&mut edit.write, &mut edit.it.record);
    let owned = [(record.payer_id, &methods::instrument(method))];
    let id = instruments::ids(write, record.account_id, &owned).await?.remove(0);
    let (id, now) = (id.map_err(Error::refused)?, write.now);
    methods::describe(write, id, method).await?;
    record.state.follow_instrument(id);
    record.instrument = store::load_instrument(write, id, now).await?;
    Ok(())
}

/// Whether an edit keeps the id is undocumented. If not, the payer may now have two subscriptions.
async fn answered_with_other_id(
    engine: &Engine,
    it: &HostedSubscription,
    id: &str,
) -> Result<Error> {
    let why = message!(
        "iPOSpays answered the edit with another id, {id}, and may now run both. Check in the portal, adopt the new one and cancel this one.",
        id = id
    );
    let mut edit = HostedEdit::begin(engine, it).await?;
    edit.it.note(why.clone());
    edit.by(engine.operator());
    edit.commit().await.map(|()| Error::new(ErrorCode::Provider, why))
}
