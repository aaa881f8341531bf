//! Talking to the merchant's server, a command at a time, so that a failure says whether the
//! message can have been taken.

use std::fmt::Display;
use std::time::Duration;

use duebook_billing::{Message, message};
use lettre::transport::smtp::Error as SmtpError;
use lettre::transport::smtp::authentication::{Credentials, Mechanism};
use lettre::transport::smtp::client::{AsyncSmtpConnection, TlsParameters};
use lettre::transport::smtp::commands::{Data, Mail, Rcpt};
use lettre::transport::smtp::extension::{ClientId, Extension, MailParameter};
use url::Host;

use super::letter::Letter;
use super::{MailSecurity, MailSettings, refusal};
use crate::Engine;

const TIMEOUT: Duration = Duration::from_secs(30);
const QUIT_TIMEOUT: Duration = Duration::from_secs(2);

pub(super) enum Failure {
    /// The server did not take the message, and would take no other now.
    Server(Message),
    /// The server did not take the message, but may later.
    Later(Message),
    Refused(Message),
    /// The whole message went out, and no answer came.
    Unknown(Message),
}

impl From<Failure> for Message {
    fn from(failure: Failure) -> Self {
        use Failure::{Later, Refused, Server, Unknown};
        let (Server(why) | Later(why) | Refused(why) | Unknown(why)) = failure;
        why
    }
}

pub(super) struct Session(AsyncSmtpConnection);

fn unusable(cause: impl Display) -> Message {
    message!("The mail server cannot be used: {cause}", cause = cause)
}

fn insecure(cause: impl Display) -> Message {
    message!("No secure connection to the mail server could be made: {cause}", cause = cause)
}

fn silent() -> Message {
    message!("The mail server did not answer in time.")
}

async fn in_time<T>(work: impl Future<Output = T>) -> Option<T> {
    tokio::time::timeout(TIMEOUT, work).await.ok()
}

/// The server's own verdict on a message, or else what a broken connection means at this step.
fn verdict<T>(
    reply: Option<Result<T, SmtpError>>,
    letter: &Letter,
    broken: fn(Message) -> Failure,
) -> Result<(), Failure> {
    let Err(error) = reply.ok_or_else(|| broken(silent()))? else { return Ok(()) };
    let Some(code) = error.status() else { return Err(broken(unusable(error))) };
    let cause = error.to_string();
    if refusal::is_about_sender(code.into(), &cause) {
        // The address is masked, because this text is also shown beside other payers' messages.
        let cause = cause.replace(&letter.address, "••••");
        let why =
            message!("The mail server takes no mail from you for now: {cause}", cause = cause);
        return Err(Failure::Server(why));
    }
    let why = message!("The mail server refused the message: {cause}", cause = cause);
    Err(if error.is_permanent() { Failure::Refused(why) } else { Failure::Later(why) })
}

impl Session {
    /// Connects and logs in.
    pub async fn open(engine: &Engine, settings: &MailSettings) -> Result<Self, Message> {
        settings.check_clock(engine.clock())?;
        settings.check_security()?;
        let password = settings.password(engine).await?;
        let mut connection = in_time(connect(settings)).await.ok_or_else(silent)??;
        if let Some(password) = password {
            let login = Credentials::new(settings.username.clone(), password.expose().to_owned());
            let reply = in_time(connection.auth(&[Mechanism::Plain, Mechanism::Login], &login));
            reply.await.ok_or_else(silent)?.map_err(|cause| {
                message!("The mail server did not accept the login: {cause}", cause = cause)
            })?;
        }
        Ok(Self(connection))
    }

    /// After a failure the session must not be used again.
    pub async fn send(&mut self, settings: &MailSettings, letter: &Letter) -> Result<(), Failure> {
        let (from, to, bytes) = letter.encode(settings).map_err(Failure::Refused)?;
        let mut options = Vec::new();
        if !settings.from_address.is_ascii() || !letter.address.is_ascii() {
            if !self.0.server_info().supports_feature(Extension::SmtpUtfEight) {
                let why = message!("The mail server takes only addresses in plain Latin letters.");
                let is_own = !settings.from_address.is_ascii();
                return Err(if is_own { Failure::Server(why) } else { Failure::Refused(why) });
            }
            options.push(MailParameter::SmtpUtfEight);
        }
        // A refused sender is the merchant's to put right, so the message waits for that.
        let sender = in_time(self.0.command(Mail::new(Some(from), options))).await;
        verdict(sender, letter, Failure::Server)
            .map_err(|failure| Failure::Server(failure.into()))?;
        let recipient = in_time(self.0.command(Rcpt::new(to, Vec::new()))).await;
        verdict(recipient, letter, Failure::Server)?;
        verdict(in_time(self.0.command(Data)).await, letter, Failure::Server)?;
        verdict(in_time(self.0.message(&bytes)).await, letter, Failure::Unknown)
    }

    pub async fn close(mut self) {
        let _ = tokio::time::timeout(QUIT_TIMEOUT, self.0.quit()).await;
    }
}

/// The sender's domain, in ASCII. Google's relay refuses the default, `[127.0.0.1]`.
fn greeting(settings: &MailSettings) -> ClientId {
    match settings.from_address.rsplit_once('@').map(|(_, domain)| Host::parse(domain)) {
        Some(Ok(Host::Domain(domain))) => ClientId::Domain(domain),
        _ => ClientId::default(),
    }
}

async fn connect(settings: &MailSettings) -> Result<AsyncSmtpConnection, Message> {
    let (host, hello) = (settings.host.as_str(), greeting(settings));
    let address = (host, u16::try_from(settings.port).map_err(unusable)?);
    let tls = || TlsParameters::new(host.to_owned()).map_err(insecure);
    let open = |tls| AsyncSmtpConnection::connect_tokio1(address, None, &hello, tls, None);
    match settings.security {
        MailSecurity::None => open(None).await.map_err(unusable),
        MailSecurity::Tls => open(Some(tls()?)).await.map_err(insecure),
        MailSecurity::Starttls => {
            let mut connection = open(None).await.map_err(unusable)?;
            if !connection.can_starttls() {
                let why = message!("The mail server does not offer STARTTLS, so nothing was sent.");
                return Err(why);
            }
            connection.starttls(tls()?, &hello).await.map_err(insecure)?;
            Ok(connection)
        }
    }
}
