//! The payer that a new instrument or payment belongs to.

use duebook_providers::Provider;

use crate::error::Checks;
use crate::store::Write;
use crate::subscriptions::payer_ids;
use crate::{Error, Result, text};

const MAX_NAME_CHARS: usize = 255;

/// A payer's name and address, as the provider would accept them.
pub(crate) fn check_payer<'a>(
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
pub(crate) async fn payer(write: &mut Write, name: &str, email: &str) -> Result<i64> {
    let id = payer_ids(write, &[(name, email)]).await?.pop();
    id.ok_or_else(|| Error::damaged("a payer is missing"))
}
