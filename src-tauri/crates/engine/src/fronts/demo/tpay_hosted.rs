//! The demo's made-up payers whose subscriptions Tpay's engine runs.

use chrono::TimeDelta;
use duebook_billing::Time;
use duebook_providers::{PayerDetails, Provider, ProviderOptions, TpayOptions};
use duebook_sandbox::{Behaviour, Decline};

use super::{Demo, accounts, payers};
use crate::Result;
use crate::accounts::AccountInput;
use crate::subscriptions::hosted::tpay::NewTpaySubscription;
use crate::subscriptions::{InstrumentInput, ScheduleInput, SubscriptionInput};

/// They join this many days before today.
pub(super) const JOIN_DAYS_AGO: i64 = 100;

/// Name, days until the first charge, and which attempts are declined (`x`).
const PAYERS: [(&str, i64, &str); 3] = [
    ("Irena Jaskółka", 3, ""),
    ("Kacper Bocian", 20, ".xx"),
    ("Weronika Pliszka", 6, "...xxxxxxx"),
];

pub(super) async fn join(demo: &Demo, now: Time) -> Result<()> {
    let account = accounts::name(Provider::Tpay);
    let callback_url = "https://studio.made-up.example/tpay".to_owned();
    let options = Some(ProviderOptions::Tpay(TpayOptions { callback_url }));
    demo.engine
        .edit_account(AccountInput { options, ..AccountInput::new(account, Provider::Tpay) })
        .await?;
    for (index, (name, days, attempts)) in PAYERS.into_iter().enumerate() {
        let token = format!("demo-hosted-{}", 7310 + index * 457);
        let step = |it| {
            if it == 'x' { Behaviour::Decline(Decline::InsufficientFunds) } else { Behaviour::Pay }
        };
        demo.world.sandbox.script(&token, attempts.chars().map(step).collect());
        let first_charge = (now + TimeDelta::days(days)).date_naive().to_string();
        let input = SubscriptionInput {
            reference: format!("DEMO-{}", 2001 + index),
            name: name.to_owned(),
            email: payers::email(name),
            description: "Video library".to_owned(),
            amount: "39.00".to_owned(),
            currency: "PLN".to_owned(),
            schedule: ScheduleInput {
                every: "1 month".to_owned(),
                first_charge,
                ..ScheduleInput::default()
            },
            instrument: InstrumentInput {
                instrument_type: "card_token".to_owned(),
                instrument: token,
                ..InstrumentInput::default()
            },
            ..SubscriptionInput::default()
        };
        let new = NewTpaySubscription {
            account: account.to_owned(),
            input,
            payer: PayerDetails::default(),
            no_delay: false,
        };
        demo.engine.create_tpay_subscription(new).await?;
    }
    Ok(())
}
