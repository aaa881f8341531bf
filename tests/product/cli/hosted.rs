use duebook_tests::{Terminal, http};
use serde_json::{Value, json};

const ID: &str = "01JQ8Z5N3V7C2K9M4T6W1XHB0D";

/// Creates it at Tpay as the merchant's shop would, without Duebook.
fn create_elsewhere(tpay: &str) {
    let create = async {
        let http = http();
        let form = [("client_id", "sandbox"), ("client_secret", "sandbox")];
        let login = http.post(format!("{tpay}/oauth/auth")).form(&form).send().await.unwrap();
        let grant: Value = login.json().await.unwrap();
        let body = json!({
            "id": ID, "description": "Club fee", "hiddenDescription": "CLUB-1",
            "payer": { "email": "payer@made-up.example", "name": "Made-up Payer" },
            "schedule": {
                "amount": 25.5, "currency": "PLN", "firstChargeDate": "2027-01-10T09:00:00Z",
                "interval": 1, "intervalType": "months", "retryIntervals": [{ "value": 9, "unit": "days" }],
            },
            "paymentInstrument": { "paymentType": "card_token", "value": "card-fail-once" },
            "callbackUrl": "https://shop.made-up.example/",
        });
        let request = http.post(format!("{tpay}/recurring")).json(&body);
        request.bearer_auth(grant["access_token"].as_str().unwrap()).send().await.unwrap().status()
    };
    assert_eq!(tokio::runtime::Runtime::new().unwrap().block_on(create), 201);
}

#[test]
fn a_subscription_that_tpay_runs_is_adopted_retried_and_canceled() {
    let terminal = Terminal::with_accounts();
    create_elsewhere(&terminal.sandbox.tpay_url());
    terminal.refused(&format!("adopt-tpay {ID} --account tpay"), "has not charged it yet");
    terminal.ok(&format!("adopt-tpay {ID} --account tpay --first-charge 2027-01-10"));
    let report = terminal.on("2027-01-11").json("run");
    assert_eq!((&report["started"], &report["synced"]), (&json!(0), &json!(1)));
    terminal.refused("pause CLUB-1", "cannot pause");
    assert!(terminal.ok("retry CLUB-1").contains("the provider took the retry"));
    terminal.ok("sync CLUB-1");
    assert_eq!(terminal.column("list attempts", "status"), ["failed", "correct"]);
    assert!(terminal.ok("show CLUB-1").contains(&format!("Tpay as {ID}")));
    terminal.ok("cancel CLUB-1");
    terminal.on("2027-03-01").ok("run");
    assert_eq!(terminal.sandbox.charges().len(), 1);
    terminal.ok("check");
}

#[test]
fn a_providers_own_setting_is_checked_and_kept() {
    let terminal = Terminal::with_accounts();
    terminal.refused("account edit tpay --option callback=x", "one of: callback_url");
    terminal.refused("account edit tpay --option callback_url=nowhere", "whole address");
    terminal.refused("account edit tbc --option callback_url=x", "no settings of its own");
    terminal.ok("account edit tpay --option callback_url=https://shop.made-up.example/?a=b");
    let edited = terminal.json("account edit tpay --timeout 9");
    assert_eq!(edited["options"]["callback_url"], "https://shop.made-up.example/?a=b");
}
