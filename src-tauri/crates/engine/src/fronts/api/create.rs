//! Creating a subscription under the caller's id, so that the request is safe to repeat.

use axum::Json;
use axum::body::Bytes;
use axum::http::StatusCode;
use chrono::DateTime;
use duebook_billing::{Message, message};
use serde_json::json;
use sha2::{Digest, Sha256};
use ulid::Ulid;

use super::access::Caller;
use super::failure::Failure;
use super::replies::Recurring;
use super::requests::NewRecurring;
use super::{body, reads};
use crate::accounts::Account;
use crate::base::error::Checks;
use crate::base::text;
use crate::messages::callbacks;
use crate::payers::instruments::set_no_delay;
use crate::store::Write;
use crate::store::guard::Guard;
use crate::store::target::Target;
use crate::subscriptions::entry::{Entered, Entry, enter};
use crate::{Engine, Error, Result};

const MAX_TEXT_CHARS: usize = 255;

pub(super) async fn create(
    Caller { engine, account }: Caller,
    body: Bytes,
) -> Result<(StatusCode, Json<Recurring>), Failure> {
    let request: NewRecurring = body::parse(&body)?;
    let entry = check(&request, &account)?;
    let (id, digest) = (entry.reference.clone(), digest(&request, &entry));
    let mut write = engine.write().await?;
    let status = if is_repeat(&mut write, &account, &id, &digest).await? {
        drop(write);
        StatusCode::OK
    } else {
        store(&engine, &mut write, &account, &request, entry, &digest).await?;
        write.commit().await?;
        StatusCode::CREATED
    };
    let mut reply = reads::recurring(&engine, &id).await?;
    let shown = engine.show_subscription(Target { subscription: id }).await?;
    reply.warnings = shown.warnings().map(ToString::to_string).collect();
    Ok((status, reply))
}

fn check_id(id: &str) -> Result<(), Message> {
    // Writing the ULID out again catches a first character that is too large for 128 bits.
    let exact = Ulid::from_string(id).is_ok_and(|it| it.to_string().eq_ignore_ascii_case(id));
    exact.then_some(()).ok_or_else(|| message!("Give a ULID: 26 letters and digits."))
}

/// Checks all that does not depend on the time or on settings, so that a repeated request passes
/// too.
fn check(request: &NewRecurring, account: &Account) -> Result<Entry> {
    let mut checks = Checks::default();
    checks.at("id", check_id(&request.id));
    if request.description.trim().is_empty() {
        checks.at("description", text::required("", 0));
    }
    let hidden = request.hidden_description.as_deref().unwrap_or_default();
    checks.at("hiddenDescription", text::optional(hidden, MAX_TEXT_CHARS));
    let url = text::one_line(&request.callback_url, MAX_TEXT_CHARS);
    checks.at("callbackUrl", url.and_then(callbacks::parse_url));
    let entry = request.input(&mut checks).check(account);
    for failed in entry.as_ref().err().iter().flat_map(|error| &error.fields) {
        // The reference is the id, which has its own error.
        if failed.field != "reference" {
            checks.at::<()>(&failed.field, Err(failed.message.clone()));
        }
    }
    let entry = checks.finish(entry.ok())?;
    // A first date that has passed is then held for a person, not left out in silence.
    Ok(Entry { next_charge: Some(entry.terms.schedule.anchor), ..entry })
}

/// The digest is stored, so its recipe must not change. It ignores how numbers and dates were
/// written, and the account's time zone.
fn digest(request: &NewRecurring, entry: &Entry) -> Vec<u8> {
    let (terms, first) = (&entry.terms, request.schedule.first_charge_date.trim());
    let first =
        DateTime::parse_from_rfc3339(first).map_or(json!(first), |at| json!(at.timestamp()));
    let instrument =
        entry.instrument.as_ref().map(|it| (it.kind, it.value.expose(), it.blik_model));
    let details = json!([
        [entry.reference, entry.description, request.hidden_description],
        request.payer,
        [terms.amount_minor, entry.currency, first, terms.ending],
        [terms.schedule.cadence.to_string(), terms.retry_policy.to_string()],
        [instrument, request.payment_instrument.no_delay() == Some(true)],
        request.callback_url.trim(),
    ]);
    Sha256::digest(details.to_string()).to_vec()
}

/// An id that the account knows in any other way is a conflict: the payer is already being charged.
async fn is_repeat(
    write: &mut Write,
    account: &Account,
    id: &str,
    digest: &[u8],
) -> Result<bool, Failure> {
    let query = sqlx::query_as(
        "SELECT s.account_id, x.request_digest FROM subscriptions s
         LEFT JOIN api_subscriptions x ON x.subscription_id = s.id WHERE s.ulid = ?1
         UNION ALL SELECT ?2, NULL FROM subscriptions WHERE reference = ?1 AND account_id = ?2
         UNION ALL SELECT ?2, NULL FROM hosted WHERE provider_id = ?1 AND account_id = ?2
         LIMIT 1",
    );
    let found: Option<(i64, Option<Vec<u8>>)> =
        query.bind(id).bind(account.id).fetch_optional(&mut **write).await?;
    match found {
        None => Ok(false),
        Some((owner, _)) if owner != account.id => Err(Failure::not_found()),
        Some((_, Some(stored))) if stored == digest => Ok(true),
        Some(_) => Err(Failure::new(
            StatusCode::CONFLICT,
            message!("The account already has a subscription with this id and other details."),
        )),
    }
}

async fn store(
    engine: &Engine,
    write: &mut Write,
    account: &Account,
    request: &NewRecurring,
    entry: Entry,
    digest: &[u8],
) -> Result<()> {
    let (id, url) = (entry.reference.clone(), request.callback_url.trim());
    let private = callbacks::allows_private(write, account).await?;
    callbacks::check_url(url, private).map_err(|why| Error::field("callbackUrl", why))?;
    let guard = Guard::inspect(engine, write).await?;
    let entered = enter(&guard, engine, write, account, &[entry], Some(&id)).await?.remove(0);
    if let Entered::Refused { field, message } = entered {
        return Err(Error::field(field, message));
    }
    sqlx::query(
        "INSERT INTO api_subscriptions (
             subscription_id, request_digest, hidden_description, callback_url)
         SELECT id, ?2, ?3, ?4 FROM subscriptions WHERE ulid = ?1",
    )
    .bind(&id)
    .bind(digest)
    .bind(&request.hidden_description)
    .bind(url)
    .execute(&mut **write)
    .await?;
    crate::store::turn_on_callbacks(write, &id).await?;
    match request.payment_instrument.no_delay() {
        Some(no_delay) => set_no_delay(write, &id, no_delay).await,
        None => Ok(()),
    }
}

pub(crate) async fn erase(write: &mut Write, payer: i64) -> Result<()> {
    let statement = "
        UPDATE api_subscriptions SET hidden_description = NULL, request_digest = x''
        WHERE subscription_id IN (SELECT id FROM subscriptions WHERE payer_id = ?)";
    write.run_for(payer, statement).await
}
