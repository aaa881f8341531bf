//! The demo's made-up payers who registered BLIK aliases at the studio's desk.

use chrono::{Months, TimeDelta};
use duebook_providers::Provider;
use serde_json::{Value, json};

use super::{Demo, PhoneAnswer, accounts, payers};
use crate::Result;
use crate::payers::instruments::{InstrumentFilter, InstrumentTarget};

#[derive(Clone, Copy)]
pub(super) enum Scene {
    /// Registers a mandate of this model and subscribes with it, paying the first charge at once.
    Subscribes {
        model: &'static str,
        plan: &'static str,
        amount: &'static str,
        weekly: bool,
    },
    RegistersOneClick,
    PaysByCode,
    GetsLink,
    Revokes,
}

const NAMES: [&str; 6] =
    ["Marta Zięba", "Kamil Bocian", "Olga Mewa", "Wiktor Słowik", "Irena Kania", "Adam Czyż"];

/// Days before today, the payer's index in `NAMES`, and what happens.
pub(super) const PLOT: [(i64, usize, Scene); 8] = [
    (160, 0, subscribes("A", "Monthly pass", "149.00", false)),
    (110, 1, subscribes("O", "Family pass", "259.00", false)),
    (70, 2, subscribes("A", "Morning pass", "99.00", false)),
    (2, 2, Scene::Revokes),
    // The second charge fell due yesterday, and waits on the phone.
    (8, 3, subscribes("M", "Private lessons", "120.00", true)),
    (40, 4, Scene::RegistersOneClick),
    (12, 0, Scene::PaysByCode),
    (1, 5, Scene::GetsLink),
];

const fn subscribes(
    model: &'static str,
    plan: &'static str,
    amount: &'static str,
    weekly: bool,
) -> Scene {
    Scene::Subscribes { model, plan, amount, weekly }
}

pub(super) async fn act(demo: &Demo, index: usize, scene: Scene) -> Result<()> {
    let name = NAMES[index];
    let email = payers::email(name);
    let run = async |command: &str, mut input: Value| {
        let account = accounts::name(Provider::Tpay);
        for (field, text) in [("account", account), ("name", name), ("email", &email)] {
            input[field] = json!(text);
        }
        (input["code"], input["ip"]) = (json!("777123"), json!("127.0.0.1"));
        demo.engine.dispatch(command, input).await
    };
    let today = demo.engine.now().with_timezone(&Provider::Tpay.home_zone()).date_naive();
    let before = demo.prompts().len();
    match scene {
        Scene::Subscribes { model, plan, amount, weekly } => {
            let mut alias = json!({ "model": model, "label": plan, "amount": amount });
            if model == "A" {
                let year = duebook_billing::parse_amount(amount).unwrap_or_default() * 12;
                alias["frequency"] = json!("1M");
                alias["single_limit"] = json!(amount);
                alias["total_limit"] = json!(duebook_billing::decimal_amount(year));
                alias["starts_on"] = json!(today + TimeDelta::days(1));
                alias["ends_on"] = json!(today + Months::new(12));
            }
            let instrument = run("register_blik_alias", alias).await?;
            approve_new(demo, before).await?;
            let subscription = json!({
                "reference": format!("DEMO-{}", 6001 + index), "description": plan,
                "amount": amount, "currency": "PLN", "first_charge": today,
                "every": if weekly { "1 week" } else { "1 month" },
                "count": if model == "A" { "13" } else { "" }, "instrument_id": instrument,
            });
            run("create_subscription", subscription).await.map(drop)
        }
        Scene::RegistersOneClick => {
            run("register_blik_alias", json!({ "label": "Drop-in class", "amount": "45.00" }))
                .await?;
            approve_new(demo, before).await
        }
        Scene::PaysByCode => {
            let payment = json!({ "way": "code", "description": "Yoga mat", "amount": "129.00" });
            run("start_blik_payment", payment).await?;
            approve_new(demo, before).await
        }
        Scene::GetsLink => {
            let payment =
                json!({ "way": "link", "description": "Weekend retreat", "amount": "690" });
            run("start_blik_payment", payment).await.map(drop)
        }
        Scene::Revokes => {
            let filter = InstrumentFilter { email: Some(email.clone()), ..Default::default() };
            for alias in demo.engine.list_instruments(filter).await?.items {
                demo.revoke(InstrumentTarget { instrument: alias.id }).await?;
            }
            Ok(())
        }
    }
}

/// Approves the payment and then the alias, and leaves the `older` prompts waiting.
async fn approve_new(demo: &Demo, older: usize) -> Result<()> {
    while let Some(newest) = Some(demo.prompts()).filter(|all| all.len() > older) {
        demo.answer_prompt(PhoneAnswer { prompt: newest[0].id.clone(), approve: true }).await?;
    }
    Ok(())
}
