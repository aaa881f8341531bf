//! Finding or adding the payer that a new subscription, instrument or payment belongs to.

use duebook_providers::Provider;
use serde_json::json;

use crate::base::error::Checks;
use crate::base::text;
use crate::store::{self, Columns, Write};
use crate::{Error, Result};

pub(super) const MAX_NAME_CHARS: usize = 255;

/// A payer's name and address, as the provider would accept them.
pub(crate) fn check<'a>(
    checks: &mut Checks,
    provider: Provider,
    (name, email): (&'a str, &'a str),
) -> Option<(&'a str, &'a str)> {
    let name = text::required(name, MAX_NAME_CHARS);
    let name = name.and_then(|it| provider.check_payer_name(it).map(|()| it));
    let email = text::email(email).and_then(|it| provider.check_payer_email(it).map(|()| it));
    let (name, email) = (checks.at("name", name), checks.at("email", email));
    name.zip(email)
}

/// Finds or adds the payer. The caller has checked the name and address.
pub(crate) async fn id(write: &mut Write, name: &str, email: &str) -> Result<i64> {
    let id = ids(write, &[(name, email)]).await?.pop();
    id.ok_or_else(|| Error::damaged("a payer is missing"))
}

/// The same name and e-mail address are the same payer.
pub(crate) async fn ids(write: &mut Write, people: &[(&str, &str)]) -> Result<Vec<i64>> {
    let row =
        |(name, email): &(&str, &str)| json!([name, email, text::fold(&format!("{name} {email}"))]);
    let query = sqlx::query(
        "INSERT INTO payers (name, email, search_text, created_at)
         SELECT r.value->>0, r.value->>1, r.value->>2, ?2 FROM jsonb_each(?1) r
         WHERE NOT EXISTS (SELECT 1 FROM payers WHERE email = r.value->>1 AND name = r.value->>0)
         GROUP BY r.value->>0, lower(r.value->>1) ORDER BY min(r.key);
         SELECT json_group_array(
             (SELECT min(id) FROM payers WHERE email = r.value->>1 AND name = r.value->>0)
             ORDER BY r.key) AS ids
         FROM jsonb_each(?1) r",
    )
    .bind(store::json(&people.iter().map(row).collect::<Vec<_>>())?)
    .bind(write.now.timestamp());
    Ok(query.fetch_one(&mut **write).await?.json("ids")?)
}
