//! The real program, killed again and again while it charges.

use std::collections::HashSet;

use duebook_sandbox::{Conditions, Provider, Sandbox};
use duebook_tests::{Ran, Terminal};

const KILLS: u32 = 100;
/// Each run starts this much later by the clock, so an attempt's time tells which run made it.
const SECONDS_A_RUN: i64 = 30;
/// An account's default limit on requests in flight.
const CONCURRENCY: i64 = 4;
const PROVIDERS: [Provider; 2] = [Provider::Tpay, Provider::Tbc];
const RESERVE: u64 = 100;

fn payments_sent(sandbox: &Sandbox) -> [u64; 2] {
    let requests = sandbox.requests();
    PROVIDERS.map(|provider| requests.count(provider, "pay"))
}

/// Keeps charges due on both accounts, however far the last run got.
fn top_up(terminal: &Terminal, entered: &mut [u64; 2]) {
    for (provider, entered) in PROVIDERS.into_iter().zip(entered) {
        let untried = terminal.sql(&format!(
            "SELECT count(*) FROM subscriptions WHERE last_number = 0 AND reference LIKE '{provider}%'"
        ));
        if untried[0] < RESERVE as i64 {
            let new = *entered..*entered + 2 * RESERVE;
            terminal.subscribe(provider.as_str(), new.map(|n| format!("{provider}-{n}")));
            *entered += 2 * RESERVE;
        }
    }
}

/// Kills a run once `more` payments have reached each provider. False if it ran out of work first.
fn kill_while_charging(terminal: &Terminal, more: [u64; 2]) -> bool {
    let before = payments_sent(&terminal.sandbox);
    let mut child = terminal.command("run").spawn().unwrap();
    terminal.wait_until("both providers are being charged", |sandbox| {
        let sent = payments_sent(sandbox);
        (0..2).all(|at| sent[at] >= before[at] + more[at]) || child.try_wait().unwrap().is_some()
    });
    child.kill().unwrap();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert!(matches!(ran.code, None | Some(0)), "{ran:#?}");
    ran.code.is_none()
}

#[test]
fn a_hundred_kills_and_eight_chargers_at_once_charge_nobody_twice() {
    let terminal = Terminal::with_accounts();
    for provider in PROVIDERS {
        terminal.sandbox.set_conditions(provider, Conditions { slow_ms: 5, ..Default::default() });
    }
    let (began, mut random) = (terminal.on("2027-01-05").now(), fastrand::Rng::with_seed(3));
    let (mut kills, mut entered) = (0, [0; 2]);
    while kills < KILLS {
        // Not after every kill: opening the database would recover it in Duebook's place.
        let sent = payments_sent(&terminal.sandbox);
        if (0..2).any(|at| sent[at] + RESERVE > entered[at]) {
            top_up(&terminal, &mut entered);
        }
        match kill_while_charging(&terminal, [random.u64(1..=4), random.u64(1..=8)]) {
            true => kills += 1,
            false => top_up(&terminal, &mut entered),
        }
        terminal.pass_seconds(SECONDS_A_RUN);
    }

    top_up(&terminal, &mut entered);
    let chargers: Vec<_> = (0..8).map(|_| terminal.command("run").spawn().unwrap()).collect();
    let ended = chargers.into_iter().map(|it| Ran::from(it.wait_with_output().unwrap()));
    let (ran, refused): (Vec<Ran>, Vec<Ran>) = ended.partition(|ran| ran.code == Some(0));
    assert!(!ran.is_empty(), "{refused:#?}");
    assert!(refused.iter().all(|it| it.stderr.contains("Another Duebook")), "{refused:#?}");
    // Past every deadline, so that Tpay's answers are final.
    terminal.pass_seconds(1800);
    terminal.ok("run");

    assert_books_agree(&terminal, entered.iter().sum());
    terminal.ok("check");
    let unknowns = terminal.sql(&format!(
        "SELECT count(*) FROM events e JOIN subscriptions s ON s.id = e.subscription_id
         JOIN attempts t ON (t.subscription_id, t.iteration, t.number)
                          = (s.id, e.change->>'iteration', e.change->>'attempt')
         WHERE e.change->>'kind' = 'attempt_unknown'
         GROUP BY s.account_id, (t.started_at - {}) / {SECONDS_A_RUN}",
        began.timestamp()
    ));
    assert!(unknowns.len() >= KILLS as usize, "too few kills met a request: {unknowns:?}");
    assert!(unknowns.iter().all(|count| *count <= CONCURRENCY), "{unknowns:?}");
}

fn assert_books_agree(terminal: &Terminal, subscriptions: u64) {
    let charges = terminal.sandbox.charges();
    let payers: HashSet<&str> = charges.iter().map(|it| it.instrument.as_str()).collect();
    assert_eq!(payers.len(), charges.len(), "a payer was charged twice");
    let ids = |filter: &str| -> HashSet<String> {
        terminal.column(&format!("list attempts {filter}"), "id").into_iter().collect()
    };
    let (correct, unknown) = (ids("--status correct"), ids("--status unknown --account tbc"));
    let taken: HashSet<String> = charges.iter().map(|it| it.reference.clone()).collect();
    assert!(correct.is_subset(&taken), "a payment was recorded but never taken");
    assert!(taken.is_subset(&(&correct | &unknown)), "a payment was taken but not recorded");
    // Only TBC, which cannot be asked, leaves any for a person.
    assert_eq!((correct.len() + unknown.len()) as u64, subscriptions);
}
