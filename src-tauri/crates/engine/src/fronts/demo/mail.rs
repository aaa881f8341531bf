//! The demo writes to its payers, and sends nothing.

use crate::messages::mail::{MailLanguage, MailSettings, MailSetup};
use crate::{Engine, Result};

pub(super) async fn turn_on(engine: &Engine) -> Result<()> {
    let settings = MailSettings {
        enabled: true,
        host: "localhost".to_owned(),
        from_name: "Made-up Studio".to_owned(),
        from_address: "billing@made-up.example".to_owned(),
        language: MailLanguage::En,
        ..MailSettings::default()
    };
    engine.save_mail_settings(MailSetup { settings, password: String::new() }).await
}
