//! Opening a provider's card page. Its link is shown only once it is stored.

use duebook_billing::{Currency, Message, Money, Runner, message, parse_amount};
use duebook_providers::{
    CardPage, CardPageRules, CardRequest, Client, Fault, FaultKind, Payment, PaymentState, Provider,
};
use serde::{Deserialize, Serialize};
use sqlx::SqliteConnection;
use ts_rs::TS;
use ulid::Ulid;
use url::Url;

use super::{CardEnrolment, EnrolmentTarget, notifies_cards, saves_cards};
use crate::accounts::listener::{merchant_id, notification_url};
use crate::accounts::{self, Account};
use crate::base::error::Checks;
use crate::base::text;
use crate::money::one_off::{self, NewPayment, PaymentMethod, PaymentPurpose, Sent};
use crate::store::settings::{get_text, set_text};
use crate::store::{self, Scope, Write, target};
use crate::{Engine, Error, Result, payers};

const MAX_WEB_ADDRESS_CHARS: usize = 500;

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct NewCardEnrolment {
    /// It takes the card once that is saved, and stands for the account, name, e-mail and currency.
    pub subscription: Option<String>,
    pub account: String,
    pub name: String,
    pub email: String,
    pub currency: Option<Currency>,
    /// Taken when the card is saved. Without one, nothing is.
    pub amount: Option<String>,
    /// The payment settles no iteration.
    pub fee: bool,
    /// Shown on the provider's page.
    pub description: String,
    /// TBC only: shown on the merchant's account statement.
    pub statement_text: String,
    /// Where the payer's browser goes afterwards. It is remembered for the account.
    pub return_url: String,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct CardAccount {
    pub account: String,
    pub provider: Provider,
    pub currencies: Vec<Currency>,
    /// Why no link can be made yet.
    pub missing: Option<Message>,
    /// A saved card reaches Duebook only through the listener.
    pub needs_listener: bool,
    pub has_statement_text: bool,
    pub return_url: String,
}

/// An enrolment that has been checked and not yet sent.
struct CheckedEnrolment {
    account: Account,
    rules: CardPageRules,
    payer_id: i64,
    subscription_id: Option<i64>,
    request: CardRequest,
}

fn return_key(account: &Account) -> String {
    format!("return_url:{}", account.ulid)
}

async fn missing(connection: &mut SqliteConnection, account: &Account) -> Result<Option<Message>> {
    Ok(if !notifies_cards(account.provider) {
        None
    } else if notification_url(connection, account).await?.is_none() {
        Some(message!(
            "{provider} hands over a saved card only in a notification, so it must be able to reach this computer. Switch the listener on, put a tunnel or reverse proxy before it, and enter that public address under Settings, Notifications.",
            provider = account.provider.title()
        ))
    } else if merchant_id(connection, account).await?.is_none() {
        Some(message!(
            "Enter the account's {provider} merchant ID under Settings, Notifications.",
            provider = account.provider.title()
        ))
    } else {
        None
    })
}

pub(super) async fn card_accounts(engine: &Engine, (): ()) -> Result<Vec<CardAccount>> {
    let (mut read, mut found) = (engine.read().await?, Vec::new());
    for account in accounts::all(&mut read).await?.iter().filter(|it| saves_cards(it.provider)) {
        found.push(CardAccount {
            account: account.name.clone(),
            provider: account.provider,
            currencies: account.provider.currencies().to_vec(),
            missing: missing(&mut read, account).await?,
            needs_listener: notifies_cards(account.provider),
            has_statement_text: account.provider.has_card_options(),
            return_url: get_text(&mut read, &return_key(account)).await?.unwrap_or_default(),
        });
    }
    Ok(found)
}

pub(super) async fn enrol(engine: &Engine, input: NewCardEnrolment) -> Result<CardEnrolment> {
    let mut write = engine.write().await?;
    let purpose = if input.fee { PaymentPurpose::Fee } else { PaymentPurpose::FirstCharge };
    let mut plan = plan(&mut write, input).await?;
    let mut payment_id = None;
    if plan.request.money.minor > 0 {
        let payment = NewPayment {
            payer_id: plan.payer_id,
            instrument_id: None,
            subscription_id: plan.subscription_id,
            purpose,
            method: PaymentMethod::Card,
            money: plan.request.money,
            description: plan.request.description.clone(),
            tax_id: None,
            valid_for: plan.rules.payment_time,
        };
        let unsent = one_off::add(engine, &mut write, &plan.account, payment).await?;
        (payment_id, plan.request.reference) = (Some(unsent.id), unsent.reference.clone());
        unsent.commit(write).await?;
    } else {
        write.commit().await?;
    }

    let opened =
        async { engine.ability(&plan.account, Client::cards)?.open_page(&plan.request).await }
            .await;
    if let Ok(page) = &opened {
        insert(engine, &plan, payment_id, page).await?;
    }
    if let Some(id) = payment_id {
        one_off::record(engine, id, as_sent(&opened, plan.rules.can_withdraw)).await?;
    }
    opened?;
    engine.show_card_enrolment(EnrolmentTarget { enrolment: plan.request.reference }).await
}

fn as_sent(opened: &Result<CardPage, Fault>, payable: bool) -> Result<Sent, Fault> {
    // Even if the page was opened, nobody has its link, so nobody can pay.
    let page = opened.clone().map_err(|fault| Fault::new(FaultKind::Unavailable, fault.message))?;
    let payment = Payment {
        id: Some(page.id),
        reference: None,
        state: PaymentState::Waiting,
        payable,
        amount_minor: None,
        created_at: None,
    };
    Ok(Sent { payment, link: Some(page.link) })
}

async fn plan(write: &mut Write, mut input: NewCardEnrolment) -> Result<CheckedEnrolment> {
    let mut owner = None;
    if let Some(key) = &input.subscription {
        let (id, now) = (target::find(write, key).await?, write.now);
        let record = store::load_one(write, id, Scope::Live, now).await?;
        if record.state.runner != Runner::Local {
            return Err(Error::refused(message!(
                "The provider runs this subscription. Save the card by itself, then replace the subscription's instrument."
            )));
        }
        record.state.can_replace_instrument().map_err(Error::refused)?;
        owner = Some((id, record.payer_id));
        (input.account, input.currency) = (record.account, Some(record.currency));
        (input.name, input.email) = (record.payer_name, record.payer_email);
    }
    let account = accounts::named(write, &input.account).await?;
    let rules = account.provider.profile().card_page.ok_or_else(|| {
        let provider = account.provider.title();
        Error::refused(message!("Duebook cannot save a card at {provider}.", provider = provider))
    })?;
    if let Some(why) = missing(write, &account).await? {
        return Err(Error::refused(why));
    }
    let mut request = check(&input, account.provider, rules)?;
    request.notification_url = notification_url(write, &account).await?;
    set_text(write, &return_key(&account), request.return_url.as_deref().unwrap_or("")).await?;
    let payer_id = match owner {
        Some((_, payer_id)) => payer_id,
        None => payers::id(write, &request.payer_name, &request.payer_email).await?,
    };
    let language = sqlx::query_scalar("SELECT language FROM payers WHERE id = ?").bind(payer_id);
    request.payer_language = language.fetch_one(&mut **write).await?;
    Ok(CheckedEnrolment {
        account,
        rules,
        payer_id,
        subscription_id: owner.map(|(id, _)| id),
        request,
    })
}

fn check(
    input: &NewCardEnrolment,
    provider: Provider,
    rules: CardPageRules,
) -> Result<CardRequest> {
    let mut checks = Checks::default();
    let payer = payers::check(&mut checks, provider, (&input.name, &input.email));
    let minor = checks.at("amount", input.amount.as_deref().map_or(Ok(0), parse_amount));
    let offered = provider.currencies();
    let currency = offered.iter().find(|it| input.currency.is_none_or(|wanted| wanted == **it));
    let unoffered =
        || message!("{provider} does not take this currency.", provider = provider.title());
    let currency = checks.at("currency", currency.copied().ok_or_else(unoffered));
    let most = rules.max_description_chars;
    let description = checks.at("description", text::one_line(&input.description, most));
    let statement = Some(input.statement_text.trim())
        .filter(|it| provider.has_card_options() && !it.is_empty());
    checks.at("statement_text", statement.map_or(Ok(()), Provider::check_statement));
    let return_url = checks.at("return_url", check_web_address(&input.return_url));
    let request = || {
        Some(CardRequest {
            reference: Ulid::generate().to_string(),
            money: Money { minor: minor?, currency: currency? },
            description: description?.to_owned(),
            statement_text: statement.map(str::to_owned),
            payer_name: payer?.0.to_owned(),
            payer_email: payer?.1.to_owned(),
            payer_language: None,
            notification_url: None,
            return_url: return_url?,
        })
    };
    checks.finish(request())
}

/// An optional address of a web page.
fn check_web_address(text: &str) -> Result<Option<String>, Message> {
    let text = text::optional(text, MAX_WEB_ADDRESS_CHARS)?;
    match Url::parse(text) {
        _ if text.is_empty() => Ok(None),
        Ok(url) if matches!(url.scheme(), "https" | "http") => Ok(Some(url.into())),
        _ => Err(message!("Write the whole address, starting with https://.")),
    }
}

async fn insert(
    engine: &Engine,
    plan: &CheckedEnrolment,
    payment_id: Option<i64>,
    page: &CardPage,
) -> Result<()> {
    let mut write = engine.write().await?;
    let now = write.now;
    let lifetime = page.lifetime.or(payment_id.map(|_| plan.rules.payment_time));
    sqlx::query(
        "INSERT INTO card_enrolments (
             status, ulid, account_id, payer_id, subscription_id, payment_id, provider_id, link,
             created_at, expires_at, check_at)
         VALUES ('waiting', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    )
    .bind(&plan.request.reference)
    .bind(plan.account.id)
    .bind(plan.payer_id)
    .bind(plan.subscription_id)
    .bind(payment_id)
    .bind(&page.id)
    .bind(&page.link)
    .bind(now.timestamp())
    .bind(lifetime.map(|lifetime| (now + lifetime).timestamp()))
    // Where the token comes in a notification, there is nothing to poll until it has come.
    .bind((!notifies_cards(plan.account.provider)).then_some(now.timestamp()))
    .execute(&mut *write)
    .await?;
    let note =
        message!("A link for saving a card was made for {name}.", name = plan.request.payer_name);
    write.note(Some(engine.operator()), note).await?;
    write.commit().await
}
