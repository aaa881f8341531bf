use std::collections::BTreeSet;

use duebook_tests::{Receiver, Served, Terminal};
use serde_json::Value;
use standardwebhooks::Webhook;

const DUE: &str = "2027-01-05T09:00:00Z";

fn serve(terminal: &Terminal) -> Served {
    Served::start(&mut terminal.command("serve --listen 127.0.0.1:0"))
}

#[test]
fn of_two_that_serve_one_charges_and_the_other_takes_over() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tbc", ["A"]);
    terminal.on("2027-01-05");
    let first = serve(&terminal);
    terminal.wait_until("A is charged", |sandbox| !sandbox.charges().is_empty());
    let second = serve(&terminal);
    assert_eq!(first.signal("TERM"), Some(0));
    terminal.subscribe("tbc", ["B"]);
    terminal.wait_until("B is charged", |sandbox| sandbox.charges().len() > 1);
    assert_eq!(second.signal("INT"), Some(0));
    assert_eq!(terminal.column("list attempts", "status"), ["correct", "correct"]);
    assert_eq!(terminal.sandbox.charges().len(), 2);
}

#[test]
fn a_port_in_use_is_a_clear_failure_and_nothing_is_charged() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tbc", ["A"]);
    let address = format!("127.0.0.1:{}", terminal.on("2027-01-05").sandbox.port());
    terminal.refused(&format!("serve --listen {address}"), &format!("Cannot listen on {address}"));
    assert!(terminal.sandbox.charges().is_empty());
}

#[test]
fn a_token_works_from_its_creation_until_it_is_revoked() {
    let terminal = Terminal::with_accounts();
    let (served, shop) = (serve(&terminal), terminal.runtime.block_on(Receiver::start()));
    terminal.refused("token create --account nobody", "no account called");
    let printed = terminal.ok("token create --account tbc --name website");
    let token = printed.strip_suffix('\n').unwrap();
    let create =
        || terminal.runtime.block_on(shop.subscribe(&served.url, token, shop.plan(1, "card", DUE)));
    assert_eq!(create(), 201);
    let listed = terminal.ok("token list");
    assert!(listed.contains("website") && !listed.contains(token), "{listed}");
    let id = terminal.column("token list", "id").remove(0);
    terminal.ok(&format!("token revoke {id}"));
    assert_eq!(create(), 401);
    terminal.refused(&format!("token revoke {id}"), "No API token has this id");
}

#[test]
fn a_shop_that_is_down_for_a_day_across_a_kill_gets_every_notification_signed() {
    let terminal = Terminal::with_accounts();
    let shop = terminal.runtime.block_on(Receiver::start());
    let token = terminal.ok("token create --account tbc");
    shop.set_down(true);
    let served = serve(terminal.on("2027-01-05"));
    for number in 0..30 {
        let card = format!("{}-{number}", ["good", "fail-once", "no-funds"][number as usize % 3]);
        let created = shop.subscribe(&served.url, token.trim(), shop.plan(number, &card, DUE));
        assert_eq!(terminal.runtime.block_on(created), 201);
    }
    let count =
        |rows: &str| terminal.sql(&format!("SELECT count(*) FROM callbacks WHERE {rows}"))[0];
    terminal.wait_until("each was tried", |_| count("tries > 0") == 30);
    assert_eq!(served.signal("KILL"), None);
    // Five minutes more each time, since a command's clock runs on while it works.
    for _ in 0..24 {
        terminal.pass_seconds(3900);
        terminal.ok("run");
    }
    assert_eq!(terminal.rows("callback list --undelivered").len(), 60);

    shop.set_down(false);
    terminal.pass_seconds(3900);
    let served = serve(&terminal);
    terminal.wait_until("all are delivered", |_| count("delivered_at IS NULL") == 0);
    assert_eq!(served.signal("TERM"), Some(0));

    let webhook = |line| Webhook::new(terminal.ok(line).trim()).unwrap();
    let [right, wrong] =
        ["callback secret --account tbc", "callback secret --account tpay"].map(webhook);
    let mut told = BTreeSet::new();
    for (headers, body) in shop.taken() {
        right.verify(&body, &headers).unwrap();
        wrong.verify(&body, &headers).unwrap_err();
        let it: Value = serde_json::from_slice(&body).unwrap();
        let [id, status] = ["recurringId", "status"].map(|field| it[field].as_str().unwrap());
        told.insert(format!(
            "{id}-{}-{} {status}",
            it["iterationCount"], it["iterationAttemptCount"]
        ));
    }
    let made = terminal.rows("list attempts");
    let made =
        made.iter().map(|it| ["id", "status"].map(|key| it[key].as_str().unwrap()).join(" "));
    assert_eq!(told, made.collect());
    assert_eq!(shop.taken().len(), 60);

    terminal.ok("callback resend 1");
    terminal.ok("run");
    assert_eq!(shop.taken().len(), 61);
}
