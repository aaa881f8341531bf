//! Setting up all that `serve` needs, on a machine with no window and no keychain.

use duebook_sandbox::{MERCHANT_ID, Notification, Signing};
use duebook_tests::{Ran, Served, Terminal};
use serde_json::json;

use crate::mail_server::MailServer;

const SENDER: &str = "--from-name Studio --from-address billing@made-up.example";

fn set_mail(terminal: &Terminal, server: &MailServer, more: &str) {
    terminal.ok(&format!("mail set --host 127.0.0.1 --port {} {SENDER} {more}", server.port));
}

#[test]
fn serve_takes_tpay_s_messages_and_sends_mail_with_the_command_line_alone() {
    let (terminal, server) = (Terminal::empty(), MailServer::start("tls", Some("made-up secret")));
    terminal.ok(&format!(
        "account add shop --provider tpay --base-url {} --secrets-env SHOP --merchant-id {MERCHANT_ID}",
        terminal.sandbox.tpay_url()
    ));
    terminal.ok("listener set --public-url https://pay.made-up.example/");
    set_mail(&terminal, &server, "--username studio --password-env SMTP_PASSWORD");
    terminal
        .write("rows.csv", &format!("{}\n{}", Terminal::HEADER, Terminal::row("tpay", "no-funds")));
    terminal.ok("import rows.csv --account shop");

    let mut serve = terminal.on("2027-01-05").command("serve --listen 127.0.0.1:0");
    serve.env("SMTP_PASSWORD", "made-up secret");
    let served = Served::start(serve.env("SSL_CERT_FILE", server.folder.path().join("cert.pem")));
    let public = terminal.column("account list", "notification_url").remove(0);
    let url = public.replace("https://pay.made-up.example", &served.url);
    assert!(url.starts_with(&format!("{}/notifications/", served.url)), "{url}");
    let notify = |signing| {
        let answer = terminal.sandbox.notify(&url, &Notification::Test, signing);
        terminal.runtime.block_on(answer).unwrap().status
    };
    assert_eq!([Signing::Production, Signing::OtherMerchant].map(notify), [200, 403]);
    assert_eq!(terminal.column("listener received", "kind"), ["test"]);
    terminal.ok("account edit shop --merchant-id 2020");
    assert_eq!([Signing::Production, Signing::OtherMerchant].map(notify), [403, 200]);

    terminal.wait_until("the payer is mailed", |_| !server.taken().is_empty());
    let mail = server.taken().remove(0);
    assert_eq!(mail["recipients"], json!(["payer@example.com"]));
    assert_eq!([&mail["encrypted"], &mail["logged_in"]], [true, true]);
    assert_eq!(served.signal("TERM"), Some(0));
}

#[test]
fn a_merchant_id_is_checked_before_anything_is_saved() {
    let terminal = Terminal::with_accounts();
    let url = terminal.sandbox.tpay_url();
    let add = format!("account add shop --provider tpay --base-url {url} --secrets-env SHOP");
    terminal.refused(&format!("{add} --merchant-id 10x"), "merchant_id: ");
    terminal.refused("account edit tbc --concurrency 9 --merchant-id 1010", "no merchant ID");
    assert_eq!(terminal.column("account list", "name"), ["tbc", "tpay"]);
    assert_eq!(terminal.rows("account list")[0]["concurrency"], 4);
    terminal.ok("account edit tpay --merchant-id 1010");
    assert_eq!(terminal.json("account edit tpay --timeout 20")["merchant_id"], "1010");
    assert!(terminal.json("account edit tpay --merchant-id=")["merchant_id"].is_null());
}

#[test]
fn listener_set_changes_only_what_is_given() {
    let terminal = Terminal::with_accounts();
    terminal.refused("listener set --public-url http://pay.made-up.example", "public_url: ");
    terminal.refused("listener set --address nowhere --dry-run", "address: ");
    terminal.ok("listener set --public-url https://pay.made-up.example");
    terminal.ok("listener set --address 127.0.0.1:9000 --on");
    assert_eq!(terminal.json("listener set --off --dry-run")["enabled"], false);
    let shown = terminal.json("listener show");
    assert_eq!(
        json!([shown["enabled"], shown["address"], shown["public_url"]]),
        json!([true, "127.0.0.1:9000", "https://pay.made-up.example"])
    );
    assert!(terminal.ok("listener show").contains("--merchant-id"));
    assert!(terminal.json("listener set --public-url=")["public_url"].is_null());
}

#[test]
fn mail_set_changes_only_what_is_given_and_takes_no_password() {
    let terminal = Terminal::empty();
    let first = format!("mail set --host localhost {SENDER}");
    terminal.refused("mail set --host localhost", "from_address: ");
    terminal.refused(&format!("{first} --username studio"), "--password-env NAME");
    assert_eq!(terminal.run(&format!("{first} --password secret")).code, Some(2));
    terminal.ok(&format!("{first} --dry-run"));
    assert_eq!(terminal.json("mail show")["enabled"], false);

    let connection = |line: &str| {
        let it = terminal.json(line);
        json!([it["enabled"], it["security"], it["port"]])
    };
    let login = "--username studio --password-env SMTP_PASSWORD";
    assert_eq!(connection(&format!("{first} {login}")), json!([true, "tls", 465]));
    assert_eq!(connection("mail set --security starttls --off"), json!([false, "starttls", 587]));
    assert_eq!(connection("mail set --port 465"), json!([false, "tls", 465]));
    terminal.refused("mail set --host 127.0.0.1", "--password-env NAME");
    let shown = terminal.json("mail set --language pl --kinds link,last_retry");
    assert_eq!(
        json!([shown["language"], shown["kinds"], shown["password_env"]]),
        json!(["pl", ["link", "last_retry"], "SMTP_PASSWORD"])
    );
}

#[test]
fn a_paused_queue_is_told_of_and_goes_on_by_itself() {
    let (terminal, server) = (Terminal::with_accounts(), MailServer::start("none", None));
    set_mail(&terminal, &server, "--security none");
    terminal.write("body.txt", "Please pay {amount}.");
    terminal.refused("mail template failed_charge --subject {sum}", "no placeholder");
    terminal.ok("mail template failed_charge --subject Unpaid --body-file body.txt");
    terminal.subscribe("tbc", ["no-funds"]);
    let reply = server.folder.path().join("data");
    std::fs::write(&reply, "550 5.4.5 No more today").unwrap();
    terminal.refused("mail test me@made-up.example", "No more today");

    let Ran { code, stderr, .. } = terminal.on("2027-01-05").run("run");
    assert!(code == Some(0) && stderr.contains("Mail to payers is paused"), "{stderr}");
    assert!(terminal.json("mail show")["pause"]["reason"].to_string().contains("No more today"));
    assert_eq!(terminal.column("mail list", "status"), ["waiting"]);

    std::fs::remove_file(&reply).unwrap();
    terminal.pass_seconds(3600);
    terminal.ok("run");
    assert_eq!(terminal.column("mail list", "status"), ["sent"]);
    assert!(terminal.json("mail show")["pause"].is_null());
    let mail = server.taken().remove(0);
    assert_eq!([&mail["subject"], &mail["body"]], ["Unpaid", "Please pay 10.00 GEL."]);
}
