use std::fs;

use duebook_tests::Terminal;
use serde_json::Value;

const ANOTHER_ATTEMPT: &str = "
    INSERT INTO attempts (subscription_id, iteration, number, status, trigger, started_at, deadline,
                          sending, payable, checks, amount_minor)
    SELECT subscription_id, number, 2, 'STATUS', 'retry', 0, 0, 0, 0, 0, amount_minor
    FROM iterations WHERE subscription_id = 1";

/// Subscription 1 has paid for two months, and 2 was canceled after one.
fn sound() -> Terminal {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tbc", ["A", "B"]);
    terminal.on("2027-01-05").ok("run");
    terminal.ok("cancel B");
    terminal.on("2027-02-05").ok("run");
    assert_eq!(
        terminal.ok("check"),
        "No faults in 2 subscriptions, 3 iterations and 3 attempts.\n"
    );
    terminal
}

#[test]
fn planted_damage_is_named() {
    let terminal = sound();
    let whole = fs::read(terminal.database()).unwrap();
    let [correct, pending] = ["correct", "pending"].map(|it| ANOTHER_ATTEMPT.replace("STATUS", it));
    let late = r#"INSERT INTO events (at, subscription_id, change) VALUES
        (0, 2, '{"kind":"attempt_started","iteration":1,"attempt":1,"trigger":"retry"}')"#;
    for (invariant, reference, damage) in [
        ("paid_once", "A", correct.as_str()),
        ("one_in_flight", "A", &pending),
        ("paid_has_payment", "A", "UPDATE attempts SET status = 'failed' WHERE iteration = 2"),
        ("paid_has_payment", "A", "UPDATE iterations SET status = 'open' WHERE number = 2"),
        ("paid_has_payment", "B", "DELETE FROM allocations WHERE subscription_id = 2"),
        ("billed_sum", "A", "UPDATE allocations SET amount_minor = 900 WHERE iteration = 2"),
        (
            "billed_sum",
            "A",
            r#"UPDATE iterations SET lines = '[{"kind":"price","amount_minor":1}]'"#,
        ),
        ("received_sum", "A", "UPDATE payments SET surplus_minor = 1 WHERE iteration = 2"),
        ("received_sum", "B", "UPDATE payments SET amount_minor = 1001 WHERE subscription_id = 2"),
        ("received_sum", "A", "UPDATE iterations SET paid_minor = 999 WHERE number = 2"),
        ("history", "A", "DELETE FROM attempts WHERE iteration = 2"),
        ("numbering", "A", "DELETE FROM attempts; DELETE FROM iterations WHERE number = 1"),
        ("due_dates", "A", "UPDATE iterations SET due_at = due_at + 86400 WHERE number = 2"),
        ("due_dates", "B", "UPDATE iterations SET due_at = due_at - 86400 WHERE number = 1"),
        ("counters", "A", "UPDATE subscriptions SET skipped = 1 WHERE id = 1"),
        ("counters", "A", "UPDATE subscriptions SET last_number = 3 WHERE id = 1"),
        ("nothing_after_cancel", "B", late),
        ("nothing_after_cancel", "B", "UPDATE subscriptions SET status = 'active'"),
        ("derived", "A", "UPDATE subscriptions SET wake_at = NULL"),
        ("derived", "A", "UPDATE iterations SET live = 1 WHERE number = 2"),
        ("readable", "A", "UPDATE subscriptions SET every = 'now and then' WHERE id = 1"),
        ("readable", "B", "INSERT INTO events (at, subscription_id, change) VALUES (0, 2, '{')"),
        ("foreign_keys", "", "DELETE FROM instruments"),
    ] {
        terminal.sql(damage);
        let ran = terminal.run("check --json");
        let report: Value = serde_json::from_str(&ran.stdout).unwrap();
        let named = report["faults"].as_array().unwrap().iter().any(|fault| {
            fault["invariant"] == invariant
                && fault["reference"].as_str().unwrap_or("") == reference
        });
        assert!(ran.code == Some(1) && named, "{damage}: {ran:#?}");
        fs::write(terminal.database(), &whole).unwrap();
    }
}

#[test]
fn a_damaged_page_is_a_fault_of_integrity() {
    let terminal = sound();
    let start = terminal.sql(
        "SELECT (rootpage - 1) * page_size FROM sqlite_schema, pragma_page_size
         WHERE name = 'events_by_subscription'",
    )[0] as usize;
    let mut bytes = fs::read(terminal.database()).unwrap();
    bytes[start..start + 100].fill(0xff);
    fs::write(terminal.database(), bytes).unwrap();
    let ran = terminal.run("check");
    assert!(ran.code == Some(1) && ran.stdout.starts_with("integrity: "), "{ran:#?}");
}

#[test]
fn an_overdue_import_and_a_flagged_double_payment_are_no_faults() {
    let terminal = Terminal::with_accounts();
    let overdue = Terminal::row("tbc", "A").replace("2027-01-05", "2026-03-20");
    let rows = format!("{},next_charge\n{},2026-09-20", Terminal::HEADER, overdue.trim());
    terminal.write("rows.csv", &rows);
    terminal.ok("import rows.csv --account tbc");
    terminal.subscribe("tpay", ["B-fail-once"]);
    let uncancelable = duebook_sandbox::Conditions { cancel_disabled: true, ..Default::default() };
    terminal.sandbox.set_conditions(duebook_sandbox::Provider::Tpay, uncancelable);
    terminal.on("2027-01-05").ok("run");
    terminal.ok("paid-elsewhere B-fail-once 1");
    assert!(terminal.sandbox.pay_late(&terminal.column("list attempts", "id")[0]));
    terminal.on("2027-01-20").ok("run");
    assert_eq!(terminal.column("attention", "kind"), ["paid_twice", "held"]);
    terminal.ok("check");
    terminal.ok("overpayment-handled B-fail-once 1");
    assert_eq!(terminal.column("attention", "kind"), ["held"]);
    terminal.ok("check");
}
