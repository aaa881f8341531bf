//! What payers read, in their own language, whatever the window's is.

use chrono::TimeDelta;
use duebook_billing::{Currency, Money, Reason, decimal_amount};

use super::MailKind::{self, ExpiringCard, FailedCharge, LastRetry, Link};
use super::MailLanguage::{self, En, Pl};
use super::occasions::TemplateValues;

/// The standard subject and body.
pub(super) fn template(kind: MailKind, language: MailLanguage) -> (&'static str, &'static str) {
    match (kind, language) {
        (FailedCharge, En) => (
            "Your payment to {merchant} did not go through",
            "Hello {name},\n\n\
             We could not collect {amount} for {description}, due on {date}. {reason}\n\n\
             Please check your card or account. To pay another way, reply to this message.\n\n\
             {merchant}",
        ),
        (FailedCharge, Pl) => (
            "{merchant}: płatność się nie powiodła",
            "Dzień dobry,\n\n\
             nie udało się pobrać kwoty {amount} z terminem {date} ({description}). {reason}\n\n\
             Prosimy o sprawdzenie karty lub konta. Aby zapłacić w inny sposób, wystarczy \
             odpowiedzieć na tę wiadomość.\n\n\
             {merchant}",
        ),
        (LastRetry, En) => (
            "Your payment to {merchant} is still unpaid",
            "Hello {name},\n\n\
             Our last try to collect {amount} for {description}, due on {date}, has failed. \
             We will not try again automatically.\n\n\
             Please reply to this message so that we can arrange the payment.\n\n\
             {merchant}",
        ),
        (LastRetry, Pl) => (
            "{merchant}: płatność pozostaje nieuregulowana",
            "Dzień dobry,\n\n\
             ostatnia próba pobrania kwoty {amount} z terminem {date} ({description}) się nie \
             powiodła. Nie ponowimy jej automatycznie.\n\n\
             Prosimy o odpowiedź na tę wiadomość, aby ustalić sposób zapłaty.\n\n\
             {merchant}",
        ),
        (ExpiringCard, En) => (
            "Your card for {merchant} needs replacing",
            "Hello {name},\n\n\
             The card that pays for {description} ({card}) is valid only until {expiry}, so your \
             next payment of {amount} may fail.\n\n\
             Reply to this message and we will send you a link for saving a new card. Never send \
             a card number by e-mail.\n\n\
             {merchant}",
        ),
        (ExpiringCard, Pl) => (
            "{merchant}: kończy się ważność karty",
            "Dzień dobry,\n\n\
             zapisana karta ({card}) jest ważna tylko do {expiry}, więc kolejna płatność \
             w kwocie {amount} ({description}) może się nie powieść.\n\n\
             Prosimy o odpowiedź na tę wiadomość, a wyślemy link do zapisania nowej karty. \
             Numeru karty nie należy podawać w e-mailu.\n\n\
             {merchant}",
        ),
        (Link, En) => (
            "{merchant} asks you to authorise a payment",
            "Hello {name},\n\n\
             To authorise payment for {description}, open this link:\n\n\
             {link}\n\n\
             It may work only for a short time. If you did not expect it, ignore this message.\n\n\
             {merchant}",
        ),
        (Link, Pl) => (
            "{merchant} prosi o potwierdzenie płatności",
            "Dzień dobry,\n\n\
             aby potwierdzić płatność ({description}), prosimy otworzyć ten link:\n\n\
             {link}\n\n\
             Link może być ważny tylko przez krótki czas. Jeśli ta wiadomość jest nieoczekiwana, \
             prosimy ją zignorować.\n\n\
             {merchant}",
        ),
    }
}

/// Every placeholder's value.
pub(super) fn values(
    facts: &TemplateValues,
    merchant: &str,
    language: MailLanguage,
) -> [(&'static str, String); 10] {
    let pick = |en, pl| if language == En { en } else { pl };
    let or =
        |text: &str, otherwise: &str| if text.is_empty() { otherwise } else { text }.to_owned();
    let local = facts.date.map(|date| date.with_timezone(&facts.zone));
    // A card is invalid from the start of a month, in a zone that need not be the subscription's.
    let last_valid = facts.date.map(|date| date - TimeDelta::days(1));
    let date = local.map(|it| it.format(pick("%-d %B %Y", "%d.%m.%Y")).to_string());
    [
        ("name", facts.name.clone()),
        ("merchant", merchant.to_owned()),
        ("reference", facts.reference.clone()),
        ("description", or(&facts.description, pick("your subscription", "subskrypcja"))),
        ("amount", facts.amount.map(|it| amount(it, language)).unwrap_or_default()),
        ("date", date.unwrap_or_default()),
        ("expiry", last_valid.map(|it| it.format("%m/%Y").to_string()).unwrap_or_default()),
        ("reason", reason(facts.reason, language).to_owned()),
        ("card", or(&facts.card, "••••")),
        ("link", facts.link.clone()),
    ]
}

fn amount(money: Money, language: MailLanguage) -> String {
    let polish = decimal_amount(money.minor).replace('.', ",");
    match (language, money.currency) {
        (En, _) => money.to_string(),
        (Pl, Currency::Pln) => format!("{polish} zł"),
        (Pl, currency) => format!("{polish} {currency}"),
    }
}

/// A payer is never told of a fraud flag: it reads like any other refusal.
fn reason(reason: Option<Reason>, language: MailLanguage) -> &'static str {
    let (en, pl) = match reason {
        Some(Reason::InsufficientFunds) => {
            ("There was not enough money.", "Zabrakło środków na koncie.")
        }
        Some(Reason::InstrumentInvalid) => {
            ("The payment method is no longer valid.", "Metoda płatności jest już nieważna.")
        }
        Some(Reason::PayerRejected) => {
            ("The payment was not confirmed.", "Płatność nie została potwierdzona.")
        }
        Some(Reason::InstrumentRejected | Reason::InternalError) | None => {
            ("The bank did not make the payment.", "Bank nie zrealizował płatności.")
        }
    };
    if language == En { en } else { pl }
}
