use std::process::Stdio;

use duebook_sandbox::{Behaviour, Provider};
use duebook_tests::Terminal;

#[test]
fn a_refund_killed_in_flight_is_found_and_never_sent_again() {
    for (account, provider) in [("tpay", Provider::Tpay), ("tbc", Provider::Tbc)] {
        let terminal = Terminal::with_accounts();
        terminal.subscribe(account, ["A"]);
        terminal.on("2027-01-05").ok("run");
        let id = terminal.column("list attempts", "id").remove(0);
        let refund = format!("refund {id} --amount 4.00");
        terminal.sandbox.script("refund", vec![Behaviour::Delay { ms: 60_000 }]);
        let mut child = terminal.command(&refund).stdout(Stdio::null()).spawn().unwrap();
        terminal.wait_until("the money is back", |sandbox| !sandbox.given_back().is_empty());
        assert_eq!(terminal.json(&refund)["refund"]["status"], "pending");
        child.kill().unwrap();
        child.wait().unwrap();

        let again = terminal.run(&refund);
        assert!(again.code == Some(1) && again.stdout.contains("unknown"), "{again:?}");
        terminal.on("2027-01-06").ok("run");
        assert_eq!(terminal.column("refunds", "status"), ["done"]);
        assert_eq!(terminal.json(&refund)["repeated"], true);
        assert_eq!(terminal.sandbox.requests().count(provider, "refund"), 1);
        terminal.refused(&format!("refund {id}"), "has gone back already");
        let rest = terminal.json(&format!("refund {id} --already-returned 4.00"));
        assert_eq!(rest["refund"]["amount_minor"], 600);
        terminal.ok("check");
    }
}

#[test]
fn a_completion_killed_in_flight_is_read_and_never_sent_again() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tbc", ["A"]);
    terminal.ok("card-options A --pre-authorise manual");
    terminal.on("2027-01-05").ok("run");
    assert_eq!(terminal.column("attention", "kind"), ["reserved"]);
    terminal.ok("complete A 1 --amount 7.50");
    terminal.sandbox.script("completion", vec![Behaviour::Delay { ms: 60_000 }]);
    let mut child = terminal.on("2027-01-06").command("run").stdout(Stdio::null()).spawn().unwrap();
    terminal.wait_until("the money is taken", |sandbox| !sandbox.charges().is_empty());
    child.kill().unwrap();
    child.wait().unwrap();

    terminal.ok("run");
    assert_eq!(terminal.column("list iterations", "status"), ["paid"]);
    assert_eq!(terminal.rows("list iterations")[0]["amount_minor"], 750);
    assert_eq!(terminal.sandbox.requests().count(Provider::Tbc, "complete"), 1);
    terminal.ok("check");
}
