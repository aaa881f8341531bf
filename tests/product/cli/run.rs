use duebook_sandbox::{Behaviour, Conditions, Provider};
use duebook_tests::{Ran, Terminal};
use serde_json::Value;

#[test]
fn a_decline_is_no_failure_but_an_account_problem_is() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tpay", ["A-no-funds"]);
    terminal.subscribe("tbc", ["B"]);
    let down = Conditions { down: true, ..Conditions::default() };
    terminal.sandbox.set_conditions(Provider::Tbc, down);
    let ran = terminal.on("2027-01-05").run("run --json");
    let report: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!((ran.code, &report["failed"]), (Some(1), &1.into()), "{ran:#?}");
    assert!(report["account_problems"]["tbc"].is_string() && ran.stderr.contains("account tbc: "));

    terminal.sandbox.set_conditions(Provider::Tbc, Conditions::default());
    let summary = terminal.on("2027-01-07").ok("run");
    assert_eq!(summary, "Started 2 attempts: 1 paid, 1 failed. Collected 10.00 GEL.\n");
}

#[test]
fn a_second_charger_is_refused_while_commands_still_work() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tbc", ["A", "B"]);
    terminal.ok("account edit tbc --timeout 300");
    terminal.sandbox.script("token-of-A", vec![Behaviour::Delay { ms: 300_000 }]);
    let mut first = terminal.on("2027-01-05").command("run").spawn().unwrap();
    terminal.wait_until("both are charged", |sandbox| sandbox.charges().len() == 2);
    let [second, cancel] = ["run", "cancel B"].map(|line| terminal.run(line));
    first.kill().unwrap();
    first.wait().unwrap();
    assert!(second.code == Some(1) && second.stderr.contains("Another Duebook"), "{second:#?}");
    assert_eq!(cancel.code, Some(0), "{cancel:#?}");
}

#[cfg(unix)]
#[test]
fn a_signal_lets_the_request_in_flight_finish() {
    for signal in ["INT", "TERM"] {
        let terminal = Terminal::with_accounts();
        terminal.subscribe("tbc", (0..200).map(|n| format!("R{n}")));
        terminal.ok("account edit tbc --concurrency 1");
        let slow = Conditions { slow_ms: 200, ..Conditions::default() };
        terminal.sandbox.set_conditions(Provider::Tbc, slow);
        let child = terminal.on("2027-01-05").command("run --json").spawn().unwrap();
        terminal.wait_until("a charge is sent", |it| it.requests().count(Provider::Tbc, "pay") > 0);
        Ran::of(terminal.program("sh").args(["-c", &format!("kill -{signal} {}", child.id())]));
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert!(ran.code == Some(0) && ran.stdout.contains(r#""interrupted":true"#), "{ran:#?}");
        let taken = terminal.sandbox.charges().len();
        assert!((1..200).contains(&taken));
        assert_eq!(terminal.column("list attempts", "status"), vec!["correct"; taken]);
    }
}
