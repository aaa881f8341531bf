//! E-mail to payers through the merchant's SMTP server.
//!
//! The charging loop knows nothing of it. A chore asks the ledger what there is to write about
//! ([`occasions`]), queues each occasion once ([`outbox`]), and asks again just before sending.

mod deliver;
mod letter;
mod list;
mod occasions;
mod outbox;
mod pause;
mod refusal;
mod settings;
mod setup;
mod smtp;
mod templates;
mod wording;

use duebook_billing::words;

pub use deliver::TestMail;
pub(crate) use deliver::run;
use letter::MailPreview;
pub use list::{MailFilter, MailRow, MailTarget};
pub(crate) use outbox::{erase, forget_past};
pub use pause::MailPause;
pub use settings::MailSettings;
pub use setup::MailSetup;
use templates::TemplateView;
pub use templates::{MailTemplate, TemplateChoice};

use crate::base::commands::commands;
pub use crate::payers::MailLanguage;
use crate::{Engine, Page};

words! {
    pub enum MailKind {
        /// A charge was declined for the first time on its present instrument.
        FailedCharge = "failed_charge",
        /// No retry is left, and the charge is unpaid.
        LastRetry = "last_retry",
        ExpiringCard = "expiring_card",
        /// A provider's page waits for the payer.
        Link = "link",
    }
}

words! {
    pub enum MailSecurity {
        Starttls = "starttls",
        Tls = "tls",
        /// Only for a server on this computer.
        None = "none",
    }
}

words! {
    pub enum MailStatus {
        Waiting = "waiting",
        Sending = "sending",
        /// The server took it.
        Sent = "sent",
        /// Written in the demo, which sends nothing.
        Shown = "shown",
        Failed = "failed",
        /// The server may have taken it, so it is not sent again by itself.
        Unknown = "unknown",
        /// No longer true by the time it could be sent.
        Dropped = "dropped",
    }
}

commands! {
    for Engine;
    mail_settings(()) -> MailSettings = settings::show;
    save_mail_settings(MailSetup) -> () = setup::save;
    /// Why no mail is going out, while some waits.
    mail_pause(()) -> Option<MailPause> = pause::show;
    mail_template(TemplateChoice) -> TemplateView = templates::show;
    /// Fills a template, saved or not, with made-up facts.
    preview_mail(MailTemplate) -> MailPreview = templates::preview;
    save_mail_template(MailTemplate) -> () = templates::save;
    reset_mail_template(TemplateChoice) -> () = templates::reset;
    /// Sends a template's preview through the saved server, even while mail is off.
    send_test_mail(TestMail) -> () = deliver::send_test;
    /// Newest first.
    list_mail(MailFilter) -> Page<MailRow> = list::list;
    /// Queues a failed or unknown message again, if it is still true.
    resend_mail(MailTarget) -> () = list::resend;
}
