//! Talking to the merchant's server, a command at a time, so that a failure says whether the
//! message can have been taken.

use std::fmt::Display;
use std::time::Duration;

use duebook_billing::{Message, message};
use lettre::transport::smtp::Error as SmtpError;
use lettre::transport::smtp::authentication::{Credentials, Mechanism};
use lettre::transport::smtp::client::AsyncSmtpConnection;
use lettre::transport::smtp::commands::{Data, Mail, Rcpt, Starttls};
use lettre::transport::smtp::extension::{ClientId, Extension, MailParameter};
use tokio::net::TcpStream;

use super::letter::Letter;
use super::tls::Secured;
use super::{MailSecurity, MailSettings};
use crate::Engine;

const TIMEOUT: Duration = Duration::from_secs(30);
const QUIT_TIMEOUT: Duration = Duration::from_secs(2);

pub(super) enum Failure {
    /// Not taken, and no other message would be now.
    Server(Message),
    /// Not taken, for now.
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

fn silent() -> Message {
    message!("The mail server did not answer in time.")
}

async fn in_time<T>(work: impl Future<Output = T>) -> Option<T> {
    tokio::time::timeout(TIMEOUT, work).await.ok()
}

/// The server's own verdict on a message, or else what a broken connection means at this step.
fn verdict<T>(
    reply: Option<Result<T, SmtpError>>,
    broken: fn(Message) -> Failure,
) -> Result<(), Failure> {
    let refused =
        |cause: SmtpError| message!("The mail server refused the message: {cause}", cause = cause);
    match reply {
        Some(Ok(_)) => Ok(()),
        Some(Err(error)) if error.is_permanent() => Err(Failure::Refused(refused(error))),
        Some(Err(error)) if error.is_transient() => Err(Failure::Later(refused(error))),
        Some(Err(error)) => Err(broken(unusable(error))),
        None => Err(broken(silent())),
    }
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
                return Err(Failure::Refused(why));
            }
            options.push(MailParameter::SmtpUtfEight);
        }
        // A refused sender is the merchant's to put right, so the message waits for that.
        let sender = in_time(self.0.command(Mail::new(Some(from), options))).await;
        verdict(sender, Failure::Server).map_err(|failure| Failure::Server(failure.into()))?;
        verdict(in_time(self.0.command(Rcpt::new(to, Vec::new()))).await, Failure::Server)?;
        verdict(in_time(self.0.command(Data)).await, Failure::Server)?;
        verdict(in_time(self.0.message(&bytes)).await, Failure::Unknown)
    }

    pub async fn close(mut self) {
        let _ = tokio::time::timeout(QUIT_TIMEOUT, self.0.quit()).await;
    }
}

async fn connect(settings: &MailSettings) -> Result<AsyncSmtpConnection, Message> {
    let (host, hello) = (settings.host.as_str(), ClientId::default());
    let port = u16::try_from(settings.port).map_err(unusable)?;
    let socket = TcpStream::connect((host, port)).await.map_err(unusable)?;
    let secured = match settings.security {
        MailSecurity::None => {
            let plain = AsyncSmtpConnection::connect_with_transport(Box::new(socket), &hello);
            return plain.await.map_err(unusable);
        }
        MailSecurity::Tls => Secured::start(socket, host, false).await,
        MailSecurity::Starttls => Secured::start(ask_for_tls(socket).await?, host, true).await,
    };
    let secured = secured.map_err(|cause| {
        message!("No secure connection to the mail server could be made: {cause}", cause = cause)
    })?;
    AsyncSmtpConnection::connect_with_transport(Box::new(secured), &hello).await.map_err(unusable)
}

/// Talks on a second handle of the socket, which is dropped with whatever it has read ahead.
async fn ask_for_tls(socket: TcpStream) -> Result<TcpStream, Message> {
    let socket = socket.into_std().map_err(unusable)?;
    let handle = socket.try_clone().and_then(TcpStream::from_std).map_err(unusable)?;
    let hello = ClientId::default();
    let plain = AsyncSmtpConnection::connect_with_transport(Box::new(handle), &hello);
    let mut plain = plain.await.map_err(unusable)?;
    if !plain.server_info().supports_feature(Extension::StartTls) {
        return Err(message!("The mail server does not offer STARTTLS, so nothing was sent."));
    }
    plain.command(Starttls).await.map_err(unusable)?;
    drop(plain);
    TcpStream::from_std(socket).map_err(unusable)
}
