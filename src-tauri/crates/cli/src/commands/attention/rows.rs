//! Each thing that needs a person as a row: what is wrong, and the commands to choose from.

use duebook_billing::{Currency, Money, RefundKind, RefundStatus, decimal_amount};
use duebook_engine::Engine;
use duebook_engine::accounts::Account;
use duebook_engine::attention::{
    AttentionItem, Need, NeedDetails, NeedKind, SubscriptionProblem, SubscriptionProblemKind,
    awaiting_payers_title,
};
use duebook_engine::ledger::{PaymentOrigin, ReceivedPayment};
use duebook_engine::payments::{PaymentRow, PaymentTarget};
use duebook_engine::refunds::RefundView;
use serde::Serialize;

use super::charges;
use crate::commands::{payment, refund};
use crate::failure::Outcome;
use crate::output::{account_time, shell_word, time};

/// Scripts depend on these field names.
#[derive(Default, Serialize)]
pub struct Row {
    kind: &'static str,
    /// Tells apart the kinds that share a word in `kind`.
    need: Option<NeedKind>,
    account: Option<String>,
    subscription: Option<String>,
    reference: Option<String>,
    iteration: Option<u32>,
    payment: Option<String>,
    amount_minor: Option<i64>,
    currency: Option<Currency>,
    pub title: String,
    pub message: String,
    /// The choices: run one.
    pub commands: Vec<String>,
}

/// The word in a row's `kind`, where the details do not give one of their own.
fn script_word(kind: NeedKind) -> Option<&'static str> {
    match kind {
        NeedKind::Refund => None,
        NeedKind::AwaitingPayers => Some("awaiting_payer"),
        NeedKind::Stopped
        | NeedKind::Unusable
        | NeedKind::Rejected
        | NeedKind::Foreseen
        | NeedKind::StrayPayment => Some("subscription"),
        NeedKind::Account
        | NeedKind::UnknownPayment
        | NeedKind::Resumable
        | NeedKind::Duplicate
        | NeedKind::PaidTwice
        | NeedKind::Unknown
        | NeedKind::Reversed
        | NeedKind::Short
        | NeedKind::Unreported
        | NeedKind::ReservationEnding
        | NeedKind::Reserved
        | NeedKind::Held
        | NeedKind::Waiting
        | NeedKind::Unpaid
        | NeedKind::Retrying => Some(kind.as_str()),
    }
}

impl Row {
    pub fn guard() -> Self {
        Self {
            kind: "guard",
            title: "Charging is stopped".to_owned(),
            message: "This database was restored or copied. Review it, then resume.".to_owned(),
            commands: vec!["guard status".to_owned(), "guard resume".to_owned()],
            ..Self::default()
        }
    }

    pub async fn of(engine: &Engine, Need { kind, details }: Need) -> Outcome<Self> {
        let row = match details {
            NeedDetails::Account(account) => Self::from(*account),
            NeedDetails::Subscription(problem) => Self::problem(engine, *problem).await?,
            NeedDetails::AwaitingPayers(count) => Self::awaiting_payers(count),
            NeedDetails::Refund(refund) => Self::from(*refund),
            NeedDetails::Payment(payment) => Self::from(*payment),
            NeedDetails::Charge(item) => Self::charge(engine, *item).await?,
        };
        Ok(Self { kind: script_word(kind).unwrap_or(row.kind), need: Some(kind), ..row })
    }

    fn awaiting_payers(count: i64) -> Self {
        Self {
            title: awaiting_payers_title(count).to_string(),
            message: "They have given no card or consent yet. Send each a link from the window, or enter a token with replace-instrument.".to_owned(),
            commands: vec!["list subscriptions --status awaiting_payer".to_owned()],
            ..Self::default()
        }
    }

    async fn problem(engine: &Engine, it: SubscriptionProblem) -> Outcome<Self> {
        let verbs: &[&str] = match it.kind {
            SubscriptionProblemKind::Duplicate => &["show", "cancel", "not-duplicate"],
            SubscriptionProblemKind::Rejected => &["show", "replace-instrument"],
            SubscriptionProblemKind::Resumable => &["show", "resume", "cancel"],
            SubscriptionProblemKind::Stopped
            | SubscriptionProblemKind::Unusable
            | SubscriptionProblemKind::Foreseen
            | SubscriptionProblemKind::StrayPayment => &["show"],
        };
        let mut commands: Vec<_> = verbs.iter().map(|verb| format!("{verb} {}", it.id)).collect();
        if let Some(payment) = it.payment.clone() {
            let stray = engine.show_received(PaymentTarget { payment }).await?;
            commands.extend(refund_command(&stray, stray.credit_minor));
            commands.push(format!("credit-handled {}", stray.id));
        }
        Ok(Self {
            title: format!("{} ({})", it.reference, it.name),
            message: it.problem.to_string(),
            commands,
            subscription: Some(it.id),
            reference: Some(it.reference),
            payment: it.payment,
            amount_minor: it.credit.map(|it| it.minor),
            currency: it.credit.map(|it| it.currency),
            ..Self::default()
        })
    }

