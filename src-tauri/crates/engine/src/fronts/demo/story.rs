//! The demo's year of history. Only what people and banks do is scripted; the engine does the rest.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use duebook_billing::Time;
use duebook_providers::Provider;
use duebook_sandbox::{Behaviour, Decline};

use super::refunds::{self, Return};
use super::{Demo, PlannedSync, accounts, fena, ipospays, ledger, payers, tpay_hosted};
use crate::Result;
use crate::accounts::AccountInput;
use crate::collecting::charging::ChargerLock;
use crate::subscriptions::{AmountChange, InstrumentChange, Target};

const DAYS: i64 = 366;
const MAIL_DAYS: i64 = 30;
/// Synced only at their [`PlannedSync`]s: a year of daily syncs would make the demo slow to build.
const BRANCHES: [Provider; 2] = [Provider::Fena, Provider::Ipospays];

#[derive(Clone)]
enum Happening {
    Joins,
    /// Joins with a first charge that was missed before Duebook took over.
    JoinsOverdue,
    /// The next charges are declined, so many times.
    Declined(Decline, usize),
    /// Takes a second plan on the same card, first charged in a month.
    AddsPlan,
    /// Takes two plans on a card that declines, so that they take turns.
    AddsPlansOnEmptyCard,
    IsEnteredAgain,
    JoinsWithNoCard,
    ReplyLost,
    NewCard,
    Repriced(&'static str),
    Pauses,
    Resumes,
    Cancels,
    Returned(Return),
    /// The payers whose subscriptions Tpay runs all join.
    HostedJoin,
    JoinsInLondon,
    JoinsInBrooklyn,
    MailTurnedOn,
    Blik(super::blik::Scene),
    Ledger(ledger::Scene),
}

/// Days before today, the payer's index, and what happens.
const PLOT: &[(i64, usize, Happening)] = &[
    (280, 0, Happening::Declined(Decline::InsufficientFunds, 2)),
    (75, 0, Happening::Declined(Decline::InsufficientFunds, 1)),
    (200, 4, Happening::NewCard),
    (180, 6, Happening::Repriced("109.00")),
    (170, 10, Happening::Pauses),
    (100, 10, Happening::Resumes),
    (45, 11, Happening::Pauses),
    (130, 16, Happening::Cancels),
    (60, 21, Happening::Cancels),
    (20, 46, Happening::Cancels),
    (50, 26, Happening::Declined(Decline::InsufficientFunds, 4)),
    (90, 44, Happening::Declined(Decline::General, 4)),
    (40, 0, Happening::Returned(Return::Part("20.00"))),
    (129, 16, Happening::Returned(Return::Whole)),
    (6, 4, Happening::Returned(Return::Disputed)),
    // The newest payers' first charges are what Needs attention opens with.
    (5, 40, Happening::Declined(Decline::InsufficientFunds, 7)),
    (3, 41, Happening::Declined(Decline::InsufficientFunds, 3)),
    (4, 58, Happening::Declined(Decline::Expired, 1)),
    (3, 59, Happening::ReplyLost),
    (2, 36, Happening::JoinsOverdue),
    (4, 58, Happening::AddsPlan),
];

/// Entries that wait for a person. They are apart from the plot, which decides when a payer joins.
const YESTERDAY: [(usize, Happening); 3] = [
    (12, Happening::IsEnteredAgain),
    (14, Happening::JoinsWithNoCard),
    (15, Happening::JoinsWithNoCard),
];

/// Payers who join on the day of their first happening.
const NEWEST: [usize; 5] = [36, 40, 41, 58, 59];

fn script() -> Vec<(i64, usize, Happening)> {
    let mut random = fastrand::Rng::with_seed(7);
    let mut script = Vec::new();
    for index in 0..payers::COUNT {
        let plotted = PLOT.iter().filter(|(_, payer, _)| *payer == index);
        let first = plotted.map(|(days_ago, ..)| *days_ago).max();
        let joins = match first {
            Some(days_ago) if NEWEST.contains(&index) => days_ago,
            Some(days_ago) => random.i64(days_ago + 40..=DAYS),
            None if index % 3 == 0 => random.i64(30..=DAYS),
            None => random.i64(DAYS - 30..=DAYS),
        };
        if index != NEWEST[0] {
            script.push((joins, index, Happening::Joins));
        }
        for _ in 0..if first.is_none() { random.usize(0..=2) } else { 0 } {
            let decline =
                if random.u8(..4) == 0 { Decline::General } else { Decline::InsufficientFunds };
            script.push((
                random.i64(1..joins),
                index,
                Happening::Declined(decline, random.usize(1..=3)),
            ));
        }
    }
    script.extend_from_slice(PLOT);
    script.extend(YESTERDAY.map(|(index, it)| (1, index, it)));
    script.push((4, 34, Happening::AddsPlansOnEmptyCard));
    script.push((tpay_hosted::JOIN_DAYS_AGO, 0, Happening::HostedJoin));
    script.extend(super::blik::PLOT.map(|(ago, index, it)| (ago, index, Happening::Blik(it))));
    script.extend(ledger::PLOT.map(|(ago, index, it)| (ago, index, Happening::Ledger(it))));
    script.extend(
        fena::joinings().zip(0..).map(|(ago, index)| (ago, index, Happening::JoinsInLondon)),
    );
    script.extend(
        ipospays::joinings().zip(0..).map(|(ago, index)| (ago, index, Happening::JoinsInBrooklyn)),
    );
    script.push((MAIL_DAYS, 0, Happening::MailTurnedOn));
    script.sort_by_key(|(days_ago, ..)| -days_ago);
    script
}

pub(super) async fn play(demo: &Demo) -> Result<()> {
    let today = demo.engine.now();
    demo.set_clock(today - TimeDelta::days(DAYS));
    for provider in [Provider::Tpay, Provider::Tbc] {
        let account = AccountInput { concurrency: Some(16), ..accounts::input(provider) };
        demo.engine.add_account(account).await?;
    }
    demo.engine.add_account(accounts::input(Provider::Fena)).await?;
    demo.engine.add_account(ipospays::account()).await?;
    let (charger, mut looks) = (ChargerLock::acquire(&demo.engine).await?, BTreeSet::new());
    for (days_ago, index, happening) in script() {
        live_until(demo, &charger, &mut looks, today - TimeDelta::days(days_ago)).await?;
        Box::pin(act(demo, index, happening, &mut looks, today)).await?;
    }
    live_until(demo, &charger, &mut looks, today).await?;
    demo.set_clock(chrono::Utc::now());
    Ok(())
}

/// The clock never goes back, because the event log is in the order of writing.
async fn live_until(
    demo: &Demo,
    charger: &ChargerLock,
    looks: &mut BTreeSet<PlannedSync>,
    until: Time,
) -> Result<()> {
    let move_to = |time: Time| demo.set_clock(time.max(demo.engine.now()));
    while let Some(next) = demo.pass(charger, &BRANCHES, until).await? {
        while looks.first().is_some_and(|look| look.at <= next)
            && let Some(PlannedSync { at, subscription }) = looks.pop_first()
        {
            move_to(at);
            demo.engine.sync_subscription(Target { subscription }).await?;
        }
        move_to(next);
    }
    Ok(())
}

async fn act(
    demo: &Demo,
    index: usize,
    happening: Happening,
    looks: &mut BTreeSet<PlannedSync>,
    today: Time,
) -> Result<()> {
    let now = demo.engine.now();
    let (engine, subscription) = (&demo.engine, payers::reference(index));
    let script = |steps| {
        demo.world.sandbox.script(&payers::instrument(index, 0).instrument, steps);
        Ok(())
    };
    match happening {
        Happening::Blik(scene) => super::blik::act(demo, index, scene).await,
        Happening::Ledger(scene) => ledger::act(demo, index, scene).await,
        Happening::Joins => {
            let instrument = payers::instrument(index, 0);
            if !instrument.blik_model.is_empty() {
                demo.world.sandbox.add_alias(&instrument.instrument);
            }
            engine.create_subscription(payers::subscription(index, now)).await.map(drop)
        }
        Happening::JoinsOverdue => {
            let mut new = payers::subscription(index, now - TimeDelta::days(12));
            new.input.schedule.next_charge = new.input.schedule.first_charge.clone();
            engine.create_subscription(new).await.map(drop)
        }
        Happening::AddsPlan | Happening::IsEnteredAgain | Happening::JoinsWithNoCard => {
            let mut new = payers::subscription(index, now + TimeDelta::days(30));
            let input = &mut new.input;
            input.reference.push_str("-B");
            match happening {
                Happening::AddsPlan => {
                    (input.description, input.amount) = ("Mat hire".into(), "15.00".into());
                }
                Happening::JoinsWithNoCard => {
                    input.name = format!("Maja {}", payers::surname(index));
                    (input.email, input.instrument) =
                        (payers::email(&input.name), Default::default());
                }
                _ => {}
            }
            engine.create_subscription(new).await.map(drop)
        }
        Happening::AddsPlansOnEmptyCard => {
            let card = payers::instrument(index, 1);
            let declines = vec![Behaviour::Decline(Decline::InsufficientFunds); 6];
            demo.world.sandbox.script(&card.instrument, declines);
            for (suffix, description, amount) in
                [("-B", "Sauna", "40.00"), ("-C", "Locker", "20.00")]
            {
                let mut new = payers::subscription(index, now);
                let input = &mut new.input;
                input.reference.push_str(suffix);
                (input.description, input.amount) = (description.into(), amount.into());
                input.instrument = card.clone();
                engine.create_subscription(new).await?;
            }
            Ok(())
        }
        Happening::Declined(decline, times) => script(vec![Behaviour::Decline(decline); times]),
        Happening::ReplyLost => script(vec![Behaviour::TakeAndDrop]),
        Happening::NewCard => {
            let instrument = payers::instrument(index, 1);
            engine.replace_instrument(InstrumentChange { subscription, instrument }).await
        }
        Happening::Repriced(amount) => {
            engine.change_amount(AmountChange { subscription, amount: amount.to_owned() }).await
        }
        Happening::Returned(what) => refunds::act(demo, subscription, what).await,
        Happening::HostedJoin => tpay_hosted::join(demo, now).await,
        Happening::JoinsInLondon => fena::join(demo, index, today).await.map(|it| looks.extend(it)),
        Happening::JoinsInBrooklyn => {
            ipospays::join(demo, index, today).await.map(|it| looks.extend(it))
        }
        Happening::MailTurnedOn => super::mail::turn_on(engine).await,
        Happening::Pauses => engine.pause_subscription(Target { subscription }).await,
        Happening::Resumes => engine.resume_subscription(Target { subscription }).await,
        Happening::Cancels => engine.cancel_subscription(Target { subscription }).await,
    }
}
