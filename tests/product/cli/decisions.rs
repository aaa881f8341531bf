use std::fs::File;

use duebook_tests::{Ran, Terminal};

fn iterations(terminal: &Terminal, subscription: &str) -> Vec<String> {
    terminal.column(&format!("list iterations --subscription {subscription}"), "status")
}

#[test]
fn pause_resume_cancel_and_a_new_amount_steer_later_charges() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tbc", ["A", "B", "C", "D"]);
    assert_eq!(terminal.json("pause A")["status"], "paused");
    let id = &terminal.column("list subscriptions", "id")[1];
    assert_eq!(terminal.ok(&format!("cancel {id}")), "B (Made-up Payer): canceled.\n");
    terminal.refused("resume B", "The subscription is canceled.");
    terminal.refused("retry C", "no failed attempt");
    terminal.refused("change-amount C -1", "amount: The amount must be above zero.");
    terminal.ok("change-amount C 12.34");
    terminal.refused("skip D 2", "not the next date");
    terminal.ok("skip D 1");
    assert_eq!(terminal.on("2027-01-05").json("run")["collected_minor"]["GEL"], 1234);
    terminal.ok("resume A");
    assert_eq!(terminal.on("2027-02-05").json("run")["collected_minor"]["GEL"], 3234);
    assert_eq!(iterations(&terminal, "A"), ["skipped", "paid"]);
    assert_eq!(iterations(&terminal, "D"), ["skipped", "paid"]);
    terminal.ok("check");
}

#[test]
fn held_iterations_wait_for_one_of_the_commands_that_attention_gives() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tpay", ["A"]);
    let ran = terminal.on("2027-05-05").run("run");
    assert!(ran.stdout.contains("1 paid, 4 held") && ran.stderr.contains("attention"), "{ran:#?}");
    let needs = terminal.rows("attention");
    assert_eq!(needs.len(), 4);
    for (need, verb) in needs.iter().zip([" approve ", " skip ", " paid-elsewhere "]) {
        let mut commands = need["commands"].as_array().unwrap().iter().filter_map(|it| it.as_str());
        let command = commands.find(|command| command.contains(verb)).unwrap();
        terminal.ok(&command[command.find(verb).unwrap()..]);
    }
    terminal.ok("write-off A 4");
    terminal.refused("approve A 4", "Iteration 4");
    terminal.ok("run");
    assert_eq!(iterations(&terminal, "A"), ["paid", "skipped", "paid", "unpaid", "paid"]);
    assert_eq!(terminal.sandbox.charges().len(), 2);
    assert!(terminal.rows("attention").is_empty());
    terminal.ok("check");
}

#[test]
fn a_person_settles_what_tbc_cannot_be_asked() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tbc", ["A-lost-reply", "B"]);
    terminal.sandbox.script("token-of-B", vec![duebook_sandbox::Behaviour::DropWithoutTaking]);
    assert_eq!(terminal.on("2027-01-05").json("run")["unknown"], 2);
    assert!(terminal.ok("attention").contains(&terminal.sandbox.charges()[0].reference));
    terminal.refused("retry B", "Settle it first");
    terminal.ok("settle A-lost-reply 1 --charged");
    terminal.ok("settle B 1 --not-charged");
    terminal.refused("settle B 1 --charged", "no attempt with an unknown result");
    terminal.ok("run");
    assert_eq!(terminal.column("list attempts", "status"), ["correct", "canceled", "correct"]);
    assert_eq!(terminal.sandbox.charges().len(), 2);
    terminal.ok("check");
}

#[test]
fn a_new_instrument_is_read_from_stdin_and_charged_next() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tpay", ["A-stolen"]);
    terminal.on("2027-01-05").ok("run");
    assert!(terminal.ok("attention").contains("replace-instrument"));
    terminal.refused("replace-instrument A-stolen", "instrument: This is required.");
    terminal.write("token.txt", "the-new-token\n");
    let token = File::open(terminal.home().join("token.txt")).unwrap();
    let ran = Ran::of(terminal.command("replace-instrument A-stolen").stdin(token));
    assert_eq!(ran.code, Some(0), "{ran:#?}");
    terminal.pass_seconds(600);
    terminal.ok("run");
    assert_eq!(terminal.sandbox.charges()[0].instrument, "the-new-token");
}
