//! TBC's statuses and result codes in the billing vocabulary.

use duebook_billing::{Decline, DeclineClass, Reason};

use super::wire::{Details, Problem};
use crate::reply::{Dialect, Reply};
use crate::{Payment, PaymentState, Provider};

/// `None` if the reply has no status.
pub fn payment(details: &Details) -> Option<Payment> {
    let status = details.status.code()?;
    let captured = details.confirmed_amount.minor().is_some_and(|minor| minor > 0);
    let reserved = details.pre_auth == true
        || details.pre_auth.as_str().is_some_and(|text| text.eq_ignore_ascii_case("true"));
    let state = match status.to_ascii_lowercase().as_str() {
        // A reservation that was released.
        "returned" if reserved && !captured => PaymentState::Canceled,
        "succeeded" | "returned" | "partialreturned" => PaymentState::Paid,
        // One status serves both the refund of a payment and the release of a hold.
        "cancelpaymentprocessing" if captured => PaymentState::Paid,
        "created"
        | "processing"
        | "waitingconfirm"
        | "paymentcompletionprocessing"
        | "cancelpaymentprocessing" => PaymentState::Waiting,
        "failed" => failure(details.result_code.code().unwrap_or(status)),
        "expired" => PaymentState::Canceled,
        _ => PaymentState::Unrecognised(status),
    };
    Some(Payment {
        id: details.pay_id.owned(),
        reference: details.extra2.owned(),
        state,
        payable: false,
        amount_minor: details.amount.minor(),
        created_at: None,
    })
}

/// The result in a 400 reply. `None` if it is a plain refusal of the request.
pub fn rejected_payment(problem: &Problem) -> Option<Payment> {
    let code = problem.result_code.code()?;
    let is_decline = code.to_ascii_lowercase().starts_with("decline");
    let state = failure(code);
    (is_decline || matches!(state, PaymentState::Unrecognised(_))).then(|| Payment {
        id: problem.pay_id.owned(),
        reference: None,
        state,
        payable: false,
        amount_minor: None,
        created_at: None,
    })
}

fn failure(code: String) -> PaymentState {
    use DeclineClass::{Block, Soft, Stop};
    let (reason, class) = match code.to_ascii_lowercase().as_str() {
        // Neither code says that the card was not charged.
        "approved" | "check_with_acquirer" => return PaymentState::Unrecognised(code),
        "decline_not_sufficient_funds" => (Reason::InsufficientFunds, Soft),
        "decline_card_not_effective" => (Reason::InstrumentRejected, Stop),
        "decline_expired_card" | "decline_invalid_card_number" => {
            (Reason::InstrumentInvalid, Block)
        }
        "decline_restricted_card" | "decline_suspected_fraud" => {
            (Reason::InstrumentRejected, Block)
        }
        // `decline_general`, and any code that is not documented.
        _ => (Reason::InstrumentRejected, Soft),
    };
    PaymentState::Declined(Decline { reason, class, code })
}

pub const DIALECT: Dialect =
    Dialect { provider: Provider::Tbc, status: |reply| reply.status, explain };

fn explain(reply: &Reply) -> Option<String> {
    let problem: Problem = reply.parse()?;
    let parts = [problem.result_code.get(), problem.title.get(), problem.detail.get()];
    Some(parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
}
