//! Recording payments, and deciding on debts and overpayments.

use duebook_sandbox::{Behaviour, Conditions, Decline, Provider};
use duebook_tests::{Ran, Terminal};
use serde_json::{Value, json};

use super::listing::assert_has;

/// Subscription `A` on Tpay, whose first charge of 10.00 has just been declined.
fn declined(retry_intervals: &str) -> Terminal {
    let terminal = Terminal::with_accounts();
    let (header, row) = (Terminal::HEADER, Terminal::row("tpay", "A"));
    let rows = format!("{header},retry_intervals\n{},{retry_intervals}", row.trim());
    terminal.write("rows.csv", &rows);
    terminal.ok("import rows.csv --account tpay");
    let uncancelable = Conditions { cancel_disabled: true, ..Default::default() };
    terminal.sandbox.set_conditions(Provider::Tpay, uncancelable);
    terminal.sandbox.script("token-of-A", vec![Behaviour::Decline(Decline::InsufficientFunds)]);
    terminal.on("2027-01-05").ok("run");
    terminal
}

/// The payer then sent 4.00, and also paid the declined transaction.
fn overpaid() -> Terminal {
    let terminal = declined("5 days");
    terminal.ok("record-payment A 4");
    assert!(terminal.sandbox.pay_late(&terminal.column("list attempts", "id")[0]));
    terminal.on("2027-01-06").ok("run");
    assert_eq!(balance(&terminal), [0, 0, 400]);
    terminal
}

/// Owed, credit and overpaid.
#[track_caller]
fn balance(terminal: &Terminal) -> [i64; 3] {
    terminal.ok("check");
    let row = terminal.rows("list subscriptions").remove(0);
    ["owed_minor", "credit_minor", "overpaid_minor"].map(|field| row[field].as_i64().unwrap())
}

fn taken(terminal: &Terminal) -> Vec<i64> {
    terminal.sandbox.charges().iter().map(|it| it.amount_minor).collect()
}

/// Returns the payment's id.
#[track_caller]
fn record(terminal: &Terminal, arguments: &str) -> String {
    terminal.json(&format!("record-payment A {arguments}"))["id"].as_str().unwrap().to_owned()
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "“{part}” is not in:\n{text}");
    }
}

/// Runs a change after a dry run of it, which must say so and leave the records as they were.
#[track_caller]
fn rehearsed(terminal: &Terminal, line: &str) -> Ran {
    let records = || (terminal.json("show A"), terminal.sql("SELECT count(*) FROM events"));
    let before = records();
    assert_says(&terminal.ok(&format!("{line} --dry-run")), &["Dry run, nothing is changed."]);
    terminal.json(&format!("{line} --dry-run"));
    assert_eq!(records(), before, "{line}");
    let ran = terminal.run(line);
    assert_eq!(ran.code, Some(0), "{ran:#?}");
    assert_ne!(records(), before, "{line}");
    ran
}

/// The arguments of the command with this verb that `attention` offers first.
#[track_caller]
fn advised(terminal: &Terminal, verb: &str) -> String {
    let advice = terminal.ok("attention");
    let start = advice.find(&format!("data {verb} ")).unwrap_or_else(|| panic!("{advice}"));
    advice[start + "data ".len()..].lines().next().unwrap().to_owned()
}

#[test]
fn a_part_payment_is_listed_and_the_retry_asks_only_for_the_rest() {
    let terminal = declined("1 day");
    let recorded =
        terminal.json("record-payment A 4.00 --date 2027-01-04 --method cash --note Desk");
    assert_has(&recorded, terminal.rows("list payments").remove(0));
    assert_has(
        &recorded,
        json!({"reference": "A", "status": "received", "amount_minor": 400, "currency": "PLN",
               "method": "cash", "received_at": "2027-01-04T09:00:00Z", "note": "Desk"}),
    );
    assert_says(&terminal.ok("attention"), &["iteration 1: 6.00 PLN"]);
    assert_says(&terminal.ok("show A"), &["owes 6.00 PLN", "6.00 PLN still owed", "(cash): Desk"]);
    terminal.on("2027-01-06").ok("run");
    assert_eq!((taken(&terminal), balance(&terminal)), (vec![600], [0; 3]));

    let payments = terminal.rows("list payments");
    assert_eq!(terminal.json("show A")["payments"], json!(payments));
    let search = format!("--search {}", payments[1]["provider_id"].as_str().unwrap());
    for (filter, methods) in [
        (search.as_str(), &["card"][..]),
        ("--recorded", &["cash"]),
        ("--subscription A --account tpay --status received", &["cash", "card"]),
        ("--account tbc", &[]),
        ("--status undone", &[]),
    ] {
        assert_eq!(terminal.column(&format!("list payments {filter}"), "method"), methods);
    }
}

