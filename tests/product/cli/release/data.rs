//! A data folder and a mark that the release wrote, with a history on all four providers.

use std::collections::HashSet;

use duebook_sandbox::{Provider, Taken};
use serde_json::json;

use super::{Upgraded, items};

#[test]
fn its_records_read_as_they_did() {
    Upgraded::unpack().replay("looking");
}

#[test]
fn it_goes_on_with_no_stop_and_takes_what_the_release_would_have() {
    let shop = Upgraded::unpack();
    shop.point_accounts_at_the_sandbox();
    shop.replay("going_on");
    assert_eq!(shop.terminal.json("guard status")["stopped"], false);

    let (taken, totals) = (shop.terminal.sandbox.charges(), items(&shop.scenes["taken"]));
    for total in totals {
        let counts = |it: &&Taken| {
            json!(it.provider) == total["provider"] && total["currency"] == it.currency
        };
        let sum: i64 = taken.iter().filter(counts).map(|it| it.amount_minor).sum();
        assert_eq!(total["amount_minor"], sum, "{total}");
    }
    let count: u64 = totals.iter().map(|it| it["count"].as_u64().unwrap()).sum();
    assert_eq!(taken.len() as u64, count);
}

#[test]
fn a_hold_for_the_card_cap_stays_until_a_person_approves_it() {
    let shop = Upgraded::unpack();
    shop.point_accounts_at_the_sandbox();
    let (terminal, capped) = (&shop.terminal, "list iterations --subscription CAPPED");
    terminal.on("2027-03-21").ok("run");
    assert_eq!(terminal.rows(capped)[2]["hold"], "card_cap");
    terminal.on("2027-03-22").ok("approve CAPPED 3");
    terminal.ok("retry CAPPED 2");
    terminal.ok("run");
    assert_eq!(terminal.column(capped, "status"), ["paid"; 3]);
}

#[test]
fn its_backup_is_restored_under_its_mark_and_nothing_is_charged_again() {
    let shop = Upgraded::unpack();
    shop.replay("restoring");
    shop.point_accounts_at_the_sandbox();
    let terminal = &shop.terminal;
    terminal.refused("run", "guard resume");
    terminal.ok("guard resume");
    for day in ["2027-03-21", "2027-03-22", "2027-04-01", "2027-04-14"] {
        terminal.on(day).ok("run");
    }
    // The backup is older than this payer's chargeback, which is therefore found as a new one.
    assert_eq!(terminal.rows("list iterations --subscription PAID")[3]["hold"], "chargeback");
    terminal.ok("approve PAID 4");
    terminal.ok("run");
    terminal.ok("check");

    let taken = terminal.sandbox.charges();
    let mut iterations = HashSet::new();
    for charge in taken.iter().filter(|it| matches!(it.provider, Provider::Tpay | Provider::Tbc)) {
        let iteration = charge.reference.rsplit_once('-').map(|it| it.0);
        let ours = charge.instrument != "tok-fail-once-1013";
        assert!(!ours || iterations.insert(iteration), "charged twice: {charge:?}");
    }
    let amounts = |card: &str| -> Vec<i64> {
        taken.iter().filter(|it| it.instrument == card).map(|it| it.amount_minor).collect()
    };
    assert_eq!(amounts("tok-paid-1001"), [12900; 4]);
    assert_eq!(amounts("tok-repriced-1007"), [11000, 11000, 11900]);
    assert_eq!(amounts("tok-canceled-1006"), [7900; 2]);
    assert_eq!(amounts("tok-paused-1005"), [8900; 2]);
}
