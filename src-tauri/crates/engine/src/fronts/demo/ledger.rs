//! Members whose money does not all come from a card: transfers, cash, and debts given up.

use duebook_sandbox::{Behaviour, Decline};

use super::{Demo, payers};
use crate::Result;
use crate::subscriptions::{
    IterationTarget, Note, PaymentEntry, RecordedMethod, SubscriptionInput, Target, WriteOff,
};

const NAMES: [&str; 4] = ["Karolina Jaskółka", "Wiktor Bocian", "Iga Czapla", "Marek Sokół"];
/// Each member's second charge is the one that the story is about.
const SECOND: u32 = 2;

#[derive(Clone, Copy)]
pub(super) enum Scene {
    /// With these retry intervals.
    Joins(&'static str),
    RunsOutOfMoney,
    /// The amount, how it came, and the note.
    Pays(&'static str, RecordedMethod, &'static str),
    IsNoted(&'static str),
    IsWrittenOff(&'static str),
    Cancels,
}

/// Days before today, the member's index, and what happens.
pub(super) const PLOT: [(i64, usize, Scene); 12] = [
    (35, 0, Scene::Joins("10 days")),
    (10, 0, Scene::RunsOutOfMoney),
    (2, 0, Scene::Pays("100.00", RecordedMethod::Transfer, "Bank statement 12, line 4")),
    (1, 0, Scene::IsNoted("Rang us: the rest can be taken after payday.")),
    (50, 1, Scene::Joins("")),
    (25, 1, Scene::Pays("447.00", RecordedMethod::Cash, "Three months ahead, at the desk")),
    (100, 2, Scene::Joins("none")),
    (80, 2, Scene::RunsOutOfMoney),
    (60, 2, Scene::IsWrittenOff("Broke her wrist and missed the whole month")),
    (75, 3, Scene::Joins("10 days")),
    (50, 3, Scene::RunsOutOfMoney),
    (40, 3, Scene::Cancels),
];

pub(super) async fn act(demo: &Demo, index: usize, scene: Scene) -> Result<()> {
    let (engine, subscription) = (&demo.engine, format!("DEMO-{}", 3001 + index));
    let card = format!("demo-desk-{}", 5150 + index);
    match scene {
        Scene::Joins(retries) => {
            let mut new = payers::subscription(0, engine.now());
            new.input.instrument.instrument = card;
            new.input = SubscriptionInput {
                reference: subscription,
                name: NAMES[index].to_owned(),
                email: payers::email(NAMES[index]),
                retry_intervals: retries.to_owned(),
                keep_billing: true,
                ..new.input
            };
            engine.create_subscription(new).await.map(drop)
        }
        Scene::RunsOutOfMoney => {
            demo.world.sandbox.script(&card, vec![Behaviour::Decline(Decline::InsufficientFunds)]);
            Ok(())
        }
        Scene::Pays(amount, method, note) => {
            let (amount, method, note) = (amount.to_owned(), Some(method), Some(note.to_owned()));
            let entry = PaymentEntry { subscription, amount, method, note, ..Default::default() };
            engine.record_payment(entry).await.map(drop)
        }
        Scene::IsNoted(note) => {
            let target = IterationTarget { subscription, iteration: SECOND };
            engine.save_note(Note { target, note: note.to_owned() }).await
        }
        Scene::IsWrittenOff(reason) => {
            let reason = Some(reason.to_owned());
            let debt = WriteOff { subscription, iteration: SECOND, reason, dry_run: None };
            engine.write_off_debt(debt).await.map(drop)
        }
        Scene::Cancels => engine.cancel_subscription(Target { subscription }).await,
    }
}
