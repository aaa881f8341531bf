//! Between charges and payments, and Tpay's transactions.

use duebook_billing::{BlikModel, Decline, DeclineClass, Reason};

use super::limits::{MAX_DESCRIPTION_BYTES, MAX_NAME_BYTES};
use super::time;
use super::wire::{
    Alias, Attempt, Blik, Card, Create, Error, Failure, Group, Pay, Payer, Payments, Transaction,
};
use crate::checks::cut;
use crate::json::Amount;
use crate::reply::{Dialect, Reply};
use crate::{Alternative, Charge, ChargeInstrument, Payment, PaymentState, Provider};

pub const CARD_GROUP: u32 = 103;
pub const BLIK_GROUP: u32 = 150;
const BLIK_RECURRING: u32 = 2;
const MAX_ALTERNATIVES: usize = 20;

pub fn create(charge: &Charge) -> Create<'_> {
    let group_id = match charge.instrument {
        ChargeInstrument::Card { .. } => CARD_GROUP,
        ChargeInstrument::BlikPayid { .. } => BLIK_GROUP,
    };
    let name = cut(charge.payer_name.trim(), MAX_NAME_BYTES);
    Create {
        amount: Amount(charge.money.minor),
        currency: charge.money.currency.as_str(),
        description: cut(&charge.description, MAX_DESCRIPTION_BYTES),
        hidden_description: &charge.reference,
        payer: Payer { email: charge.payer_email.trim(), name },
        pay: Group { group_id },
    }
}

pub fn pay(instrument: &ChargeInstrument) -> Pay<'_> {
    match instrument {
        ChargeInstrument::Card { token } => Pay::Card {
            group_id: CARD_GROUP,
            method: "sale",
            cof: "recurring",
            card_payment_data: Card { token: token.expose() },
        },
        ChargeInstrument::BlikPayid { alias, model, no_delay, key } => {
            let (no_delay, recommended_auth_level) = confirmation(*model, *no_delay);
            let (value, key) = (alias.expose(), key.as_deref());
            let aliases = Alias { value, r#type: "PAYID", no_delay, key, recommended_auth_level };
            let blik_payment_data = Blik { r#type: BLIK_RECURRING, aliases };
            Pay::Blik { group_id: BLIK_GROUP, blik_payment_data }
        }
    }
}

/// A charge's `noDelay` and `recommendedAuthLevel`. Without both, a model O charge is sent to the
/// payer for approval.
pub fn confirmation(model: BlikModel, no_delay: bool) -> (Option<bool>, Option<&'static str>) {
    match model {
        BlikModel::A => (no_delay.then_some(true), None),
        BlikModel::M => (None, None),
        BlikModel::O => (Some(true), Some("NOCONFREQ")),
    }
}

/// `None` if the reply has no status.
pub fn payment(transaction: &Transaction) -> Option<Payment> {
    let ambiguous = alternatives(&transaction.payments).map(PaymentState::Ambiguous);
    // The documented reply with alternatives has nothing but `payments`.
    let status = transaction.status.code().or(ambiguous.as_ref().map(|_| "pending".to_owned()))?;
    let declined = || decline(&transaction.payments).map(PaymentState::Declined);
    let (state, payable) = match status.to_ascii_lowercase().as_str() {
        "paid" | "correct" | "refund" => (PaymentState::Paid, false),
        "pending" => (ambiguous.or_else(declined).unwrap_or(PaymentState::Waiting), true),
        "canceled" => (declined().unwrap_or(PaymentState::Canceled), false),
        _ => (PaymentState::Unrecognised(status), true),
    };
    let paid_minor = transaction.payments.amount_paid.minor().filter(|minor| *minor > 0);
    Some(Payment {
        id: transaction.transaction_id.owned(),
        reference: transaction.hidden_description.owned(),
        state,
        payable,
        amount_minor: paid_minor.or_else(|| transaction.amount.minor()),
        created_at: transaction.date.creation.get().and_then(time::read),
    })
}

fn alternatives(payments: &Payments) -> Option<Vec<Alternative>> {
    let offered = payments.alternatives.0.iter().filter_map(|it| {
        let code = it.application_code.code()?;
        Some(Alternative { name: it.application_name.code().unwrap_or_else(|| code.clone()), code })
    });
    let offered: Vec<_> = offered.take(MAX_ALTERNATIVES).collect();
    (!offered.is_empty() && decline(payments).is_some()).then_some(offered)
}

/// The latest attempt's `paymentErrorCode`.
pub fn attempt_code(payments: &Payments) -> Option<String> {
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

/// There is no failed status, so a decline shows only in these details.
pub fn decline(payments: &Payments) -> Option<Decline> {
    // Money may be on its way, whatever came before.
    if payments.status.is("correct") {
        return None;
    }
    if let Some(code) = attempt_code(payments) {
        return Some(classify(code));
    }
    let errors = &payments.errors.0;
    let described = errors.iter().any(|error| error.error_message.get().is_some());
    let uncoded = (described || payments.status.is("declined")).then(|| "declined".to_owned());
    let code = errors.iter().find_map(|error| error.error_code.code()).or(uncoded);
    errors.iter().find_map(instrument_decline).or(code.map(classify))
}

fn classify(code: String) -> Decline {
    use DeclineClass::{Block, Soft, Stop};
    let (reason, class) = match code.as_str() {
        "100" => (Reason::InternalError, Soft),
        "101" => (Reason::PayerRejected, Stop),
        "103" => (Reason::InsufficientFunds, Soft),
        // A time-out: usually a payer who did not confirm, and who may next time.
        "104" => (Reason::PayerRejected, Soft),
        "105" => (Reason::InstrumentInvalid, Block),
        "107" => (Reason::InstrumentRejected, Block),
        // 63, 102, 106, and any code that is not documented.
        _ => (Reason::InstrumentRejected, Soft),
    };
    Decline { reason, class, code }
}

/// A refusal of pay that blames the token or alias. The transaction is left unpaid.
pub fn rejected_payment(failure: &Failure, id: &str) -> Option<Payment> {
    Some(Payment {
        id: Some(id.to_owned()),
        reference: None,
        state: PaymentState::Declined(failure.errors.0.iter().find_map(instrument_decline)?),
        payable: true,
        amount_minor: None,
        created_at: None,
    })
}

fn instrument_decline(error: &Error) -> Option<Decline> {
    let code = error.error_code.code()?;
    let lower = code.to_ascii_lowercase();
    let field = error.field_name.get().unwrap_or_default();
    let about_instrument = ["token", "alias"].iter().any(|word| lower.contains(word))
        || field == "token"
        || ["cardPaymentData.token", "aliases.value"].iter().any(|end| field.ends_with(end));
    // These fault the request or the login, and would block every payer's instrument in turn.
    let about_request = ["required", "not_present", "blik_token", "access", "auth"];
    let blamed = about_instrument && !about_request.iter().any(|word| lower.contains(word));
    let (reason, class) = (Reason::InstrumentInvalid, DeclineClass::Block);
    blamed.then_some(Decline { reason, class, code })
}

pub const DIALECT: Dialect =
    Dialect { provider: Provider::Tpay, status: |reply| reply.status, explain };

fn explain(reply: &Reply) -> Option<String> {
    let failure: Failure = reply.parse()?;
    let listed = failure.errors.0.iter();
    let listed = listed.flat_map(|it| [&it.error_code, &it.field_name, &it.error_message]);
    let parts = listed.chain([&failure.error, &failure.error_description]);
    Some(parts.filter_map(|part| part.get()).collect::<Vec<_>>().join("; "))
}
