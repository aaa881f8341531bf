use std::io::{BufRead, BufReader};

use duebook_tests::{Ran, Terminal};
use serde_json::{Value, json};

fn charged() -> Terminal {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tpay", ["Z", "M-no-funds"]);
    terminal.subscribe("tbc", ["A"]);
    terminal.on("2027-01-05").ok("run");
    terminal
}

#[track_caller]
pub fn assert_has(row: &Value, fields: Value) {
    for (name, value) in fields.as_object().unwrap() {
        assert_eq!(row.get(name), Some(value), "{name} in {row}");
    }
}

#[test]
fn rows_have_the_fields_that_scripts_depend_on() {
    let terminal = charged();
    assert_eq!(terminal.column("list subscriptions", "reference"), ["Z", "M-no-funds", "A"]);
    let subscription = &terminal.rows("list subscriptions")[0];
    let id = subscription["id"].as_str().unwrap();
    assert_has(
        subscription,
        json!({ "status": "active", "name": "Made-up Payer", "amount_minor": 1000,
                "currency": "PLN", "next_charge_at": "2027-02-05T09:00:00Z" }),
    );
    assert_has(
        &terminal.rows("list iterations")[0],
        json!({ "id": format!("{id}-1"), "reference": "Z", "status": "paid", "number": 1,
                "due_at": "2027-01-05T09:00:00Z" }),
    );
    let attempts = terminal.rows("list attempts");
    assert_has(
        &attempts[0],
        json!({ "id": format!("{id}-1-1"), "reference": "Z", "status": "correct", "iteration": 1,
                "number": 1, "reason": null }),
    );
    assert_has(&attempts[1], json!({ "status": "failed", "reason": "insufficient funds" }));
}

#[test]
fn filters_narrow_a_list() {
    let terminal = charged();
    assert_eq!(terminal.column("list attempts --status failed", "reference"), ["M-no-funds"]);
    assert_eq!(terminal.column("list iterations --account tpay --status paid", "reference"), ["Z"]);
    assert_eq!(terminal.column("list subscriptions --subscription A", "account"), ["tbc"]);
    assert!(terminal.rows("list subscriptions --status paused").is_empty());
    terminal.refused("list attempts --json --account other", "no account called");
    terminal.refused("list attempts --json --subscription B", "No subscription has");
}

#[test]
fn a_damaged_record_is_listed_with_the_rest() {
    let terminal = charged();
    terminal.sql(
        "UPDATE subscriptions SET every = 'now and then', problem = '{', payer_id = 99,
                                  description = CAST(x'ff' AS TEXT) WHERE id = 1;
         UPDATE iterations SET due_at = 1 << 60 WHERE subscription_id = 1;
         UPDATE attempts SET status = 'lost' WHERE subscription_id = 1",
    );
    assert_eq!(terminal.column("list subscriptions", "reference"), ["Z", "M-no-funds", "A"]);
    assert_eq!(terminal.rows("list iterations")[0]["due_at"], Value::Null);
    assert_eq!(terminal.column("list attempts", "status"), ["lost", "failed", "correct"]);
}

#[test]
fn stored_text_cannot_steer_the_terminal() {
    let terminal = charged();
    terminal.sql(
        "UPDATE payers SET name = 'Eve' || char(27) || '[2J' || char(155, 8238, 10, 13) || 'x'",
    );
    let escape = Ran::of(terminal.command("cancel").arg("\u{1b}[2J")).stderr;
    let lines = ["list subscriptions", "list iterations", "show Z", "attention", "pause A"];
    for text in lines.map(|line| terminal.ok(line)).into_iter().chain([escape]) {
        assert!(text.contains("[2J"), "{text}");
        assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\r']), "{text:?}");
    }
    assert_eq!(terminal.ok("list subscriptions").lines().count(), 4);
}

#[test]
fn a_long_list_is_whole_and_a_closed_pipe_ends_it_quietly() {
    let terminal = charged();
    terminal.sql(
        "WITH RECURSIVE n(number) AS (SELECT 2 UNION ALL SELECT number + 1 FROM n LIMIT 2997)
         INSERT INTO attempts (subscription_id, iteration, number, status, trigger, started_at,
                               deadline, sending, payable, checks, amount_minor)
         SELECT 1, 1, number, 'canceled', 'schedule', 0, 0, 0, 0, 0, 1000 FROM n",
    );
    assert_eq!(terminal.ok("list attempts").lines().count(), 3001);
    for line in ["list attempts", "list attempts --json"] {
        let mut child = terminal.command(line).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!((ran.code, ran.stderr.as_str()), (Some(0), ""));
    }
}