    async fn charge(engine: &Engine, item: AttentionItem) -> Outcome<Self> {
        let (message, mut commands) = (charges::explain(&item), Vec::new());
        if item.iteration.overpaid_minor > 0 {
            let mut payments = payment::of(engine, &item.subscription.id).await?;
            payments.retain(|it| it.iteration == Some(item.iteration.number));
            commands
                .extend(payments.iter().filter_map(|it| refund_command(it, it.set_aside_minor)));
        }
        commands.extend(charges::choices(&item));
        let AttentionItem { subscription, iteration, at_stake_minor, .. } = item;
        let money = Money { minor: at_stake_minor, currency: subscription.currency };
        Ok(Self {
            title: format!(
                "{} ({}), iteration {}: {money}, due {}",
                subscription.reference,
                subscription.name,
                iteration.number,
                account_time(iteration.due_at, subscription.timezone.name())
            ),
            message,
            commands,
            account: Some(subscription.account),
            subscription: Some(subscription.id),
            reference: Some(subscription.reference),
            iteration: Some(iteration.number),
            amount_minor: Some(money.minor),
            currency: Some(money.currency),
            ..Self::default()
        })
    }
}

/// Refunds the surplus and no more, since the rest of the payment has paid for something.
fn refund_command(payment: &ReceivedPayment, surplus_minor: i64) -> Option<String> {
    let amount_minor = surplus_minor.min(payment.amount_minor - payment.refunded_minor);
    let mut command = format!("refund {}", payment.id);
    if amount_minor < payment.amount_minor {
        command += &format!(" --amount {}", decimal_amount(amount_minor));
    }
    if payment.refunded_minor > 0 {
        command += &format!(" --already-returned {}", decimal_amount(payment.refunded_minor));
    }
    (amount_minor > 0 && payment.source != PaymentOrigin::Person).then_some(command)
}

impl From<Account> for Row {
    fn from(account: Account) -> Self {
        Self {
            title: format!("Account {}", account.name),
            message: account.problem.map(|it| it.message.to_string()).unwrap_or_default(),
            commands: vec![format!("account test {}", shell_word(&account.name))],
            account: Some(account.name),
            ..Self::default()
        }
    }
}

impl From<PaymentRow> for Row {
    fn from(it: PaymentRow) -> Self {
        let money = Money { minor: it.amount_minor, currency: it.currency };
        let settle = |word| format!("settle-payment {} --{word}", it.id);
        Self {
            title: format!(
                "{}: payment of {money}, started {}",
                it.payer.name,
                time(it.created_at)
            ),
            message: format!("It may have been paid. Look in the provider's portal for {}.", it.id),
            commands: ["charged", "not-charged"].map(settle).into(),
            account: Some(it.account),
            subscription: it.subscription,
            iteration: it.iteration,
            payment: Some(it.id),
            amount_minor: Some(money.minor),
            currency: Some(money.currency),
            ..Self::default()
        }
    }
}

impl From<RefundView> for Row {
    fn from(it: RefundView) -> Self {
        let which = format!("{} {}", it.payment, it.number);
        let message = match (it.kind, it.status) {
            (_, RefundStatus::Unknown) => "It may have been made. Look in the provider's portal.",
            (RefundKind::Refund, _) => "It was not made.",
            (_, RefundStatus::Pending) => "The payer disputes the payment. Answer the provider.",
            (_, RefundStatus::Done) => "The money went back to the payer.",
            (_, RefundStatus::Failed) => "The dispute has ended, and the money stays.",
        };
        let commands = match it.status {
            RefundStatus::Unknown => ["refunded", "not-refunded"]
                .map(|word| format!("settle-refund {which} --{word}"))
                .into(),
            _ => vec![format!("refund-reviewed {which}")],
        };
        Self {
            kind: it.kind.as_str(),
            title: format!("{}: {} of {}", it.name, it.kind, refund::money(&it)),
            message: message.to_owned(),
            commands,
            account: Some(it.account),
            subscription: it.subscription,
            reference: it.reference,
            iteration: it.iteration,
            amount_minor: Some(it.amount_minor),
            currency: Some(it.currency),
            payment: Some(it.payment),
            need: None,
        }
    }
}
