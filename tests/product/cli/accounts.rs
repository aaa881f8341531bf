use std::fs;
use std::path::Path;

use duebook_sandbox::Provider;
use duebook_tests::{Ran, Terminal};

#[test]
fn an_account_is_added_tested_edited_and_removed() {
    let terminal = Terminal::with_accounts();
    assert_eq!(terminal.sandbox.requests().total(), 0);
    terminal.ok("account test tpay");
    assert_eq!(terminal.sandbox.requests().count(Provider::Tpay, "login"), 1);

    let edited = terminal.json("account edit tpay --concurrency 9 --secrets-env UNSET");
    assert_eq!(edited["concurrency"], 9);
    assert_eq!(edited["timezone"], "UTC");
    terminal.refused("account test tpay", "UNSET_CLIENT_ID is not set");
    assert!(terminal.ok("account list").contains("UNSET_CLIENT_ID is not set"));

    terminal.subscribe("tbc", ["A"]);
    terminal.refused("account remove tbc", "has records");
    terminal.ok("account remove tpay");
    assert_eq!(terminal.column("account list", "name"), ["tbc"]);
}

#[test]
fn bad_settings_are_refused_at_their_field() {
    let terminal = Terminal::empty();
    let add =
        format!("account add shop --provider tpay --base-url {}", terminal.sandbox.tpay_url());
    terminal.refused(&format!("{add} --secrets-env S --timezone Mars/Olympus"), "timezone: ");
    terminal.refused(&format!("{add} --secrets-env S --concurrency 0"), "concurrency: ");
    terminal.refused(&format!("{add} --secrets-env no-dashes"), "secrets_env: ");
    terminal.refused(&add, "no terminal");
    terminal.refused(&add, "--secrets-env PREFIX, and set PREFIX_CLIENT_ID, PREFIX_CLIENT_SECRET.");
    assert!(terminal.rows("account list").is_empty());
}

/// The remote account has no subscriptions and no credentials, and is never run or tested.
#[test]
fn now_is_refused_unless_every_account_is_on_loopback() {
    let terminal = Terminal::with_accounts();
    let by_real_clock = |line: &str| {
        let ran = Ran::of(&mut terminal.bare(&format!("--data data {line}")));
        assert_eq!(ran.code, Some(0), "{line}: {ran:#?}");
    };
    let add =
        "account add remote --provider tpay --base-url https://pay.invalid --secrets-env UNSET";
    let why = "only if every account points at loopback, and remote does not";
    terminal.refused(add, why);
    terminal.subscribe("tbc", ["A"]);
    terminal.ok("backup create local.db");
    by_real_clock(add);
    by_real_clock("backup create remote.db");
    for line in [
        "list subscriptions",
        "import rows.csv --account tbc",
        "cancel A",
        "attention",
        "check",
        "account remove remote",
        "guard resume",
        "backup create",
        "backup list",
        "backup restore local.db",
        "backup undo",
    ] {
        terminal.refused(line, why);
    }

    by_real_clock("backup restore local.db");
    terminal.refused("backup undo", why);
    terminal.refused("backup restore remote.db", why);
    assert_eq!(terminal.column("account list", "name"), ["tbc", "tpay"]);
}

fn text_under(folder: &Path) -> String {
    let text = |path: &Path| match path.is_dir() {
        true => text_under(path),
        false => String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned(),
    };
    folder.read_dir().unwrap().map(|entry| text(&entry.unwrap().path())).collect()
}

#[test]
fn no_credential_is_stored_and_no_whole_token_is_shown() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tpay", ["A", "B-stolen", "C-lost-reply"]);
    terminal.subscribe("tbc", ["D", "E-no-funds", "F-lost-reply"]);
    terminal.on("2027-01-05");
    let wrong = Ran::of(terminal.command("run").env("SHOP_CLIENT_SECRET", "wrong-4f9a1c"));
    assert_eq!(wrong.code, Some(1), "{wrong:#?}");
    let mut shown = wrong.stdout + &wrong.stderr;
    for line in [
        "run",
        "account list",
        "list subscriptions",
        "list iterations",
        "list attempts",
        "show B-stolen",
        "attention",
        "check",
    ] {
        for ran in [terminal.run(line), terminal.run(&format!("{line} --json"))] {
            assert_eq!(ran.code, Some(0), "{line}: {ran:#?}");
            shown += &(ran.stdout + &ran.stderr);
        }
    }
    let logs = text_under(&terminal.data.join("logs"));
    let stored = text_under(&terminal.data) + &text_under(&terminal.home().join("state"));
    assert!(
        logs.contains("request failed") && shown.contains("••••") && stored.contains("token-of-")
    );
    assert!(!logs.contains("token-of-") && !shown.contains("token-of-"));
    for credential in ["sandbox", "wrong-4f9a1c"] {
        assert!(!stored.contains(credential) && !shown.contains(credential), "{credential}");
    }
}
