//! Finding the decline in a transaction, which has no failed status, and what its code means.

use duebook_billing::DeclineClass::{Block, Soft, Stop};
use duebook_billing::{Decline, Reason};

use super::time;
use super::wire::{Attempt, Error, Payments, Transaction};

/// Tpay's error for a decline whose cause it does not give.
const PAYMENT_FAILED: &str = "payment_failed";
/// Stands in where Tpay gives no code at all.
const NO_CODE: &str = "declined";

pub fn decline(transaction: &Transaction) -> Option<Decline> {
    let payments = &transaction.payments;
    // Money may be on its way, whatever came before.
    if payments.status.is("correct") {
        return None;
    }
    let mut errors = payments.errors.0.iter().chain(&transaction.errors.0);
    errors
        .find_map(instrument_decline)
        .or_else(|| issuer_code(payments).map(by_issuer_code))
        .or_else(|| attempt_code(payments).or_else(|| error_code(transaction)).map(by_tpay_code))
}

/// Whether reading the transaction could give the cause that the reply to a payment left out.
pub fn is_unexplained(decline: &Decline) -> bool {
    decline.class == Soft && decline.code.parse::<u32>().is_err() && decline.code.len() > 2
}

/// A card issuer's ISO 8583 response, which has two characters. `00` is an approval.
fn issuer_code(payments: &Payments) -> Option<String> {
    let code = payments.reason.code().filter(|code| code.len() <= 2)?;
    Some(format!("{:0>2}", code.to_ascii_uppercase())).filter(|code| code != "00")
}

fn attempt_code(payments: &Payments) -> Option<String> {
    latest(&payments.attempts.0)?.payment_error_code.code()
}

/// By date where every attempt has one, and otherwise by position.
fn latest(attempts: &[Attempt]) -> Option<&Attempt> {
    let date = |attempt: &Attempt| attempt.date.get().and_then(time::read);
    if attempts.iter().all(|attempt| date(attempt).is_some()) {
        attempts.iter().max_by_key(|attempt| date(attempt))
    } else {
        attempts.last()
    }
}

/// An error on the payment is a decline. An error on the whole request usually is not.
fn error_code(
    Transaction { result, status, errors, payments, .. }: &Transaction,
) -> Option<String> {
    let code = |error: &Error| error.error_code.code();
    let is_decline = |code: &String| code == PAYMENT_FAILED || code.parse::<u32>().is_ok();
    let coded = payments.errors.0.iter().find_map(code);
    let coded = coded.or_else(|| errors.0.iter().filter_map(code).find(is_decline));
    let declined = payments.status.is("declined")
        || payments.errors.0.iter().any(|error| error.error_message.get().is_some())
        || result.is("failed")
            && status.is("pending")
            && errors.0.iter().all(|it| code(it).is_none());
    coded.or_else(|| declined.then(|| payments.reason.code().unwrap_or_else(|| NO_CODE.to_owned())))
}

/// `Block` is for the codes that the card schemes forbid trying again, and for 54, an expired card.
fn by_issuer_code(code: String) -> Decline {
    let (reason, class) = match code.as_str() {
        // Pick up the card, an invalid transaction, lost, stolen, not permitted to the holder.
        "04" | "07" | "12" | "41" | "43" | "57" => (Reason::InstrumentRejected, Block),
        // No such number, no such issuer, a closed account, expired.
        "14" | "15" | "46" | "54" => (Reason::InstrumentInvalid, Block),
        // The holder has told the bank to stop these payments.
        "R0" | "R1" | "R3" => (Reason::PayerRejected, Block),
        "51" => (Reason::InsufficientFunds, Soft),
        // The issuer is unreachable, or a system failed.
        "91" | "96" => (Reason::InternalError, Soft),
        _ => (Reason::InstrumentRejected, Soft),
    };
    Decline { reason, class, code }
}

fn by_tpay_code(code: String) -> Decline {
    let (reason, class) = match code.as_str() {
        // The alias is not registered; the bank or the alias does not support mandates.
        "84" | "105" => (Reason::InstrumentInvalid, Block),
        "100" => (Reason::InternalError, Soft),
        "101" => (Reason::PayerRejected, Stop),
        "103" => (Reason::InsufficientFunds, Soft),
        // A time-out: usually a payer who did not confirm, and who may next time.
        "104" => (Reason::PayerRejected, Soft),
        "107" => (Reason::InstrumentRejected, Block),
        // Tpay's own codes run from 61, so a lower one can only be an issuer's.
        other if other.len() == 2 && !("61"..="99").contains(&other) => {
            return by_issuer_code(code);
        }
        // 63, 102, 106, and any code that is not documented.
        _ => (Reason::InstrumentRejected, Soft),
    };
    Decline { reason, class, code }
}

fn instrument_decline(error: &Error) -> Option<Decline> {
    let code = error.error_code.code()?;
    let lower = code.to_ascii_lowercase();
    let field = error.field_name.get().unwrap_or_default();
    let about_instrument = ["token", "alias"].iter().any(|word| lower.contains(word))
        || field == "token"
        || ["cardPaymentData.token", "aliases.value"].iter().any(|end| field.ends_with(end));
    // Codes with these words blame the request or the login. Read as declines, they would block
    // every payer's instrument in turn.
    let about_request = ["required", "not_present", "blik_token", "access", "auth"];
    let blamed = about_instrument && !about_request.iter().any(|word| lower.contains(word));
    blamed.then_some(Decline { reason: Reason::InstrumentInvalid, class: Block, code })
}