#[test]
fn money_in_advance_is_credit_that_shows_in_every_balance_and_is_not_charged_again() {
    let terminal = declined("1 day");
    let ran = rehearsed(&terminal, "record-payment A 25");
    assert_says(&ran.stdout, &["10.00 PLN goes to iteration 1", "credit 15.00 PLN"]);
    assert_says(&terminal.ok("list subscriptions"), &["15.00 PLN", "2027-03-04"]);
    let in_all = "credit 15.00 PLN, paid until 2027-03-04";
    assert_eq!(terminal.ok("show A").matches(in_all).count(), 2, "its own, and its payer's");
    assert_says(&terminal.ok("edit-payer A --name Renamed"), &[in_all]);
    assert_eq!(terminal.json("show A")["payer_balances"][0]["credit_minor"], 1500);
    terminal.on("2027-02-05").ok("run");
    terminal.on("2027-03-05").ok("run");
    assert_eq!(taken(&terminal), [500]);
}

#[test]
fn a_wrong_entry_is_refused_at_its_field() {
    let terminal = declined("1 day");
    for (arguments, why) in [
        ("A -5", "amount: "),
        ("A 1.005", "amount: "),
        ("A 5 --date 2027-01-06", "date: That day has not come yet"),
        ("A 5 --date yesterday", "date: "),
        ("A 5 --iteration 7", "iteration: Nothing is owed on iteration 7"),
        ("B 5", "No subscription has"),
    ] {
        terminal.refused(&format!("record-payment {arguments}"), why);
    }
    assert_eq!(terminal.run("record-payment A 5 --method card").code, Some(2));
    terminal.refused("undo-payment nothing", "No payment has the id");
    assert!(terminal.rows("list payments").is_empty());
    record(&terminal, "5");
    assert_says(&terminal.run("record-payment A 5").stderr, &["on record already"]);
}

#[test]
fn an_undone_payment_leaves_its_iteration_held_until_the_right_one_is_recorded() {
    let terminal = declined("1 day");
    let id = record(&terminal, "100 --iteration 1");
    terminal.refused(&format!("refund {id}"), "A person recorded this payment");
    assert_says(&rehearsed(&terminal, &format!("undo-payment {id}")).stdout, &["owes 10.00 PLN"]);
    terminal.refused(&format!("undo-payment {id}"), "undone already");
    terminal.on("2027-01-06").ok("run");
    assert_says(&terminal.ok("attention"), &["was undone"]);
    terminal.ok(&advised(&terminal, "record-payment"));
    assert_eq!(terminal.column("list payments", "status"), ["undone", "received"]);
    assert_eq!((taken(&terminal), balance(&terminal)), (vec![], [0; 3]));
}

#[test]
fn a_cancel_names_the_debt_that_it_forgives_or_keeps() {
    for (flag, said, owed) in [("", "is forgiven", 0), ("--keep-debt", "stays owed", 700)] {
        let terminal = declined("1 day");
        record(&terminal, "3");
        let preview = terminal.json(&format!("cancel A {flag} --dry-run"));
        assert_eq!(preview["outcome"]["balance"]["owed_minor"], owed);
        let ran = rehearsed(&terminal, &format!("cancel A {flag}"));
        assert_says(&ran.stdout, &[&format!("canceled; 7.00 PLN {said}.")]);
        terminal.on("2027-01-06").ok("run");
        assert_eq!((taken(&terminal), balance(&terminal)), (vec![], [owed, 0, 0]));
        assert_eq!(terminal.rows("attention").is_empty(), owed == 0);
    }
}

