//! Templates, languages, and names that look like something else.

use duebook_engine::mail::{MailKind, MailLanguage, MailTemplate, TemplateChoice};
use duebook_engine::payers::PayerChange;
use duebook_sandbox::Decline;
use serde_json::json;

use super::{doomed, open};
use crate::mishaps::DUE;
use crate::support::{Shop, fields};

fn template(kind: MailKind, subject: &str, body: &str) -> MailTemplate {
    MailTemplate { kind, language: MailLanguage::En, subject: subject.into(), body: body.into() }
}

#[tokio::test]
async fn a_hostile_name_stays_text_in_headers_and_body() {
    for start in ["=SUM(A1) <b>\"Al\"</b>", "=SUM(A1) <b>\"Żółć\"</b> ნინო"] {
        let (shop, server) = open().await;
        let own = template(MailKind::FailedCharge, "For {name}", "{name}\n.\nOwed: {amount}");
        shop.engine.save_mail_template(own).await.unwrap();
        let name = format!("{start}\r\nBcc: spy@made-up.example, \\ {{amount}}\r\n.\r\nQUIT");
        shop.subscribe("tbc", "a", json!({ "name": name })).await;
        shop.decline("a", Decline::InsufficientFunds, 1);
        shop.run_at(DUE).await;

        let flat = name.replace("\r\n", " ");
        let mail = server.taken().pop();
        let mail = mail.ok_or(shop.outbox().await).unwrap();
        assert_eq!(mail["recipients"], json!(["payer@made-up.example"]));
        assert_eq!(mail["to"][0][1], "payer@made-up.example");
        // Python keeps the space between two encoded words of a name, which readers drop.
        let unspaced = |text: &str| text.replace(' ', "");
        assert_eq!(unspaced(mail["to"][0][0].as_str().unwrap()), unspaced(&flat));
        assert_eq!(mail["to"].as_array().unwrap().len(), 1);
        assert_eq!(mail["subject"], format!("For {flat}"));
        assert_eq!(mail["body"], format!("{flat}\n.\nOwed: 49.00 GEL"));
        assert_eq!(mail["type"], "text/plain");
        let headers = "Auto-Submitted Content-Transfer-Encoding Content-Type Date From MIME-Version Message-ID Subject To";
        assert_eq!(mail["headers"], json!(headers.split(' ').collect::<Vec<_>>()));
    }
}

#[tokio::test]
async fn a_payer_reads_their_own_language_at_their_present_address() {
    let (shop, server) = open().await;
    doomed(&shop, "a", 1).await;
    let change = PayerChange {
        payer: shop.show("a").await.payer,
        name: "Łucja".into(),
        email: "lucja@made-up.example".into(),
        language: Some(MailLanguage::Pl),
    };
    shop.engine.edit_payer(change).await.unwrap();
    shop.run_at(DUE).await;
    let mail = server.taken().remove(0);
    assert_eq!(mail["to"], json!([["Łucja", "lucja@made-up.example"]]));
    assert_eq!(mail["subject"], "Made-up Studio: płatność się nie powiodła");
    let told = "49,00 GEL z terminem 15.01.2027 (Gym plan). Zabrakło środków";
    assert!(mail["body"].as_str().unwrap().contains(told), "{mail}");
}

#[tokio::test]
async fn templates_are_checked_kept_and_reset() {
    let shop = Shop::open().await;
    let engine = &shop.engine;
    for &kind in MailKind::ALL {
        for &language in MailLanguage::ALL {
            let view = engine.mail_template(TemplateChoice { kind, language }).await.unwrap();
            let preview = engine.preview_mail(view.template).await.unwrap();
            assert!(!view.edited && !format!("{}{}", preview.subject, preview.body).contains('{'));
        }
    }
    for (subject, body, field) in [
        ("Two\nlines", "{link}", "subject"),
        ("{amount}", "{link}", "subject"),
        ("Hello", "No link", "body"),
        ("Hello", "{link} {name", "body"),
        ("Hello", "{link} name}", "body"),
        ("Hello", &"{link}".repeat(2000), "body"),
    ] {
        let error = engine.save_mail_template(template(MailKind::Link, subject, body)).await;
        assert_eq!(fields(&error.unwrap_err()), [field], "{subject} {body}");
    }
    let choice = TemplateChoice { kind: MailKind::Link, language: MailLanguage::En };
    let own = template(MailKind::Link, "Hello", "{link}");
    engine.save_mail_template(own.clone()).await.unwrap();
    assert_eq!(engine.mail_template(choice).await.unwrap().template, own);
    engine.reset_mail_template(choice).await.unwrap();
    assert!(!engine.mail_template(choice).await.unwrap().edited);
}
