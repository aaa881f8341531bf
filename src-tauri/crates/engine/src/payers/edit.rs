//! Correcting a payer's details.

use duebook_billing::message;
use duebook_providers::Provider;
use serde::Deserialize;
use sqlx::SqliteConnection;
use ts_rs::TS;

use super::enter::MAX_NAME_CHARS;
use super::{MailLanguage, is_erased};
use crate::base::error::Checks;
use crate::base::text;
use crate::money::one_off;
use crate::store::{Columns, derive_warnings, json};
use crate::{Engine, Error, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct PayerChange {
    pub payer: i64,
    pub name: String,
    pub email: String,
    pub language: Option<MailLanguage>,
}

pub(super) async fn edit(engine: &Engine, input: PayerChange) -> Result<()> {
    let mut write = engine.write().await?;
    if is_erased(&mut write, input.payer).await? {
        return Err(Error::refused(message!("This payer was erased.")));
    }
    let (name, email) = check(&input, &providers(&mut write, input.payer).await?)?;
    let twin = sqlx::query("SELECT 1 FROM payers WHERE email = ? AND name = ? AND id != ?");
    if twin.bind(email).bind(name).bind(input.payer).fetch_optional(&mut *write).await?.is_some() {
        return Err(Error::field("email", message!("Another payer has this name and address.")));
    }
    let changed = sqlx::query(
        "UPDATE payers
         SET former_names = iif(name = ?2, former_names, json_insert(former_names, '$[#]', name)),
             name = ?2, email = ?3, language = ?4, search_text = ?5
         WHERE id = ?1 AND (name, email COLLATE BINARY, language) IS NOT (?2, ?3, ?4)",
    )
    .bind(input.payer)
    .bind(name)
    .bind(email)
    .bind(input.language.map(MailLanguage::as_str))
    .bind(text::fold(&format!("{name} {email}")))
    .execute(&mut *write)
    .await?;
    if changed.rows_affected() > 0 {
        let changed = message!("The payer's details were changed.");
        write.note_on_payer(input.payer, engine.operator(), changed).await?;
        let theirs = sqlx::query_scalar("SELECT id FROM subscriptions WHERE payer_id = ?");
        let theirs: Vec<i64> = theirs.bind(input.payer).fetch_all(&mut *write).await?;
        derive_warnings(&mut write, &theirs).await?;
    }
    write.commit().await
}

/// The details go out with each charge, so every provider that they pay through must take them.
fn check<'a>(input: &'a PayerChange, providers: &[Provider]) -> Result<(&'a str, &'a str)> {
    let mut checks = Checks::default();
    let name = text::required(&input.name, MAX_NAME_CHARS).and_then(|name| {
        providers.iter().try_for_each(|it| it.check_payer_name(name)).map(|()| name)
    });
    let email = text::email(&input.email).and_then(|email| {
        providers.iter().try_for_each(|it| it.check_payer_email(email)).map(|()| email)
    });
    let (name, email) = (checks.at("name", name), checks.at("email", email));
    checks.finish(name.zip(email))
}

async fn providers(connection: &mut SqliteConnection, payer: i64) -> Result<Vec<Provider>> {
    let query = sqlx::query(
        "SELECT DISTINCT provider FROM accounts WHERE id IN (
             SELECT account_id FROM subscriptions WHERE payer_id = ?1
             UNION SELECT account_id FROM instruments WHERE payer_id = ?1
             UNION SELECT value FROM json_each(?2))",
    );
    let paid_at = one_off::accounts_of(connection, payer).await?;
    let rows = query.bind(payer).bind(json(&paid_at)?).fetch_all(connection).await?;
    Ok(rows.iter().map(|row| row.parsed("provider")).collect::<sqlx::Result<_>>()?)
}
