//! What Tpay accepts in a field. Its own library counts bytes, so these do.

use duebook_billing::{Message, message};

const MIN_NAME_BYTES: usize = 3;
pub const MAX_NAME_BYTES: usize = 255;
pub const MAX_DESCRIPTION_BYTES: usize = 128;
const MAX_TOKEN_BYTES: usize = 64;

/// A long name is not refused: it is cut when sent.
pub fn check_payer_name(name: &str) -> Result<(), Message> {
    if name.trim().len() < MIN_NAME_BYTES {
        return Err(message!("Tpay needs a name of at least {min} letters.", min = MIN_NAME_BYTES));
    }
    Ok(())
}

pub fn check_payer_email(email: &str) -> Result<(), Message> {
    let email = email.trim();
    if email.is_empty() {
        return Err(message!("Tpay needs the payer's e-mail address."));
    }
    let (local, _) = email.rsplit_once('@').unwrap_or_default();
    let is_word = |it: &str| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if !local.split(['.', '_', '-', '+']).all(is_word) {
        return Err(message!(
            "Before the @, Tpay accepts only unaccented letters and digits, with a single . _ - or + between them."
        ));
    }
    Ok(())
}

pub fn check_card_token(token: &str) -> Result<(), Message> {
    if token.len() > MAX_TOKEN_BYTES {
        let max = MAX_TOKEN_BYTES;
        return Err(message!("A Tpay card token has at most {max} characters.", max = max));
    }
    Ok(())
}
