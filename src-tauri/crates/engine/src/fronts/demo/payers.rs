//! The demo's made-up payers: members of a made-up yoga studio in Warsaw and Tbilisi.

use chrono::TimeDelta;
use duebook_billing::Time;
use duebook_providers::Provider;

use super::accounts;
use crate::base::text::fold;
use crate::subscriptions::{InstrumentInput, NewSubscription, ScheduleInput, SubscriptionInput};

pub(super) const COUNT: usize = 60;
/// Payers from this index on are in Tbilisi.
const FIRST_GEORGIAN: usize = 42;

const POLISH_WOMEN: [&str; 7] =
    ["Agnieszka", "Zofia", "Małgorzata", "Hanna", "Ewa", "Jagoda", "Natalia"];
const POLISH_MEN: [&str; 7] =
    ["Łukasz", "Paweł", "Michał", "Tomasz", "Jędrzej", "Piotr", "Bartosz"];
const POLISH_SURNAMES: [&str; 11] = [
    "Wróbel",
    "Sikora",
    "Dzięcioł",
    "Żuraw",
    "Czajka",
    "Gołąb",
    "Sowa",
    "Kruk",
    "Szpak",
    "Drozd",
    "Skowronek",
];
const GEORGIAN_NAMES: [&str; 6] = ["ნინო", "Giorgi", "მარიამ", "Levan", "თამარ", "Davit"];
const GEORGIAN_SURNAMES: [[&str; 2]; 5] = [
    ["ბერიძე", "Beridze"],
    ["კაპანაძე", "Kapanadze"],
    ["გელაშვილი", "Gelashvili"],
    ["ლომიძე", "Lomidze"],
    ["წიკლაური", "Tsiklauri"],
];

/// Description, amount, rhythm and number of charges.
const PLANS: [(&str, &str, &str, &str); 10] = [
    ("Monthly pass", "149.00", "1 month", ""),
    ("Online classes", "49.00", "1 month", ""),
    ("Monthly pass", "149.00", "1 month", ""),
    ("Family pass", "259.00", "last day of month", ""),
    ("Online classes", "49.00", "1 month", ""),
    ("Quarterly pass", "399.00", "3 months", ""),
    ("Morning pass", "99.00", "1 month", ""),
    ("Teacher course, 6 instalments", "420.00", "1 month", "6"),
    ("Monthly pass", "149.00", "1 month", ""),
    ("Private lessons", "120.00", "2 weeks", ""),
];

pub(super) fn reference(index: usize) -> String {
    format!("DEMO-{}", 1001 + index)
}

/// The `issue`th card or alias that the payer has had.
pub(super) fn instrument(index: usize, issue: usize) -> InstrumentInput {
    let blik = index < FIRST_GEORGIAN && index % 4 == 1;
    InstrumentInput {
        instrument_type: if blik { "blik_payid" } else { "card_token" }.to_owned(),
        instrument: format!(
            "demo{index}x{issue}x{:04}",
            (index * 7919 + issue * 613 + 4242) % 10_000
        ),
        blik_model: if blik { ["M", "O"][index / 4 % 2] } else { "" }.to_owned(),
        instrument_id: None,
    }
}

fn name(index: usize) -> String {
    if index >= FIRST_GEORGIAN {
        return format!(
            "{} {}",
            GEORGIAN_NAMES[index % 6],
            GEORGIAN_SURNAMES[index % 5][index % 2]
        );
    }
    let names = if index.is_multiple_of(2) { POLISH_MEN } else { POLISH_WOMEN };
    format!("{} {}", names[index / 2 % 7], surname(index))
}

/// Of a payer in Warsaw.
pub(super) fn surname(index: usize) -> &'static str {
    POLISH_SURNAMES[index % 11]
}

pub(super) fn email(name: &str) -> String {
    let user =
        fold(name).replace(' ', ".").replace(|c: char| !c.is_ascii_lowercase() && c != '.', "");
    format!("{user}@made-up.example")
}

/// The payer's subscription, first charged the day after `now`.
pub(super) fn subscription(index: usize, now: Time) -> NewSubscription {
    let provider = if index < FIRST_GEORGIAN { Provider::Tpay } else { Provider::Tbc };
    let (description, amount, every, count) = PLANS[index % PLANS.len()];
    let name = name(index);
    let first_charge = (now + TimeDelta::days(1)).with_timezone(&provider.home_zone()).date_naive();
    let currency = match provider {
        Provider::Tbc if index % 10 == 4 => "EUR",
        Provider::Tbc => "GEL",
        _ => "PLN",
    };
    let input = SubscriptionInput {
        reference: reference(index),
        email: email(&name),
        name,
        description: description.to_owned(),
        amount: amount.to_owned(),
        currency: currency.to_owned(),
        schedule: ScheduleInput {
            every: every.to_owned(),
            first_charge: first_charge.to_string(),
            count: count.to_owned(),
            ..ScheduleInput::default()
        },
        instrument: instrument(index, 0),
        retry_intervals: if index % 6 == 2 { "1 day|2 days|4 days" } else { "" }.to_owned(),
        keep_billing: index % 12 == 8,
        ..SubscriptionInput::default()
    };
    NewSubscription { account: accounts::name(provider).to_owned(), input }
}