#[test]
fn the_advised_refund_gives_back_only_what_is_still_overpaid() {
    let terminal = overpaid();
    assert_says(&terminal.ok("attention"), &["4.00 PLN was paid too much"]);
    terminal.ok(&format!("refund {} --amount 1", terminal.column("list attempts", "id")[0]));
    assert_eq!(terminal.rows("attention")[0]["amount_minor"], 300);
    assert_eq!(terminal.json(&advised(&terminal, "refund"))["refund"]["amount_minor"], 300);
    assert_eq!((terminal.rows("attention"), balance(&terminal)), (vec![], [0; 3]));
}

#[test]
fn an_overpayment_pays_the_next_charge_only_if_it_is_kept_as_credit() {
    for (flag, next) in [("", 1000), ("--keep-as-credit", 600)] {
        let terminal = overpaid();
        rehearsed(&terminal, &format!("overpayment-handled A 1 {flag}"));
        terminal.refused("overpayment-handled A 1", "not paid twice");
        terminal.on("2027-02-05").ok("run");
        assert_eq!((taken(&terminal), balance(&terminal)), (vec![1000, next], [0; 3]));
    }
}

#[test]
fn a_write_off_keeps_its_reason_and_can_be_undone_and_a_note_outlasts_the_debt() {
    let terminal = declined("1 day");
    rehearsed(&terminal, "note A 1 Phoned");
    terminal.refused("note A 2 Phoned", "2");
    rehearsed(&terminal, "write-off A 1 --reason Emigrated");
    assert_says(&terminal.ok("show A"), &["Written off: Emigrated", "Note: Phoned"]);
    rehearsed(&terminal, "write-off A 1 --undo");
    terminal.refused("write-off A 1 --undo", "was not written off");
    assert_eq!(balance(&terminal), [1000, 0, 0]);
    record(&terminal, "10");
    let shown = terminal.ok("show A");
    assert!(shown.contains("Note: Phoned") && !shown.contains("Emigrated"), "{shown}");
}

#[test]
fn a_new_amount_says_what_is_owed_at_the_old_one_and_corrects_it_on_request() {
    let terminal = declined("1 day");
    let ran = rehearsed(&terminal, "change-amount A 1.00");
    assert_says(&ran.stderr, &["Iteration 1 is still owed at the old price, 10.00 PLN"]);
    assert_eq!(balance(&terminal), [1000, 0, 0]);
    let offered = ran.stderr[ran.stderr.find("change-amount").unwrap()..].trim();
    let ran = rehearsed(&terminal, offered);
    assert_says(&ran.stdout, &["iteration 1 is corrected from 10.00 PLN"]);
    assert_eq!(ran.stderr, "");
    terminal.on("2027-01-06").ok("run");
    assert_eq!(taken(&terminal), [100]);
}

#[test]
fn settling_a_failed_subscriptions_debt_offers_to_resume_until_that_is_decided() {
    for settling in ["record-payment A 10", "paid-elsewhere A 1", "write-off A 1"] {
        let terminal = declined("none");
        assert!(!terminal.run("note A 1 Phoned").stderr.contains("resume"));
        assert_says(&terminal.run(settling).stderr, &[" resume "]);
        assert_says(&terminal.on("2027-01-06").run("run").stderr, &["Something needs a person"]);
        assert_eq!(terminal.column("attention", "kind"), ["resumable"]);
        terminal.ok(&advised(&terminal, "resume"));
        assert!(terminal.rows("attention").is_empty());
    }
}

#[test]
fn credit_of_a_canceled_subscription_waits_until_it_is_handled() {
    let terminal = declined("1 day");
    let id = record(&terminal, "12.50");
    assert_says(&terminal.ok("cancel A"), &["credit 2.50 PLN"]);
    let row = terminal.rows("attention").remove(0);
    assert_has(&row, json!({"need": "stray_payment", "payment": id, "amount_minor": 250}));
    assert!(!row["commands"].to_string().contains(" refund "), "{row}");
    rehearsed(&terminal, &advised(&terminal, "credit-handled"));
    terminal.refused(&format!("credit-handled {id}"), "None of this payment is left");
    assert_eq!((terminal.rows("attention"), balance(&terminal)), (vec![], [0; 3]));
}

