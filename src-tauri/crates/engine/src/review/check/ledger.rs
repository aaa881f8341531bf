//! That a subscription's money adds up: the ledger's two sums, and the records behind them.

use duebook_billing::{
    Attempt, AttemptStatus, Iteration, IterationStatus, Message, Payment, PaymentSource,
    PaymentStatus, Subscription, decimal_amount, message,
};

use super::Invariant;
use crate::store::{Record, payment_id};

pub(super) fn faults(record: &Record) -> Vec<(Invariant, Message)> {
    let state = &record.state;
    let mut faults = Vec::from_iter(sums(state));
    for iteration in &state.iterations {
        faults.extend(of_iteration(state, iteration));
    }
    for payment in state.payments.iter().filter(|it| !adds_up(state, it)) {
        let id = payment_id(&record.ulid, &payment.source);
        let message = message!("The parts of payment {id} do not add up to it.", id = id);
        faults.push((Invariant::ReceivedSum, message));
    }
    faults
}

fn sums(state: &Subscription) -> impl Iterator<Item = (Invariant, Message)> {
    let sums = state.ledger_sums();
    let billed = (sums.billed_minor != sums.of_billed()).then(|| {
        let message = message!(
            "{billed} was billed, but paid, written off, forgiven and owed come to {sum}.",
            billed = decimal_amount(sums.billed_minor),
            sum = decimal_amount(sums.of_billed())
        );
        (Invariant::BilledSum, message)
    });
    let received = (sums.received_minor != sums.of_received()).then(|| {
        let message = message!(
            "{received} was received, but allocated, credit, set aside and given back come to {sum}.",
            received = decimal_amount(sums.received_minor),
            sum = decimal_amount(sums.of_received())
        );
        (Invariant::ReceivedSum, message)
    });
    billed.into_iter().chain(received)
}

fn of_iteration(state: &Subscription, it: &Iteration) -> Option<(Invariant, Message)> {
    let number = it.number;
    let payment_of = |attempt: &Attempt| {
        let source = PaymentSource::Attempt { iteration: number, attempt: attempt.number };
        state.payment(&source).filter(|it| it.status == PaymentStatus::Received)
    };
    let correct = || it.attempts.iter().filter(|it| it.status == AttemptStatus::Correct);
    let unbooked =
        |it: &Attempt| payment_of(it).is_none_or(|paid| paid.amount_minor < it.amount_minor);
    let allocated: i64 = state.payments.iter().map(|it| it.allocated_to(number)).sum();
    let named = state.payments.iter().filter(|it| it.iteration == Some(number));
    let set_aside: i64 = named.map(Payment::set_aside_minor).sum();
    let paid = it.status == IterationStatus::Paid;
    let lines: i64 = it.lines.iter().map(|line| line.amount_minor).sum();

    let covered = allocated == it.amount_minor;
    let missing = correct().filter(|it| unbooked(it)).count();
    let invented = it.attempts.iter().any(|it| payment_of(it).is_some() && !it.brought_money());

    // Only the first fault is named, since the others follow from it.
    Some(if missing > 0 && correct().count() > 1 || set_aside != it.overpaid_minor {
        let message = message!(
            "Iteration {number} was paid more than once, and that is not all set aside for a person.",
            number = number
        );
        (Invariant::PaidOnce, message)
    } else if allocated > it.amount_minor {
        (
            Invariant::PaidOnce,
            message!("More than its amount is allocated to iteration {number}.", number = number),
        )
    } else if paid && !covered {
        (
            Invariant::PaidHasPayment,
            message!("Iteration {number} is paid, but has no payment.", number = number),
        )
    } else if !paid && (covered || missing > 0) {
        (
            Invariant::PaidHasPayment,
            message!("Iteration {number} has a payment, but is not paid.", number = number),
        )
    } else if missing > 0 || invented {
        (
            Invariant::PaidHasPayment,
            message!(
                "The attempts of iteration {number} disagree with its payments.",
                number = number
            ),
        )
    } else if allocated != it.paid_minor || lines != it.amount_minor {
        (
            Invariant::BilledSum,
            message!(
                "The totals of iteration {number} disagree with its lines or its payments.",
                number = number
            ),
        )
    } else {
        return None;
    })
}

fn adds_up(state: &Subscription, it: &Payment) -> bool {
    let whole = if it.status == PaymentStatus::Received { it.amount_minor } else { 0 };
    let parts = [it.allocated_minor(), it.surplus_minor, it.handled_minor, it.given_back_minor()];
    let has_attempt = match it.source {
        PaymentSource::Attempt { iteration, attempt } => {
            state.iteration(iteration).is_some_and(|it| it.attempt(attempt).is_some())
        }
        PaymentSource::OneOff { .. } | PaymentSource::Person { .. } => true,
    };
    has_attempt && parts.iter().all(|part| *part >= 0) && parts.iter().sum::<i64>() == whole
}
