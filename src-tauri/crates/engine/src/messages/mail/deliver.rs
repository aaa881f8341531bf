//! Working through the outbox, and the test send.

use std::time::{Duration, Instant};

use duebook_billing::message;
use serde::Deserialize;
use ts_rs::TS;
use ulid::Ulid;

use super::letter::{self, Letter};
use super::settings::{self, SavedMailSettings};
use super::smtp::{Failure, Session};
use super::{MailSettings, MailStatus, MailTemplate, outbox, pause, templates};
use crate::base::text;
use crate::store::guard;
use crate::{Engine, Error, ErrorCode, Result};

/// No more messages are started after this long, so that a slow server cannot hold up a pass.
const MAX_SENDING_TIME: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, Deserialize, TS)]
pub struct TestMail {
    pub to: String,
    pub template: MailTemplate,
}

/// A chore. The server's troubles are kept with the messages, and are no failure of the charger.
pub(crate) async fn run(engine: Engine) -> Result<()> {
    let mut read = engine.read().await?;
    let stored = SavedMailSettings::load(&mut read).await?;
    let stopped = guard::is_stopped(&mut read).await?;
    drop(read);
    let sends = engine.options().sends_mail;
    if stopped || sends && stored.settings.check_clock(engine.clock()).is_err() {
        return Ok(());
    }
    if !stored.since.is_empty() {
        outbox::collect(&engine, &stored).await?;
    }
    let (due, cut_off) = outbox::due(&engine).await?;
    if !cut_off.is_empty() {
        let why = message!("Duebook stopped while it was being sent.");
        outbox::record(&engine, &cut_off, MailStatus::Unknown, Some(why)).await?;
    }
    if sends { send(&engine, &stored.settings, &due).await } else { show(&engine, &due).await }
}

async fn show(engine: &Engine, due: &[i64]) -> Result<()> {
    for &id in due {
        if outbox::claim(engine, id).await?.is_some() {
            outbox::record(engine, &[id], MailStatus::Shown, None).await?;
        }
    }
    Ok(())
}

async fn send(engine: &Engine, settings: &MailSettings, due: &[i64]) -> Result<()> {
    if due.is_empty() || pause::holds(engine).await? {
        return Ok(());
    }
    let (began, mut open) = (Instant::now(), None);
    for &id in due {
        if began.elapsed() > MAX_SENDING_TIME {
            break;
        }
        // Connected first, so that nothing slow comes between the last check and the sending.
        let connected = match open.take() {
            Some(session) => Ok(session),
            None => Session::open(engine, settings).await,
        };
        let mut session = match connected {
            Ok(session) => session,
            Err(why) => return pause::begin(engine, id, why).await,
        };
        let Some(letter) = outbox::claim(engine, id).await? else {
            open = Some(session);
            continue;
        };
        let (status, why) = match session.send(settings, &letter).await {
            Ok(()) => {
                open = Some(session);
                (MailStatus::Sent, None)
            }
            Err(Failure::Server(why)) => return pause::begin(engine, id, why).await,
            Err(Failure::Later(why)) => (MailStatus::Waiting, Some(why)),
            Err(Failure::Refused(why)) => (MailStatus::Failed, Some(why)),
            Err(Failure::Unknown(why)) => (MailStatus::Unknown, Some(why)),
        };
        outbox::record(engine, &[id], status, why).await?;
    }
    if let Some(session) = open {
        session.close().await;
    }
    Ok(())
}

pub(super) async fn send_test(engine: &Engine, input: TestMail) -> Result<()> {
    let to = text::email(&input.to).and_then(|it| letter::address(it).map(|_| it));
    let address = to.map_err(|why| Error::field("to", why))?.to_owned();
    let settings = settings::show(engine, ()).await?;
    let text =
        input.template.checked()?.fill(&templates::sample(engine.now()), &settings.from_name);
    if !engine.options().sends_mail {
        return Err(Error::refused(message!("The demo sends no mail.")));
    }
    if settings.host.is_empty() {
        return Err(Error::refused(message!("Save the mail server's settings first.")));
    }
    let (id, at) = (Ulid::generate().to_string(), engine.now());
    let letter = Letter { id, name: String::new(), address, text, at };
    let failed = |why| Error::new(ErrorCode::Provider, why);
    let mut session = Session::open(engine, &settings).await.map_err(failed)?;
    session.send(&settings, &letter).await.map_err(|failure| failed(failure.into()))?;
    session.close().await;
    let mut write = engine.write().await?;
    pause::end(&mut write).await?;
    write.commit().await
}