#[test]
fn a_one_off_payment_with_an_unknown_result_is_listed_and_settled() {
    for (word, payments) in [("charged", 1), ("not-charged", 0)] {
        let terminal = Terminal::with_accounts();
        terminal.subscribe("tbc", ["A"]);
        // Only the window starts one.
        terminal.sql(
            "INSERT INTO one_off_attempts (ulid, account_id, payer_id, purpose, method, description,
                                           amount_minor, currency, operator, created_at, deadline, status)
             SELECT 'DAYPASS', account_id, payer_id, 'one_off', 'card', 'Day pass', 1250, currency,
                    'desk', created_at, created_at, 'unknown' FROM subscriptions",
        );
        let row = terminal.rows("attention").remove(0);
        assert_has(&row, json!({"kind": "unknown_payment", "payment": "DAYPASS"}));
        assert_eq!(advised(&terminal, "settle-payment"), "settle-payment DAYPASS --charged");
        let settle = format!("settle-payment DAYPASS --{word}");
        rehearsed(&terminal, &settle);
        terminal.refused(&format!("{settle} --dry-run"), "unknown");
        assert!(terminal.rows("attention").is_empty());
        assert_eq!(terminal.rows("list payments").len(), payments);
    }
}

/// Makes the changes, restores a backup from before them, and expects the same books and words.
#[track_caller]
fn outlive_a_restore(terminal: &Terminal, changes: impl FnOnce(), words: &[&str]) {
    let books = || {
        let mut iterations = terminal.rows("list iterations");
        // Each command's clock starts at the same time, and may have run for a second.
        iterations.iter_mut().for_each(|it| it["closed_at"] = Value::Null);
        (terminal.rows("list payments"), iterations, balance(terminal))
    };
    terminal.ok("backup create before.db");
    changes();
    let before = books();
    assert_eq!(terminal.json("backup restore before.db")["stopped"], true);
    let status = terminal.ok("guard status");
    assert_says(&status, words);
    assert!(!status.contains("another change"), "{status}");
    terminal.ok("guard resume");
    assert_eq!(books(), before);
}

#[test]
fn payments_notes_and_corrections_outlive_a_restore() {
    let terminal = declined("1 day");
    let changes = || {
        let wrong = record(&terminal, "3");
        terminal.ok(&format!("undo-payment {wrong}"));
        record(&terminal, "2 --method cash --note Desk");
        terminal.ok("note A 1 Phoned");
        terminal.ok("change-amount A 8 --correct-owed");
        terminal.ok("write-off A 1 --reason Emigrated");
    };
    let words = [
        "payment of 3.00 PLN undone",
        "payment of 2.00 PLN (cash) recorded",
        "note on iteration 1 changed",
        "iteration 1 corrected to 8.00 PLN",
        "iteration 1 written off",
    ];
    outlive_a_restore(&terminal, changes, &words);
    assert_says(
        &terminal.ok("show A"),
        &["(cash): Desk", "Written off: Emigrated", "Note: Phoned"],
    );
}

#[test]
fn a_kept_debt_and_an_undone_write_off_outlive_a_restore() {
    let terminal = declined("1 day");
    let changes = || {
        for line in ["write-off A 1", "write-off A 1 --undo", "cancel A --keep-debt"] {
            terminal.ok(line);
        }
    };
    outlive_a_restore(&terminal, changes, &["iteration 1 owed again", "debt of iteration 1 kept"]);
    assert_eq!(balance(&terminal), [1000, 0, 0]);
}

#[test]
fn an_overpayment_that_was_refunded_is_not_listed_again_after_a_restore() {
    let terminal = overpaid();
    terminal.ok("backup create before.db");
    terminal.ok(&advised(&terminal, "refund"));
    terminal.ok("backup restore before.db");
    assert_says(&terminal.ok("guard status"), &["4.00 PLN of credit or an overpayment refunded"]);
    assert_eq!(terminal.column("attention", "kind"), ["guard"]);
}

#[test]
fn decisions_on_surplus_outlive_a_restore() {
    let terminal = overpaid();
    let changes = || {
        terminal.ok("overpayment-handled A 1 --keep-as-credit");
        terminal.ok(&format!("credit-handled {}", terminal.column("list attempts", "id")[0]));
    };
    outlive_a_restore(&terminal, changes, &["kept as credit", "credit of 4.00 PLN handled"]);
    assert_eq!(balance(&terminal), [0; 3]);
}
